"""Steel sections against sectionproperties, which draws and meshes them itself, and against the mills' tables."""

import math
from dataclasses import replace

import numpy as np
import pytest
import shapely
from sectionproperties.analysis import Section as Judge
from sectionproperties.pre import Geometry, library

from kokoh.building.outlines import section_of
from kokoh.building.steel.catalogue import sizes
from kokoh.building.steel.frame import frame_section, given_section
from kokoh.building.steel.measure import steel_section
from kokoh.building.steel.names import named_steel, plates_in
from kokoh.building.steel.section import Kind
from kokoh.errors import InputError


def king_cross():
    first = library.i_section(d=300, b=150, t_f=9, t_w=6.5, r=13, n_r=6).align_center().geom
    first = shapely.set_precision(first, 1e-6)
    return Geometry(first.union(shapely.transform(first, lambda points: points[:, ::-1])))


DRAWN = {
    "WF 400x200x8x13": lambda: library.i_section(d=400, b=200, t_f=13, t_w=8, r=16, n_r=7),
    "I 500x250x8x16/180x12": lambda: library.mono_i_section(500, 250, 180, 16, 12, 8, r=0, n_r=1),
    "WF 200x90x7.5x11.3": lambda: library.tapered_flange_i_section(200, 90, 11.3, 7.5, 7.5, 4.5, 8, 5),
    "KC 300x150x6.5x9": king_cross,
    "UNP 200x75x6x12": lambda: library.channel_section(d=200, b=75, t_f=12, t_w=6, r=12, n_r=7),
    "UNP 152x89x8.6x9.8": lambda: library.tapered_flange_channel(152, 89, 9.8, 8.6, 11, 2, 9.5, 5),
    "CNP 150x65x20x3.2": lambda: library.cee_section(d=150, b=65, l=20, t=3.2, r_out=6.5, n_r=7),
    "L 100x75x10": lambda: library.angle_section(d=100, b=75, t=10, r_r=10, r_t=5, n_r=6),
    "T 150x200x9x14": lambda: library.tee_section(d=150, b=200, t_f=14, t_w=9, r=13, n_r=7),
    "BOX 150x100x6": lambda: library.rectangular_hollow_section(d=150, b=100, t=6, r_out=15, n_r=7),
    "PIPE 114.3x6": lambda: library.circular_hollow_section(d=114.3, t=6, n=64),
    "ROD 25": lambda: library.circular_section(d=25, n=64),
    "PL 100x12": lambda: library.rectangular_section(d=100, b=12),
}


def measured(outline_mm):
    return steel_section(section_of(shapely.transform(outline_mm, lambda points: points / 1e3))[0])


@pytest.mark.parametrize("name", DRAWN)
@pytest.mark.verifies("Steel", "sectionproperties", "Thirteen steel sections, from their outlines")
def test_an_outline_is_recognised_and_has_the_properties_that_sectionproperties_gives_it(verify, name):
    geometry = DRAWN[name]()
    steel = measured(geometry.geom)
    judge = Judge(geometry.create_mesh(mesh_sizes=geometry.geom.area / 40))
    judge.calculate_geometric_properties()
    judge.calculate_plastic_properties()
    judge.calculate_warping_properties()
    (ix, iy, ixy), moduli, principal = judge.get_ic(), judge.get_z(), judge.get_zp()

    assert steel.name == name
    ours = (steel.area_mm2, steel.ix_mm4, steel.iy_mm4, steel.zx_mm3, steel.zy_mm3, steel.iw_mm4, steel.iz_mm4)
    theirs = (judge.get_area(), ix, iy, *judge.get_s(), *judge.get_ip())
    verify("A, mm²; Ix, mm⁴; Iy, mm⁴; Zx, mm³; Zy, mm³; Iw, mm⁴; Iz, mm⁴", ours, theirs, rel=0.01)
    ours = (steel.sx_top_mm3, steel.sx_bottom_mm3, steel.sy_mm3, steel.sw_mm3, steel.sz_mm3)
    theirs = (*moduli[:2], min(moduli[2:]), min(principal[:2]), min(principal[2:]))
    verify("Elastic modulus, mm³", ours, theirs, rel=0.01)
    assert steel.ixy_mm4 == pytest.approx(ixy, rel=0.01, abs=1e-4 * ix)
    verify("J, mm⁴", steel.j_mm4, judge.get_j(), rel=0.05)
    verify("Cw, mm⁶", steel.cw_mm6, judge.get_gamma(), rel=0.05, floor=200)
    assert (steel.xo_mm, steel.yo_mm) == pytest.approx(np.subtract(judge.get_sc_t(), judge.get_c()), rel=0.01, abs=0.3)


# A, Ix, Iy and Sx in cm, from the tables of JIS G 3192, G 3350, G 3444 and G 3466.
@pytest.mark.parametrize(
    ("name", "table"),
    [
        ("WF 400x200x8x13", (84.12, 23700, 1740, 1190)),
        ("WF 440x300", (157.4, 56100, 8110, 2550)),
        ("WF 600x300", (192.5, 118000, 9020, 4020)),
        ("H 300", (119.8, 20400, 6750, 1360)),
        ("WF 150", (17.85, 666, 49.5, 88.8)),
        ("CNP 150x50x20x2.3", (6.322, 210, 21.9, 28.0)),
        ("PIPE 114.3x4.5", (15.52, 234, 234, 41.0)),
        ("BOX 100x100x4.5", (16.67, 249, 249, 49.9)),
    ],
)
@pytest.mark.verifies("Steel", "jis", "Eight sections, from their names")
def test_a_name_has_the_properties_in_the_mills_table(verify, name, table):
    steel = named_steel(name)
    ours = (steel.area_mm2 / 1e2, steel.ix_mm4 / 1e4, steel.iy_mm4 / 1e4, steel.sx_mm3 / 1e3)
    verify("A, cm²; Ix, cm⁴; Iy, cm⁴; Sx, cm³", ours, table, rel=0.005)


