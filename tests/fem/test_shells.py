"""Shells against patch tests, beam theory, and Timoshenko and Woinowsky-Krieger's Theory of Plates and Shells."""

from dataclasses import replace

import numpy as np
import pytest
from fem.sketch import FIXED, Sketch, loads_of
from scipy.spatial import Delaunay
from scipy.spatial.transform import Rotation

from kokoh.fem.shell import shell_elements
from kokoh.fem.solver import Solver

E, T = 25e6, 0.2
# MacNeal and Harder's patch, ten times its size.
PATCH = np.array([(0, 0), (2.4, 0), (2.4, 1.2), (0, 1.2), (0.4, 0.2), (1.8, 0.3), (1.6, 0.8), (0.8, 0.8)])
QUADS = [(0, 1, 5, 4), (1, 2, 6, 5), (2, 3, 7, 6), (4, 7, 3, 0), (7, 6, 5, 4)]
TRIANGLES = [corners for a, b, c, d in QUADS for corners in [(a, b, c), (a, c, d)]]


def in_shells(solution, rows):
    """What rows that act on each shell's 24 freedoms give in the first case."""
    return np.einsum("nkf,nf->nk", rows, solution.displacements[0, solution.elements.shells.nodes].reshape(-1, 24))


@pytest.mark.parametrize("cells", [QUADS, TRIANGLES, QUADS[:2] + TRIANGLES[4:]])
def test_a_distorted_patch_takes_constant_forces_and_moments_exactly(cells):
    sketch, points = Sketch(), np.pad(PATCH, ((0, 0), (0, 1)))
    for point in points:
        sketch.node(point)
    for cell in cells:
        sketch.shell(*points[list(cell)])
    sketch.support(points[4])
    nxx, nyy, nxy, mxx, myy, mxy = state = [30.0, -20, 12, 5, -3, 2]
    nodal = np.zeros((1, 8, 6))
    for side in range(4):
        ends = [side, (side + 1) % 4]
        dx, dy = np.diff(PATCH[ends], axis=0)[0] / 2
        nodal[0, ends, :2] += (nxx * dy - nxy * dx, nxy * dy - nyy * dx)
        nodal[0, ends, 3:5] += (myy * dx, mxx * dy)
    nodal[0, :4, 2] = 2 * mxy * np.array([-1, 1, -1, 1])  # Kirchhoff's corner forces
    solution = Solver(sketch.model()).solve(loads_of(nodal))
    assert in_shells(solution, solution.elements.shells.resultants) == pytest.approx(np.tile(state, (len(cells), 1)))
    assert solution.elements.shells.axes == pytest.approx(np.tile(np.eye(3), (len(cells), 1, 1)))


@pytest.mark.parametrize("corners", [3, 4])
@pytest.mark.parametrize("seed", range(3))
def test_a_warped_shell_has_six_rigid_motions_and_no_other_free_one(corners, seed):
    random, sketch = np.random.default_rng(seed), Sketch()
    square = np.array([(0, 0, 0), (2, 0, 0), (2, 1, 0), (0, 1, 0)]) + random.uniform(-0.15, 0.15, (4, 3))
    points = Rotation.from_quat(random.normal(size=4)).apply(square[:corners])
    sketch.shell(*points)
    stiffness = shell_elements(sketch.model()).stiffness[0, : 6 * corners, : 6 * corners]
    shift, turn = random.normal(size=(2, 3))
    rigid = np.hstack([shift + np.cross(turn, points), np.tile(turn, (corners, 1))]).ravel()
    assert np.abs(stiffness @ rigid).max() < 1e-10 * stiffness.max()
    assert (np.linalg.eigvalsh(stiffness) < 1e-8 * stiffness.max()).sum() == 6


