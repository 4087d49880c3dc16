import json
import os
import shutil
import subprocess
from collections import Counter
from pathlib import Path

import ifcopenshell
import ifcopenshell.api.style
import ifcopenshell.geom
import ifcopenshell.validate
import kit
import made_up
import pytest

from kokoh.ifc import step
from kokoh.outputs.property_sets import checked_files

FRAME = kit.frame(x_bays=(5,), y_bays=(5,), storey_heights=(3.5,))
WEAK, UNSURE = "Kolom A1 L1", "Kolom B2 L1"
COLOURS = {"fail": [214, 39, 40], "not-checked": [242, 169, 0], "pass": [46, 158, 91]}
STYLES = {
    "IFC2X3-mapped": kit.Style(schema="IFC2X3", solids="mapped"),
    "IFC4-shared": kit.Style(),
    "IFC4X3-mapped": kit.Style(schema="IFC4X3", solids="mapped"),
    "IFC4-triangles": kit.Style(solids="triangles"),
    "IFC2X3-breps": kit.Style(schema="IFC2X3", solids="breps"),
}


def status_of(name):
    return {WEAK: "fail", UNSURE: "not-checked", "Pelat L1": "not-checked"}.get(name, "pass")


def in_blue(style):
    """With a style on each material, and on every solid, mapped item and face that can take one."""
    file = FRAME.to_ifc(style)
    blue = file.createIfcColourRgb(None, 0.0, 0.0, 1.0)
    surface = file.createIfcSurfaceStyle("Blue", "BOTH", [file.createIfcSurfaceStyleShading(blue)])
    given = file.createIfcPresentationStyleAssignment([surface]) if style.schema == "IFC2X3" else surface
    for kind in ("IfcSolidModel", "IfcMappedItem", "IfcFace"):
        for item in file.by_type(kind):
            file.createIfcStyledItem(item, [given])
    for item in file.by_type("IfcTriangulatedFaceSet") if style.solids == "triangles" else ():
        colours = file.createIfcColourRgbList([(0.0, 0.0, 1.0)])
        file.createIfcIndexedColourMap(item, None, colours, [1] * len(item.CoordIndex))
    context = file.by_type("IfcGeometricRepresentationContext")[0]
    for material in file.by_type("IfcMaterial"):
        ifcopenshell.api.style.assign_material_style(file, material, surface, context)
    if style.solids == "extrusions":
        first, *others = (column.Representation for column in file.by_type("IfcColumn"))
        others[0].Representations[0].Items = first.Representations[0].Items
        if others[-1] != first:
            file.by_type("IfcColumn")[-1].Representation = first
            for each in (*others[-1].Representations, others[-1]):
                file.remove(each)
    return file


def copies(path, ratios, folder, *, coloured=True):
    results = made_up.results([path], ratios)
    folder.mkdir(exist_ok=True)
    files = checked_files(results._assessment, results._sources, coloured=coloured)
    for name, data in files.items():
        (folder / name).write_bytes(data)
    return [folder / name for name in files]


@pytest.fixture(scope="module")
def coloured(tmp_path_factory):
    files = {}
    for name, style in STYLES.items():
        folder = tmp_path_factory.mktemp(name)
        in_blue(style).write(folder / "model.ifc")
        files[name] = copies(folder / "model.ifc", {WEAK: 1.25, UNSURE: None}, folder)[1]
    return files


def drawn(path):
    """The colours and the corners of each element, as IfcOpenShell's kernel gives them."""
    file, settings = ifcopenshell.open(path), ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    shapes = {each.Name: ifcopenshell.geom.create_shape(settings, each) for each in file.by_type("IfcElement")}
    return {
        name: (
            [[round(255 * part) for part in m.diffuse.components] for m in shape.geometry.materials],
            shape.geometry.verts,
        )
        for name, shape in shapes.items()
    }


def census(path):
    return Counter(entity.is_a() for entity in ifcopenshell.open(path))


@pytest.mark.parametrize("style", STYLES)
def test_each_element_has_its_own_colour_and_its_old_shape_in_a_valid_file(coloured, style):
    path = coloured[style]
    assert path.name == "model.coloured.ifc"
    expected = {name: ([COLOURS[status_of(name)]], at) for name, (_, at) in drawn(path.with_name("model.ifc")).items()}
    assert drawn(path) == expected
    logger = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(ifcopenshell.open(path), logger)
    assert logger.statements == []
    assert census(path)["IfcIndexedColourMap"] == 0
    assert b"Kokoh fail" not in path.with_name("model.checked.ifc").read_bytes()


@pytest.mark.parametrize("style", list(STYLES)[:3])
def test_checking_a_coloured_file_adds_nothing_and_leaves_no_old_colour(coloured, style, tmp_path):
    again = copies(coloured[style], {WEAK: 1.25, UNSURE: None}, tmp_path / "again")
    assert [census(path) for path in again] == 2 * [census(coloured[style])]
    (later,) = copies(coloured[style], {"Kolom B1 L1": 2}, tmp_path / "later", coloured=False)
    colours = {name: found for name, (found, _) in drawn(later).items()}
    assert [colours[name] for name in (WEAK, "Kolom B1 L1")] == [[COLOURS["pass"]], [COLOURS["fail"]]]


def test_web_ifc_finds_the_property_sets_and_the_colours(coloured, tmp_path):
    node, npm = shutil.which("node"), shutil.which("npm")
    if not (node and npm):
        pytest.skip("node and npm are not installed, so web-ifc cannot be run")
    options = ("--no-save", "--no-package-lock", "--ignore-scripts", "--no-audit", "--no-fund", "--prefer-offline")
    install = subprocess.run(
        [npm, "install", "--prefix", tmp_path, *options, "web-ifc@0.0.78"], cwd=tmp_path, timeout=600
    )
    if install.returncode and not os.environ.get("CI"):
        pytest.skip("npm could not install web-ifc")
    script, found = Path(__file__).with_name("read_with_web_ifc.cjs"), tmp_path / "found.json"
    environment = os.environ | {"NODE_PATH": str(tmp_path / "node_modules")}
    subprocess.run([node, script, found, *coloured.values()], env=environment, check=True, timeout=600)
    files = json.loads(found.read_text(encoding="utf-8"))
    assert [len(elements) for elements in files] == [9] * len(STYLES)
    for element in (element for elements in files for element in elements):
        status = status_of(element["name"])
        assert (element["statuses"], element["colours"]) == ([status], [COLOURS[status]])


@pytest.mark.parametrize("early", [7, 129, 130, 131, 200, 999, 1000, 9_999_999_999])
def test_the_highest_number_is_found_wherever_it_stands(early):
    assert step.highest_number(b"#1=A(#%d);" % early + b" " * 200_000 + b"#130=B();") == max(early, 130)
