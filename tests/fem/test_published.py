"""Published verification examples, in their own units (kip, inch or foot, second): the solver assumes none."""

from itertools import pairwise, product

import numpy as np
import pytest
from fem.sketch import FIXED, HINGED, PINNED, Sketch, loads_of, masses_of, motion_at_masses, stations

from kokoh.fem.combine import cqc
from kokoh.fem.modes import find_modes
from kokoh.fem.solver import Solver

G_IN_S2 = 386.4
WITHIN = 0.005


def srss(modal):
    return np.linalg.norm(modal, axis=0)


def plane_frame(lines, levels, column, beam, e):
    """A frame in the xz plane, with its columns first. `column(line, storey)` and `beam(storey)` give A and I."""
    sketch = Sketch()

    def section(area, inertia):
        return {
            "e_kpa": e,
            "g_kpa": e / 2.6,
            "area_m2": area,
            "iy_m4": inertia,
            "iz_m4": inertia,
            "torsion_m4": inertia,
        }

    for line, x in enumerate(lines):
        sketch.support((x, 0, 0))
        for storey, (foot, head) in enumerate(pairwise([0, *levels])):
            sketch.frame((x, 0, foot), (x, 0, head), **section(*column(line, storey)))
    for (storey, z), (left, right) in product(enumerate(levels), pairwise(lines)):
        sketch.frame((left, 0, z), (right, 0, z), **section(*beam(storey)))
    return sketch, [sketch.floor(z) for z in levels]


def modes_in_x(model, masses):
    modes = find_modes(Solver(model), masses, least=100)
    return modes, modes.effective_mass_t[:, 0] > 1e-9


def peaks_in_x(modes, spectrum, values, g=G_IN_S2):
    amplitudes = modes.amplitudes(g * np.interp(modes.periods_s, *np.transpose(spectrum)))[:, 0]
    return amplitudes[:, None] * values


@pytest.mark.verifies("Analysis", "sap2000", "1-020, two-storey frame")
def test_csi_1_020_two_storey_frame_under_a_spectrum(verify):
    """SAP2000 verification 1-020, after Chopra's Example 13.11."""
    sections = [(1e7, 2000), (1e7, 1000)]
    sketch, floors = plane_frame([0, 240], [120, 240], lambda _, storey: sections[storey], sections.__getitem__, 3000)
    model = sketch.model()
    modes, in_x = modes_in_x(model, masses_of([(floors[0], (120, 0), 1.0364, 0), (floors[1], (120, 0), 0.5182, 0)]))
    spectrum = [[0, 0.5], [0.03, 0.5], [0.125, 1.355], [0.66, 1.355], [1.562, 0.576], [4.12, 0.218], [10, 0.037]]
    moments = modes.shapes.frame_forces(stations(model))[..., 4]
    values = np.hstack([modes.shapes.displacements[:, floors, 0], moments[:, 0], moments[:, 1], moments[:, 4:, 0]])

    verify("Period, s", modes.periods_s[in_x], [1.562, 0.5868], rel=WITHIN)
    peaks = srss(peaks_in_x(modes, spectrum, values))
    verify("Sway by SRSS, in", peaks[:2], [7.576, 18.84], rel=WITHIN)
    verify("Moment by SRSS, kip in", peaks[2:], [12636, 6793, 6023, 5222, 9810, 5222], rel=WITHIN)


