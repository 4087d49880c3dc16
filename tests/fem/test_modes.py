"""Modes against closed solutions, and the modal combinations."""

from itertools import product

import numpy as np
import pytest
from fem.irregular import irregular_frame
from fem.sketch import Sketch, masses_of, motion_at_masses

from kokoh.fem import Mechanism
from kokoh.fem.combine import cqc
from kokoh.fem.eigen import leading_eigenpairs
from kokoh.fem.masses import loads_at_masses
from kokoh.fem.modes import find_modes
from kokoh.fem.solver import Solver

SWAY_KN_M = 3 * 25e6 * 3e-3 / 3**3


def table():
    """A floor on four equal cantilevers, 3 m from its centre each way."""
    sketch = Sketch()
    for x, y in product((-3, 3), repeat=2):
        sketch.frame((x, y, 0), (x, y, 3), iz_m4=3e-3, torsion_m4=0, up=(1, 2, 0))
        sketch.support((x, y, 0))
    return sketch, sketch.floor(3)


def test_a_symmetric_floor_sways_in_x_then_in_y_and_twists():
    sketch, floor = table()
    modes = find_modes(Solver(sketch.model()), masses_of([(floor, (2, 0), 20, 100), (floor, (-1, 0), 40, 80)]))
    polar = 100 + 80 + 20 * 2**2 + 40 * 1**2
    squares = np.array([60 / (4 * SWAY_KN_M)] * 2 + [polar / (4 * SWAY_KN_M * 18)])
    assert modes.periods_s == pytest.approx(2 * np.pi * np.sqrt(squares))
    assert modes.effective_mass_t == pytest.approx(np.array([[60, 0], [0, 60], [0, 0]]), abs=1e-9)
    peak = modes.inertia_forces[0] * modes.amplitudes(np.full(3, 2.0))[0, 0]
    assert peak == pytest.approx(np.array([[40, 0, 0], [80, 0, 0]]), abs=1e-9)


def test_masses_with_no_polar_inertia_on_supports_or_of_nothing():
    sketch, floor = table()
    rows = [(floor, (0.1, 0.7), 20, 0), (floor, (0.1, 0.7), 10, 0), (floor, (5, 5), 0, 0), (0, (-3, -3), 99, 5)]
    modes = find_modes(Solver(sketch.model()), masses_of(rows))
    assert len(modes.periods_s) == 2
    assert modes.free_mass_t == pytest.approx([30, 30])
    assert not modes.inertia_forces[:, 2:].any()


def test_mass_outside_a_diaphragm_acts_at_the_leader():
    sketch = Sketch()
    sketch.frame((0, 0, 0), (0, 0, 3))
    sketch.support((0, 0, 0))
    sketch.support((0, 0, 3), (0, 1, 0, 0, 0, 0))
    sketch.link((0, 0, 3), (1, 1, 4))
    modes = find_modes(Solver(sketch.model()), masses_of([(sketch.node((1, 1, 4)), (7, 7), 10, 50)]))
    assert modes.periods_s == pytest.approx([2 * np.pi * np.sqrt(10 / SWAY_KN_M)])
    assert modes.free_mass_t == pytest.approx([10, 0])


def test_mass_on_a_node_that_nothing_holds_is_a_mechanism():
    sketch, floor = table()
    stray = sketch.node((9, 9, 9))
    with pytest.raises(Mechanism) as caught:
        find_modes(Solver(sketch.model()), masses_of([(floor, (0, 0), 20, 0), (stray, (9, 9), 1, 0)]))
    assert caught.value.nodes.tolist() == [stray]


def test_a_force_at_a_mass_acts_at_its_position():
    sketch, floor = table()
    model, masses = sketch.model(), masses_of([(floor, (1, 2), 20, 0)])
    solution = Solver(model).solve(loads_at_masses(model, masses, np.array([[[10.0, 0, 5]]])))
    twist = (5 - 10 * 2) / (4 * SWAY_KN_M * 18)
    expected = [10 / (4 * SWAY_KN_M) - 2 * twist, twist, twist]
    assert motion_at_masses(model, masses, solution.displacements)[0, 0] == pytest.approx(expected)


def test_shapes_have_unit_modal_mass_and_their_own_inertia_forces():
    model, _, masses = irregular_frame(7)
    modes = find_modes(Solver(model), masses, least=100)
    motion = motion_at_masses(model, masses, modes.shapes.displacements)
    momentum = motion * np.column_stack([masses.mass_t, masses.mass_t, masses.polar_t_m2])
    assert np.einsum("amf,bmf->ab", motion, momentum) == pytest.approx(np.eye(18), abs=1e-8)
    assert modes.inertia_forces == pytest.approx(momentum * (2 * np.pi / modes.periods_s[:, None, None]) ** 2, abs=1e-4)


