"""Cuts the steel of a structure into members, and finds their unbraced lengths."""

from collections.abc import Iterator, Sequence
from dataclasses import fields, replace
from functools import lru_cache
from itertools import accumulate, pairwise

import numpy as np

from kokoh.building.model import Building, Role
from kokoh.building.steel.measure import steel_section
from kokoh.building.steel.properties import steel_of
from kokoh.building.steel.section import Kind, Plates, SteelSection
from kokoh.codes.sni1729.edition import EDITIONS
from kokoh.codes.sni1729.slenderness import HOLLOW_WALL_SHARE
from kokoh.design.forces import combiner
from kokoh.design.layout import Line, lay_out, runs
from kokoh.design.steel.chords import chord_forces
from kokoh.design.steel.holds import find_holds
from kokoh.design.steel.member import End, Mode, Span, SteelBasis, SteelMember, Unbraced
from kokoh.design.steel.placing import place
from kokoh.design.steel.plates import CLOSED
from kokoh.design.steel.restraints import Restraints, Surroundings
from kokoh.design.steel.sway import find_sway
from kokoh.project.settings import ElementSettings, Project
from kokoh.response import Response
from kokoh.structure import Meets, Structure

_FLEXURAL = (Mode.ABOUT_X, Mode.ABOUT_Y)
_DEEPEST_TUBE_MM, _THICKEST_TUBE_MM = 400, 12  # of those that mills stock
_UNKNOWN_CORNER = 1.5  # of the wall, which leaves the flat width of B4.1b(d)


def steel_basis(building: Building, structure: Structure, response: Response, project: Project) -> SteelBasis:
    layout, origins = lay_out(structure), structure.origins
    holds, placing = find_holds(structure, layout), place(building, structure, layout)
    basis = SteelBasis(
        building=building,
        structure=structure,
        response=response,
        project=project,
        edition=EDITIONS[project.codes.steel],
        layout=layout,
        combiner=combiner(response.demands),
        placing=placing,
        sway=find_sway(structure, layout, response, holds.for_columns),
        chords_kn=chord_forces(structure, layout, response.demands),
        members=(),
        member_of={},
    )
    around = Surroundings(structure, layout, response, holds, placing)
    members = tuple(
        member
        for whole in layout.lines
        for line in runs(whole, lambda frame: bool(origins.materials[frame].grade and origins.elements[frame]))
        for member in _members(line, around, basis)
    )
    return replace(basis, members=members, member_of={f: i for i, each in enumerate(members) for f in each.frames})


@lru_cache(maxsize=1024)
def design_section(drawn: SteelSection) -> SteelSection:
    """A cold-formed hollow section is designed on less than its nominal wall."""
    stocked = drawn.tw_mm == drawn.tf_mm <= _THICKEST_TUBE_MM and drawn.d_mm <= _DEEPEST_TUBE_MM
    if drawn.kind not in CLOSED or not (drawn.rolled or stocked):
        return drawn
    plates = Plates(**{each.name: getattr(drawn, each.name) for each in fields(Plates)})
    if drawn.kind is Kind.BOX and not drawn.r_mm:  # architects draw tubes with square corners
        plates = replace(plates, r_mm=min(_UNKNOWN_CORNER * drawn.tw_mm, drawn.bf_mm / 4))
    thinner = steel_of(replace(plates, tw_mm=HOLLOW_WALL_SHARE * drawn.tw_mm, tf_mm=HOLLOW_WALL_SHARE * drawn.tf_mm))
    return replace(thinner, name=drawn.name, rolled=True, x_axis=drawn.x_axis, y_axis=drawn.y_axis)


