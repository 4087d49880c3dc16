import uuid
from dataclasses import replace
from pathlib import Path

import kit
import made_up
import pytest
from bcf.bcfxml import load
from bcf.v2 import model as v2
from bcf.v3 import model as v3
from revisions import Office, assert_valid, entries, read, zipped
from xsdata.models.datatype import XmlDateTime

import kokoh
from kokoh.building.model import Role
from kokoh.notes import Finding, Severity
from kokoh.outputs.bcf.topics import Priority, Topic

FRAME = kit.frame(x_bays=(5,), y_bays=(5,), storey_heights=(3.5, 3.5))
A, B = "Kolom A1 L1", "Kolom B1 L1"
# Written for FRAME by a version that put no stamp in its topics, with these failures and a serious finding.
UNSTAMPED = Path(__file__).parent / "data" / "unstamped.bcf"
DRIFT = {"title": "Storey drift", "location": "Lantai 2, x"}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return made_up.results([FRAME.write(tmp_path_factory.mktemp("model") / "model.ifc")])


@pytest.fixture
def office(results, tmp_path):
    return Office(tmp_path, results)


def comment_with_bcf_client(path, text, *, on_view=False):
    with load(path) as file:
        schema = v2 if file.version.version_id == "2.1" else v3
        topic = next(iter(file.topics.values()))
        comment = schema.Comment(
            date=XmlDateTime.now(), author="budi@example.com", comment=text, guid=str(uuid.uuid4())
        )
        if on_view:
            comment.viewpoint = schema.CommentViewpoint(guid=topic.viewpoints["viewpoint.bcfv"].guid)
        topic.comments = [*topic.comments, comment]
        topic.topic.assigned_to, topic.topic.due_date = "sari@example.com", XmlDateTime(2031, 1, 2, 0, 0, 0)
        file.save(path)


def test_enlarging_a_beam_resolves_its_topic_and_keeps_the_comment(tmp_path):
    frame, project = kit.frame(x_bays=(5,), y_bays=(5,), storey_heights=(3.5,)), {"site": {"ss": 0.8, "s1": 0.39}}
    thin = frame.change("Balok A1-B1 L1", section=kit.Rectangle(0.15, 0.25))
    kokoh.check(thin.write(tmp_path / "a.ifc"), kokoh.Project(**project)).write(tmp_path)
    comment_with_bcf_client(tmp_path / "issues.bcf", "Perbesar baloknya.")
    first = read(tmp_path / "issues.bcf")[0]
    mended = kokoh.check(frame.write(tmp_path / "b.ifc"), kokoh.Project(**project))
    mended.write(tmp_path, previous=tmp_path / "issues.bcf")
    second = read(tmp_path / "issues.bcf")[0]
    assert (first.status, second.status, second.topic.guid) == ("Open", "Resolved", first.topic.guid)
    assert [comment[:9] for comment in second.comments] == ["Perbesar ", "Resolved:"]


@pytest.mark.parametrize(("first", "then"), [("2.1", "3.0"), ("3.0", "2.1")])
def test_a_topic_is_updated_resolved_and_reopened(office, shared, first, then):
    (born,) = office.run({A: 1.2}, version=first)
    comment_with_bcf_client(office.file, "Sudah dicek.")
    (worse,) = office.run({A: 1.2, B: 1.9}, version=then)
    assert (worse.topic.title, worse.topic.priority) == ("Lantai 1: 2 columns are too weak", "Critical")
    assert [view.get_selected_guids() for view in worse.views.values()] == [[kit.guid(B), kit.guid(A)]]
    assert_valid(office.file, then, shared)
    assert [each.status for each in office.run(version=first)] == ["Resolved"]
    (back,) = office.run({B: 1.1}, version=first)
    assert (back.topic.guid, back.status, back.topic.creation_date) == (
        born.topic.guid,
        "Open",
        born.topic.creation_date,
    )
    assert (back.topic.assigned_to, back.topic.due_date.year) == ("sari@example.com", 2031)
    assert [text.split()[0] for text in back.comments] == ["Sudah", "Updated:", "Resolved:", "Reopened:"]
    assert "1 reopened" in office.notes[0]
    assert_valid(office.file, first, shared)


