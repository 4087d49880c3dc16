"""The rules for slabs, the plate that bends a panel, and the critical section, against tables and hand calculations."""

import numpy as np
import pytest
import shapely
from pytest import approx

from kokoh.checks import Status
from kokoh.codes.sni2847 import slabs
from kokoh.codes.sni2847.edition import SNI_2013
from kokoh.design.concrete.basis import Grades
from kokoh.design.concrete.slabs.actions import wood_armer
from kokoh.design.concrete.slabs.perimeter import Plate
from kokoh.design.concrete.slabs.strip import Action, Strip, lightest_mat, mat_checks, shear_check
from kokoh.fem.panel import PanelPlate
from kokoh.project.notation import Mat, read_mat

OFFICE = Strip(Grades(SNI_2013, 25, 392, 392, 240, 20), 110, two_way=True)
NO_EDGE = shapely.MultiLineString()


def checked(strip, moment, mat):
    return {check.id: check for check in mat_checks(strip, mat, [moment], given=True)}


@pytest.mark.parametrize(
    ("long", "beta", "fy", "least"), [(4450, 2, 392, 90), (4450, 1.6667, 392, 94.2347), (5700, 2.11111, 240, 100.675)]
)
def test_office_20_and_dual_12_thickness_on_stiff_beams(long, beta, fy, least):
    assert slabs.two_way_thickness(long_mm=long, short_mm=long / beta, fy_mpa=fy, alpha=7.2) == approx(least, rel=1e-4)


def test_thickness_on_soft_beams_and_on_none():
    panel = {"long_mm": 6000, "short_mm": 4000, "fy_mpa": 420}
    assert slabs.two_way_thickness(**panel, alpha=1.0) == approx(6000 * 1.1 / (36 + 5 * 1.5 * 0.8))
    assert slabs.two_way_thickness(**panel, alpha=1.0, soft_edge=True) == approx(1.1 * 6600 / 42)
    assert slabs.two_way_thickness(**panel, alpha=0.1) == approx(6000 / 33)
    assert slabs.flat_slab_thickness(clear_span_mm=6000, fy_mpa=420, exterior=True) == approx(200)
    assert slabs.flat_slab_thickness(clear_span_mm=3000, fy_mpa=280, exterior=False) == 125


def test_legacy_landing_shrinkage_steel():
    assert slabs.least_steel_ratio(240) * 2125 * 150 == approx(637.5)
    assert [slabs.least_steel_ratio(fy) for fy in (420, 550)] == approx([0.0018, 0.0014])


@pytest.mark.parametrize(("moment", "spacing"), [(10.698, 211.277), (26.5383, 79.199)])
@pytest.mark.verifies("Concrete", "corrected", "office-22, 23, slab bars")
def test_office_22_and_23_need_these_spacings(verify, moment, spacing):
    check = checked(OFFICE, Action(moment), Mat(10, spacing))["slab.flexure"]
    verify("Ratio at the spacing needed", check.ratio, 1, rel=1e-4)
    assert check.inputs["d_mm"] == 85


def test_office_22_gets_the_study_s_mat_and_office_23_fails_with_its():
    chosen = lightest_mat(OFFICE, (Action(10.698),))
    assert str(chosen) == "D10-200"
    assert checked(OFFICE, Action(10.698), chosen)["slab.bar-spacing"].capacity == 220
    assert shear_check(OFFICE, chosen, Action(20)).capacity == approx(0.75 * 0.17 * 5 * 85)
    given = checked(OFFICE, Action(26.5383), read_mat("D10-100"))["slab.flexure"]
    assert given.status is Status.FAIL
    assert "heavier mat than D10-100" in given.advice


def test_a_waffle_slab_hogs_and_shears_on_its_ribs_alone():
    waffle, mat = OFFICE._replace(thickness_mm=300, rib_share=0.15), Mat(10, 200)
    pull = mat.area_mm2_m * 392
    for hogging, width in ((True, 150), (False, 1000)):
        checks = checked(waffle, Action(10, hogging=hogging), mat)
        assert checks["slab.flexure"].capacity == approx(0.9 * pull * (275 - pull / (1.7 * 25 * width)) / 1e6, rel=1e-5)
    assert shear_check(waffle, mat, Action(10)).capacity == approx(0.75 * 1.1 * 0.17 * 5 * 150 * 275 / 1e3)


def test_chosen_mats_pass_when_given_and_never_get_lighter_with_the_moment():
    areas = []
    for moment in np.sort(np.random.default_rng(1).uniform(0, 30, 40)):
        mat = lightest_mat(OFFICE, (Action(moment),))
        assert {check.status for check in checked(OFFICE, Action(moment), mat).values()} == {Status.PASS}
        areas.append(mat.area_mm2_m)
    assert areas == sorted(areas)


@pytest.mark.parametrize("text", ["10-150", "D10", "2D10-150", "D99-150", "D10-150/200"])
def test_a_mat_that_cannot_be_read_is_refused(text):
    with pytest.raises(ValueError, match="D10-150"):
        read_mat(text)


def bent(outline, held, fixed, poisson):
    plate = PanelPlate(outline, held, poisson)
    return plate.bend(plate.areas_m2[:, None], fixed)


