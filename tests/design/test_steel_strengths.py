"""The strengths of steel sections, against AISC's design examples and hand calculations."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest

from kokoh.building.steel.properties import steel_of
from kokoh.building.steel.section import Grade, Kind, Plates
from kokoh.codes.sni1729 import combined, composite
from kokoh.codes.sni1729.edition import SNI_2015, SNI_2020
from kokoh.codes.sni1729.flexure import gradient_factor, held_top_gradient_factor
from kokoh.design.steel.axial import compression, tension
from kokoh.design.steel.flexure import major, minor
from kokoh.design.steel.shear import shear, torsion
from kokoh.design.steel.strength import OutOfScope

INCH, KIP, KSI, KIP_FT = 25.4, 4.448222, 6.894757, 1.355818
EDITIONS = pytest.mark.parametrize("edition", [SNI_2020, SNI_2015], ids=["2020", "2015"])


def near(value, rel=0.01):
    return pytest.approx(value, rel=rel)


def section(kind, d, bf, tw, tf, rolled=True, **more):
    if kind in (Kind.I, Kind.KING_CROSS):
        more = {"bf2_mm": bf, "tf2_mm": tf} | ({"d2_mm": d, "tw2_mm": tw} if kind is Kind.KING_CROSS else {}) | more
    return steel_of(Plates(kind=kind, d_mm=d, bf_mm=bf, tw_mm=tw, tf_mm=tf, **more), rolled)


@pytest.fixture(scope="module")
def example(shared):
    cases = {case["id"]: case for case in json.loads((shared / "cases/published.json").read_bytes())["cases"]}

    def look_up(name):
        """The section with the handbook's own properties, the input and the published results."""
        given = cases[name]["input"]
        if not (s := given.get("section")):
            return None, given, cases[name]["published"]
        shape = section(Kind.I, *(s[key] * INCH for key in ("d", "bf", "tw", "tf")), r_mm=(s["k"] - s["tf"]) * INCH)
        powers = {"area_mm2": "area", "ix_mm4": "Ix", "iy_mm4": "Iy", "zx_mm3": "Zx", "zy_mm3": "Zy", "j_mm4": "J"}
        tabled = {field: s[key] * INCH ** int(field[-1]) for field, key in (powers | {"cw_mm6": "Cw"}).items()}
        return replace(shape, **tabled), given, cases[name]["published"]

    return look_up


def squashed(shape, given, edition):
    lx, ly = (given[key] * INCH / 1e3 for key in ("Lcx", "Lcy"))
    return compression(shape, given["Fy"] * KSI, edition, lx, ly, ly)


def bent(shape, given, edition):
    return major(shape, given["Fy"] * KSI, edition, given["Lb"] * INCH / 1e3).strength(edition, given["Cb"])


@EDITIONS
@pytest.mark.parametrize("name", ["aisc-E.1A", "aisc-E.1D"])
@pytest.mark.verifies("Steel", "aisc-examples", "E.1A, E.1D, columns")
def test_published_columns(verify, example, name, edition):
    shape, given, published = example(name)
    strength = squashed(shape, given, edition)
    found = {"phiPn": strength.design / KIP} | {key: strength.inputs[f"{key}_MPa"] / KSI for key in ("Fe", "Fcr")}
    for key, value in published.items():
        verify("phi Pn, kip" if key == "phiPn" else "Fe and Fcr, ksi", found[key], value, rel=0.01)


@EDITIONS
@pytest.mark.parametrize(
    ("name", "state"),
    [("aisc-F.1-1A", "yielding"), ("aisc-F.1-2", "lateral-torsional buckling"), ("aisc-F.3B", "flange local buckling")],
)
@pytest.mark.verifies("Steel", "aisc-examples", "F.1-1A, F.1-2, F.3B, beams")
def test_published_beams(verify, example, name, state, edition):
    shape, given, published = example(name)
    strength = bent(shape, given, edition)
    verify(f"Mn by {state}, kip ft", strength.nominal / KIP_FT, published["Mn"], rel=0.01)
    assert strength.inputs["limit state"] == state


@EDITIONS
@pytest.mark.verifies("Steel", "aisc-examples", "F.5, weak axis; G.1, shear")
def test_published_weak_axis_and_shear(verify, example, edition):
    shape, given, published = example("aisc-F.5")
    verify("Mny, kip ft", minor(shape, given["Fy"] * KSI, edition).most_knm / KIP_FT, published["Mny"], rel=0.01)
    shape, given, published = example("aisc-G.1")
    verify("phi Vn, kip", shear(shape, given["Fy"] * KSI, edition).design / KIP, published["phiVn"], rel=0.01)


