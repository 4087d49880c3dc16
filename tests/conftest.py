import gc
from pathlib import Path

import pytest
from verification.comparing import verify  # noqa: F401

import kokoh
from kokoh.design.concrete.basis import gather
from kokoh.fem.threads import one_thread
from kokoh.idealise.assemble import idealise
from kokoh.ifc.read import read_building
from kokoh.ifc.source import open_source
from kokoh.project.loading import load_project
from kokoh.seismic.procedure import analyse

# As in a run (see kokoh.pace), for the tests that call a stage by itself.
gc.set_threshold(200_000)

SHARED = Path(__file__).resolve().parents[2] / "shared"
OFFICE = Path(__file__).resolve().parents[1] / "samples" / "office-medan.ifc"
# Round joint B4 of the first floor, which tests/design/test_office_by_hand.py works out. Kokoh chooses all the others.
OFFICE_BARS = """
[[override]]
select = "IfcBeam, Name=/Balok B(3-B4|4-B5) L1/"
top = "6D16/4D16"
bottom = "4D16"
ties = "4D10-95/D10-225"

[[override]]
select = "IfcBeam, Name=/Balok (A4-B4|B4-C4) L1/"
top = "7D19/3D19"
bottom = "3D19/4D19"

[[override]]
select = "IfcColumn, Name=/Kolom B4 L[12]/"
bars = "12D19"
ties = "4D13-100/3D13-100"
"""


def pytest_configure(config):
    config.addinivalue_line("markers", "verifies(topic, source, case): its comparisons go on the verification page")


@pytest.fixture(scope="session")
def shared():
    """The folder of public models and schemas, which belong to others and so lie beside the repository."""
    if not SHARED.is_dir():
        pytest.skip("the folder ../shared with the public models and schemas is absent")
    return SHARED


@pytest.fixture(scope="session")
def campus():
    """One analysis of the campus in Malang, with the bars of its study: its building, and the basis of its design."""
    project = load_project(OFFICE.with_name("campus-malang-bars.toml"))
    with one_thread():
        building = read_building([open_source(OFFICE.with_name("campus-malang.ifc"))], project)
        structure = idealise(building, project).structure
        return building, gather(building, structure, analyse(structure, project), project)


@pytest.fixture(scope="session")
def office_results(tmp_path_factory):
    """One run of the office in Medan, for every test that only reads it."""
    project = tmp_path_factory.mktemp("office") / "office.toml"
    project.write_text(OFFICE.with_suffix(".toml").read_text(encoding="utf-8") + OFFICE_BARS, encoding="utf-8")
    return kokoh.check(OFFICE, project=project)
