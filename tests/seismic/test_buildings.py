"""IFC buildings through the reader and the idealisation: for each irregularity, one just past it and one just short."""

from pathlib import Path

import kit
import numpy as np
import pytest
from pytest import approx

from kokoh.checks import Status
from kokoh.fem.solver import Solver
from kokoh.idealise.assemble import idealise
from kokoh.ifc.read import read_building
from kokoh.ifc.source import open_source
from kokoh.project.loading import load_project
from kokoh.project.settings import Project
from kokoh.seismic.framing import cut_shears
from kokoh.seismic.hazard import hazard_of
from kokoh.seismic.loading import floor_loads
from kokoh.seismic.procedure import analyse
from kokoh.seismic.subject import subject_of

SAMPLES = Path(__file__).resolve().parents[2] / "samples"
PROJECT = Project(site={"ss": 0.8, "s1": 0.4, "site_class": "SD"})
LEVELS = (0, 3.5, 7, 10.5)


def structure_of(path, project):
    return idealise(read_building([open_source(path)], project), project, frozenset()).structure


def frame(x_bays=(5, 5), y_bays=(5, 5), heights=(3.5, 3.5, 3.5)):
    return kit.frame(x_bays, y_bays, heights)


def stepped(grid, bays_by_storey):
    elements = []
    for number, bays in enumerate(bays_by_storey):
        elements += kit.storey_frame(grid, bays, f"L{number + 1}", LEVELS[number], LEVELS[number + 1])
    return kit.Model("Gedung", kit.storeys(LEVELS[: len(bays_by_storey) + 1]), tuple(elements))


def stiff_on_one_side(size):
    return frame((8, 8)).change("Kolom C*", section=kit.Rectangle(size, size))


def notched(share):
    """The slab is 20.3 m square."""
    grid = kit.Grid((20.3 * share, 10, 10 - 20.3 * share), (20.3 * share, 10, 10 - 20.3 * share))
    return stepped(grid, [grid.bays[1:]])


def opened(share):
    """The slab is 10.3 m square."""
    low, high = 5 - 5.15 * share**0.5, 5 + 5.15 * share**0.5
    return frame((1, 8, 1), (1, 8, 1), (3.5,)).change(
        "Pelat L1", openings=[((low, low), (high, low), (high, high), (low, high))]
    )


def upper_columns_set_in(offset):
    model = frame(heights=(3.5, 3.5))
    for letter, x in zip("ABC", (0, 5, 10), strict=True):
        model = model.change(f"Kolom {letter}2 L2", at=(x, 5 + offset))
    return model


def skew_wall(degrees):
    end = (1 + 3 * np.cos(np.radians(degrees)), 2 + 3 * np.sin(np.radians(degrees)))
    return frame(heights=(3.5,)).add(kit.Wall("Dinding geser", (1, 2), end, 0, 3.5, 0.25))


def tall_ground_storey(height):
    return frame(heights=(height, 3.5, 3.5))


def thick_slab(thickness):
    return frame().change("Pelat L1", thickness_m=thickness)


def set_back(wing):
    grid = kit.Grid((5, 5, wing), (5, 5))
    return stepped(grid, [grid.bays, grid.bays[:4]])


def slender_ground_columns(size):
    return frame().change("Kolom * L1", section=kit.Rectangle(size, size))


@pytest.mark.parametrize(
    ("codes", "build", "short", "past"),
    [
        ("H1a", stiff_on_one_side, 0.55, 0.59),
        ("H1b", stiff_on_one_side, 0.77, 0.83),
        ("H2", notched, 0.14, 0.16),
        ("H3", opened, 0.49, 0.51),
        ("H4 V4", upper_columns_set_in, 0.1, 1.0),
        ("H5", skew_wall, 9, 11),
        ("V1a", tall_ground_storey, 5.45, 5.7),
        ("V1b", tall_ground_storey, 5.85, 6.15),
        ("V2", thick_slab, 0.30, 0.33),
        ("V3", set_back, 2.9, 3.1),
        ("V5a", slender_ground_columns, 0.45, 0.435),
        ("V5b", slender_ground_columns, 0.42, 0.40),
    ],
)
def test_each_irregularity(tmp_path, codes, build, short, past):
    paths = [build(value).write(tmp_path / f"{value}.ifc") for value in (short, past)]
    found = [analyse(structure_of(path, PROJECT), PROJECT).seismic.irregularities for path in paths]
    assert [[code for code in codes.split() if code in each] for each in found] == [[], codes.split()]


