"""The exports, judged by OpenSees itself, by the IFC schema, and by checking them again."""

import ast
import re
import subprocess
import sys
from collections import Counter
from dataclasses import replace
from types import SimpleNamespace

import ifcopenshell
import ifcopenshell.util.unit
import ifcopenshell.validate
import kit
import numpy as np
import pytest

import kokoh
from kokoh.idealise.assemble import idealise
from kokoh.ifc import step
from kokoh.ifc.read import read_building
from kokoh.ifc.source import open_source
from kokoh.project.settings import Project
from kokoh.run import Study
from kokoh.seismic.procedure import analyse

STEEL = kit.ISection(0.3, 0.2, 0.008, 0.012)
HOSTILE = "'''\"\"\"\\\n); raise SystemExit(7) # </script> =1+1 \x07 柱"


def house():
    """Two bays by one, with a brick wall, and a beam that hangs below the others."""
    model = kit.frame((5, 4), (6,), (3.5, 3.5))
    brick = kit.Wall("Bata", (0, 0), (5, 0), 3.5, 4.7, 0.12, material=kit.BRICK)
    return model.add(brick, kit.Beam("Bordes", (9, 0, 1.8), (9, 6, 1.8), kit.Rectangle(0.25, 0.4)))


def walled():
    walls = (kit.Wall(f"Dinding geser {z}", (0, 0), (0, 6), z, z + 3.5, 0.25) for z in (0, 3.5))
    return house().add(*walls)


def braced():
    """No slab, so no diaphragm; the brace and the secondary beam are pinned."""
    model = kit.frame((6,), (5,), (4,), column=STEEL, beam=STEEL, slab_m=None, material=kit.STEEL)
    return model.add(
        kit.Brace("Bresing", (0, 0, 0), (6, 0, 3.85), kit.ISection(0.15, 0.15, 0.007, 0.01), material=kit.STEEL),
        kit.Beam("Anak", (3, 0, 4), (3, 5, 4), STEEL, material=kit.STEEL),
    )


def export(paths, to, **project):
    out = paths[0].with_suffix(".py" if to == "opensees" else ".analysis.ifc")
    out.write_bytes(Study(paths).export(Project(**project), to))
    return out


def written(model, folder, **style):
    model.write(path := folder / "model.ifc", kit.Style(**style))
    return path


def checked(*paths, **project):
    """Read and analysed, but not designed."""
    building = read_building([open_source(path) for path in paths], settings := Project(**project))
    return SimpleNamespace(building=building, response=analyse(idealise(building, settings).structure, settings))


def stripped(path):
    """With no physical element left."""
    file = ifcopenshell.open(path)
    elements = file.by_type("IfcElement")
    users = [user for element in elements for user in file.get_inverse(element)]
    gone = {each.id() for each in (*elements, *(user for user in users if user.is_a("IfcRelAssignsToProduct")))}
    out = path.with_name("stripped.ifc")
    out.write_bytes(step.without(path.read_bytes(), gone, {user.id() for user in users} - gone))
    return out


def census(path):
    return Counter(entity.is_a() for entity in ifcopenshell.open(path))


@pytest.fixture(scope="module")
def opensees():
    if subprocess.run([sys.executable, "-c", "import openseespy.opensees"], capture_output=True).returncode:
        pytest.skip("OpenSeesPy cannot be loaded (on Linux it needs libblas3 and liblapack3)")

    def printed(script):
        return subprocess.run([sys.executable, script], capture_output=True, check=True).stdout.decode(errors="replace")

    return printed


def figures(text, title):
    return [float(found) for found in re.findall(rf"^{title}\s+([\d.]+)", text, re.MULTILINE)]


