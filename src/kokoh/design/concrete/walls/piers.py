"""The checks, the schedule and the drawings of each pier, once its upright bars are chosen."""

import math
from collections.abc import Iterator, Sequence

from kokoh.checks import Check
from kokoh.codes.sni2847 import columns, flexure, walls
from kokoh.design.concrete.basis import TIE_SIZES_MM
from kokoh.design.concrete.rules import material_checks
from kokoh.design.concrete.walls import shear
from kokoh.design.concrete.walls.additions import with_additions
from kokoh.design.concrete.walls.bars import Steel, end_rows, inset_mm, web_bars
from kokoh.design.concrete.walls.boundary import edge_checks, web_core
from kokoh.design.concrete.walls.choice import Choice, column_steel_checks
from kokoh.design.concrete.walls.drawings import pier_cut, pier_interaction
from kokoh.design.concrete.walls.earth import encloses_basement, is_below_ground
from kokoh.design.concrete.walls.face import faces_of, local_bending_of, local_check
from kokoh.design.concrete.walls.hoops import choose_hoops, hoop_checks, steel_kg
from kokoh.design.concrete.walls.interaction import Worst
from kokoh.design.concrete.walls.sections import Sections
from kokoh.design.concrete.walls.strength import bending_of, end_bending_check, sliding_of
from kokoh.design.concrete.walls.subject import Wall
from kokoh.design.outcome import ElementDesign
from kokoh.project.notation import Mat

_EARTH = "It stands against a storey of soil, whose pressure Kokoh does not apply. Check it for that by hand."


def design_piers(choice: Choice, analysed: Sequence[shear.WebShear]) -> list[ElementDesign]:
    """The first check of each is that of shear."""
    in_plane = bending_of(choice.sections.trials, choice.sections, biaxial=False)
    strengths = _strength_checks(choice.sections, in_plane)
    return [_pier(choice, number, *own) for number, own in enumerate(zip(analysed, in_plane, strengths, strict=True))]


def _strength_checks(sections: Sections, in_plane: Sequence[Sequence[Worst]]) -> Iterator[list[Check]]:
    """Of the upright bars of each pier."""
    trials = sections.trials
    flanged = [trial for trial in trials if not trial.wall.is_web_only]
    biaxial = dict(zip(flanged, bending_of(flanged, sections, biaxial=True), strict=True))
    bent = [(wall, steel.vertical) for wall, steel in trials if wall.is_bent_locally]
    local = {
        wall: local_check(wall, mat, worst)
        for (wall, mat), worst in zip(bent, local_bending_of(bent, sections.curves), strict=True)
    }
    for trial, bending, sliding, face in zip(
        trials, in_plane, sliding_of(trials, sections), faces_of(trials, sections.curves), strict=True
    ):
        checks: list[Check] = []
        for end, worst in enumerate(bending):
            checks += end_bending_check(trial, sections, end, worst, biaxial=False), sliding[end].check(trial.wall, end)
        checks += face.checks(trial)
        for end, worst in enumerate(biaxial.get(trial, ())):
            checks.append(end_bending_check(trial, sections, end, worst, biaxial=True))
        yield [*checks, local[trial.wall]] if trial.wall in local else checks


