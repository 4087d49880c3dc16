"""The whole job, from the command line and from Python."""

import json
import os
import subprocess
import sys
import tomllib
import zipfile

import ifcopenshell
import kit
import numpy as np
import pytest
from ifcopenshell.util.element import get_pset
from lxml import etree
from typer.testing import CliRunner

import kokoh
from kokoh import run
from kokoh.cli import app
from kokoh.fem import Mechanism, OutOfBalance

SOUND = kit.frame(x_bays=(5, 5), y_bays=(5,), storey_heights=(3.5, 3.5), column=kit.Rectangle(0.6, 0.6))
SITE = '[site]\nss = 0.6\ns1 = 0.25\nsite_class = "SC"\n'
WEAK = ("Kolom B1 L1", "Balok A2-B2 L1")
SHRUNK = SOUND.change(WEAK[0], section=kit.Rectangle(0.2, 0.2)).change(WEAK[1], section=kit.Rectangle(0.15, 0.2))


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def model(folder):
    return SOUND.write(folder / "gedung.ifc")


def command(*arguments):
    return CliRunner().invoke(app, [str(each) for each in arguments], catch_exceptions=False)


def results_in(folder):
    return json.loads((folder / "results.json").read_text("ascii"))


def failing(results):
    return {each["name"] for each in results["elements"] if each["status"] == "fail"}


def selected_in(path):
    with zipfile.ZipFile(path) as archive:
        views = [etree.fromstring(archive.read(name)) for name in archive.namelist() if name.endswith(".bcfv")]
    return {guid for view in views for guid in view.xpath("Components/Selection/Component/@IfcGuid")}


def test_a_sound_frame_with_the_project_file_beside_it(model, folder):
    (folder / "gedung.toml").write_text(SITE)
    outcome = command("check", model, "--strict")
    out = folder / "gedung-kokoh"
    results = results_in(out)
    assert outcome.exit_code == 0
    assert {path.name for path in out.iterdir()} == {
        "gedung.checked.ifc",
        "issues.bcf",
        "results.json",
        "report.html",
        "results.xlsx",
    }
    assert (results["verdict"], results["provisional"], failing(results)) == ("pass", False, set())
    assert list(results["timings_s"]) == ["read", "idealise", "analyse", "design", "write"]
    for words in ("PASS", "gedung.toml", "Weight", "Periods", "Base shear", "Drift", "Assumed", "wind"):
        assert words in outcome.stdout
    assert "Provisional" not in outcome.stdout


def test_shrunken_members_fail_in_every_output(folder):
    (folder / "site.toml").write_text(SITE)
    outcome = command("check", SHRUNK.write(folder / "m.ifc"), "--project", "site.toml", "--out", "out", "--strict")
    assert outcome.exit_code == 1
    assert "FAIL" in outcome.stdout
    assert failing(results_in(folder / "out")) >= set(WEAK)
    checked = ifcopenshell.open(folder / "out" / "m.checked.ifc")
    assert [get_pset(checked.by_guid(kit.guid(name)), "Kokoh_Check", "Status") for name in WEAK] == ["fail", "fail"]
    assert selected_in(folder / "out" / "issues.bcf") >= set(map(kit.guid, WEAK))


def test_a_model_with_no_structure_exits_with_3_and_says_why(folder):
    outcome = command("check", SOUND.remove("Kolom *", "Balok *").write(folder / "m.ifc"), "--out", "out")
    results = results_in(folder / "out")
    assert (outcome.exit_code, results["verdict"]) == (3, "not-analysable")
    assert "serious" in {finding["severity"] for finding in results["findings"]}
    assert "Serious" in outcome.stdout


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["absent.ifc"], "does not exist"),
        (["gedung.ifc", "./gedung.ifc"], "given twice"),
        (["gedung.ifc", "--project", "absent.toml"], "Cannot read the project file"),
        (["gedung.ifc", "--set", "site.ss=1"], "without site.s1"),
    ],
)
def test_bad_input_exits_with_2_and_leaves_earlier_outputs(model, folder, arguments, cause):
    (folder / "results.json").write_text("earlier")
    outcome = command("check", *arguments, "--out", ".")
    assert (outcome.exit_code, outcome.stdout) == (2, "")
    assert cause in outcome.stderr
    assert (folder / "results.json").read_text() == "earlier"


