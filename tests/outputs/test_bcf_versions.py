"""People's own topics, carried between the versions of BCF; and files that cannot be used."""

import kit
import made_up
import pytest
from bcf.bcfxml import load
from lxml import etree
from revisions import Office, assert_valid, entries, zipped

from kokoh import InputError
from kokoh.outputs.bcf import reading

TOPIC, VIEW, OTHER = (f"{digit * 8}-aaaa-4aaa-8aaa-aaaaaaaaaaaa" for digit in "123")
WHEN = "2030-05-06T07:08:09+07:00"
XYZ = "<X>1</X><Y>2</Y><Z>3</Z>"
COMPONENT = f'<Component IfcGuid="{"1" * 22}"><AuthoringToolId>77</AuthoringToolId></Component>'
CAMERA = "".join(f"<Camera{part}>{XYZ}</Camera{part}>" for part in ("ViewPoint", "Direction", "UpVector"))
MARKUP = f"""<Markup>
<Header><File isExternal="true"><Filename>ars.ifc</Filename></File></Header>
<Topic Guid="{TOPIC}" TopicType="Clash" TopicStatus="Menunggu">
<ReferenceLink>urn:rfi:12</ReferenceLink><Title>Pipa menembus balok</Title><Priority>Tinggi</Priority><Index>7</Index>
<Labels>MEP</Labels><Labels>Rapat</Labels><CreationDate>{WHEN}</CreationDate><CreationAuthor>budi</CreationAuthor>
<DueDate>{WHEN}</DueDate><AssignedTo>sari</AssignedTo><Stage>DED</Stage>
<Description>Satu.\n  Dua &amp; 三.</Description>
<BimSnippet SnippetType="IFC" isExternal="false"><Reference>a.ifc</Reference><ReferenceSchema>4</ReferenceSchema>
</BimSnippet>
<DocumentReference Guid="{OTHER}"><ReferencedDocument>sketsa.pdf</ReferencedDocument><Description>Sketsa</Description>
</DocumentReference>
<DocumentReference Guid="{VIEW}" isExternal="true"><ReferencedDocument>urn:doc:9</ReferencedDocument>
</DocumentReference><RelatedTopic Guid="{OTHER}"/></Topic>
<Comment Guid="{OTHER}"><Date>{WHEN}</Date><Author>budi</Author><Comment/><Viewpoint Guid="{VIEW}"/></Comment>
<Viewpoints Guid="{VIEW}"><Viewpoint>v.bcfv</Viewpoint><Snapshot>s.jpg</Snapshot><Index>2</Index></Viewpoints>
</Markup>"""
VIEWPOINT = f"""<VisualizationInfo Guid="{VIEW}"><Components><ViewSetupHints SpacesVisible="true"/>
<Selection>{COMPONENT}</Selection><Visibility DefaultVisibility="true"><Exceptions>{COMPONENT}</Exceptions></Visibility>
<Coloring><Color Color="00FF00">{COMPONENT}</Color></Coloring></Components>
<PerspectiveCamera>{CAMERA}<FieldOfView>50</FieldOfView></PerspectiveCamera>
<Lines><Line><StartPoint>{XYZ}</StartPoint><EndPoint>{XYZ}</EndPoint></Line></Lines>
<Bitmap><Bitmap>PNG</Bitmap><Reference>b.png</Reference><Location>{XYZ}</Location><Normal>{XYZ}</Normal><Up>{XYZ}</Up>
<Height>2</Height></Bitmap></VisualizationInfo>"""
ATTACHED = {f"{TOPIC}/{name}": name.encode() for name in ("s.jpg", "b.png", "a.ifc", "sketsa.pdf")}
THEIRS = {
    "bcf.version": '<Version VersionId="2.1"/>',
    "project.bcfp": '<ProjectExtension><Project ProjectId="P7"><Name>Ruko</Name></Project>'
    "<ExtensionSchema>words.xsd</ExtensionSchema></ProjectExtension>",
    "words.xsd": '<schema xmlns="http://www.w3.org/2001/XMLSchema"><redefine schemaLocation="markup.xsd">'
    '<simpleType name="TopicStatus"><restriction base="TopicStatus"><enumeration value="Ditunda"/></restriction>'
    "</simpleType></redefine></schema>",
    f"{TOPIC}/markup.bcf": MARKUP,
    f"{TOPIC}/v.bcfv": VIEWPOINT,
    **ATTACHED,
}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    frame = kit.frame(x_bays=(5,), y_bays=(5,), storey_heights=(3.5,))
    return made_up.results([frame.write(tmp_path_factory.mktemp("model") / "model.ifc")])


@pytest.fixture
def office(results, tmp_path):
    zipped(tmp_path / "issues.bcf", THEIRS)
    return Office(tmp_path, results)


def canonical(xml):
    return etree.tostring(etree.fromstring(xml, etree.XMLParser(remove_blank_text=True)), method="c14n")


