"""Reinforcement as Indonesian drawings write it: 8D22, 5D19/3D19, 4D10-100, P8-150, Ø10-100/150."""

import math
import re
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

_SIZE = r"([DSPØøΦφ∅⌀])(\d{1,2}(?:\.\d)?)"
_BARS = re.compile(rf"(\d{{1,3}})-?{_SIZE}", re.IGNORECASE)
_TIES = re.compile(rf"(?:(\d{{1,2}})(?:[x×](\d{{1,2}}))?)?{_SIZE}[-–@](\d{{2,5}})", re.IGNORECASE)
_MAT = re.compile(rf"{_SIZE}[-–@](\d{{2,3}})", re.IGNORECASE)
_THINNEST_MM, _THICKEST_MM = 4, 57
STEEL_KG_MM3 = 7850e-9
NONE_DRAWN = "none"  # reported for a face in which the model draws no bars


def bar_area_mm2(diameter_mm: float) -> float:
    return math.pi * diameter_mm**2 / 4


class Placed(NamedTuple):
    """One bar of a model: in a column, from the section's centroid; in a beam, `up_mm` is from the bar's own face."""

    across_mm: float
    up_mm: float
    diameter_mm: float

    def gap_mm(self, other: "Placed") -> float:
        return math.dist(self[:2], other[:2]) - (self.diameter_mm + other.diameter_mm) / 2


class Bars(NamedTuple):
    number: int
    diameter_mm: float  # of mixed sizes, the one that gives their area
    plain: bool = False
    mix: tuple[tuple[float, int], ...] = ()  # of mixed sizes: each, from the thinnest, and its number
    placed: tuple[Placed, ...] = ()  # where the model draws them
    surplus: float = 1.0  # the area at a drawn column's heavier end, over this

    @property
    def thinnest_mm(self) -> float:
        return self.mix[0][0] if self.mix else self.diameter_mm

    @property
    def thickest_mm(self) -> float:
        return self.mix[-1][0] if self.mix else self.diameter_mm

    @property
    def area_mm2(self) -> float:
        return self.number * bar_area_mm2(self.diameter_mm)

    @property
    def drawn_number(self) -> int:
        return sum(number for _, number in self.mix) if self.mix else self.number

    def __str__(self) -> str:
        if not self.drawn_number:
            return NONE_DRAWN
        mix = self.mix[::-1] or ((self.diameter_mm, self.number),)
        return "+".join(f"{number}{'P' if self.plain else 'D'}{size:g}" for size, number in mix)


def no_bars(like_mm: float) -> Bars:
    """An empty face. Its hair of steel keeps the formulas finite, and rules on the size of bar see `like_mm`."""
    return Bars(2, 0.1, mix=((like_mm, 0),))


def bars_of(sizes_mm: Iterable[float], plain: bool) -> Bars:
    numbers = Counter(sizes_mm)
    mix, total = tuple(sorted(numbers.items())), numbers.total()
    if len(mix) == 1:
        return Bars(total, mix[0][0], plain)
    return Bars(total, math.sqrt(sum(number * size**2 for size, number in mix) / total), plain, mix)


class Ties(NamedTuple):
    """`legs` are counted across the section's width, then across its depth."""

    legs: tuple[int, int]
    diameter_mm: float
    spacing_mm: int
    plain: bool = False

    @property
    def leg_per_mm(self) -> float:
        """The area of one leg over the spacing."""
        return bar_area_mm2(self.diameter_mm) / self.spacing_mm

    def __str__(self) -> str:
        wide, deep = self.legs
        legs = f"{wide}x{deep}" if wide != deep else "" if wide == 2 else str(wide)
        return f"{legs}{'P' if self.plain else 'D'}{self.diameter_mm:g}-{self.spacing_mm}"


class Mat(NamedTuple):
    """Bars of one size at one spacing, both ways."""

    diameter_mm: float
    spacing_mm: int
    plain: bool = False

    @property
    def area_mm2_m(self) -> float:
        return 1000 * bar_area_mm2(self.diameter_mm) / self.spacing_mm

    def __str__(self) -> str:
        return f"{'P' if self.plain else 'D'}{self.diameter_mm:g}-{self.spacing_mm}"


