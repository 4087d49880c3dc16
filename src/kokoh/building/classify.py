"""Decide each product's role from its own evidence: first what it is, then whether it carries load.

In each table the first rule that applies decides. `surroundings` then corrects what only position can show.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import Enum, auto

from kokoh.building import materials, signs
from kokoh.building.drawing import ALWAYS_LISTED, Kind
from kokoh.building.evidence import Evidence
from kokoh.building.grades import fy_in
from kokoh.building.materials import BRICK, CONCRETE, STEEL, TIMBER, Stuff
from kokoh.building.model import Role, Substance
from kokoh.building.words import Word

BAR_ROLES = frozenset({Role.COLUMN, Role.BEAM, Role.BRACE})
STRUCTURAL_ROLES = BAR_ROLES | {Role.WALL, Role.SLAB}


class Doubt(Enum):
    """Why a verdict must be brought to the user's notice."""

    NONE = auto()
    FROM_SHAPE = auto()
    WALL_AS_LOAD = auto()
    WALL_AS_CONCRETE = auto()
    CONFINING = auto()
    CASING = auto()
    UNKNOWN_PROXY = auto()
    FITTING = auto()
    VOID = auto()


@dataclass(frozen=True)
class Verdict:
    role: Role
    reason: str
    form: Role  # what it is shaped as: infill is a load in the form of a wall
    stuff: Stuff = CONCRETE
    stuff_guessed: bool = False
    doubt: Doubt = Doubt.NONE


@dataclass(frozen=True)
class _Identity:
    role: Role
    reason: str
    applies: Callable[[Evidence], bool]
    doubt: Doubt = Doubt.NONE


_WHAT_IT_IS = (
    _Identity(Role.IGNORED, "a void former, by its name", signs.is_void_former, Doubt.VOID),
    _Identity(Role.IGNORED, "formwork or scaffold, by its name", signs.is_formwork),
    _Identity(Role.IGNORED, "furniture, site or a marker, by its name", signs.is_not_building),
    _Identity(Role.LOAD, "part of a curtain wall, glazed roof or railing", signs.is_facade_part),
    _Identity(Role.IGNORED, "a bolt, plate or other fitting, by its size", signs.is_fitting, Doubt.FITTING),
    _Identity(Role.BEAM, "a steel stringer, by its section", signs.is_steel_stringer),
    _Identity(Role.STAIR, "a stair, landing or ramp", signs.is_stair),
    _Identity(Role.BEAM, "a tie beam, by its name", signs.is_tie_beam),
    _Identity(Role.FOOTING, "a footing or pile, by its class", lambda e: e.kind is Kind.FOOTING),
    _Identity(Role.FOOTING, "a footing or pile, by its name and shape", signs.is_named_footing),
    _Identity(Role.WALL, "a wall, by its class", lambda e: e.kind is Kind.WALL),
    _Identity(Role.SLAB, "a slab, by its class", lambda e: e.kind in (Kind.SLAB, Kind.ROOF)),
    _Identity(Role.LOAD, "sheeting, by its gauge", signs.is_sheeting),
    _Identity(Role.LOAD, "a railing, by its name", signs.is_railing),
    _Identity(Role.LOAD, "a machine or tank, by its name", signs.is_plant),
    _Identity(Role.LOAD, "trim or cladding, by its name", signs.is_trim),
    _Identity(Role.WALL, "a column as long in plan as a wall", signs.is_wall_like_column),
    _Identity(Role.WALL, "a beam in the shape of a wall", signs.is_lying_wall),
    _Identity(Role.SLAB, "a beam in the shape of a floor unit", signs.is_floor_unit),
    _Identity(Role.WALL, "a wall, by its shape", signs.is_unclassed_wall),
    _Identity(Role.SLAB, "a slab, by its shape", signs.is_unclassed_slab),
    _Identity(Role.BRACE, "a brace, by its name or its slope and section", signs.is_brace),
    _Identity(Role.COLUMN, "an upright member", signs.is_column),
    _Identity(Role.BEAM, "a level or sloping member", signs.is_member),
    _Identity(Role.IGNORED, "nothing tells what it is or weighs", signs.is_unknown_proxy, Doubt.UNKNOWN_PROXY),
    _Identity(Role.LOAD, "not structure, by its class and shape", lambda e: True),
)


