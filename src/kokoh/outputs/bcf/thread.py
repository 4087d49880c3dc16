"""One topic of a BCF file with its comments, viewpoints and attachments, held as XML so that nothing unknown is lost.

Whichever version it came in, it is held flat: every label, comment and viewpoint is a child of the Topic.
"""

import copy
import uuid
from collections.abc import Iterable, Mapping, Sequence
from typing import TypeAlias

from lxml import etree
from lxml.builder import E

from kokoh.outputs.bcf.reading import MARKUP_FILE, parsed

Xml: TypeAlias = etree._Element

AUTHOR = "Kokoh"
TYPE = "Issue"
OPEN, RESOLVED = "Open", "Resolved"

# The children of a Topic in the schemas' order. For those that repeat, the list and the item that 3.0 makes of them.
_FIELDS: dict[str, tuple[str, str] | None] = {
    "ReferenceLink": ("ReferenceLinks", "ReferenceLink"),
    **dict.fromkeys(("Title", "Priority", "Index")),
    "Labels": ("Labels", "Label"),
    **dict.fromkeys(("CreationDate", "CreationAuthor", "ModifiedDate", "ModifiedAuthor", "DueDate", "AssignedTo")),
    **dict.fromkeys(("Stage", "Description", "BimSnippet")),
    "DocumentReference": ("DocumentReferences", "DocumentReference"),
    "RelatedTopic": ("RelatedTopics", "RelatedTopic"),
    "Comment": ("Comments", "Comment"),
    "Viewpoints": ("Viewpoints", "ViewPoint"),
}
_LISTS = {tag: names for tag, names in _FIELDS.items() if names}
# Version 3.0 allows no blank text: the first are left out, and the second cannot be.
_OPTIONAL = (
    *(f"Topic/{tag}" for tag in ("ReferenceLink", "Priority", "Labels", "ModifiedAuthor", "AssignedTo", "Stage")),
    *("Topic/Description", "Topic/DocumentReference/*", "Topic/Viewpoints/*", "Header/File/*"),
    *("Topic/Comment/Comment", "Topic/Comment/ModifiedAuthor"),
)
_REQUIRED = ("Topic/Title", "Topic/CreationAuthor", "Topic/Comment/Author", "Topic/BimSnippet/*")


class Thread:
    def __init__(self, root: Xml, files: Mapping[str, bytes]) -> None:
        self.root = root
        self.topic = root.find("Topic")
        self.files = dict(files)  # all but the markup, by their names in the topic's folder

    @classmethod
    def new(cls, guid: str, index: int, date: str) -> "Thread":
        fields = (E.Index(str(index)), E.CreationDate(date), E.CreationAuthor(AUTHOR))
        return cls(E.Markup(E.Topic(*fields, Guid=guid, TopicType=TYPE, TopicStatus=OPEN)), {})

    @classmethod
    def read(cls, folder: str, files: Mapping[str, bytes]) -> "Thread":
        others = {name: data for name, data in files.items() if name != MARKUP_FILE}
        thread = cls(parsed(files[MARKUP_FILE]), others)
        thread.topic.set("Guid", thread.topic.get("Guid") or folder)
        for element in thread.root.iterfind(".//*[@Guid]"):
            element.set("Guid", plain_guid(element.get("Guid")))
        for header in thread.root.iterfind("Header"):
            _unwrap(header, "Files", "File", "File")
        for tag, (wrapper, item) in _LISTS.items():
            thread.topic.extend(thread.root.findall(tag))
            _unwrap(thread.topic, wrapper, item, tag)
        return thread

    @property
    def guid(self) -> str:
        return self.topic.get("Guid")

    @property
    def status(self) -> str:
        return self.topic.get("TopicStatus", "")

    @property
    def labels(self) -> list[str]:
        return [label.text.strip() for label in self.topic.iterfind("Labels") if label.text]

    @property
    def comments(self) -> list[Xml]:
        return self.topic.findall("Comment")

    @property
    def views(self) -> list[Xml]:
        return self.topic.findall("Viewpoints")

    def text(self, tag: str) -> str:
        return self.topic.findtext(tag) or ""

    def set_text(self, tag: str, text: str) -> None:
        field = self.topic.find(tag)
        (etree.SubElement(self.topic, tag) if field is None else field).text = text

    def add_comment(self, text: str, date: str) -> None:
        self.topic.append(E.Comment(E.Date(date), E.Author(AUTHOR), E.Comment(text), Guid=str(uuid.uuid4())))

    def file_of(self, view: Xml, tag: str) -> str:
        """The name of a view's Viewpoint or Snapshot, in whatever case it was zipped. Empty where it is missing."""
        name = (view.findtext(tag) or "").strip().replace("\\", "/").removeprefix("./")
        return name if name in self.files else next((each for each in self.files if each.lower() == name.lower()), "")

    def markup(self, version: str) -> bytes:
        root = copy.deepcopy(self.root)
        topic = root.find("Topic")
        _sort(topic, list(_FIELDS))
        (_lay_out_2_1 if version == "2.1" else _lay_out_3_0)(root, topic)
        _sort(root, ("Header", "Topic", "Comment", "Viewpoints"))
        return serialised(root)


