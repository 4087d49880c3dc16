"""What a BCF file holds besides its topics: the version, the project, the lists of words and the documents."""

import posixpath
import re
import uuid
from collections.abc import Iterable, Mapping, Sequence

from lxml import etree
from lxml.builder import E, ElementMaker

from kokoh.outputs.bcf.reading import parsed
from kokoh.outputs.bcf.thread import AUTHOR, OPEN, RESOLVED, TYPE, Thread, Xml, plain_guid, remove, serialised
from kokoh.outputs.bcf.topics import Priority

VERSIONS = ("2.1", "3.0")

_VERSION, _PROJECT, _DOCUMENTS = "bcf.version", "project.bcfp", "documents.xml"
_WORDS_2_1, _WORDS_3_0 = "extensions.xsd", "extensions.xml"
_DOCUMENT_FOLDER = "documents"
_SCHEMA = "http://www.w3.org/2001/XMLSchema"
_XS = ElementMaker(namespace=_SCHEMA, nsmap={"xs": _SCHEMA})
# Each list of words: its item and its list in 3.0, its type in 2.1, and where a topic uses it.
_LISTS = (
    ("TopicType", "TopicTypes", "TopicType", "@TopicType"),
    ("TopicStatus", "TopicStatuses", "TopicStatus", "@TopicStatus"),
    ("Priority", "Priorities", "Priority", "Priority/text()"),
    ("TopicLabel", "TopicLabels", "TopicLabel", "Labels/text()"),
    ("User", "Users", "UserIdType", "(AssignedTo|CreationAuthor|ModifiedAuthor|Comment/Author)/text()"),
    ("SnippetType", "SnippetTypes", "SnippetType", "BimSnippet/@SnippetType"),
    ("Stage", "Stages", "Stage", "Stage/text()"),
)
_OWN_WORDS = {
    "TopicType": (TYPE,),
    "TopicStatus": (OPEN, "In Progress", RESOLVED, "Closed"),
    "Priority": tuple(priority.value for priority in Priority),
    "User": (AUTHOR,),
}


def shared_files(earlier: Mapping[str, bytes], threads: Sequence[Thread], version: str) -> dict[str, bytes]:
    """Those of the earlier file, in the version's form. The topics' references to documents are changed to suit."""
    known = (_VERSION, _PROJECT, _DOCUMENTS, _WORDS_2_1, _WORDS_3_0)
    files = {name.lower() if name.lower() in known else name: data for name, data in earlier.items()}
    files[_VERSION] = serialised(
        E.Version(*([E.DetailedVersion(version)] if version == "2.1" else []), VersionId=version)
    )
    project = parsed(files.get(_PROJECT, b""))
    schema_name = "" if project is None else (project.findtext("ExtensionSchema") or "").strip()
    schema_name = schema_name if schema_name in files else _WORDS_2_1
    declared = _declared(files.pop(schema_name, b""), files.pop(_WORDS_3_0, b""))
    words = _words(declared, threads)
    if version == "2.1":
        _documents_to_2_1(files, threads)
        # A list that 2.1 does not declare allows any word.
        if limited := {item: each for item, each in words.items() if declared[item]}:
            files[_WORDS_2_1] = _words_2_1(limited)
    else:
        _documents_to_3_0(files, threads)
        files[_WORDS_3_0] = _words_3_0(words)
    if project is not None or _WORDS_2_1 in files:
        files.pop(_PROJECT, None)
        files |= _project(E.ProjectInfo() if project is None else project, version, has_schema=_WORDS_2_1 in files)
    return files


def _project(root: Xml, version: str, *, has_schema: bool) -> dict[str, bytes]:
    remove(root.findall("ExtensionSchema"))
    if version == "2.1":
        root.tag = "ProjectExtension"
        root.insert(len(root.findall("Project")), E.ExtensionSchema(_WORDS_2_1 if has_schema else ""))
        return {_PROJECT: serialised(root)}
    root.tag = "ProjectInfo"
    remove(root.xpath("Project/Name[not(normalize-space())]"))
    return {_PROJECT: serialised(root)} if root.xpath("Project[normalize-space(@ProjectId)]") else {}


