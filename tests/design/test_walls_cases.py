"""Wall clauses against the recomputed values of a study, and flanged walls against concreteproperties."""

import numpy as np
import pytest
import shapely
from concreteproperties import stress_strain_profile as profiles
from concreteproperties.concrete_section import ConcreteSection
from concreteproperties.material import Concrete, SteelBar
from concreteproperties.pre import add_bar
from concreteproperties.results import UltimateBendingResults
from design.by_hand import grades
from pytest import approx
from sectionproperties.pre.geometry import Geometry

from kokoh.codes.sni2847 import development, shear, walls
from kokoh.codes.sni2847.edition import SNI_2013, SNI_2019
from kokoh.design.concrete.rules import Checker
from kokoh.design.concrete.shear import Action
from kokoh.design.concrete.surface import Reinforced
from kokoh.design.concrete.walls.diagonal import Coupling, design_diagonals
from kokoh.design.concrete.walls.interaction import ALONG, interactions, ratios
from kokoh.design.concrete.walls.shear import WebShear
from kokoh.design.concrete.walls.subject import Given, Make
from kokoh.project.notation import Bars, Mat
from kokoh.response import Detailing

LAYERS = [*range(50, 301, 50), *range(480, 5521, 240), *range(5700, 6001, 50)]
PU_KN = 3477.921


def interaction(section, normals, edition):
    return interactions([section], normals[None], edition)[0]


def ratios_on(curves, axial, moments):
    return ratios([curves], np.asarray(axial)[..., None], np.asarray(moments)[..., None, :])[..., 0, :]


@pytest.fixture(scope="module")
def studied():
    """300 x 6000, with two D22 in each layer."""
    bars = np.array([(y, 3000 - depth) for depth in LAYERS for y in (-100, 100)], float)
    outline = shapely.box(-150, -3000, 150, 3000)
    section = Reinforced(outline=outline, bars_mm=bars, bar_area_mm2=np.pi * 121, fc_mpa=30, fy_mpa=390)
    return interaction(section, ALONG, SNI_2013)


def test_dual_13_thickness():
    """The study's third rule, 0.0171 lw sqrt(mu), is from a textbook and no part of the standard."""
    assert walls.simplified_thickness(6000) == 240
    assert walls.boundary_width(unsupported_mm=4000, neutral_mm=1282, length_mm=6000, hinges=True) == 250
    assert walls.boundary_width(unsupported_mm=4000, neutral_mm=2250, length_mm=6000, hinges=True) == 300


@pytest.mark.verifies("Concrete", "corrected", "dual-31, a wall in flexure")
def test_dual_31_strong_axis(verify, studied):
    """The study printed 19,859 kNm, with the wrong sign on its tension bars."""
    verify("Mn, kNm", studied.moment_at(0, np.array([5350.648, PU_KN])), [38567.2, 35347.8], rel=0.002)
    assert [studied.neutral_at(0, axial) for axial in (5350.648, PU_KN)] == approx([1494.99, 1281.56], rel=0.003)
    assert ratios_on(studied, np.array(PU_KN), np.array([32441.9])) == approx(1, rel=0.003)


@pytest.mark.verifies("Concrete", "corrected", "dual-33, a wall in shear")
def test_dual_33_shear(verify):
    make = Make(Checker(grades(fc=30, edition=SNI_2013), Detailing.SPECIAL), 300, 2, Given(*[None] * 7))
    web = WebShear(make, 6000, 4.0, 385.799, "", "", 385.799 * 35000 / 1103.125)
    check = web.check("wall.shear", Mat(12, 150, plain=True))
    found = [check.inputs[name] for name in ("rho", "alpha", "Vn_kN", "phi")]
    expected = [0.00502655, 0.17, 3847.5, 0.6, 2308.5]
    verify("ρ; α; Vn, kN; phi; phi Vn, kN", [*found, check.capacity], expected, rel=1e-5)
    assert web._replace(at_flexural_strength_kn=3800).strength_kn(0.00502655, 240) == approx(2885.62, rel=1e-5)
    assert web.nominal_kn(0.05, 240) == approx(8182.98, rel=1e-5)
    across = shear.concrete_shear(fc_mpa=30, web_mm=6000, d_mm=250, axial_mpa=PU_KN / 1800)
    assert across == approx(1589.45e3, rel=1e-5)