@pytest.mark.parametrize(
    ("name", "model", "p_delta", "within"),
    [
        ("frames", house(), False, 0.001),
        ("frames", kit.frame((5,), (5,), (4,)), False, 0.001),
        ("frames", braced(), False, 0.001),
        ("a frame with P-delta", kit.frame((5,), (6,), (5, 4, 4), column=kit.Rectangle(0.3, 0.3)), True, 0.003),
        ("a frame with a wall", walled(), False, 0.05),
    ],
    ids=["frame", "one floor", "steel", "p-delta", "walls"],
)
@pytest.mark.verifies("Analysis", "opensees", "Exported small buildings")
def test_opensees_finds_the_same_periods_and_reaction(verify, opensees, tmp_path, name, model, p_delta, within):
    path, analysis = written(model, tmp_path), {"p_delta": p_delta}
    response = checked(path, analysis=analysis).response
    text = opensees(export([path], "opensees", analysis=analysis))
    assert response.second_order is p_delta
    ours, theirs = response.seismic.periods_s[:12], figures(text, r"Period \d+, s")
    assert theirs == pytest.approx(ours, rel=within, abs=1e-5)
    verify(f"Period of {name}, s", ours, theirs, rel=within, floor=1e-5 / within)
    assert figures(text, "Dead-load reaction, kN") == pytest.approx([response.dead_applied_kn], abs=0.06)


def test_opensees_builds_the_stiffness_itself(opensees, tmp_path):
    """With a quarter of every modulus, each period doubles; Kokoh's column stays as it was."""
    script = export([written(house(), tmp_path)], "opensees")
    before = opensees(script)
    softer = "SECTIONS = [(*row[:2], row[2] / 4, row[3] / 4, *row[4:]) for row in SECTIONS]\nif __name__"
    script.write_text(script.read_text("utf-8").replace("if __name__", softer), "utf-8")
    periods = [figures(text, r"Period [123], s") for text in (before, opensees(script))]
    assert periods[1] == pytest.approx(2 * np.array(periods[0]), rel=1e-3)
    drifts = re.findall(r"^(?:Lantai|Atap).* ([-+][\d.]+)%", before, re.MULTILINE)
    assert [float(each) for each in drifts] == pytest.approx([0] * 4, abs=0.1)


def test_names_stay_text(tmp_path):
    plain = house()
    hostile = replace(plain, name=HOSTILE, elements=tuple(replace(e, name=e.name + HOSTILE) for e in plain.elements))
    shapes = []
    for model in (plain, hostile):
        source = export([written(model, tmp_path)], "opensees").read_text("ascii")
        tree = ast.parse(source)
        shapes.append(Counter(type(node) for node in ast.walk(tree)))
    assert shapes[0] == shapes[1]
    assert {alias.name for node in ast.walk(tree) if isinstance(node, ast.Import) for alias in node.names} == {
        *("itertools", "math", "sys", "openseespy.opensees")
    }
    file = ifcopenshell.open(export([tmp_path / "model.ifc"], "ifc-analysis"))
    assert all(member.Name.endswith("</script> =1+1   柱") for member in file.by_type("IfcStructuralMember"))


# The rules of IFC4X3 repeat those of IFC4 for these entities, and take long to load.
@pytest.mark.parametrize(("schema", "rules"), [("IFC2X3", True), ("IFC4", True), ("IFC4X3", False)])
def test_the_ifc_is_valid(tmp_path, schema, rules):
    model = kit.frame((3,), (3,), (3,)).add(
        kit.Wall("Dinding geser", (0, 0), (0, 3), 0, 3, 0.25, (kit.Opening(1, 1, 0.8, 0.8),)),
        kit.Wall("Bata", (0, 0), (3, 0), 3, 4, 0.12, material=kit.BRICK),
        kit.Brace("Bresing", (0, 3, 0), (3, 3, 2.8), STEEL, material=kit.STEEL),
    )
    out = export([written(model, tmp_path, schema=schema)], "ifc-analysis")
    ifcopenshell.validate.validate(str(out), log := ifcopenshell.validate.json_logger(), express_rules=rules)
    assert [each["message"] for each in log.statements] == []
    assert {"IfcRelConnectsWithEccentricity", "IfcStructuralSurfaceMember", "IfcAnnotation"} <= census(out).keys()


def test_checking_the_export_counts_nothing_twice_and_exporting_it_adds_nothing(tmp_path):
    path = written(walled(), tmp_path)
    given = path.read_bytes()
    out = export([path], "ifc-analysis")
    before, after = checked(path), checked(out)
    assert path.read_bytes() == given
    assert after.response.seismic == before.response.seismic
    assert len(after.building.elements) == len(before.building.elements)
    assert after.building.findings == before.building.findings
    assert census(export([out], "ifc-analysis")) == census(out)


