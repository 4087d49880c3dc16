"""What the upright bars of a pier must carry: bending of its whole section, and sliding.

Many layouts are tried for each that is chosen. So each strength is found for many trials at once, and only then put
into words. Their arrays are (combinations, sections).
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from kokoh.checks import Check
from kokoh.codes.sni2847 import columns, walls
from kokoh.design.concrete.surface import Reinforced
from kokoh.design.concrete.walls.interaction import Worst, worst_of
from kokoh.design.concrete.walls.sections import Sections, Trial
from kokoh.design.concrete.walls.subject import AXIAL, MOMENT, SHEAR, Make, Range, Wall

_ON_RAY = "(Pu, Mu) over the point of the design curve on the same ray; Pn <= 0.80 Po"


def thicken(make: Make, factor: float) -> str:
    return f"Thicken the wall to about {50 * math.ceil(make.thickness_mm * min(factor, 3) / 50)} mm"


def bending_check(make: Make, id: str, worst: Worst, inputs: dict[str, float | str], place: str, name: str) -> Check:
    """The ratio is shown on the moment or, where that is slight, on the axial force."""
    ratio, axial, moment = max(worst.ratio, 1e-9), worst.axial_kn, abs(worst.moment_knm)
    bends = moment * 1e3 >= abs(axial) * columns.least_eccentricity(make.thickness_mm)
    demand = moment if bends else abs(axial)

    def advice(ratio: float) -> str:
        if make.given.vertical or make.given.ends or make.given.top:
            return "Give more bars, or thicken the wall."
        return f"{thicken(make, ratio)}, or add walls to share the load: no bars that fit are enough."

    forces = {"Pu_kN": axial, "Mu_kNm": moment, "phi Pn_kN": axial / ratio, "phi Mn_kNm": moment / ratio}
    return make.check(
        id,
        demand,
        demand / ratio or 1.0,
        _ON_RAY,
        advice,
        inputs={"t_mm": make.thickness_mm, **inputs, **forces},
        location=place,
        combination=name,
        unit="kNm" if bends else "kN",
    )


def section_inputs(section: Reinforced) -> dict[str, float | str]:
    return {
        "Ag_mm2": section.gross_mm2,
        "Ast_mm2": section.steel_mm2,
        "fc_MPa": section.fc_mpa,
        "fy_MPa": section.fy_mpa,
    }


def bending_of(trials: Sequence[Trial], sections: Sections, *, biaxial: bool) -> list[tuple[Worst, Worst]]:
    """At the foot and the head."""
    if not trials:
        return []
    forces = _at_ends(trials)
    moments = forces.at(slice(None), slice(MOMENT, None if biaxial else MOMENT + 1))
    found = worst_of(sections.bending(trials, biaxial=biaxial), forces.at(slice(None), AXIAL), moments)
    return list(zip(found[::2], found[1::2], strict=True))


def _at_ends(trials: Sequence[Trial]) -> Range:
    """The forces at the foot and the head of each in turn."""
    return Range(*(np.concatenate(each, axis=1) for each in zip(*(wall.forces for wall, _ in trials), strict=True)))


def end_bending_check(trial: Trial, sections: Sections, end: int, worst: Worst, *, biaxial: bool) -> Check:
    wall, shape = trial.wall, trial.wall.leg.sections[end]
    inputs = {"lw_mm": wall.length_mm, "flanges": len(shape.flanges), "columns": len(shape.columns)}
    if biaxial:
        inputs["neutral axis turned_degrees"] = math.degrees(math.atan2(*shape.normals[worst.axis]))
    id, name = "wall.biaxial" if biaxial else "wall.interaction", wall.names[worst.combination]
    section = sections.reinforced(trial, end)
    return bending_check(wall.make, id, worst, inputs | section_inputs(section), wall.place(end), name)


class Sliding(NamedTuple):
    ratio: float
    combination: int
    shear_kn: float
    strength_kn: float
    axial_kn: float
    steel_mm2: float

    def check(self, wall: Wall, end: int) -> Check:
        make, phi = wall.make, wall.make.grades.edition.phi_shear
        return make.check(
            "wall.sliding",
            self.shear_kn,
            self.strength_kn,
            "Vu <= phi mu (Avf fy + Pu) <= phi min(0.2 fc, 3.3 + 0.08 fc, 11) Acv, with mu = 1.0 for a roughened joint",
            lambda ratio: f"{thicken(make, ratio)}, or give more vertical bars.",
            inputs={"Avf_mm2": self.steel_mm2, "Pu_kN": self.axial_kn, "Acv_mm2": wall.web_mm2, "phi": phi},
            location=wall.place(end),
            combination=wall.names[self.combination],
        )


def sliding_of(trials: Sequence[Trial], sections: Sections) -> list[tuple[Sliding, Sliding]]:
    """At the foot and the head. Only the bars in line with the web clamp it, so it takes their share of a pull."""
    if not trials:
        return []
    joints = [_joint(trial, sections, end) for trial in trials for end in (0, 1)]
    steel_mm2, by_steel, by_area, fy_mpa, fc_mpa, area_mm2 = np.array(joints).T
    forces, every = _at_ends(trials), np.arange(len(joints))
    axial, shears = forces.at(slice(None), AXIAL).least, forces.at(slice(None), SHEAR).size
    # Live load may be absent, so no more compression is counted than the least of any combination.
    axial = np.minimum(axial, np.maximum(axial.min(axis=0), 0.0)) * np.where(axial > 0, by_area, by_steel)
    joint = {"steel_mm2": steel_mm2, "fy_mpa": fy_mpa, "fc_mpa": fc_mpa, "area_mm2": area_mm2}
    strengths = sections.basis.edition.phi_shear * walls.friction_strength(axial_n=1e3 * axial, **joint) / 1e3
    ratios = shears / np.maximum(strengths, 1e-9)
    worst = ratios.argmax(axis=0)
    columns = (ratios[worst, every], worst, *(each[worst, every] for each in (shears, strengths, axial)), steel_mm2)
    found = list(map(Sliding._make, zip(*(column.tolist() for column in columns), strict=True)))
    return list(zip(found[::2], found[1::2], strict=True))


def _joint(trial: Trial, sections: Sections, end: int) -> tuple[float, ...]:
    """The bars that clamp it, its shares of the section's steel and concrete, fy, fc and its area."""
    wall, section = trial.wall, sections.reinforced(trial, end)
    steel_mm2, by_area = section.steel_mm2, 1.0
    if wall.leg.sections[end].flanges:
        steel_mm2 = _steel_within(section, sections.shapes[wall][end].web_middle_mm[0], wall.make.thickness_mm)
        by_area = min(1.0, wall.web_mm2 / section.gross_mm2)
    return steel_mm2, steel_mm2 / section.steel_mm2, by_area, section.fy_mpa, section.fc_mpa, wall.web_mm2


@lru_cache(maxsize=1024)
def _steel_within(section: Reinforced, y_mm: float, reach_mm: float) -> float:
    return float((section.areas_mm2 * (np.abs(section.bars_mm[:, 0] - y_mm) <= reach_mm)).sum())
