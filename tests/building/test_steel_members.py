"""Steel members as they are read from a model: their sections, grades and weights."""

import kit
import pytest
import shapely
from building.drawn import box, built, i_outline, product, swept

from kokoh.building.grades import named_grade, steel_in
from kokoh.building.steel.grades import grade_of
from kokoh.building.steel.names import named_steel
from kokoh.errors import InputError
from kokoh.ifc.read import read_building
from kokoh.ifc.source import open_source
from kokoh.project.settings import Project

SECTIONS = {
    "WF 400x200x8x13": kit.ISection(0.4, 0.2, 0.008, 0.013, 0.016),
    "KC 500x200x10x16": kit.KingCross(0.5, 0.2, 0.01, 0.016),
    "UNP 200x80x7.5x11": kit.Channel(0.2, 0.08, 0.0075, 0.011),
    "T 150x200x9x14": kit.Tee(0.15, 0.2, 0.009, 0.014),
    "L 76.2x50.8x6.35": kit.Angle(0.0762, 0.0508, 0.00635),
    "BOX 150x100x4.5": kit.Box(0.15, 0.1, 0.0045),
    "PIPE 114.3x4.5": kit.Pipe(0.1143, 0.0045),
    "ROD 25": kit.Rod(0.025),
}


def read(path, **project):
    return read_building([open_source(path)], Project(**project))


def graded(text, section="WF 200"):
    grade = grade_of(steel_in(text, of_steel=True), named_steel(section))
    return grade.fy_mpa, grade.fu_mpa, grade.ry, grade.rt


def codes(building):
    return {finding.code for finding in building.findings}


@pytest.mark.parametrize(
    "style", [kit.Style(), kit.Style(outlines=True, unit="foot"), kit.Style(solids="triangles", turn_degrees=31)]
)
def test_profiles_outlines_and_triangles_give_one_section_stiffness_and_weight(style, tmp_path):
    members = []
    for x, (name, section) in enumerate(SECTIONS.items()):
        if not isinstance(section, kit.Rod):
            members.append(kit.Column(f"Kolom {x}", (x, 0), 0, 5, section, 90, material=kit.STEEL, label=name))
        members.append(kit.Brace(f"Bresing {x}", (x, 1, 0), (x, 5, 3), section, material=kit.STEEL, label=name))
    building = read(kit.Model("Uji", kit.storeys((0, 5)), tuple(members)).write(tmp_path / "steel.ifc", style))
    assert len(building.elements) == len(members)
    assert "section-misnamed" not in codes(building)
    for element in building.elements:
        section = element.bars[0].section
        assert section.label == element.name
        steel = section.steel
        assert section.area_m2 == pytest.approx(SECTIONS[element.name].polygon.area, rel=0.012)
        assert (section.area_m2 * 1e6, section.torsion_m4 * 1e12) == pytest.approx((steel.area_mm2, steel.j_mm4))
        assert element.weight_kn == pytest.approx(78.5 * 5 * section.area_m2, rel=0.002)


def test_the_gap_between_two_angles_is_not_steel():
    right = shapely.box(0.005, 0, 0.075, 0.07) - shapely.box(0.012, 0, 0.075, 0.063)
    both = right | shapely.transform(right, lambda points: points * (-1, 1))
    steel = built(product("beam", swept(both, "x", 0, 4), "BJ 37")).elements[0].bars[0].section.steel
    assert (steel.name, steel.gap_mm) == ("2L 70x70x7", 10)
    # By hand: each angle is a 7 x 70 leg with its middle 8.5 from the axis, and 63 x 7 with its middle at 43.5.
    iy = 2 * (70 * 7**3 / 12 + 490 * 8.5**2 + 7 * 63**3 / 12 + 441 * 43.5**2)
    assert (steel.area_mm2, steel.iy_mm4) == pytest.approx((2 * 931, iy), rel=0.005)
    assert steel.j_mm4 == pytest.approx(2 * 133 * 7**3 / 3, rel=0.05)