def plain_guid(text: str) -> str:
    """In lower case and without braces, the only form that both versions allow."""
    try:
        return str(uuid.UUID(text.strip()))
    except ValueError:
        return str(uuid.uuid3(uuid.NAMESPACE_URL, text))


def serialised(root: Xml) -> bytes:
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", pretty_print=True)


def remove(elements: Iterable[Xml]) -> None:
    for element in list(elements):
        element.getparent().remove(element)


def blank(root: Xml, *paths: str) -> list[Xml]:
    found = (each for path in paths for each in root.iterfind(path))
    return [each for each in found if not (len(each) or each.attrib or (each.text or "").strip())]


def wrap(parent: Xml, tag: str, wrapper: str, item: str) -> None:
    if children := parent.findall(tag):
        holder = E(wrapper)
        children[0].addprevious(holder)
        for child in children:
            child.tag = item
            holder.append(child)


def _unwrap(parent: Xml, wrapper: str, item: str, tag: str) -> None:
    for holder in parent.findall(wrapper):
        for child in holder.findall(item):
            child.tag = tag
            holder.addprevious(child)
    remove(blank(parent, wrapper))


def _sort(parent: Xml, order: Sequence[str]) -> None:
    """What the schema does not know comes last."""
    parent[:] = sorted(parent, key=lambda child: order.index(child.tag) if child.tag in order else len(order))


def _rename_attribute(root: Xml, old: str, new: str) -> None:
    for element in root.iter("File", "BimSnippet"):
        if old in element.attrib:
            element.set(new, element.attrib.pop(old))


def _lay_out_2_1(root: Xml, topic: Xml) -> None:
    topic.attrib.pop("ServerAssignedId", None)
    _rename_attribute(root, "IsExternal", "isExternal")
    remove(blank(root, "Header"))
    for comment in topic.iterfind("Comment"):
        if comment.find("Comment") is None:
            comment.insert(2, E.Comment())
    root.extend([*topic.findall("Comment"), *topic.findall("Viewpoints")])


def _lay_out_3_0(root: Xml, topic: Xml) -> None:
    for name, usual in (("TopicType", TYPE), ("TopicStatus", OPEN)):
        topic.set(name, topic.get(name, "").strip() or usual)
    _rename_attribute(root, "isExternal", "IsExternal")
    remove(blank(root, *_OPTIONAL))
    for field in blank(root, *_REQUIRED):
        field.text = "-"
    for header in root.iterfind("Header"):
        wrap(header, "File", "Files", "File")
    for tag, (wrapper, item) in _LISTS.items():
        wrap(topic, tag, wrapper, item)
