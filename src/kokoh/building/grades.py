"""Strengths in MPa, from the names of grades and from numbers in whatever unit."""

import re
from collections.abc import Callable

from kokoh.building.steel.grades import Specification, specification_in, with_yield
from kokoh.building.words import plain
from kokoh.errors import InputError

_MPA_PER_KGF_CM2 = 0.0981
_MPA_PER_KSI = 6.895
_CYLINDER_PER_K_CUBE = 0.83  # PBI 1971
_CYLINDER_PER_CUBE = 0.8
_FC_RANGE = (10, 100)
_FY_RANGE = (200, 700)

_START = r"(?<![a-zа-я\d])"
_NUMBER = r"(\d+(?:[.,]\d+)?)"
_NOT_A_SIZE = r"(?![\d.,]*\d|\s*[x×*/]\s*\d|\s*[cm]m)"
_EURO_CLASSES = "12.15|16.20|20.25|25.30|28.35|30.37|32.40|35.45|40.50|45.55|50.60|55.67|60.75"


def _k_grade(value: float) -> float | None:
    return _CYLINDER_PER_K_CUBE * _MPA_PER_KGF_CM2 * value if value % 25 == 0 else None


def _cube(value: float) -> float | None:
    return _CYLINDER_PER_CUBE * value if value % 2.5 == 0 else None


def cylinder_mpa(value: float | None) -> float | None:
    """A compressive strength given in MPa, kgf/cm2 (a K grade), psi, kPa or Pa: their ranges do not overlap."""
    if value is None:
        return None
    readings = (value, _k_grade(value), value * _MPA_PER_KSI / 1000, value / 1e3, value / 1e6)
    fitting = [fc for fc in readings if fc is not None and _FC_RANGE[0] <= fc <= _FC_RANGE[1]]
    return round(min(fitting), 1) if fitting else None


def yield_mpa(value: float | None) -> float | None:
    """A yield stress given in MPa, ksi, kgf/cm2, psi, kPa or Pa."""
    if value is None:
        return None
    scales = (1, _MPA_PER_KSI, _MPA_PER_KGF_CM2, _MPA_PER_KSI / 1000, 1e-3, 1e-6)
    return next((float(round(value * s)) for s in scales if _FY_RANGE[0] <= value * s <= _FY_RANGE[1]), None)


_Reading = tuple[re.Pattern[str], Callable[[float], float | None]]


def _readings(*rows: tuple[str, Callable[[float], float | None]]) -> tuple[_Reading, ...]:
    return tuple((re.compile(_START + pattern), convert) for pattern, convert in rows)


# These can mean nothing but concrete.
_PLAINLY_CONCRETE = _readings(
    (rf"f\W?c[k'’`]?[\s=:'-]*{_NUMBER}{_NOT_A_SIZE}", cylinder_mpa),
    (rf"k-(\d{{3}}){_NOT_A_SIZE}", _k_grade),
    (rf"ha-(\d\d){_NOT_A_SIZE}", float),
)
# These might be a mark or a size, so they count only in a material's name or beside a word for concrete.
_OF_CONCRETE = _readings(
    (rf"{_NUMBER}\s*(?:mpa|n/mm)", float),
    (r"(\d{4,5})\s*psi", lambda psi: psi * _MPA_PER_KSI / 1000),
    (rf"{_NUMBER}\s*ksi", lambda ksi: ksi * _MPA_PER_KSI),
    (rf"k[ .]?(\d{{3}}){_NOT_A_SIZE}", _k_grade),
    (rf"c ?(?={_EURO_CLASSES})(\d\d)\D\d\d(?!\d)", float),
    # A lone C30 is a cube strength in China and Britain, as B25 is in Russia and M25 in India.
    (rf"[cbmв](\d\d(?:[.,]5)?){_NOT_A_SIZE}", _cube),
)
_STATED_FY = _readings((rf"fy[\s=:]*{_NUMBER}", yield_mpa))
_STRESS = _readings((rf"{_NUMBER}\s*(?:mpa|n/mm)", float), (rf"{_NUMBER}\s*ksi", yield_mpa))
_OF_STEEL = _readings((r"(?:43-|50-)([234]\d5)(?!\d)", float))
_OF_BARS = _readings(
    (r"(?:bj[ .-]?t[spd]|u)[ .-]?(40)(?!\d)", lambda _: 390.0),  # 40 kgf/mm2
    (r"(?:bj[ .-]?t[spd]|u|ca)[ .-]?(\d\d)(?![\d.,])", lambda grade: 10 * grade),
    (r"(?:bj[ .-]?t[sp]|h[rp]b|s[dr]|b)[ .-]?([2-7]\d[05])(?!\d)", float),
    (r"gr(?:ade)?\.? ?(\d{2,3})(?!\d)", yield_mpa),
)


def fc_in(text: str, *, of_concrete: bool) -> float | None:
    """The cylinder strength that a text names. `of_concrete`: the text is known to be about concrete."""
    fc = _first(text, _PLAINLY_CONCRETE + (_OF_CONCRETE if of_concrete else ()), _FC_RANGE)
    return None if fc is None else round(fc, 1)


def steel_in(text: str, *, of_steel: bool) -> Specification | None:
    """The grade of steel that a text names, or its yield stress. `of_steel`: the text is known to be about steel."""
    named = specification_in(text, of_steel=of_steel)
    readings = _STATED_FY + (() if named else _STRESS + _OF_STEEL)
    fy = _first(text, readings, _FY_RANGE) if of_steel else None
    return with_yield(named, fy) if fy else named


def fy_in(text: str, *, of_steel: bool) -> float | None:
    named = steel_in(text, of_steel=of_steel)
    return named.fy_mpa if named else None


def named_grade(text: str) -> Specification:
    """The grade of a project file."""
    if named := steel_in(text, of_steel=True):
        return named
    raise InputError(
        f'The steel grade {text!r} is not known. Write one such as "BJ 41", "SS400", "A992" or "S355", or give the '
        "yield stress in its place."
    )


def bar_fy_in(text: str) -> float | None:
    """Of reinforcing bars: BjTS 420B, BjTP 24, U-39, CA-50, B500B, HRB400, Grade 60."""
    return _first(text, _STATED_FY + _OF_BARS + _STRESS, _FY_RANGE)


def _first(text: str, readings: tuple[_Reading, ...], limits: tuple[float, float]) -> float | None:
    text = plain(text).replace("_", " ")
    for pattern, convert in readings:
        for number in pattern.findall(text):
            value = convert(float(number.replace(",", ".")))
            if value is not None and limits[0] <= value <= limits[1]:
                return float(value)
    return None