@EDITIONS
@pytest.mark.verifies("Steel", "aisc-examples", "H.1B, beam-column")
def test_published_beam_column(verify, example, edition):
    shape, given, published = example("aisc-H.1B")
    pc, mcx = squashed(shape, given, edition).design / KIP, bent(shape, given, edition).design / KIP_FT
    mcy = minor(shape, given["Fy"] * KSI, edition).strength(edition).design / KIP_FT
    expected = [published[key] for key in ("phiPn", "phiMnx", "phiMny")]
    verify("phi Pn, kip; phi Mnx, kip ft; phi Mny, kip ft", (pc, mcx, mcy), expected, rel=0.01)
    bending = given["Mux"] / mcx + given["Muy"] / mcy
    assert combined.interaction(axial=np.array(given["Pu"] / pc), bending=np.array(bending)) == near(0.929)


@pytest.mark.verifies("Steel", "aisc-commentary", "The member checks' amplifiers B1 and B2")
def test_amplifiers_against_the_second_order_benchmarks(verify, example):
    """The benchmarks are on the whole stiffness, so the loads here are 0.8 of theirs."""
    _, given, published = example("aisc-c2-benchmarks")
    inertia, length = given["I"] * INCH**4, given["L"] * INCH
    buckling_n = combined.member_buckling_load(inertia_mm4=inertia, length_mm=length, squash_share=np.zeros(1))
    loads_n = 0.8 * np.array(given["case1"]["P"]) * KIP * 1e3
    moments = np.array(published["case1"]["M_mid"])
    amplified = moments[0] * combined.member_amplifier(cm=1.0, load_share=loads_n / buckling_n)
    why = "B1 is an approximation, and leaves the moment that much low near buckling."
    verify("Moment of the beam-column by B1, kip in", amplified, moments, rel=0.011, aim=0.01, why=why)

    stability = (
        0.8 * np.array(given["case2"]["P"]) * published["case2"]["d_tip"][0] / (given["case2"]["H"] * given["L"])
    )
    moments = np.array(published["case2"]["M_base"])
    amplified = moments[0] * combined.sway_amplifier(combined.sway_load_share(stability))
    assert (amplified / moments).min() >= 1
    why = "On the safe side. B2 is an approximation, and its RM takes the least value, 0.85."
    verify("Moment of the cantilever by B2, kip in", amplified, moments, rel=0.08, aim=0.01, why=why)


def test_cb_of_common_diagrams():
    """A simple span under uniform load, a point load, double curvature; and fixed ends under a slab."""
    quarter, middle = np.array([0.75, 0.5, 0.5]), np.array([1.0, 1, 0])
    assert gradient_factor(most=np.ones(3), quarter=quarter, middle=middle, three_quarter=quarter) == near(
        [1.14, 1.32, 2.27]
    )
    assert held_top_gradient_factor(most=np.ones(2), other_end=np.ones(2), middle=np.array([-0.5, 1])) == near([3, 1])


def test_tension_is_the_lesser_of_yield_and_rupture():
    flat = section(Kind.FLAT, 100, 10, 10, 10)
    assert tension(flat, Grade("BJ 41", 250, 410, 1.5, 1.2), SNI_2020).design == near(0.9 * 250)
    assert tension(flat, Grade("BJ 55", 410, 550, 1.1, 1.1), SNI_2020).design == near(0.75 * 550 * 0.75)


def test_a_slender_web_in_compression_differs_by_edition():
    """Welded 600x300x6x20 at Fy = 250, held all along. h/tw = 93.3 against 1.49 x 28.28 = 42.1; Ag = 15360."""
    girder = section(Kind.I, 600, 300, 6, 20, rolled=False)
    # sqrt(Fel / Fcr) = 1.31 x 42.14 / 93.33 = 0.5915, and be = 560 (1 - 0.18 x 0.5915) 0.5915 = 296.0.
    assert compression(girder, 250, SNI_2020, 0, 0, 0).nominal == near(250 * (15360 - 6 * 264.0) / 1e3, 1e-3)
    # be = 1.92 x 6 x 28.28 (1 - 0.34 x 28.28 / 93.33) = 292.3.
    assert compression(girder, 250, SNI_2015, 0, 0, 0).inputs["Q"] == near(1 - 6 * 267.7 / 15360, 1e-3)


