"""Designs every pier and spandrel, and gathers the results by element."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from kokoh.building.model import Building, Role
from kokoh.checks import Check
from kokoh.codes.sni2847 import flexure
from kokoh.design.concrete.basis import Basis
from kokoh.design.concrete.rules import not_covered
from kokoh.design.concrete.walls import shear
from kokoh.design.concrete.walls.additions import CHOSEN
from kokoh.design.concrete.walls.boundary import edge_stresses_mpa
from kokoh.design.concrete.walls.choice import choose_bars
from kokoh.design.concrete.walls.earth import encloses_basement, is_below_ground
from kokoh.design.concrete.walls.embedded import carried_by_walls, left_to_walls
from kokoh.design.concrete.walls.piers import design_piers
from kokoh.design.concrete.walls.posts import column_cages, column_hoops
from kokoh.design.concrete.walls.spandrels import design_spandrel
from kokoh.design.concrete.walls.subject import Wall, walls_of
from kokoh.design.outcome import ElementDesign, Framed
from kokoh.notes import Assumption, Finding, Severity

_SUNK = (
    "These walls go a storey below the ground floor, but enclose no basement, so they were taken to stand clear of "
    "the soil. If soil lies against one face, check them for its pressure by hand."
)
_PLAIN = "Plain bars are given in walls. Their strength was checked, but not their bond. Use deformed bars in new work."
_ADDED = (
    "Some bars were given for these walls, and Kokoh chose the rest, which each lists as Chosen. "
    "If they are built, compare those with what was built."
)
_CRACKED = (
    "Under the design forces these walls are stressed beyond the modulus of rupture, but they keep 0.70 of their "
    "stiffness in the analysis. Set analysis.cracked_walls = true to see the drifts and frame forces at 0.35."
)


class WallDesigns(NamedTuple):
    framed: Framed  # the frame's results, with what the walls add to their columns
    elements: Mapping[int, ElementDesign]  # with the checks of all their piers and spandrels
    assumptions: tuple[Assumption, ...] = ()
    findings: tuple[Finding, ...] = ()


def design_walls(building: Building, basis: Basis, framed: Framed) -> WallDesigns:
    forces = basis.response.demands.walls
    unused = tuple(_unused_bars(building))
    if forces is None:
        return WallDesigns(framed, {}, findings=unused)
    if not basis.edition.covers("wall bending"):
        check = Check(
            id="wall.interaction", title="The wall", clause=basis.edition.name, advice=not_covered(basis.edition)
        )
        indices = (index for index, element in enumerate(building.elements) if element.role is Role.WALL)
        return WallDesigns(left_to_walls(framed, basis), dict.fromkeys(indices, ElementDesign((check,))))
    all_walls = walls_of(building, basis, forces)
    analysed = list(map(shear.analysed_shear, all_walls))
    sections, edges, _ = choice = choose_bars(basis, all_walls, analysed, column_cages(basis, all_walls, framed))
    piers = design_piers(choice, analysed)
    phis = [float(design.checks[0].inputs["phi"]) for design in piers]

    parts: dict[int, list[ElementDesign]] = defaultdict(list)
    shared = [(number, ElementDesign((check,))) for number, check in shear.shared_shear_checks(all_walls, phis)]
    hooped = list(column_hoops(sections, edges))
    for number, design in (*enumerate(piers), *shared, *((number, design) for number, _, design in hooped)):
        for element, part in _shared_out(building, all_walls[number].pier.elements, design):
            parts[element].append(part)
    for number, spandrel in enumerate(basis.structure.spandrels):
        design = design_spandrel(building, basis, spandrel, forces.spandrels[:, number], sections.curves)
        for element, part in _shared_out(building, spandrel.elements, design):
            parts[element].append(part)
    elements = {element: _together(designs) for element, designs in parts.items()}
    added = tuple(element for element, design in elements.items() if CHOSEN in design.reinforcement)
    notes = [Finding("wall-bars-added", Severity.WARNING, _ADDED, added)] if added else []
    return WallDesigns(
        framed=[*carried_by_walls(framed, sections, piers), *(((frame,), design) for _, frame, design in hooped)],
        elements=elements,
        assumptions=tuple(_assumptions(basis, all_walls)),
        findings=(*unused, *notes, *_findings(basis, all_walls)),
    )


def _shared_out(
    building: Building, elements: Sequence[int], design: ElementDesign
) -> Iterator[tuple[int, ElementDesign]]:
    """Each element gets every check, and a share of the steel by its weight."""
    weights = [max(building.elements[element].weight_kn, 1e-9) for element in elements]
    for element, weight in zip(elements, weights, strict=True):
        yield element, replace(design, steel_kg=(design.steel_kg or 0.0) * weight / sum(weights))


def _together(designs: Sequence[ElementDesign]) -> ElementDesign:
    listed: dict[str, dict[str, None]] = defaultdict(dict)
    for name, text in (entry for design in designs for entry in design.reinforcement.items()):
        listed[name][text] = None
    checks = tuple(check for design in designs for check in design.checks)
    bars = {name: "; ".join(texts) for name, texts in listed.items()}
    shown, steel_kg = max(designs, key=_in_plane_ratio), sum(design.steel_kg or 0.0 for design in designs)
    return ElementDesign(checks, bars, steel_kg, shown.cuts, shown.interactions)


def _in_plane_ratio(design: ElementDesign) -> float:
    """The drawings are those of the pier that bends hardest."""
    return max((check.ratio or 0.0 for check in design.checks if check.id == "wall.interaction"), default=-1.0)


def _assumptions(basis: Basis, all_walls: Sequence[Wall]) -> Iterator[Assumption]:
    materials = basis.project.materials
    if "wall_cover_mm" not in materials.model_fields_set:
        yield Assumption("materials.wall_cover_mm", materials.wall_cover_mm, "The cover of walls that are sheltered.")
    if not all(wall.make.given.vertical and wall.make.given.horizontal for wall in all_walls):
        reason = "Where a wall's bars are not given Kokoh chooses them, so a pass means that it can be reinforced."
        yield Assumption("override.vertical", "chosen", reason)
    yield Assumption("wall joints", "roughened", "Construction joints are taken as clean and roughened to 6 mm.")


def _unused_bars(building: Building) -> Iterator[Finding]:
    elements = tuple(
        index
        for index, element in enumerate(building.elements)
        if element.role is not Role.WALL and (element.settings.vertical or element.settings.horizontal)
    )
    if elements:
        message = 'Wall bars were given to elements that are not structural walls. Give role = "wall", or select less.'
        yield Finding("bars-not-used", Severity.WARNING, message, elements)


def _findings(basis: Basis, all_walls: Sequence[Wall]) -> Iterator[Finding]:
    sunk = [wall for wall in all_walls if is_below_ground(basis.structure, wall)]
    if doubtful := [
        index for wall in sunk if not encloses_basement(basis.structure, wall) for index in wall.pier.elements
    ]:
        yield Finding("walls-below-ground", Severity.WARNING, _SUNK, tuple(dict.fromkeys(doubtful)))
    if plain := [
        index
        for wall in all_walls
        if any(each and each.plain for each in wall.make.given)
        for index in wall.pier.elements
    ]:
        yield Finding("plain-bars", Severity.WARNING, _PLAIN, tuple(dict.fromkeys(plain)))
    cracked = [
        element
        for wall, tension_mpa in zip(all_walls, edge_stresses_mpa(all_walls)[0].max(axis=1).tolist(), strict=True)
        if tension_mpa > flexure.rupture_modulus(wall.make.grades.fc_mpa)
        for element in wall.pier.elements
    ]
    if cracked and not basis.project.analysis.cracked_walls:
        yield Finding("walls-crack", Severity.WARNING, _CRACKED, tuple(dict.fromkeys(cracked)))
