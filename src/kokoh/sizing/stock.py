"""The steel sections that may be proposed: those that stockists list, then those welded from usual plates."""

from collections.abc import Iterator
from functools import cache
from itertools import product

from kokoh.building.steel import catalogue
from kokoh.building.steel.names import named_steel
from kokoh.building.steel.section import Kind, SteelSection

_ANGLES = (
    "40x40x4 50x50x5 60x60x6 65x65x6 70x70x7 75x75x9 80x80x8 90x90x9 100x100x10 120x120x12 130x130x12 "
    "150x150x12 150x150x15 175x175x15 200x200x15 200x200x20 200x200x25"
)
_LISTED = {
    Kind.ANGLE: {"L": _ANGLES},
    Kind.DOUBLE_ANGLE: {"2L": _ANGLES},
    Kind.CHANNEL: {
        "UNP": "75x40x5x7 100x50x5x7.5 125x65x6x8 150x75x6.5x10 180x75x7x10.5 200x80x7.5x11 200x90x8x13.5 "
        "250x90x9x13 300x90x9x13 300x90x10x15.5 380x100x10.5x16",
        "CNP": "75x45x15x2.3 100x50x20x2.3 100x50x20x3.2 125x50x20x2.3 125x50x20x3.2 150x50x20x2.3 150x50x20x3.2 "
        "150x65x20x3.2 200x75x20x3.2",
    },
    Kind.BOX: {
        "BOX": "50x50x3.2 75x75x3.2 75x75x4.5 100x50x3.2 100x100x3.2 100x100x4.5 100x100x6 100x100x9 125x125x6 "
        "125x125x9 150x100x6 150x150x6 150x150x9 150x150x12 200x100x6 200x200x6 200x200x9 200x200x12 250x250x9 "
        "250x250x12 250x250x16 300x200x9 300x300x12 300x300x16 300x300x19 350x350x16 350x350x22 400x400x19 "
        "400x400x25 450x450x28 500x500x32 550x550x36 600x600x40"
    },
    Kind.PIPE: {
        "PIPE": "48.3x3.7 60.3x3.9 73x5.2 88.9x5.5 114.3x6 114.3x8.6 141.3x6.6 141.3x9.5 168.3x7.1 168.3x11 "
        "219.1x8.2 219.1x12.7 273x9.3 273x15.1 323.8x10.3 323.8x17.5 355.6x19.1 406.4x12.7 406.4x21.4 457x23.8 "
        "508x26.2 610x31"
    },
    Kind.ROD: {"ROD": "10 12 16 19 22 25 28 32 36 40 50"},
    Kind.FLAT: {"PL": "50x6 65x6 75x9 100x9 100x12 125x12 150x12 150x16 200x16 200x20 250x20 300x25"},
    Kind.TEE: {"T": "75x75x5x7 100x100x5.5x8 125x125x6x9 150x150x6.5x9 175x175x7x11 200x200x8x13 250x200x10x16"},
}
_PLATES_MM = (8, 10, 12, 16, 20, 25, 32, 40, 50)
_DEPTHS_MM = (*range(200, 600, 50), *range(600, 1300, 100), 1400, 1600)
_WIDTHS_MM = range(150, 550, 50)
# Stocky enough to be ductile in the usual grades, and no stockier than is worth welding.
_OUTSTANDS = (4.9, 7.9)
_WEBS = (18, 56)


@cache
def listed(kind: Kind) -> tuple[SteelSection, ...]:
    names = (f"{word} {sizes}" for word, each in _LISTED.get(kind, {}).items() for sizes in each.split())
    return (*catalogue.sizes(kind), *filter(None, map(named_steel, names)))


def welded(kind: Kind, least_depth_mm: float, most_depth_mm: float) -> Iterator[SteelSection]:
    """Plate girders, and king crosses of two."""
    if kind not in (Kind.I, Kind.KING_CROSS):
        return
    word, least_aspect = ("I", 1.0) if kind is Kind.I else ("KC", 2.0)
    for d, bf, tw, tf in product(_DEPTHS_MM, _WIDTHS_MM, _PLATES_MM, _PLATES_MM):
        fits = least_depth_mm <= d <= most_depth_mm and least_aspect <= d / bf <= 3.5 and tf / 2.1 <= tw < tf
        stocky = _OUTSTANDS[0] <= bf / 2 / tf <= _OUTSTANDS[1] and _WEBS[0] <= (d - 2 * tf) / tw <= _WEBS[1]
        if fits and stocky and (section := _named(f"{word} {d}x{bf}x{tw}x{tf}")):
            yield section


_named = cache(named_steel)
