"""Bring a topic up to date. Kokoh changes only what it wrote itself, and the status."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from enum import Enum, auto
from itertools import count

from lxml import etree
from lxml.builder import E

from kokoh.assessment import PROVISIONAL, Assessment, Verdict
from kokoh.outputs.bcf.earlier import Earlier, own_view, view_guid
from kokoh.outputs.bcf.fates import Fate
from kokoh.outputs.bcf.pictures import Picture
from kokoh.outputs.bcf.stamp import Description, Stamp, digest, family_of
from kokoh.outputs.bcf.thread import AUTHOR, OPEN, RESOLVED, Thread, Xml, remove
from kokoh.outputs.bcf.topics import PROVISIONAL_LABEL, Topic
from kokoh.outputs.bcf.viewpoints import viewpoint_xml
from kokoh.outputs.language.speech import Speech
from kokoh.outputs.picture.sheet import is_sheet
from kokoh.outputs.wording import ratio

# Some viewers look for no other names.
_VIEW_FILES = {"Viewpoint": "viewpoint.bcfv", "Snapshot": "snapshot.png"}
_DONE = ("resolved", "closed", "done", "fixed", "solved", "completed", "selesai", "ditutup")


class Change(Enum):
    NEW = auto()
    STILL_FAILING = auto()
    REOPENED = auto()
    RESOLVED = auto()
    UNCONFIRMED = auto()
    NONE = auto()


@dataclass(frozen=True)
class ModelFile:
    name: str
    project_guid: str  # may be empty


@dataclass(frozen=True, eq=False, kw_only=True)
class Revision:
    assessment: Assessment
    models: Sequence[ModelFile]
    version: str
    date: str
    say: Speech

    def start(self, thread: Thread, topic: Topic, picture: Picture) -> Change:
        stamp = self._stamp(topic, 0)
        thread.set_text("Title", topic.title)
        thread.set_text("Priority", topic.priority.value)
        thread.set_text("Description", Description(own=topic.description).stamped(stamp))
        thread.topic.extend(map(E.Labels, topic.labels))
        self._name_models(thread)
        self._add_view(thread, picture, 0)
        return Change.NEW

    def update(self, earlier: Earlier, topic: Topic, picture: Picture) -> Change:
        """A failure is never left closed, whoever closed it."""
        thread, old = earlier.thread, earlier.stamp
        stamp = self._stamp(topic, old.view)
        changed = stamp.state != old.state if old.state else earlier.elements != set(picture.view.selected)
        reopened = _done(thread) or old.state == Fate.MENDED
        with self._editing(thread):
            stamp = replace(stamp, view=self._renew_view(thread, old, picture, changed=changed))
            for tag, own, text in (("Title", old.title, topic.title), ("Priority", old.priority, topic.priority.value)):
                if digest(thread.text(tag)) == own:
                    thread.set_text(tag, text)
            rewritten = not earlier.description.own and old.text == stamp.text
            description = earlier.description._replace(own="" if rewritten else topic.description)
            thread.set_text("Description", description.stamped(stamp))
            _mark_provisional(thread, PROVISIONAL_LABEL in topic.labels)
            self._name_models(thread)
            if reopened or changed:
                thread.add_comment(self._still_fails(topic, old, reopened=reopened), self.date)
            if _done(thread):
                thread.topic.set("TopicStatus", OPEN)
        return Change.REOPENED if reopened else Change.STILL_FAILING

    def settle(self, earlier: Earlier, fate: Fate, others: Sequence[str], caveats: Sequence[str]) -> Change:
        """Of a topic that this run does not raise. `others` are the titles of those that now hold its elements."""
        thread, old = earlier.thread, earlier.stamp
        if old.state == Fate.MENDED:
            return Change.NONE
        if old.state != fate:
            with self._editing(thread):
                thread.set_text("Description", earlier.description.stamped(replace(old, state=fate.value)))
                thread.add_comment(self._became(fate, others, caveats), self.date)
                if fate is Fate.MENDED and not _done(thread):
                    thread.topic.set("TopicStatus", RESOLVED)
        return Change.RESOLVED if fate is Fate.MENDED else Change.UNCONFIRMED

    @contextmanager
    def _editing(self, thread: Thread) -> Iterator[None]:
        before = thread.markup(self.version)
        yield
        if thread.markup(self.version) != before:
            thread.set_text("ModifiedDate", self.date)
            thread.set_text("ModifiedAuthor", AUTHOR)

    def _stamp(self, topic: Topic, view: int) -> Stamp:
        """Its state is the same in both languages."""
        elements = self.assessment.building.elements
        guids = [sorted(elements[index].guid for index in each) for each in (topic.elements, topic.unchecked)]
        texts = (topic.key, topic.title, topic.priority.value, topic.description, f"{guids} {ratio(topic.ratio or 0)}")
        return Stamp(family_of(topic.key), view, *map(digest, texts))

    def _still_fails(self, topic: Topic, old: Stamp, *, reopened: bool) -> str:
        say = self.say
        if old.state == Fate.MENDED:
            news = say("Reopened: it fails again.")
        elif reopened:
            news = say("Reopened: it was marked as done, but it still fails.")
        else:
            news = say("Updated: it still fails.")
        worst = [] if topic.ratio is None else [say("The worst ratio is now {ratio}.", ratio=ratio(topic.ratio))]
        return " ".join((news, f"{topic.title}.", *worst))

    def _became(self, fate: Fate, others: Sequence[str], caveats: Sequence[str]) -> str:
        say = self.say
        if fate is Fate.MENDED:
            mended = [say("Resolved: this revision was checked, and the fault is gone.")]
            mended += [say("Of at least one element: {caveat}", caveat=say.told(each)) for each in caveats]
            return " ".join((*mended, say(PROVISIONAL)) if self.assessment.provisional else mended)
        if fate is Fate.ELSEWHERE:
            moved = say("Its elements still fail, and are now listed under: {titles}.", titles="; ".join(others))
            return moved if others else say("Updated: it still fails.")
        if self.assessment.verdict is Verdict.NOT_ANALYSABLE:
            return say("Not confirmed: this revision could not be analysed. The status is left as it was.")
        return say(
            "Not confirmed: what this topic is about was not wholly checked in this revision, and may still fail. "
            "The status is left as it was."
        )

    def _name_models(self, thread: Thread) -> None:
        """In place of their earlier revisions. Files that people added to the header stay."""
        if thread.root.find("Header") is None:
            thread.root.insert(0, E.Header())
        header = thread.root.find("Header")
        named = {ModelFile(f.findtext("Filename") or "", f.get("IfcProject", "")): f for f in header.iterfind("File")}
        marks = {mark for model in self.models for mark in (model.name, model.project_guid) if mark}
        remove(f for model, f in named.items() if model not in self.models and {model.name, model.project_guid} & marks)
        for model in self.models:
            if model not in named:
                header.append(
                    E.File(E.Filename(model.name), {"IfcProject": model.project_guid} if model.project_guid else {})
                )

    def _renew_view(self, thread: Thread, old: Stamp, picture: Picture, *, changed: bool) -> int:
        """A view that somebody has commented on or drawn on stays. Servers take a view only under a new GUID."""
        view = own_view(thread, old)
        spare = view is not None and not _used(thread, view)
        if not changed and not spare and thread.views:
            return old.view
        if view is not None:
            _set_aside(thread, view, keep=not spare)
        taken = {each.get("Guid") for each in thread.views}
        renewals = next(n for n in count(old.view + changed) if view_guid(thread, n) not in taken)
        self._add_view(thread, picture, renewals)
        return renewals

    def _add_view(self, thread: Thread, picture: Picture, renewals: int) -> None:
        guid = view_guid(thread, renewals)
        taken = {name.lower() for name in thread.files}
        names = _VIEW_FILES if taken.isdisjoint(_VIEW_FILES.values()) else _names_by_guid(guid)
        thread.files[names["Viewpoint"]] = viewpoint_xml(picture.view, guid=guid, version=self.version)
        thread.files[names["Snapshot"]] = picture.snapshot
        thread.topic.insert(0, E.Viewpoints(*(E(tag, name) for tag, name in names.items()), Guid=guid))


def _done(thread: Thread) -> bool:
    return thread.status.strip().lower() in _DONE


def _mark_provisional(thread: Thread, provisional: bool) -> None:
    if not provisional:
        remove(label for label in thread.topic.iterfind("Labels") if label.text == PROVISIONAL_LABEL)
    elif PROVISIONAL_LABEL not in thread.labels:
        etree.SubElement(thread.topic, "Labels").text = PROVISIONAL_LABEL


def _used(thread: Thread, view: Xml) -> bool:
    names = {thread.file_of(view, tag) for tag in _VIEW_FILES} - {""}
    shared = any(thread.file_of(each, tag) in names for each in thread.views if each is not view for tag in _VIEW_FILES)
    snapshot = thread.files.get(thread.file_of(view, "Snapshot"))
    drawn_on = snapshot is not None and not is_sheet(snapshot)
    return shared or drawn_on or view.get("Guid") in thread.topic.xpath("Comment/Viewpoint/@Guid")


def _names_by_guid(guid: str) -> dict[str, str]:
    return {"Viewpoint": f"{guid}.bcfv", "Snapshot": f"{guid}.png"}


def _set_aside(thread: Thread, view: Xml, *, keep: bool) -> None:
    """Free its files' names for the view that follows it."""
    for tag, new_name in _names_by_guid(view.get("Guid")).items():
        if not (name := thread.file_of(view, tag)) or (keep and name != _VIEW_FILES[tag]):
            continue
        for each in [each for each in thread.views if thread.file_of(each, tag) == name]:
            each.find(tag).text = new_name
        data = thread.files.pop(name)
        if keep:
            thread.files[new_name] = data
    if not keep:
        remove([view])