@pytest.mark.verifies("Concrete", "corrected", "dual-34, boundary element")
def test_dual_34_boundary(verify, studied):
    """c at Pu needs no boundary element. The study's c, at Pu / 0.65, would have called for one."""
    limit = walls.neutral_axis_limit(SNI_2013, length_mm=6000, drift_ratio=1.76 / 24000)
    verify("Limit on c, mm", limit, 1428.57, rel=1e-5)
    assert studied.neutral_at(0, PU_KN) < limit < studied.neutral_at(0, PU_KN / 0.65)
    assert walls.needs_boundary_ties(steel_ratio=0.0506844, fy_mpa=390)
    assert walls.boundary_tie_spacing(SNI_2013, bar_mm=22, yielding=True) == 200
    # In 2019: 6000 / (600 x 1.5 x 0.005), and 6 db.
    assert walls.neutral_axis_limit(SNI_2019, length_mm=6000, drift_ratio=0) == approx(1333.33, rel=1e-5)
    assert walls.boundary_tie_spacing(SNI_2019, bar_mm=22, yielding=True) == 132


def test_dual_35_laps():
    bar = {"bar_mm": 22, "fy_mpa": 390, "fc_mpa": 30}
    laps = [walls.wall_lap(yielding=yielding, **bar) for yielding in (False, True)]
    assert [development.development_length(**bar), *laps] == approx([921.463, 1197.9, 1497.38], rel=1e-5)


def test_an_ordinary_wall_in_shear():
    """200 x 4000 with D10-200 in two curtains: (0.17 x 5 + 0.003927 x 420) x 200 x 3200 = 1600 kN."""
    make = Make(Checker(grades(), Detailing.ORDINARY), 200, 2, Given(*[None] * 7))
    web = WebShear(make, 4000, 3.0, 1000, "", "", 1e9)
    assert web.check("wall.shear", Mat(10, 200)).capacity == approx(0.75 * 1599.6, rel=1e-4)
    # A tension of 1.75 MPa halves the concrete's share.
    assert web._replace(tension_mpa=1.75).nominal_kn(0, 420) == approx(0.085 * 5 * 640)


def test_diagonal_bars():
    """400 x 1200 over 1500, with 4D25 in two layers 65 apart: their middle is 40 + 13 + 10 + 45 = 108 from a face."""
    beam = Coupling(Checker(grades(fc=30), Detailing.SPECIAL), "beam", 400, 1200, 1500, Action(700, ""))
    sine = 984 / np.hypot(984, 1500)
    given = design_diagonals(beam, Bars(4, 25), None)
    assert given.checks[0].capacity == approx(0.85 * 2 * 1963.5 * 0.420 * sine, rel=1e-4)
    assert {check.status for check in given.checks} == {"pass"}
    # No bars can pass 0.85 x 0.83 sqrt(30) x 400 x 1200 = 1855 kN.
    crushed = design_diagonals(beam._replace(action=Action(1900, "")), None, None).checks[0]
    assert (crushed.status, crushed.capacity) == ("fail", approx(1854.8, rel=1e-4))


LEGS = {
    "T": [((0, -1500), (0, 1500)), ((-1300, 1500), (900, 1500))],
    "L": [((0, -1500), (0, 1500)), ((0, 1500), (1800, 1500))],
    "C": [((0, -1500), (0, 1500)), ((0, 1500), (1500, 1500)), ((0, -1500), (1500, -1500))],
}


