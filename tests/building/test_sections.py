import math

import pytest
import shapely
from building.drawn import i_outline
from sectionproperties.analysis import Section as Meshed
from sectionproperties.pre import Geometry

from kokoh.building.outlines import named_section, section_of
from kokoh.building.section import Shape, circle, rectangle
from kokoh.errors import InputError

B = shapely.box
KING_CROSS = i_outline(0.2, 0.5, 0.01, 0.016)
OUTLINES = {
    "I": (i_outline(0.2, 0.4, 0.008, 0.013), Shape.I),
    "unequal I": (B(-0.15, 0, 0.15, 0.02) | B(-0.005, 0, 0.005, 0.5) | B(-0.1, 0.48, 0.1, 0.5), Shape.I),
    "channel": (B(0, 0, 0.08, 0.2) - B(0.008, 0.011, 1, 0.189), Shape.CHANNEL),
    "angle": (B(0, 0, 0.1, 0.1) - B(0.01, 0.01, 1, 1), Shape.L),
    "box": (B(0, 0, 0.1, 0.2) - B(0.006, 0.006, 0.094, 0.194), Shape.BOX),
    "concrete T": (B(-0.15, 0, 0.15, 0.6) | B(-0.45, 0.48, 0.45, 0.6), Shape.T),
    "concrete L": (B(0, 0, 0.6, 0.6) - B(0.25, 0.25, 1, 1), Shape.L),
    "king cross": (KING_CROSS | shapely.transform(KING_CROSS, lambda points: points[:, ::-1]), Shape.CROSS),
    "trapezium": (shapely.Polygon([(0, 0), (0.2, 0), (0.35, 0.5), (-0.15, 0.5)]), Shape.OTHER),
}


@pytest.mark.parametrize("name", OUTLINES)
def test_shapes_are_recognised(name):
    outline, shape = OUTLINES[name]
    assert section_of(outline)[0].shape is shape


@pytest.mark.parametrize("name", ["I", "box", "concrete T"])
@pytest.mark.verifies("Analysis", "sectionproperties", "An I, a box and a concrete T")
def test_properties_agree_with_sectionproperties(verify, name):
    outline = OUTLINES[name][0]
    judge = Meshed(Geometry(shapely.transform(outline, lambda xy: xy * 1000)).create_mesh(outline.area * 1e6 / 60))
    judge.calculate_geometric_properties()
    judge.calculate_warping_properties()
    section = section_of(outline)[0]
    assert (section.iy_m4 * 1e12, section.iz_m4 * 1e12) == pytest.approx(judge.get_ic()[:2], rel=1e-6)
    verify("J, mm⁴", section.torsion_m4 * 1e12, judge.get_j(), rel=0.04)
    verify("Shear area, mm²", section.shear_area_z_m2 * 1e6, judge.get_as()[1], rel=0.06)


def test_noise_chamfers_and_facets_do_not_change_a_section():
    assert section_of(B(7.00002, 3, 7.29999, 3.50003))[0] == rectangle(0.3, 0.5)
    assert section_of(B(0, 0, 0.3, 0.5).buffer(-0.02).buffer(0.02, join_style="bevel"))[0] == rectangle(0.3, 0.5)
    assert section_of(shapely.Point(2, 1).buffer(0.25, quad_segs=3))[0] == circle(0.5)


def test_a_pipe_has_the_properties_of_true_circles():
    section = section_of(shapely.Point(0, 0).buffer(0.1, 4) - shapely.Point(0, 0).buffer(0.092, 4))[0]
    assert section.shape is Shape.PIPE
    assert section.area_m2 == pytest.approx(math.pi * (0.1**2 - 0.092**2))


def test_sections_of_overrides():
    assert named_section("400 X 600") == rectangle(0.4, 0.6)
    assert named_section("D500") == circle(0.5)
    for text in ("0.4x0.6", "large", "400x", "50/70"):
        with pytest.raises(InputError, match="400x600"):
            named_section(text)
