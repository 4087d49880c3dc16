"""What a pier is designed from: its size, materials, given bars and forces."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from kokoh.arrays import Bools, Floats
from kokoh.building.model import Building
from kokoh.codes.sni1726.spectrum import HIGH_CATEGORIES
from kokoh.codes.sni1726.systems import SYSTEMS
from kokoh.codes.sni2847 import walls
from kokoh.design.concrete.basis import Basis, Grades
from kokoh.design.concrete.rules import Checker
from kokoh.design.concrete.system import storey_magnifiers
from kokoh.design.forces import MZ, VY, Combiner, N
from kokoh.project.notation import Bars, Mat, Ties, read_bars, read_beam_bars, read_mat, read_ties
from kokoh.response import Detailing, DirectionSummary, WallForces
from kokoh.structure import Gravity, Leg, Pier

AXIAL, SHEAR, MOMENT = range(3)
ENDS = ("foot", "head")
LEVEL_M = 0.3
# Two curtains of D10 both ways, with room for concrete between them.
_TWO_CURTAINS_MM = 80


class Given(NamedTuple):
    vertical: Mat | None
    horizontal: Mat | None
    ends: Bars | None
    ties: Ties | None
    top: Bars | None
    bottom: Bars | None
    diagonal: Bars | None


class Make(NamedTuple):
    """Of a pier or spandrel that lies in several elements: the weakest of each thing."""

    check: Checker
    thickness_mm: float
    curtains: int
    given: Given

    @property
    def grades(self) -> Grades:
        return self.check.grades

    @property
    def special(self) -> bool:
        return self.check.detailing is Detailing.SPECIAL

    def ratio(self, mat: Mat) -> float:
        return self.curtains * mat.area_mm2_m / 1e3 / self.thickness_mm


class Range(NamedTuple):
    """For each combination, along the first axis: a force lies within the mean, give or take the spread."""

    mean: Floats
    spread: Floats

    @property
    def least(self) -> Floats:
        return self.mean - self.spread

    @property
    def most(self) -> Floats:
        return self.mean + self.spread

    @property
    def size(self) -> Floats:
        return np.abs(self.mean) + self.spread

    def at(self, *index: int | slice) -> "Range":
        return Range(self.mean[:, *index], self.spread[:, *index])


def combine(combiner: Combiner, forces: Floats, earthquake: float = 1.0) -> Range:
    """`forces` have a row for each case. `earthquake` is a further factor on those that hold no overstrength."""
    gravity, sway, spread = (combiner.factors @ forces.reshape(len(forces), -1)).reshape(3, len(combiner.names), -1)
    factor, shape = combiner.amplifying(earthquake)[:, None], (len(combiner.names), *forces.shape[1:])
    return Range((gravity + factor * sway).reshape(shape), (factor * spread).reshape(shape))


@dataclass(frozen=True, eq=False)
class Leaf:
    """The concrete in which a pier's own bars stand. Like piers share one."""

    make: Make
    web_mm: float
    crossed_mm: tuple[float, ...]  # the thickness of a cross wall beyond each end


