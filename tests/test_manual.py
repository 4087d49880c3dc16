"""The commands and examples of the README and the manual, run as a reader would, and the links between the pages."""

import re
import shlex
import shutil
import tomllib
from pathlib import Path

import kit
import pytest
from typer.testing import CliRunner

import kokoh
from kokoh.cli import app

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
COMMAND = re.compile(r"kokoh \w(?!.*(MODEL|\[--))")  # not a synopsis
FENCE = re.compile(r"^```(\w*)\n(.*?)^```$", re.DOTALL | re.MULTILINE)


def blocks(page, language):
    return [text for tag, text in FENCE.findall(page.read_text("utf-8")) if tag == language]


def commands(page):
    lines = (line for block in blocks(page, "") for line in block.splitlines())
    return [shlex.split(line, comments=True)[1:] for line in lines if COMMAND.match(line)]


def name(page):
    return page.name


@pytest.fixture
def desk(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "samples", tmp_path / "samples", ignore=shutil.ignore_patterns("__pycache__"))
    kit.frame(x_bays=(5,), y_bays=(5,)).write(tmp_path / "gedung.ifc")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize("page", [page for page in PAGES if commands(page)], ids=name)
def test_its_commands_run_in_their_order(page, desk):
    for command in commands(page):
        before = set(desk.rglob("*"))
        ran = CliRunner().invoke(app, command, catch_exceptions=False)
        assert ran.exit_code == 0, f"{command}: {ran.output}"
        assert set(desk.rglob("*")) > before or "Files" in ran.output, f"{command} wrote nothing"


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python")], ids=name)
def test_its_python_runs(page, desk):
    before = set(desk.rglob("*"))
    for block in blocks(page, "python"):
        exec(block, {})
    assert set(desk.rglob("*")) > before


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "toml")], ids=name)
def test_its_project_files_are_valid(page):
    for block in blocks(page, "toml"):
        assert kokoh.Project(**tomllib.loads(block)).model_fields_set


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_its_links_lead_somewhere(page):
    def headings(path):
        titles = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
        return {re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles}

    broken = []
    for file, heading in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        if not target.exists() or (heading and heading not in headings(target)):
            broken.append(f"{file}#{heading}")
    assert broken == []