def _declared(schema: bytes, listing: bytes) -> dict[str, list[str]]:
    roots = [root for root in map(parsed, (schema, listing)) if root is not None]
    return {
        item: [
            word
            for root in roots
            for word in root.xpath(f"{group}/{item}/text() | //simpleType[@name='{kind}']//enumeration/@value")
        ]
        for item, group, kind, _ in _LISTS
    }


def _words(declared: Mapping[str, Sequence[str]], threads: Sequence[Thread]) -> dict[str, list[str]]:
    words = {}
    for item, _, _, path in _LISTS:
        used = (word for thread in threads for word in thread.topic.xpath(path))
        every = (word.strip() for word in (*declared[item], *_OWN_WORDS.get(item, ()), *used))
        words[item] = list(dict.fromkeys(filter(None, every)))
    return words


def _words_3_0(words: Mapping[str, Sequence[str]]) -> bytes:
    lists = (E(group, *(E(item, word) for word in words[item])) for item, group, _, _ in _LISTS if words[item])
    return serialised(E.Extensions(*lists))


def _words_2_1(words: Mapping[str, Sequence[str]]) -> bytes:
    types = (
        _XS.simpleType(_XS.restriction(*(_XS.enumeration(value=word) for word in words[item]), base=kind), name=kind)
        for item, _, kind, _ in _LISTS
        if item in words
    )
    return serialised(_XS.schema(_XS.redefine(*types, schemaLocation="markup.xsd")))


def _references(threads: Iterable[Thread], tag: str) -> list[tuple[Thread, Xml]]:
    return [(thread, each) for thread in threads for each in thread.topic.iterfind(f"DocumentReference/{tag}")]


def _listing(files: Mapping[str, bytes]) -> Xml:
    root = parsed(files.get(_DOCUMENTS, b""))
    return E.DocumentInfo(E.Documents()) if root is None or root.find("Documents") is None else root


def _documents_to_2_1(files: dict[str, bytes], threads: Sequence[Thread]) -> None:
    """In 2.1 a document is known by its path, so it gets its name back, in a folder named by its GUID."""
    for _, link in _references(threads, "Url"):
        link.tag = "ReferencedDocument"
        link.getparent().set("isExternal", "true")
    names = {plain_guid(each.get("Guid", "")): each.findtext("Filename") for each in _listing(files).iter("Document")}
    for _, link in _references(threads, "DocumentGuid"):
        guid = plain_guid(link.text or "")
        name = re.sub(r'[\x00-\x1f\\/:*?"<>|]', "_", names.get(guid) or "").strip(". ") or "document"
        path = f"{_DOCUMENT_FOLDER}/{guid}/{name}"
        for stored in [each for each in files if each.lower() == f"{_DOCUMENT_FOLDER}/{guid}"]:
            files[path] = files.pop(stored)
        link.tag, link.text = "ReferencedDocument", f"../{path}"


def _documents_to_3_0(files: dict[str, bytes], threads: Sequence[Thread]) -> None:
    listing = _listing(files)
    for thread, link in _references(threads, "ReferencedDocument"):
        path = posixpath.normpath(f"{thread.guid}/{(link.text or '').strip()}".replace("\\", "/"))
        data = thread.files.get(path.removeprefix(f"{thread.guid}/"), files.get(path))
        if data is None:
            link.tag = "Url"
            continue
        returning = re.fullmatch(rf"{_DOCUMENT_FOLDER}/([-0-9a-f]{{36}})/.+", path)
        guid = returning[1] if returning else str(uuid.uuid5(uuid.NAMESPACE_URL, path))
        files[f"{_DOCUMENT_FOLDER}/{guid}"] = data
        if not listing.xpath("Documents/Document[@Guid=$guid]", guid=guid):
            listing.find("Documents").append(E.Document(E.Filename(posixpath.basename(path)), Guid=guid))
        link.tag, link.text = "DocumentGuid", guid
    for name in [name for name in files if posixpath.dirname(name) in files]:
        del files[name]
    for thread in threads:
        for place, reference in enumerate(thread.topic.iterfind("DocumentReference")):
            etree.strip_attributes(reference, "isExternal")
            reference.set("Guid", reference.get("Guid") or plain_guid(f"{thread.guid} document {place}"))
    if len(listing.find("Documents")):
        files[_DOCUMENTS] = serialised(listing)
