"""Frames against the formulas of beam theory."""

import numpy as np
import pytest
from fem.irregular import irregular_frame
from fem.sketch import HINGED, Sketch, stations

from kokoh.fem.combine import correlation, cqc
from kokoh.fem.modes import find_modes
from kokoh.fem.solver import Solver

EI = 25e6 * 3e-3
GAS = 10e6 * 0.1


def beam(length, *, far_end=True, **properties):
    sketch = Sketch()
    sketch.frame((0, 0, 0), (length, 0, 0), **properties)
    sketch.support((0, 0, 0))
    if far_end:
        sketch.support((length, 0, 0))
    return sketch


def forces_at(sketch, spans, places):
    return Solver(sketch.model()).solve(sketch.loads(spans=spans)).frame_forces(np.array([places], dtype=float))[0, 0]


def test_signs_on_a_fixed_beam_under_gravity():
    forces = forces_at(beam(6), [(0, 0, 6, (0, 0, -60))], [0, 3, 6])
    assert forces[:, 4] == pytest.approx([30, -15, 30])  # w L^2 / 12 and / 24
    assert forces[:, 2] == pytest.approx([-30, 0, 30])


def test_signs_on_a_cantilever_are_those_of_its_tip_load():
    sketch = beam(2, far_end=False)
    solution = Solver(sketch.model()).solve(sketch.loads({(2, 0, 0): (1, 2, 3, 4, 5, 6)}))
    at_root = [1, 2, 3, 4, 5 - 3 * 2, 6 + 2 * 2]
    assert solution.frame_forces(np.array([[0.0, 2.0]]))[0, 0] == pytest.approx(np.array([at_root, [1, 2, 3, 4, 5, 6]]))
    assert -solution.reactions[0, 0] == pytest.approx(at_root)


def test_rigid_ends_stiffen_bending_and_shear_but_not_stretch_or_twist():
    sketch = beam(4, far_end=False, shear_area_z_m2=0.1, rigid_ends_m=(1, 0))
    tip = Solver(sketch.model()).solve(sketch.loads({(4, 0, 0): (10, 0, 10, 10)})).displacements[0, 1]
    assert tip[[0, 2, 3]] == pytest.approx([40 / (25e6 * 0.15), 270 / (3 * EI) + 30 / GAS, 40 / (10e6 * 2e-3)])


def test_a_propped_beam_with_shear_deformation():
    sketch = beam(4, shear_area_z_m2=0.1, releases=((0, 0, 0), (0, 1, 0)))
    prop = (10 * 4**4 / (8 * EI) + 10 * 4**2 / (2 * GAS)) / (4**3 / (3 * EI) + 4 / GAS)
    assert forces_at(sketch, [(0, 0, 4, (0, 0, -40))], [0, 4])[:, 4] == pytest.approx([80 - 4 * prop, 0], abs=1e-9)


def test_hinges_lie_at_the_ends_of_the_flexible_length():
    sketch = beam(6, rigid_ends_m=(0.5, 0.5), releases=HINGED)
    moments = forces_at(sketch, [(0, 0, 6, (0, 0, -60))], [0, 0.5, 3, 5.5])[:, 4]
    assert moments == pytest.approx([25 * 0.5 + 5 * 0.25, 0, -10 * 5**2 / 8, 0], abs=1e-9)


def test_a_point_load_and_the_side_that_its_station_reports():
    forces = forces_at(beam(5), [(0, 2, 2, (10, 0, -50))], [0, 2, 5])
    assert forces[[0, 2], 4] == pytest.approx([50 * 2 * 9 / 25, 50 * 4 * 3 / 25])  # P a b^2 / L^2, P a^2 b / L^2
    assert forces[:, 0] == pytest.approx([6, -4, -4])


