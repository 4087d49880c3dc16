"""What `kokoh.check` returns."""

import json
import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from time import perf_counter
from typing import Any, NamedTuple

from kokoh.assessment import Assessment
from kokoh.fem.threads import one_thread
from kokoh.ifc.source import Source
from kokoh.outputs.folder import write_together
from kokoh.outputs.language.speech import speech
from kokoh.outputs.results_json import results_file
from kokoh.pace import seldom_collecting


class Written(NamedTuple):
    paths: list[Path]
    notes: Sequence[str]  # what became of the earlier topics, in the chosen language


class Results:
    """The outcome of one check. Made by `kokoh.check`."""

    def __init__(self, assessment: Assessment, sources: Sequence[Source], timings_s: Mapping[str, float]) -> None:
        self._assessment = assessment
        self._sources = tuple(sources)
        self._names = [source.path.name for source in sources]
        self._timings_s = dict(timings_s)

    def __repr__(self) -> str:
        return f"<Results: {self.verdict}{', provisional' if self.provisional else ''}>"

    @property
    def verdict(self) -> str:
        """One of "pass", "fail", "incomplete" and "not-analysable"."""
        return self._assessment.verdict.value

    @property
    def provisional(self) -> bool:
        """True while the site is a placeholder."""
        return self._assessment.provisional

    def to_dict(self) -> dict[str, Any]:
        """What results.json holds, as plain dictionaries and lists."""
        return json.loads(self._json(lambda: 0.0))

    def write(
        self,
        directory: str | os.PathLike[str],
        *,
        bcf_version: str = "2.1",
        previous: str | os.PathLike[str] | None = None,
        lang: str = "en",
        coloured: bool = False,
    ) -> list[Path]:
        """Write the checked IFC files, the BCF, the JSON, the report and the workbook, all or none; return their paths.

        `previous` is the BCF of an earlier revision, whose topics are carried on. `lang` is "en" or "id". `coloured`
        adds a copy of each model, coloured by status. Raises `InputError` when the files cannot be written; earlier
        outputs are then as they were.
        """
        earlier = None if previous is None else Path(previous)
        return self._write(
            Path(directory), bcf_version=bcf_version, previous=earlier, lang=lang, coloured=coloured
        ).paths

    @seldom_collecting()
    def _write(self, directory: Path, *, bcf_version: str, previous: Path | None, lang: str, coloured: bool) -> Written:
        # Exports, comparisons and scripts that write nothing need none of these.
        from kokoh.outputs.bcf.issues import ISSUES_FILE, issue_files
        from kokoh.outputs.bcf.topics import topics_of
        from kokoh.outputs.property_sets import checked_files
        from kokoh.outputs.report.document import report_html
        from kokoh.outputs.workbook.book import workbook_file

        start, assessment, sources, say = perf_counter(), self._assessment, self._sources, speech(lang)
        with one_thread():
            topics, target = topics_of(assessment, say), directory / ISSUES_FILE
            issues, notes = issue_files(
                topics, assessment, sources, target=target, version=bcf_version, say=say, previous=previous
            )
        # An earlier coloured copy must not go on showing the earlier statuses.
        coloured = coloured or any(os.path.lexists(directory / f"{source.stem}.coloured.ifc") for source in sources)
        copies = checked_files(assessment, sources, coloured=coloured)
        views = {
            "report.html": report_html(assessment, self._names, say),
            "results.xlsx": workbook_file(assessment, self._names, say),
        }
        document = self._json(lambda: perf_counter() - start)
        files = {**copies, **issues, "results.json": document, **views}
        return Written(write_together(directory, files, inputs=[source.path for source in sources]), notes)

    def _json(self, write_s: Callable[[], float]) -> bytes:
        return results_file(self._assessment, self._names, lambda: self._timings_s | {"write": write_s()})