def test_beams_one_way_make_no_special_frame_the_other_way(tmp_path):
    model = frame(heights=(3.5, 3.5))
    for letter in "ABC":
        model = model.remove(f"Balok {letter}?-{letter}? *")
    response = analyse(structure_of(model.write(tmp_path / "one-way.ifc"), PROJECT), PROJECT)
    assert (response.seismic.x.system, response.seismic.y.system) == ("rc-special-frame", "rc-intermediate-frame")
    (failed,) = (check for check in response.checks if check.status is Status.FAIL)
    assert (failed.id, failed.location) == ("building.system", "y")
    assert "Kokoh inferred it, since the storey shears go to frames 100%, and few beams" in failed.advice


def test_a_flat_slab_with_token_walls_is_no_wall_system(tmp_path):
    model = kit.frame((5, 5), (5, 5), (3.5,), slab_m=0.2).remove("Balok *")
    model = model.add(kit.Wall("Dinding geser", (7.5, 4.4), (7.5, 5.6), 0, 3.5, 0.2))
    structure = structure_of(model.write(tmp_path / "flat.ifc"), PROJECT)
    response = analyse(structure, PROJECT)
    assert response.seismic.y.system == "rc-special-wall"
    assert any(each.code == "system-mismatch" and "No permitted system" in each.message for each in response.findings)


def test_overstrength_reaches_the_spandrel_under_a_column_and_its_jambs(tmp_path):
    walls = (
        kit.Wall("Dinding geser 1", (0, 0), (10, 0), 0, 3.5, 0.25, openings=[kit.Opening(3, 0, 4, 2.4)]),
        kit.Wall("Dinding geser 2", (0, 10), (10, 10), 0, 3.5, 0.25, openings=[kit.Opening(1, 0, 2, 2.4)]),
    )
    model = frame(heights=(3.5, 3.5)).remove("Kolom B[13] L1").remove("Balok ?[13]-?[13] L1").add(*walls)
    structure = structure_of(model.write(tmp_path / "gateway.ifc"), PROJECT)
    response = analyse(structure, PROJECT)
    demands = response.demands
    plain, amplified = (demands.cases.index(case) for case in ("Ex", "Emx"))
    assert "V4" in response.seismic.irregularities
    in_front = np.array([spandrel.points[0, 1] < 5 for spandrel in structure.spandrels])
    assert demands.walls.spandrels[amplified] == approx(demands.walls.spandrels[plain] * in_front[:, None, None])
    assert demands.walls.spandrels[amplified].any()
    assert demands.pier_forces[amplified].any(axis=(1, 2)).tolist() == [pier.foot[1] < 5 for pier in structure.piers]


