"""Chooses the upright bars of all piers together, since each may be the flange of another.

Each pier's search is a generator: it yields a layout, and is sent back whether that is enough. The searches go in step,
so that the layouts of all piers are tried at once.
"""

from collections.abc import Callable, Generator, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple, TypeVar

from kokoh.checks import ROUNDING, Check
from kokoh.codes.sni2847 import columns
from kokoh.design.concrete.basis import Basis
from kokoh.design.concrete.cage import Cage
from kokoh.design.concrete.rules import fails
from kokoh.design.concrete.walls.bars import Steel, ends_on_offer, mats_on_offer, usual_pitch_mm, web_bars
from kokoh.design.concrete.walls.boundary import Edge, confined_lengths_mm, find_edges, standings_of
from kokoh.design.concrete.walls.face import faces_of, local_bending_of
from kokoh.design.concrete.walls.interaction import Interactions
from kokoh.design.concrete.walls.sections import Sections, Trial, shapes_of
from kokoh.design.concrete.walls.shear import WebShear, least_vertical_ratio
from kokoh.design.concrete.walls.strength import bending_of, sliding_of
from kokoh.design.concrete.walls.subject import Wall, mat_area
from kokoh.project.notation import Bars, Mat

_Rung = TypeVar("_Rung")
_Found = TypeVar("_Found")
_FAILS = 1 + ROUNDING
# Bars only grow from round to round, and the last choice is checked whether or not it has settled.
_ROUNDS = 8
_SHORT_WEB = 1 / 2  # of the area of its section


class Choice(NamedTuple):
    sections: Sections
    edges: dict[int, tuple[Edge, Edge]]  # the boundary elements that these bars need
    confined_mm: list[float]  # and the length of web that each must confine


def _mats(wall: Wall, shear: WebShear) -> Sequence[Mat]:
    make = wall.make
    if make.given.vertical:
        return [make.given.vertical]
    mats = mats_on_offer(make, shear.widest_mm(vertical=True))
    least = least_vertical_ratio(wall, shear, mats[0])
    return [mat for mat in mats if make.ratio(mat) >= least] or mats[-1:]


def _ends(wall: Wall, confined_mm: float) -> Sequence[Bars | None]:
    given = wall.make.given
    return [given.ends] if given.ends or given.vertical else ends_on_offer(wall.leaf, confined_mm)


def column_steel_checks(wall: Wall, steel: Steel) -> list[Check]:
    if not wall.is_like_column:
        return []
    percent = 100 * float(web_bars(wall.leaf, steel)[:, 2].sum()) / wall.web_mm2
    formula, least = "Ast / Ag >= 1 % in a wall pier with lw <= 2.5 t", 100 * columns.LEAST_STEEL_RATIO
    return [wall.make.check("wall.least-steel", least, percent, formula, "Give more bars.", location=wall.place())]


def choose_bars(
    basis: Basis, all_walls: Sequence[Wall], shears: Sequence[WebShear], cages: Mapping[int, Cage]
) -> Choice:
    """Bending in the plane is quick to check, and settles most bars before the slower biaxial check begins."""
    offered = list(map(_mats, all_walls, shears))
    sections = Sections(
        basis=basis,
        walls=all_walls,
        shapes=shapes_of(basis, all_walls, cages),
        steels=[Steel(mats[0], _ends(wall, 0.0)[0]) for wall, mats in zip(all_walls, offered, strict=True)],
        cages=cages,
        curves=Interactions(basis.edition),
    )
    standings, waiting = standings_of(basis, all_walls), list(range(len(all_walls)))
    confined = confined_lengths_mm(all_walls, find_edges(sections, standings))
    for turn in range(_ROUNDS):
        before = sections.steels
        ladders = {all_walls[n]: _ladders(all_walls[n], offered[n], before[n], confined[n]) for n in waiting}
        chosen = _chosen(sections, ladders, first_round=not turn)
        sections = replace(sections, steels=[chosen.get(wall, steel) for wall, steel in sections.trials])
        if turn:
            sections = replace(sections, steels=_with_heavier_flanges(sections, offered))
        edges = find_edges(sections, standings)
        needed = confined_lengths_mm(all_walls, edges)
        changed = {number for number, steel in enumerate(sections.steels) if steel != before[number]}
        waiting = [
            number
            for number, wall in enumerate(all_walls)
            if not turn or needed[number] > confined[number] or not changed.isdisjoint(wall.flange_piers)
        ]
        confined = list(map(max, confined, needed))
        if not waiting:
            break
    return Choice(sections, edges, needed)


class _Ladders(NamedTuple):
    mats: Sequence[Mat]
    ends: Sequence[Bars | None]


def _ladders(wall: Wall, offered: Sequence[Mat], least: Steel, confined_mm: float) -> _Ladders:
    ladder, least_mm2, least_mm2_m = _ends(wall, confined_mm), _area(least.ends), least.vertical.area_mm2_m
    ends = [bars for bars in ladder if _area(bars) >= least_mm2] or ladder[-1:]
    mats = [mat for mat in offered if mat.area_mm2_m >= least_mm2_m]
    if confined_mm and ends[0] is None:
        mats = [mat for mat in mats if mat.spacing_mm <= usual_pitch_mm(wall.make)] or mats
    return _Ladders(mats, ends)


