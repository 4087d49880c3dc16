"""A dual system's frames on their own, under a quarter of the design forces (7.2.5.1)."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from kokoh.checks import Check
from kokoh.codes.sni1726.combinations import DUAL_FRAME_SHARE
from kokoh.fem import Mechanism, OutOfBalance
from kokoh.fem.model import Model
from kokoh.fem.solution import Solution
from kokoh.fem.solver import Solver
from kokoh.seismic.earthquake import Earthquake
from kokoh.seismic.loading import floor_loads
from kokoh.seismic.subject import Subject

# Walls and braces keep a trace of their stiffness, so that what hangs on them alone stays in place. The second
# serves where the first is too little for the solver to tell from none.
_REMNANTS = (1e-5, 1e-4)
_ID, _TITLE = "storey.dual-frame", "Frames of a dual system"


def frames_alone(subject: Subject, quake: Earthquake) -> tuple[Solution | None, list[Check]]:
    """The cases of `quake.static`, where there is a dual system. A direction that is not dual has no load."""
    shares = DUAL_FRAME_SHARE * np.array([each.system.dual for each in quake.lateral.directions])
    if not shares.any():
        return None, []
    checks = _missing_frame_checks(subject, quake)
    loads = floor_loads(subject.structure, subject.stack, shares * quake.forces_kn, shares * quake.torques_knm)
    for remnant in _REMNANTS:
        # A mechanism here is one of the frames alone, and no reason to leave parts out of the real model.
        with suppress(Mechanism, OutOfBalance):
            return Solver(_without_walls_and_braces(subject, remnant)).solve(loads), checks
    advice = "The frames do not stand without the walls and braces. Complete them, or choose a wall or braced system."
    return None, [*checks, Check(id=_ID, title=_TITLE, clause=subject.hazard.edition.cite("dual"), advice=advice)]


def _missing_frame_checks(subject: Subject, quake: Earthquake) -> list[Check]:
    """The frames' strength is checked member by member, which a storey that has no columns would escape."""
    frameless = subject.stack.full & ~subject.framing.has_columns
    return [
        Check(
            id=_ID,
            title=_TITLE,
            clause=subject.hazard.edition.cite("dual"),
            demand=DUAL_FRAME_SHARE * float(subject.stack.carries[number] @ quake.forces_kn[:, axis]),
            capacity=0.0,
            unit="kN",
            location=subject.place(number, axis),
            storey=floor.name,
            formula="0.25 Vx <= strength of the frames alone",
            advice="The storey has no columns. Carry the moment frames through it, or choose a wall or braced system.",
            elements=floor.elements,
        )
        for axis, direction in enumerate(quake.lateral.directions)
        for number, floor in enumerate(subject.structure.floors)
        if direction.system.dual and frameless[number]
    ]


def _without_walls_and_braces(subject: Subject, remnant: float) -> Model:
    model, framing = subject.structure.model, subject.framing
    of_frames, of_shells = np.where(framing.brace, remnant, 1.0), np.where(framing.wall, remnant, 1.0)
    frames = replace(model.frames, e_kpa=model.frames.e_kpa * of_frames, g_kpa=model.frames.g_kpa * of_frames)
    return replace(model, frames=frames, shells=replace(model.shells, e_kpa=model.shells.e_kpa * of_shells))
