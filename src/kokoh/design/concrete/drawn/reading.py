"""The bars of a model as given bars, and what must be said where they are not enough to check an element."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from kokoh.building.model import Building
from kokoh.design.concrete.basis import Basis, grades_of
from kokoh.design.concrete.drawn.frame import FrameReading, read_frame
from kokoh.design.concrete.drawn.mats import MatReading, read_mats
from kokoh.design.concrete.drawn.rods import Rods
from kokoh.design.concrete.rules import Checker
from kokoh.design.outcome import ElementDesign, Framed
from kokoh.notes import Finding, Severity
from kokoh.project.notation import NONE_DRAWN
from kokoh.response import Detailing


@dataclass(frozen=True, eq=False)
class Reading:
    building: Building
    basis: Basis
    frame: FrameReading = field(default_factory=FrameReading)
    mats: MatReading = field(default_factory=MatReading)

    def framed(self, designed: Framed) -> Framed:
        """Without the results that rest on bars chosen in place of the model's."""
        unread = self.frame.unread
        kept = [(frames, design) for frames, design in designed if frames[0] not in unread]
        return [*kept, *(((frame,), design) for frame, design in unread.items()), *self.frame.beside]

    def completed(self, designs: Mapping[int, ElementDesign]) -> dict[int, ElementDesign]:
        """No slab, wall, stair or footing with bars in the model passes on bars that Kokoh chose."""
        completed = dict(designs)
        for index in {*self.mats.read, *self.mats.unread}.intersection(designs):
            element, design = self.building.elements[index], designs[index]
            if index in self.mats.read:
                design = replace(design, reinforcement={**design.reinforcement, "Source": "model"})
            checked_as_drawn = index in self.mats.empty_faces and NONE_DRAWN in design.reinforcement.values()
            if not checked_as_drawn and (reason := self.mats.unread.get(index)):
                check = Checker(grades_of(element.material, self.basis.project, 0.0), Detailing.ORDINARY)
                design = replace(design, checks=(*design.checks, check.not_run(f"{element.role}.drawn-bars", reason)))
            completed[index] = design
        return completed

    def findings(self, designs: Mapping[int, ElementDesign]) -> Iterator[Finding]:
        if not self.building.rods:
            return
        if unread := tuple(i for i, each in designs.items() if any(c.id.endswith(".drawn-bars") for c in each.checks)):
            message = (
                "The bars drawn in these elements, or beside them, are incomplete or could not be understood. "
                "Complete the bars, give them in the project file, or set materials.model_bars = false."
            )
            yield Finding("bars-not-understood", Severity.WARNING, message, unread)
        if bare := (*self.basis.elements(self.frame.bare), *(i for i in self.mats.bare if i in designs)):
            message = (
                "The model has reinforcing bars, but none in these elements, so Kokoh chose bars for them. "
                "If they are built, draw their bars or give them in the project file."
            )
            yield Finding("bars-not-drawn", Severity.WARNING, message, bare)


def read_drawn_bars(building: Building, basis: Basis) -> Reading:
    if not building.rods:
        return Reading(building, basis)
    rods = Rods(building.rods)
    basis, frame = read_frame(building, basis, rods)
    building, mats = read_mats(building, rods)
    return Reading(building, replace(basis, empty_faces=mats.empty_faces), frame, mats)
