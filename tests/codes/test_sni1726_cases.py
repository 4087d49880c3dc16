"""Worked examples from Indonesian design studies, as recalculated by the clause, and one from STAAD.Pro's manual."""

import numpy as np
import pytest
from pytest import approx

from kokoh.codes.sni1726 import base_shear, combinations, drift, irregularities
from kokoh.codes.sni1726.editions import SNI_1726_2012, SNI_1726_2019
from kokoh.codes.sni1726.site_class import Layer, classify
from kokoh.codes.sni1726.spectrum import Spectrum, design_acceleration, design_category, site_coefficients
from kokoh.codes.sni1726.systems import SYSTEMS

FRAME = SYSTEMS["rc-special-frame"]
OFFICE_HEIGHTS_MM = np.array([4000, 4000, 3500, 3500, 3500])
STEEL_PERIODS = pytest.mark.verifies("Seismic", "hand", "Limits on the period of steel frames")


@pytest.mark.parametrize(
    ("edition", "site", "ss", "s1", "expected"),
    [
        pytest.param(SNI_1726_2012, "SC", 0.6, 0.4, (1.16, 1.4, 0.464, 0.373333), id="office-01"),
        pytest.param(SNI_1726_2012, "SD", 0.6, 0.4, (1.32, 1.6, 0.528, 0.426667), id="office-02"),
        pytest.param(SNI_1726_2012, "SD", 0.781, 0.33, (1.1876, 1.74, 0.618344, 0.3828), id="dual-02"),
        pytest.param(SNI_1726_2012, "SC", 0.695, 0.297, (1.122, 1.503, 0.51986, 0.29759), id="ebf-site"),
        # Fa = 1.3 - 0.2 x 0.049 / 0.25, Fv = 2.8 - 0.4 x 0.9
        pytest.param(
            SNI_1726_2019,
            "SE",
            0.799,
            0.39,
            (1.2608, 2.44, 0.671586, 0.6344),
            id="jakarta",
            marks=pytest.mark.verifies("Seismic", "hand", "Jakarta on soft soil, 2019"),
        ),
    ],
)
@pytest.mark.verifies("Seismic", "study", "office-01, 02, dual-02, ebf-site, site coefficients")
def test_site_coefficients(verify, edition, site, ss, s1, expected):
    fa, fv = site_coefficients(edition, site, ss=ss, s1=s1)
    verify(
        "Fa; Fv; SDS, g; SD1, g", (fa, fv, design_acceleration(fa, ss), design_acceleration(fv, s1)), expected, rel=2e-5
    )


@pytest.mark.parametrize(
    ("spectrum", "corners", "periods", "expected"),
    [
        pytest.param(
            Spectrum(0.464, 0.373333),
            (0.16092, 0.804598),
            [0, 0.5, 0.905, 1.505, 2.005, 4.005],
            [0.1856, 0.464, 0.412523, 0.248062, 0.186201, 0.0932168],
            id="office-01",
        ),
        pytest.param(
            Spectrum(0.528, 0.426667),
            (0.161616, 0.808081),
            [0, 0.5, 0.908, 1.508, 2.008, 4.008],
            [0.2112, 0.528, 0.469897, 0.282935, 0.212483, 0.106454],
            id="office-02",
        ),
        pytest.param(Spectrum(0.6, 0.64), (0.213333, 1.066667), [0.2], [0.5775], id="office-04"),
        pytest.param(Spectrum(0.618344, 0.3828), (0.123815, 0.619073), [0.3], [0.618344], id="dual-02"),
        pytest.param(Spectrum(1, 0.6, 6), (0.12, 0.6), [6, 8], [0.1, 0.6 * 6 / 64], id="beyond-tl"),
    ],
)
def test_spectrum(spectrum, corners, periods, expected):
    assert (spectrum.t0_s, spectrum.ts_s) == approx(corners, rel=1e-5)
    assert spectrum.acceleration_g(np.array(periods)) == approx(expected, rel=1e-5)


