"""comparison.html and comparison.json."""

import json
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import fields
from itertools import takewhile
from pathlib import Path

from kokoh import __version__
from kokoh.assessment import OUT_OF_SCOPE
from kokoh.outputs.comparison import plots, remarks, rows
from kokoh.outputs.comparison.outcome import Outcome
from kokoh.outputs.folder import write_together
from kokoh.outputs.headlines import scope
from kokoh.outputs.language.speech import Speech
from kokoh.outputs.report.page import page
from kokoh.outputs.results_json import plain
from kokoh.outputs.wording import assumed, shortened

FORMAT = 1
_FIGURES = 6
_MOST_COLUMNS = 6  # that fit across a sheet of A4
_WORD = re.compile(r"[\W_]*[^\W_]+|.+")  # with the marks before it


def write_comparison(directory: Path, outcomes: Sequence[Outcome], say: Speech) -> list[Path]:
    files = {"comparison.html": comparison_html(outcomes, say), "comparison.json": comparison_json(outcomes)}
    inputs = [path for each in outcomes for path in (each.variant.model, each.variant.project_file) if path]
    return write_together(directory, files, inputs)


def comparison_html(outcomes: Sequence[Outcome], say: Speech) -> bytes:
    variants = [each.variant for each in outcomes]
    count = len(outcomes)
    width = math.ceil(count / math.ceil(count / _MOST_COLUMNS))
    return page(
        "comparison.html",
        say,
        title=_title(list(dict.fromkeys(each.model.stem for each in variants))),
        provisional=any(each.provisional for each in outcomes),
        styles=("comparison.css",),
        outcomes=outcomes,
        analysed=any(each.seismic for each in outcomes),
        models=list(dict.fromkeys(each.model.name for each in variants)),
        projects=list(dict.fromkeys(each.project_file.name for each in variants if each.project_file)),
        spans=[range(start, min(start + width, count)) for start in range(0, count, width)],
        assumed=assumed,
        scope=scope,
        rows=rows,
        remarks=remarks,
        plots=plots,
    )


def comparison_json(outcomes: Sequence[Outcome]) -> bytes:
    """In ASCII and with a line for each variant's field, as results.json has one for each record."""
    head = {"format": FORMAT, "kokoh": __version__, "out_of_scope": OUT_OF_SCOPE}
    variants = ",\n".join(f"{{\n{_lines(_record(each))}\n}}" for each in outcomes)
    return f'{{\n{_lines(head)},\n"variants": [\n{variants}\n]\n}}\n'.encode("ascii")


def _title(stems: Sequence[str]) -> str:
    """The words that the models' names begin with, if they share any."""
    places = takewhile(lambda words: len(set(words)) == 1, zip(*map(_WORD.findall, stems), strict=False))
    return "".join(words[0] for words in places) or shortened(", ".join(stems), 80)


def _record(outcome: Outcome) -> dict[str, object]:
    variant = outcome.variant
    return {
        "label": variant.label,
        "model": variant.model.name,
        "project": variant.project_file.name if variant.project_file else None,
        "varied": variant.varied,
        **{field.name: getattr(outcome, field.name) for field in fields(outcome) if field.name != "variant"},
    }


def _lines(record: Mapping[str, object]) -> str:
    return ",\n".join(f'"{key}": {json.dumps(plain(value, _FIGURES))}' for key, value in record.items())
