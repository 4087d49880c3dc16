"""Parts that stand, but only just: an absurd period, or an absurd deflection under dead load."""

import numpy as np

from kokoh.arrays import Bools
from kokoh.fem.modes import Modes
from kokoh.fem.solution import Solution
from kokoh.notes import Finding, Severity
from kokoh.seismic.subject import Subject
from kokoh.structure import Gravity

# A period beyond this line, several times the standard's estimate for a frame, is that of something loose.
_ABSURD_PERIOD_S, _ABSURD_S_PER_M, _LONGEST_PERIOD_S = 3.0, 0.12, 15.0
_LOOSE_SHARE = 0.3  # of the largest movement in the mode
_ABSURD_DEFLECTION_M = 0.3  # a span of 60 m at 1 in 200
_REMEDY = "Connect or brace them, or correct their roles, ends and supports in an override."


def absurd_periods(subject: Subject, modes: Modes) -> list[Finding]:
    limit = min(_ABSURD_PERIOD_S + _ABSURD_S_PER_M * subject.stack.height_m, _LONGEST_PERIOD_S)
    absurd = modes.periods_s > limit
    if not absurd.any():
        return []
    travel = np.linalg.norm(modes.shapes.displacements[absurd, :, :2], axis=2)
    loose = (travel >= _LOOSE_SHARE * travel.max(axis=1, keepdims=True)).any(axis=0)
    share = (modes.effective_mass_t[absurd].sum(axis=0) / modes.free_mass_t).max()
    message = (
        f"These elements sway with a period of {modes.periods_s.max():.1f} s, taking {share:.1%} of the mass with "
        f"them: they are all but loose, and their forces cannot be trusted. {_REMEDY}"
    )
    return [Finding("absurd-period", Severity.SERIOUS, message, _elements_at(subject, loose))]


def absurd_deflections(subject: Subject, gravity: Solution) -> list[Finding]:
    travel = np.linalg.norm(gravity.displacements[Gravity.DEAD, :, :3], axis=1)
    elements = _elements_at(subject, travel > _ABSURD_DEFLECTION_M)
    if not elements:
        return []
    message = (
        f"These elements move more than {_ABSURD_DEFLECTION_M} m under dead load, the worst {travel.max():.2f} m: they "
        f"are all but a mechanism, or carry what is not theirs, and their forces cannot be trusted. {_REMEDY}"
    )
    return [Finding("absurd-deflection", Severity.SERIOUS, message, elements)]


def _elements_at(subject: Subject, nodes: Bools) -> tuple[int, ...]:
    return tuple(sorted(subject.structure.elements_at(np.flatnonzero(nodes))))