@pytest.mark.verifies("Seismic", "hand", "Three-storey frame from IFC, static procedure")
def test_a_small_frame_from_its_drawing_by_hand(verify, tmp_path):
    model = kit.frame((6, 6), (5, 5), (4, 3.5, 3.5), column=kit.Rectangle(0.4, 0.4), beam=kit.Rectangle(0.3, 0.5))
    project = Project(
        site={"ss": 1.0, "s1": 0.3, "site_class": "SC"},
        building={"risk_category": "III"},
        analysis={"procedure": "static"},
    )
    response = analyse(structure_of(model.write(tmp_path / "frame.ifc"), project), project)
    x, storeys = response.seismic.x, response.storeys
    # Slab and finishes, the webs of the beams, and half of the columns above and below.
    floor = 12.3 * 10.3 * (0.12 * 24 + 1.5) + 6 * (5.6 + 4.6) * 0.3 * 0.38 * 24
    weights = floor + 9 * 0.16 * 24 * (np.array([3.75, 3.5, 1.75]) - 0.12)
    # SD1 = 2/3 x 1.5 x 0.3, and the frame is softer than Cu Ta.
    period = 1.4 * 0.0466 * 11**0.9
    cs = 0.3 / period * 1.25 / 8
    moments = weights * np.array([4, 7.5, 11]) ** (1 + (period - 0.5) / 2)
    forces = cs * weights.sum() * moments / moments.sum()
    assert (x.period_s, x.cs) == approx((period, cs))
    verify("Storey weight, kN", [storey.weight_kn for storey in storeys], weights, rel=0.005)
    verify("Storey force, kN", [storey.x.static_force_kn for storey in storeys], forces, rel=0.005)
    second = storeys[1].x
    assert second.drift_ratio == approx(5.5 / 1.25 * forces[1:].sum() / second.stiffness_kn_m / 3.5, rel=0.005)


def test_the_office_takes_more_shear_on_softer_soil():
    project = load_project(SAMPLES / "office-medan.toml")
    structure = structure_of(SAMPLES / "office-medan.ifc", project)
    shears = []
    for site_class in ("SC", "SD", "SE"):
        site = project.site.model_copy(update={"site_class": site_class})
        summary = analyse(structure, project.model_copy(update={"site": site})).seismic
        shears.append(summary.x.design_base_shear_kn / summary.weight_kn)
    # Fa = 1.26, 1.32 and 1.54, and Fv = 1.5, 1.9 and 2.4. On class SC, Cs is capped by SD1 at Cu Ta = 0.9015 s.
    assert shears == sorted(shears)
    assert shears == approx([0.4 / 0.9015 / 8, 0.528 / 8, 0.616 / 8], rel=1e-3)


def test_piers_and_columns_sum_to_the_storey_shear(tmp_path):
    door = [kit.Opening(1.5, z, 1, 2.1) for z in LEVELS[:-1]]
    walls = (
        kit.Wall("Dinding geser 1", (0, 5), (5, 5), 0, 10.5, 0.25, openings=door),
        kit.Wall("Dinding geser 2", (5, 5), (5, 10), 0, 10.5, 0.25),
    )
    project = PROJECT.model_copy(update={"analysis": PROJECT.analysis.model_copy(update={"procedure": "static"})})
    structure = structure_of(frame().add(*walls).write(tmp_path / "core.ifc"), project)
    response = analyse(structure, project)
    demands, ex = response.demands, response.demands.cases.index("Ex")
    in_piers = sum(
        forces[0, 2] * pier.direction[0] + forces[0, 1] * pier.direction[1]
        for pier, forces in zip(structure.piers, demands.pier_forces[ex], strict=True)
        if pier.foot[2] < 0.01
    )
    model = structure.model
    in_columns = 0.0
    for number in np.flatnonzero(model.nodes[model.frames.nodes[:, 0], 2] < 0.01):
        z_axis, (_, vy, vz) = model.frames.up[number], demands.frame_forces[ex, number, 0, :3]
        in_columns += vz * z_axis[0] + vy * z_axis[1]
    assert in_piers + in_columns == approx(response.storeys[0].x.shear_kn, rel=1e-6)

    subject = subject_of(structure, hazard_of(project))
    pushed = Solver(model).solve(floor_loads(structure, subject.stack, np.ones((3, 2)), np.zeros((3, 0))))
    across_cuts = cut_shears(structure, subject.framing, pushed, ((0, 0), (1, 1)))
    assert across_cuts.total_kn == approx(np.array([[3, 3], [2, 2], [1, 1]]), rel=1e-6)
