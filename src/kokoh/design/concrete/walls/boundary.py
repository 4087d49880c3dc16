"""Where a special wall needs boundary elements, how large they are, and the hoops at the ends of any wall."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
import shapely

from kokoh.arrays import Floats
from kokoh.checks import Check
from kokoh.codes.sni2847 import columns, frames, walls
from kokoh.design.concrete.basis import TIE_SIZES_MM, Basis
from kokoh.design.concrete.cage import Cage
from kokoh.design.concrete.rules import Checker
from kokoh.design.concrete.walls.bars import Steel, end_rows, inset_mm, web_bars
from kokoh.design.concrete.walls.hoops import Core, even_rows
from kokoh.design.concrete.walls.sections import Sections
from kokoh.design.concrete.walls.subject import (
    AXIAL,
    LEVEL_M,
    MOMENT,
    Wall,
    combine,
    direction_of,
)

_CRITICAL = 0.9  # the foot is the critical section if its moment is at least this share of any above it


class Edge(NamedTuple):
    """One end of a pier of a special wall: 0 is the one that its direction points away from."""

    stress_mpa: float
    neutral_mm: float
    neutral_limit_mm: float | None  # at the foot of the wall; None where the displacement method does not apply
    foot_neutral_mm: float
    yielding: bool  # within the hinge at the foot of the wall
    special: bool
    length_mm: float  # from the compressed face


class Standing(NamedTuple):
    """What decides the boundary elements of a pier of a special wall, whatever its bars. Pairs are for its ends."""

    root: int  # the pier at the foot of the wall
    neutral_limit_mm: float | None
    yielding: bool
    stresses_mpa: Sequence[float]
    stressed: Sequence[bool]


def edge_stresses_mpa(all_walls: Sequence[Wall]) -> tuple[Floats, Floats]:
    """(piers, sides) on the gross section: the most tension of all, and the most compression under earthquake."""
    shapes = [section for wall in all_walls for section in wall.leg.sections]
    fibres_m = shapely.bounds([shape.outline for shape in shapes])[:, 1::2]
    levers = (fibres_m / [[shape.inertia_m4] for shape in shapes]).reshape(-1, 1, 2, 2)
    areas = np.array([wall.areas_m2 for wall in all_walls])[:, None, :, None]
    # Each is (piers, combinations, foot and head, forces).
    means, spreads = (np.array(each) for each in zip(*(wall.forces for wall in all_walls), strict=True))
    mean = means[..., [AXIAL]] / areas + means[..., [MOMENT]] * levers
    spread = spreads[..., [AXIAL]] / areas + spreads[..., [MOMENT]] * np.abs(levers)
    pushed = (mean + spread)[:, all_walls[0].seismic].max(axis=(1, 2), initial=0.0)
    return (spread - mean).max(axis=(1, 2)) / 1e3, pushed / 1e3


def standings_of(basis: Basis, all_walls: Sequence[Wall]) -> dict[int, Standing]:
    """For each pier of a special wall, from the lowest."""
    stresses = edge_stresses_mpa(all_walls)[1].tolist()
    planes: dict[int, list[Wall]] = {}
    for wall in all_walls:
        planes.setdefault(wall.pier.wall, []).append(wall)
    roots: dict[int, int] = {}
    at_roots: dict[int, tuple[float | None, float]] = {}
    standings: dict[int, Standing] = {}
    for number in sorted(range(len(all_walls)), key=lambda number: all_walls[number].pier.foot[2]):
        wall, below = all_walls[number], all_walls[number].leg.below
        lowest = roots[number] = roots[below] if below >= 0 else number
        if not wall.make.special or not wall.seismic.any():
            continue
        root = all_walls[lowest]
        if lowest not in at_roots:
            at_roots[lowest] = _neutral_limit_mm(basis, root, planes[root.pier.wall]), _hinge_mm(root)
        limit, hinge_mm = at_roots[lowest]
        stressed = []
        for side, stress in enumerate(stresses[number]):
            goes_on = below in standings and standings[below].stressed[side] and _flush(wall, all_walls[below], side)
            share = walls.BOUNDARY_END_STRESS if goes_on else walls.BOUNDARY_STRESS
            stressed.append(stress > share * wall.make.grades.fc_mpa)
        yielding = bool(1e3 * (wall.pier.foot[2] - root.pier.foot[2]) < hinge_mm)
        standings[number] = Standing(lowest, limit, yielding, stresses[number], stressed)
    return standings


def find_edges(sections: Sections, standings: Mapping[int, Standing]) -> dict[int, tuple[Edge, Edge]]:
    """Either method may show that no boundary element is needed."""
    curves = sections.bending([sections.trials[number] for number in standings])
    edges: dict[int, tuple[Edge, Edge]] = {}
    for (number, own), foot, head in zip(standings.items(), curves[::2], curves[1::2], strict=True):
        wall, limit, pair = sections.walls[number], own.neutral_limit_mm, []
        (_, on_foot), (_, on_head) = wall.seismic_axial_kn
        for side in (0, 1):
            # c at the largest factored axial force and the nominal moment.
            neutral = max(foot.neutral_at(1 - side, on_foot), head.neutral_at(1 - side, on_head))
            at_foot = edges[own.root][side].neutral_mm if own.root in edges else neutral
            special = own.stressed[side] and (limit is None or (own.yielding and at_foot >= limit))
            length = walls.boundary_length(neutral_mm=neutral, length_mm=wall.length_mm)
            pair.append(Edge(own.stresses_mpa[side], neutral, limit, at_foot, own.yielding, special, length))
        edges[number] = pair[0], pair[1]
    return edges


def _flush(wall: Wall, other: Wall, side: int) -> bool:
    shift = float((wall.pier.foot - other.pier.foot)[:2] @ wall.pier.direction)
    return abs(shift + (side - 0.5) * (wall.pier.length_m - other.pier.length_m)) <= LEVEL_M


def _hinge_mm(root: Wall) -> float:
    moments, shears = root.moments_knm[:, 0], root.shears_kn[:, 0]
    worst = moments.argmax()
    return walls.hinge_height(length_mm=root.length_mm, moment_nmm=1e6 * moments[worst], shear_n=1e3 * shears[worst])


def _neutral_limit_mm(basis: Basis, root: Wall, in_plane: Sequence[Wall]) -> float | None:
    """For a slender wall of one length, without openings, that stands on the ground and bends most there."""
    model = basis.structure.model
    whole = [wall for wall in in_plane if _overlap(wall, root)]
    grounded = model.restraints[model.leaders[root.pier.foot_nodes], 2].all()
    even = all(_flush(wall, root, side) for wall in whole for side in (0, 1))
    if not (grounded and even and root.aspect >= walls.SLENDER_ASPECT and root.make.special):
        return None
    peak = max(wall.moments_knm.max() for wall in whole)
    if root.moments_knm[:, 0].max() < _CRITICAL * peak:
        return None
    direction, combiner = direction_of(basis, root.pier.direction), basis.combiner
    sways = basis.response.demands.displacements[:, root.leg.top_node, :2]
    # A spectrum has lost the signs of the two components.
    along = np.where(basis.response.demands.signed, sways @ root.pier.direction, sways @ np.abs(root.pier.direction))
    elastic_m = combine(combiner, along).size.max(where=combiner.plain_seismic, initial=0.0) / direction.rho
    drift = 1e3 * float(elastic_m) * direction.drift_factor / root.wall_height_mm
    return walls.neutral_axis_limit(basis.edition, length_mm=root.length_mm, drift_ratio=drift)


def _overlap(wall: Wall, other: Wall) -> bool:
    apart = abs(float((wall.pier.foot - other.pier.foot)[:2] @ wall.pier.direction))
    return apart < (wall.pier.length_m + other.pier.length_m) / 2 - 1e-6


def confined_lengths_mm(all_walls: Sequence[Wall], edges: dict[int, tuple[Edge, Edge]]) -> list[float]:
    """How far into each web, from either end, hoops must confine it: for its own sake, or as another's flange."""
    lengths = [wall.web_mm / 2 * wall.is_like_column for wall in all_walls]
    for number, pair in edges.items():
        wall = all_walls[number]
        for side in (side for side in (0, 1) if pair[side].special):
            shapes, beyond = wall.leg.sections, 1e3 * wall.leg.beyond_m[side]
            flanges = [flange for shape in shapes for flange in shape.flanges if flange.end == side]
            needed = pair[side].length_mm - beyond
            if flanges:
                in_column = all(side in shape.column_ends for shape in shapes)
                needed = max(needed, walls.BOUNDARY_INTO_WEB_MM + beyond * (not in_column))
            lengths[number] = max(lengths[number], needed)
            for flange in flanges:
                half = all_walls[flange.pier].web_mm / 2
                reach = min(half + 1e3 * flange.stop_m, half - 1e3 * flange.start_m)
                lengths[flange.pier] = max(lengths[flange.pier], reach)
    return [min(length, wall.web_mm / 2) for length, wall in zip(lengths, all_walls, strict=True)]