def test_residual_modes_complete_the_mass_and_the_static_response():
    model, _, masses = irregular_frame(7)
    solver = Solver(model)
    modes = find_modes(solver, masses, most=2)
    assert modes.residual.tolist() == [False, False, True, True]
    assert modes.effective_mass_t.sum(axis=0) == pytest.approx([masses.mass_t.sum()] * 2)
    static = solver.solve(loads_at_masses(model, masses, np.outer(masses.mass_t, [1, 0, 0])[None]))
    together = np.tensordot(modes.amplitudes(np.ones(4))[:, 0], modes.shapes.displacements, axes=1)
    assert together == pytest.approx(static.displacements[0], abs=1e-12)


@pytest.mark.parametrize("count", [50, 900])
def test_a_chain_of_masses_by_the_dense_and_by_the_lanczos_path(count):
    """A fixed-free chain of springs k and masses m has omega = 2 sqrt(k / m) sin((2 j - 1) pi / (4 n + 2))."""
    sketch = Sketch()
    sketch.line((0, 0, 0), (0, 0, 3 * count), count, iz_m4=3e-3)
    sketch.restraints = dict.fromkeys(range(1, count + 1), (0, 0, 1, 1, 1, 1))
    sketch.support((0, 0, 0))
    masses = masses_of([(node, (0, 0), 5, 0) for node in range(1, count + 1)])
    modes = find_modes(Solver(sketch.model()), masses, mass_share=0.98)
    natural = modes.periods_s[~modes.residual]
    order = np.arange(len(natural)) // 2 + 1
    omega = 2 * np.sqrt(4 * SWAY_KN_M / 5) * np.sin((2 * order - 1) * np.pi / (4 * count + 2))
    assert natural == pytest.approx(2 * np.pi / omega)
    shares = modes.effective_mass_t[~modes.residual].cumsum(axis=0).min(axis=1) / (5 * count)
    assert shares[-2] < 0.98 <= shares[-1]
    assert modes.effective_mass_t.sum(axis=0) == pytest.approx([5 * count] * 2)


def test_many_equal_posts_exhaust_the_lanczos_space_without_harm():
    sketch = Sketch()
    for x in range(300):
        sketch.frame((x, 0, 0), (x, 0, 3))
        sketch.support((x, 0, 0))
    modes = find_modes(Solver(sketch.model()), masses_of([(2 * x + 1, (x, 0), 1, 0) for x in range(300)]))
    main = modes.effective_mass_t.argmax(axis=0)
    assert modes.periods_s[main] == pytest.approx(2 * np.pi * np.sqrt(np.array([1, 3]) / SWAY_KN_M))
    assert modes.effective_mass_t[main] == pytest.approx(300 * np.eye(2), rel=1e-6, abs=1e-6)


def test_every_list_of_eigenvalues_is_the_head_of_the_true_one():
    true = np.repeat(1 / np.arange(1, 201) ** 2, 3)
    lists = [values for values, _ in leading_eigenpairs(lambda block: true[:, None] * block, np.ones((600, 2)))]
    assert len(lists[-1]) == 600
    assert len(lists[-2]) > 30
    for values in lists:
        assert values == pytest.approx(true[: len(values)])


def test_cqc_by_hand():
    # At a period ratio of 0.9 and 5 % damping: 8 (0.0025) (1.9) (0.85381) / (0.0361 + 0.03249) = 0.47303.
    values, periods = np.array([[3.0, 3.0], [4.0, -4.0]]), np.array([1.0, 0.9])
    assert cqc(values, periods) == pytest.approx(np.sqrt([25 + 24 * 0.47303, 25 - 24 * 0.47303]), rel=1e-5)
    assert cqc(values, np.ones(2)) == pytest.approx([7, 1])
    assert cqc(values, periods, damping=0) == pytest.approx([5, 5])


def test_cqc_of_a_big_array_with_amplitudes():
    random = np.random.default_rng(0)
    values, amplitudes = random.normal(size=(3, 1500, 2, 3)), np.array([2.0, -1.0, 0.5])
    expected = np.abs(np.tensordot(amplitudes, values, axes=1))  # modes of one period add as they stand
    assert cqc(values, np.ones(3), amplitudes=amplitudes) == pytest.approx(expected, abs=1e-7)
    assert cqc(values[:, :0], np.ones(3)).shape == (0, 2, 3)