@pytest.mark.parametrize(("model", "schema"), [(house(), "IFC4"), (walled(), "IFC4X3"), (braced(), "IFC2X3")])
def test_the_analysis_model_stands_without_the_solids(tmp_path, model, schema):
    path = written(model, tmp_path, schema=schema)
    alone = stripped(export([path], "ifc-analysis"))
    periods = [checked(each).response.seismic.periods_s[:3] for each in (path, alone)]
    assert periods[1] == pytest.approx(periods[0], rel=0.01)
    assert len(ifcopenshell.open(export([alone], "ifc-analysis")).by_type("IfcStructuralAnalysisModel")) == 1


def test_places_links_and_loads_are_in_the_files_own_world_and_units(tmp_path):
    path = written(house(), tmp_path, unit="foot", origin_m=(500_000, 9_100_000, 40), turn_degrees=30)
    file = ifcopenshell.open(export([path], "ifc-analysis"))
    supports = [each for each in file.by_type("IfcStructuralPointConnection") if each.AppliedCondition]
    feet = [each.Representation.Representations[0].Items[0].VertexGeometry.Coordinates for each in supports]
    cos, sin = np.cos(np.radians(30)), np.sin(np.radians(30))
    grid = [(500_000 + cos * x - sin * y, 9_100_000 + sin * x + cos * y, 40) for x in (0, 5, 9) for y in (0, 6)]
    assert 0.3048 * np.array(sorted(feet)) == pytest.approx(np.array(sorted(grid)), abs=0.002)
    for member in file.by_type("IfcStructuralMember"):
        owners = [link.RelatingProduct for link in member.HasAssignments if link.is_a("IfcRelAssignsToProduct")]
        assert member.Name in [owner.Name for owner in owners]

    def size(kind):
        return ifcopenshell.util.unit.get_unit_scale(ifcopenshell.util.unit.get_project_unit(file, kind))

    def newtons(load):
        if load.is_a("IfcStructuralLoadSingleForce"):
            return load.ForceZ * size("FORCEUNIT")
        return load.Values[0].LinearForceZ * size("LINEARFORCEUNIT") * 0.3048 * np.ptp(load.Locations)

    (dead,) = (case for case in file.by_type("IfcStructuralLoadCase") if case.Name == "Dead")
    total = sum(newtons(action.AppliedLoad) for action in dead.IsGroupedBy[0].RelatedObjects)
    assert -total / 1000 == pytest.approx(checked(path).response.dead_reaction_kn, rel=1e-6)


def test_several_files_give_one_analysis_model_in_the_first(tmp_path):
    model = house()
    paths = [tmp_path / "walls.ifc", tmp_path / "frame.ifc"]
    for path, brick in zip(paths, (True, False), strict=True):
        replace(model, elements=tuple(e for e in model.elements if (e.name == "Bata") is brick)).write(path)
    out = export(paths, "ifc-analysis")
    assert census(out)["IfcStructuralCurveMember"] == 12 + 14 + 1
    assert checked(out, paths[1]).response.seismic == checked(*paths).response.seismic


@pytest.mark.parametrize("to", ["opensees", "ifc-analysis"])
def test_a_model_with_no_structure_is_refused(tmp_path, to):
    model = kit.Model("Pagar", kit.storeys((0, 3)), (kit.Wall("Bata", (0, 0), (5, 0), 0, 2, 0.12, material=kit.BRICK),))
    with pytest.raises(kokoh.InputError, match=r"model\.ifc holds no structure that can be analysed.*kokoh check"):
        export([written(model, tmp_path)], to)


@pytest.mark.parametrize(
    ("to", "mark"), [("opensees", b"PROVISIONAL = True"), ("ifc-analysis", b"earthquake x (provisional")]
)
def test_the_forces_of_a_placeholder_site_are_marked(tmp_path, to, mark):
    study = Study([house().write(tmp_path / "house.ifc")])
    assert mark in study.export(kokoh.Project(), to)
    assert mark not in study.export(kokoh.Project(site={"ss": 0.8, "s1": 0.39, "site_class": "SD"}), to)