def edge_checks(wall: Wall, pair: tuple[Edge, Edge]) -> Iterator[Check]:
    check, fc_mpa = wall.make.check, wall.make.grades.fc_mpa
    for side, edge in enumerate(pair):
        place = f"{('first', 'second')[side]} end of the {wall.place()}"
        inputs = {"edge stress_MPa": edge.stress_mpa, "c_mm": edge.neutral_mm, "lw_mm": wall.length_mm}
        inputs |= {"c limit_mm": edge.neutral_limit_mm} if edge.neutral_limit_mm else {}
        if edge.special:
            if wall.make.grades.edition.slender_wall_rules:
                yield _width_check(wall, side, edge, inputs, place)
        elif edge.neutral_limit_mm and edge.foot_neutral_mm < edge.neutral_limit_mm:
            formula, limit = "at the foot of the wall, c < lw / (600 k du / hw); k = 1.5 in 2019", edge.neutral_limit_mm
            yield check("wall.boundary", edge.foot_neutral_mm, limit, formula, "", inputs=inputs, location=place)
        elif edge.stress_mpa <= walls.BOUNDARY_STRESS * fc_mpa:
            formula, limit = "P / A + M y / I <= 0.2 fc", walls.BOUNDARY_STRESS * fc_mpa
            yield check("wall.boundary", edge.stress_mpa, limit, formula, "", inputs=inputs, location=place, unit="MPa")


