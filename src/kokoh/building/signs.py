"""The signs by which a product is known. `classify` ranks them."""

from kokoh.building.drawing import Kind
from kokoh.building.evidence import Evidence
from kokoh.building.materials import ALUMINIUM, CONCRETE, GLASS, STEEL
from kokoh.building.model import Substance
from kokoh.building.section import Shape
from kokoh.building.words import Word, letters, words_in

LINEAR = (Kind.COLUMN, Kind.BEAM, Kind.MEMBER)
_UNCLASSED = (Kind.PROXY, Kind.ASSEMBLY, Kind.PART)
MEMBER_WORDS = (Word.COLUMN, Word.BEAM, Word.BRACE, Word.WALL, Word.SLAB)
ROD_M = 0.045  # bolts, rods and flats are thinner than this

_TUBES = (Shape.BOX, Shape.PIPE, Shape.L, Shape.CIRCLE)
_WALL_LENGTH_M = 1.2
_WALL_ASPECT = 4


def is_void_former(e: Evidence) -> bool:
    return e.kind in _UNCLASSED and e.says(Word.VOID) and not e.says(*MEMBER_WORDS)


def is_formwork(e: Evidence) -> bool:
    return e.says(Word.TEMPORARY) and e.stuff is not CONCRETE


def is_not_building(e: Evidence) -> bool:
    return e.kind in _UNCLASSED and e.says(Word.NOT_BUILDING) and not e.says(*MEMBER_WORDS)


def is_facade_part(e: Evidence) -> bool:
    glazed_roof = Kind.ROOF in e.hosts and e.stuff in (ALUMINIUM, GLASS)
    hosted = bool(e.hosts & {Kind.CURTAIN_WALL, Kind.RAILING})
    return hosted or glazed_roof or e.predefined in ("MULLION", "CURTAIN_PANEL")


def is_fitting(e: Evidence) -> bool:
    """Bolts, plates, inserts and the like, which fabrication models hold in every class."""
    if e.figure is None or e.kind in (Kind.WALL, Kind.FOOTING) or e.size.max() >= 1:
        return False
    longest, volume = e.size.max(), e.figure.solid.volume_m3
    if e.kind not in LINEAR and not e.says(Word.COLUMN, Word.BEAM):
        return (longest < 0.4 and volume < 0.03) or (e.kind is Kind.PLATE and e.stuff is STEEL)
    if volume < 0.0002 or (longest < 0.4 and volume < 0.0005):
        return True
    thin, thick = e.sides_m
    rod_or_flat = thick < ROD_M or (thin < ROD_M and not e.thin_walled)
    return e.section is not None and (rod_or_flat or (thick < 0.11 and longest < 0.35))


def is_stair(e: Evidence) -> bool:
    if e.kind in (Kind.FLIGHT, Kind.STAIR) or e.predefined in ("LANDING", "STRINGER"):
        return True
    if e.kind in (Kind.COLUMN, Kind.BEAM, Kind.WALL, Kind.FOOTING, Kind.ROOF):
        return False
    named = e.says_only(Word.STAIR) and not e.says(Word.ROOF, Word.FOOTING, Word.RAILING)
    return Kind.STAIR in e.hosts or (named and e.size[:2].prod() < 60)


def is_steel_stringer(e: Evidence) -> bool:
    """A rolled section under a stair is a beam. A plain plate may be a mere trim, so it stays with the stair."""
    if e.kind in (Kind.FLIGHT, Kind.STAIR) or not is_stair(e) or e.says(Word.RAILING):
        return False
    return e.is_bar and e.thin_walled and e.sides_m[1] >= 0.15 and not e.upright


def is_tie_beam(e: Evidence) -> bool:
    return e.kind is Kind.FOOTING and e.says(Word.TIE_BEAM) and e.is_bar


