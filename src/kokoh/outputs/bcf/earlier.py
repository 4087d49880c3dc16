"""Tell Kokoh's topics in an earlier file from people's, and pair them with the topics of this run."""

import re
import uuid
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass

from lxml import etree

from kokoh.assessment import Assessment
from kokoh.outputs.bcf.fates import Fate
from kokoh.outputs.bcf.reading import BcfFile, parsed
from kokoh.outputs.bcf.stamp import Description, Stamp, digest, family_of, guessed_stamp, read_stamp
from kokoh.outputs.bcf.thread import AUTHOR, OPEN, RESOLVED, TYPE, Thread, Xml
from kokoh.outputs.bcf.topics import KINDS, LABELS, Topic, possible_keys
from kokoh.outputs.picture.sheet import is_sheet
from kokoh.outputs.wording import printable

GLOBAL_ID = re.compile(r"(?<![\w$])[0-9A-Za-z_$]{22}(?![\w$])")

_NAMESPACE = uuid.UUID("b3d1f4c8-52a7-4c6b-8e19-7d0a3c95e2f6")
_MARKED = "Components/Selection/Component/@IfcGuid | Components/Coloring//Component/@IfcGuid"
_OWN_FIELDS = ("Title", "Priority", "Index", "Description", "CreationDate", "CreationAuthor", "ModifiedDate")


@dataclass(frozen=True, eq=False)
class Earlier:
    """A topic that Kokoh wrote."""

    thread: Thread
    key: str  # empty where this building has no such storey, check or finding any more
    stamp: Stamp
    description: Description
    elements: frozenset[str]  # GlobalIds


def topic_guid(project: str, key: str) -> str:
    """The project's own GlobalId outlives renamed files, and keeps apart the topics of two buildings."""
    return str(uuid.uuid5(_NAMESPACE, printable(f"{project}/{key}")))


def view_guid(thread: Thread, renewals: int) -> str:
    return str(uuid.uuid5(uuid.UUID(thread.guid), f"viewpoint/{renewals}" if renewals else "viewpoint"))


def own_view(thread: Thread, stamp: Stamp) -> Xml | None:
    return next((view for view in thread.views if view.get("Guid") == view_guid(thread, stamp.view)), None)


def threads_of(file: BcfFile) -> list[Thread]:
    threads: dict[str, Thread] = {}
    for folder, files in file.topics.items():
        thread = Thread.read(folder, files)
        if thread.guid in threads:
            thread.topic.set("Guid", str(uuid.uuid3(_NAMESPACE, folder)))
        threads[thread.guid] = thread
    return list(threads.values())


def recognised(
    threads: Sequence[Thread], assessment: Assessment, projects: Collection[str], keys: Iterable[str] = ()
) -> tuple[list[Earlier], int]:
    """Kokoh's topics about this building, and the number of those about another."""
    every_key = [*possible_keys(assessment), *keys]
    by_digest = {digest(key): key for key in every_key}
    known = {*projects, *(project for thread in threads for project in _projects(thread))}
    by_guid = {topic_guid(project, key): (project, key) for project in known for key in every_key}
    elements = {element.guid for element in assessment.building.elements}
    ours, strangers = [], 0
    for thread in threads:
        project, key = by_guid.get(thread.guid, (None, ""))
        if not (key or _signed(thread)):
            continue
        same_project = project in projects or not set(projects).isdisjoint(_projects(thread))
        if not same_project and elements.isdisjoint(_components(thread, thread.views, ".//@IfcGuid")):
            strangers += 1
            continue
        stamp, description = _stamp(thread, key)
        ours.append(Earlier(thread, by_digest.get(stamp.key, ""), stamp, description, _elements(thread, stamp)))
    return ours, strangers


def paired(topics: Sequence[Topic], earlier: Sequence[Earlier], guids: Sequence[str]) -> dict[str, Earlier]:
    """By the topics' keys. Where storeys were added or renamed, a topic goes with most of its elements."""
    keys = {topic.key for topic in topics}
    pairs = {each.key: each for each in reversed(earlier) if each.key in keys}
    free = [each for each in earlier if pairs.get(each.key) is not each]
    shares = [
        (len(each.elements.intersection(guids[index] for index in topic.elements)), topic.key, each)
        for topic in topics
        for each in free
        if topic.key not in pairs and (kind := family_of(topic.key).partition("/")[2]) in KINDS
        if each.stamp.family.endswith(f"/{kind}")
    ]
    for shared, key, each in sorted(shares, key=lambda share: -share[0]):
        if shared and key not in pairs and each in free:
            pairs[key] = each
            free.remove(each)
    return pairs


def peoples_work(file: BcfFile) -> set[tuple[str, str]]:
    """Each thing in the file that a run would not write again, with the GUID of its topic."""
    return {(thread.guid, work) for thread in threads_of(file) for work in _work(thread)}


def _work(thread: Thread) -> Iterator[str]:
    yield from (c.findtext("Comment") or "" for c in thread.comments if c.findtext("Author") != AUTHOR)
    if not _signed(thread):
        yield "topic"
        return
    stamp, description = _stamp(thread, "")
    yield from filter(None, (description.before, description.after))
    for tag, own in (("Title", stamp.title), ("Priority", stamp.priority)):
        if digest(thread.text(tag)) != own:
            yield thread.text(tag)
    if thread.status != (RESOLVED if stamp.state == Fate.MENDED else OPEN):
        yield thread.status
    yield from {thread.topic.get("TopicType", TYPE)} - {TYPE}
    yield from set(thread.labels) - LABELS
    view = own_view(thread, stamp)
    own_files = set() if view is None else {thread.file_of(view, tag) for tag in ("Viewpoint", "Snapshot")}
    for name, data in thread.files.items():
        if name not in own_files or not (name.lower().endswith(".bcfv") or is_sheet(data)):
            yield name
    for field in thread.topic.iterchildren(etree.Element):
        if field.tag not in (*_OWN_FIELDS, "ModifiedAuthor", "Labels", "Comment", "Viewpoints"):
            yield f"{field.tag} {''.join(field.itertext())}"


def _signed(thread: Thread) -> bool:
    """A copy that somebody makes of Kokoh's topic is theirs: it gets a random GUID, which Kokoh's never is."""
    return uuid.UUID(thread.guid).version == 5 and (
        thread.text("CreationAuthor").strip() == AUTHOR
        or read_stamp(thread.text("Description")) is not None
        or any(view.get("Guid") == view_guid(thread, 0) for view in thread.views)
    )


def _stamp(thread: Thread, key: str) -> tuple[Stamp, Description]:
    return read_stamp(thread.text("Description")) or guessed_stamp(thread, key)


def _projects(thread: Thread) -> list[str]:
    return thread.root.xpath("Header/File/@IfcProject")


def _elements(thread: Thread, stamp: Stamp) -> frozenset[str]:
    if (view := own_view(thread, stamp)) is not None and (marked := frozenset(_components(thread, [view], _MARKED))):
        return marked
    return frozenset((*_components(thread, thread.views, _MARKED), *GLOBAL_ID.findall(thread.text("Description"))))


def _components(thread: Thread, views: Iterable[Xml], path: str) -> Iterator[str]:
    for view in views:
        if (root := parsed(thread.files.get(thread.file_of(view, "Viewpoint"), b""))) is not None:
            yield from root.xpath(path, smart_strings=False)
