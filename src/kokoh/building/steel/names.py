"""Steel sections by name, in mm: WF 400x200x8x13, IWF 400.200.8.13, H 300, KC 600x200, L 50.50.5, PIPE 114.3x4.5."""

import math
import re
from collections.abc import Callable
from functools import lru_cache, partial

from kokoh.building.steel.catalogue import ROOT_RADII_MM, i_plates, listed_size
from kokoh.building.steel.outline import outline_of
from kokoh.building.steel.properties import steel_of
from kokoh.building.steel.section import Kind, Plates, SteelSection

_UNP_TAPER = 0.08
_BEND_THICKNESSES = 2  # the outer radius of a cold-formed corner
_THINNEST_MM, _DEEPEST_MM = 0.4, 4000
_LEAST_NAMED_MM = 15  # smaller sizes are in inches
_NEAR = 0.05

Sizes = list[float]


def _plates(kind: Kind, d: float, bf: float, tw: float, tf: float, **others: float) -> Plates:
    return Plates(kind=kind, d_mm=d, bf_mm=bf, tw_mm=tw, tf_mm=tf, **others)


def _i(sizes: Sizes, kind: Kind = Kind.I, *, wide: bool = False, welded: bool = False) -> Plates | None:
    match sizes:
        case [d, bf, tw, tf]:
            size = (d, bf, tw, tf)
            return i_plates(kind, size, 0.0 if welded else ROOT_RADII_MM.get(size, 0.0))
        case [d, *width] if len(width) < 2 and not welded:
            listed = listed_size(d, width[0] if width else None, wide=wide)
            return _i(list(listed), kind) if listed else None
    return None


def _channel(sizes: Sizes) -> Plates | None:
    match sizes:
        case [d, bf, lip, t] if lip > _BEND_THICKNESSES * t:
            return _plates(Kind.CHANNEL, d, bf, t, t, lip_mm=lip, r_mm=_BEND_THICKNESSES * t)
        case [d, bf, tw, tf]:
            return _plates(Kind.CHANNEL, d, bf, tw, tf, taper=_UNP_TAPER if tf > tw else 0.0)
        case [d, bf, t]:
            return _plates(Kind.CHANNEL, d, bf, t, t)
    return None


def _two_legs(sizes: Sizes, kind: Kind) -> Plates | None:
    """An angle or a box. A double angle has the leg named first against its fellow."""
    match sizes:
        case [side, t] if 4 * t < side:
            return _two_legs([side, side, t], kind)
        case [d, bf, t]:
            d, bf = (d, bf) if kind is Kind.DOUBLE_ANGLE else (max(d, bf), min(d, bf))
            return _plates(kind, d, bf, t, t, r_mm=_BEND_THICKNESSES * t if kind is Kind.BOX else 0.0)
        case [d, bf, tw, tf] if d >= bf:
            return _plates(kind, d, bf, tw, tf)
    return None


def _tee(sizes: Sizes) -> Plates | None:
    return _plates(Kind.TEE, *sizes) if len(sizes) == 4 else None


def _pipe(sizes: Sizes) -> Plates | None:
    return _plates(Kind.PIPE, sizes[0], sizes[0], sizes[1], sizes[1]) if len(sizes) == 2 else None


def _rod(sizes: Sizes) -> Plates | None:
    return _plates(Kind.ROD, *sizes * 4) if len(sizes) == 1 else None


def _flat(sizes: Sizes) -> Plates | None:
    return _plates(Kind.FLAT, max(sizes), *[min(sizes)] * 3) if len(sizes) == 2 else None


# The words for each kind, how many sizes its full name has, and what they make.
_KINDS: tuple[tuple[str, int, Callable[[Sizes], Plates | None]], ...] = (
    (r"king ?cross|kc|k", 4, partial(_i, kind=Kind.KING_CROSS)),
    (r"i?wf|hn|hm", 4, _i),
    (r"h[ -]?beam|hb|hw|h", 4, partial(_i, wide=True)),
    (r"bh|i", 4, partial(_i, welded=True)),
    (r"unp|cnp|kanal(?: [cu])?|lip(?:ped)? channel|channel|u|c", 4, _channel),
    (r"2 ?l|double siku", 3, partial(_two_legs, kind=Kind.DOUBLE_ANGLE)),
    (r"siku|l", 3, partial(_two_legs, kind=Kind.ANGLE)),
    (r"box|[rs]hs|hollow|kotak", 3, partial(_two_legs, kind=Kind.BOX)),
    (r"t", 4, _tee),
    (r"(?:pip[ae]|chs)(?: ?[dø])?|ø", 2, _pipe),
    (r"rod(?: ?[dø])?|rb", 1, _rod),
    (r"pl|fb|flat|strip", 2, _flat),
)
_NUMBER = r"\d+(?:[.,]\d+)*"
_NAME = re.compile(
    rf"(?<![^\W_])(?:{'|'.join(f'({words})' for words, _, _ in _KINDS)})[ ._-]*"
    rf"(?P<sizes>{_NUMBER}(?: ?[x×х*/] ?{_NUMBER})*)(?: ?mm)?"
)