def is_named_footing(e: Evidence) -> bool:
    if not (e.says(Word.FOOTING, Word.PILE) or e.predefined == "BASESLAB") or e.kind in (Kind.COVERING, Kind.PLATE):
        return False
    if e.kind is Kind.WALL:
        return e.stuff is not CONCRETE and e.size[2] < 2
    if e.kind in LINEAR:
        squat = e.length_m < 4 * e.sides_m[1] and (e.says_only(Word.FOOTING) or e.sides_m[0] > 0.75)
        return squat or (e.says(Word.PILE) and e.upright and e.length_m > 2)
    member = e.says(Word.COLUMN, Word.BEAM, Word.WALL) and not e.says(Word.PILE)
    if member and e.kind is not Kind.SLAB and e.size[2] > min(e.size[:2]):
        return False
    if e.size[2] < 0.15 and not e.says(Word.FOOTING, Word.PILE):
        return False  # a floor on the ground, however small
    # A large, thin slab on the ground is a floor.
    return e.plan_area_m2 < 30 or e.plan_breadth_m < 1.5 or e.slab_thickness_m >= 0.4


def is_sheeting(e: Evidence) -> bool:
    if e.kind in LINEAR:
        return 0 < e.gauge_m < 0.0012 or (0 < e.gauge_m < 0.004 and e.sides_m[1] > 0.35)
    return e.kind in (Kind.PLATE, Kind.COVERING) and 0 < e.gauge_m < 0.0012


def is_railing(e: Evidence) -> bool:
    return e.says(Word.RAILING) and (e.kind not in LINEAR or e.sides_m[1] < 0.15)


def is_plant(e: Evidence) -> bool:
    return e.kind in _UNCLASSED and e.stuff is not None and e.says_only(Word.PLANT) and not e.says(Word.SLAB)


def is_trim(e: Evidence) -> bool:
    named = e.says(Word.CLADDING, Word.FINISH) and not e.says(Word.COLUMN, Word.BEAM)
    return named and e.kind in (Kind.MEMBER, *_UNCLASSED)


def _may_be_structure(e: Evidence) -> bool:
    """Of a product whose class does not say."""
    if e.kind not in _UNCLASSED or e.figure is None:
        return False
    return e.says(*MEMBER_WORDS) or e.stuff is CONCRETE or (e.stuff is None and e.only_proxies)


def _is_wall_shaped(e: Evidence) -> bool:
    if e.figure is None or min(max(e.size[:2]), e.size[2]) <= 0.8 or e.gauge_m < 0.04:
        return False
    panels = [panel.outline for panel in e.figure.walls]
    lengths = [panel.bounds[2] - panel.bounds[0] for panel in panels]
    length = sum(lengths) if len(panels) > 6 else max(lengths, default=0)  # a curve is one wall, an L two
    # A raking beam is as tall as a wall, but covers little of its elevation.
    filled = sum(panel.area for panel in panels) > 0.4 * sum(panel.envelope.area for panel in panels)
    slender = 0 < _WALL_ASPECT * e.wall_thickness_m <= min(length, e.size[2]) + 1e-3
    return slender and filled and min(length, e.size[2]) > _WALL_LENGTH_M + 1e-3


def is_wall_like_column(e: Evidence) -> bool:
    return e.kind is Kind.COLUMN and _is_wall_shaped(e)


def is_lying_wall(e: Evidence) -> bool:
    """A wall drawn with the beam tool, as against a deep beam."""
    if e.kind is not Kind.BEAM or e.section is None or e.thin_walled or e.says(Word.BEAM):
        return False
    thin, thick = e.sides_m
    return (e.says(Word.WALL) and thick >= 3 * thin) or (thick >= max(2, 8 * thin) and _is_wall_shaped(e))


def is_floor_unit(e: Evidence) -> bool:
    """A plank or double tee drawn with the beam tool, as against a band beam."""
    if e.kind is not Kind.BEAM or e.section is None or e.upright or e.says(Word.BEAM) or e.stuff is STEEL:
        return False
    return e.section.width_m >= 0.9 and e.section.width_m**2 >= 7 * e.section.area_m2 and e.gauge_m > 0.04