@dataclass(frozen=True)
class _OnlyWeight:
    reason: str
    applies: Callable[[Evidence, Verdict], bool]
    doubt: Doubt = Doubt.NONE


def _core_is_thinner(e: Evidence, drawn_m: float, least_m: float) -> bool:
    """What could not be measured is not thin: it keeps its role, and is reported."""
    return e.settings.thickness_mm is None and 0 < drawn_m * e.core_share < least_m - 1e-4


def _is_marked_not_bearing(e: Evidence, verdict: Verdict) -> bool:
    return e.kind is Kind.WALL and e.load_bearing is False and not signs.is_reinforced(e)


def _is_thin_and_unmarked(e: Evidence, verdict: Verdict) -> bool:
    return e.load_bearing is not True and _core_is_thinner(e, e.wall_thickness_m, 0.16) and not signs.is_reinforced(e)


def _is_too_thin_a_slab(e: Evidence, verdict: Verdict) -> bool:
    named_concrete = verdict.stuff is CONCRETE and not verdict.stuff_guessed
    return _core_is_thinner(e, e.slab_thickness_m, 0.06 if named_concrete else 0.08)


def _is_slight(e: Evidence, verdict: Verdict) -> bool:
    thin, thick = e.sides_m
    if e.section is None or e.settings.section:
        return False
    return thick < signs.ROD_M or (not e.thin_walled and thin < (0.09 if verdict.stuff is CONCRETE else 0.035))


def _is_named_confining(e: Evidence, verdict: Verdict) -> bool:
    thin, thick = e.sides_m
    return verdict.stuff is CONCRETE and e.says(Word.CONFINING) and 0 < thin <= 0.16 and thick <= 0.26


_MEMBERS = (
    _OnlyWeight("not of a structural material", lambda e, v: not v.stuff.can_bear),
    _OnlyWeight("a post or strip too slight to carry a floor", _is_slight),
    _OnlyWeight("confines masonry, by its name and size", _is_named_confining, Doubt.CONFINING),
)
_WALLS = (
    _OnlyWeight("a wall of unknown material", lambda e, v: v.stuff is BRICK and v.stuff_guessed, Doubt.WALL_AS_LOAD),
    _OnlyWeight("masonry infill", lambda e, v: v.stuff.substance is Substance.MASONRY),
    _OnlyWeight("a partition or cladding, by its material", lambda e, v: v.stuff is not CONCRETE),
    _OnlyWeight("a partition or cladding, by its name", lambda e, v: signs.is_partition(e), Doubt.WALL_AS_LOAD),
    _OnlyWeight("too thin for a wall", lambda e, v: _core_is_thinner(e, e.wall_thickness_m, 0.1), Doubt.WALL_AS_LOAD),
    _OnlyWeight("marked as not load-bearing", _is_marked_not_bearing, Doubt.WALL_AS_LOAD),
    _OnlyWeight("thin, and not marked as load-bearing", _is_thin_and_unmarked, Doubt.WALL_AS_LOAD),
)
_SLABS = (
    _OnlyWeight("a roof covering", lambda e, v: signs.is_roof(e) and v.stuff is not CONCRETE),
    _OnlyWeight("a floor finish, by its material", lambda e, v: v.stuff not in (CONCRETE, TIMBER)),
    _OnlyWeight("a floor finish, by its name", lambda e, v: v.stuff_guessed and e.says(Word.FINISH)),
    _OnlyWeight("too thin for a structural slab", _is_too_thin_a_slab),
)
_CARRIES_NOTHING = {Role.COLUMN: _MEMBERS, Role.BEAM: _MEMBERS, Role.WALL: _WALLS, Role.SLAB: _SLABS}


