"""Tell the user what was taken for the steel of the model's members."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from kokoh.building.steel.section import Grade, Kind, SteelSection
from kokoh.notes import Assumption

_NAMES_SHOWN = 4


def grade_assumptions(grades: Sequence[Grade]) -> Iterator[Assumption]:
    for grade in dict.fromkeys(replace(grade, default=False) for grade in dict.fromkeys(grades)):
        value = f"Fy {grade.fy_mpa:g} MPa, Fu {grade.fu_mpa:g} MPa, Ry {grade.ry:g}, Rt {grade.rt:g}"
        if grade.estimated:
            reason = "only the yield stress of this steel is known, so the rest is that of the grades nearest to it"
        else:
            reason = f"the values that Kokoh lists for {grade.name}, at the thickness of the members' plates"
        yield Assumption("override.grade", value, reason)


def section_assumptions(sections: Sequence[SteelSection]) -> Iterator[Assumption]:
    sharp = [one for one in dict.fromkeys(sections) if one.kind in (Kind.I, Kind.KING_CROSS) and not one.r_mm]
    if rolled := [one.name for one in sharp if one.rolled]:
        reason = "of a rolled size but drawn without root fillets, so a little weaker than in the mill's table"
        yield Assumption("override.section", _some(rolled), reason)
    if welded := [one.name for one in sharp if not one.rolled]:
        reason = "taken as welded from plates, since they have no root fillets and are of no listed size"
        yield Assumption("override.section", _some(welded), reason)


def _some(names: Sequence[str]) -> str:
    distinct = sorted(set(names))
    return ", ".join(distinct[:_NAMES_SHOWN]) + (", ..." if len(distinct) > _NAMES_SHOWN else "")
