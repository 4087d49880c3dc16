"""What every concrete member is designed from."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache
from itertools import chain
from operator import attrgetter
from typing import NamedTuple

from kokoh.building.model import Building, Element, Material, Substance
from kokoh.building.section import Section
from kokoh.codes.sni2847.edition import EDITIONS, Edition
from kokoh.codes.sni2847.figures import Figure
from kokoh.codes.sni2847.flexure import MOST_FY_MPA
from kokoh.design.concrete.drawn.rods import Contents
from kokoh.design.concrete.profile import Profile, measure
from kokoh.design.forces import Combiner, combiner
from kokoh.design.layout import Layout, lay_out
from kokoh.design.tables import Alike
from kokoh.project.notation import Bars, Mat, Ties, read_bars, read_beam_bars, read_ties
from kokoh.project.settings import ElementSettings, Project
from kokoh.response import Detailing, Response
from kokoh.structure import Structure

BAR_SIZES_MM = (13, 16, 19, 22, 25, 29, 32)
TIE_SIZES_MM = (10, 13)
# Frames that are designed to hinge at probable strength.
DUCTILE = (Detailing.SPECIAL, Detailing.GRAVITY)


class Grades(NamedTuple):
    """In a table, each figure is a column."""

    edition: Edition
    fc_mpa: float
    fy_mpa: float
    fyt_mpa: float
    plain_fy_mpa: float
    cover_mm: float

    def fy(self, bars: Bars | Mat) -> float:
        return min(MOST_FY_MPA, self.plain_fy_mpa if bars.plain else self.fy_mpa)

    def fyt(self, ties: Ties | None) -> float:
        """Of given ties; None stands for those that Kokoh chooses."""
        return self.plain_fy_mpa if ties and ties.plain else self.fyt_mpa


class Make(NamedTuple):
    """What a frame is made of, with the bars that the user or the model gives it."""

    profile: Profile
    grades: Grades
    detailing: str | None
    bars: Bars | None
    top: tuple[Bars, Bars, Bars] | None  # left end, middle, right end
    bottom: tuple[Bars, Bars, Bars] | None
    ties: tuple[Ties, Ties] | None  # ends, middle
    diagonal: str | None = None
    short_end_zones: bool = False  # a beam's close stirrups are drawn over less than a quarter of its span

    @property
    def fyt_mpa(self) -> list[float]:
        """Of the ties at the ends, and in the middle."""
        return [self.grades.fyt(ties) for ties in self.ties or (None, None)]


@dataclass(frozen=True, eq=False, kw_only=True)
class Basis:
    structure: Structure
    response: Response
    project: Project
    edition: Edition
    layout: Layout
    combiner: Combiner
    makes: dict[int, Make]  # of the concrete frames
    drawn: Mapping[int, Contents] = field(default_factory=dict)  # the model's bars, by a member's first frame
    empty_faces: Mapping[int, int] = field(default_factory=dict)  # slabs drawn with no top (0) or no bottom (1) bars

    def elements(self, frames: Iterable[int]) -> tuple[int, ...]:
        return tuple(dict.fromkeys(chain.from_iterable(map(self.structure.origins.elements.__getitem__, frames))))


def grades_of(material: Material, project: Project, cover_mm: float) -> Grades:
    defaults = project.materials
    fc_mpa, fy_mpa = float(material.fc_mpa or defaults.fc_mpa), float(material.fy_mpa or defaults.fy_mpa)
    edition = EDITIONS[project.codes.concrete]
    return Grades(edition, fc_mpa, fy_mpa, defaults.fyt_mpa or fy_mpa, defaults.plain_fy_mpa, cover_mm)


def slab_grades(element: Element, basis: Basis) -> Grades:
    """Of a slab or a stair."""
    cover_mm = element.settings.cover_mm or basis.project.materials.slab_cover_mm
    return grades_of(element.material, basis.project, cover_mm)


def grades_table(grades: Alike[Grades], edition: Edition) -> Grades:
    figures: list[Figure] = [grades.each(attrgetter(name)) for name in Grades._fields[1:]]
    return Grades(edition, *figures)


def gather(building: Building, structure: Structure, response: Response, project: Project) -> Basis:
    edition, defaults, origins = EDITIONS[project.codes.concrete], project.materials, structure.origins
    alike: dict[bytes, Profile] = {}

    @cache
    def profile_of(section: Section) -> Profile:
        # Sections measured from solids differ in their last digits.
        profile = measure(section)
        return alike.setdefault(profile.outline.normalize().wkb, profile)

    def make_of(section: Section, material: Material, said: ElementSettings) -> Make:
        grades = grades_of(material, project, said.cover_mm or defaults.cover_mm)
        top, bottom = (read_beam_bars(text) if text else None for text in (said.top, said.bottom))
        bars, ties = read_bars(said.bars) if said.bars else None, read_ties(said.ties) if said.ties else None
        return Make(profile_of(section), grades, said.detailing, bars, top, bottom, ties, said.diagonal)

    makes: dict[int, Make] = {}
    made: dict[tuple[int, int, int], Make] = {}  # by identity, since a section's outline is slow to hash
    for frame, (section, material) in enumerate(zip(origins.sections, origins.materials, strict=True)):
        if material.substance is Substance.CONCRETE and origins.elements[frame]:
            said = building.elements[origins.elements[frame][0]].settings
            if (key := (id(section), id(material), id(said))) not in made:
                made[key] = make_of(section, material, said)
            makes[frame] = made[key]
    return Basis(
        structure=structure,
        response=response,
        project=project,
        edition=edition,
        layout=lay_out(structure),
        combiner=combiner(response.demands),
        makes=makes,
    )
