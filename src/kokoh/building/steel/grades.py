"""The grades of structural steel, by name.

Ry and Rt of the ASTM grades are those of AISC 341 Table A3.1 for shapes and tubes. That table lists no others. BJ
grades take the Ry of SNI 03-1729-2002, and so do the rest by their strength, but for the EN grades, whose overstrength
is known to be less.
"""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from kokoh.building.steel.section import Grade, Kind, SteelSection
from kokoh.building.words import plain


@dataclass(frozen=True)
class Specification:
    name: str
    fy_mpa: float
    fu_mpa: float | None = None  # None where only a yield stress is given
    ry: float = 0.0
    rt: float = 0.0
    thicker: tuple[tuple[float, float], ...] = ()  # beyond each thickness in mm, the yield stress
    round_fy_mpa: float | None = None  # of pipes, where it is less


def _stepped(name: str, fy: tuple[float, float, float], fu: float, ry: float) -> Specification:
    return Specification(name, fy[0], fu, ry, 1.2, ((16, fy[1]), (40, fy[2])))


def _european(fy: tuple[float, float, float], fu: float, ry: float) -> tuple[str, Specification]:
    """By the steps of EN 10025, to which the steel is made."""
    return rf"s ?{fy[0]}", _stepped(f"S{fy[0]}", fy, fu, ry)


_GRADE = r"[ ,.-]*(?:gr(?:ade)?)?[ .-]*"
_ASTM = r"(?:astm ?)?a[ -]?"
# The first match wins.
_PLAIN: tuple[tuple[str, Specification], ...] = (
    *(
        (rf"bj[ .-]?p?[ .-]?{fu // 10}", Specification(f"BJ {fu // 10}", fy, fu, 1.5 if fy <= 250 else 1.3, 1.2))
        for fy, fu in ((210, 340), (240, 370), (250, 410), (290, 500), (360, 520), (410, 550))
    ),
    (r"ss[ -]?400", _stepped("SS400", (245, 235, 215), 400, 1.5)),
    (r"ss[ -]?490", _stepped("SS490", (285, 275, 255), 490, 1.3)),
    (r"ss[ -]?540", _stepped("SS540", (400, 390, 390), 540, 1.3)),
    (r"sm[ -]?400", _stepped("SM400", (245, 235, 215), 400, 1.5)),
    (r"sm[ -]?490 ?y", _stepped("SM490Y", (365, 355, 335), 490, 1.3)),
    (r"sm[ -]?490", _stepped("SM490", (325, 315, 295), 490, 1.3)),
    (r"sm[ -]?520", _stepped("SM520", (365, 355, 335), 520, 1.3)),
    (r"sm[ -]?570", _stepped("SM570", (460, 450, 430), 570, 1.3)),
    (r"sn[ -]?400", _stepped("SN400", (235, 235, 215), 400, 1.5)),
    (r"sn[ -]?490", _stepped("SN490", (325, 325, 295), 490, 1.3)),
    (r"stkr[ -]?400", Specification("STKR400", 245, 400, 1.6, 1.3)),
    (r"stkr[ -]?490", Specification("STKR490", 325, 490, 1.4, 1.3)),
    (r"stk[ -]?400", Specification("STK400", 235, 400, 1.6, 1.3)),
    (r"stk[ -]?490", Specification("STK490", 315, 490, 1.4, 1.3)),
    (r"ssc[ -]?400", Specification("SSC400", 245, 400, 1.5, 1.2)),
    (rf"{_ASTM}36", Specification("A36", 250, 400, 1.5, 1.2)),
    (rf"{_ASTM}992", Specification("A992", 345, 450, 1.1, 1.1)),
    (rf"{_ASTM}572{_GRADE}42", Specification("A572 Gr 42", 290, 415, 1.3, 1.0)),
    (rf"{_ASTM}572{_GRADE}55", Specification("A572 Gr 55", 380, 485, 1.1, 1.1)),
    (rf"{_ASTM}(?:572|913){_GRADE}60", Specification("A572 Gr 60", 415, 520, 1.1, 1.1)),
    (rf"{_ASTM}(?:572|913){_GRADE}65", Specification("A572 Gr 65", 450, 550, 1.1, 1.1)),
    (rf"{_ASTM}(?:572|913)", Specification("A572 Gr 50", 345, 450, 1.1, 1.1)),
    (rf"{_ASTM}500{_GRADE}b(?![a-z])", Specification("A500 Gr B", 315, 400, 1.4, 1.3, round_fy_mpa=290)),
    (rf"{_ASTM}500{_GRADE}c(?![a-z])", Specification("A500 Gr C", 345, 425, 1.3, 1.2, round_fy_mpa=315)),
    (rf"{_ASTM}500", Specification("A500 Gr A", 270, 310, 1.6, 1.3, round_fy_mpa=230)),
    (rf"{_ASTM}1085", Specification("A1085", 345, 450, 1.25, 1.15)),
    (rf"{_ASTM}53", Specification("A53 Gr B", 240, 415, 1.6, 1.2)),
    _european((235, 225, 215), 360, 1.45),
    _european((275, 265, 255), 410, 1.35),
    _european((355, 345, 335), 470, 1.25),
    _european((420, 400, 390), 520, 1.25),
    _european((450, 430, 410), 550, 1.2),
    _european((460, 440, 430), 540, 1.2),
    (r"q ?235", _stepped("Q235", (235, 225, 215), 370, 1.5)),
    (r"q ?275", _stepped("Q275", (275, 265, 255), 410, 1.3)),
    (r"q ?345", _stepped("Q345", (345, 335, 325), 470, 1.3)),
    (r"q ?355", _stepped("Q355", (355, 345, 335), 470, 1.3)),
    (r"q ?390", _stepped("Q390", (390, 370, 350), 490, 1.3)),
    (r"q ?420", _stepped("Q420", (420, 400, 380), 520, 1.3)),
    (r"q ?460", _stepped("Q460", (460, 440, 420), 550, 1.3)),
)
# These might be a mark, so they count only where the text is known to be about steel.
_OF_STEEL: tuple[tuple[str, Specification], ...] = (
    *(
        (rf"[cс] ?{fy}", Specification(f"C{fy}", fy, fu, 1.5 if fy < 275 else 1.3, 1.2, ((10, mid), (20, thick))))
        for fy, mid, thick, fu in (
            (235, 235, 225, 360),
            (245, 245, 235, 370),
            (255, 245, 235, 370),
            (275, 265, 265, 370),
            (285, 275, 265, 380),
            (345, 325, 305, 460),
            (355, 355, 345, 470),
            (375, 355, 335, 480),
            (390, 390, 390, 520),
            (440, 440, 410, 540),
        )
    ),
    (r"(?:st[ .-]?37|fe ?360|в?ст ?3)", Specification("St 37", 235, 360, 1.5, 1.2, ((40, 215),))),
    (r"(?:st[ .-]?52|fe ?510)", Specification("St 52", 355, 490, 1.3, 1.2, ((40, 335),))),
)
_PATTERNS = tuple((re.compile(rf"(?<![a-zа-я\d]){words}(?!\d)"), spec) for words, spec in _PLAIN + _OF_STEEL)