@dataclass(frozen=True, eq=False, kw_only=True)
class Wall:
    """One pier. Forces are in kN and kNm, with axial force positive in compression."""

    pier: Pier
    leg: Leg
    leaf: Leaf
    names: tuple[str, ...]
    seismic: Bools
    forces: Range  # (combinations, 2, 2 + normals) on the sections at the foot and the head
    overstrength_shear_kn: float
    web_least_kn: Floats  # (combinations,) on the web alone
    web_most_kn: Floats
    sustained_kn: Floats  # (combinations,) the factored dead load on the web
    face_moment_knm: Floats  # (combinations,) out of plane, over the web's length
    face_shear_kn: Floats
    local_moment_knm_m: Floats  # (combinations,) under beams and plates

    @cached_property
    def make(self) -> Make:
        return self.leaf.make

    @cached_property
    def web_mm(self) -> float:
        return self.leaf.web_mm

    @cached_property
    def axial(self) -> Range:
        """(combinations, 2) at the foot and the head, as are the next two."""
        return self.forces.at(slice(None), AXIAL)

    @cached_property
    def shears_kn(self) -> Floats:
        return self.forces.at(slice(None), SHEAR).size

    @cached_property
    def moments_knm(self) -> Floats:
        return self.forces.at(slice(None), MOMENT).size

    @cached_property
    def seismic_axial_kn(self) -> list[tuple[float, float]]:
        """At each end, the least and the most in an earthquake."""
        least, most = self.axial.least[self.seismic].min(axis=0), self.axial.most[self.seismic].max(axis=0)
        return list(zip(least.tolist(), most.tolist(), strict=True))

    @cached_property
    def length_mm(self) -> float:
        """lw, over the columns or cross walls at its ends."""
        return round((self.pier.length_m + sum(self.leg.beyond_m)) * 1e3)

    @cached_property
    def web_mm2(self) -> float:
        """Acv."""
        return self.length_mm * self.make.thickness_mm

    @property
    def wall_height_mm(self) -> float:
        return (self.leg.wall_z_m[1] - self.leg.wall_z_m[0]) * 1e3

    @property
    def aspect(self) -> float:
        return self.wall_height_mm / self.length_mm

    @cached_property
    def areas_m2(self) -> list[float]:
        """Of its two sections."""
        return [section.outline.area for section in self.leg.sections]

    @cached_property
    def flange_piers(self) -> frozenset[int]:
        return frozenset(flange.pier for section in self.leg.sections for flange in section.flanges)

    @cached_property
    def is_bent_locally(self) -> bool:
        return bool(self.local_moment_knm_m.any())

    @cached_property
    def is_web_only(self) -> bool:
        return not any(section.flanges or section.columns for section in self.leg.sections)

    @cached_property
    def is_wall_pier(self) -> bool:
        """A narrow segment of a special wall that stands alone (18.10.8)."""
        narrow = self.length_mm <= walls.PIER_THICKNESSES * self.make.thickness_mm
        tall = self.pier.height_m * 1e3 >= walls.SLENDER_ASPECT * self.length_mm
        return self.make.special and self.is_web_only and narrow and tall

    @cached_property
    def is_like_column(self) -> bool:
        return self.is_wall_pier and self.length_mm <= walls.COLUMN_THICKNESSES * self.make.thickness_mm

    def place(self, end: int | None = None) -> str:
        x, y, z = self.pier.foot.tolist()
        level = f"{ENDS[end]} at z = {z + end * self.pier.height_m:.2f}" if end is not None else f"from z = {z:.2f}"
        return f"{self.web_mm} mm pier at ({x:.2f}, {y:.2f}), {level}"


def direction_of(basis: Basis, direction: Floats) -> DirectionSummary:
    seismic = basis.response.seismic
    return seismic.x if abs(direction[0]) >= abs(direction[1]) - 1e-9 else seismic.y


def make_of(
    building: Building, basis: Basis, elements: Iterable[int], thickness_m: float, direction: Floats, *, lateral: bool
) -> Make:
    """`lateral`: it has a floor to hold against the earthquake."""
    parts, defaults = [building.elements[index] for index in elements], basis.project.materials
    said = [part.settings for part in parts]
    fc_mpa = min(float(part.material.fc_mpa or defaults.fc_mpa) for part in parts)
    fy_mpa = min(float(part.material.fy_mpa or defaults.fy_mpa) for part in parts)
    fyt_mpa = defaults.fyt_mpa or fy_mpa
    cover_mm = max(each.cover_mm or defaults.wall_cover_mm for each in said)
    grades = Grades(basis.edition, fc_mpa, fy_mpa, fyt_mpa, defaults.plain_fy_mpa, cover_mm)
    # A wall that the system does not name still takes its share of the earthquake.
    named = SYSTEMS[direction_of(basis, direction).system].wall
    by_system = lateral and (
        named == "special" if named else basis.response.seismic.category in (None, *HIGH_CATEGORIES)
    )
    special = any(each.detailing == "special" if each.detailing else by_system for each in said)
    thickness_mm = round(thickness_m * 1e3)
    fitting = 1 + (thickness_mm >= 2 * grades.cover_mm + _TWO_CURTAINS_MM)
    given = Given(
        vertical=min((read_mat(each.vertical) for each in said if each.vertical), key=mat_area, default=None),
        horizontal=min((read_mat(each.horizontal) for each in said if each.horizontal), key=mat_area, default=None),
        ends=_lightest(read_bars(each.bars) for each in said if each.bars),
        ties=min((read_ties(each.ties)[0] for each in said if each.ties), key=lambda t: t.leg_per_mm, default=None),
        top=_lightest(bars for each in said if each.top for bars in read_beam_bars(each.top)),
        bottom=_lightest(bars for each in said if each.bottom for bars in read_beam_bars(each.bottom)),
        diagonal=_lightest(read_bars(each.diagonal) for each in said if each.diagonal),
    )
    check = Checker(grades, Detailing.SPECIAL if special else Detailing.ORDINARY)
    return Make(check, thickness_mm, min(each.curtains or fitting for each in said), given)