def test_their_topic_is_kept_whole_with_fields_that_no_schema_knows(office):
    extra = '<Zone xmlns="urn:viewer" of="7"><Grid>B2</Grid></Zone></Topic>'
    office.edit("</Topic>", extra)
    office.write({"Kolom A1 L1": 1.2})  # bcf-client refuses such a field
    files = entries(office.file)
    assert canonical(files[f"{TOPIC}/markup.bcf"]) == canonical(MARKUP.replace("</Topic>", extra))
    assert (ATTACHED | {f"{TOPIC}/v.bcfv": VIEWPOINT.encode()}).items() <= files.items()
    assert all(f'"{word}"'.encode() in files["extensions.xsd"] for word in ("Ditunda", "Menunggu", "Resolved"))


def test_their_topic_goes_to_3_0_and_back_without_loss(office, shared):
    office.run(version="3.0")
    assert_valid(office.file, "3.0", shared)
    with load(office.file) as file:
        assert (file.project.name, file.documents.documents) == ("Ruko", {"sketsa.pdf": b"sketsa.pdf"})
        assert {"Ditunda", "Menunggu"} < set(file.extensions.topic_statuses.topic_status)
        assert file.topics[TOPIC].topic.labels.label == ["MEP", "Rapat"]
    in_3_0 = entries(office.file)
    office.run(version="2.1")
    assert_valid(office.file, "2.1", shared)
    with load(office.file) as file:
        ((moved, content),) = file.topics[TOPIC].document_references.items()
    assert (moved.endswith("/sketsa.pdf"), content) == (True, b"sketsa.pdf")
    files = entries(office.file)
    assert canonical(files[f"{TOPIC}/markup.bcf"]) == canonical(MARKUP.replace("sketsa.pdf", moved))
    assert canonical(files[f"{TOPIC}/v.bcfv"]) == canonical(VIEWPOINT)
    office.run(version="3.0")
    assert entries(office.file).keys() == in_3_0.keys()


def test_what_one_version_allows_and_the_other_does_not_is_made_valid(office, shared):
    for old, new in ((' TopicType="Clash"', ""), (">DED<", "> <"), (">budi<", "><"), (OTHER, OTHER.upper())):
        office.edit(old, new)
    office.edit(f"<PerspectiveCamera>{CAMERA}<FieldOfView>50</FieldOfView></PerspectiveCamera>", "", "v.bcfv")
    office.run(version="3.0")
    assert_valid(office.file, "3.0", shared)
    office.edit("<Topic ", '<Topic ServerAssignedId="12" ')
    wide = f"<PerspectiveCamera>{CAMERA}<FieldOfView>90</FieldOfView><AspectRatio>2</AspectRatio></PerspectiveCamera>"
    view = f'<VisualizationInfo Guid="{VIEW}"><Components><Selection/></Components>{wide}<Lines/></VisualizationInfo>'
    zipped(office.file, entries(office.file) | {f"{TOPIC}/v.bcfv": view})
    assert_valid(office.file, "3.0", shared)
    office.run(version="2.1")
    assert_valid(office.file, "2.1", shared)


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"model.ifc": "ISO-10303-21;"}, "holds no BCF topics"),
        (THEIRS | {f"{TOPIC}/markup.bcf": MARKUP[:300]}, "markup.bcf is not plain, well-formed XML"),
        (THEIRS | {f"{TOPIC}/v.bcfv": ""}, "v.bcfv is not plain"),
        (THEIRS | {f"{TOPIC}/markup.bcf": f'<!DOCTYPE Markup [<!ENTITY a "b">]>{MARKUP}'}, "is not plain"),
        (THEIRS | {f"{TOPIC}/markup.bcf": "<Markup/>"}, "holds no topic"),
        (THEIRS | {f"{TOPIC}/../../note.txt": ""}, "outside itself"),
        (THEIRS | {"large.bin": bytes(20_000)}, "unzips to more than"),
    ],
)
def test_an_unusable_archive_is_refused_with_its_cause(tmp_path, monkeypatch, files, cause):
    monkeypatch.setattr(reading, "MAX_UNZIPPED_BYTES", 20_000)
    with pytest.raises(InputError, match=cause):
        reading.read_bcf(zipped(tmp_path / "given.bcf", files))


def test_a_missing_or_cut_off_file_is_refused_and_nothing_is_written(results, tmp_path):
    whole = zipped(tmp_path / "whole.bcf", THEIRS).read_bytes()
    (tmp_path / "cut.bcf").write_bytes(whole[: len(whole) // 2])
    for name, cause in (("cut.bcf", "cut off"), ("none.bcf", "does not exist"), (".", "is a folder")):
        with pytest.raises(InputError, match=cause):
            results.write(tmp_path / "out", previous=tmp_path / name)
    assert not (tmp_path / "out").exists()