def test_point_loads_on_the_nodes_pass_the_frame_by():
    forces = forces_at(beam(5), [(0, 0, 0, (1, 2, 3)), (0, 5, 5, (4, 5, 6))], [0, 2.5, 5])
    assert forces == pytest.approx(np.zeros((3, 6)), abs=1e-9)


@pytest.mark.parametrize("stub_end", [(3, 0, 0.4), (3.2, 0, 0), (3, 0, 0, 1)])
def test_a_frame_inside_a_joint_only_hands_on_its_load(stub_end):
    sketch = beam(3, far_end=False)
    stub = sketch.frame((3, 0, 0), stub_end, rigid_ends_m=(0.3, 0.3), up=(0, 0, 1))
    sketch.link((3, 0, 0), stub_end)
    solution = Solver(sketch.model()).solve(sketch.loads(spans=[(stub, 0, 0, (0, 0, -10))]))
    assert solution.displacements[0, 1, 2] == pytest.approx(-270 / (3 * EI))
    assert np.isfinite(solution.frame_forces(stations(sketch.model()))).all()


def test_a_diaphragm_over_two_levels_takes_no_hidden_couple():
    sketch = Sketch()
    for x, height in [(0, 3), (5, 3), (10, 3.4)]:
        sketch.frame((x, 0, 0), (x, 0, height))
        sketch.support((x, 0, 0))
        sketch.diaphragms[sketch.node((x, 0, height))] = 0
    reactions = Solver(sketch.model()).solve(sketch.loads({(10, 0, 3.4): (30,)})).reactions[0].sum(axis=0)
    assert reactions[[0, 4]] == pytest.approx([-30, -30 * 3.4])


def test_end_forces_balance_every_joint():
    model, loads, _ = irregular_frame(4)
    solution = Solver(model).solve(loads)
    left = loads.nodal + solution.reactions
    np.subtract.at(left, (slice(None), model.frames.nodes), solution.frame_end_forces())
    alone = (np.bincount(model.leaders, minlength=len(model.nodes)) == 1) & (model.diaphragms < 0)
    assert alone.sum() > 5
    assert np.abs(left[:, alone]).max() < 1e-7


def test_chosen_frames_have_the_forces_that_they_have_among_all():
    model, loads, _ = irregular_frame(4)
    solver, chosen = Solver(model), np.array([30, 2, 17])
    solution = solver.second_order(solver.solve(loads), np.ones(2)).solve(loads)
    assert solution.frame_end_forces(chosen) == pytest.approx(solution.frame_end_forces()[:, chosen])
    assert solution.frame_end_forces(chosen[:0]).shape == (2, 0, 2, 6)


@pytest.mark.parametrize("second_order", [False, True])
def test_peak_forces_are_those_of_combining_every_force_of_every_mode(second_order):
    model, loads, masses = irregular_frame(4)
    solver, places = Solver(model), stations(model, 5)
    modes = find_modes(solver.second_order(solver.solve(loads), np.ones(2)) if second_order else solver, masses)
    forces = modes.shapes.frame_forces(places)
    peaks = modes.shapes.peak_frame_forces(places, correlation(modes.periods_s, 0.05)[None])
    assert peaks[0] == pytest.approx(cqc(forces, modes.periods_s), abs=1e-7 * np.abs(forces).max())


@pytest.mark.parametrize(
    ("properties", "fault"),
    [({"rigid_ends_m": (2, 2)}, "rigid ends"), ({"up": (1, 0, 0)}, "up direction"), ({"iy_m4": np.nan}, "undefined")],
)
def test_an_impossible_frame_is_named(properties, fault):
    with pytest.raises(ValueError, match=rf"frames \[0\].*{fault}"):
        Solver(beam(3, **properties).model())


def test_a_chain_of_leaders_is_refused():
    sketch = beam(3, far_end=False)
    sketch.link((3, 0, 0), (3, 0, 1))
    sketch.link((3, 0, 1), (3, 0, 2))
    with pytest.raises(ValueError, match="leaders"):
        Solver(sketch.model())