# Timoshenko and Woinowsky-Krieger, Theory of Plates and Shells, Tables 8 and 35, for a Poisson's ratio of 0.3.
@pytest.mark.parametrize(
    ("aspect", "fixed", "sagging", "hogging", "deflection"),
    [
        (1, False, 0.0479, None, 0.00406),
        (2, False, 0.1017, None, 0.01013),
        (1, True, 0.0231, -0.0513, 0.00126),
        (2, True, 0.0412, -0.0829, 0.00254),
    ],
)
@pytest.mark.parametrize("degrees", [0, 35])
@pytest.mark.verifies("Concrete", "timoshenko", "Slab panels of 1:1 and 1:2, hinged and clamped")
def test_rectangular_plates(verify, aspect, fixed, sagging, hogging, deflection, degrees):
    outline = shapely.affinity.rotate(shapely.box(0, 0, 4, 4 * aspect), degrees)
    found = bent(outline, outline.boundary, outline.boundary if fixed else NO_EDGE, 0.3)
    verify("Sagging moment, qa²", found.moments[0, :, :2].max() / 4**2, sagging, rel=0.035)
    verify("Sag, qa⁴/D", found.sags.max() / 4**4, deflection, rel=0.035)
    if fixed:
        verify("Hogging moment, qa²", found.moments[0, :, :2].min() / 4**2, hogging, rel=0.035)


def test_a_cantilever_balances_its_load():
    root = shapely.LineString([(0, 0), (8, 0)])
    found = bent(shapely.box(0, 0, 8, 1.5), root, root, 0.0)
    assert np.median(np.sort(found.moments[0, :, 1])[:40]) == approx(-(1.5**2) / 2, rel=0.02)
    assert (found.shears.max(), found.sags.max()) == approx((1.5, 1.5**4 / 8), rel=0.03)


def test_wood_armer():
    moments = np.array([[10, 4, 3], [10, -6, 3], [-5, -6, 3], [0, 0, -3]], float)
    assert wood_armer(moments) == approx(np.array([[13, 7], [10 + 9 / 6, 0], [0, 0], [3, 3]]))


COLUMN, FLOOR = shapely.box(-0.2, -0.3, 0.2, 0.3), shapely.box(-9, -9, 9, 9)


def critical_section(column, offset, slab, thickness=0.0):
    return Plate(slab).critical_section(column, offset, thickness)


def test_stress_round_an_inner_column():
    b1, b2, d = 0.6, 0.8, 0.2
    polar = d * b1**3 / 6 + b1 * d**3 / 6 + d * b2 * b1**2 / 2
    by_shear = 1 - 1 / (1 + 2 / 3 * (b1 / b2) ** 0.5)
    section = critical_section(COLUMN, d / 2, FLOOR)
    assert (section.length_m, section.sides, section.aspect) == approx((2.8, 4, 1.5))
    stress = np.abs(section.stresses_mpa(d) @ [400, 0, 50]).max()
    assert stress == approx((400 / (2.8 * d) + by_shear * 50 * b1 / 2 / polar) / 1e3)


def test_stress_at_an_edge_column():
    """The slab lies towards +x. A column that holds its hogging moment adds to the stress on the inner side."""
    b1, b2, d = 0.5, 0.8, 0.2
    inner = b1**2 / (2 * b1 + b2)
    polar = 2 * (b1 * d**3 / 12 + d * b1**3 / 12 + b1 * d * (b1 / 2 - inner) ** 2) + b2 * d * inner**2
    about_centroid = 90 - 200 * (0.3 - inner)
    by_shear = 1 - 1 / (1 + 2 / 3 * (b1 / b2) ** 0.5)
    section = critical_section(COLUMN, d / 2, shapely.box(-0.2, -9, 9, 9))
    assert (section.length_m, section.sides) == approx((1.8, 3))
    stress = (section.stresses_mpa(d) @ [200, 0, -90]).max()
    assert stress == approx((200 / (1.8 * d) + by_shear * about_centroid * inner / polar) / 1e3)


def test_edges_and_openings_shorten_the_section():
    corner = critical_section(COLUMN, 0.1, shapely.box(-0.2, -0.3, 9, 9))
    assert (corner.length_m, corner.sides) == approx((0.5 + 0.7, 2))
    # With 200 mm of slab behind the column, the section that runs out to the edge is shorter than the closed one.
    assert critical_section(COLUMN, 0.1, shapely.box(-0.4, -9, 9, 9)).length_m == approx(2 * 0.7 + 0.8)
    pierced = FLOOR.difference(shapely.box(1, -0.5, 2, 0.5))
    assert critical_section(COLUMN, 0.1, pierced, 0.25).length_m == approx(2.8 - 0.3)
    assert critical_section(COLUMN, 0.1, pierced, 0.05).length_m == approx(2.8)


def test_punching_strength_and_drift():
    usual = {"fc_mpa": 25, "aspect": 1, "sides": 4, "d_mm": 200, "perimeter_mm": 2400}
    assert slabs.punching_stress(**usual) == approx(1.65)
    assert slabs.punching_stress(**usual | {"aspect": 4}) == approx(0.17 * 1.5 * 5)
    assert slabs.punching_stress(**usual | {"perimeter_mm": 8000}) == approx(0.083 * 3 * 5)
    assert [slabs.drift_without_stirrups(ratio) for ratio in (0, 0.4, 0.8)] == approx([0.035, 0.015, 0.005])