def test_a_slender_web_in_shear_differs_by_edition():
    girder = section(Kind.I, 600, 300, 6, 20, rolled=False)
    yielding = 0.9 * 0.6 * 250 * 600 * 6 / 1e3
    assert shear(girder, 250, SNI_2020).design == near(yielding * 1.10 * math.sqrt(5.34 * 800) / 93.33, 1e-3)
    assert shear(girder, 250, SNI_2015).design == near(yielding * 1.51 * 5 * 800 / 93.33**2, 1e-3)


def test_plate_girders():
    # 1000x300x8x20: hc/tw = 120, between 106.3 and 161.2. Sx = 6.943e6 and Zx = 7.723e6.
    noncompact = major(section(Kind.I, 1000, 300, 8, 20, rolled=False), 250, SNI_2020, 0)
    assert (noncompact.clause, noncompact.most_knm) == ("F4", near(250 * (7.723 - 0.780 * 13.65 / 54.87), 1e-3))
    # 1000x300x5x20: hc/tw = 192, aw = 0.8, Rpg = 1 - 0.8 / 1440 x 30.8 = 0.983, Sx = 6.501e6.
    slender = major(section(Kind.I, 1000, 300, 5, 20, rolled=False), 250, SNI_2020, 12)
    assert (slender.clause, slender.most_knm) == ("F5", near(0.983 * 250 * 6.501, 1e-3))
    # rt = 300 / sqrt(12 x 1.133) = 81.35, and Fcr = 1973921 / 147.5^2 = 90.7.
    assert slender.lateral.moment_nmm / 1e6 == near(0.983 * 90.7 * 6.501, 2e-3)
    with pytest.raises(OutOfScope, match="web"):
        major(section(Kind.I, 1000, 300, 3, 20, rolled=False), 250, SNI_2020, 0)


def test_the_smaller_flange_buckles_first():
    girder = section(Kind.I, 600, 300, 10, 20, rolled=False, bf2_mm=180)
    top, bottom = (major(girder, 250, SNI_2020, 8, side).strength(SNI_2020).nominal for side in (True, False))
    assert bottom < 0.5 * top


def test_a_king_cross_buckles_by_twisting():
    cross = section(Kind.KING_CROSS, 600, 200, 11, 17)
    # J = 2 (2 x 200 x 17^3 + 566 x 11^3) / 3, and Cw = 2 x 17 x 200^3 x 583^2 / 24.
    fez = (math.pi**2 * 2e5 * 3.852e12 / 6000**2 + 77200 * 1.812e6) / (cross.ix_mm4 + cross.iy_mm4)
    strength = compression(cross, 250, SNI_2020, 6, 6, 6)
    assert (strength.inputs["buckling"], strength.inputs["Fe_MPa"]) == ("torsional", near(fez, 0.02))
    assert minor(cross, 250, SNI_2020).most_knm == near(250 * cross.zy_mm3 / 1e6)
    assert shear(cross, 250, SNI_2020, along_web=False).design == near(0.9 * 150 * 6.6)


def test_a_tee_couples_bending_with_twist():
    tee = section(Kind.TEE, 200, 200, 10, 13)
    polar = tee.ix_mm4 + tee.iy_mm4 + tee.area_mm2 * tee.yo_mm**2
    fey, fez, h = (
        math.pi**2 * 2e5 * (tee.ry_mm / 3000) ** 2,
        77200 * tee.j_mm4 / polar,
        (tee.ix_mm4 + tee.iy_mm4) / polar,
    )

    def closed_form(f):
        return (f + fez) / (2 * h) * (1 - math.sqrt(1 - 4 * f * fez * h / (f + fez) ** 2))

    assert compression(tee, 250, SNI_2020, 3, 3, 3).inputs["Fe_MPa"] == near(closed_form(fey), 1e-6)
    assert compression(tee, 250, SNI_2015, 3, 3, 3).inputs["Fcr_MPa"] == near(
        closed_form(250 * 0.658 ** (250 / fey)), 1e-6
    )
    stretched, squeezed = (major(tee, 250, SNI_2020, 0, side).most_knm for side in (True, False))
    assert (stretched, squeezed) == (near(1.6 * 250 * tee.sx_mm3 / 1e6), near(250 * tee.sx_mm3 / 1e6))


