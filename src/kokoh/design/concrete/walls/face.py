"""Bending of a pier's web out of its plane: over its height, and where a beam or a plate meets it.

As with its other strengths, many trials are taken at once, in arrays of (combinations, trials).
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from kokoh.arrays import Floats
from kokoh.checks import Check
from kokoh.codes.sni2847 import columns, walls
from kokoh.design.concrete.surface import Reinforced
from kokoh.design.concrete.walls.bars import Steel, curtains_of, rectangle, web_bars, yield_stress
from kokoh.design.concrete.walls.interaction import ACROSS, Interaction, Interactions, Worst, worst_of
from kokoh.design.concrete.walls.sections import Trial
from kokoh.design.concrete.walls.strength import bending_check, section_inputs
from kokoh.design.concrete.walls.subject import Leaf, Make, Range, Wall
from kokoh.project.notation import Mat

_STRIP_BARS = 4
_AT_BEAMS = 'Give the wall a column or more bars here, or set ends = "pinned" on a beam that need not be built in.'


class Face(NamedTuple):
    """The web alone, under its own share of the axial force, in single curvature."""

    worst: Worst
    deltas: Floats  # for each combination
    simple: Check | None  # by the simplified method, in place of a magnifier that is too large

    def checks(self, trial: Trial) -> Iterator[Check]:
        wall, worst, deltas = trial.wall, self.worst, self.deltas
        most = int(deltas.argmax())
        yield self.simple or wall.make.check(
            "wall.slenderness",
            float(deltas[most]),
            columns.MOST_MAGNIFIER,
            "delta = 1 / (1 - Pu / 0.75 Pc) <= 1.4",
            "Thicken the wall, or brace it with cross walls.",
            inputs={
                "k lu / r": _slenderness(wall),
                "lu_mm": 1e3 * wall.leg.unbraced_m,
                "Pu_kN": float(wall.web_most_kn[most]),
            },
            location=wall.place(),
            combination=wall.names[most],
        )
        section = _web(wall.leaf, trial.steel)[0]
        inputs = {"b_mm": wall.web_mm, "delta": float(deltas[worst.combination]), **section_inputs(section)}
        yield bending_check(wall.make, "wall.out-of-plane", worst, inputs, wall.place(), wall.names[worst.combination])


def faces_of(trials: Sequence[Trial], curves: Interactions) -> list[Face]:
    if not trials:
        return []
    piers, webs = [wall for wall, _ in trials], [_web(wall.leaf, steel) for wall, steel in trials]
    least, most = _table(wall.web_least_kn for wall in piers), _table(wall.web_most_kn for wall in piers)
    moments, pushed = _table(wall.face_moment_knm for wall in piers), np.maximum(most, 1e-9)
    slender = np.array([_slenderness(wall) > columns.STOCKY_SLENDERNESS for wall in piers])
    thickness = np.array([wall.make.thickness_mm for wall in piers], float)
    buckling = columns.buckling_load(
        fc_mpa=np.array([section.fc_mpa for section, _ in webs]),
        gross_mm4=np.array([wall.web_mm for wall in piers]) * thickness**3 / 12,
        steel_mm4=np.array([steel_mm4 for _, steel_mm4 in webs]),
        length_mm=np.array([_effective_mm(wall) for wall in piers]),
        sustained=np.clip(_table(wall.sustained_kn for wall in piers) / pushed, 0, 1),
    )
    deltas = np.where(slender, columns.magnifier(axial_n=1e3 * pushed, buckling_n=buckling, end_ratio=-np.ones(1)), 1)
    too_large = (deltas.max(axis=0) > columns.MOST_MAGNIFIER).tolist()
    simple = [_simplified_check(wall) if over else None for wall, over in zip(piers, too_large, strict=True)]
    deltas[:, [check is not None for check in simple]] = 1
    eccentric = np.maximum(moments, slender * pushed * columns.least_eccentricity(thickness) / 1e3)
    across = curves.of([section for section, _ in webs], [ACROSS] * len(webs))
    # Only compression magnifies the moment.
    lightly = _worst(across, least, least, moments * deltas ** (least > 0))
    heavily = _worst(across, most, most, eccentric * deltas)
    return list(map(Face, map(max, lightly, heavily), deltas.T, simple))


@lru_cache(maxsize=2048)
def _web(leaf: Leaf, steel: Steel) -> tuple[Reinforced, float]:
    """With the second moment of its bars."""
    bars = web_bars(leaf, steel)
    return rectangle(leaf.make, leaf.web_mm, bars, yield_stress(leaf.make, *steel)), float(bars[:, 2] @ bars[:, 0] ** 2)


def _effective_mm(wall: Wall) -> float:
    return 1e3 * wall.leg.unbraced_m * (walls.FREE_LENGTH_FACTOR if wall.leg.cantilever else walls.HELD_LENGTH_FACTOR)


def _slenderness(wall: Wall) -> float:
    return _effective_mm(wall) / (wall.make.thickness_mm / math.sqrt(12))


def _table(columns: Iterable[Floats]) -> Floats:
    return np.array(list(columns)).T


def _worst(curves: Sequence[Interaction], least_kn: Floats, most_kn: Floats, moments_knm: Floats) -> list[Worst]:
    """The sections are symmetrical, so one sign of moment is enough."""
    axial = Range((least_kn + most_kn) / 2, (most_kn - least_kn) / 2)
    return worst_of(curves, axial, Range(moments_knm[..., None], np.zeros(1)))


def _simplified_check(wall: Wall) -> Check | None:
    """For a wall that is thick enough for the method, passes it, and has its load within the middle third."""
    make, thickness, most_kn, effective_mm = wall.make, wall.make.thickness_mm, wall.web_most_kn, _effective_mm(wall)
    gross_mm2, worst = wall.web_mm * thickness, int(most_kn.argmax())
    strength = make.grades.edition.phi_compression / 1e3
    strength *= walls.simplified_axial_strength(
        fc_mpa=make.grades.fc_mpa, gross_mm2=gross_mm2, effective_mm=effective_mm, thickness_mm=thickness
    )
    centred = wall.face_moment_knm.max() * 1e3 <= most_kn[worst] * thickness / 6
    if not centred or most_kn[worst] > strength or thickness < walls.simplified_thickness(1e3 * wall.leg.unbraced_m):
        return None
    return make.check(
        "wall.axial",
        float(most_kn[worst]),
        strength,
        "Pu <= phi 0.55 fc Ag (1 - (k lc / 32 t)^2), with e <= t / 6 and t >= lc / 25",
        "",
        inputs={"k lc_mm": effective_mm, "t_mm": thickness, "Ag_mm2": gross_mm2, "fc_MPa": make.grades.fc_mpa},
        location=wall.place(),
        combination=wall.names[worst],
    )


def local_bending_of(trials: Sequence[tuple[Wall, Mat]], curves: Interactions) -> list[Worst]:
    """A metre of the mat, where a beam or plate bends the wall, with the web's mean compression."""
    if not trials:
        return []
    piers, strips = [wall for wall, _ in trials], [_metre(wall.make, mat) for wall, mat in trials]
    least, most = _table(wall.web_least_kn for wall in piers), _table(wall.web_most_kn for wall in piers)
    least, most = np.maximum([least, most], 0) / [wall.pier.length_m for wall in piers]
    moments = _table(wall.local_moment_knm_m for wall in piers)
    return _worst(curves.of(strips, [ACROSS] * len(strips)), least, most, moments)


def local_check(wall: Wall, mat: Mat, worst: Worst) -> Check:
    inputs = {"b_mm": 1000, **section_inputs(_metre(wall.make, mat))}
    check = bending_check(wall.make, "wall.local-flexure", worst, inputs, wall.place(), wall.names[worst.combination])
    return replace(check, advice=_AT_BEAMS) if check.advice else check


@lru_cache(maxsize=256)
def _metre(make: Make, mat: Mat) -> Reinforced:
    places = 1e3 * ((np.arange(_STRIP_BARS) + 0.5) / _STRIP_BARS - 0.5)
    bars = curtains_of(make, places, mat.diameter_mm, mat.area_mm2_m / _STRIP_BARS)
    return rectangle(make, 1e3, bars, make.grades.fy(mat))