def _members(line: Line, around: Surroundings, basis: SteelBasis) -> Iterator[SteelMember]:
    origins, last = basis.structure.origins, len(line.frames)
    sections = [design_section(steel_section(origins.sections[frame])) for frame in line.frames]
    said = [basis.said(frame) for frame in line.frames]
    grades = [grade for frame in line.frames if (grade := origins.materials[frame].grade)]
    restraints = around.restraints(line, sections)
    along_m = [0.0, *accumulate(basis.layout.lengths_m[list(line.frames)].tolist())]
    spans = list(pairwise([0, *(node for node in range(1, last) if restraints.supported[node]), last]))
    stretches = {mode: _stretches(line, mode, restraints, along_m, said) for mode in Mode}
    makes = [(s.name, s.y_axis, grade, each.composite) for s, grade, each in zip(sections, grades, said, strict=True)]
    for first, second in spans:
        span = Span(line.frames[first:second], (restraints.supported[first], restraints.supported[second]))
        for start, stop in pairwise(
            [first, *(i for i in range(first + 1, second) if makes[i] != makes[i - 1]), second]
        ):
            frames = line.frames[start:stop]
            yield SteelMember(
                role=line.role,
                frames=frames,
                section=sections[start],
                grade=grades[start],
                ends=(_end(line, start, 0, restraints, basis), _end(line, stop, 1, restraints, basis)),
                span=span,
                length_m=along_m[stop] - along_m[start],
                stations_m=basis.response.demands.stations_m[list(frames)]
                + (np.array(along_m[start:stop]) - along_m[start])[:, None],
                unbraced={
                    mode: tuple(s.within(start, stop) for s in each[start:stop]) for mode, each in stretches.items()
                },
                decked=tuple(map(bool, restraints.along[start:stop])),
            )


def _end(line: Line, node: int, side: int, restraints: Restraints, basis: SteelBasis) -> End:
    frame, frames = line.frames[node - side], basis.structure.model.frames
    continuous = 0 < node < len(line.frames)
    return End(
        joint=int(basis.layout.joints[frame, side]),
        node=int(frames.nodes[frame, side]),
        meets=line.meets[node],
        pinned=bool(frames.releases[frame, side, 1]),
        supported=continuous or restraints.supported[node],
        continuous=continuous,
    )


def _stretches(
    line: Line, mode: Mode, restraints: Restraints, along_m: list[float], said: Sequence[ElementSettings]
) -> list[Unbraced]:
    """One for each frame of the line."""
    last = len(line.frames)
    decked = [mode in each for each in restraints.along]
    held = [mode in each or any(decked[max(node - 1, 0) : node + 1]) for node, each in enumerate(restraints.at_nodes)]
    found = []
    for start, stop in pairwise([0, *(node for node in range(1, last) if held[node]), last]):
        length_m = 0.0 if decked[start] else round(along_m[stop] - along_m[start], 3)
        tips = [node for node in (start, stop) if node in (0, last) and _is_tip(line, node, restraints)]
        # B2 allows for the sway of a column's free top, so that alone keeps its length.
        free = any(line.meets[node] is Meets.NOTHING or not held[node] for node in tips)
        # So is a ridge that nothing holds sideways. A truss's web, which has no joint along it, stays between chords.
        free |= last > 1 and any(node in (0, last) and not held[node] for node in (start, stop))
        doubled = free and mode in _FLEXURAL and line.role is not Role.COLUMN
        found += [Unbraced(2 * length_m if doubled else length_m, None if tips else (start, stop))] * (stop - start)
    if mode in restraints.crossed:
        part_m = round(restraints.crossed[mode] * along_m[-1], 3)
        found = [Unbraced(part_m) if part_m < each.length_m <= along_m[-1] + 0.001 else each for each in found]
    given = [each.unbraced_major_m if mode is Mode.ABOUT_X else each.unbraced_m for each in said]
    return [own if length_m is None else Unbraced(length_m) for own, length_m in zip(found, given, strict=True)]


def _is_tip(line: Line, node: int, restraints: Restraints) -> bool:
    return line.meets[node] is Meets.NOTHING or not restraints.supported[node]
