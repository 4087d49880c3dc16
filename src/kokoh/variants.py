"""Makes the variants that `kokoh compare` is asked for, and checks them."""

import math
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import product
from operator import attrgetter
from pathlib import Path

from kokoh.building.grades import named_grade
from kokoh.errors import InputError
from kokoh.outputs.comparison.outcome import Outcome, Variant, outcome_of
from kokoh.project.loading import load_project, project_beside
from kokoh.project.settings import Project
from kokoh.project.text import folded
from kokoh.project.validation import TABLES
from kokoh.run import OnStage, Study
from kokoh.seismic.hazard import hazard_of

MOST_VARIANTS = 24  # as many as the plots have ways of drawing a line

_KEYS = {folded(f"{table}.{key}"): f"{table}.{key}" for table, kind in TABLES.items() for key in kind.model_fields}
_OVERRULED_BY = {
    "site.ss": ("site.sds",),
    "site.site_class": ("site.sds", "site.soil", "site.c"),
    "site.boring_log": ("site.site_class", "site.sds", "site.soil", "site.c"),
    "site.zone": ("site.c",),
    "site.soil": ("site.c",),
    "building.system": ("building.system_x", "building.system_y"),
    "building.occupancy": ("building.risk_category", "loads.live_kpa"),
    "building.risk_category": ("building.importance",),
    "materials.steel_fy_mpa": ("materials.steel_grade",),
}
_UNLESS_THE_MODEL_SAYS = ("materials.fc_mpa", "materials.steel_fy_mpa", "materials.steel_grade")
_FIGURES = attrgetter(
    "seismic.x", "seismic.y", "storeys", "elements", "building_checks", "failures", "quantities_by_role"
)


def variants_of(
    models: Sequence[Path], vary: Sequence[str] = (), projects: Sequence[Path] = (), settings: Sequence[str] = ()
) -> list[Variant]:
    """Every model with every project file and every value. `vary` are of the form "site.site_class=SC,SD".

    Raises InputError if the settings of any of them cannot be used. No model is opened.
    """
    choices = [_choices(each) for each in vary]
    _require_each_key_once(vary, settings)
    _require_count(len(models) * max(1, len(projects)) * math.prod(map(len, choices)))
    model_names, project_names = _names(models), _names(projects)
    files: Sequence[Path | None] = projects or [None]
    variants: list[Variant] = []
    for model, file, chosen in product(models, files, product(*choices)):
        names = [model_names[model]] if models[1:] else []
        names += [project_names[file]] if file and projects[1:] else []
        variant = _variant(model, file or project_beside(model), settings, chosen, names)
        if any(variant.label == earlier.label for earlier in variants):
            raise InputError(
                f"--vary gives {variant.label} twice. Name each value once, and write numbers with a decimal point."
            )
        with _naming(variant):
            _require_usable(variant.project)
        variants.append(variant)
    return variants


def compared(variants: Sequence[Variant], on_stage: OnStage) -> list[Outcome]:
    """Each model is read once, and let go after its last variant."""
    on_stage("read")
    studies = {model: Study([model]) for model in dict.fromkeys(each.model for each in variants)}
    for model in studies:
        _ = studies[model].sources  # refuses an unusable file before the long work
    last = {each.model: each for each in variants}
    outcomes: list[Outcome] = []
    for number, variant in enumerate(variants, start=1):
        on_stage(f"{number}/{len(variants)} {variant.label}")
        with _naming(variant):
            outcome = outcome_of(variant, studies[variant.model].check(variant.project)._assessment)
        outcomes.append(_with_twin(outcome, outcomes))
        if last[variant.model] is variant:
            del studies[variant.model]
    on_stage("write")
    return outcomes