def test_the_catalogue_has_the_areas_in_the_mills_table_and_the_lightest_comes_first():
    table_cm2 = """11.85 16.84 17.85 21.90 23.04 23.18 26.84 27.16 30.31 32.68 37.66 39.01 40.14 40.80 46.78 51.21 52.68
        56.24 63.14 63.53 72.16 72.38 84.12 84.30 92.18 96.76 101.3 101.5 114.2 119.8 120.5 134.4 136.0 157.4 163.5
        173.9 192.5 218.7 235.5 267.4 309.8"""
    assert [one.area_mm2 / 100 for one in sizes(Kind.I)] == pytest.approx(list(map(float, table_cm2.split())), rel=1e-3)
    assert [one.name for one in sizes(Kind.KING_CROSS)[::16]] == ["KC 150x75x5x7", "KC 800x300x14x26"]


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("IWF 400.200.8.13", "WF 400x200x8x13"),
        ("wf300.150.6.5.9", "WF 300x150x6.5x9"),
        ("WF-300 X 150 X 6,5 X 9 mm", "WF 300x150x6.5x9"),
        ("H-Beam 300×300", "H 300x300x10x15"),
        ("WF 410x205x9x14", "I 410x205x9x14"),
        ("K 600x200x11x17", "KC 600x200x11x17"),
        ("King cross 500x200", "KC 500x200x10x16"),
        ("UNP 200.80.7,5.11", "UNP 200x80x7.5x11"),
        ("C 150.50.20.2.3", "CNP 150x50x20x2.3"),
        ("L 50.50.5", "L 50x50x5"),
        ("Siku 75x100x7", "L 100x75x7"),
        ("2L 70.70.7", "2L 70x70x7"),
        ("SHS 100x4", "BOX 100x100x4"),
        ("Pipa Ø114.3x4.5", "PIPE 114.3x4.5"),
        ("Rod 16", "ROD 16"),
    ],
)
def test_names_are_read_as_drawings_write_them(text, name):
    assert named_steel(text).name == name


@pytest.mark.parametrize(
    "text", ["WF 410x205", "WF 400x200x8x250", "IPE 300", "UNP 200", "PIPE 100x50", "L 50x50x0", "KC 300x300x10x15"]
)
def test_an_override_that_names_no_possible_section_is_refused(text):
    with pytest.raises(InputError, match="WF 400x200x8x13"):
        given_section(text)


def test_marks_and_concrete_sizes_in_a_name_are_no_sections():
    assert plates_in("Balok B2:WF 400.200.8.13:41834").d_mm == 400
    assert not any(map(plates_in, ("K 400x200", "Kolom K1 300x300", "H 300", "L6x6x1/2", "RB 15", "Half 400x200x8x13")))


@pytest.mark.parametrize("name", ["UNP 150x75x6x6", "L 100x75x7", "T 150x200x9x14", "WF 200", "BOX 100x50x5x4"])
@pytest.mark.parametrize("way", [((-1, 0), (0, 1)), ((1, 0), (0, -1)), ((0, 1), (-1, 0)), ((0, -1), (-1, 0))])
def test_a_turned_or_mirrored_section_keeps_its_properties_and_tells_how_it_lies(name, way):
    named = named_steel(name)
    section = frame_section(replace(named, x_axis=way[0], y_axis=way[1]))
    steel = steel_section(replace(section, steel=None))
    assert (steel.name, steel.turned) == (named.name, way[1][1] == 0)
    assert (section.iz_m4 if steel.turned else section.iy_m4) * 1e12 == pytest.approx(named.ix_mm4)
    shear_centre = np.array([named.xo_mm, named.yo_mm]) @ way
    for one, sign in ((steel, 1), (steel.mirrored(), -1)):
        on_frame = np.array([one.xo_mm, one.yo_mm]) @ [one.x_axis, one.y_axis]
        assert on_frame == pytest.approx(shear_centre * (sign, 1), abs=0.01)


@pytest.mark.parametrize("facets", [8, 12, 24])
def test_a_faceted_pipe_is_the_round_one(facets):
    outer, bore = (shapely.Point(0, 0).buffer(radius, quad_segs=facets // 4) for radius in (57.15, 51.15))
    assert measured(outer - bore).area_mm2 == pytest.approx(math.pi * 108.3 * 6, rel=0.001)


@pytest.mark.parametrize("points", [2, 3, 5])
def test_coarse_fillets_are_read_as_the_true_ones(points):
    assert measured(library.i_section(d=400, b=200, t_f=13, t_w=8, r=16, n_r=points).geom).r_mm == 16


def test_fillets_that_are_not_drawn_are_not_counted():
    steel = measured(library.i_section(d=440, b=300, t_f=18, t_w=11, r=0, n_r=1).geom)
    assert (steel.area_mm2, steel.zx_mm3) == pytest.approx((2 * 300 * 18 + 404 * 11, 5400 * 422 + 11 * 202**2))
    assert steel.rolled


def test_a_zed_and_a_solid_block_are_of_no_kind():
    zed = library.zed_section(d=150, b_l=60, b_r=60, l=18, t=2.5, r_out=5, n_r=4).geom
    assert [measured(one).kind for one in (zed, shapely.box(0, 0, 200, 400))] == [Kind.OTHER] * 2
