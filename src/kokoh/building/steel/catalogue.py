"""The WF, H and king-cross sizes that Indonesian mills and stockists list, which follow JIS G 3192."""

from functools import cache

from kokoh.building.steel.properties import steel_of
from kokoh.building.steel.section import Kind, Plates, SteelSection

Size = tuple[float, float, float, float]  # depth, width, web and flange, in mm

# Each size with its root radius.
_NARROW: dict[Size, float] = {
    (100, 50, 5, 7): 8,
    (125, 60, 6, 8): 9,
    (150, 75, 5, 7): 8,
    (175, 90, 5, 8): 9,
    (198, 99, 4.5, 7): 11,
    (200, 100, 5.5, 8): 11,
    (248, 124, 5, 8): 12,
    (250, 125, 6, 9): 12,
    (298, 149, 5.5, 8): 13,
    (300, 150, 6.5, 9): 13,
    (346, 174, 6, 9): 14,
    (350, 175, 7, 11): 14,
    (396, 199, 7, 11): 16,
    (400, 200, 8, 13): 16,
    (446, 199, 8, 12): 18,
    (450, 200, 9, 14): 18,
    (496, 199, 9, 14): 20,
    (500, 200, 10, 16): 20,
    (596, 199, 10, 15): 22,
    (600, 200, 11, 17): 22,
    (700, 300, 13, 24): 28,
    (800, 300, 14, 26): 28,
    (900, 300, 16, 28): 28,
}
_MEDIUM: dict[Size, float] = {
    (148, 100, 6, 9): 11,
    (194, 150, 6, 9): 13,
    (244, 175, 7, 11): 16,
    (294, 200, 8, 12): 18,
    (340, 250, 9, 14): 20,
    (390, 300, 10, 16): 22,
    (440, 300, 11, 18): 24,
    (488, 300, 11, 18): 26,
    (588, 300, 12, 20): 28,
}
_WIDE: dict[Size, float] = {
    (100, 100, 6, 8): 10,
    (125, 125, 6.5, 9): 10,
    (150, 150, 7, 10): 11,
    (175, 175, 7.5, 11): 12,
    (200, 200, 8, 12): 13,
    (250, 250, 9, 14): 16,
    (300, 300, 10, 15): 18,
    (350, 350, 12, 19): 20,
    (400, 400, 13, 21): 22,
}
ROOT_RADII_MM = _NARROW | _MEDIUM | _WIDE
_KING_CROSS_DEPTHS_MM = (150, 198, 200, 248, 250, 298, 300, 346, 350, 396, 400, 450, 500, 588, 600, 700, 800)
_NOMINAL_MM = 12  # the medium series is sold under round depths, up to this much more than its own


def i_plates(kind: Kind, size: Size, r_mm: float) -> Plates:
    """Of an I with equal flanges, or a king cross of two such."""
    d, bf, tw, tf = size
    d2, tw2 = (d, tw) if kind is Kind.KING_CROSS else (0.0, 0.0)
    return Plates(
        kind=kind, d_mm=d, bf_mm=bf, tw_mm=tw, tf_mm=tf, r_mm=r_mm, bf2_mm=bf, tf2_mm=tf, d2_mm=d2, tw2_mm=tw2
    )


@cache
def sizes(kind: Kind) -> tuple[SteelSection, ...]:
    """The lightest first. Only I and king-cross sections are listed."""
    listed = {
        Kind.I: list(ROOT_RADII_MM),
        Kind.KING_CROSS: [size for size in _NARROW | _MEDIUM if size[0] in _KING_CROSS_DEPTHS_MM],
    }.get(kind, [])
    sections = (steel_of(i_plates(kind, size, ROOT_RADII_MM[size])) for size in listed)
    return tuple(sorted(sections, key=lambda section: section.area_mm2))


def listed_size(depth_mm: float, width_mm: float | None, *, wide: bool) -> Size | None:
    """What a short name means: "WF 400x200", "WF 600x300" (588 deep), "WF 400", or with `wide` "H 400"."""
    if width_mm is None:
        return next((size for size in (_WIDE if wide else _NARROW) if size[0] == depth_mm), None)
    nominal = (size for size in _MEDIUM if size[1] == width_mm and 0 < depth_mm - size[0] <= _NOMINAL_MM)
    return next((size for size in ROOT_RADII_MM if size[:2] == (depth_mm, width_mm)), None) or next(nominal, None)