def named_steel(text: str) -> SteelSection | None:
    """None unless the whole text names a section."""
    plates = _plates_of(_NAME.fullmatch(" ".join(text.lower().split())))
    return steel_of(plates, is_rolled(plates)) if plates else None


@lru_cache(maxsize=4096)
def plates_in(text: str) -> Plates | None:
    """The section that an element's name holds. A letter with one or two numbers is more often a mark or concrete."""
    for found in _NAME.finditer(text.lower()):
        plain = sum(map(str.isalpha, found[0][: found.start("sizes") - found.start()])) > 1
        plates = _plates_of(found) if plain or len(re.findall(r"\d+", found["sizes"])) > 2 else None
        if plates and plates.kind not in (Kind.ROD, Kind.FLAT) and plates.d_mm >= _LEAST_NAMED_MM:
            return plates
    return None


def fills(p: Plates, sides_mm: tuple[float, float]) -> bool:
    """Whether a section is as deep and wide as an envelope, whichever way round."""
    x0, y0, x1, y1 = outline_of(p).bounds
    pairs = zip(sorted((x1 - x0, y1 - y0)), sorted(sides_mm), strict=True)
    return all(math.isclose(own, side, rel_tol=_NEAR) for own, side in pairs)


def contradicts(named: Plates, drawn: Plates) -> bool:
    """Allows for nominal sizes, and for the mean thickness of a tapered flange."""
    if Kind.DOUBLE_ANGLE in (named.kind, drawn.kind) or drawn.kind is Kind.OTHER:
        return False
    sides = ((named.d_mm, drawn.d_mm), (named.bf_mm, drawn.bf_mm))
    walls = ((named.tw_mm, drawn.tw_mm), (named.tf_mm, drawn.tf_mm))
    alike = all(
        math.isclose(*pair, rel_tol=share * _NEAR) for pairs, share in ((sides, 1), (walls, 3)) for pair in pairs
    )
    return named.kind is not drawn.kind or not alike


def is_rolled(p: Plates) -> bool:
    """An I or a box counts as welded unless it has round corners or is of a listed size."""
    if p.kind in (Kind.I, Kind.KING_CROSS, Kind.TEE, Kind.BOX):
        return p.r_mm > 0 or (p.equal_flanges and (p.d_mm, p.bf_mm, p.tw_mm, p.tf_mm) in ROOT_RADII_MM)
    return p.kind is not Kind.OTHER


def is_possible(p: Plates) -> bool:
    """Whether the plates leave room for one another."""
    if not (min(p.tw_mm, p.tf_mm) >= _THINNEST_MM and max(p.d_mm, p.bf_mm) <= _DEEPEST_MM):
        return False
    web, flange = p.tw_mm + p.r_mm, p.tf_mm + p.r_mm
    match p.kind:
        case Kind.I:
            return p.h_mm > 0 and p.tf2_mm > 0 and web + p.r_mm < min(p.bf_mm, p.bf2_mm)
        case Kind.KING_CROSS:
            clear = p.bf2_mm < p.d_mm - 2 * p.tf_mm or p.bf_mm < p.d2_mm - 2 * p.tf2_mm
            wide = web + p.r_mm < p.bf_mm and p.tw2_mm + 2 * p.r_mm < p.bf2_mm
            return clear and wide and p.h_mm > p.tw2_mm > 0 and p.d2_mm - 2 * (p.tf2_mm + p.r_mm) > p.tw_mm
        case Kind.BOX | Kind.PIPE:
            return p.h_mm > 0 and 2 * max(p.tw_mm, p.r_mm) < p.bf_mm
        case Kind.CHANNEL if p.lip_mm:
            return p.r_mm <= p.lip_mm < p.d_mm / 2 and 2 * max(p.tw_mm, p.r_mm) < p.bf_mm
        case Kind.CHANNEL:
            rise = p.taper * (p.bf_mm - p.tw_mm)
            return p.h_mm > rise and web < p.bf_mm and rise < 2 * p.tf_mm
        case Kind.TEE:
            return flange < p.d_mm and web + p.r_mm < p.bf_mm
        case Kind.ANGLE | Kind.DOUBLE_ANGLE:
            return flange < p.d_mm and web < p.bf_mm
    return True


def _plates_of(found: re.Match[str] | None) -> Plates | None:
    if found is None:
        return None
    _, count, make = next(kind for kind, word in zip(_KINDS, found.groups(), strict=False) if word)
    sizes = _sizes(found["sizes"], count)
    plates = make(sizes) if sizes else None
    return plates if plates and is_possible(plates) else None


def _sizes(text: str, count: int) -> Sizes:
    """Where dots alone part the sizes, those beyond `count` are decimal points: 300.150.6.5.9, 150.50.20.2.3."""
    parts = re.split(r" ?[x×х*/] ?", text)
    if len(parts) == 1:
        parts = text.split(".")
        if count == 4 and len(parts) > 4 and parts[3] == "5":
            parts[2:4] = [",".join(parts[2:4])]
        if count == 2 and len(parts) > 3:
            parts[:2] = [",".join(parts[:2])]
        if len(parts) == count + 1:
            parts[-2:] = [",".join(parts[-2:])]
    numbers = [part.replace(",", ".") for part in parts]
    return [float(number) for number in numbers] if all(number.count(".") < 2 for number in numbers) else []