def _chosen(sections: Sections, ladders: Mapping[Wall, _Ladders], *, first_round: bool) -> dict[Wall, Steel]:
    def bear_beams(trials: Sequence[tuple[Wall, Mat]]) -> list[bool]:
        return [not worst.ratio >= _FAILS for worst in local_bending_of(trials, sections.curves)]

    bent = {wall: _bearing(own.mats) for wall, own in ladders.items() if first_round and wall.is_bent_locally}
    bearing = _in_step(bent, bear_beams)
    searches = {wall: _search(bearing.get(wall, mats), ends) for wall, (mats, ends) in ladders.items()}
    return _in_step(searches, partial(_enough, sections, biaxial=not first_round))


def _bearing(mats: Sequence[Mat]) -> Generator[Mat, bool, Sequence[Mat]]:
    """From the first that bears the beams, if any does."""
    if not (yield mats[0]) and (yield mats[-1]):
        return mats[(yield from _first(mats)) :]
    return mats


def _search(mats: Sequence[Mat], ends: Sequence[Bars | None]) -> Generator[Steel, bool, Steel]:
    """More bars at the ends before more in the web. If none are enough, the most that fit."""
    for bars in ends[:2]:
        if len(mats) * len(ends) == 1 or (yield Steel(mats[0], bars)):
            return Steel(mats[0], bars)
    mat = mats[(yield from _first([Steel(mat, ends[-1]) for mat in mats]))]
    return Steel(mat, ends[(yield from _first([Steel(mat, bars) for bars in ends]))])


def _first(ladder: Sequence[_Rung]) -> Generator[_Rung, bool, int]:
    """The first rung that is enough, or else the last. It is most often one of the first two."""
    low, high = 0, len(ladder) - 1
    while low < high:
        rung = low if low < 2 else (low + high) // 2
        low, high = (low, rung) if (yield ladder[rung]) else (rung + 1, high)
    return low


def _in_step(
    searches: Mapping[Wall, Generator[_Rung, bool, _Found]],
    enough: Callable[[list[tuple[Wall, _Rung]]], Iterable[bool]],
) -> dict[Wall, _Found]:
    found: dict[Wall, _Found] = {}
    verdicts: dict[tuple[Wall, _Rung], bool] = {}
    asked: dict[Wall, _Rung] = {}
    while len(found) < len(searches):
        for wall in (wall for wall in searches if wall not in found):
            try:
                if wall not in asked:
                    asked[wall] = next(searches[wall])
                while (wall, asked[wall]) in verdicts:
                    asked[wall] = searches[wall].send(verdicts[wall, asked[wall]])
            except StopIteration as end:
                found[wall] = end.value
        trials = [(wall, rung) for wall, rung in asked.items() if wall not in found]
        verdicts.update(zip(trials, enough(trials), strict=True))
    return found


def _enough(sections: Sections, layouts: Sequence[tuple[Wall, Steel]], *, biaxial: bool) -> list[bool]:
    """What is likeliest to fail comes first, and the slowest last. Slenderness is not worth any bars."""
    trials = [Trial(*layout) for layout in layouts if not fails(column_steel_checks(*layout))]
    trials = _passing(trials, _bending_ratios(trials, sections, biaxial=False))
    trials = _passing(trials, [max(pair).ratio for pair in sliding_of(trials, sections)])
    trials = _passing(trials, [face.worst.ratio for face in faces_of(trials, sections.curves)])
    flanged = [trial for trial in trials if biaxial and not trial.wall.is_web_only]
    passed = {*trials} - {*flanged} | {*_passing(flanged, _bending_ratios(flanged, sections, biaxial=True))}
    return [layout in passed for layout in layouts]


def _passing(trials: Sequence[Trial], ratios: Sequence[float]) -> list[Trial]:
    return [trial for trial, ratio in zip(trials, ratios, strict=True) if not ratio >= _FAILS]


def _bending_ratios(trials: Sequence[Trial], sections: Sections, *, biaxial: bool) -> list[float]:
    return [max(pair).ratio for pair in bending_of(trials, sections, biaxial=biaxial)]


def _with_heavier_flanges(sections: Sections, offered: Sequence[Sequence[Mat]]) -> list[Steel]:
    """A short web has little room for bars, and must find the strength that it lacks in its flanges."""
    steels = list(sections.steels)
    short = [
        trial
        for trial in sections.trials
        if trial.wall.flange_piers and trial.wall.web_mm2 < _SHORT_WEB * 1e6 * max(trial.wall.areas_m2)
    ]
    ratios = map(max, *(_bending_ratios(short, sections, biaxial=biaxial) for biaxial in (False, True)))
    for (wall, _), ratio in zip(short, ratios, strict=True):
        for pier in wall.flange_piers if ratio >= _FAILS else ():
            wanted, mats = ratio * sections.steels[pier].vertical.area_mm2_m, offered[pier]
            mat = next((mat for mat in mats if mat.area_mm2_m >= wanted), mats[-1])
            steels[pier] = steels[pier]._replace(vertical=max(mat, steels[pier].vertical, key=mat_area))
    return steels


def _area(bars: Bars | None) -> float:
    return bars.area_mm2 if bars else 0.0