@pytest.mark.parametrize("later", [{A: 1.2}, {A: None}, {}])
def test_a_second_run_with_the_same_results_changes_nothing(office, later):
    office.run({A: 1.2})
    office.run(later)
    before = entries(office.file)
    office.run(later)
    assert entries(office.file) == before


def test_a_change_of_language_rewords_the_topic_without_a_comment(office):
    (english,) = office.run({A: 1.2}, provisional=True)
    (seen,) = office.run({A: 1.2}, lang="id")
    assert (seen.topic.guid, seen.topic.title) == (english.topic.guid, "Lantai 1: 1 kolom tidak cukup kuat")
    assert "240 terhadap 200 kNm, rasio 1.20" in seen.topic.description
    assert ("against" in seen.topic.description, seen.comments) == (False, [])
    assert ("Provisional" in english.topic.labels, "Provisional" in seen.topic.labels) == (True, False)
    assert seen.views["viewpoint.bcfv"].snapshot != english.views["viewpoint.bcfv"].snapshot


@pytest.mark.parametrize(
    "later",
    [
        {"ratios": {A: None}},
        {"ideal": made_up.idealisation(structure=None)},
        {"doubtful": {0: "Its forces are in doubt."}},
        {"change": lambda each: replace(each, role=Role.IGNORED) if each.name == A else each},
        {"ratios": {A: None}, "change": lambda each: replace(each, guid=each.guid[::-1])},
        {"change": lambda each: replace(each, guid=each.guid[::-1], role=Role.SLAB)},
    ],
    ids=["not-run", "not-analysable", "in-doubt", "ignored", "drawn-anew", "no-columns-left"],
)
def test_what_is_no_longer_checked_is_not_called_mended(office, later):
    office.run({A: 1.2})
    (seen,) = office.run(**later)
    assert (seen.status, [text[:14] for text in seen.comments]) == ("Open", ["Not confirmed:"])
    assert [each.status for each in office.run()] == ["Resolved"]


def test_a_member_that_went_unchecked_earlier_still_holds_its_topic_open(office):
    office.run({A: 1.2, B: 1.2})
    (seen,) = office.run({A: None, B: 1.2})
    assert f"not wholly checked:\n- {A}" in seen.topic.description
    assert [each.status for each in office.run({A: None})] == ["Open"]


def test_topics_of_the_building_and_of_findings_are_resolved_only_by_an_analysis(office):
    finding = Finding("floating", Severity.SERIOUS, "It hangs in the air.", (16,))  # a slab
    office.run(checks=(made_up.check(1.3, "drift", **DRIFT),), findings=(finding,))
    assert [each.status for each in office.run(ideal=made_up.idealisation(structure=None))] == ["Open", "Open"]
    unsure = {"checks": (made_up.check(None, "drift"),), "ideal": made_up.idealisation(left_out={16: "It is loose."})}
    assert [each.status for each in office.run(**unsure)] == ["Open", "Open"]
    assert [each.status for each in office.run(checks=(made_up.check(0.9, "drift"),))] == ["Resolved", "Resolved"]


