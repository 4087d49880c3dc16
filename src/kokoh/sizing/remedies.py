"""For each check: which traits of which member mend it, and how its ratio falls as they grow.

The powers only aim the next step, since every size is checked. A check that is not listed is taken to ease as its own
member grows, and is given up only when that has been tried.
"""

import math
from collections.abc import Callable, Mapping
from enum import Enum, auto
from types import MappingProxyType
from typing import NamedTuple

from kokoh.checks import Check
from kokoh.sizing.size import Trait

WIDTH, DEPTH, THICKNESS, AREA, IY, IZ, WEB, ZX, ZY, RADIUS, TORSION, STOCKY_FLANGE, STOCKY_WEB = Trait
# The ratio is taken to fall as the product of these traits, each to its power.
Powers = Mapping[Trait, float]


class On(Enum):
    ITSELF = auto()
    JOINT = auto()  # the column, with the beams at its head
    BEAMS = auto()  # at a column's head
    COLUMNS = auto()  # at a beam's ends
    SWAY = auto()  # whatever stiffens the storey most cheaply
    STOREY = auto()  # its columns and walls
    EDGES = auto()  # those of them along the edge that drifts most, with their beams


class Bars(Enum):
    """The override keys whose bars decide a check."""

    NONE = ()
    MAIN = ("bars", "top", "bottom", "vertical", "diagonal", "top_mat", "bottom_mat")
    TIES = ("ties", "horizontal")
    ANY = (*MAIN, *TIES, "curtains")


class Remedy(NamedTuple):
    powers: Powers | Callable[[Check], Powers] = MappingProxyType({})
    on: On = On.ITSELF
    bars: Bars = Bars.NONE
    # Where Kokoh chooses bars to suit, a check that passes is near 1 at any size, and tells nothing of its reserve.
    telling: bool = False

    def powers_for(self, check: Check) -> Powers:
        return self.powers(check) if callable(self.powers) else self.powers


def _told(powers: Powers | Callable[[Check], Powers]) -> Remedy:
    return Remedy(powers, telling=True)


def _main(powers: Powers | Callable[[Check], Powers]) -> Remedy:
    return Remedy(powers, bars=Bars.MAIN)


def _tied(powers: Powers | Callable[[Check], Powers]) -> Remedy:
    return Remedy(powers, bars=Bars.TIES)


def _input(check: Check, name: str) -> float:
    value = check.inputs.get(name, 0.0)
    return 0.0 if isinstance(value, str) else abs(value)


def _rounded(power: float) -> float:
    """So that one lesson replaces another that is much the same."""
    return round(4 * power) / 4


def joint_axis(check: Check) -> int:
    return int(check.location.endswith("z"))


def _along(along: float, across: float) -> Callable[[Check], Powers]:
    return lambda check: {DEPTH: along, WIDTH: across} if joint_axis(check) else {WIDTH: along, DEPTH: across}


def _column_bending(check: Check) -> Powers:
    my, mz = _input(check, "Muy_kNm"), _input(check, "Muz_kNm")
    bending = 0.8 * (check.unit == "kNm") / max(my + mz, 1e-9)
    return {DEPTH: 1 + _rounded(bending * my), WIDTH: 1 + _rounded(bending * mz)}


def _buckling(check: Check) -> Powers:
    """On the column curve, the strength grows as the radius to the power -2 ln(Fcr / Fy), and at most as its square."""
    stress, yielding = _input(check, "Fcr_MPa"), _input(check, "Fy_MPa")
    return {AREA: 1, RADIUS: _rounded(min(2, -2 * math.log(stress / yielding))) if 0 < stress < yielding else 0}


def _steel_bending(check: Check) -> Powers:
    return {ZX: 1, RADIUS: 0.75 * ("lateral" in str(check.inputs.get("limit state", "")).lower())}


def _steel_interaction(check: Check) -> Powers:
    pairs = (("Pr_kN", "Pc_kN"), ("Mrx_kNm", "Mcx_kNm"), ("Mry_kNm", "Mcy_kNm"))
    axial, major, minor = (_input(check, demand) / (_input(check, capacity) or 1) for demand, capacity in pairs)
    if not (whole := axial + major + minor):
        return _steel_bending(check)
    shares = {AREA: axial, RADIUS: axial / 2, ZX: major, ZY: minor}
    return {trait: _rounded(share / whole) for trait, share in shares.items()}


def _stockier(check: Check) -> Powers:
    return {STOCKY_FLANGE if check.location == "flange" else STOCKY_WEB: 1}


def _stronger_column(check: Check) -> Powers:
    return {ZY if "weak axis" in check.advice else ZX: 1}


_SWAY = (Remedy(on=On.SWAY),)
_BEAM_BENDING = _main({WIDTH: 1, DEPTH: 1.75})
_TWIST = (_tied({WIDTH: 1.75, DEPTH: 0.75}),)
_DEFAULT = (Remedy({AREA: 1}, bars=Bars.ANY),)

