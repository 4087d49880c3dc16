"""Whole analyses of shear buildings, against hand calculations. The site has SDS 0.8 and SD1 0.5 unless it says."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from seismic.sketch import SITE, Sketch, column_stiffness, frame

from kokoh.building.model import Role
from kokoh.checks import Status
from kokoh.fem import Mechanism
from kokoh.fem.model import Masses
from kokoh.notes import Severity
from kokoh.project.settings import Project
from kokoh.seismic.procedure import analyse

STATIC = {"procedure": "static"}
K = 9 * column_stiffness(0.5, 4)  # 219,727 kN/m


def checks(response, name):
    return [check for check in response.checks if check.id == name]


def case(response, name):
    return response.demands.cases.index(name)


def chain(masses, stiffnesses):
    """The periods and unit-mass shapes of a stick of masses, longest first."""
    drift = np.eye(len(masses)) - np.eye(len(masses), k=-1)
    root = np.sqrt(masses)
    squares, vectors = np.linalg.eigh(drift.T @ np.diag(stiffnesses) @ drift / np.outer(root, root))
    return 2 * np.pi / np.sqrt(squares), vectors / root[:, None]


def test_static_procedure_by_hand():
    response = frame().change_floors(live=300).analyse(analysis=STATIC)
    x, storeys = response.seismic.x, response.storeys
    # The lowest mode of three equal masses has ω = 2 sin(π/14) √(k/m). It is under Ta = 0.0466 x 12^0.9.
    assert x.computed_period_s == approx(math.pi / math.sin(math.pi / 14) * math.sqrt(1500 / 9.81 / K), rel=1e-4)
    assert (x.system, x.period_s, x.cs) == ("rc-special-frame", approx(0.43616, rel=1e-4), approx(0.1))
    assert (response.seismic.weight_kn, x.design_base_shear_kn) == approx((4500, 450))
    shears = np.array([450, 375, 225])
    assert [storey.x.shear_kn for storey in storeys] == approx(shears)
    assert [storey.y.drift_ratio for storey in storeys] == approx(5.5 * shears / K / 4, rel=1e-4)
    assert response.stability[:, 0] == approx(np.array([5400, 3600, 1800]) / K / 4, rel=1e-4)
    assert (response.dead_applied_kn, response.dead_reaction_kn) == approx((4500, 4500))
    assert (response.seismic.irregularities, response.findings, response.doubtful) == ((), (), {})
    assert {check.status for check in response.checks} == {Status.PASS}


def test_accidental_torsion_by_hand():
    sketch = frame()
    response = sketch.analyse(analysis=STATIC)
    corner = response.demands.frame_forces[:, sketch.element((0, 0, 0), (0, 0, 4)), 0]
    # The torque is 0.05 x 12 x 450, on columns whose squared distances sum to 432; the column's z lies along x.
    assert corner[case(response, "Ex"), [2, 4]] == approx([50, -100], rel=1e-4)
    assert corner[case(response, "Tx"), 2] == approx(270 * 6 / 432, rel=1e-4)
    assert response.storeys[0].x.torsion_ratio == approx(1 + 3.75 / 50, rel=1e-4)


def test_static_combinations_take_every_sense():
    demands = frame().analyse(analysis=STATIC, building={"redundancy": 1.3}).demands
    assert demands.cases == ("D", "L", "Lr", "Ex", "Ey", "Tx", "Ty")
    assert demands.signed.all()
    assert len({each.name for each in demands.combinations}) == 3 + 32
    factors = {each.name: each.factors for each in demands.combinations}
    assert factors["0.74D - 1.3Ex + 0.39Ey - 1.3Tx - 0.39Ty"] == approx([0.74, 0, 0, -1.3, 0.39, -1.3, -0.39])


def test_spectrum_combinations_are_few_and_never_negative():
    demands = frame().analyse(building={"redundancy": 1.3}).demands
    assert [(each.name, each.seismic) for each in demands.combinations] == [
        ("1.4D", False),
        ("1.2D + 1.6L + 0.5Lr", False),
        ("1.2D + 1.0L + 1.6Lr", False),
        ("1.36D + 1.0L + 1.3Ex + 0.39Ey", True),
        ("1.36D + 1.0L + 0.39Ex + 1.3Ey", True),
        ("0.74D + 1.3Ex + 0.39Ey", True),
        ("0.74D + 0.39Ex + 1.3Ey", True),
    ]
    assert demands.signed.tolist() == [True, True, True, False, False]
    assert (demands.frame_forces[3:] >= 0).all()


@pytest.mark.parametrize(("edition", "floor"), [("SNI 1726:2019", 1.0), ("SNI 1726:2012", 0.85)])
@pytest.mark.verifies("Seismic", "hand", "Two-storey frame, spectrum, 2019 and 2012")
def test_response_spectrum_by_hand(verify, edition, floor):
    sketch = frame(heights=(4, 4), sizes=0.3)
    response = sketch.analyse(codes={"seismic": edition})
    k, mass = 9 * column_stiffness(0.3, 4), 1500 / 9.81
    periods, shapes = chain(np.full(2, mass), [k, k])
    assert periods == approx([0.745, 0.2845], rel=1e-3)
    accelerations = 9.81 / 8 * np.array([0.5 / periods[0], 0.8])
    forces = mass * shapes * (mass * shapes.sum(axis=0)) * accelerations
    modal = np.array([forces.sum(axis=0), forces[1]])
    # The modes' correlation is 0.00885 at this ratio of periods, 0.382.
    shears = np.sqrt((modal**2).sum(axis=1) + 2 * 0.00885 * modal.prod(axis=1))
    scale = floor * 0.1 * 3000 / shears[0]

    x = response.seismic.x
    verify(
        "T, s; modal shear, kN; scale",
        (x.period_s, x.modal_base_shear_kn, x.force_scale),
        (0.42393, shears[0], scale),
        rel=1e-4,
    )
    assert (x.design_base_shear_kn, x.mass_participation, x.drift_scale) == approx((floor * 300, 1, 1))
    assert [storey.x.shear_kn for storey in response.storeys] == approx(scale * shears, rel=1e-4)
    verify("Drift ratio", [storey.x.drift_ratio for storey in response.storeys], 5.5 * shears / k / 4, rel=1e-4)
    corner = response.demands.frame_forces[case(response, "Ex"), sketch.element((0, 0, 0), (0, 0, 4)), 0]
    verify("Column's shear with accidental torsion, kN", corner[2], floor * 300 * (1 / 9 + 0.6 * 6 / 432), rel=1e-4)


def test_drift_is_scaled_only_near_a_fault():
    sketch = frame(heights=(4,), sizes=0.2, weights=3000)
    k = 9 * column_stiffness(0.2, 4)  # T = 1.465 s, so the modal shear is 0.0427 W
    far, near = (sketch.analyse(site={"s1": s1}, analysis={"p_delta": False}) for s1 in (0.59, 0.74))
    assert far.storeys[0].x.drift_ratio == approx(5.5 * 0.5 / 1.4650 / 8 * 3000 / k / 4, rel=1e-3)
    assert near.storeys[0].x.drift_ratio == approx(5.5 * 0.5 * 0.74 / 8 * 3000 / k / 4, rel=1e-3)


def test_importance_raises_forces_and_tightens_the_limit_but_not_the_drift():
    ordinary, school = (frame().analyse(building={"occupancy": use}) for use in ("office", "school"))
    assert school.seismic.x.design_base_shear_kn == approx(1.5 * ordinary.seismic.x.design_base_shear_kn)
    assert school.storeys[0].x.drift_ratio == approx(ordinary.storeys[0].x.drift_ratio)
    assert (ordinary.storeys[0].x.drift_limit, school.storeys[0].x.drift_limit) == (0.02, 0.01)


def test_a_failed_drift_says_where_and_what_to_do():
    sketch = frame(sizes=(0.5, 0.22, 0.5))
    failed = [check for check in checks(sketch.analyse(), "storey.drift") if check.status is Status.FAIL]
    assert [check.location for check in failed] == ["L2, x", "L2, y"]
    assert (failed[0].storey, len(failed[0].elements)) == ("L2", 9)
    assert sketch.element((0, 0, 4), (0, 0, 8)) in failed[0].elements
    assert "times as stiff in x" in failed[0].advice


def test_centres_and_the_torsion_amplifier_by_hand():
    sketch = frame(heights=(4,), xs=(0, 20), ys=(0, 6)).change_floors(centre=(13, 3))
    response = sketch.analyse(analysis=STATIC)
    storey = response.storeys[0]
    # Four columns, with 4 x (100 + 9) for torsion: the ends drift 1 ± (3 + 1) x 10 / 109 times their mean.
    ratio = 1 + 40 / 109
    ax = (ratio / 1.2) ** 2
    assert (*storey.centre_of_mass_m, *storey.centre_of_rigidity_m) == approx((13, 3, 10, 3), rel=1e-4)
    assert (storey.y.torsion_ratio, storey.y.torsion_amplifier) == approx((ratio, ax), rel=1e-4)
    shift = 5.5 * 150 / (4 * column_stiffness(0.5, 4)) / 4
    assert storey.y.drift_ratio == approx(shift * (1 + 9 / 109), rel=1e-4)
    assert storey.y.checked_drift_ratio == approx(shift * (1 + (3 + ax) * 10 / 109), rel=1e-4)
    assert storey.y.drift_limit == approx(0.02 / 1.3)


@pytest.mark.parametrize(("setting", "used"), [("auto", True), (True, True), (False, False)])
def test_p_delta_by_hand(setting, used):
    k, site = 9 * column_stiffness(0.2, 4), {"sds": 0.2, "sd1": 0.1}
    sketch = frame(heights=(4,), sizes=0.2, weights=0.12 * k * 4)
    tables = {"analysis": STATIC | {"p_delta": setting}, "building": {"system": "rc-ordinary-frame"}}
    response = sketch.analyse(site=site, **tables)
    assert response.stability == approx(0.12, rel=1e-4)
    # A column fixed at both ends loses 1.2 P / h of its stiffness, since it bows as well as leans.
    amplifier = 1 / (1 - 1.2 * 0.12) if used else 1
    drift = 2.5 * response.seismic.x.design_base_shear_kn / k / 4
    assert (response.second_order, response.storeys[0].x.drift_ratio) == (used, approx(amplifier * drift, rel=2e-3))
    assert {check.status for check in checks(response, "storey.stability")} == {Status.PASS if used else Status.FAIL}


def test_auto_leaves_p_delta_out_of_a_stiff_building():
    assert not frame().analyse().second_order


def test_a_building_that_buckles_fails_and_its_columns_are_doubted():
    response = frame(heights=(4,), sizes=0.2, weights=5 * 9 * column_stiffness(0.2, 4)).analyse()
    assert {check.status for check in checks(response, "storey.stability")} == {Status.FAIL}
    assert "buckles-under-gravity" in [finding.code for finding in response.findings]
    assert set(range(9)) <= set(response.doubtful)


def test_the_static_procedure_fails_where_it_is_barred_and_auto_avoids_it():
    sketch = frame().change_floors(centre=(6, 9))
    assert checks(sketch.analyse(analysis=STATIC), "building.procedure")[0].status is Status.FAIL
    assert sketch.analyse(analysis={"procedure": "auto"}).seismic.procedure == "spectrum"
    assert frame().analyse(analysis={"procedure": "auto"}).seismic.procedure == "static"


def test_twin_towers_drift_each_by_its_own_load():
    sketch = frame(heights=(4, 4)).tower((4, 4), (30, 36, 42), (0, 6, 12), sizes=0.4)
    response = sketch.analyse(analysis=STATIC)
    assert [(storey.weight_kn, storey.x.shear_kn) for storey in response.storeys] == [
        approx((3000, 600)),
        approx((3000, 400)),
    ]
    drifts = [check.demand for check in checks(response, "storey.drift") if check.location.endswith("x")]
    slender = 9 * column_stiffness(0.4, 4)
    assert drifts == approx(5500 * np.array([300 / K, 300 / slender, 200 / K, 200 / slender]), rel=1e-4)
    assert response.seismic.irregularities == ()


def test_floors_without_plumb_lines_drift_against_the_floor_below():
    with_lines, without = (frame().change_floors(centre=(7, 8), plumb=plumb).analyse() for plumb in (True, False))
    assert [s.x.checked_drift_ratio for s in without.storeys] == approx(
        [s.x.checked_drift_ratio for s in with_lines.storeys]
    )


def test_with_no_diaphragm_the_worst_column_is_checked():
    sketch = Sketch()
    for x, size in ((0, 0.5), (6, 0.4)):
        sketch.tower((4,), (x,), (0, 6), sizes=size)
    sketch.floors = frame(heights=(4,), xs=(0, 6), ys=(0, 6), weights=400).change_floors(rigid=False).floors
    response = sketch.analyse(analysis=STATIC)
    stiff, slender = (5.5 * 10 / column_stiffness(size, 4) / 4 for size in (0.5, 0.4))
    y = response.storeys[0].y
    assert (y.drift_ratio, y.checked_drift_ratio) == approx(((stiff + slender) / 2, slender), rel=1e-4)
    assert (response.demands.cases[3:], response.storeys[0].centre_of_rigidity_m) == (("Ex", "Ey"), None)


def test_split_levels_that_share_columns_keep_their_whole_shear():
    sketch = frame(heights=(3, 3, 3), xs=(0, 6), shear_building=False).tower((4.5, 3), (6, 12), (0, 6, 12))
    for (start, end), (role, _) in list(sketch.bars.items()):
        if role is Role.COLUMN and start[0] == 6:
            sketch.without(start, end)
    for y in (0, 6, 12):
        for low, high in zip((0, 3, 4.5, 6, 7.5), (3, 4.5, 6, 7.5, 9), strict=True):
            sketch.bar(Role.COLUMN, (6, y, low), (6, y, high))
    response = sketch.analyse()
    assert [storey.elevation_m for storey in response.storeys] == [3, 4.5, 6, 7.5, 9]
    assert response.storeys[0].x.shear_kn == approx(0.1 * 7500)
    assert {check.status for check in response.checks} == {Status.PASS}


def test_an_absurd_period_names_the_loose_part():
    sketch = frame().tower((4,), (20,), (0,), weights=10, sizes=0.03).change_floors([3], rigid=False)
    response = sketch.analyse(analysis={"p_delta": False})
    (finding,) = (each for each in response.findings if each.code == "absurd-period")
    mast = sketch.element((20, 0, 0), (20, 0, 4))
    assert (finding.severity, finding.elements, list(response.doubtful)) == (Severity.SERIOUS, (mast,), [mast])
    assert response.seismic.x.computed_period_s < 0.5


def test_frames_taken_in_batches_have_the_same_forces(monkeypatch):
    sketch = frame(shear_building=False).without((6, 0, 0), (6, 0, 4))
    whole = sketch.analyse().demands.frame_forces
    monkeypatch.setattr("kokoh.fem.solution._FRAMES_AT_ONCE", 7)
    assert np.allclose(sketch.analyse().demands.frame_forces, whole)


def test_a_structure_of_walls_alone():
    sketch = Sketch()
    for start, end in (((0, 0), (6, 0)), ((6, 0), (6, 6)), ((6, 6), (0, 6)), ((0, 6), (0, 0))):
        sketch.wall(start, end, (0, 4))
    sketch.floors = frame(heights=(4,), xs=(0, 6), ys=(0, 6)).floors
    response = sketch.analyse()
    storey = response.storeys[0].x
    assert response.seismic.x.system == "rc-special-bearing-wall"
    assert (storey.shear_kn, storey.wall_shear_kn) == approx((0.8 / 5 * 1500,) * 2)


def test_masses_between_floors_are_shaken_with_their_floor():
    structure = frame(shear_building=False).wall((0, 0), (6, 0), (0, 4, 8, 12)).structure()
    masses, node = structure.masses, np.flatnonzero((structure.model.nodes == (3, 0, 3)).all(axis=1))
    more = Masses(
        node=np.append(masses.node, node),
        position=np.vstack([masses.position, (3, 0)]),
        mass_t=np.append(masses.mass_t, 500 / 9.81),
        polar_t_m2=np.append(masses.polar_t_m2, 0),
    )
    structure = replace(structure, masses=more, mass_floors=np.append(structure.mass_floors, 0))
    response = analyse(structure, Project(site=SITE, analysis=STATIC, building={"system": "rc-dual"}))
    assert (response.storeys[0].weight_kn, *response.storeys[0].centre_of_mass_m) == approx((2000, 5.25, 4.5))
    assert response.demands.reactions[case(response, "Ey"), :, 1].sum() == approx(-0.8 / 7 * 5000)


def test_a_mechanism_is_left_to_the_caller():
    with pytest.raises(Mechanism):
        frame().bar(Role.BEAM, (20, 0, 2), (25, 0, 2)).analyse()