def pier(length, height, cells, direction=(1, 0, 0), **properties):
    sketch = Sketch()
    grid = sketch.panel((0, 0, 0), length * np.array(direction), (0, 0, height), cells, **properties)
    sketch.restraints = dict.fromkeys(grid[:, 0], FIXED)
    sketch.leaders = dict.fromkeys(grid[:, -1], grid[cells[0] // 2, -1])
    return sketch, grid


def push(sketch, node, force):
    nodal = np.zeros((1, len(sketch.numbers), 6))
    nodal[0, node] = force
    return Solver(sketch.model()).solve(loads_of(nodal))


@pytest.mark.parametrize(("length", "height", "cells"), [(1, 4, (2, 1)), (8, 2, (2, 4)), (1, 3, (4, 3))])
def test_rectangles_of_any_shape_are_exact_in_pure_bending(length, height, cells):
    sketch, grid = pier(length, height, cells, poisson=0, membrane_factor=0.7)
    solution = push(sketch, grid[cells[0] // 2, -1], (0, 0, 0, 0, 100, 0))
    curvature = 100 / (0.7 * E * T * length**3 / 12)
    assert solution.displacements[0, grid[0, -1], 0] == pytest.approx(curvature * height**2 / 2)
    heights = sketch.model().nodes[:, 2]
    assert solution.displacements[0, :, 4] == pytest.approx(curvature * heights)  # the drilling freedom


@pytest.mark.parametrize(("length", "cells"), [(0.25, (2, 4)), (1, (2, 4)), (2, (2, 8))])
@pytest.mark.verifies("Analysis", "theory", "Slender piers of shells, as Timoshenko beams")
def test_a_slender_pier_two_cells_wide_sways_as_a_timoshenko_beam(verify, length, cells):
    sketch, grid = pier(length, 4, cells)
    sway = push(sketch, grid[1, -1], (10, 0, 0, 0, 0, 0)).displacements[0, grid[1, -1], 0]
    verify("Top sway, m", sway, 10 * 4**3 / (E * T * length**3 / 4) + 40 / (E / 2.4 * T * length / 1.2), rel=0.04)


def test_cuts_give_the_statics_of_a_skew_pier():
    sketch, grid = pier(2, 3, (4, 3), direction=(0.6, 0.8, 0))
    load, shells = np.array([10.0, -4, -70, 2, 3, 5]), np.arange(12).reshape(4, 3)
    solution = push(sketch, grid[2, -1], load)
    points = np.array([(0.6, 0.8, 0), (0.6, 0.8, 3), (0, 0, 1), (0, 0, 1)])
    cuts = solution.cut_forces([shells[:, i] for i in (0, 2, 0, 1)], [grid[:, i] for i in (0, 3, 1, 1)], points)
    moments = load[3:] + np.cross((0.6, 0.8, 3) - points, load[:3])
    expected = np.hstack([np.tile(load[:3], (4, 1)), moments]) * np.array([[-1], [1], [1], [-1]])
    assert cuts[0] == pytest.approx(expected)
    at_corners = in_shells(solution, solution.elements.shells.stiffness).reshape(-1, 4, 6)
    assert at_corners[shells[:, 2], 2:, :3].sum(axis=(0, 1)) == pytest.approx(load[:3])
    assert solution.cut_forces([], [], np.zeros((0, 3))).shape == (1, 0, 6)


def test_a_beam_linked_to_a_wall_over_its_depth_is_nearly_fixed():
    sketch = Sketch()
    grid = sketch.panel((0, 0, 0), (-4, 0, 0), (0, 0, 6), (8, 12))
    sketch.restraints = dict.fromkeys([*grid[:, 0], *grid[:, -1], *grid[-1]], FIXED)
    sketch.link((0, 0, 3), (0, 0, 2.5))
    sketch.frame((0, 0, 3), (3, 0, 3), iy_m4=T * 0.5**3 / 12)
    tip = Solver(sketch.model()).solve(sketch.loads({(3, 0, 3): (0, 0, 10)})).displacements[0, -1, 2]
    assert 1 < tip / (10 * 3**3 / (E * T * 0.5**3 / 4)) < 1.15


def square_plate(mesh, clamped, thickness_m, cells=12):
    """A plate 6 m square under 1 kPa: its central sag times D / a^4, and the moment nearest its centre over a^2."""
    sketch, properties = Sketch(), {"thickness_m": thickness_m, "poisson": 0.3, "bending_factor": 0.25}
    if mesh == "delaunay":
        points = np.mgrid[: cells + 1, : cells + 1].reshape(2, -1).T * 6 / cells
        inner = (points % 6 > 0).all(axis=1) & (points != 3).any(axis=1)
        points[inner] += np.random.default_rng(0).uniform(-1.5, 1.5, (inner.sum(), 2)) / cells
        for corners in np.pad(points, ((0, 0), (0, 1)))[Delaunay(points).simplices]:
            sketch.shell(*corners, **properties)
    else:
        sketch.panel((0, 0, 0), (6, 0, 0), (0, 6, 0), (cells, cells), triangles=mesh == "triangles", **properties)
    model = sketch.model()
    edge = (model.nodes[:, :2] % 6 == 0).any(axis=1)
    nodal, centres = np.zeros((1, len(edge), 6)), []
    for nodes in model.shells.nodes:
        x, y, _ = model.nodes[corners := nodes[nodes >= 0]].T
        nodal[0, corners, 2] -= abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2 / len(corners)
        centres.append(np.hypot(x.mean() - 3, y.mean() - 3))
    restraints = np.outer(edge, [1, 1, 1, clamped, clamped, 0]).astype(bool)
    solution = Solver(replace(model, restraints=restraints)).solve(loads_of(nodal))
    rigidity = 0.25 * E * thickness_m**3 / (12 * (1 - 0.3**2))
    moment = in_shells(solution, solution.elements.shells.resultants)[np.argsort(centres)[:4], 3:5].mean()
    return -solution.displacements[0, sketch.node((3, 3, 0)), 2] * rigidity / 6**4, -moment / 6**2


@pytest.mark.parametrize("mesh", ["quads", "triangles", "delaunay"])
@pytest.mark.parametrize(("clamped", "sag", "moment"), [(False, 0.00406, 0.0479), (True, 0.00126, 0.0231)])
@pytest.mark.verifies("Analysis", "timoshenko", "Square plate of shells, hinged and clamped, in three meshes")
def test_a_square_plate_under_even_load(verify, mesh, clamped, sag, moment):
    verify("Sag, qa⁴/D; moment, qa²", square_plate(mesh, clamped, 0.15, cells=20), (sag, moment), rel=0.025)


@pytest.mark.parametrize("mesh", ["quads", "triangles"])
def test_a_very_thin_plate_does_not_lock(mesh):
    assert square_plate(mesh, False, 0.002)[0] == pytest.approx(0.00406, rel=0.02)


@pytest.mark.verifies("Analysis", "theory", "Box core in torsion, by Bredt's formula")
def test_a_box_core_twists_as_bredt_says(verify):
    sketch, corners = Sketch(), np.array([(0, 0, 0), (4, 0, 0), (4, 3, 0), (0, 3, 0), (0, 0, 0)])
    for start, side in zip(corners, np.diff(corners, axis=0), strict=False):
        sketch.restraints |= dict.fromkeys(sketch.panel(start, side, (0, 0, 24), (4, 24))[:, 0], FIXED)
    roof = [sketch.floor(z) for z in range(3, 25, 3)][-1]
    twist = push(sketch, roof, (0, 0, 0, 0, 0, 1000)).displacements[0, roof, 5]
    verify("Twist, rad", twist, 1000 * 24 / (E / 2.4 * 4 * 12**2 * T / 14), rel=0.03)


@pytest.mark.parametrize(
    "corners", [[(0, 0, 0), (1, 0, 0), (2, 0, 0)], [(0, 0, 0), (2, 0, 0), (0.5, 0.5, 0), (0, 2, 0)]]
)
def test_a_misshapen_shell_is_named(corners):
    sketch = Sketch()
    sketch.shell(*corners)
    with pytest.raises(ValueError, match=r"shells \[0\]"):
        Solver(sketch.model())