def _pier(
    choice: Choice, number: int, analysed: shear.WebShear, in_plane: Sequence[Worst], strengths: Sequence[Check]
) -> ElementDesign:
    sections, edges, confined_mm = choice.sections, choice.edges.get(number), choice.confined_mm[number]
    wall, steel = trial = sections.trials[number]
    make, place, vertical, structure = wall.make, wall.place(), steel.vertical, sections.basis.structure
    web = shear.design_shear(trial, analysed, sections)
    widest = shear.widest_horizontal_mm(wall, web)
    horizontal = make.given.horizontal or web.choose(widest)
    level_limits = shear.least_ratio(web, horizontal, vertical=False), widest
    least_vertical = shear.least_vertical_ratio(wall, analysed, vertical, web.at_flexural_strength_kn)
    upright_limits = least_vertical, analysed.widest_mm(vertical=True)
    through, links = shear.face_shear(wall, vertical)
    checks = [
        web.check("wall.shear", horizontal),
        *strengths,
        through,
        *shear.mat_checks(make, "horizontal", horizontal, *level_limits, place),
        *shear.mat_checks(make, "vertical", vertical, *upright_limits, place),
        shear.curtain_check(wall, web),
        *column_steel_checks(wall, steel),
        *_size_checks(wall, steel),
        *(edge_checks(wall, edges) if edges else ()),
        *material_checks(make.check, "wall"),
    ]
    if is_below_ground(structure, wall) and encloses_basement(structure, wall):
        checks.append(make.check.not_run("wall.earth-pressure", _EARTH))
    schedule = _schedule(wall, steel, horizontal, yielding=bool(edges and edges[0].yielding) or wall.is_wall_pier)
    # Per mm of height.
    volume_mm2 = float(web_bars(wall.leaf, steel)[:, 2].sum()) + make.ratio(horizontal) * wall.web_mm2
    if links:
        schedule["Links"] = f"{links} at every vertical bar"
    if found := web_core(wall, steel, confined_mm, edges):
        core, length_mm = found
        hoops = make.given.ties or choose_hoops(core)
        # Given legs that outnumber the bars of this length lie beyond it.
        checks += hoop_checks(core, hoops._replace(legs=(hoops.legs[0], min(hoops.legs[1], core.rows[1][0]))))
        schedule |= {"EndTies": str(hoops), "BoundaryLength" if confined_mm else "TiedLength": f"{length_mm:.0f} mm"}
        volume_mm2 += min(2, wall.web_mm / length_mm) * core.volume_mm2(hoops)
    end = int(in_plane[1].ratio > in_plane[0].ratio)
    design = ElementDesign(
        tuple(checks),
        schedule,
        steel_kg(volume_mm2, 1e3 * wall.pier.height_m),
        cuts=(pier_cut(trial, sections, end, found[1] if found else 0.0),),
        interactions=(pier_interaction(wall, end, sections.bending([trial])[end], in_plane[end]),),
    )
    return with_additions(design, make, place)


def _schedule(wall: Wall, steel: Steel, horizontal: Mat, *, yielding: bool) -> dict[str, str]:
    make, thickest = wall.make, max(steel.kinds, key=lambda bars: bars.diameter_mm)
    lap = walls.wall_lap(
        bar_mm=thickest.diameter_mm, fy_mpa=make.grades.fy(thickest), fc_mpa=make.grades.fc_mpa, yielding=yielding
    )
    schedule = {
        "Kind": "wall pier" if wall.is_wall_pier else f"{make.check.detailing} wall",
        "Curtains": str(make.curtains),
        "Vertical": str(steel.vertical),
        "Horizontal": str(horizontal),
        "Lap": f"{50 * math.ceil(lap / 50)} mm",
    }
    if steel.ends:
        schedule |= {"EndBars": str(steel.ends), "EndBarSpacing": f"{end_rows(wall.leaf, steel.ends)[1]:.0f} mm"}
    if make.ratio(steel.vertical) > walls.UNTIED_STEEL_RATIO:
        schedule["Crossties"] = f"D{TIE_SIZES_MM[0]} at every other vertical bar"
    return schedule


def _size_checks(wall: Wall, steel: Steel) -> Iterator[Check]:
    make, place = wall.make, wall.place()
    advice = f"Make the wall at least {walls.LEAST_THICKNESS_MM:.0f} mm thick or, if it carries nothing, a load."
    yield make.check(
        "wall.thickness", walls.LEAST_THICKNESS_MM, make.thickness_mm, "t >= 100 mm", advice, location=place
    )
    for bars in steel.kinds:
        size = bars.diameter_mm
        along = end_rows(wall.leaf, steel.ends)[1] if steel.ends and bars is steel.ends else steel.vertical.spacing_mm
        across = make.thickness_mm - 2 * inset_mm(make, size) if make.curtains == 2 else math.inf
        needed = flexure.beam_bar_gap(size) if across < along else columns.column_bar_gap(size)
        formula, advice = "clear gap between bars", "Thicken the wall, or use fewer or thinner bars."
        yield make.check("wall.bar-fit", needed, min(along, across) - size, formula, advice, location=place)