@pytest.mark.parametrize(
    ("given", "failing", "mended"), [("Closed", "Open", "Closed"), ("Waiting", "Waiting", "Resolved")]
)
def test_a_status_that_a_person_gave_stays_unless_it_hides_a_failure(office, given, failing, mended):
    office.run({A: 1.2})
    office.edit('"Open"', f'"{given}"')
    edited = zipped(office.folder / "edited.bcf", entries(office.file))
    (seen,) = office.run({A: 1.2})
    assert (seen.status, len(seen.comments)) == (failing, given == "Closed")
    assert [each.status for each in office.run(follow=edited)] == [mended]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("<Description>", "<Description>Tanya Budi.\n"),
        ("]</Desc", "] Tanya Budi.</Desc"),
        ("Enlarge it.", "Tanya Budi."),
    ],
)
def test_what_a_person_rewrote_stays_beside_the_new_numbers(office, old, new):
    office.run({A: 1.2})
    for edit in ((old, new), ("is too weak", "perlu jaket"), (">Major<", ">Minor<"), (">Strength<", ">Rapat 3<")):
        office.edit(*edit)
    office.run({A: 1.7})
    (seen,) = office.run({A: 1.9})
    assert (seen.topic.title, seen.topic.priority) == ("Lantai 1: 1 column perlu jaket", "Minor")
    assert seen.topic.labels == ["Structure", "Column", "Rapat 3"]
    assert [seen.topic.description.count(words) for words in ("Tanya Budi.", "ratio 1.70", "380 against")] == [1, 0, 1]


def test_a_view_that_was_commented_on_or_drawn_on_is_kept_beside_the_new_one(office):
    (first,) = office.run({A: 1.2})
    comment_with_bcf_client(office.file, "Lihat ini.", on_view=True)
    office.run({B: 1.2})
    zipped(office.file, entries(office.file) | {f"{first.topic.guid}/snapshot.png": b"with an arrow"})
    (seen,) = office.run({A: 1.2, B: 1.2})
    assert [len(view.get_selected_guids()) for view in seen.views.values()] == [2, 1, 1]
    newest, drawn_on, commented_on = seen.views.values()
    assert (newest is seen.views["viewpoint.bcfv"], drawn_on.snapshot) == (True, b"with an arrow")
    assert commented_on.guid == first.views["viewpoint.bcfv"].guid


def test_a_file_that_a_viewer_wrote_anew_in_its_own_way_is_followed(office, shared):
    (first,) = office.run({A: 1.2})
    guid = first.topic.guid

    def rewritten(text):
        text = text.replace(guid, guid.upper()).replace("viewpoint.bcfv", "V1.BCFV").replace("snapshot.png", "S1.png")
        text = text.replace(">Kokoh<", ">viewer@example.com<").replace("\n", "\r\n")
        return text.replace("<Markup>", '<Markup xmlns="urn:viewer">').replace("markup.bcf", "Markup.bcf")

    files = {
        rewritten(f"export/{name}").replace("/", "\\"): (
            data if name.endswith("png") else rewritten(data.decode()).encode("utf-8-sig")
        )
        for name, data in entries(office.file).items()
    }
    exported = zipped(office.folder / "export.bcfzip", files)
    (seen,) = office.run({A: 1.2}, follow=exported, version="3.0")
    assert (seen.topic.guid, seen.comments, list(seen.views)) == (guid, [], ["viewpoint.bcfv"])
    assert_valid(office.file, "3.0", shared)
    assert [each.status for each in office.run(follow=exported)] == ["Resolved"]


def test_a_topic_goes_with_its_elements_when_storeys_are_added_or_renamed(office):
    (first,) = office.run({A: 1.2})
    renamed = {"change": lambda each: replace(each, storey="Dasar") if each.name == A else each}
    (moved,) = office.run({A: 1.2}, **renamed)
    assert (moved.topic.guid, moved.topic.title) == (first.topic.guid, "Dasar: 1 column is too weak")
    assert len({each.topic.guid for each in office.run({A: 1.2, B: 1.2}, **renamed)}) == 2
    left, joined = office.run({A: 1.2, B: 1.2})
    assert (left.status, joined.status) == ("Open", "Open")
    assert left.comments == ["Its elements still fail, and are now listed under: Lantai 1: 2 columns are too weak."]
    assert [each.status for each in office.run()] == ["Resolved", "Resolved"]


def another_building(folder, *, same_elements):
    model = replace(FRAME, name="Gedung lain").write(folder / "other.ifc")
    change = None if same_elements else lambda each: replace(each, guid=each.guid[::-1])
    return Office(folder, made_up.results([model])), change


