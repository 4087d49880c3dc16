"""Topics, viewpoints and snapshots, zipped as a BCF file, on top of those of an earlier revision."""

import io
import uuid
import zipfile
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import UTC, datetime
from itertools import count
from typing import NamedTuple

from kokoh.assessment import Assessment
from kokoh.errors import InputError
from kokoh.ifc.source import Source
from kokoh.ifc.write import project_guid
from kokoh.outputs.bcf.earlier import GLOBAL_ID, Earlier, paired, recognised, threads_of, topic_guid
from kokoh.outputs.bcf.fates import Evidence, Fate, wholly_checked
from kokoh.outputs.bcf.pictures import Studio
from kokoh.outputs.bcf.project import VERSIONS, shared_files
from kokoh.outputs.bcf.reading import MARKUP_FILE, BcfFile
from kokoh.outputs.bcf.revision import Change, ModelFile, Revision
from kokoh.outputs.bcf.thread import Thread
from kokoh.outputs.bcf.topics import KINDS, Topic, with_unchecked
from kokoh.outputs.bcf.viewpoints import converted
from kokoh.outputs.language.speech import Speech
from kokoh.outputs.wording import printable

_ALREADY_PACKED = (".png", ".jpg", ".jpeg")


class Issues(NamedTuple):
    data: bytes
    notes: list[str]  # what became of the earlier topics


def bcf_file(
    topics: Sequence[Topic],
    assessment: Assessment,
    sources: Sequence[Source],
    *,
    version: str,
    say: Speech,
    previous: BcfFile | None = None,
) -> Issues:
    """Any topics with distinct keys, about the elements of the assessment."""
    if version not in VERSIONS:
        raise InputError(f"BCF version {version!r} is not written. Choose {' or '.join(map(repr, VERSIONS))}.")
    models, studio = model_files(sources), Studio(assessment, say)
    date = datetime.now(UTC).isoformat(timespec="seconds")
    revision = Revision(assessment=assessment, models=models, version=version, date=date, say=say)
    if previous is None:
        threads: list[Thread] = []
        _revise(threads, [], topics, revision, studio)
        return Issues(_zipped(threads, {}, version), [])
    threads = threads_of(previous)
    for thread in threads:
        for name in {thread.file_of(view, "Viewpoint") for view in thread.views} - {""}:
            thread.files[name] = converted(thread.files[name], version, studio.overview)
    projects = [model.project_guid for model in models]
    earlier, strangers = recognised(threads, assessment, projects, [topic.key for topic in topics])
    changes = _revise(threads, earlier, topics, revision, studio)
    return Issues(_zipped(threads, previous.shared, version), list(_notes(previous.name, changes, strangers, say)))


def model_files(sources: Sequence[Source]) -> list[ModelFile]:
    guids = map(project_guid, sources)
    return [
        ModelFile(printable(source.path.name), guid if GLOBAL_ID.fullmatch(guid) else "")
        for source, guid in zip(sources, guids, strict=True)
    ]


def _revise(
    threads: list[Thread], earlier: Sequence[Earlier], topics: Sequence[Topic], revision: Revision, studio: Studio
) -> Counter[Change]:
    """The new topics are added to `threads`."""
    evidence = Evidence(revision.assessment)
    pairs = paired(topics, earlier, [element.guid for element in revision.assessment.building.elements])
    topics = [_remembering(topic, pairs.get(topic.key), evidence, revision) for topic in topics]
    project = min(model.project_guid for model in revision.models)
    places = count(max((int(i) for t in threads if (i := t.text("Index").strip()[:9]).isdecimal()), default=0) + 1)
    changes: Counter[Change] = Counter()
    for topic, picture in zip(topics, studio.pictures(topics), strict=True):
        if topic.key in pairs:
            changes[revision.update(pairs[topic.key], topic, picture)] += 1
        else:
            guid = _unused(topic_guid(project, topic.key), {thread.guid for thread in threads})
            threads.append(Thread.new(guid, next(places), revision.date))
            changes[revision.start(threads[-1], topic, picture)] += 1
    for each in earlier:
        if each not in pairs.values():
            elements = set(evidence.indices(each.elements))
            others = [topic.title for topic in topics if not elements.isdisjoint(topic.elements)]
            fate = evidence.fate(each.key or each.stamp.family, each.elements)
            changes[revision.settle(each, fate, others, evidence.caveats(each.elements))] += 1
    return changes


def _remembering(topic: Topic, earlier: Earlier | None, evidence: Evidence, revision: Revision) -> Topic:
    """A member that failed and is now not checked stays with its topic, and keeps it from being resolved."""
    if earlier is None or earlier.stamp.state == Fate.MENDED or earlier.stamp.family.partition("/")[2] not in KINDS:
        return topic
    results, failing = revision.assessment.elements, set(topic.elements)
    unchecked = [i for i in evidence.indices(earlier.elements) if i not in failing and not wholly_checked(results[i])]
    return with_unchecked(topic, unchecked, revision.assessment, revision.say) if unchecked else topic


def _unused(guid: str, taken: Collection[str]) -> str:
    """A topic that went with its elements to another storey keeps the GUID of the storey that it left."""
    while guid in taken:
        guid = str(uuid.uuid5(uuid.UUID(guid), "again"))
    return guid


def _notes(name: str, changes: Mapping[Change, int], strangers: int, say: Speech) -> Iterator[str]:
    yield say(
        "Topics since {file}: {new} new, {failing} still failing, {reopened} reopened, {resolved} resolved, "
        "{unconfirmed} not confirmed.",
        file=printable(name),
        new=changes[Change.NEW],
        failing=changes[Change.STILL_FAILING],
        reopened=changes[Change.REOPENED],
        resolved=changes[Change.RESOLVED],
        unconfirmed=changes[Change.UNCONFIRMED],
    )
    if strangers:
        yield say(
            "Topics of another building in {file}: {count}. They are kept as they were. See that it is the right file.",
            file=printable(name),
            count=strangers,
        )


def _zipped(threads: Sequence[Thread], shared: Mapping[str, bytes], version: str) -> bytes:
    entries = shared_files(shared, threads, version)
    for thread in threads:
        files = {"": b"", MARKUP_FILE: thread.markup(version), **thread.files}
        entries |= {f"{thread.guid}/{name}": data for name, data in files.items()}
    zipped = io.BytesIO()
    with zipfile.ZipFile(zipped, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, data in entries.items():
            archive.writestr(name, data, zipfile.ZIP_STORED if name.endswith(_ALREADY_PACKED) else None)
    return zipped.getvalue()
