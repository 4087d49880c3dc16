"""The columns in a wall: their bars bend with it, and they may be its boundary elements."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache

from kokoh.design.concrete.basis import TIE_SIZES_MM, Basis
from kokoh.design.concrete.cage import Cage, Cages
from kokoh.design.concrete.walls.boundary import Edge, column_core
from kokoh.design.concrete.walls.hoops import choose_hoops, hoop_checks
from kokoh.design.concrete.walls.sections import Sections
from kokoh.design.concrete.walls.subject import Wall
from kokoh.design.outcome import ElementDesign, Framed
from kokoh.project.notation import read_bars


def column_cages(basis: Basis, all_walls: Sequence[Wall], framed: Framed) -> dict[int, Cage]:
    """The bars that the columns in walls were given, or chose for their own share of the forces."""
    wanted = {frame for wall in all_walls for section in wall.leg.sections for frame in section.columns}
    of_section, cages = cache(Cages), {}
    for frames, design in framed:
        for frame in wanted.intersection(frames) if "Bars" in design.reinforcement else ():
            key = basis.makes[frame][:2]
            bars = read_bars(design.reinforcement["Bars"])
            cages[frame] = of_section(*key).cage(bars, TIE_SIZES_MM[-1])
    return cages


def column_hoops(
    sections: Sections, edges: Mapping[int, tuple[Edge, Edge]]
) -> Iterator[tuple[int, int, ElementDesign]]:
    """The pier, the frame and the hoops of each column that is a special boundary element."""
    for number, pair in edges.items():
        wall = sections.walls[number]
        posts = {post for shape in wall.leg.sections for post in zip(shape.columns, shape.column_ends, strict=True)}
        for frame, side in sorted(posts):
            if side in (0, 1) and pair[side].special and frame in sections.cages:
                core, given = column_core(wall, sections.cages[frame]), sections.basis.makes[frame].ties
                hoops = min(given, key=lambda ties: ties.leg_per_mm) if given else choose_hoops(core)
                yield number, frame, ElementDesign(tuple(hoop_checks(core, hoops)), {"BoundaryHoops": str(hoops)})