def test_a_block_takes_the_section_in_its_name_unless_it_is_concrete():
    block = box((0, 6), (0, 0.2), (3, 3.4))
    steel = built(product("beam", block, "Baja", name="B1 WF 400.200.8.13"))
    assert steel.elements[0].bars[0].section.label == "WF 400x200x8x13"
    assert steel.elements[0].weight_kn == pytest.approx(6 * 66.0 * 9.81e-3, rel=0.025)  # 66.0 kg/m
    assert "section-from-name" in codes(steel)
    concrete = built(product("beam", block, "Beton", name="B1 WF 400.200.8.13"))
    assert concrete.elements[0].bars[0].section.label == "200x400"


def test_a_steel_block_with_no_name_is_reported():
    assert "section-unknown" in codes(built(product("column", box((0, 0.12), (0, 0.12), (0, 3)), "BJ 37")))


def test_a_member_named_as_one_section_and_drawn_as_another_is_taken_as_drawn():
    building = built(product("beam", swept(i_outline(0.15, 0.3, 0.0065, 0.009), "x", 0, 5), "Baja", name="WF 400x200"))
    assert building.elements[0].bars[0].section.label == "WF 300x150x6.5x9"
    assert "section-misnamed" in codes(building)
    assert building.elements[0].material.grade.default
    assert {"materials.steel_fy_mpa", "override.grade", "override.section"} <= {a.key for a in building.assumptions}


def test_overrides_make_a_concrete_frame_steel(tmp_path):
    overrides = [
        {"select": "IfcColumn", "section": "KC 400x200", "grade": "SM490"},
        {"select": "IfcBeam", "section": "WF 400"},
    ]
    path = kit.frame((5,), (5,), (3.5,), slab_m=None).write(tmp_path / "frame.ifc")
    building = read(path, override=overrides, materials={"steel_grade": "BJ 41"})
    found = {(e.bars[0].section.label, e.material.grade.name, e.material.fy_mpa) for e in building.elements}
    assert found == {("KC 400x200x8x13", "SM490", 325), ("WF 400x200x8x13", "BJ 41", 250)}


def test_an_override_resizes_the_members_of_an_analysis_model(shared):
    override = {"select": "IfcStructuralCurveMember", "section": "H 350"}
    building = read(shared / "models" / "etabs-2storey-analytical.ifc", override=[override])
    assert {bar.section.label for e in building.elements for bar in e.bars} == {"H 350x350x12x19"}


@pytest.mark.parametrize(
    ("text", "section", "expected"),
    [
        ("Baja BJ-41", "WF 200", (250, 410, 1.5, 1.2)),
        ("BJ 55", "WF 200", (410, 550, 1.3, 1.2)),
        ("SS400", "WF 500", (245, 400, 1.5, 1.2)),
        ("JIS G3101 SS400", "WF 600", (235, 400, 1.5, 1.2)),
        ("SM490YA", "WF 200", (365, 490, 1.3, 1.2)),
        ("A992Fy50", "WF 200", (345, 450, 1.1, 1.1)),
        ("ASTM A500, Grade B", "BOX 100x100x5", (315, 400, 1.4, 1.3)),
        ("A500GrB", "PIPE 114.3x6", (290, 400, 1.4, 1.3)),
        ("STEEL/S355J2", "WF 200", (355, 470, 1.25, 1.2)),
        ("Q345B", "WF 600", (335, 470, 1.3, 1.2)),
        ("Сталь С345-3", "WF 400", (325, 460, 1.3, 1.2)),
        ("Baja fy 240 MPa", "WF 200", (240, 370, 1.5, 1.2)),
        ("Steel - 345 MPa", "WF 200", (345, 450, 1.1, 1.1)),
        ("Steel - 345 MPa", "BOX 100x100x5", (345, 450, 1.4, 1.3)),
        ("A992 fy=240", "WF 200", (240, 370, 1.5, 1.2)),
    ],
)
def test_grades_have_their_standards_values_at_the_sections_thickness(text, section, expected):
    assert graded(text, section) == expected


def test_an_unknown_grade_is_refused():
    with pytest.raises(InputError, match="BJ 41"):
        named_grade("BJ 99")