def _size(text: str) -> float:
    """Zero where no bar has it."""
    size = float(text) if "." in text else int(text)
    return size if _THINNEST_MM <= size <= _THICKEST_MM else 0


def read_mat(text: str) -> Mat:
    match = _MAT.fullmatch("".join(text.split()))
    if not match or not _size(match[2]) or int(match[3]) < 25:
        raise ValueError(f'"{text}" names no mat: write one size and one spacing in mm, such as "D10-150" or "P8-125"')
    return Mat(_size(match[2]), int(match[3]), match[1].upper() not in "DS")


def read_bars(text: str) -> Bars:
    """Where plain and deformed bars are mixed, all are taken as plain."""
    parts = [_BARS.fullmatch(part) for part in "".join(text.split()).split("+")]
    sizes = [_size(part[3]) for part in parts if part for _ in range(int(part[1]))]
    if not all(parts) or len(sizes) < 2 or not all(sizes):
        raise ValueError(f'"{text}" names no bars: write two or more of 4 to 57 mm, such as "8D22" or "3D19+2D16"')
    return bars_of(sizes, any(part[2].upper() not in "DS" for part in parts if part))


def read_beam_bars(text: str) -> tuple[Bars, Bars, Bars]:
    """The bars at the left end, the middle and the right end of a span."""
    zones = [read_bars(part) for part in text.split("/")]
    if len(zones) > 3:
        raise ValueError(f'"{text}" has too many parts: write "5D19", ends/middle, or left/middle/right')
    return zones[0], zones[min(1, len(zones) - 1)], zones[2 if len(zones) == 3 else 0]


def read_ties(text: str) -> tuple[Ties, Ties]:
    """The ties at a member's ends and in its middle."""
    first, slash, second = "".join(text.split()).partition("/")
    if second.isdecimal():
        second = first.rstrip("0123456789") + second
    zones = []
    for part in (first, second if slash else first):
        match = _TIES.fullmatch(part)
        wide = int(match[1] or 2) if match else 0
        deep = int(match[2] or wide) if match else 0
        if not match or min(wide, deep) < 2 or not _size(match[4]) or int(match[5]) < 25:
            raise ValueError(
                f'"{text}" names no ties: write legs, size and spacing in mm, such as "4D10-100" or "P8-100/150"'
            )
        zones.append(Ties((wide, deep), _size(match[4]), int(match[5]), match[3].upper() not in "DS"))
    return zones[0], zones[1]


def read_footing(text: str) -> tuple[float, ...]:
    """Its sides along x and y, and its thickness, in mm."""
    parts = re.split("[x×*]", "".join(text.lower().split()).removesuffix("mm"))
    if len(parts) != 3 or not all(re.fullmatch(r"\d{2,5}(\.\d+)?", part) and float(part) >= 50 for part in parts):
        raise ValueError(f'"{text}" is no size of a footing: write two sides and a thickness in mm, as "2000x2000x500"')
    return tuple(map(float, parts))


def write_zones(*zones: Bars | Ties) -> str:
    """The shortest text that reads back as the same zones."""
    texts = list(map(str, zones))
    if len(texts) == 3 and texts[0] == texts[2]:
        texts = texts[:2]
    return "/".join(texts[:1] if len(set(texts)) == 1 else texts)


def valid_column_bars(text: str) -> str:
    if read_bars(text).number < 4:
        raise ValueError(f'"{text}" is too few for a column: give all the bars of the section, four or more')
    return text


def valid_beam_bars(text: str) -> str:
    read_beam_bars(text)
    return text


def valid_footing(text: str) -> str:
    read_footing(text)
    return text


def valid_mat(text: str) -> str:
    read_mat(text)
    return text


def valid_ties(text: str) -> str:
    read_ties(text)
    return text