# Each is tried in turn. None: no size mends it.
_TABLE: dict[str, tuple[Remedy, ...]] = {
    **dict.fromkeys(("beam.flexure", "beam.most-steel", "beam.ductility", "beam.cut-off"), (_BEAM_BENDING,)),
    "beam.bar-fit": (_main({WIDTH: 1.5, DEPTH: 1}),),
    "beam.shear": (_tied({WIDTH: 1, DEPTH: 0.75}), _tied({WIDTH: 1})),
    "beam.lateral-shear": (_tied({WIDTH: 1.25, DEPTH: 0.75}),),
    **dict.fromkeys(("beam.torsion", "beam.torsion-shear", "beam.torsion-threshold"), _TWIST),
    "beam.deflection": (Remedy({WIDTH: 0.25, DEPTH: 2.5}),),
    "beam.width": (_told({WIDTH: 1}),),
    "beam.span": (_told({DEPTH: -1}),),
    "column.interaction": (_main(_column_bending),),
    "column.steel": (_main({AREA: 1}),),
    # Depth along the shear adds more to the moments at which a column hinges than to its web.
    "column.shear": (_tied(_along(0.25, 1)), _tied({AREA: 1})),
    "column.slenderness": (Remedy({AREA: 0.5, THICKNESS: 1.5}),),
    "column.size": (_told({THICKNESS: 1}),),
    "joint.shear": (Remedy({AREA: 1}, On.JOINT, telling=True), Remedy({DEPTH: 0.75}, On.BEAMS)),
    "joint.strong-column": (_main(_along(1.75, 0.75)),),
    "joint.depth": (Remedy(_along(1, 0)), Remedy({WIDTH: 1, DEPTH: 1}, On.BEAMS)),
    "joint.anchorage": (Remedy(_along(1.25, 0)), Remedy({WIDTH: 1, DEPTH: 1}, On.BEAMS)),
    **{
        f"{plate}.{name}": (_main({THICKNESS: 1.75}),)
        for plate in ("slab", "stair", "footing")
        for name in ("flexure", "ductility")
    },
    **{f"{plate}.shear": (_told({THICKNESS: 1}),) for plate in ("slab", "stair", "footing")},
    **{f"{plate}.punching": (Remedy({THICKNESS: 1.5}),) for plate in ("slab", "footing")},
    **{f"{plate}.deflection": (Remedy({THICKNESS: 3}),) for plate in ("slab", "stair")},
    "slab.drift": (Remedy({THICKNESS: 1}), *_SWAY),
    "footing.depth": (_told({THICKNESS: 1}),),
    "footing.bar-fit": (_main({THICKNESS: 1.5}),),
    "footing.bearing": (_told({AREA: 1}),),
    "footing.overturning": (_told({AREA: 1}),),
    "footing.uplift": (_told({AREA: 1}),),
    "footing.sliding": (Remedy({AREA: 0.5, THICKNESS: 0.5}),),
    **dict.fromkeys(("wall.thickness", "wall.boundary-width", "wall.axial"), (Remedy({THICKNESS: 1}),)),
    "wall.slenderness": (Remedy({THICKNESS: 2.5}),),
    **dict.fromkeys(("wall.out-of-plane", "wall.local-flexure"), (_main({THICKNESS: 1.5}),)),
    **dict.fromkeys(("wall.shear", "wall.shared-shear", "wall.spandrel-shear"), (_tied({THICKNESS: 0.75}),)),
    "steel.tension": (_told({AREA: 1}),),
    **dict.fromkeys(
        ("steel.compression", "seismic.capacity-axial", "seismic.column-overstrength"), (_told(_buckling),)
    ),
    **dict.fromkeys(("steel.flexure", "steel.construction"), (_told(_steel_bending),)),
    "steel.flexure-minor": (_told({ZY: 1}),),
    **dict.fromkeys(("steel.interaction", "seismic.capacity-combined"), (_told(_steel_interaction),)),
    **dict.fromkeys(("steel.shear", "seismic.capacity-shear", "frame.panel-shear"), (_told({WEB: 1}),)),
    "steel.torsion": (_told({TORSION: 0.5, ZY: 0.25}),),
    "steel.deflection": (_told({IY: 1}),),
    "seismic.ductility": (_told(_stockier),),
    **dict.fromkeys(("seismic.beam-bracing", "brace.slenderness"), (_told({RADIUS: 1}),)),
    "frame.strong-column": (_told(_stronger_column), Remedy({ZX: 0.5, ZY: 0.5})),
    "frame.panel-thickness": (_told({THICKNESS: 1, DEPTH: -0.5}),),
    "link.shear": (_told({WEB: 1}), Remedy({ZX: 1})),
    "link.length": (_told({ZX: 1, WEB: -1}), Remedy({AREA: 1})),
    **dict.fromkeys(("link.rotation", "steel.stability", "building.period"), _SWAY),
    **dict.fromkeys(("storey.drift", "storey.service-drift", "storey.stability", "storey.irregularity-v1b"), _SWAY),
    **dict.fromkeys(("storey.irregularity-v5a", "storey.irregularity-v5b"), (Remedy({AREA: 1}, On.STOREY),)),
    "storey.irregularity-h1b": (Remedy({AREA: 0.3}, On.EDGES),),
    **dict.fromkeys(("building.system", "building.procedure", "building.p-delta", "building.modal-mass"), ()),
    **dict.fromkeys(("storey.dual-frame", "wall.given-bars", "brace.k", "brace.tension-share"), ()),
    **dict.fromkeys(("link.missing", "link.bracing", "link.section"), ()),
    **dict.fromkeys(("footing.pile-load", "footing.pile-uplift", "footing.pile-lateral"), ()),
}


def remedies_for(check: Check, *, of_building: bool = False) -> tuple[Remedy, ...]:
    if check.id.endswith("-grade"):
        return ()
    if check.id == "beam.width" and "c1_mm" in check.inputs:  # too wide for its column
        return (Remedy({WIDTH: 0.5, DEPTH: 0.5}, On.COLUMNS),)
    return _TABLE.get(check.id, (Remedy({AREA: 1}, On.STOREY),) if of_building else _DEFAULT)


def for_link(check: Check, powers: Powers) -> Powers:
    """The beam beside a link must outlast the link, whose strength grows with their common web."""
    return {**powers, WEB: powers.get(WEB, 0) - 0.75} if check.id.startswith("seismic.capacity-") else powers
