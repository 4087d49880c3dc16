"""For each irregularity, a building just past its threshold and one just short of it."""

import numpy as np
import pytest
import shapely
from pytest import approx
from seismic.sketch import STEEL, Sketch, frame

from kokoh.checks import Status
from kokoh.seismic.plan import re_entrant_share
from kokoh.seismic.strength import Strengths

SQUARE = shapely.box(0, 0, 12, 12)
NEAR_FAULT = {"s1": 0.8}  # category E


def found(sketch, **tables):
    return sketch.analyse(**tables).seismic.irregularities


def prohibited(response, status=Status.FAIL):
    return {
        check.id.split("-")[-1] for check in response.checks if "irregularity" in check.id and check.status is status
    }


def twisted(ratio):
    # Nine columns whose squared distances sum to 432: the ends drift 1 ± (e + 0.6) x 6 x 9 / 432 times their mean.
    return frame().change_floors(centre=(6 + 8 * (ratio - 1) - 0.6, 6))


@pytest.mark.parametrize(("ratio", "expected"), [(1.19, ()), (1.21, ("H1a",)), (1.39, ("H1a",)), (1.41, ("H1b",))])
def test_torsion(ratio, expected):
    assert found(twisted(ratio)) == expected


def test_extreme_torsion_is_prohibited_near_a_fault_only():
    assert prohibited(twisted(1.41).analyse(site=NEAR_FAULT)) == {"h1b"}
    assert prohibited(twisted(1.39).analyse(site=NEAR_FAULT)) == prohibited(twisted(1.41).analyse()) == set()


@pytest.mark.parametrize(("x", "y", "expected"), [(0.16, 0.16, ("H2",)), (0.14, 0.6, ()), (0.6, 0.14, ())])
def test_re_entrant_corner(x, y, expected):
    assert found(frame().change_floors(outline=SQUARE - shapely.box(0, 0, 12 * x, 12 * y))) == expected


@pytest.mark.parametrize(
    ("outline", "share"),
    [
        pytest.param(shapely.box(0, 0, 40, 20) - shapely.box(10, 14, 30, 20), 0.3, id="U"),
        pytest.param(shapely.box(0, 8, 40, 12) | shapely.box(10, 0, 30, 20), 0.25, id="cross"),
        pytest.param((SQUARE - shapely.box(0, 0, 3, 3)) | shapely.box(2.7, 0, 3.3, 0.6), 0.25, id="column-nib"),
        pytest.param(shapely.box(0, 0, 12, 1), 0, id="strip"),
        pytest.param(shapely.Point(0, 0).buffer(20), 0, id="circle"),
        pytest.param(SQUARE - shapely.box(5.7, 0, 6.3, 4), 0, id="slot"),
        pytest.param(SQUARE - shapely.box(3, 3, 9, 9), 0, id="courtyard"),
    ],
)
def test_projections_of_other_plans(outline, share):
    assert re_entrant_share(outline) == approx(share)


@pytest.mark.parametrize(("share", "expected"), [(0.49, ()), (0.51, ("H3",))])
def test_diaphragm_opening(share, expected):
    opening = shapely.Point(6, 6).buffer(6 * share**0.5, cap_style="square")
    assert found(frame().change_floors([1], outline=SQUARE - opening)) == expected


@pytest.mark.parametrize(("offset", "skew"), [(0.9, False), (1.2, True)])
def test_non_parallel_wall(offset, skew):
    assert ("H5" in found(frame().wall((3, 3), (9, 3 + offset), (0, 4, 8, 12)))) is skew


def soft(share, storeys=3):
    return frame(heights=(4,) * storeys, sizes=(0.5 * share**0.25, *[0.5] * (storeys - 1)))


