import tomllib
from pathlib import Path

import apartment_walls
import campus_malang
import ifcopenshell
import ifcopenshell.util.selector
import ifcopenshell.validate
import lab_jember
import office_medan
import pytest
import shophouse

from kokoh.project.boring_log import read_boring_log
from kokoh.project.settings import Project

SAMPLES = Path(office_medan.__file__).parent
MODELS = (
    office_medan.models() | campus_malang.models() | apartment_walls.models() | shophouse.models() | lab_jember.models()
)


def entities(file):
    """Leaves out the header, and how this release of IfcOpenShell happens to print a number."""
    return {entity.id(): str(entity) for entity in file}


@pytest.mark.parametrize("name", MODELS)
def test_the_committed_file_is_what_its_script_writes(name):
    written = ifcopenshell.file.from_string(MODELS[name].to_ifc().to_string())
    assert entities(ifcopenshell.open(SAMPLES / f"{name}.ifc")) == entities(written)


@pytest.mark.parametrize("name", ["office-medan", "campus-malang", "apartment-walls-half", "shophouse", "lab-jember"])
def test_the_sample_is_valid_ifc(name):
    logger = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(ifcopenshell.open(SAMPLES / f"{name}.ifc"), logger)
    assert logger.statements == []


@pytest.mark.parametrize("name", MODELS)
def test_the_project_file_is_valid_and_each_override_matches(name):
    project = Project(**tomllib.loads((SAMPLES / f"{name}.toml").read_text(encoding="utf-8")))
    file = ifcopenshell.open(SAMPLES / f"{name}.ifc")
    assert project.override
    assert all(ifcopenshell.util.selector.filter_elements(file, override.select) for override in project.override)


def test_the_boring_log_has_the_mean_blow_count_that_the_study_printed():
    layers = read_boring_log(SAMPLES / "campus-malang-spt.csv")
    mean = sum(layer.thickness_m for layer in layers) / sum(layer.thickness_m / layer.blows for layer in layers)
    assert mean == pytest.approx(19.6, abs=0.05)