@pytest.mark.parametrize(
    ("sds", "sd1", "s1", "risk", "expected"),
    [
        pytest.param(0.464, 0.3733, 0.4, "II", "D", id="office-05-SC"),
        pytest.param(0.528, 0.4267, 0.4, "II", "D", id="office-05-SD"),
        pytest.param(0.6, 0.64, 0.4, "II", "D", id="office-05-SE"),
        pytest.param(0.464, 0.01, 0.4, "II", "C", id="office-05-by-SDS-alone"),
        pytest.param(0.618344, 0.3828, 0.33, "IV", "D", id="dual-02"),
        (0.166, 0.066, 0.1, "IV", "A"),
        (0.167, 0.05, 0.1, "II", "B"),
        (0.167, 0.05, 0.1, "IV", "C"),
        (0.1, 2 / 3 * 0.3, 0.3, "II", "D"),
        (1.0, 0.7, 0.75, "III", "E"),
        (1.0, 0.7, 0.75, "IV", "F"),
    ],
)
def test_design_category(sds, sd1, s1, risk, expected):
    assert design_category(Spectrum(sds, sd1), s1=s1, risk_category=risk) == expected


@pytest.mark.parametrize(
    ("system", "height", "sd1", "computed", "expected"),
    [
        pytest.param("rc-special-frame", 18.5, 0.3733, 0.8, (0.643933, 0.901506, 0.8), id="office-06"),
        pytest.param("rc-special-frame", 18.5, 0.3733, 0.769, (0.643933, 0.901506, 0.769), id="office-06-y"),
        pytest.param(
            "rc-dual",
            27,
            0.3828,
            0.141138,
            (0.57802, 0.809228, 0.57802),
            id="dual-03",
            marks=pytest.mark.verifies("Seismic", "corrected", "dual-03, limits on the period"),
        ),
        # 0.0724 x 20^0.8 with Cu halfway from 1.5 to 1.4; 0.0731 x 25^0.75 with Cu = 1.7
        pytest.param("steel-special-frame", 20, 0.25, 3, (0.795358, 1.153269, 1.153269), marks=STEEL_PERIODS),
        pytest.param("steel-ebf", 25, 0.05, 1, (0.817283, 1.389381, 1), marks=STEEL_PERIODS),
    ],
)
@pytest.mark.verifies("Seismic", "study", "office-06, limits on the period")
def test_period_limits(verify, system, height, sd1, computed, expected):
    ta = base_shear.approximate_period_s(SYSTEMS[system], height)
    used = base_shear.design_period_s(computed_s=computed, approximate_s=ta, sd1=sd1)
    verify("Ta, s; Cu Ta, s; T, s", (ta, base_shear.upper_limit_factor(sd1) * ta, used), expected, rel=1e-5)


@pytest.mark.parametrize(
    ("sds", "sd1", "period", "weight", "expected"),
    [
        (0.464, 0.37333, 0.8, 18603.4, (0.058, 0.0583328, 0.020416, 1079.0)),
        (0.464, 0.37333, 0.781, 18886.3, (0.058, 0.0597519, 0.020416, 1095.41)),
        (0.528, 0.42667, 0.783, 18894.5, (0.066, 0.0681146, 0.023232, 1247.03)),
        (0.6, 0.64, 0.787, 19000.9, (0.075, 0.101652, 0.0264, 1425.06)),
    ],
)
@pytest.mark.verifies("Seismic", "study", "office-07, base shear")
def test_office_07_base_shear(verify, sds, sd1, period, weight, expected):
    found = base_shear.response_coefficient(Spectrum(sds, sd1), period_s=period, s1=0.4, r=8, importance=1)
    verify(
        "Cs; its cap; its floor; V, kN", (found.plateau, found.cap, found.least, found.cs * weight), expected, rel=1e-4
    )
    assert found.near_fault == 0


