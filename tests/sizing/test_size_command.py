"""`kokoh size` and its files."""

import re
import zipfile
from pathlib import Path

import kit
import openpyxl
import pytest
from typer.testing import CliRunner

import kokoh
from kokoh.cli import app
from kokoh.project.loading import load_project

MODEL = kit.frame((6,), (5,), (4,), column=kit.Rectangle(0.2, 0.2), beam=kit.Rectangle(0.25, 0.4), slab_m=0.16)
LOG = Path(__file__).resolve().parents[2] / "samples" / "campus-malang-spt.csv"
PROJECT = r"""
[site]
ss = 0.8
s1 = 0.39
boring_log = 'tanah\spt.csv'

[[point_load]]
x_m = 3
y_m = 2.5
z_m = 4
dead_kn = 5.5

[[override]]
select = 'IfcSlab, Name=/Pelat\s.*/'
live_kpa = 3
"""


def command(*arguments):
    return CliRunner().invoke(app, [str(each) for each in arguments], catch_exceptions=False)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("size")
    (folder / "tanah").mkdir()
    (folder / "tanah" / "spt.csv").write_bytes(LOG.read_bytes())
    (folder / "gedung.toml").write_text(PROJECT, encoding="utf-8")
    MODEL.write(folder / "gedung.ifc")
    return folder


@pytest.fixture(scope="module")
def printed(folder):
    outcome = command("size", folder / "gedung.ifc", "--set", "materials.fc_mpa=30", "--out", folder / "a" / "b")
    assert outcome.exit_code == 0
    return outcome.stdout


def test_sized_toml_holds_the_whole_project_and_passes(folder, printed):
    given, path = load_project(folder / "gedung.toml"), folder / "a" / "b" / "sized.toml"
    sized = load_project(path)
    assert (sized.materials.fc_mpa, sized.point_load, sized.override[0]) == (30, given.point_load, given.override[0])
    assert Path(sized.site.boring_log).samefile(given.site.boring_log)
    assert sized.loads.model_fields_set == set()
    assert "# 4 x column: 200x200 -> " in path.read_text("utf-8")
    assert re.search(r"As drawn +FAIL.*\nAs sized +PASS", printed)
    assert kokoh.check(folder / "gedung.ifc", path).verdict == "pass"


def test_the_table_gives_the_added_concrete(folder, printed):
    rows = list(openpyxl.load_workbook(folder / "a" / "b" / "sizes.xlsx")["Changes"].values)
    role, _, count, old, new, concrete_m3, steel_kg, reasons = rows[1]
    width, depth = (int(side) / 1000 for side in new.split("x"))
    assert (role, count, old, steel_kg) == ("column", 4, "200x200", 0)
    assert concrete_m3 == pytest.approx(4 * 4 * (width * depth - 0.2 * 0.2))
    assert "Frame column size" in reasons
    assert re.search(rf"4 x column .* 200x200 +{new} +\+{concrete_m3:.2f} m3", printed)


def test_each_new_size_has_a_topic_that_selects_its_members(folder, printed):
    overrides = load_project(folder / "a" / "b" / "sized.toml").override[1:]
    with zipfile.ZipFile(folder / "a" / "b" / "sizes.bcf") as bcf:
        topics = {
            bcf.read(name).decode(): bcf.read(name.replace("markup.bcf", "viewpoint.bcfv")).decode()
            for name in bcf.namelist()
            if name.endswith("markup.bcf")
        }
    assert len(topics) == len(overrides) > 0
    for override in overrides:
        (view,) = (view for markup, view in topics.items() if f"to {override.section}." in markup)
        assert all(guid in view for guid in re.findall(r"[\w$]{22}", override.select))


def test_in_indonesian_and_beside_a_checks_own_files(folder):
    (out := folder / "id").mkdir()
    (out / "issues.bcf").write_bytes(b"of a check")
    outcome = command("size", folder / "gedung.ifc", "--out", out, "--lang", "id", "--bcf-version", "3.0")
    assert "Dimensi baru" in outcome.stdout and "4 x kolom" in outcome.stdout
    assert (out / "issues.bcf").read_bytes() == b"of a check"
    assert b'VersionId="3.0"' in zipfile.ZipFile(out / "sizes.bcf").read("bcf.version")


def test_it_will_not_replace_its_own_project_file(folder, printed):
    path = folder / "a" / "b" / "sized.toml"
    earlier = path.read_bytes()
    outcome = command("size", folder / "gedung.ifc", "--project", path, "--out", path.parent)
    assert (outcome.exit_code, path.read_bytes()) == (2, earlier)
    assert "--out" in outcome.stderr


def test_a_model_with_no_load_path_says_so(tmp_path):
    outcome = command("size", MODEL.remove("Kolom*").write(tmp_path / "m.ifc"), "--out", tmp_path)
    assert outcome.exit_code == 3
    assert "No size mends this fault of the model." in (tmp_path / "sized.toml").read_text("utf-8")


def test_a_sized_project_can_be_sized_again(folder, printed):
    first, second = folder / "a" / "b" / "sized.toml", folder / "again" / "sized.toml"
    harder = "--set", "site.ss=3", "--set", "building.risk_category=IV"
    command("size", folder / "gedung.ifc", "--project", first, *harder, "--out", second.parent)
    earlier, later = load_project(first).override, load_project(second).override
    assert later[: len(earlier)] == earlier != later
    assert kokoh.check(folder / "gedung.ifc", second).verdict == "pass"
