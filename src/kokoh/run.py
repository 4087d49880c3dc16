"""A check from end to end: IFC -> Building -> Structure -> Response -> Design -> Results."""

import os
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from time import perf_counter

import numpy as np

from kokoh.assessment import assess
from kokoh.building.drawing import Drawing
from kokoh.building.figures import Figures
from kokoh.building.interpret import interpret
from kokoh.building.model import Building
from kokoh.design.members import design
from kokoh.errors import InputError
from kokoh.fem import Mechanism, OutOfBalance
from kokoh.fem.threads import one_thread
from kokoh.idealise.assemble import idealise
from kokoh.ifc.read import read_building, read_drawing, with_overrides
from kokoh.ifc.source import Source, open_source
from kokoh.notes import Finding, Severity
from kokoh.pace import seldom_collecting
from kokoh.project.loading import load_project, project_beside
from kokoh.project.settings import Override, Project
from kokoh.project.validation import validated
from kokoh.response import Response
from kokoh.results import Results
from kokoh.seismic.hazard import hazard_of
from kokoh.seismic.procedure import analyse
from kokoh.structure import Idealisation

FilePath = str | os.PathLike[str]
OnStage = Callable[[str], object]

# Taking a loose part away may loosen what rested on it.
_ATTEMPTS_TO_STAND = 8
_NEVER_STANDS = (
    "The structure moves freely under load, even with its loose parts left out, so it cannot be analysed. "
    "Connect these elements to the frame, or give their ends and supports in an override."
)
_OUT_OF_BALANCE = (
    "The reactions do not balance the loads, so no result can be trusted. Look for parts that are barely "
    "connected, or far stiffer than their neighbours, and mend or ignore them."
)


def check(model: FilePath | Iterable[FilePath], project: Project | FilePath | None = None) -> Results:
    """Check one building, given as an IFC file or as several that share their coordinates.

    `project` is a `Project` or the path of a project file. Without it, MODEL.toml beside the first model is used if it
    exists. Raises `InputError` when a model or the project cannot be used.
    """
    models = [Path(model)] if isinstance(model, str | os.PathLike) else [Path(each) for each in model]
    if not models:
        raise InputError("No model was given. Name at least one IFC file.")
    if isinstance(project, Project):
        return run(models, validated(project.model_dump(exclude_unset=True)))
    return run(models, load_project(project_beside(models[0]) if project is None else Path(project)))


def _unwatched(stage: str) -> None:
    """No one follows the progress."""


@contextmanager
def _for_long_work() -> Iterator[None]:
    # GEOS divides by zero, harmlessly, when it mitres a straight angle; a figure that is not a number never passes.
    with np.errstate(divide="ignore", invalid="ignore"), one_thread(), seldom_collecting():
        yield


def run(models: Sequence[Path], project: Project, on_stage: OnStage = _unwatched) -> Results:
    return Study(models, on_stage).check(project)


class Study:
    """One building, read once, to be checked under any number of projects."""

    def __init__(self, models: Sequence[Path], on_stage: OnStage = _unwatched) -> None:
        self._models, self._on_stage = _distinct(models), on_stage
        self._drawings: dict[Hashable, tuple[tuple[Override, ...], Drawing]] = {}
        self._figures = Figures()

    @cached_property
    def sources(self) -> tuple[Source, ...]:
        return tuple(map(open_source, self._models))

    @_for_long_work()
    def check(self, project: Project) -> Results:
        clock = _Clock(self._on_stage)
        building, idealisation, response = self._analysed(project, clock)
        members = None
        if idealisation.structure and response:
            with clock.stage("design"):
                members = design(building, idealisation.structure, response, project)
        return Results(assess(project, building, idealisation, response, members), self.sources, clock.timings_s)

    @_for_long_work()
    def export(self, project: Project, to: str) -> bytes:
        from kokoh.outputs.exports.export import exported

        return exported(to, self.sources, *self._analysed(project, _Clock(self._on_stage)))

    def _analysed(self, project: Project, clock: "_Clock") -> tuple[Building, Idealisation, Response | None]:
        hazard_of(project)  # refuses an unusable site before the long work
        with clock.stage("read"):
            building = interpret(self._drawing(project), project, self._figures)
        return building, *_stand(building, project, clock)

    def _drawing(self, project: Project) -> Drawing:
        """Only these settings change what is meshed."""
        key = project.materials.model_bars, tuple((each.select, each.role) for each in project.override if each.role)
        if key not in self._drawings:
            self._drawings[key] = project.override, read_drawing(self.sources, project)
        overrides, drawing = self._drawings[key]
        return drawing if overrides == project.override else with_overrides(drawing, self.sources, project)


def survey(model: Path) -> Building:
    """The model as Kokoh reads it when it is told nothing."""
    return read_building([open_source(model)], Project())


def _stand(building: Building, project: Project, clock: "_Clock") -> tuple[Idealisation, Response | None]:
    """Idealise and analyse, leaving out each part that proves to be a mechanism, until the rest stands."""
    unstable = fallen = frozenset[int]()
    for _ in range(_ATTEMPTS_TO_STAND):
        with clock.stage("idealise"):
            idealisation = idealise(building, project, unstable, fallen)
        if idealisation.structure is None:
            return idealisation, None
        try:
            with clock.stage("analyse"):
                return idealisation, analyse(idealisation.structure, project)
        except Mechanism as mechanism:
            loose = idealisation.structure.elements_at(mechanism.nodes)
        except OutOfBalance:
            return _fallen(idealisation, Finding("out-of-balance", Severity.SERIOUS, _OUT_OF_BALANCE)), None
        if loose <= fallen:
            break
        if loose <= unstable:
            fallen |= loose
        unstable |= loose
    finding = Finding("unstable-structure", Severity.SERIOUS, _NEVER_STANDS, tuple(sorted(unstable)))
    return _fallen(idealisation, finding), None


def _fallen(idealisation: Idealisation, cause: Finding) -> Idealisation:
    return replace(idealisation, structure=None, findings=(cause, *idealisation.findings))


def _distinct(models: Sequence[Path]) -> Sequence[Path]:
    places = [os.path.realpath(path) for path in models]
    for path, place in zip(models, places, strict=True):
        if places.count(place) > 1:
            raise InputError(f"{path} is given twice. Name each file of the building once.")
    return models


class _Clock:
    def __init__(self, on_stage: OnStage) -> None:
        self.timings_s = dict.fromkeys(("read", "idealise", "analyse", "design"), 0.0)
        self._on_stage = on_stage

    @contextmanager
    def stage(self, name: str) -> Iterator[None]:
        self._on_stage(name)
        start = perf_counter()
        try:
            yield
        finally:
            self.timings_s[name] += perf_counter() - start