@pytest.mark.parametrize(("period", "shear"), [(0.578, 8027.78), (1.12, 4437.62)])
@pytest.mark.verifies("Seismic", "corrected", "dual-04, base shear")
def test_dual_04_base_shear(verify, period, shear):
    found = base_shear.response_coefficient(Spectrum(0.6183, 0.3828), period_s=period, s1=0.33, r=7, importance=1.5)
    verify("Least Cs; V, kN", (found.least, found.cs * 60590.3), (0.0408078, shear), rel=1e-5)


@pytest.mark.parametrize(
    ("spectrum", "s1", "period", "expected"),
    [
        pytest.param(Spectrum(1.0, 0.68), 0.59, 3, 0.044, id="least"),
        pytest.param(Spectrum(1.0, 0.9), 0.8, 3, 0.5 * 0.8 / 8, id="near-fault"),
        pytest.param(Spectrum(0.2, 0.1), 0.1, 3, 0.01, id="one-percent"),
        pytest.param(Spectrum(0.5, 1.0, 2), 0.5, 3, 2 / 9 / 8, id="beyond-tl"),
    ],
)
def test_bounds_of_cs(spectrum, s1, period, expected):
    assert base_shear.response_coefficient(spectrum, period_s=period, s1=s1, r=8, importance=1).cs == approx(expected)


def test_office_08_storey_forces():
    weights = 9.81e-3 * np.array([465597.91, 451641.11, 416529.01, 297737.19, 264869.81])
    shares = base_shear.vertical_distribution(weights, np.cumsum(OFFICE_HEIGHTS_MM) / 1000, 0.8)
    assert 0.058 * weights.sum() * shares == approx([87.0125, 187.305, 262.21, 254.413, 288.059], rel=1e-5)


@pytest.mark.verifies("Seismic", "study", "dual-05, vertical distribution")
def test_dual_05_storey_forces(verify):
    weights = np.array([13707.35, 13471.05, 9595.96, 9595.96, 9949.05, 3780.04])
    shares = base_shear.vertical_distribution(weights, 4.0 * np.arange(1, 7), 1.12)
    verify("Storey force, kN", 2124.94 * shares, [108.676, 264.807, 320.845, 467.698, 649.547, 313.367], rel=1e-5)


@pytest.mark.verifies("Seismic", "staad", "Equivalent lateral force")
def test_staad_equivalent_lateral_force(verify):
    # The example's Ta uses Ct in feet, which the standard's metric 0.0466 rounds.
    verify("Ta, s", base_shear.approximate_period_s(FRAME, 16), 0.565, rel=1e-3)
    period = base_shear.design_period_s(computed_s=1.286, approximate_s=0.565, sd1=0.673)
    cs = base_shear.response_coefficient(Spectrum(1.21067, 0.673), period_s=period, s1=0.673, r=3, importance=1).cs
    forces = 800 * cs * base_shear.vertical_distribution(np.full(4, 200.0), 4.0 * np.arange(1, 5), period)
    verify("T, s; Cs; k", (period, cs, base_shear.distribution_exponent(period)), (0.791, 0.2835, 1.1457), rel=1e-3)
    verify("Storey force, kN", forces, [19.51, 43.15, 68.67, 95.47], rel=1e-3)


def test_office_13_redundancy():
    shears = np.array([1827.701, 1672.576, 1332.114, 892.935, 473.124])
    assert combinations.storeys_tested_for_redundancy(shears, shears[0]).tolist() == [True] * 4 + [False]
    assert combinations.redundancy_factor("D", conditions_shown=False) == 1.3
    assert combinations.redundancy_factor("C", conditions_shown=False) == 1.0


@pytest.mark.parametrize(
    ("sds", "heavy", "light"),
    [(0.464, 1.2928, 0.8072), (0.528, 1.3056, 0.7944), (0.6, 1.32, 0.78), (0.6183, 1.32366, 0.77634)],
)
def test_office_14_and_dual_06_vertical_effect(sds, heavy, light):
    assert np.array(combinations.gravity_with_earthquake(sds)) == approx(np.array([[heavy, 1, 0], [light, 0, 0]]))