def test_a_single_angle():
    angle = section(Kind.ANGLE, 100, 100, 10, 10)
    # Loaded through one leg: ra = 30.78, so L / ra = 65.0 and Lc / r = 72 + 48.7.
    assert compression(angle, 250, SNI_2020, 2, 2, 2).inputs["Lc/r"] == near(120.7, 2e-3)
    # For equal legs Me = 0.46 E b^2 t^2 / Lb, on the legs' middle lines.
    elastic, first_yield = 0.46 * 2e5 * 95**2 * 10**2 / 6000, 250 * angle.sw_mm3
    expected = (1.92 - 1.17 * math.sqrt(first_yield / elastic)) * first_yield / 1e6
    assert major(angle, 250, SNI_2020, 6).strength(SNI_2020).nominal == near(expected, 0.015)


def test_hollow_sections():
    pipe, box = section(Kind.PIPE, 400, 400, 4, 4), section(Kind.BOX, 200, 200, 4, 4)
    assert compression(pipe, 250, SNI_2020, 0, 0, 0).nominal == near(
        (0.038 * 8 + 2 / 3) * 250 * math.pi * 396 * 4 / 1e3
    )
    assert major(pipe, 250, SNI_2020, 5).most_knm == near((0.021 * 2000 + 250) * 487.8e3 / 1e6)
    # b/t = 48, so be = 1.92 x 4 x 28.28 (1 - 0.38 x 28.28 / 48) = 168.6 of 192; I = 20.09e6.
    assert major(box, 250, SNI_2020, 5).most_knm == near(250 * (20.09e6 - 2 * 23.4 * 4 * 98**2) / 100 / 1e6)
    assert shear(box, 250, SNI_2020).design == near(0.9 * 150 * 2 * 192 * 4 / 1e3)
    assert torsion(box, 250, SNI_2020).design == near(0.9 * 150 * 2 * 196**2 * 4 / 1e6)


def test_only_2020_lets_a_long_box_buckle_sideways():
    box = section(Kind.BOX, 300, 50, 6, 6)
    new, old = (major(box, 250, each, 12).strength(each).inputs["limit state"] for each in (SNI_2020, SNI_2015))
    assert (new, old) == ("lateral-torsional buckling", "yielding")


def test_a_brace_on_one_flange_is_worth_less_than_one_on_both():
    beam = section(Kind.I, 400, 200, 8, 13)
    none, one, both = (compression(beam, 250, SNI_2020, 8, ly, lz).nominal for ly, lz in ((8, 8), (0, 8), (0, 0)))
    assert none < one < 0.8 * both


def test_composite_plastic_moment():
    steel = {"fy_mpa": 250, "area_mm2": 8192, "d_mm": 400, "bf_mm": 200, "tf_mm": 13, "tw_mm": 8}
    assert composite.plastic_moment(slab_n=250 * 8192, lever_mm=90, **steel) == near(250 * 8192 * 290, 1e-9)
    bare = 200 * 13 * 387 + 8 * 374**2 / 4
    assert composite.plastic_moment(slab_n=0, lever_mm=90, **steel) == near(250 * bare, 1e-9)


@EDITIONS
def test_no_section_gains_by_being_longer(edition):
    random = np.random.default_rng(6)
    for kind in (each for each in Kind if each is not Kind.OTHER):
        for _ in range(2):
            d = round(random.uniform(100, 600))
            bf = d if kind in (Kind.PIPE, Kind.ROD) else round(d * random.uniform(0.35, 1))
            t = bf if kind in (Kind.ROD, Kind.FLAT) else round(d / random.uniform(12, 70), 1)
            shape, lengths = section(kind, d, bf, t, t), [0, *np.geomspace(0.2, 30, 12)]
            pushes = [compression(shape, 345, edition, each, each, each).nominal for each in lengths]
            bends = [
                [major(shape, 345, edition, n, top).strength(edition).nominal for n in lengths] for top in (True, False)
            ]
            for series, most in ((pushes, shape.area_mm2 / 1e3), *((each, shape.zx_mm3 / 1e6) for each in bends)):
                assert min(series) > 0, shape.name
                # The Q of 2015 rises as the stress falls, and for very thin plates by a trace more.
                quirk = series is pushes and edition is SNI_2015
                assert quirk or (np.diff(series) <= 1e-9).all(), shape.name
                assert kind is Kind.ANGLE or series[0] <= 345 * most * 1.001, shape.name
