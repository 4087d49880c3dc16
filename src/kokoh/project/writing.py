"""A project as the text of a project file."""

import os
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.items import AoT, Table

from kokoh.project.settings import Override, Project


def project_text(
    project: Project, folder: Path, preface: Sequence[str], added: Iterable[tuple[Override, Sequence[str]]]
) -> str:
    """For a file in `folder`, with only the keys that were given. The preface and the added overrides have comments."""
    tables = project.model_dump(exclude_unset=True, exclude_none=True)
    if project.site.boring_log:
        tables["site"]["boring_log"] = _seen_from(folder, project.site.boring_log)
    overrides = [_table(each) for each in tables.pop("override", ())]
    overrides += [_table(override.model_dump(exclude_none=True), comments) for override, comments in added]
    document = tomlkit.document()
    for line in preface:
        document.add(tomlkit.comment(line))
    for name, content in tables.items():
        if content:
            document[name] = _table(content) if isinstance(content, Mapping) else AoT([*map(_table, content)])
    if overrides:
        document["override"] = AoT(overrides)
    return tomlkit.dumps(document)


def _table(keys: Mapping[str, Any], comments: Sequence[str] = ()) -> Table:
    table = tomlkit.table()
    for line in comments:
        table.add(tomlkit.comment(line))
    for key, value in sorted(keys.items(), key=lambda each: each[0] == "select"):
        if isinstance(value, str) and "\n" in value:
            table[key] = tomlkit.string(value, multiline=True)
        else:
            table[key] = int(value) if isinstance(value, float) and value.is_integer() else value
    return table


def _seen_from(folder: Path, path: str) -> str:
    path = os.path.realpath(path)
    with suppress(ValueError):  # it is on another drive
        path = os.path.relpath(path, os.path.realpath(folder))
    return Path(path).as_posix()