def test_the_topics_of_another_building_are_left_alone(office):
    office.run({A: 1.2})
    before = entries(office.file)
    other, change = another_building(office.folder, same_elements=False)
    assert len(other.run({A: 1.2}, change=change)) == 2
    assert before.items() <= entries(office.file).items()
    assert "another building" in other.notes[1]


def test_an_export_with_a_new_project_guid_is_the_same_building(office):
    (first,) = office.run({A: 1.2})
    other, _ = another_building(office.folder, same_elements=True)
    assert [each.topic.guid for each in other.run({A: 1.3})] == [first.topic.guid]


def test_a_file_without_stamps_is_followed(office):
    zipped(office.file, entries(UNSTAMPED))
    office.edit("Storey drift fails", "Simpangan")
    before = [each.topic.guid for each in read(office.file)]
    after = office.run({A: 1.6}, checks=(made_up.check(1.3, "drift", **DRIFT),))
    assert [each.topic.guid for each in after] == before
    assert [(each.topic.title, each.status, each.topic.priority) for each in after] == [
        ("Model fault: floating", "Resolved", "Critical"),
        ("Simpangan", "Open", "Critical"),
        ("Atap: 1 beam is too weak", "Resolved", "Critical"),
        ("Lantai 1: 1 column is too weak", "Open", "Critical"),
    ]
    assert (after[1].comments, "ratio 1.25" in after[3].topic.description) == ([], False)
    assert [each.topic.guid for each in office.run({A: 1.6}, follow=False)].count(before[3]) == 1


def test_without_previous_an_untouched_file_is_replaced_and_peoples_work_is_carried_on(office):
    zipped(office.file, entries(UNSTAMPED))
    assert len(office.run({A: 1.2}, follow=False)) == 1
    assert (office.run(follow=False), office.notes) == ([], [])
    office.run({A: 1.2})
    comment_with_bcf_client(office.file, "Jangan hilang.")
    (seen,) = office.run(follow=False)
    assert (seen.status, seen.comments[0]) == ("Resolved", "Jangan hilang.")
    assert "carried on" in office.notes[0]
    assert [path.name for path in office.folder.iterdir()] == ["issues.bcf"]


def test_a_file_that_cannot_be_carried_on_is_kept_under_another_name(office):
    office.file.write_bytes(b"damaged")
    office.run({A: 1.2}, follow=False)
    older = zipped(office.folder / "older.bcf", entries(office.file))
    comment_with_bcf_client(office.file, "Jangan hilang.")
    office.run(follow=older)
    assert (office.folder / "issues.earlier.bcf").read_bytes() == b"damaged"
    assert read(office.folder / "issues.earlier-2.bcf")[0].comments == ["Jangan hilang."]
    assert "kept as issues.earlier-2.bcf" in office.notes[0]


def test_any_list_of_topics_can_be_written_and_resolves_nothing_that_still_fails(office):
    office.run({A: 1.2})
    advice = Topic(
        key="size/K1",
        heading="Enlarge K1",
        description="To 600.",
        notes=(),
        priority=Priority.NORMAL,
        labels=(),
        elements=(0,),
    )
    seen = office.run({A: 1.2}, topics=[advice])
    assert [(each.topic.title[:10], each.status) for each in seen] == [("Lantai 1: ", "Open"), ("Enlarge K1", "Open")]


def test_a_member_that_passes_only_with_a_caveat_takes_it_to_the_resolved_topic(office):
    office.run({A: 1.2})
    (seen,) = office.run({A: made_up.check(0.1, advice="No floor load reaches it.")})
    assert seen.status == "Resolved"
    assert seen.comments[-1].endswith("No floor load reaches it.")


def test_a_comment_survives_a_false_utf16_label_and_a_pasted_control_character(office):
    office.run({A: 1.2})
    comment_with_bcf_client(office.file, "Besi Ø13|cek")
    office.edit("|", "&#xB;")
    office.edit('encoding="UTF-8"', 'encoding="utf-16"')
    assert office.run({A: 1.2})[0].comments == ["Besi Ø13 cek"]
