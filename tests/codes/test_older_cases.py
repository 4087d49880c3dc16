"""Worked examples from Indonesian design studies under the rules of 1983 and 2002, as recalculated."""

import numpy as np
import pytest
from pytest import approx

from kokoh.codes import hand_methods
from kokoh.codes.sni1726.provisions import Form
from kokoh.codes.sni1726.systems import SYSTEMS
from kokoh.codes.sni1726.zoned import design_eccentricities, floor_shares
from kokoh.project.settings import Project
from kokoh.seismic.hazard import hazard_of

DUAL = SYSTEMS["rc-dual"]
WALL, FRAME = 2799042.1, 229261.6  # kgf/cm


def rules(edition, site=None, **building):
    return hazard_of(Project(codes={"seismic": edition}, site=site or {}, building=building)).rules


def form(weights, *, width_m=20, period_s=10.0):
    count = len(weights)
    return Form(
        storeys=count,
        height_m=3.25 * count,
        width_m=width_m,
        weights_kn=np.array(weights, dtype=float),
        elevations_m=3.25 * np.arange(1, count + 1),
        top=count - 1,
        modal_period_s=period_s,
        rayleigh_period_s=period_s,
    )


def test_muto_coefficients():
    column, beam = 600 * 700**3 / 12 / 3250, 300 * 700**3 / 12
    for beams, expected in ((beam / 7000, (0.328, 0.104)), (beam / 7000 + beam / 6000, (0.40071, 0.20095))):
        first = hand_methods.muto_base_coefficient(column=column, beams_above=beams, fixed=True)
        upper = hand_methods.muto_coefficient(column=column, beams_above=beams, beams_below=beams)
        assert (first, upper) == approx(expected, rel=1e-4)


def test_a_pinned_column_under_a_rigid_beam_keeps_3_of_its_12():
    assert hand_methods.muto_base_coefficient(column=1, beams_above=1e9, fixed=False) == approx(3 / 12)


@pytest.mark.parametrize(
    ("weights", "stiffnesses", "expected"),
    [
        pytest.param(
            [307065.5] * 11,
            [25775149] + [WALL] * 11,
            (223775.28188, 0.46873, 16276.88695, 0.56686),
            id="wall-height-full",
        ),
        pytest.param(
            [307065.5] * 8 + [288003.5] * 3,
            [25775149] + [WALL] * 7 + [FRAME] * 4,
            (220129.67438, 0.66041, 16441.91339, 1.55614),
            id="wall-height-three-quarter",
        ),
        pytest.param(
            [284437.1] * 11,
            [673918.2] + [FRAME] * 11,
            (207907.11638, 1.6141, 16231.83079, 6.66101),
            id="wall-height-none",
        ),
    ],
)
@pytest.mark.verifies("Seismic", "study", "wall-height, three buildings to the rules of 1983")
def test_forces_and_rayleigh_period_of_1983(verify, weights, stiffnesses, expected):
    building = form([*weights, 132480.0])
    force = rules("PPTGIUG 1983", {"c": 0.0425}, importance=1.5, k_factor=1).static_force(DUAL, building)
    forces = force.cs * building.weights_kn.sum() * force.shares
    sways_cm = hand_methods.shear_building_sways(forces, np.array(stiffnesses), np.triu(np.ones((12, 12))))
    period = hand_methods.rayleigh_period_s(weights=building.weights_kn, forces=forces, sways_m=sways_cm / 100)
    assert force.period_s == approx(0.78486, rel=1e-5)
    shear, rayleigh, roof_force, roof_sway = expected
    verify(
        "V, kgf; roof force, kgf; sway, cm",
        (forces.sum(), forces[-1], sways_cm[-1]),
        (shear, roof_force, roof_sway),
        rel=1e-5,
    )
    # The study rounds 2 pi to 6.3, and g to 9.8.
    assert period * 6.3 / (2 * np.pi) * (9.81 / 9.8) ** 0.5 == approx(rayleigh, rel=2e-5)


@pytest.mark.parametrize(("rayleigh", "period"), [(0.46873, 0.46873), (0.62, 0.62), (0.63, 0.78486), (1.6141, 0.78486)])
def test_the_forces_of_1983_are_redone_below_four_fifths_of_the_empirical_period(rayleigh, period):
    provisions = rules("PPTGIUG 1983", {"zone": 3, "soil": "hard"}, importance=1.5, k_factor=1)
    building = form([307065.5] * 11 + [132480.0], period_s=rayleigh)
    force = provisions.static_force(DUAL, building)
    assert force.period_s == approx(period, rel=1e-5)
    if period < 0.5:
        assert (force.c, force.cs * building.weights_kn.sum()) == approx((0.05, 263265), rel=1e-5)


def test_a_tenth_goes_to_the_top_from_a_slenderness_of_three():
    assert floor_shares(form([1, 1, 1], width_m=3.26)) == approx([1 / 6, 2 / 6, 3 / 6])
    assert floor_shares(form([1, 1, 1], width_m=3.25)) == approx([0.15, 0.30, 0.55])


def test_dual_08_design_eccentricity():
    mass, rigidity, plan = np.array([25843, 13988]), np.array([22041, 14036]), np.array([57400, 28400])
    e = np.abs(mass - rigidity)
    assert design_eccentricities(e, plan) == approx(np.array([[8573, 1492], [932, -1372]]))
    assert mass + np.sign(mass - rigidity) * rules("SNI 1726:2002").torque_arms_m(e, plan) == approx([30614, 12544])
    assert rules("SNI 1726:2012").torque_arms_m(e, plan) == approx([2870, 1420])


def test_design_eccentricity_beyond_three_tenths_of_the_width():
    assert design_eccentricities(np.array([4.0]), np.array([10.0])).ravel() == approx([6.32, 3.68])


@pytest.mark.verifies("Seismic", "study", "dual-09, drift to the rules of 2002")
def test_dual_09_drift_of_2002(verify):
    heights = np.array([4.0] * 6 + [3.0])
    ultimate, service = rules("SNI 1726:2002", r=7).drift_limits(DUAL, heights, 1.0)
    drifts = np.diff([0, 0.06, 0.1, 0.16, 0.21, 0.27, 0.28, 0.31])
    verify("Limit in service, mm", 1000 * service.ratios * heights, [17.1429] * 6 + [12.8571], rel=1e-5)
    assert ultimate.factor * drifts == approx([0.294, 0.196, 0.294, 0.245, 0.294, 0.049, 0.147])