def test_office_14_orthogonal_factors():
    expected = [(0.3, 1), (-0.3, -1), (0.3, -1), (-0.3, 1), (1, 0.3), (-1, -0.3), (1, -0.3), (-1, 0.3)]
    assert sorted(combinations.orthogonal_factors(signed=True)) == sorted(expected)


@pytest.mark.verifies("Seismic", "study", "office-15, drift")
def test_office_15_drift(verify):
    design = drift.design_drift(np.array([5.616, 8.996, 6.778, 6.091, 4.298]), cd=5.5, importance=1)
    verify("Design drift, mm", design, [30.888, 49.478, 37.279, 33.5005, 23.639])
    for rho, limits in ((1.0, [80, 80, 70, 70, 70]), (1.3, [61.5385, 61.5385, 53.8462, 53.8462, 53.8462])):
        ratio = drift.allowable_drift_ratio(FRAME, risk_category="II", category="D", rho=rho)
        assert ratio * OFFICE_HEIGHTS_MM == approx(limits, rel=1e-5)


def test_dual_10_drift():
    design = drift.design_drift(np.diff([0, 0.09, 0.17, 0.28, 0.35, 0.43, 0.48, 0.48]), cd=5.5, importance=1.5)
    assert design == approx([0.33, 0.293333, 0.403333, 0.256667, 0.293333, 0.183333, 0], rel=1e-5)
    assert 4000 * drift.allowable_drift_ratio(SYSTEMS["rc-dual"], risk_category="IV", category="D", rho=1.3) == 40


@pytest.mark.verifies("Seismic", "corrected", "office-16, soft storey")
def test_office_16_soft_storey(verify):
    k = [452444.47, 271712.34, 299984.45, 196510.1, 132387.41]
    to_next, to_mean = 100 * np.array([irregularities.stiffness_ratios(k[i], k[i + 1 :]) for i in range(4)]).T
    assert to_next == approx([166.516, 90.5755, 152.656, 148.436], rel=1e-5)
    verify("Stiffness over that of three above, %", to_mean, [176.689, 129.617, 182.418, 148.436], rel=1e-5)
    assert max(max(irregularities.softness(k[i], k[i + 1 :])) for i in range(4)) < 1


def test_office_17_mass():
    mass = [474512.71, 459944.62, 433869.76, 301814.1, 266745.52]
    found = [irregularities.mass_ratio(lower_kn=mass[i], upper_kn=mass[i + 1], upper_is_roof=i == 3) for i in range(4)]
    assert found == approx([1.03167, 1.0601, 1.43754, 0.883807], rel=1e-5)


@pytest.mark.verifies("Seismic", "corrected", "office-19, stability")
def test_office_19_stability(verify):
    theta = drift.stability_coefficient(
        gravity_kn=np.array([18886.34, 14231.37, 9719.28, 5577.68, 2616.81]),
        elastic_drift_ratio=np.array([30.9, 49.3, 37.2, 33.5, 23.6]) / 5.5 / OFFICE_HEIGHTS_MM,
        shear_kn=np.array([1830.33, 1674.95, 1335.69, 902.14, 486.88]),
    )
    verify("θ", theta, [0.0144929, 0.0190401, 0.0140618, 0.0107595, 0.00658918], rel=1e-5)
    assert drift.stability_limit(5.5) == approx(0.0909091)
    assert drift.stability_limit(1.5) == 0.25


@pytest.mark.verifies("Seismic", "study", "dual-01, site class")
def test_dual_01_site_class(verify):
    readings = [[9], [17, 12, 30, 28, 36], [36, 43, 18], [18, 16], [14, 23]]
    profile = classify([Layer(t, np.mean(n)) for t, n in zip([3, 12, 5, 4, 5], readings, strict=True)])
    verify("Mean N", profile.blows, 19.5768, rel=1e-5)
    assert (profile.depth_m, profile.site_class) == (29, "SD")