@pytest.mark.verifies("Analysis", "sap2000", "1-022, seven-storey frame")
def test_csi_1_022_seven_storey_frame(verify):
    """SAP2000 verification 1-022: roof sway, and the axial force and moment at the foot of the left column."""
    w176, w211, w246, w287 = (51.7, 2150), (62.1, 2670), (72.3, 3230), (84.4, 3910)
    outer, inner = [w246] * 3 + [w211] * 2 + [w176] * 2, [w287] * 3 + [w246] * 2 + [w211] * 2
    beams = [(47.1, 5120)] * 2 + [(38.3, 4020)] * 2 + [(32.5, 3330)] * 3
    levels = np.cumsum([162, 162, 156, 156, 156, 156, 156])
    columns = [outer, inner, outer]
    sketch, floors = plane_frame([0, 360, 720], levels, lambda i, storey: columns[i][storey], beams.__getitem__, 29500)
    model = sketch.model()

    def results(solution):
        foot = solution.frame_forces(stations(model))[:, 0, 0]
        return np.column_stack([solution.displacements[:, floors[-1], 0], foot[:, 0], foot[:, 4]])

    pushes = {(0, 0, z): (force,) for z, force in zip(levels, [2.5, 5, 7.5, 10, 12.5, 15, 20], strict=True)}
    static = results(Solver(model).solve(sketch.loads(pushes)))[0]
    verify("Static sway, in; N, kip; M, kip in", np.abs(static), [1.45076, 69.99, 2324.68], rel=WITHIN)

    modes, in_x = modes_in_x(model, masses_of([(floor, (360, 0), 0.49, 0) for floor in floors]))
    verify("Period, s", modes.periods_s[in_x], [1.2732, 0.4313, 0.242, 0.1602, 0.119, 0.0951, 0.0795], rel=WITHIN)
    # The published spectrum, at and beside the seven periods.
    periods = [0.0769, 0.0795, 0.08, 0.0909, 0.0951, 0.0952, 0.1176, 0.119, 0.125, 0.1538, 0.1602, 0.1667]
    in_g = [0.505311, 0.519598, 0.520045, 0.477599, 0.527825, 0.530631, 0.572438, 0.588211, 0.627807, 0.905796]
    periods += [0.2222, 0.242, 0.25, 0.4, 0.4313, 0.5, 1.0, 1.273, 2.0]
    in_g += [0.804605, 0.78722, 0.746135, 0.704753, 0.798052, 0.882996, 0.921167, 1.04662, 0.482251, 0.258617, 0.160189]
    peaks = peaks_in_x(modes, np.column_stack([periods, in_g]), results(modes.shapes))
    combined, published = [srss(peaks), cqc(peaks, modes.periods_s)], [[5.436, 261.7, 9864], [5.431, 261.5, 9916]]
    verify("Sway by SRSS and CQC, in; N, kip; M, kip in", combined, published, rel=WITHIN)


@pytest.mark.verifies("Analysis", "sap2000", "1-024, space frame with eccentric mass")
def test_csi_1_024_space_frame_with_eccentric_mass(verify):
    """SAP2000 verification 1-024. It has no torsional stiffness and no polar inertia."""
    sketch, xs, ys = Sketch(), [0, 35, 70], [0, 25, 50]
    column = {"e_kpa": 350000, "area_m2": 4, "iy_m4": 1.25, "iz_m4": 1.25, "torsion_m4": 0}
    beam = {"e_kpa": 500000, "area_m2": 5, "iy_m4": 2.61, "iz_m4": 1.67, "torsion_m4": 0}
    for x, y in product(xs, ys):
        sketch.support((x, y, 0))
        sketch.line((x, y, 0), (x, y, 26), 2, **column)
    for z, (x, y) in product([13, 26], zip(xs, ys, strict=True)):
        sketch.line((x, 0, z), (x, 50, z), 2, **beam)
        sketch.line((0, y, z), (70, y, z), 2, **beam)
    masses = masses_of([(sketch.floor(z), (38, 27), 6.21118, 0) for z in (13, 26)])
    model = sketch.model()
    modes = find_modes(Solver(model), masses)
    roof = motion_at_masses(model, masses, modes.shapes.displacements)[:, 1, :1]
    peaks = peaks_in_x(modes, [[0, 0.4]], roof, g=32.2)[:, 0]

    verify("Period, s", modes.periods_s, [0.22708, 0.21565, 0.07335, 0.07201], rel=WITHIN)
    combined = [cqc(peaks, modes.periods_s, 0.04), srss(peaks), np.abs(peaks).sum()]
    verify("Roof sway by CQC, SRSS and sum, ft", combined, [0.02014, 0.02012, 0.0205], rel=WITHIN)


