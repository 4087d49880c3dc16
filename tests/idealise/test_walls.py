"""Walls as shells, against beam theory. E = 4700 sqrt(30) MPa, and walls and columns keep 0.7 of their stiffness."""

import kit
import numpy as np
import pytest
from idealised import Idealised

from kokoh.fem.masses import loads_at_masses

E_KPA = 0.7 * 4700e3 * np.sqrt(30)
HEIGHT, STOREYS = 3.0, 8


def tower(walls, plan, columns=()):
    elements = []
    for n in range(STOREYS):
        bottom, top = n * HEIGHT, (n + 1) * HEIGHT
        elements += [kit.Wall(f"Dinding geser {i} L{n}", a, b, bottom, top, 0.2) for i, (a, b) in enumerate(walls)]
        elements += [kit.Column(f"Kolom {i} L{n}", at, bottom, top, size) for i, (at, size) in enumerate(columns)]
        elements.append(kit.Slab(f"Pelat L{n}", plan, top, 0.1))
    return kit.Model("Menara", kit.storeys(np.arange(STOREYS + 1) * HEIGHT), tuple(elements))


def sway_under_a_kilonewton(built):
    """Along x, at the roof."""
    structure = built.structure
    roof = structure.mass_floors.argmax()
    forces = np.zeros((1, len(structure.mass_floors), 3))
    forces[0, roof, 0] = 1
    solution = built.solver.solve(loads_at_masses(structure.model, structure.masses, forces))
    return solution.displacements[0, structure.masses.node[roof], 0]


def cantilever_sway(bending_knm2, shear_area_m2):
    height = HEIGHT * STOREYS
    return height**3 / (3 * bending_knm2) + height / (E_KPA / 2.4 * shear_area_m2)


@pytest.mark.parametrize("style", ["plain", "centres"])
def test_four_walls_that_touch_act_as_a_box(tmp_path, style):
    corners = [(0, 0), (4, 0), (4, 3), (0, 3)]
    model = tower(list(zip(corners, corners[1:] + corners[:1], strict=True)), kit.box(-0.1, -0.1, 4.1, 3.1))
    inertia = (3.2 * 4.2**3 - 2.8 * 3.8**3) / 12
    built = Idealised(model, tmp_path, kit.STYLES[style])
    assert sway_under_a_kilonewton(built) == pytest.approx(cantilever_sway(E_KPA * inertia, 2 * 4 * 0.2), rel=0.03)
    assert len(built.structure.piers) == 4 * STOREYS


@pytest.mark.parametrize("style", ["plain", "centres"])
def test_columns_at_the_ends_of_a_wall_are_counted_once(tmp_path, style):
    post = kit.Rectangle(0.5, 0.5)
    model = tower([((0, 0), (4, 0))], kit.box(-0.25, -0.25, 4.25, 0.25), [((0, 0), post), ((4, 0), post)])
    # A column keeps all its axial stiffness.
    inertia = 0.2 * 3.5**3 / 12 + 2 * 0.25 * 2**2 / 0.7 + 2 * 0.5**4 / 12
    built = Idealised(model, tmp_path, kit.STYLES[style])
    assert sway_under_a_kilonewton(built) == pytest.approx(cantilever_sway(E_KPA * inertia, 4.5 * 0.2), rel=0.03)


def test_a_door_parts_a_wall_into_two_piers_and_a_lintel(tmp_path):
    wall = kit.Wall("Dinding geser", (1, 2), (6, 2), 0, 3.5, 0.2, openings=[kit.Opening(1.5, 0, 1, 2.1)])
    built = Idealised(kit.frame((7,), (5,), (3.5,)).add(wall), tmp_path)
    sizes = sorted((round(pier.length_m, 2), round(pier.height_m, 2)) for pier in built.structure.piers)
    assert sizes == [(1.5, 2.1), (2.5, 2.1), (5.0, 1.4)]
    assert built.structure.model.restraints[:, 2].sum() > 4


def test_a_wall_in_small_panels_is_one_wall(tmp_path):
    frame = kit.frame((7,), (5,), (3.5,))
    panels = [
        kit.Wall(f"Dinding geser {x} {z}", (x, 2), (x + 1, 2), z, z + 1.75, 0.2) for x in range(1, 6) for z in (0, 1.75)
    ]
    whole = Idealised(frame.add(kit.Wall("Dinding geser", (1, 2), (6, 2), 0, 3.5, 0.2)), tmp_path)
    pieced = Idealised(frame.add(*panels), tmp_path)
    assert pieced.periods_s[:3] == pytest.approx(whole.periods_s[:3], rel=0.005)
    assert pieced.reaction_kn() == pytest.approx(whole.reaction_kn(), rel=0.001)
    assert not pieced.idealisation.left_out


def test_a_beam_is_held_fixed_by_the_ends_of_two_walls(tmp_path):
    walls = [kit.Wall(f"Dinding geser {x}", (x, 0), (x + 4, 0), 0, 4, 0.25) for x in (0, 10)]
    beam = kit.Beam("Balok", (4, 0, 3), (10, 0, 3), kit.Rectangle(0.25, 0.4))
    built = Idealised(kit.Model("Dinding", kit.storeys((0, 3)), (*walls, beam)), tmp_path)
    assert built.forces("Balok")[0, 4] == pytest.approx(24 * 0.25 * 0.4 * 6**2 / 12, rel=0.02)
