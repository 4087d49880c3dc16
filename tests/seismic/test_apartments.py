"""The sample apartment-walls, with its four heights of wall, against an estimate by hand.

The frames are Muto's shear springs. The two walls are one cantilever, held at each floor by the beams in line with it.
The estimate leaves out the stretching of the columns, the stair's beams and all modes but the first.
"""

from functools import cache
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from revisions import topic_count
from scipy.linalg import eigh

from kokoh.checks import Status
from kokoh.idealise.assemble import idealise
from kokoh.ifc.read import read_building
from kokoh.ifc.source import open_source
from kokoh.project.loading import load_project
from kokoh.seismic.procedure import analyse

SAMPLES = Path(__file__).resolve().parents[2] / "samples"
WALLED = {"full": 12, "three-quarter": 9, "half": 6, "none": 0}
E, H, STOREYS = 4700e3 * 30**0.5, 3.25, 12


@cache
def building(height):
    path = SAMPLES / f"apartment-walls-{height}.ifc"
    return read_building([open_source(path)], load_project(path.with_suffix(".toml")))


@cache
def response(height, project_file=None):
    project = load_project(SAMPLES / f"apartment-walls-{project_file or height}.toml")
    return analyse(idealise(building(height), project).structure, project)


def weights_kn(walled):
    """Of a floor: slab and finishes, beams, columns, and brick walls with their windows; then the concrete walls."""
    floor = 20.3 * 28.3 * (0.12 * 24 + 1.5) + 24 * 0.3 * 0.58 * (6 * 17.9 + 4 * 25)
    upright = 24 * 24 * 0.42 * 3.13 + 2.5 * (2 * (17.9 + 25) * 2.55 - 16 * 4.2)
    wall = 2 * (24 * 5.3 * (0.5 * 3.13 - 0.3 * 0.58) - 2.5 * (5.3 * 2.55 - 4.2))
    of_storeys = upright + wall * (np.arange(STOREYS) < walled)
    return floor + (of_storeys + np.append(of_storeys[1:], 0)) / 2


def k(width, depth, length, joint, cracked):
    """EI / L, with half of each joint rigid, and with shear deformation."""
    clear = length - joint / 2
    return (
        cracked
        * E
        * width
        * depth**3
        / 12
        / length
        * (length / clear) ** 3
        / (1 + 2.88 * cracked * (depth / clear) ** 2)
    )


def spring(column, beams, first):
    ratio = beams / column
    return 12 * column / H**2 * ((0.5 + ratio) if first else ratio) / (2 + ratio)


def stiffness(axis, walled):
    """On the sway of each floor, and then on the wall's rotation there."""
    matrix = np.zeros((2 * STOREYS + 2,) * 2)
    column = k(0.6, 0.7, H, 0.7, 0.7) if axis == "x" else k(0.7, 0.6, H, 0.7, 0.7)
    outer, inner, across = k(0.3, 0.7, 7, 0.7, 0.35), k(0.3, 0.7, 6, 0.7, 0.35), k(0.3, 0.7, 5.6, 0.6, 0.35)
    ei, ga = 2 * E * (0.7 * 0.5 * 5.3**3 / 12 + 2 * 0.42 * 3**2), 2 * 0.7 * E / 2.4 * 0.5 * 6
    phi, arm = 12 * ei / (ga * H**2), 6 * H
    near, far = (4 + phi) * H**2, (2 - phi) * H**2
    wall = np.array([[12, arm, -12, arm], [arm, near, -arm, far], [-12, -arm, 12, -arm], [arm, far, -arm, near]])
    for n in range(STOREYS):
        has_wall = axis == "x" and n < walled
        # How many columns have how much beam. A wall's rotation lifts the end of its beams, 3 m out, by 3/7 of a span.
        columns = {outer: 8, outer * (1 + 3 / 7): 4, outer + inner: 8} if has_wall else {outer: 12, outer + inner: 12}
        columns = columns if axis == "x" else {across: 8, 2 * across: 16}
        frames = sum(number * spring(column, beams, n == 0) for beams, number in columns.items())
        ends = [2 * n, 2 * n + 1, 2 * n + 2, 2 * n + 3]
        matrix[np.ix_(ends[::2], ends[::2])] += frames * np.array([[1, -1], [-1, 1]])
        matrix[np.ix_(ends, ends)] += has_wall * ei / (1 + phi) / H**3 * wall
        matrix[ends[3], ends[3]] += 4 * 6 * outer * (1 + 3 / 7) ** 2
    return np.linalg.inv(np.linalg.inv(matrix[2:, 2:])[::2, ::2])


