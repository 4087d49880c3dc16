import io
import json
import zipfile
from dataclasses import replace

import ifcopenshell
import kit
import made_up
import openpyxl
import pytest
from ifcopenshell.util.element import get_pset
from lxml import etree, html
from made_up import assessment, building, check, element
from revisions import read

import kokoh
from kokoh.design.outcome import Connection
from kokoh.outputs.language.speech import speech
from kokoh.outputs.workbook import tables
from kokoh.outputs.workbook.book import workbook_file

NAMES = (
    "=1+1",
    "</script><script>alert(1)</script>",
    "https://example.com/a?b&c",
    "@SUM(A1)",
    "007",
    "K'1\" <b>&amp; {count} 柱",
    "a\x01b\x1b[2J\r\nc\u202e",
)
AS_TEXT = (*NAMES[:-1], "a b [2J  c")  # as the model is read


def opened(assessed, lang="en"):
    return openpyxl.load_workbook(io.BytesIO(workbook_file(assessed, ["model.ifc"], speech(lang))))


def records(sheet):
    headings, *rows = sheet.values
    return [dict(zip(headings, row, strict=True)) for row in rows]


def summary(book):
    return {label: values for label, *values in book.worksheets[0].values}


@pytest.fixture(scope="module")
def frame_results(tmp_path_factory):
    """A real run, of a frame whose columns and storeys have awkward names, and whose columns are too thin."""
    folder = tmp_path_factory.mktemp("names")
    file = kit.frame(y_bays=(5, 5), storey_heights=(3.5,), column=kit.Rectangle(0.25, 0.25)).to_ifc()
    for kind in ("IfcColumn", "IfcBuildingStorey", "IfcBuilding"):
        for entity, name in zip(file.by_type(kind), NAMES, strict=False):
            entity.Name = name
    file.write(folder / "=model.ifc")
    return {path.name: path for path in kokoh.check(folder / "=model.ifc").write(folder / "out", coloured=True)}


def test_the_workbook_has_the_figures_of_results_json_as_numbers(frame_results):
    book = openpyxl.load_workbook(frame_results["results.xlsx"])
    document = json.loads(frame_results["results.json"].read_bytes())
    assert summary(book)["Verdict"][0] == document["verdict"] == "fail"
    assert "placeholder" in summary(book)["PROVISIONAL SITE"][0]
    checks = [each for listed in document["elements"] for each in listed["checks"]]
    reactions = [forces for each in document["reactions"] for forces in each["cases"].values()]
    for sheet, heading, rows, key in (
        ("Storeys", "Weight (kN)", document["storeys"], "weight_kn"),
        ("Storeys", "Storey shear, y (kN)", [storey["y"] for storey in document["storeys"]], "shear_kn"),
        ("Building checks", "Ratio", document["checks"], "ratio"),
        ("Elements", "Utilisation", document["elements"], "utilisation"),
        ("Element checks", "Demand", checks, "demand"),
        ("Reactions", "Fz (kN)", reactions, "fz_kn"),
        ("Quantities", "Concrete (m³)", document["quantities"], "concrete_m3"),
    ):
        assert rows
        assert [row[heading] for row in records(book[sheet])] == pytest.approx([row[key] for row in rows], rel=1e-6)
    assert [row["Status"] for row in records(book["Element checks"])] == [each["status"] for each in checks]
    bars = {row["GlobalId"]: row for row in records(book["Bar schedule"])}
    beam = next(each for each in document["elements"] if each["role"] == "beam")
    assert bars[beam["guid"]]["Top"] == beam["reinforcement"]["Top"]
    assert f"{bars[beam['guid']]['Lap (mm)']:d} mm" == beam["reinforcement"]["Lap"]
    for sheet in book.worksheets[1:]:
        assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("B2", sheet.dimensions)


