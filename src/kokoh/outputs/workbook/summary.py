"""The first sheet: the verdict, and the figures that an engineer looks at first."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from kokoh import __version__
from kokoh.assessment import OUT_OF_SCOPE, PROVISIONAL, Assessment
from kokoh.checks import Status
from kokoh.outputs.language.speech import Speech
from kokoh.outputs.workbook.rows import Cell, Shown
from kokoh.outputs.workbook.tables import lists_every_check
from kokoh.response import SeismicSummary


class Line(NamedTuple):
    label: str = ""
    values: Sequence[Cell] = ()
    shown: Shown = Shown.AS_IS
    heading: bool = False


def summary_of(assessment: Assessment, models: Sequence[str], say: Speech) -> Iterator[Line]:
    yield Line(f"Kokoh {__version__}", (", ".join(models), None), heading=True)
    yield Line(say("Verdict"), [say(assessment.verdict.value)], Shown.STATUS)
    if assessment.provisional:
        yield Line(say("PROVISIONAL SITE"), [say(PROVISIONAL)])
    yield Line(say("Standards"), [", ".join(assessment.standards)])
    yield Line(say("Not covered by the verdict"), [", ".join(map(say.told, OUT_OF_SCOPE))])
    yield Line()
    yield Line(say("Status"), (say("Elements"), say("Building checks")), heading=True)
    elements, checks = (Counter(each.status for each in some) for some in (assessment.elements, assessment.checks))
    yield from (Line(say(status.value), (elements[status], checks[status]), Shown.WHOLE) for status in Status)
    if assessment.response:
        yield from _earthquake(assessment.response.seismic, say)
    yield Line()
    yield Line(say("Reactions"), [say("Unfactored, on the building's axes. Those of an earthquake act either way.")])
    if assessment.connections:
        yield Line(say("Connections"), [say("The largest design forces at each end. They need not act together.")])
    if not lists_every_check(assessment):
        note = say("Only those that govern, fail or did not run. The sheet of elements has the ratio of every check.")
        yield Line(say("Element checks"), [note])


def _earthquake(seismic: SeismicSummary, say: Speech) -> Iterator[Line]:
    x, y = seismic.x, seismic.y
    yield Line()
    yield Line(say("Earthquake"), ("x", "y"), heading=True)
    lines = (
        Line("SDS (g)", [seismic.sds], Shown.THOUSANDTHS),
        Line("SD1 (g)", [seismic.sd1], Shown.THOUSANDTHS),
        Line(say("Seismic design category"), [seismic.category]),
        Line(say("Seismic zone"), [seismic.zone]),
        Line(f"{say('Seismic weight')} (kN)", [seismic.weight_kn], Shown.TENTHS),
        Line(say("Irregularities"), [", ".join(seismic.irregularities)]),
        Line(say("System"), (x.system, y.system)),
        Line("R", (x.r, y.r)),
        Line("Cd", (x.cd, y.cd)),
        Line("ρ", (x.rho, y.rho)),
        Line(f"{say('Period used')} (s)", (x.period_s, y.period_s), Shown.THOUSANDTHS),
        Line("Cs", (x.cs, y.cs), Shown.TEN_THOUSANDTHS),
        Line(f"{say('Static base shear')} (kN)", (x.static_base_shear_kn, y.static_base_shear_kn), Shown.TENTHS),
        Line(f"{say('Design base shear')} (kN)", (x.design_base_shear_kn, y.design_base_shear_kn), Shown.TENTHS),
        Line(say("Mass participation"), (x.mass_participation, y.mass_participation), Shown.PERCENT),
    )
    yield from (line for line in lines if any(line.values))
