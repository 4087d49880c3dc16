"""A pier's section with its bars, and its strength in its plane with the demands on it, for the report."""

from functools import lru_cache

import numpy as np
import shapely

from kokoh.arrays import Floats
from kokoh.design import outcome
from kokoh.design.concrete.surface import Reinforced
from kokoh.design.concrete.walls.bars import inset_mm, reach_mm
from kokoh.design.concrete.walls.interaction import Interaction, Worst
from kokoh.design.concrete.walls.sections import Sections, Shape, Trial
from kokoh.design.concrete.walls.subject import AXIAL, ENDS, MOMENT, Wall

_LEVEL = np.array([[0.0, -1.0], [1.0, 0.0]])  # turns the web to lie across the page


def pier_cut(trial: Trial, sections: Sections, end: int, hooped_mm: float) -> outcome.Cut:
    """`hooped_mm` is the length at each end of the web that hoops enclose, over their cover."""
    wall, (mat, ends) = trial
    bar_mm = (ends or mat).diameter_mm
    (first, last), inset = reach_mm(wall.leaf, bar_mm), inset_mm(wall.make, bar_mm)
    spans = {(first - inset, first - inset + hooped_mm), (last + inset - hooped_mm, last + inset)}
    hoops = tuple(sorted({(round(low), round(high)) for low, high in spans})) if hooped_mm else ()
    return _cut(ENDS[end], sections.shapes[wall][end], sections.reinforced(trial, end), hoops)


@lru_cache(maxsize=1024)
def _cut(place: str, shape: Shape, section: Reinforced, hoops: tuple[tuple[int, int], ...]) -> outcome.Cut:
    make = shape.leaves[0][0].make
    cover, y = make.grades.cover_mm, make.thickness_mm / 2 - make.grades.cover_mm
    rings = ([(-y, a), (y, a), (y, b), (-y, b), (-y, a)] for a, b in ((a + cover, b - cover) for a, b in hoops))
    sizes = np.sqrt(4 / np.pi * section.areas_mm2)
    return outcome.Cut(
        place,
        shapely.transform(section.outline, lambda points: points @ _LEVEL),
        np.column_stack([section.bars_mm @ _LEVEL, sizes]),
        tuple((ring + shape.web_middle_mm) @ _LEVEL for ring in rings),
    )


def pier_interaction(wall: Wall, end: int, curves: Interaction, worst: Worst) -> outcome.Interaction:
    """For bending the way that governs: that demand, and those with the most moment, compression and tension."""
    way, axial, moment = int(worst.moment_knm < 0), wall.forces.at(end, AXIAL), wall.forces.at(end, MOMENT)
    moments: Floats = np.maximum(-moment.least if way else moment.most, 0.0)
    least, most = axial.least, axial.most
    demands = [(abs(worst.moment_knm), worst.axial_kn)]
    for forces, combination in ((least, moments.argmax()), (most, most.argmax()), (least, least.argmin())):
        demands.append((float(moments[combination]), float(forces[combination])))
    return outcome.Interaction("in plane", curves.drawn[way], np.array([*dict.fromkeys(demands)]))
