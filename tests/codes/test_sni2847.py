"""The clauses of SNI 2847 against worked examples: recomputed Indonesian studies, and StructurePoint's in US units."""

import math

import pytest
from pytest import approx

from kokoh.codes.sni2847 import columns, development, flexure, frames, shear
from kokoh.codes.sni2847.edition import EDITIONS, SNI_2013, SNI_2019

INCH, KIP, KSI, KIP_FT = 25.4, 4448.222, 6.894757, 1.355818e6
# SI editions round their constants: 0.17 for 0.166, 0.083 for 0.0830, 0.66 for 0.664.
SI_CONCRETE_SHEAR = 0.17 / (2 * math.sqrt(KSI / 1000))


def test_a_frame_cites_its_own_clause_where_it_has_one():
    assert SNI_2019.cite("beam shear", "special") == "SNI 2847:2019 18.6.5, 22.5"
    assert SNI_2013.cite("strong column", "special") == "SNI 2847:2013 21.6.2.2"
    assert set(EDITIONS) == {"SNI 2847:2019", "SNI 2847:2013", "SK SNI T-15-1991"}


def test_beta1():
    assert [flexure.beta1(fc) for fc in (20, 28, 30, 54, 55)] == approx([0.85, 0.85, 0.835714, 0.664286, 0.65])


@pytest.mark.parametrize(("web", "d", "fy", "area"), [(400, 480.5, 392, 686.429), (300, 492, 390, 529.846)])
def test_office_27_and_dual_15_least_steel(web, d, fy, area):
    assert flexure.least_beam_steel(fc_mpa=30, fy_mpa=fy, web_mm=web, d_mm=d) == approx(area, rel=1e-5)


def test_dual_11_least_depth():
    depths = [flexure.least_beam_depth(span_mm=span, fy_mpa=390, continuous_ends=0) for span in (8000, 6000, 4000)]
    assert depths == approx([478.571, 358.929, 239.286], rel=1e-5)


def test_dual_15_hooks():
    hooks = [development.joint_hook_length(bar_mm=bar, fy_mpa=390, fc_mpa=30) for bar in (16, 13)]
    assert hooks == approx([210.975, 171.417], rel=1e-5)


def test_dual_35_lap():
    assert development.development_length(bar_mm=22, fy_mpa=390, fc_mpa=30) == approx(921.463)
    assert development.lap_length(bar_mm=22, fy_mpa=390, fc_mpa=30) == approx(1197.9, rel=1e-5)


@pytest.mark.parametrize(
    ("d", "bar", "limit"), [(480.5, 19, 114), (492, 16, 96), (337.5, 19, 84.375), (243.5, 13, 60.875)]
)
def test_office_28_and_dual_22_hoop_spacing(d, bar, limit):
    assert frames.special_hinge_spacing(d_mm=d, bar_mm=bar) == limit
    assert shear.stirrup_spacing(steel_shear_n=0, fc_mpa=30, web_mm=300, d_mm=d) == d / 2


@pytest.mark.verifies("Concrete", "study", "dual-21, a beam's shear")
def test_dual_21_beam_shear(verify):
    section = {"fc_mpa": 30, "web_mm": 300, "d_mm": 492}
    steel = shear.steel_shear(area_per_mm=50 * math.pi / 110, fyt_mpa=240, d_mm=492)
    found = shear.concrete_shear(**section), steel, shear.most_steel_shear(**section)
    verify("Vc, N; Vs, N; most Vs, N", found, (137_435, 168_618, 533_569), rel=1e-5)


@pytest.mark.verifies("Concrete", "corrected", "dual-27, a column's shear")
def test_dual_27_column_shear(verify):
    section = {"fc_mpa": 30, "web_mm": 400, "d_mm": 335}
    verify("Vc, N", shear.concrete_shear(**section, axial_mpa=1_580_252 / 160_000), 212_793, rel=1e-5)
    assert shear.most_steel_shear(**section) == approx(484_406, rel=1e-5)
    assert frames.sway_shear(end_moments_nmm=2 * 321.094e6, clear_mm=3450) == approx(186_141, rel=1e-5)


def test_tension_takes_away_the_concrete_shear():
    section = {"fc_mpa": 25, "web_mm": 100, "d_mm": 100}
    assert [shear.concrete_shear(**section, axial_mpa=stress) for stress in (0, -1.75, -9)] == approx([8500, 4250, 0])


def test_dual_23_torsion_limits():
    tube = shear.Tube(300, 550, 45, 30)
    assert 0.75 * tube.threshold_nmm == approx(5.46033e6, rel=1e-5)
    assert tube.spacing_mm == 167.5


def test_dual_24_squash_load():
    squash = columns.squash_load(fc_mpa=30, fy_mpa=390, gross_mm2=160_000, steel_mm2=8 * math.pi * 121)
    assert squash == approx(5_188_470, rel=1e-5)


