import json
import math

import ifcopenshell.guid
import kit
import numpy as np
import pytest

import kokoh
from kokoh.building.model import Role, Substance
from kokoh.ifc.read import read_building, read_drawing, with_overrides
from kokoh.ifc.source import open_source
from kokoh.notes import Severity
from kokoh.project.settings import Override, Project

FIXED = (True,) * 6
PINNED = (True, True, True, False, False, False)
HINGE = (True, True, True, True, False, False)


class Analytical:
    """Adds analytical members to an empty project. Arguments are in metres, and the file is in millimetres."""

    def __init__(self, folder, schema="IFC4", elements=()):
        model = kit.Model("Gedung", kit.storeys((0, 3)), tuple(elements))
        self.file, self.path = model.to_ifc(kit.Style(schema=schema)), folder / "analysis.ifc"
        self.new = self.file.create_entity
        self.concrete = self.new("IfcMaterial", "Beton fc' 35 MPa")
        self.nodes = {}

    def root(self, ifc_class, name=None, **attributes):
        return self.new(ifc_class, ifcopenshell.guid.new(), Name=name, **attributes)

    def vertex(self, point):
        return self.new("IfcVertexPoint", self.new("IfcCartesianPoint", [1000.0 * value for value in point]))

    def edge(self, start, end):
        return self.new("IfcEdge", self.vertex(start), self.vertex(end))

    def item(self, ifc_class, name, shape, **attributes):
        context = self.file.by_type("IfcGeometricRepresentationContext")[0]
        topology = self.new("IfcTopologyRepresentation", context, "Reference", None, [shape])
        representation = self.new("IfcProductDefinitionShape", None, None, [topology])
        return self.root(ifc_class, name, Representation=representation, **attributes)

    def condition(self, holds):
        def value(hold):
            if self.file.schema == "IFC2X3":
                return -1.0 if hold is True else float(hold)
            return self.new("IfcBoolean" if isinstance(hold, bool) else "IfcRotationalStiffnessMeasure", hold)

        return holds and self.new("IfcBoundaryNodeCondition", None, *map(value, holds))

    def node(self, point):
        if point not in self.nodes:
            self.nodes[point] = self.item("IfcStructuralPointConnection", None, self.vertex(point))
        return self.nodes[point]

    def support(self, point, holds):
        self.node(point).AppliedCondition = self.condition(holds)

    def connect(self, member, point, holds=None, relation="IfcRelConnectsStructuralMember"):
        ends = {"RelatingStructuralMember": member, "RelatedStructuralConnection": self.node(point)}
        self.root(relation, AppliedCondition=self.condition(holds), **ends)

    def bar(self, name, start, end, size=(0.3, 0.6), axis=(0, 0, 1), cardinal=None, releases=(None, None)):
        edge = self.edge(start, end)
        member = self.item("IfcStructuralCurveMember", name, edge, PredefinedType="RIGID_JOINED_MEMBER")
        centre = self.new("IfcAxis2Placement2D", self.new("IfcCartesianPoint", (0.0, 0.0)))
        profile = self.new("IfcRectangleProfileDef", "AREA", None, centre, 1000.0 * size[0], 1000.0 * size[1])
        material = self.concrete
        if self.file.schema == "IFC2X3":
            properties = self.new("IfcGeneralProfileProperties", None, profile)
            self.root(
                "IfcRelAssociatesProfileProperties", RelatedObjects=[member], RelatingProfileProperties=properties
            )
        else:
            member.Axis = self.new("IfcDirection", [float(value) for value in axis])
            made_of = self.new("IfcMaterialProfile", None, None, material, profile)
            profiles = self.new("IfcMaterialProfileSet", None, None, [made_of])
            material = self.new("IfcMaterialProfileSetUsage", profiles, cardinal)
        self.root("IfcRelAssociatesMaterial", RelatedObjects=[member], RelatingMaterial=material)
        for point, holds in zip((start, end), releases, strict=True):
            self.connect(member, point, holds)
        return member

    def column(self, name="K1", top=3):
        return self.bar(name, (0, 0, 0), (0, 0, top), (0.4, 0.6), axis=(1, 0, 0))

    def face(self, name, thickness_m, *rings):
        bounds = []
        for ring in rings:
            edges = [self.edge(a, b) for a, b in zip(ring, [*ring[1:], ring[0]], strict=True)]
            oriented = [self.new("IfcOrientedEdge", EdgeElement=edge, Orientation=True) for edge in edges]
            bounds.append(self.new("IfcFaceBound", self.new("IfcEdgeLoop", oriented), True))
        face = self.new("IfcFace", bounds)
        member = self.item("IfcStructuralSurfaceMember", name, face, Thickness=1000.0 * thickness_m)
        self.root("IfcRelAssociatesMaterial", RelatedObjects=[member], RelatingMaterial=self.concrete)
        return member

    def assign(self, ifc_class, name, *members):
        self.root("IfcRelAssignsToProduct", RelatedObjects=members, RelatingProduct=self.root(ifc_class, name))

    def sources(self):
        self.file.write(str(self.path))
        return [open_source(self.path)]

    def read(self, *overrides):
        self.building = read_building(self.sources(), Project(override=overrides))
        return {element.name: element for element in self.building.elements}

    def simplified(self):
        return [finding for finding in self.building.findings if finding.code == "analysis-model-simplified"]

    def extent(self, name):
        vertices = self.read()[name].mesh.vertices
        world = self.building.placement.to_world(vertices)
        return [*world.min(axis=0), *world.max(axis=0)]


