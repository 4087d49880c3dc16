"""The strength of beam sections against worked examples."""

import math

import pytest
from design.by_hand import KIP_FT, KSI, grades
from pytest import approx

from kokoh.design.concrete.bending import Layer, Strip, bending_strength, cracked_inertia
from kokoh.design.concrete.web import Web, probable_moment, strength
from kokoh.project.notation import Bars

NO_BARS = Bars(0, 13)


def layers(*rows):
    return [Layer(depth, number * math.pi * size**2 / 4, fy, size) for number, size, depth, fy in rows]


HOGGING = layers((4, 16, 58, 390), (4, 16, 434, 390), (4, 16, 492, 390), (5, 8, 526, 240))


@pytest.mark.verifies("Concrete", "corrected", "dual-16, doubly reinforced beam")
def test_dual_16_doubly_reinforced(verify):
    bending = bending_strength([Strip(300, 550)], HOGGING, 30)
    verify("c, mm; Mn, kNm", (bending.neutral_mm, bending.moment_knm), (86.1194, 294.412), rel=1e-4)


@pytest.mark.verifies("Concrete", "study", "dual-18, beam at midspan")
def test_dual_18_midspan(verify):
    own = strength(Web(300, 550, 0, 0, grades(30, 390), 10), Bars(5, 16), Bars(3, 16), True)
    assert (own.d_mm, own.phi) == (492, 0.9)
    bending = bending_strength([Strip(300, 550)], layers((3, 16, 58, 390), (6, 16, 492, 390)), 30)
    verify("Mn, kNm", bending.moment_knm, 217.041, rel=1e-3)


def test_dual_29_sum_of_beam_moments():
    sagging = layers((5, 8, 24, 240), (4, 16, 58, 390), (4, 16, 116, 390), (4, 16, 492, 390))
    total = bending_strength([Strip(300, 550)], HOGGING, 30).moment_knm
    total += bending_strength([Strip(300, 550), Strip(430, 120)], sagging, 30).moment_knm
    assert total == approx(478.14, rel=1e-3)


@pytest.mark.parametrize(
    ("number", "nominal", "design"), [(4, 203.929, 183.536), (3, 154.763, 139.287), (2, 104.387, 93.9479)]
)
def test_office_25_strengths(number, nominal, design):
    """The study's d of 480.5 mm means 50 mm of cover."""
    own = strength(Web(400, 550, 0, 0, grades(30, 392, cover=50), 10), Bars(number, 19), NO_BARS, False)
    assert (own.d_mm, own.nominal_knm, own.design_knm) == approx((480.5, nominal, design), rel=1e-5)


@pytest.mark.verifies("Concrete", "corrected", "office-29, probable moments")
def test_office_29_probable_moments(verify):
    web = Web(400, 550, 0, 0, grades(30, 392, cover=50), 10)
    verify(
        "Mpr, kNm",
        [probable_moment(web, Bars(number, 19), NO_BARS, False) for number in (4, 3)],
        [251.883, 191.751],
        rel=1e-5,
    )


@pytest.mark.parametrize(
    ("area", "width", "d", "moment"),
    [
        (804.57, 300, 492, 182.921),
        (1134.57, 200, 337.5, 156.68),
        (265.57, 150, 243.5, 29.3338),
        (1608.5, 300, 463, 322.869),
    ],
)
def test_dual_19_and_20_probable_moments(area, width, d, moment):
    assert bending_strength([Strip(width, d)], [Layer(d, area, 1.25 * 390, 16)], 30).moment_knm == approx(
        moment, rel=1e-4
    )


@pytest.mark.parametrize(
    ("fc", "fy", "balanced", "most", "resistance"),
    [
        (20, 240, 0.043006, 0.0225781, 4.09962),
        (30, 400, 0.0319661, 0.0199788, 6.06535),
        (40, 240, 0.0773384, 0.0406027, 7.51338),
    ],
)
def test_office_24_balanced_and_tension_controlled_steel(fc, fy, balanced, most, resistance):
    at_balance, at_most = (
        bending_strength([Strip(1000, 1100)], [Layer(1000, ratio * 1e6, fy, 20)], fc) for ratio in (balanced, most)
    )
    assert (at_balance.strain, at_most.strain) == approx((fy / 200_000, 0.005), rel=1e-4)
    assert 0.9 * at_most.moment_knm / 1000 == approx(resistance, rel=1e-4)


@pytest.mark.verifies("Concrete", "structurepoint", "Beam in flexure")
def test_sp_beam_flexure(verify):
    bending = bending_strength([Strip(304.8, 508)], [Layer(17.56 * 25.4, 2.872 * 645.16, 60 * KSI, 28)], 4.35 * KSI)
    verify("phi Mn, kip ft", 0.9 * bending.moment_knm / KIP_FT, 201.88, rel=1e-3)


def test_a_block_deeper_than_the_flange():
    """T = 1680 kN; the overhangs take 21.25 x 300 x 80 = 510 kN, and the web 1170 kN over a = 183.5 mm."""
    bending = bending_strength([Strip(300, 700), Strip(300, 80)], [Layer(600, 4000, 420, 25)], 25)
    assert bending.moment_knm == approx(510 * 0.56 + 1170 * (0.6 - 0.09176), rel=1e-4)


def test_cracked_inertia():
    """n rho = 0.08, so k = sqrt(0.16 + 0.0064) - 0.08 = 0.32792."""
    neutral = 0.32792 * 500
    expected = 300 * neutral**3 / 3 + 8 * 1500 * (500 - neutral) ** 2
    assert cracked_inertia([Strip(300, 550)], [Layer(500, 1500, 420, 20)], 8) == approx(expected, rel=1e-4)