# The least tensile strength of the usual grades, by their yield stress.
_FY_MPA, _FU_MPA = (200, 235, 240, 250, 315, 345, 355, 460, 700), (320, 360, 370, 400, 400, 450, 470, 540, 770)
_SAME_GRADE = 0.06  # a stated yield stress this near to the named grade's is that grade's, rounded


@lru_cache(maxsize=4096)
def specification_in(text: str, *, of_steel: bool) -> Specification | None:
    """The grade that a text names. `of_steel`: the text is known to be about steel."""
    text = plain(text).replace("_", " ")
    return next((spec for words, spec in _PATTERNS[: None if of_steel else len(_PLAIN)] if words.search(text)), None)


def bare(fy_mpa: float) -> Specification:
    return Specification(f"Fy {fy_mpa:g} MPa", fy_mpa)


def with_yield(spec: Specification | None, fy_mpa: float) -> Specification:
    """A stated yield stress holds at every thickness, and keeps the rest of the named grade if it belongs to it."""
    if spec is None or abs(fy_mpa / spec.fy_mpa - 1) > _SAME_GRADE:
        return bare(fy_mpa)
    return replace(spec, fy_mpa=fy_mpa, thicker=(), round_fy_mpa=None)


def grade_of(spec: Specification, section: SteelSection | None, *, default: bool = False) -> Grade:
    """For a section, by its thickest plate; for anything else, as thin plate."""
    kind = section.kind if section else Kind.FLAT
    fy = (kind is Kind.PIPE and spec.round_fy_mpa) or spec.fy_mpa
    thickest = max(section.tw_mm, section.tf_mm, section.tw2_mm, section.tf2_mm) if section else 0.0
    fy = float(min([fy, *(less for beyond_mm, less in spec.thicker if thickest > beyond_mm)]))
    if spec.fu_mpa:
        return Grade(spec.name, fy, float(spec.fu_mpa), spec.ry, spec.rt, default)
    ry, rt = (1.5, 1.2) if fy <= 250 else (1.3, 1.2) if fy < 344 else (1.1, 1.1)
    if kind in (Kind.BOX, Kind.PIPE):  # cold forming hardens them
        ry, rt = max(ry, 1.4), 1.3
    return Grade(spec.name, fy, float(round(np.interp(fy, _FY_MPA, _FU_MPA))), ry, rt, default, estimated=True)