def is_unclassed_wall(e: Evidence) -> bool:
    masonry = e.kind in _UNCLASSED and e.stuff is not None and e.stuff.substance is Substance.MASONRY
    if not (masonry or _may_be_structure(e)) or e.says(Word.BEAM):
        return False
    return _is_wall_shaped(e) or (e.says(Word.WALL) and not e.says(Word.COLUMN) and e.wall_thickness_m > 0)


def is_unclassed_slab(e: Evidence) -> bool:
    if not (_may_be_structure(e) or (e.kind in _UNCLASSED and e.says(Word.ROOF))) or e.says(Word.BEAM, Word.COLUMN):
        return False
    if e.says_only(Word.SLAB, Word.ROOF) and e.size[2] < min(e.size[:2]):
        return e.slab_thickness_m > 0
    if min(e.size[:2]) < 0.9 or e.gauge_m < 0.04:
        return False
    return 0 < e.slab_thickness_m <= 1 and e.plan_breadth_m > max(0.45, 2.5 * e.slab_thickness_m)


def is_member(e: Evidence) -> bool:
    if e.kind in LINEAR:
        return True
    # A solid block of steel is a machine.
    rolled = e.kind in _UNCLASSED and e.stuff is STEEL and e.gauge_m < ROD_M and e.thin_walled
    if not ((rolled or _may_be_structure(e)) and e.is_bar):
        return False
    return e.says(Word.COLUMN, Word.BEAM, Word.BRACE) or 0.07 < e.sides_m[1] < e.length_m / 2


def is_brace(e: Evidence) -> bool:
    rafter = e.says(Word.RAFTER) or e.predefined in ("RAFTER", "PURLIN")
    if rafter or not is_member(e) or (e.kind is Kind.COLUMN and e.upright):
        return False
    if e.predefined in ("BRACE", "STRUT") or (e.says(Word.BRACE) and not e.says(Word.BEAM, Word.COLUMN)):
        return True
    thin, thick = e.sides_m
    if e.section is None or e.slope_degrees > 82 or not (e.thin_walled or thick < ROD_M):
        return False
    if e.section.shape in _TUBES or not e.thin_walled:
        across_the_plan = min(abs(e.direction[:2])) > 0.2 and thick <= 0.16
        return e.slope_degrees > 15 or across_the_plan
    # A rafter is deep and narrow.
    return e.slope_degrees > 25 and (thin > 0.8 * thick or (e.kind is Kind.MEMBER and e.slope_degrees > 35))


def is_column(e: Evidence) -> bool:
    if e.kind is Kind.COLUMN:
        return e.section is None or e.slope_degrees > 45
    return is_member(e) and e.upright and (e.kind is not Kind.BEAM or e.slope_degrees > 75)


def is_unknown_proxy(e: Evidence) -> bool:
    return e.kind in _UNCLASSED and e.stuff is None and e.settings.material is None


def is_reinforced(e: Evidence) -> bool:
    core = e.makeup.core
    words = e.naming.words | (words_in(letters(core.name)) if core else frozenset())
    return Word.REINFORCED in words or is_shear_wall(e)


def is_shear_wall(e: Evidence) -> bool:
    return e.says(Word.SHEAR_WALL) or e.predefined in ("SHEAR", "RETAININGWALL")


def is_partition(e: Evidence) -> bool:
    named = e.says(Word.PARTITION, Word.CLADDING) or e.predefined in ("PARTITIONING", "PARAPET")
    return named and not is_shear_wall(e)


def is_roof(e: Evidence) -> bool:
    return e.kind is Kind.ROOF or Kind.ROOF in e.hosts or e.predefined == "ROOF" or e.says(Word.ROOF)