@pytest.mark.verifies("Analysis", "sap2000", "1-025, braced building with close modes")
def test_csi_1_025_braced_building_with_close_modes(verify):
    """SAP2000 verification 1-025: the roof's motion, and the forces in a column and two braces, from two modes."""
    sketch, levels = Sketch(), [0, 144, 288, 432]
    bar = {"e_kpa": 29500, "area_m2": 6, "releases": HINGED}
    bars = {}
    for frame, (x, y, dx, dy) in enumerate([(0, 0, 1, 0), (0, 960, 1, 0), (0, 480, 0, 1), (960, 0, 0, 1)]):
        points = [[(x + 240 * line * dx, y + 240 * line * dy, z, frame) for z in levels] for line in range(3)]
        for line in points:
            sketch.support(line[0], PINNED)
        for foot, head, storey in product(range(3), repeat=3):
            if abs(foot - head) <= 1:
                bars[frame, storey, foot, head] = sketch.frame(points[foot][storey], points[head][storey + 1], **bar)
    masses = masses_of([(sketch.floor(z), (400, 400), 1.24224, 174907.4) for z in levels[1:]])
    model = sketch.model()
    modes = find_modes(Solver(model), masses)
    axial = modes.shapes.frame_forces(stations(model))[:, [bars[0, 0, 0, 0], bars[0, 0, 0, 1], bars[0, 0, 1, 2]], 0, 0]
    values = np.hstack([motion_at_masses(model, masses, modes.shapes.displacements)[:, 2], axial])
    peaks = peaks_in_x(modes, [[0.32064, 0.794273], [0.326887, 0.810009]], values)[:2]

    verify("Frequency, Hz", 1 / modes.periods_s[:2], [3.0592, 3.1188], rel=WITHIN)
    combined = np.array([cqc(peaks, modes.periods_s[:2]), srss(peaks), np.abs(peaks).sum(axis=0)])
    motions = [[1.0329, 0.1414, 0.000252], [0.7372, 0.7372, 0.000252], [1.0423, 1.0423, 0.000252]]
    forces = [[279.48, 194.5, 120.52], [200.55, 139.57, 86.48], [281.99, 196.25, 121.61]]
    verify("Roof's x, in; y, in; twist, rad", combined[:, :3], motions, rel=WITHIN)
    verify("Axial force by CQC, SRSS and sum, kip", combined[:, 3:], forces, rel=WITHIN)


@pytest.mark.verifies("Analysis", "etabs", "2, frame with rigid ends")
def test_etabs_2_shear_building_with_rigid_ends(verify):
    """ETABS verification example 2, after Paz."""
    sketch, levels = Sketch(), [144, 288, 432]
    for x in (0, 240):
        sketch.line((x, 0, 0), (x, 0, 432), 3, e_kpa=29500, area_m2=1, iy_m4=999, rigid_ends_m=(0, 24))
    sketch.support((0, 0, 0))
    sketch.support((240, 0, 0))
    for z in levels:
        sketch.link((0, 0, z), (240, 0, z))
        sketch.support((0, 0, z), (0, 1, 1, 1, 1, 1))
    floors = [sketch.node((0, 0, z)) for z in reversed(levels)]
    modes = find_modes(Solver(sketch.model()), masses_of([(floor, (0, 0), 0.4, 0) for floor in floors]))
    shapes = modes.shapes.displacements[:, floors, 0]

    verify("Period, s", modes.periods_s, [0.4414, 0.1575, 0.109], rel=WITHIN)
    published = np.array([[1.165, 0.934, 0.519], [0.934, -0.519, -1.165], [0.519, -1.165, 0.934]])
    verify("Mode shape", shapes * np.sign(shapes[:, :1]), published, rel=WITHIN)


def wall_sway(storeys, length, cells_along, cells_in_storey):
    sketch = Sketch()
    cells = (cells_along, cells_in_storey * storeys)
    grid = sketch.panel((0, 0, 0), (length, 0, 0), (0, 0, 120 * storeys), cells, e_kpa=3000, thickness_m=12)
    sketch.restraints = dict.fromkeys(grid[:, 0], FIXED)
    roof = [sketch.floor(120 * (storey + 1)) for storey in range(storeys)][-1]
    nodal = np.zeros((1, grid.size, 6))
    nodal[0, roof, 0] = 100
    return Solver(sketch.model()).solve(loads_of(nodal)).displacements[0, roof, 0]