def test_odd_names_reach_a_legacy_console_as_text(folder):
    model = SHRUNK.change(WEAK[0], label="[/b]柱\x1b[2J:smile:").write(folder / "gédung 柱 [red].ifc")
    outcome = subprocess.run(
        [sys.executable, "-m", "kokoh", "check", model],
        capture_output=True,
        env=os.environ | {"PYTHONIOENCODING": "cp437"},
        check=True,
    )
    summary = outcome.stdout.decode("cp437")
    assert "gédung ? [red].ifc" in summary
    assert "[/b]? [2J:smile:" in summary
    assert "\x1b" not in summary
    assert "Provisional" in summary


def test_help_loads_no_heavy_library():
    script = "import sys, kokoh.cli; print({'numpy', 'pydantic', 'ifcopenshell'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"


def test_init_changes_nothing_until_it_is_edited_and_never_overwrites(model, folder):
    before = kokoh.check(model).to_dict()
    assert command("init", model).exit_code == 0
    after = kokoh.check(model).to_dict()
    assert after["provisional"]
    assert after | {"timings_s": {}} == before | {"timings_s": {}}
    (folder / "gedung.toml").write_text("# mine")
    assert command("init", model).exit_code == 2
    assert (folder / "gedung.toml").read_text() == "# mine"


def test_every_line_of_init_can_be_taken_on(folder):
    model = SHRUNK.write(folder / "gedung.ifc")
    command("init", model)
    text = "\n".join(line.removeprefix("# ") for line in (folder / "gedung.toml").read_text("utf-8").splitlines())
    (folder / "gedung.toml").write_text(text, "utf-8")
    results = kokoh.check(model).to_dict()
    assert len(tomllib.loads(text)["override"]) == 5  # two sizes of column, two of beam, and the slabs
    assert not results["provisional"]
    assert "override-unmatched" not in {finding["code"] for finding in results["findings"]}


def test_ids_is_written_but_never_over_a_model(model, folder):
    assert command("ids").exit_code == 0
    assert etree.QName(etree.parse(folder / "kokoh.ids").getroot()).localname == "ids"
    assert command("ids", "--out", model).exit_code == 2


def test_the_library_is_silent_and_can_write_twice(model, folder, capfd):
    results = kokoh.check(str(model), kokoh.Project(site={"ss": 0.6, "s1": 0.25}))
    first, second = results.write(folder / "a"), results.write("b")
    assert isinstance(results, kokoh.Results)
    assert first[0].read_bytes() == second[0].read_bytes()
    assert results_in(folder / "b")["elements"] == results.to_dict()["elements"]
    assert capfd.readouterr() == ("", "")
    with pytest.raises(kokoh.InputError, match="Did you mean"):
        kokoh.check(model, kokoh.Project(building={"occupancy": "ofice"}))


@pytest.mark.parametrize(
    ("fault", "code"), [(Mechanism(np.array([], dtype=int)), "unstable-structure"), (OutOfBalance(), "out-of-balance")]
)
def test_a_structure_that_never_stands_is_not_analysable(model, monkeypatch, fault, code):
    def fail(structure, project):
        raise fault

    monkeypatch.setattr(run, "analyse", fail)
    results = kokoh.check(model).to_dict()
    assert (results["verdict"], results["findings"][0]["code"]) == ("not-analysable", code)
    assert {each["status"] for each in results["elements"]} == {"not-checked"}


def test_a_loose_part_is_left_out_and_the_rest_is_checked(model, monkeypatch):
    analyse, attempts = run.analyse, []

    def loose_at_first(structure, project):
        attempts.append(structure)
        if len(attempts) == 1:
            nodes = structure.model.nodes
            raise Mechanism(np.flatnonzero(np.linalg.norm(nodes - nodes.max(axis=0), axis=1) < 1))
        return analyse(structure, project)

    monkeypatch.setattr(run, "analyse", loose_at_first)
    results = kokoh.check(model).to_dict()
    by_name = {each["name"]: each for each in results["elements"]}
    assert by_name["Kolom C2 L2"]["status"] == "not-checked"
    assert by_name["Kolom A1 L1"]["checks"]
    assert any(kit.guid("Kolom C2 L2") in f["guids"] for f in results["findings"] if f["severity"] == "serious")
