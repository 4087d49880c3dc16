import io
import zipfile
from pathlib import Path
from types import SimpleNamespace

import kit
import made_up
import numpy as np
import pytest
from bcf.bcfxml import load
from lxml import etree
from made_up import assessment, building, check, element
from PIL import Image

import kokoh
from kokoh import InputError
from kokoh.building.model import Placement, Role, Storey
from kokoh.notes import Finding, Severity
from kokoh.outputs.bcf.topics import topics_of
from kokoh.outputs.language.speech import speech

WEAK = {"Kolom B2 L1": 1.25, "Kolom C3 L1": 1.1, "Balok A1-B1 L2": 1.8}
NASTY = "</Title>&[bold]=1+1\x00\x1b[2J\ud800"
OF_BUILDING = {
    "provisional": True,
    "checks": (check(1.3, "drift", title="Storey drift", location="Lantai 2, x"), check(0.2, "stability")),
    "findings": (Finding("floating", Severity.SERIOUS, NASTY, (0,)), Finding("snap", Severity.WARNING, "Minor.")),
}


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    return kit.frame().write(tmp_path_factory.mktemp("bcf") / "model.ifc")


@pytest.fixture(scope="module", params=["2.1", "3.0"])
def written(request, model):
    results = made_up.results([model], WEAK, **OF_BUILDING)
    return request.param, results.write(model.parent / request.param, bcf_version=request.param)[1]


def topics_by_title(path):
    with load(path) as file:
        return {
            each.topic.title: SimpleNamespace(guid=each.guid, topic=each.topic, viewpoints=each.viewpoints)
            for each in file.topics.values()
        }


def tower(storeys):
    elements = [
        element(role, 2 * level + n, storey=f"L{level}")
        for level in range(storeys)
        for n, role in enumerate((Role.COLUMN, Role.BEAM))
    ]
    return building(elements, [Storey("", f"L{level}", 3.0 * level, 0, level) for level in range(storeys)])


def test_another_reader_finds_the_topics_their_elements_and_snapshots(written):
    topics = topics_by_title(written[1])
    assert len(topics) == 4
    assert {"Model fault: floating", "Storey drift fails"} < topics.keys()
    columns = topics["Lantai 1: 2 columns are too weak"]
    for words in ("SNI 2847:2019 22.4", "250 against 200 kNm, ratio 1.25", "1.2D + 1.6L", "Enlarge it.", "Provisional"):
        assert words in columns.topic.description
    assert columns.topic.priority == "Major"
    view = columns.viewpoints["viewpoint.bcfv"]
    assert view.get_selected_guids() == [kit.guid("Kolom B2 L1"), kit.guid("Kolom C3 L1")]
    assert Image.open(io.BytesIO(view.snapshot)).format == "PNG"
    assert "</Title>&[bold]=1+1" in topics["Model fault: floating"].topic.description


def test_every_document_meets_its_schema(written, shared):
    version, path = written
    schemas = {"version": "version", "bcf": "markup", "bcfv": "visinfo", "xml": "extensions"}
    with zipfile.ZipFile(path) as archive:
        documents = [name for name in archive.namelist() if not name.endswith(("/", ".png"))]
        assert len(documents) >= 9
        for name in documents:
            xsd = shared / "bcf-schemas" / version / f"{schemas[name.rpartition('.')[2]]}.xsd"
            etree.XMLSchema(etree.parse(xsd)).assertValid(etree.fromstring(archive.read(name)))


def test_the_camera_looks_at_its_element_in_world_metres(tmp_path):
    origin, degrees = (702_345.6, 9_312_456.7, 48.5), 31.0
    model = kit.frame().write(tmp_path / "model.ifc", kit.Style(unit="mm", turn_degrees=degrees, origin_m=origin))
    results = made_up.results([model], {"Kolom C1 L1": 1.25}, Placement(np.array(origin), degrees))
    (topic,) = topics_by_title(results.write(tmp_path)[1]).values()
    view = topic.viewpoints["viewpoint.bcfv"].visualization_info
    camera = view.perspective_camera
    eye, ahead, up = (
        np.array([v.x, v.y, v.z]) for v in (camera.camera_view_point, camera.camera_direction, camera.camera_up_vector)
    )
    # C1 stands 10 m along the turned x axis, and is 3.5 m tall.
    sight = np.add(origin, (10 * np.cos(np.radians(degrees)), 10 * np.sin(np.radians(degrees)), 1.75)) - eye
    assert 3 < np.linalg.norm(sight) < 30
    assert np.degrees(np.arccos(sight @ ahead / np.linalg.norm(sight))) < 15
    assert up @ ahead == pytest.approx(0, abs=1e-5)
    (plane,) = view.clipping_planes.clipping_plane
    assert (plane.location.z, plane.direction.z) == (pytest.approx(48.5 + 3.5, abs=0.5), 1)


def test_a_topic_keeps_its_guid_when_others_are_mended_and_the_file_is_renamed(written, model, tmp_path):
    renamed = tmp_path / "revision B.ifc"
    renamed.write_bytes(model.read_bytes())
    (later,) = topics_by_title(made_up.results([renamed], {"Kolom C3 L1": 3}).write(tmp_path)[1]).values()
    assert later.guid == topics_by_title(written[1])["Lantai 1: 2 columns are too weak"].guid


@pytest.mark.parametrize("storeys", [10, 12, 13, 40])
def test_a_tower_in_which_everything_fails_has_tens_of_topics(storeys):
    strength = [check(2, f"any.{name}") for name in ("flexure", "shear", "torsion", "joint_shear")]
    rules = [check(2, f"any.{name}", strength=False) for name in ("width", "ties")]
    topics = topics_of(assessment(tower(storeys), dict.fromkeys(range(2 * storeys), strength + rules)), speech("en"))
    assert len(topics) <= 72
    assert len({topic.key for topic in topics}) == len(topics)
    assert {index for topic in topics for index in topic.elements} == set(range(2 * storeys))


def test_in_a_tower_a_lone_failure_names_its_own_storey_and_keeps_its_key():
    (lone,) = topics_of(assessment(tower(40), {12: [check(2)]}), speech("en"))
    everything = topics_of(assessment(tower(40), {index: [check(2)] for index in range(80)}), speech("en"))
    assert lone.title == "L6: 1 column is too weak"
    assert [topic.title for topic in everything if topic.key == lone.key] == ["L4 to L7: 4 columns are too weak"]


def test_a_sound_building_has_an_empty_file_and_an_unknown_version_is_refused(model, tmp_path):
    results = made_up.results([model])
    assert topics_by_title(results.write(tmp_path)[1]) == {}
    with pytest.raises(InputError, match=r"2\.1"):
        results.write(tmp_path, bcf_version="2.0")


def test_the_office_and_the_laboratory_give_fewer_than_100_topics(office_results):
    """The other samples' topics are counted where they are analysed: test_given_bars.py and test_apartments.py."""
    laboratory = kokoh.check(Path(kit.__file__).parents[1] / "lab-jember.ifc")
    assert len(topics_of(office_results._assessment, speech("en"))) < 100
    assert 0 < len(topics_of(laboratory._assessment, speech("en"))) < 100