def _width_check(wall: Wall, side: int, edge: Edge, inputs: dict[str, float], place: str) -> Check:
    """The width is the mean over the boundary element, with its flange or column."""
    outline = wall.leg.sections[0].outline
    left, low, right, high = outline.bounds
    depth = min(edge.length_mm / 1e3, high - low)
    zone = shapely.box(left, high - depth, right, high) if side else shapely.box(left, low, right, low + depth)
    width = max(wall.make.thickness_mm, round(1e3 * outline.intersection(zone).area / depth))
    needed = walls.boundary_width(
        unsupported_mm=1e3 * wall.leg.unbraced_m,
        neutral_mm=edge.neutral_mm,
        length_mm=wall.length_mm,
        hinges=edge.neutral_limit_mm is not None,
    )
    return wall.make.check(
        "wall.boundary-width",
        needed,
        width,
        "b >= hu / 16; b >= 300 mm in a slender wall with c >= 3 lw / 8",
        f"Thicken this end to {25 * math.ceil(needed / 25)} mm over {50 * math.ceil(20 * depth)} mm, or add a column.",
        inputs={**inputs, "hu_mm": 1e3 * wall.leg.unbraced_m},
        location=place,
    )


def _confinement_mpa(
    check: Checker, gross_mm2: float, core_mm2: float, *, round_hoops: bool = False, boundary: bool = True
) -> float:
    """In 2013 a boundary element need not make up for the loss of its cover (21.9.6.4c)."""
    if boundary and not check.grades.edition.slender_wall_rules:
        gross_mm2 = core_mm2
    return frames.confinement_ratio(
        gross_mm2=gross_mm2, core_mm2=core_mm2, fc_mpa=check.grades.fc_mpa, fyt_mpa=1, round_hoops=round_hoops
    )


