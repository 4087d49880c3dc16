"""Column strengths against published examples and against concreteproperties."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from concreteproperties import stress_strain_profile as profiles
from concreteproperties.concrete_section import ConcreteSection
from concreteproperties.material import Concrete, SteelBar
from concreteproperties.pre import add_bar
from concreteproperties.results import UltimateBendingResults
from design.by_hand import ELL, KIP, KIP_FT, KSI, grades, section_of
from sectionproperties.pre.geometry import Geometry

from kokoh.building.section import circle, rectangle
from kokoh.codes.sni2847.edition import SNI_2013
from kokoh.codes.sni2847.flexure import phi_by_strain
from kokoh.design.concrete.cage import Cages
from kokoh.design.concrete.profile import measure
from kokoh.design.concrete.surface import Reinforced, design_surface, nominal_curves, states
from kokoh.project.notation import Bars

UP = np.array([[0.0, 1.0]])


def box(width, depth, ys, zs, area, fc, fy, sides=True):
    bars = [(y, z) for y in ys for z in zs if z in (zs[0], zs[-1]) or (sides and y in (ys[0], ys[-1]))]
    outline = shapely.box(-width / 2, -depth / 2, width / 2, depth / 2)
    return Reinforced(outline=outline, bars_mm=np.array(bars), bar_area_mm2=area, fc_mpa=fc, fy_mpa=fy)


def ratio(surface, axial, my, mz=0.0):
    return surface.ratios(*np.array([[axial], [my], [mz]], dtype=float))[0]


def dual_column(fy=390):
    return box(400, 400, (-135, 0, 135), (-135, 0, 135), np.pi * 121, 30, fy)


@pytest.mark.verifies("Concrete", "structurepoint", "Tied column")
def test_sp_tied_column(verify):
    """The source's beta1 is 0.80 and the SI formula's 0.804, hence 1 %."""
    ys = tuple(np.linspace(-139.7, 139.7, 4))
    section = box(406.4, 406.4, ys, (-139.7, 139.7), 645.16, 5 * KSI, 60 * KSI)
    nominal = states(section, UP, np.array([13.5, 10.04, 7.99, 5.02]) / 13.5)
    verify("Pn, kip", nominal.axial_kn[0] / KIP, [957.4, 649.1, 416.8, 190.7], rel=0.01)
    verify("Mn, kip ft", -nominal.my_knm[0] / KIP_FT, [261.33, 338.54, 385.81, 318.61], rel=0.01)
    surface = design_surface(section, SNI_2013)
    for axial, moment in [(797.7, 0), (622.3, 169.86), (421.9, 220.05), (270.9, 250.77), (0, 213.96)]:
        verify("Ratio at its design points", ratio(surface, axial * KIP, moment * KIP_FT), 1, rel=0.01)


@pytest.mark.verifies("Concrete", "structurepoint", "Biaxial column")
def test_sp_biaxial_column(verify):
    ys, zs = tuple(np.linspace(-139.7, 139.7, 3)), tuple(np.linspace(-190.5, 190.5, 4))
    section = box(406.4, 508, ys, zs, 0.79 * 645.16, 6 * KSI, 60 * KSI)
    unfactored = design_surface(section, replace(SNI_2013, phi_tension=1, phi_compression=1))
    verify("Ratio at its nominal strength", ratio(unfactored, 426 * KIP, 320.8 * KIP_FT, 200.9 * KIP_FT), 1, rel=0.005)


@pytest.mark.verifies(
    "Concrete", "study", "office-30, a column's curve from a commercial program, with its bars guessed to fit"
)
def test_office_30_design_curve(verify):
    surface = design_surface(box(550, 550, (-214, 0, 214), (-214, 0, 214), 3025 / 8, 30, 392), SNI_2013)
    axial = [4587.65, -1067.22, 4323.031, 3673.629, 2986.428, 2246.042, 1999.909, 1613.83, 846.406, -64.707]
    moments = [0, 0, 290.482, 373.651, 429.08, 462.726, 507.138, 540.975, 424.107, 237.163]
    verify("Ratio at its design points", surface.ratios(np.array(axial), np.array(moments), np.zeros(10)), 1, rel=0.01)


def test_dual_24_axial_cap():
    assert ratio(design_surface(dual_column(), SNI_2013), 2698.0, 0) == pytest.approx(1, rel=1e-4)


@pytest.mark.verifies("Concrete", "corrected", "dual-25, a column's curve")
def test_dual_25_points(verify):
    nominal = states(dual_column(), UP, np.array([300, 203.03, 150]) / 335)
    assert nominal.axial_kn[0] == pytest.approx([3025.8, 1708.41, 1040.49], rel=1e-4)
    verify("Mn, kNm", -nominal.my_knm[0], [257.776, 315.468, 284.045], rel=1e-4)
    assert phi_by_strain(SNI_2013, nominal.strain[0], 390) == pytest.approx([0.65, 0.65, 0.793443], rel=1e-4)
    assert nominal_curves(dual_column()).least(1, (0, 0)) == pytest.approx(181.653, rel=0.005)


def test_dual_27_probable_moment():
    assert nominal_curves(dual_column(1.25 * 390)).most(1, (1580.252,) * 2) == pytest.approx(321.094, rel=0.005)


@pytest.mark.parametrize(("axial", "total"), [(813.98, 538.757), (1580.252, 623.853)])
@pytest.mark.verifies("Concrete", "corrected", "dual-29, strong column")
def test_dual_29_sum_of_column_moments(verify, axial, total):
    verify("Sum of Mnc, kNm", 2 * nominal_curves(dual_column()).least(0, (axial, axial)), total, rel=0.005)


def test_the_probable_moment_is_the_peak_within_the_range_of_axial_force():
    assert 2 * nominal_curves(dual_column()).most(0, (0, 4000)) == pytest.approx(630.841, rel=0.005)


def judge(cage):
    block = profiles.RectangularStressBlock(
        compressive_strength=30, alpha=0.85, gamma=0.85 - 0.1 / 7, ultimate_strain=0.003
    )
    concrete = Concrete("concrete", 2.4e-6, profiles.ConcreteLinear(elastic_modulus=25e3), "grey", block, 3.0)
    yielding = profiles.SteelElasticPlastic(yield_strength=420, elastic_modulus=200e3, fracture_strain=0.5)
    geometry = Geometry(cage.profile.outline, concrete)
    for y, z in cage.points_mm:
        geometry = add_bar(
            geometry, cage.bars.area_mm2 / cage.bars.number, SteelBar("bar", 7.85e-6, yielding, "k"), y, z, n=6
        )
    return ConcreteSection(geometry, moment_centroid=(0, 0))


@pytest.mark.parametrize(
    ("section", "bars"),
    [(rectangle(0.3, 0.8), Bars(12, 22)), (circle(0.5), Bars(8, 22)), (section_of(ELL), Bars(12, 19))],
    ids=["rectangle", "circle", "L"],
)
@pytest.mark.verifies("Concrete", "concreteproperties", "Rectangular, round and L columns, bent about random axes")
def test_points_of_concreteproperties_lie_on_the_surface(verify, section, bars):
    cage = Cages(measure(section), grades(fc=30)).cage(bars, 10)
    other, random = judge(cage), np.random.default_rng(2847)
    for angle, share in zip([0, *random.uniform(-np.pi, np.pi, 11)], np.linspace(0.15, 0.85, 12), strict=True):
        normal = np.array([-np.sin(angle), np.cos(angle)])
        farthest = (np.array(cage.profile.outline.exterior.coords) @ normal).max() - (cage.points_mm @ normal).min()
        point = other.calculate_ultimate_section_actions(share * farthest, UltimateBendingResults(theta=angle))
        phi = np.interp(0.003 * (1 / share - 1), (0.0021, 0.005), (0.65, 0.9))
        # Its m_x compresses +z, as a negative My does; its m_y compresses +y, as a positive Mz does.
        found = ratio(cage.surface, phi * point.n / 1e3, -phi * point.m_x / 1e6, phi * point.m_y / 1e6)
        verify("Ratio at its design points", found, 1, rel=0.01)


@pytest.mark.parametrize("section", [rectangle(0.3, 0.8), circle(0.5)], ids=["rectangle", "circle"])
def test_a_larger_moment_never_lowers_the_ratio(section):
    cages, random = Cages(measure(section), grades()), np.random.default_rng(5)
    for bars in cages.ladder[::4]:
        surface = cages.cage(bars, 10).surface
        axial, my, mz = random.uniform([-1500, -600, -300], [5000, 600, 300], (2000, 3)).T
        assert (surface.ratios(axial, 1.1 * my, 1.1 * mz) >= surface.ratios(axial, my, mz) - 1e-9).all()


def test_an_unsymmetrical_section_is_no_stronger_in_tension_than_its_bars():
    cage = Cages(measure(section_of(ELL)), grades()).cage(Bars(12, 19), 10)
    assert not cage.symmetric
    assert 1 <= ratio(cage.surface, -0.9 * 420 * cage.bars.area_mm2 / 1e3, 0) < 1.25


@pytest.mark.parametrize("section", [rectangle(0.2, 0.2), rectangle(0.3, 0.9), circle(0.4), section_of(ELL)])
def test_every_layout_on_offer_can_be_built(section):
    cages = Cages(measure(section), grades())
    assert len(cages.ladder) > 2
    for bars in cages.ladder:
        cage = cages.cage(bars, 13)
        assert 0.01 <= cage.steel_ratio <= 0.08
        assert cage.gap_mm >= max(40, 1.5 * bars.diameter_mm)
        cover = shapely.distance(cage.profile.outline.exterior, shapely.points(cage.points_mm))
        assert cover.min() >= 40 + 13 + bars.diameter_mm / 2 - 0.5