def test_awkward_names_stay_text_in_every_output(frame_results):
    book = openpyxl.load_workbook(frame_results["results.xlsx"])
    assert set(AS_TEXT) <= {row["Name"] for row in records(book["Elements"])}
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert {(cell.data_type, cell.hyperlink) for cell in cells} == {("s", None), ("n", None)}
    assert book["Elements"]["C2"].value == "=1+1"
    assert book["Elements"]["C2"].quotePrefix
    assert set(AS_TEXT) <= {each["name"] for each in json.loads(frame_results["results.json"].read_bytes())["elements"]}
    for name in ("=model.checked.ifc", "=model.coloured.ifc"):
        file = ifcopenshell.open(frame_results[name])
        assert set(NAMES) <= {c.Name for c in file.by_type("IfcColumn") if get_pset(c, "Kokoh_Check", "Status")}
    topics = " ".join(each.topic.description for each in read(frame_results["issues.bcf"]))
    assert all(name in topics for name in AS_TEXT)
    page = html.fromstring(frame_results["report.html"].read_bytes())
    assert not [script for script in page.iter("script") if (script.text or "").startswith("alert")]
    assert "\x1b" not in frame_results["report.html"].read_text(encoding="utf-8")


def test_indonesian_connections_and_a_failure_by_a_hair():
    end = {"end": "start", "point": (1, 2, 3), "kind": "brace end", "basis": "1.4D"}
    forces = {"tension_kn": 410.5, "compression_kn": 380, "shear_kn": float("nan"), "moment_knm": 0.0}
    assessed = assessment(building([element(name="_x0041_", storey="=\x00\ud800<")]), {0: [check(1 + 2e-9)]})
    assessed = replace(assessed, connections=(Connection(element=0, **end, **forces),))
    say, book = speech("id"), opened(assessed, "id")
    assert set(book.sheetnames).isdisjoint(opened(assessed).sheetnames)
    assert summary(book)[say("Verdict")][0] == "tidak memenuhi"
    (row,) = records(book[say("Connections")])
    assert row[say("Storey")] == "= <"
    assert [*row.values()][7:14] == [1, 2, 3, 410.5, 380, None, 0]
    assert records(book[say("Element checks")])[0][say("Ratio")] > 1
    with zipfile.ZipFile(io.BytesIO(workbook_file(assessed, [], say))) as archive:
        sheet = etree.fromstring(archive.read("xl/worksheets/sheet4.xml"))
    assert "_x005F_x0041_" in sheet.itertext()  # else Excel would read it as the letter A


def test_a_large_building_lists_in_full_only_the_checks_that_tell(monkeypatch):
    monkeypatch.setattr(tables, "MOST_CHECKS_IN_FULL", 5)
    ratios = {0: (0.2, 0.7, 0.1), 1: (1.1, 1.4, None)}
    checks = {n: [check(ratio, f"column.{k}") for k, ratio in enumerate(each)] for n, each in ratios.items()}
    book = opened(assessment(building([element(number=0), element(number=1)]), checks))
    assert [row["Ratio"] for row in records(book["Element checks"])] == [0.7, 1.1, 1.4, None]
    assert [row[-3:] for row in book["Elements"].values][1:] == [(0.2, 0.7, 0.1), (1.1, 1.4, "not-checked")]
    assert "Only those that govern" in summary(book)["Element checks"][0]


def test_a_model_that_cannot_be_analysed_has_a_workbook_that_says_so():
    book = opened(assessment(building([element()]), {}, ideal=made_up.idealisation(structure=None)))
    assert summary(book)["Verdict"][0] == "not-analysable"
    assert (records(book["Storeys"]), records(book["Elements"])[0]["Status"]) == ([], "not-checked")


def test_an_element_keeps_its_caveat_and_the_worst_of_two_checks_of_one_kind():
    checks = {0: [check(0.6), check(0.1, "steel.shear", advice="No load reaches it.")], 1: [check(1.2), check(0.3)]}
    cautioned, failing = records(opened(assessment(building([element(), element(number=1)]), checks))["Elements"])
    assert (cautioned["Caveat"], failing["Caveat"]) == ("No load reaches it.", None)
    assert failing["Column flexure (column.flexure)"] == 1.2