def flanged(legs):
    """250 thick, with thicker bars at each leg's far end."""
    lines = shapely.linestrings(legs)
    outline = shapely.union_all(shapely.buffer(lines, 125, cap_style="square"))
    places = [np.linspace(start, stop, 5)[1:] for start, stop in legs]
    middle = np.array(outline.centroid.coords[0])
    return Reinforced(
        outline=shapely.transform(outline, lambda points: points - middle),
        bars_mm=np.concatenate([[legs[0][0]], *places]) + np.array([7, 3]) - middle,
        bar_area_mm2=np.array([2000.0, *[600, 600, 600, 1500] * len(legs)]),
        fc_mpa=30,
        fy_mpa=420,
    )


@pytest.mark.parametrize("shape", LEGS)
@pytest.mark.verifies("Concrete", "concreteproperties", "T, L and C walls")
def test_flanged_walls_against_concreteproperties(verify, shape):
    section = flanged(LEGS[shape])
    block = profiles.RectangularStressBlock(
        compressive_strength=30, alpha=0.85, gamma=0.85 - 0.05 * 2 / 7, ultimate_strain=0.003
    )
    concrete = Concrete("concrete", 2.4e-6, profiles.ConcreteLinear(elastic_modulus=25e3), "grey", block, 3.0)
    yielding = profiles.SteelElasticPlastic(yield_strength=420, elastic_modulus=200e3, fracture_strain=5)
    geometry = Geometry(section.outline, concrete)
    for (y, z), area in zip(section.bars_mm, section.bar_area_mm2, strict=True):
        geometry = add_bar(geometry, area, SteelBar("bar", 7.85e-6, yielding, "k"), y, z, n=4)
    other = ConcreteSection(geometry, moment_centroid=(0, 0))
    for angle, way, share in [
        (0, 1, 0.03),
        (0, 1, 0.33),
        (0, -1, 0.17),
        (0, -1, 0.51),
        (0.7, 1, 0.22),
        (2.0, -1, 0.43),
    ]:
        axis = np.array([-np.sin(angle), np.cos(angle)])
        normal = way * axis
        farthest = (np.array(section.outline.exterior.coords) @ normal).max() - (section.bars_mm @ normal).min()
        theta = np.arctan2(-normal[0], normal[1])
        point = other.calculate_ultimate_section_actions(share * farthest, UltimateBendingResults(theta=theta))
        # Its m_x compresses +z and its m_y compresses +y.
        axial, moment = np.array(point.n / 1e3), (point.m_y * axis[0] + point.m_x * axis[1]) / 1e6
        phi = np.interp(0.003 * (1 / share - 1), (0.0021, 0.005), (0.65, 0.9))
        curves = interaction(section, axis[None], SNI_2019)
        verify("Mn, kNm", curves.moment_at(int(way < 0), axial), way * moment, rel=0.01)
        ratio = ratios_on(curves, phi * axial, np.array([phi * moment]))
        balanced = other.calculate_ultimate_section_actions(farthest * 3 / 5.1, UltimateBendingResults(theta=theta))
        if phi * point.n < 0.65 * balanced.n:
            verify("Ratio at its design points", ratio, 1, rel=0.01)
        else:
            assert ratio > 1
            why = "On the safe side. Kokoh cuts off the bulge where a rising phi lets phi Pn grow with the moment."
            verify("Ratio where phi Pn exceeds 0.65 Pb", ratio, 1, rel=0.12, aim=0.01, why=why)


@pytest.mark.parametrize("shape", LEGS)
def test_larger_forces_never_lower_the_ratio(shape):
    curves, random = interaction(flanged(LEGS[shape]), ALONG, SNI_2019), np.random.default_rng(18)
    axial, moments = random.uniform(0, 8000, 2000), random.uniform(-2e4, 2e4, (2000, 1))
    assert ratios_on(curves, 1.1 * axial, 1.1 * moments) == approx(1.1 * ratios_on(curves, axial, moments))
    for way in (axial, -axial / 4):
        assert (ratios_on(curves, way, 1.1 * moments) >= ratios_on(curves, way, moments) - 1e-9).all()