def by_hand(axis, walled):
    """The first period, and the design drift ratios in that mode. SD1 = 2/3 x 1.5 x 0.35, and Cd = 5.5."""
    masses = weights_kn(walled) / 9.81
    squares, shapes = eigh(stiffness(axis, walled), np.diag(masses))
    period, r = 2 * np.pi / squares[0] ** 0.5, 7 if axis == "x" and walled else 8
    sway = shapes[:, 0] * (shapes[:, 0] @ masses) * 0.35 / period * 9.81 / r / squares[0]
    return period, 5.5 * np.diff(sway, prepend=0) / H


@pytest.mark.parametrize("axis", "xy")
@pytest.mark.parametrize("height", WALLED)
@pytest.mark.verifies("Seismic", "hand", "`apartment-walls`, four heights of wall, by Muto's method")
def test_periods_and_drifts(verify, height, axis):
    found, (period, drifts) = response(height), by_hand(axis, WALLED[height])
    verify("Weight, kN", found.seismic.weight_kn, weights_kn(WALLED[height]).sum(), rel=0.03)
    verify("Period, s", getattr(found.seismic, axis).computed_period_s, period, rel=0.10)
    ratios = np.array([getattr(storey, axis).drift_ratio for storey in found.storeys])
    verify("Mean drift ratio", ratios.mean(), drifts.mean(), rel=0.15)
    if axis == "x" and 0 < WALLED[height] < STOREYS:
        assert ratios.argmax() - WALLED[height] in (0, 1)
        assert drifts[: WALLED[height]].max() < ratios.max() < drifts.max()
        why = "Muto's method takes both ends of a column to turn alike. There they do not, so it overstates the drift."
        verify("Largest drift ratio, over a wall's top", ratios.max(), drifts.max(), rel=0.3, aim=0.15, why=why)
    else:
        verify("Largest drift ratio", ratios.max(), drifts.max(), rel=0.15)


def test_the_first_mode_runs_across_the_walls_which_add_only_mass_to_it():
    full, half = response("full").seismic, response("half").seismic
    assert (full.periods_s[0], half.periods_s[0]) == (full.y.computed_period_s, half.y.computed_period_s)
    assert full.periods_s[0] / half.periods_s[0] == approx(by_hand("y", 12)[0] / by_hand("y", 6)[0], rel=0.005)
    assert full.periods_s[0] > half.periods_s[0]
    assert full.x.computed_period_s < half.x.computed_period_s


def test_under_the_rules_of_1983():
    found = response("full", "1983")
    seismic = found.seismic
    live_kn = 0.3 * 20.3 * 28.3 * (11 * 2.5 + 1.0)
    assert seismic.weight_kn - response("full").seismic.weight_kn == approx(live_kn, rel=0.03)
    # With the walls T = 0.09 H / sqrt(B), and across them 0.06 H^0.75. Both are short of Rayleigh's, and so they stand.
    for direction, period in ((seismic.x, 0.09 * 39 / 20.3**0.5), (seismic.y, 0.06 * 39**0.75)):
        c = 0.05 - 0.025 * (period - 0.5) / 1.5
        assert direction.design_base_shear_kn == approx(c * 1.5 * seismic.weight_kn, rel=0.005)
    forces = np.array([storey.y.static_force_kn for storey in found.storeys])
    drift = np.diff(np.linalg.solve(stiffness("y", 12), forces), prepend=0).max() / H
    assert max(storey.y.drift_ratio for storey in found.storeys) == approx(drift, rel=0.15)
    assert {check.status for check in found.checks} == {Status.PASS}


@pytest.mark.parametrize("height", WALLED)
def test_it_gives_fewer_than_100_topics(height):
    project = load_project(SAMPLES / f"apartment-walls-{height}.toml")
    assert topic_count(building(height), project, response(height)) < 100