@pytest.fixture
def model(tmp_path):
    return Analytical(tmp_path)


@pytest.mark.parametrize("schema", ["IFC2X3", "IFC4", "IFC4X3"])
def test_members_become_elements(tmp_path, schema):
    model = Analytical(tmp_path, schema)
    model.column()
    model.support((0, 0, 0), PINNED)
    model.bar("B1", (0, 0, 3), (5, 0, 3), releases=(HINGE, HINGE))
    model.face("S1", 0.12, [(0, 0, 3), (0, 4, 3), (5, 4, 3), (5, 0, 3)], [(1, 1, 3), (2, 1, 3), (2, 2, 3), (1, 2, 3)])
    model.face("W1", 0.2, [(0, 4, 0), (5, 4, 0), (5, 4, 3), (0, 4, 3)])
    found = model.read()
    assert [element.role for element in found.values()] == [Role.COLUMN, Role.BEAM, Role.SLAB, Role.WALL]
    volumes = [0.4 * 0.6 * 3, 0.3 * 0.6 * 5, (5 * 4 - 1) * 0.12, 5 * 3 * 0.2]
    assert [element.weight_kn for element in found.values()] == pytest.approx([24 * volume for volume in volumes])
    assert {element.material.fc_mpa for element in found.values()} == {35}
    assert found["B1"].bars[0].section.label == "300x600"
    assert (found["K1"].settings.support, found["B1"].settings.ends) == ("pinned", "pinned")
    assert model.extent("S1") == pytest.approx([0, 0, 2.88, 5, 4, 3])
    assert model.extent("W1") == pytest.approx([0, 3.9, 0, 5, 4.1, 3])
    assert model.extent("K1") == pytest.approx([-0.3, -0.2, 0, 0.3, 0.2, 3])


@pytest.mark.parametrize(
    ("cardinal", "y", "z"),
    [
        (None, (-0.15, 0.15), (2.4, 3)),
        (10, (-0.15, 0.15), (2.4, 3)),
        (8, (-0.15, 0.15), (2.4, 3)),
        (2, (-0.15, 0.15), (3, 3.6)),
        (7, (-0.3, 0), (2.4, 3)),  # the line is on the left, seen along +x
        (3, (0, 0.3), (3, 3.6)),
    ],
)
def test_a_level_beam_hangs_from_its_line_unless_its_cardinal_point_says_otherwise(model, cardinal, y, z):
    model.bar("B1", (0, 0, 3), (5, 0, 3), cardinal=cardinal)
    assert model.extent("B1") == pytest.approx([0, y[0], z[0], 5, y[1], z[1]], abs=1e-9)