def mat_area(mat: Mat) -> float:
    return mat.area_mm2_m


def _lightest(options: Iterable[Bars]) -> Bars | None:
    return min(options, key=lambda bars: bars.area_mm2, default=None)


def holds_a_floor(basis: Basis, foot_m: float, top_m: float) -> bool:
    """A parapet or the wall of a pit does not."""
    return any(foot_m + LEVEL_M < floor.z_m <= top_m + LEVEL_M for floor in basis.structure.floors)


def walls_of(building: Building, basis: Basis, forces: WallForces) -> list[Wall]:
    structure, combiner, own = basis.structure, basis.combiner, basis.response.demands.pier_forces
    piers, legs, magnified = structure.piers, structure.legs, forces.legs.copy()
    magnifiers = storey_magnifiers(np.array([pier.head_nodes[0] for pier in piers]), basis)
    magnified[len(Gravity) :, ..., MOMENT:] *= magnifiers[:, None, None]
    whole, tension = combine(combiner, magnified), combine(combiner, own[..., N])
    least, most = -tension.most.max(axis=2), -tension.least.min(axis=2)
    ways = [direction_of(basis, pier.direction) for pier in piers]
    overstrengths = [way.omega0 / way.rho for way in ways]
    shears = {each: combine(combiner, forces.legs[..., SHEAR], each).size.max(axis=(0, 2)) for each in {*overstrengths}}
    sustained = -np.outer(own[Gravity.DEAD, :, :, N].min(axis=1), combiner.gravity_factors[:, Gravity.DEAD])
    face_shears, face_moments = _face_forces(building, basis)
    local = np.zeros((len(piers), len(combiner.names)))
    np.maximum.at(local, [strip.pier for strip in structure.strips], combine(combiner, forces.strips).size.T)
    return [
        Wall(
            pier=piers[number],
            leg=legs[number],
            leaf=leaf,
            names=combiner.names,
            seismic=combiner.seismic,
            forces=whole.at(number),
            overstrength_shear_kn=float(shears[overstrengths[number]][number]),
            web_least_kn=least[:, number],
            web_most_kn=most[:, number],
            sustained_kn=sustained[number],
            face_moment_knm=face_moments[:, number],
            face_shear_kn=face_shears[:, number],
            local_moment_knm_m=local[number],
        )
        for number, leaf in enumerate(_leaves(building, basis))
    ]


def _leaves(building: Building, basis: Basis) -> Iterator[Leaf]:
    leaf = cache(Leaf)
    for pier, leg in zip(basis.structure.piers, basis.structure.legs, strict=True):
        lateral = holds_a_floor(basis, pier.foot[2] - LEVEL_M * (pier.height_m < 2 * LEVEL_M), leg.wall_z_m[1])
        make = make_of(building, basis, pier.elements, pier.thickness_m, pier.direction, lateral=lateral)
        posts = {end for section in leg.sections for end in section.column_ends}
        crossed = (0.0 if end in posts else round(1e3 * float(beyond), 2) for end, beyond in enumerate(leg.beyond_m))
        yield leaf(make, round(pier.length_m * 1e3), tuple(crossed))


def _face_forces(building: Building, basis: Basis) -> tuple[Floats, Floats]:
    """(combinations, piers) the shear and the moment out of plane."""
    structure, combiner = basis.structure, basis.combiner
    analysed = combine(combiner, basis.response.demands.pier_forces[..., [VY, MZ]]).size.max(axis=2)
    kn_m = np.outer(
        combiner.seismic, [_face_load_kpa(building, basis, each) * each.length_m for each in structure.piers]
    )
    # Half of a span that is held at both ends is loaded as a cantilever is.
    reach_m = np.array([leg.unbraced_m / (1 if leg.cantilever else 2) for leg in structure.legs])
    return analysed[..., 0] + kn_m * reach_m, analysed[..., 1] + kn_m * reach_m**2 / 2


def _face_load_kpa(building: Building, basis: Basis, pier: Pier) -> float:
    """The wall's own inertia between floors, which the analysis lumps at the floors (SNI 1726 7.11.1)."""
    seismic, element = basis.response.seismic, building.elements[pier.elements[0]]
    finish_kpa = max((panel.finish_kpa for panel in element.walls), default=0.0)
    weight_kpa = element.material.unit_weight_kn_m3 * pier.thickness_m + finish_kpa
    return max(0.4 * seismic.plateau_g * seismic.importance, 0.1) * weight_kpa