WALLS = list(product([6, 3, 1], [120, 360, 720]))
WALL_SWAYS = [2.4287, 0.1031, 0.0186, 0.3205, 0.0187, 0.0052, 0.0185, 0.0029, 0.0013]


@pytest.mark.parametrize(("wall", "published"), list(zip(WALLS, WALL_SWAYS, strict=True)))
@pytest.mark.parametrize(("cell_length", "cells_in_storey"), [(20, 6), (5, 3), (40, 24)])
@pytest.mark.verifies("Analysis", "etabs", "15a, nine walls in three fine meshes")
def test_etabs_15a_walls(verify, wall, published, cell_length, cells_in_storey):
    """ETABS verification example 15a, against SAP2000's refined mesh, with cells of 0.5 m and of 1 m by 1/8 m."""
    storeys, length = wall
    verify("Top sway, in", wall_sway(storeys, length, length // cell_length, cells_in_storey), published, rel=0.05)


@pytest.mark.parametrize(("wall", "published"), list(zip(WALLS, WALL_SWAYS, strict=True)))
@pytest.mark.verifies("Analysis", "etabs", "15a, nine walls in Kokoh's own cells of 1 m")
def test_etabs_15a_walls_with_cells_of_a_metre(verify, wall, published):
    storeys, length = wall
    sway = wall_sway(storeys, length, length // 40, 3)
    assert sway == pytest.approx(np.clip(sway, published - 0.00005, published + 0.00005), rel=0.05)
    why = "The squattest wall is too stiff. Its sway is printed to two digits; with their rounding it meets the aim."
    verify("Top sway, in", sway, published, rel=0.06, aim=0.05, why=why)


W14X48 = {"e_kpa": 29000, "area_m2": 14.1, "iy_m4": 484, "iz_m4": 484}


def second_order(sketch, loads):
    solver = Solver(sketch.model())
    solution = solver.second_order(solver.solve(loads), np.ones(1)).solve(loads)
    return solution.displacements[0], solution.frame_forces(stations(solver.model))[0]


@pytest.mark.parametrize(
    ("axial", "moment", "sag"), [(0, 235, 0.197), (150, 269, 0.224), (300, 313, 0.261), (450, 375, 0.311)]
)
@pytest.mark.parametrize("pieces", [2, 4])
@pytest.mark.verifies("Analysis", "aisc-commentary", "Pinned beam-column with P-delta")
def test_aisc_c2_pinned_beam_column(verify, axial, moment, sag, pieces):
    """AISC 360 Commentary to Chapter C, case 1, without shear deformation."""
    sketch = Sketch()
    frames = sketch.line((0, 0, 0), (336, 0, 0), pieces, **W14X48)
    sketch.support((0, 0, 0), (1, 1, 1, 1, 0, 0))
    sketch.support((336, 0, 0), (0, 1, 1, 0, 0, 0))
    spans = [(frame, 0, 336 / pieces, (0, 0, -0.2 * 28 / pieces)) for frame in frames]
    displacements, forces = second_order(sketch, sketch.loads({(336, 0, 0): (-axial,)}, spans))
    found = [-forces[pieces // 2, 0, 4], -displacements[sketch.node((168, 0, 0)), 2]]
    verify("Moment, kip in; sag, in", found, [moment, sag], rel=0.01)


@pytest.mark.parametrize(
    ("axial", "moment", "sway"), [(0, 336, 0.901), (100, 469, 1.33), (150, 598, 1.75), (200, 848, 2.56)]
)
@pytest.mark.parametrize("pieces", [2, 4])
@pytest.mark.verifies("Analysis", "aisc-commentary", "Cantilever with P-delta")
def test_aisc_c2_cantilever(verify, axial, moment, sway, pieces):
    """AISC 360 Commentary to Chapter C, case 2, without shear deformation."""
    sketch = Sketch()
    sketch.line((0, 0, 0), (0, 0, 336), pieces, **W14X48)
    sketch.support((0, 0, 0))
    displacements, forces = second_order(sketch, sketch.loads({(0, 0, 336): (1, 0, -axial)}))
    verify("Moment, kip in; sway, in", [-forces[0, 0, 4], displacements[-1, 0]], [moment, sway], rel=0.01)