@pytest.mark.parametrize(
    ("share", "storeys", "expected"),
    [(0.71, 3, None), (0.69, 3, "V1a"), (0.61, 3, "V1a"), (0.59, 3, "V1b"), (0.81, 4, None), (0.79, 4, "V1a")],
)
def test_soft_storey(share, storeys, expected):
    assert [code for code in found(soft(share, storeys)) if code.startswith("V1")] == ([expected] if expected else [])


def with_strengths(monkeypatch, kn):
    monkeypatch.setattr("kokoh.seismic.procedure.estimate_strengths", lambda *_: Strengths(kn, kn))


def test_extreme_soft_storey_is_prohibited_near_a_fault(monkeypatch):
    with_strengths(monkeypatch, np.full((3, 2), 1000.0))
    response = soft(0.59).analyse(site=NEAR_FAULT)
    assert prohibited(response) == {"v1b"}
    assert all(check.storey == "L1" and check.elements and check.advice for check in response.checks if check.ratio > 1)


@pytest.mark.parametrize(
    ("weights", "expected"),
    [((1000, 1490, 1000), ()), ((1000, 1510, 1000), ("V2",)), ((1000, 1000, 400), ()), ((1000, 1000, 1510), ("V2",))],
)
def test_mass(weights, expected):
    assert found(frame(weights=weights)) == expected


def test_even_drift_waives_the_consequences_of_a_heavy_floor():
    response = frame(weights=(1000, 1510, 1000)).analyse(analysis={"procedure": "auto"})
    assert response.seismic.procedure == "static"
    assert "waive" in response.findings[0].message


@pytest.mark.parametrize(("wing", "expected"), [(3.5, ()), (3.7, ("V3",))])
def test_setback(wing, expected):
    sketch = frame(heights=(4,), xs=(-wing / 2, 0, 6, 12, 12 + wing / 2)).tower((4, 4), (0, 6, 12), (0, 6, 12), base=4)
    assert found(sketch) == expected


@pytest.mark.parametrize("heights", [(3,), (3, 3)])
def test_a_penthouse_is_no_irregularity_and_no_part_of_the_height(heights):
    summary = frame().tower(heights, (0, 6), (0, 6), weights=120, base=12).analyse().seismic
    assert (summary.irregularities, summary.height_m) == ((), 12)
    assert summary.x.approximate_period_s == approx(0.0466 * 12**0.9)


def test_a_light_roof_and_a_slim_tower_are_part_of_the_height():
    assert frame(weights=(1500, 1500, 150)).analyse().seismic.height_m == 12
    assert frame().tower((3,) * 4, (0, 6), (0, 6), weights=60, base=12).analyse().seismic.height_m == 24


def test_a_light_storey_on_a_heavy_ground_slab_is_tested_for_torsion():
    assert "H1b" in found(frame(heights=(0.5, 4), weights=(3000, 400)).change_floors([1], centre=(10, 6)))


@pytest.mark.parametrize(
    ("share", "expected", "banned"),
    [(0.81, (), set()), (0.79, ("V5a",), set()), (0.66, ("V5a",), set()), (0.64, ("V5b",), {"v5b"})],
)
def test_weak_storey_from_known_strengths(share, expected, banned, monkeypatch):
    with_strengths(monkeypatch, np.array([[1000, 1000 * share], [1000, 1000], [1000, 1000]]))
    response = frame().analyse()
    assert (response.seismic.irregularities, prohibited(response)) == (expected, banned)


def test_estimated_strength_by_hand():
    # Each column has 0.4 x 0.01 x 0.25 x 420,000 = 420 kN from its bars, and 250 (1 - 500 / 6012) kN from its load.
    moment = (420 + 250 * (1 - 500 / 6012)) * 0.5
    assert frame().analyse().storeys[0].x.strength_kn == approx(9 * 2 * moment / 4, rel=1e-3)


def test_a_weak_storey_that_heavier_bars_could_mend_is_neither_passed_nor_failed():
    response = frame(heights=(7, 3, 3)).analyse()
    assert (prohibited(response), prohibited(response, Status.NOT_CHECKED)) == (set(), {"v5b"})