def _choices(option: str) -> list[str]:
    """Each as --set would take it."""
    key, _, listed = option.partition("=")
    values = [value.strip() for value in listed.split(",")]
    if "." not in key or len(values) < 2 or not all(values):
        raise InputError(
            f"--vary {option}: write it as TABLE.KEY=A,B with two values or more, for example "
            "--vary site.site_class=SC,SD. Put it in quotes if it has spaces."
        )
    return [f"{key.strip()}={value}" for value in values]


def _key(setting: str) -> str:
    return folded(setting.partition("=")[0])


def _require_each_key_once(vary: Sequence[str], settings: Sequence[str]) -> None:
    keys = [_key(each) for each in (*vary, *settings)]
    for option in vary:
        if keys.count(_key(option)) > 1:
            raise InputError(f"--vary {option}: that key is also in another --vary or --set. Give it once.")


def _require_count(count: int) -> None:
    if count < 2:
        raise InputError(
            "There is nothing to compare. Give two models, two project files, or values as "
            "--vary site.site_class=SC,SD."
        )
    if count > MOST_VARIANTS:
        raise InputError(
            f"That makes {count:,} variants, and at most {MOST_VARIANTS} can be compared. Give fewer models or values."
        )


def _names(paths: Sequence[Path]) -> dict[Path, str]:
    """The stem, or as much of the path as tells a file from the others."""
    places = [os.path.normcase(os.path.realpath(path)) for path in paths]
    for path, place in zip(paths, places, strict=True):
        if places.count(place) > 1:
            raise InputError(f"{path} is given twice. Name each file once.")
    ways = {path: _ways_to_name(path) for path in paths}
    return {
        path: next((way for way in own if sum(way in others for others in ways.values()) == 1), own[-1])
        for path, own in ways.items()
    }


def _ways_to_name(path: Path) -> list[str]:
    parts = path.absolute().parts
    return [path.stem, *(Path(*parts[-count:]).as_posix() for count in range(1, len(parts) + 1))]


def _variant(
    model: Path, file: Path | None, settings: Sequence[str], chosen: Sequence[str], names: Sequence[str]
) -> Variant:
    try:
        project = load_project(file, [*settings, *chosen])
    except InputError as error:
        place, colon, cause = str(error).partition(": ")
        if place.removeprefix("--set ") in chosen:
            raise InputError(f"{place.replace('--set', '--vary', 1)}{colon}{cause}") from None
        raise
    varied = {key: attrgetter(key)(project) for key in (_KEYS[_key(each)] for each in chosen)}
    label = ", ".join([*names, *(f"{key.partition('.')[2]}={_written(value)}" for key, value in varied.items())])
    return Variant(label=label, model=model, project_file=file, varied=varied, project=project)


def _require_usable(project: Project) -> None:
    """What the stages would refuse only when the variant's turn came."""
    hazard_of(project)
    if project.materials.steel_grade:
        named_grade(project.materials.steel_grade)


def _written(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.12g}" if isinstance(value, float) else str(value)


@contextmanager
def _naming(variant: Variant) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"Variant {variant.label}: {error}") from None


def _with_twin(outcome: Outcome, earlier: Sequence[Outcome]) -> Outcome:
    """A setting that had no effect must not pass for one that does not matter."""
    twins = (each for each in earlier if each.seismic and outcome.seismic and _FIGURES(each) == _FIGURES(outcome))
    if (twin := next(twins, None)) is None:
        return outcome
    variant = outcome.variant
    keys = [key for key, value in variant.varied.items() if value != twin.variant.varied[key]]
    return replace(outcome, same_as=twin.label, same_because=tuple(_why_idle(key, variant.project) for key in keys))


def _why_idle(key: str, project: Project) -> str:
    if stronger := [other for other in _OVERRULED_BY.get(key, ()) if attrgetter(other)(project) is not None]:
        return f"{key} may be overruled by {', '.join(stronger)}."
    if key in _UNLESS_THE_MODEL_SAYS:
        return f"{key} is used only where neither the model nor an override names a strength."
    return f"{key} has no effect on them, with this model and these standards."
