"""issues.bcf for a folder that may hold one already. What people have put into that one is never lost."""

from collections.abc import Sequence
from itertools import count
from pathlib import Path

from kokoh.assessment import Assessment
from kokoh.errors import InputError
from kokoh.ifc.source import Source
from kokoh.outputs.bcf.archive import bcf_file, model_files
from kokoh.outputs.bcf.earlier import peoples_work, recognised, threads_of
from kokoh.outputs.bcf.reading import BcfFile, read_bcf
from kokoh.outputs.bcf.topics import Topic
from kokoh.outputs.language.speech import Speech

ISSUES_FILE = "issues.bcf"


def issue_files(
    topics: Sequence[Topic],
    assessment: Assessment,
    sources: Sequence[Source],
    *,
    target: Path,
    version: str,
    say: Speech,
    previous: Path | None = None,
) -> tuple[dict[str, bytes], list[str]]:
    """The files to put in the target's folder, the new BCF first, and what to tell the user."""
    followed = None if previous is None else read_bcf(previous)
    kept: dict[str, bytes] = {}
    notes = []
    if _exists(target) and not (previous and previous.samefile(target)):
        standing = _readable(target)
        if standing is None or peoples_work(standing) - (peoples_work(followed) if followed else set()):
            if standing and not followed and not _of_another_building(standing, assessment, sources):
                followed = standing
                notes.append(say("{file} held people's work, so its topics were carried on.", file=target.name))
            else:
                name = _spare_name(target)
                kept[name] = _content(target)
                notes.append(
                    say(
                        "{file} held what this run could not carry on, and is kept as {copy}.",
                        file=target.name,
                        copy=name,
                    )
                )
    issues = bcf_file(topics, assessment, sources, version=version, say=say, previous=followed)
    return {target.name: issues.data, **kept}, notes + issues.notes


def _exists(path: Path) -> bool:
    """A folder that cannot be read is refused when the files are written."""
    try:
        return path.is_file()
    except OSError:
        return False


def _readable(path: Path) -> BcfFile | None:
    try:
        return read_bcf(path)
    except InputError:
        return None


def _content(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(
            f"Cannot replace {path}: it is open in another program, or cannot be read. Close it and run again."
        ) from error


def _of_another_building(file: BcfFile, assessment: Assessment, sources: Sequence[Source]) -> bool:
    ours, strangers = recognised(threads_of(file), assessment, [model.project_guid for model in model_files(sources)])
    return strangers > 0 and not ours


def _spare_name(target: Path) -> str:
    names = (f"{target.stem}.earlier{f'-{n}' if n > 1 else ''}{target.suffix}" for n in count(1))
    return next(name for name in names if not target.with_name(name).exists())