def test_walls_on_an_open_ground_storey_fail():
    sketch = frame(shear_building=False, sizes=0.4).wall((0, 0), (6, 0), (4, 8, 12)).wall((0, 12), (6, 12), (4, 8, 12))
    response = sketch.analyse()
    assert {"V1b", "V4", "V5b"} <= set(response.seismic.irregularities)
    assert prohibited(response) == {"v5b"}


def test_a_wall_that_moves_to_another_plane():
    sketch = frame(shear_building=False).wall((0, 6), (6, 6), (4, 8, 12)).wall((0, 0), (6, 0), (0, 4))
    assert "H4" in found(sketch)
    assert not {"H4", "V4"} & set(found(frame(shear_building=False).wall((0, 6), (6, 6), (0, 4, 8, 12))))


def test_a_planted_column_brings_overstrength_to_its_beams_and_their_columns():
    sketch = frame(shear_building=False).without((6, 0, 0), (6, 0, 4))
    response = sketch.analyse()
    demands = response.demands
    assert "V4" in response.seismic.irregularities
    assert demands.cases[3:] == ("Ex", "Ey", "Emx", "Emy")
    carriers = [sketch.element((x, 0, 4), (x + 6, 0, 4)) for x in (0, 6)]
    carriers += [sketch.element((x, 0, 0), (x, 0, 4)) for x in (0, 12)]
    assert np.flatnonzero(demands.frame_forces[5].any(axis=(1, 2))).tolist() == sorted(carriers)
    assert demands.frame_forces[5:, carriers] == approx(demands.frame_forces[3:5, carriers])
    amplified = [each.name for each in demands.combinations if each.overstrength]
    assert (len(amplified), amplified[0]) == (4, "1.36D + 1.0L + 3.0Emx + 0.9Emy")


def test_overstrength_reaches_the_wall_that_carries_a_planted_column():
    sketch = frame(shear_building=False).without((6, 0, 0), (6, 0, 4))
    demands = sketch.wall((0, 0), (0, 6), (0, 4, 8)).wall((12, 6), (12, 12), (0, 4, 8)).analyse().demands
    plain, amplified = (demands.pier_forces[demands.cases.index(case)] for case in ("Ey", "Emy"))
    assert amplified.any(axis=(1, 2)).tolist() == [True, False, False, False]
    assert amplified[0] == approx(plain[0])


@pytest.mark.parametrize(
    ("sketch", "tables", "rho"),
    [
        pytest.param(frame(), {}, 1.0, id="two-bays-all-round"),
        pytest.param(frame(ys=(0, 12)), {}, 1.3, id="one-bay"),
        pytest.param(frame().without((0, 0, 8), (6, 0, 8)), {}, 1.3, id="a-missing-edge-beam"),
        pytest.param(frame().change_floors(rigid=False), {}, 1.3, id="no-diaphragm"),
        pytest.param(frame(material=STEEL), {}, 1.3, id="steel-inferred"),
        pytest.param(frame(material=STEEL), {"building": {"system": "steel-special-frame"}}, 1.0, id="steel-stated"),
        pytest.param(twisted(1.25), {}, 1.3, id="irregular"),
        pytest.param(twisted(1.25), {"site": {"sds": 0.4, "sd1": 0.15}}, 1.0, id="category-C"),
        pytest.param(twisted(1.25), {"building": {"redundancy": 1}}, 1.0, id="stated"),
        pytest.param(twisted(1.45), {"building": {"redundancy": 1}}, 1.3, id="overruled"),
        pytest.param(Sketch().tower((4,), (0, 6), (0, 6)), {}, 1.3, id="one-storey"),
    ],
)
def test_redundancy(sketch, tables, rho):
    summary = sketch.analyse(**tables).seismic
    assert (summary.x.rho, summary.y.rho) == (rho, rho)