def classify(e: Evidence) -> Verdict:
    rule = next(rule for rule in _WHAT_IT_IS if rule.applies(e))
    if e.settings.role:
        return _overridden(e, Role(e.settings.role), rule.role)
    verdict = Verdict(rule.role, rule.reason, rule.role, *_stuff(e, rule.role), rule.doubt)
    for demotion in _CARRIES_NOTHING.get(rule.role, ()):
        if demotion.applies(e, verdict):
            return replace(verdict, role=Role.LOAD, reason=demotion.reason, doubt=demotion.doubt)
    unnamed = e.kind not in ALWAYS_LISTED | {Kind.ROOF} and not e.says(*signs.MEMBER_WORDS)
    return replace(verdict, doubt=Doubt.FROM_SHAPE) if unnamed and rule.role in STRUCTURAL_ROLES else verdict


def _overridden(e: Evidence, role: Role, drawn_as: Role) -> Verdict:
    form = drawn_as if role is Role.LOAD and drawn_as in STRUCTURAL_ROLES else role
    stuff, guessed = _stuff(e, form)
    if role in (Role.WALL, Role.SLAB) and not e.settings.material and (guessed or not stuff.can_bear):
        stuff, guessed = CONCRETE, True
    return Verdict(role, "set by an override", form, stuff, guessed)


def _stuff(e: Evidence, form: Role) -> tuple[Stuff, bool]:
    """What it is made of, and whether that is a guess."""
    if e.settings.material:
        return materials.OF_SUBSTANCE[e.settings.material], False
    if form in BAR_ROLES:
        return _stuff_of_bar(e)
    given, named = e.stuff, e.naming.stuff
    if form is Role.WALL and given is CONCRETE and named and named.substance is Substance.MASONRY:
        return named, False
    if given is STEEL and form in (Role.WALL, Role.SLAB, Role.FOOTING) and _is_too_thick_for_steel(e):
        return CONCRETE, True
    return (given, False) if given else (_likeliest_stuff(e, form), True)


def _is_too_thick_for_steel(e: Evidence) -> bool:
    """Some exporters give every element the grade of the frame. A sandwich panel has no such grade."""
    graded = len(e.layers) == 1 and (e.layers[0].yield_stress or fy_in(e.layers[0].name, of_steel=False))
    return bool(graded and e.gauge_m > 0.08) or e.naming.stuff is CONCRETE


def _likeliest_stuff(e: Evidence, form: Role) -> Stuff:
    if form is Role.WALL:
        return CONCRETE if signs.is_shear_wall(e) or e.kind in signs.LINEAR or e.says(Word.COLUMN) else BRICK
    if form is Role.SLAB and signs.is_roof(e) and e.pitched:
        return materials.ROOF_COVERING
    if e.kind in (Kind.MEMBER, Kind.RAILING) or (e.kind in signs.LINEAR and form is Role.LOAD):
        return STEEL
    if form in (Role.SLAB, Role.FOOTING, Role.STAIR):
        return CONCRETE
    if Kind.CURTAIN_WALL in {e.kind, *e.hosts}:
        return materials.GLASS
    return STEEL if e.kind is Kind.PLATE else materials.MORTAR if e.kind is Kind.COVERING else BRICK


def _stuff_of_bar(e: Evidence) -> tuple[Stuff, bool]:
    """The section is better evidence than a name: rolled shapes are steel, and stout solid ones are not."""
    given, thin = e.stuff, e.sides_m[0]
    if given and given in (materials.ALUMINIUM, materials.PLASTIC, materials.GLASS) and thin < 0.2:
        return given, False
    if e.thin_walled:
        return STEEL, given is not STEEL
    if given and given.can_bear and not (given is STEEL and thin >= 0.15):
        return given, False
    if e.section is None or thin >= 0.11:
        return CONCRETE, True
    return (TIMBER if thin >= signs.ROD_M else STEEL), True
