"""Revisions of a small building with made-up results, and a viewer's ways of editing a BCF file."""

import zipfile
from dataclasses import dataclass, replace
from pathlib import Path

import made_up
from bcf.bcfxml import load
from lxml import etree

from kokoh.assessment import assess
from kokoh.checks import Check
from kokoh.design.members import design
from kokoh.idealise.assemble import idealise
from kokoh.outputs.bcf.issues import issue_files
from kokoh.outputs.bcf.topics import topics_of
from kokoh.outputs.language.speech import speech

_SCHEMAS = {
    "bcf.version": "version",
    "markup.bcf": "markup",
    "project.bcfp": "project",
    "extensions.xml": "extensions",
    "documents.xml": "documents",
}


@dataclass
class Office:
    """Writes only the BCF, to one folder."""

    folder: Path
    results: object

    @property
    def file(self):
        return self.folder / "issues.bcf"

    def run(self, ratios=None, **given):
        self.write(ratios, **given)
        return read(self.file)

    def write(self, ratios=None, *, follow=True, version="2.1", lang="en", change=None, topics=None, **given):
        """Members have the ratio or the check given for their name, or else 0.5. `change` alters each element."""
        built = self.results._assessment.building
        built = replace(built, elements=tuple(map(change or (lambda each: each), built.elements)))
        checks = {
            index: [_as_check((ratios or {}).get(each.name, 0.5), each.role)]
            for index, each in enumerate(built.elements)
            if each.role in ("column", "beam")
        }
        assessment, say = made_up.assessment(built, checks, **given), speech(lang)
        previous = follow if isinstance(follow, Path) else self.file if follow and self.file.exists() else None
        files, self.notes = issue_files(
            topics or topics_of(assessment, say),
            assessment,
            self.results._sources,
            target=self.file,
            version=version,
            say=say,
            previous=previous,
        )
        for name, data in files.items():
            (self.folder / name).write_bytes(data)

    def edit(self, old, new, within="markup.bcf"):
        files = entries(self.file)
        assert any(old.encode() in data for name, data in files.items() if name.endswith(within))
        edited = {
            name: data.replace(old.encode(), new.encode()) for name, data in files.items() if name.endswith(within)
        }
        zipped(self.file, files | edited)


def _as_check(given, role):
    return given if isinstance(given, Check) else made_up.check(given, f"{role}.flexure")


def topic_count(building, project, response):
    """From an analysis that another test has made."""
    ideal = idealise(building, project)
    assessed = assess(project, building, ideal, response, design(building, ideal.structure, response, project))
    return len(topics_of(assessed, speech("en")))


@dataclass
class Seen:
    """A topic as bcf-client reads it."""

    topic: object
    comments: list
    views: dict

    @property
    def status(self):
        return self.topic.topic_status


def read(path):
    with load(path) as file:
        return [Seen(t.topic, [c.comment for c in t.comments], dict(t.viewpoints)) for t in file.topics.values()]


def entries(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(path, files):
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return path


def assert_valid(path, version, shared):
    for name, data in entries(path).items():
        kind = "visinfo" if name.endswith(".bcfv") else _SCHEMAS.get(name.rpartition("/")[2])
        if kind and (xsd := shared / "bcf-schemas" / version / f"{kind}.xsd").exists():
            etree.XMLSchema(etree.parse(xsd)).assertValid(etree.fromstring(data))