def test_sloping_members_keep_their_size(model):
    model.bar("B1", (0, 0, 0), (4, 0, 3))
    model.face("S1", 0.15, [(0, 1, 3), (4, 1, 4), (4, 5, 4), (0, 5, 3)])
    found = model.read()
    assert found["B1"].weight_kn == pytest.approx(24 * 0.3 * 0.6 * 5)
    assert found["S1"].weight_kn == pytest.approx(24 * 0.15 * 4 * math.hypot(4, 1))
    assert model.extent("S1")[5] == pytest.approx(4)


def test_a_member_reaches_the_node_to_which_an_arm_ties_it(model):
    model.connect(model.column(top=2.4), (0, 0, 3), relation="IfcRelConnectsWithEccentricity")
    assert model.extent("K1")[5] == pytest.approx(3)


def test_a_physical_element_with_no_body_takes_its_members_as_one_solid(model):
    pieces = [
        model.bar("a", (0, 0, 3), (2, 0, 3)),
        model.bar("b", (7, 0, 3), (4, 0, 3)),
        model.bar("c", (2, 0, 3), (4, 0, 3)),
    ]
    model.assign("IfcBeam", "Balok", *pieces)
    halves = [[(0, 0, 3), (7, 0, 3), (7, 4, 3)], [(0, 0, 3), (0, 4, 3), (7, 4, 3)]]
    model.assign("IfcSlab", "Pelat", *(model.face("half", 0.12, half) for half in halves))
    found = model.read()
    assert [(element.ifc_class, element.name) for element in model.building.elements] == [
        ("IfcBeam", "Balok"),
        ("IfcSlab", "Pelat"),
    ]
    ((bar,), (panel,)) = found["Balok"].bars, found["Pelat"].slabs
    assert math.dist(bar.start, bar.end) == pytest.approx(7)
    assert (panel.outline.area, panel.thickness_m) == pytest.approx((28, 0.12))


def test_a_physical_model_with_bodies_is_preferred(tmp_path):
    model = Analytical(tmp_path, elements=[kit.Column("Kolom", (0, 0), 0, 3, kit.Rectangle(0.5, 0.5))])
    model.column()
    assert list(model.read()) == ["Kolom"]


@pytest.mark.parametrize(
    ("holds", "support", "lost"),
    [
        (FIXED, "fixed", None),
        (PINNED, "pinned", None),
        ((True, True, True, 5e9, 5e9, True), "pinned", "springs"),
        ((False, True, True, False, False, False), "pinned", "rollers"),
        ((True, True, True, True, False, True), "pinned", "partly fixed"),
    ],
)
def test_supports(model, holds, support, lost):
    model.column()
    model.bar("Sloof", (0, 0, 0), (5, 0, 0))
    model.support((0, 0, 0), holds)
    found = model.read()
    assert (found["K1"].settings.support, found["Sloof"].settings.support) == (support, None)
    assert [lost in finding.message for finding in model.simplified()] == ([True] if lost else [])


@pytest.mark.parametrize(
    ("releases", "support", "lost"), [((HINGE, None), None, "one end"), ((None, None), PINNED, "not under a column")]
)
def test_what_cannot_be_modelled_is_a_serious_finding(model, releases, support, lost):
    model.column()
    model.bar("B7", (0, 0, 3), (5, 0, 3), releases=releases)
    model.support((5, 0, 3), support)
    model.read()
    (finding,) = model.simplified()
    assert finding.severity is Severity.SERIOUS
    assert lost in finding.message
    assert "B7" in finding.message


def test_an_override_beats_the_file_key_by_key(model):
    column = model.column()
    model.support((0, 0, 0), PINNED)
    settings = model.read(Override(select=column.GlobalId, support="fixed"))["K1"].settings
    assert (settings.support, settings.ends) == ("fixed", "rigid")
    assert "override-unmatched" not in {finding.code for finding in model.building.findings}