@pytest.mark.verifies("Concrete", "corrected", "office-32, confinement")
def test_office_32_confinement(verify):
    ratio = frames.confinement_ratio(gross_mm2=550**2, core_mm2=470**2, fc_mpa=30, fyt_mpa=392, round_hoops=False)
    verify("Ash, mm²", ratio * 200 * 470, 797.221, rel=1e-5)
    assert frames.confined_length(depth_mm=550, clear_mm=3450) == 575
    assert frames.confined_spacing(least_side_mm=550, bar_mm=22, held_spacing_mm=143) == 132


def test_third_confinement_equation():
    """kf = 1 and kn = 12 / 10, so 0.2 x 1.2 x 4,000,000 / (420 x 470^2) = 0.010347."""
    arguments = {"axial_n": 4e6, "core_mm2": 470**2, "fc_mpa": 30, "fyt_mpa": 420, "held_bars": 12}
    assert frames.heavy_confinement_ratio(**arguments, round_hoops=False) == approx(0.010347, rel=1e-4)


@pytest.mark.verifies("Concrete", "corrected", "dual-30, joint shear")
def test_dual_30_joint_fails(verify):
    pull = 2 * 1.25 * 390 * 8 * math.pi * 19**2 / 4
    demand = frames.joint_shear(bar_force_n=pull, beam_moments_nmm=2 * 250.2e6, height_mm=3450)
    width = frames.joint_width(column_width_mm=400, column_depth_mm=400, beam_width_mm=300, offset_mm=0)
    factor = frames.joint_factor(confined_faces=4, opposite=True)
    strength = SNI_2013.phi_joint * frames.joint_strength(factor=factor, fc_mpa=30, area_mm2=400 * width)
    verify("Vj, N; phi Vn, N", (demand, strength), (2_066_480, 1_266_330), rel=1e-5)


def test_an_eccentric_beam_narrows_the_joint():
    assert frames.joint_width(column_width_mm=600, column_depth_mm=600, beam_width_mm=300, offset_mm=100) == 400


@pytest.mark.verifies("Concrete", "structurepoint", "Beam in shear")
def test_sp_beam_shear(verify):
    section = {"fc_mpa": 4.35 * KSI, "web_mm": 12 * INCH, "d_mm": 17.56 * INCH}
    concrete = 0.75 * shear.concrete_shear(**section) / KIP
    assert concrete == approx(20.85 * SI_CONCRETE_SHEAR, rel=1e-3)
    why = "Kokoh's strength is the higher, since the SI editions round 2 √psi = 0.166 √MPa up to 0.17."
    verify("phi Vc, kip", concrete, 20.85, rel=0.03, aim=0.01, why=why)
    assert shear.stirrup_spacing(steel_shear_n=10.23 * KIP, **section) / INCH == approx(8.78)
    least = shear.least_stirrups(fc_mpa=4.35 * KSI, fyt_mpa=60 * KSI, web_mm=12 * INCH)
    assert least / INCH == approx(0.01 * 0.35 / (0.05 * KSI))
    assert flexure.least_beam_steel(fy_mpa=60 * KSI, **section) / INCH**2 == approx(0.702 * 1.4 / (0.2 * KSI), rel=1e-3)


@pytest.mark.verifies("Concrete", "structurepoint", "Beam in torsion")
def test_sp_torsion(verify):
    tube, steel = shear.Tube(14 * INCH, 24 * INCH, 1.75 * INCH, 4 * KSI), {"fyt_mpa": 60 * KSI, "fy_mpa": 60 * KSI}
    assert (tube.enclosed_mm2 / INCH**2, tube.perimeter_mm / INCH) == approx((215.25, 62))
    leg = tube.leg_per_mm(nominal_nmm=28 * KIP_FT / 0.75, fyt_mpa=60 * KSI)
    found = 0.75 * tube.threshold_nmm / KIP_FT, leg / INCH, tube.long_steel_mm2(leg_per_mm=leg, **steel) / INCH**2
    verify("Threshold, kip ft; At/s, in; Al, in²", found, (5.87, 0.0204, 1.265), rel=0.002)
    # The SI constant 0.42 stands for 5 sqrt(psi), which is 0.4152.
    assert tube.least_long_steel_mm2(leg_per_mm=leg, **steel) / INCH**2 == approx(
        1.771 * 0.42 / 0.4152 - 1.265, rel=0.002
    )
    stress = tube.stress_mpa(shear_n=57.14 * KIP, torque_nmm=28 * KIP_FT, d_mm=21.5 * INCH)
    verify(
        "Stress, ksi; its limit, ksi", (stress / KSI, 0.75 * tube.most_stress_mpa / KSI), (0.32555, 0.47434), rel=0.002
    )