def web_core(
    wall: Wall, steel: Steel, confined_mm: float, edges: tuple[Edge, Edge] | None
) -> tuple[Core, float] | None:
    """What needs hoops or ties at each end of the web, if anything does, and its length."""
    make, (mat, ends) = wall.make, steel
    if not confined_mm and not _needs_ties(wall, steel):
        return None
    tied_mm = max(edge.length_mm - 1e3 * on for edge, on in zip(edges, wall.leg.beyond_m, strict=True)) if edges else 0
    places = np.unique(web_bars(wall.leaf, steel)[:, 1].round(3))
    own_rows = end_rows(wall.leaf, ends)[0] if ends else 0
    within = max(int((way * places < (confined_mm or tied_mm) - wall.web_mm / 2).sum()) for way in (1, -1))
    rows = max(2, own_rows, within + 1)
    whole = confined_mm >= wall.web_mm / 2 or 2 * rows > len(places)
    places = places if whole else places[:rows]
    bar_mm = (ends or mat).diameter_mm
    inset, cover = inset_mm(make, bar_mm), make.grades.cover_mm
    if confined_mm and len(places) > (1 + whole) * own_rows:
        bar_mm = min(bar_mm, mat.diameter_mm)
    length, along = float(np.ptp(places)) + 2 * inset, (len(places), float(np.diff(places).max()))
    sides = max(make.thickness_mm - 2 * cover, 1.0), max(length - 2 * cover, 1.0)
    held, ratio = frames.HELD_BAR_SPACING_MM, 0.0
    if confined_mm:
        held, ratio = _confinement(wall, make.thickness_mm * (length - cover * (not whole)), math.prod(sides), along)
    spacing = partial(_hoop_spacing_mm, wall, bar_mm, bool(confined_mm), bool(edges and edges[0].yielding))
    both = even_rows(make.thickness_mm - 2 * inset, held), along
    return Core(make.check, "wall", f"ends of the {wall.place()}", sides, both, held, spacing, ratio), length


def _confinement(wall: Wall, gross_mm2: float, core_mm2: float, along: tuple[int, float]) -> tuple[float, float]:
    """The greatest hx, and Ash fyt / (s bc)."""
    grades = wall.make.grades
    ratio = _confinement_mpa(wall.make.check, gross_mm2, core_mm2, boundary=not wall.is_like_column)
    if not wall.is_like_column:
        return walls.boundary_held_spacing(grades.edition, wall.make.thickness_mm), ratio
    load = {"axial_n": 1e3 * float(wall.forces.at(0, AXIAL).most.max()), "fc_mpa": grades.fc_mpa}
    if not (grades.edition.confines_for_axial_load and frames.heavily_loaded(gross_mm2=wall.web_mm2, **load)):
        return frames.HELD_BAR_SPACING_MM, ratio
    heavy = frames.heavy_confinement_ratio(
        core_mm2=core_mm2, fyt_mpa=1, held_bars=2 * along[0], round_hoops=False, **load
    )
    return min(frames.HELD_BAR_SPACING_HEAVY_MM, along[1]), max(ratio, heavy)


def _hoop_spacing_mm(wall: Wall, bar_mm: float, confined: bool, yielding: bool, held_spacing_mm: float) -> float:
    make = wall.make
    if confined:
        rule = frames.confined_spacing if wall.is_like_column else walls.boundary_hoop_spacing
        return rule(least_side_mm=make.thickness_mm, bar_mm=bar_mm, held_spacing_mm=held_spacing_mm)
    if make.special:
        return walls.boundary_tie_spacing(make.grades.edition, bar_mm=bar_mm, yielding=yielding)
    return columns.tie_spacing(bar_mm=bar_mm, tie_mm=TIE_SIZES_MM[0], least_side_mm=make.thickness_mm)


def _needs_ties(wall: Wall, steel: Steel) -> bool:
    make, ratio = wall.make, wall.make.ratio(steel.vertical)
    if steel.ends:
        rows, pitch = end_rows(wall.leaf, steel.ends)
        length_mm = (rows - 1) * pitch + 2 * inset_mm(make, steel.ends.diameter_mm)
        ratio = steel.ends.area_mm2 / (length_mm * make.thickness_mm)
    if make.special:
        return walls.needs_boundary_ties(steel_ratio=ratio, fy_mpa=make.grades.fy(steel.ends or steel.vertical))
    return ratio > walls.UNTIED_STEEL_RATIO


def column_core(wall: Wall, cage: Cage) -> Core:
    """A column that is a special boundary element."""
    check, profile = Checker(cage.grades, wall.make.check.detailing), cage.profile
    wide, deep = (depth - 2 * cage.grades.cover_mm for depth in profile.depths_mm)
    # For round hoops rho s = 4 Ab / (D s), which two legs give at half the ratio.
    ratio = _confinement_mpa(check, profile.area_mm2, cage.core_mm2, round_hoops=profile.round) / (1 + profile.round)
    return Core(
        check,
        "wall",
        f"column {profile.label} at the end of the {wall.place()}",
        (wide, deep),
        cage.rows,
        walls.boundary_held_spacing(cage.grades.edition, profile.least_side_mm),
        lambda hx_mm: walls.boundary_hoop_spacing(
            least_side_mm=profile.least_side_mm, bar_mm=cage.bars.diameter_mm, held_spacing_mm=hx_mm
        ),
        ratio,
    )