def test_other_overrides_keep_what_the_file_says(model):
    model.column()
    model.support((0, 0, 0), (False, True, True, False, False, False))
    sources = model.sources()
    drawing = with_overrides(read_drawing(sources, Project()), sources, Project())
    assert drawing.products[0].settings.support == "pinned"
    assert [finding.code for finding in drawing.findings] == ["analysis-model-simplified"]


def test_a_member_with_no_solid_is_listed_and_named_in_a_finding(model):
    model.column()
    model.bar("no length", (1, 0, 3), (1, 0, 3))
    model.bar("no shape", (0, 0, 3), (5, 0, 3)).Representation = None
    model.file.remove(model.bar("no profile", (0, 0, 3), (0, 5, 3)).HasAssociations[0])
    model.face("no thickness", 0, [(0, 0, 3), (5, 0, 3), (5, 4, 3)])
    model.face("warped", 0.1, [(0, 0, 3), (5, 0, 3), (5, 4, 4), (0, 4, 3)])
    assert [element.mesh is None for element in model.read().values()] == [False, *[True] * 5]
    assert {index for finding in model.building.findings for index in finding.elements} >= {1, 2, 3, 4, 5}


def test_a_frame_sways_as_its_physical_twin_does(model, tmp_path):
    twin = kit.frame(material=kit.concrete(35))
    for column in twin.select("Kolom *"):
        model.bar(column.name, (*column.at, column.bottom_m), (*column.at, column.top_m), (0.5, 0.5), axis=(1, 0, 0))
    for beam in twin.select("Balok *"):
        model.bar(beam.name, beam.start, beam.end)
    for slab in twin.select("Pelat *"):
        model.face(slab.name, slab.thickness_m, [(*corner, slab.top_m) for corner in kit.box(0, 0, 10, 10)])

    def weight_and_periods(path):
        kokoh.check(path).write(tmp_path / path.stem)
        seismic = json.loads((tmp_path / path.stem / "results.json").read_text(encoding="utf-8"))["seismic"]
        return [seismic["weight_kn"], *seismic["periods_s"][:3]]

    expected = weight_and_periods(twin.write(tmp_path / "physical.ifc"))
    assert weight_and_periods(model.sources()[0].path) == pytest.approx(expected, rel=0.01)


def read_shared(shared, name):
    return read_building([open_source(shared / "models" / f"{name}.ifc")], Project())


def test_an_etabs_export(shared):
    building = read_shared(shared, "etabs-2storey-analytical")
    assert len(building.elements) == 32 + 13
    columns = [element for element in building.elements if element.role is Role.COLUMN]
    assert [math.dist(column.bars[0].start, column.bars[0].end) for column in columns] == pytest.approx([3] * 16)
    assert sum(column.settings.support == "pinned" for column in columns) == 8
    steel = [element for element in building.elements if element.material.substance is Substance.STEEL]
    assert {element.bars[0].section.label for element in steel} == {"I 600x210x10.5x15.5"}
    assert "model.loads" in {assumption.key for assumption in building.assumptions}


def test_physical_elements_of_a_converted_model_are_listed_once(shared):
    building = read_shared(shared, "inl-steel-core-analytical")
    classes, counts = np.unique([element.ifc_class for element in building.elements], return_counts=True)
    assert dict(zip(classes, counts, strict=True)) == {"IfcBeam": 39, "IfcColumn": 8, "IfcSlab": 11, "IfcWall": 4}
    assert all(element.mesh is not None for element in building.elements)
    walls = {(e.role, e.material.substance) for e in building.elements if e.ifc_class == "IfcWall"}
    assert walls == {(Role.WALL, Substance.CONCRETE)}  # the file calls them S355, at 300 mm thick
    assert any(building.elements[k].ifc_class == "IfcWall" for finding in building.findings for k in finding.elements)
