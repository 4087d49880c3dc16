"""Shear in and out of a pier's plane, and the rules for the bars of its web."""

import math
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from kokoh.checks import Check
from kokoh.codes.sni2847 import frames, walls
from kokoh.design.concrete.basis import TIE_SIZES_MM
from kokoh.design.concrete.rules import Checker, Inputs
from kokoh.design.concrete.shear import LEAST_SPACING_MM, Action, round_spacing, shear_on
from kokoh.design.concrete.walls.bars import inset_mm, mats_on_offer, probable
from kokoh.design.concrete.walls.sections import Sections, Trial
from kokoh.design.concrete.walls.strength import thicken
from kokoh.design.concrete.walls.subject import Make, Wall
from kokoh.project.notation import Mat, bar_area_mm2

_PARALLEL = 0.7  # cosine
_AXIAL_STEPS = np.linspace(0, 1, 9)


class WebShear(NamedTuple):
    """The shear in the plane of a pier or spandrel, and what it asks of the bars that cross its cracks."""

    make: Make
    length_mm: float
    aspect: float
    shear_kn: float
    combination: str
    place: str
    at_flexural_strength_kn: float = 0.0  # 0 where phi cannot be lowered
    tension_mpa: float = 0.0

    @property
    def area_mm2(self) -> float:
        return self.length_mm * self.make.thickness_mm

    def nominal_kn(self, ratio: float, fy_mpa: float) -> float:
        web = {"fc_mpa": self.make.grades.fc_mpa, "fy_mpa": fy_mpa, "web_mm2": self.area_mm2, "steel_ratio": ratio}
        if self.make.special:
            return walls.special_shear(aspect=self.aspect, **web) / 1e3
        return walls.ordinary_shear(tension_mpa=self.tension_mpa, **web) / 1e3

    def phi(self, nominal_kn: float) -> float:
        yielding_n = 1e3 * self.at_flexural_strength_kn * self.make.special
        return walls.shear_phi(self.make.grades.edition, nominal_n=1e3 * nominal_kn, at_flexural_strength_n=yielding_n)

    def strength_kn(self, ratio: float, fy_mpa: float) -> float:
        nominal = self.nominal_kn(ratio, fy_mpa)
        return self.phi(nominal) * nominal

    @property
    def concrete_kn(self) -> float:
        return self.make.grades.edition.phi_shear * self.nominal_kn(0, 0)

    @property
    def light(self) -> bool:
        if self.make.special:
            fc_mpa = self.make.grades.fc_mpa
            return walls.lightly_sheared(shear_n=1e3 * self.shear_kn, fc_mpa=fc_mpa, web_mm2=self.area_mm2)
        return self.shear_kn <= self.concrete_kn / 2

    @property
    def needed_ratio(self) -> float:
        """Of deformed bars, or as much as can act."""
        fy_mpa, step = self.make.grades.fy_mpa, 1e-5
        concrete, most = self.nominal_kn(0, fy_mpa), self.nominal_kn(1, fy_mpa)
        ductile = self.shear_kn / self.make.grades.edition.phi_shear
        # The lower phi holds until the strength reaches the shear at which the wall yields.
        brittle = min(self.shear_kn / self.phi(ductile), self.at_flexural_strength_kn)
        needed = min(most, max(ductile, brittle)) - concrete
        return max(0.0, needed * step / (self.nominal_kn(step, fy_mpa) - concrete))

    def widest_mm(self, *, vertical: bool) -> float:
        """An ordinary wall that needs shear steel has its bars within a share of its length."""
        widest = walls.bar_spacing(self.make.thickness_mm)
        if not self.make.special and self.shear_kn > self.concrete_kn:
            return min(widest, max(100, self.length_mm / (3 if vertical else 5)))
        return widest

    def choose(self, widest_mm: float) -> Mat:
        """The lightest mat that is enough or, failing that, that gives all the strength there is."""
        make, fy_mpa = self.make, self.make.grades.fy_mpa
        mats = mats_on_offer(make, widest_mm)
        wanted = min(self.shear_kn, self.strength_kn(make.ratio(mats[-1]), fy_mpa))
        return next(mat for mat in mats if self.strength_kn(make.ratio(mat), fy_mpa) >= wanted)

    def check(self, id: str, mat: Mat) -> Check:
        make, ratio, fy_mpa = self.make, self.make.ratio(mat), self.make.grades.fy(mat)
        nominal = self.nominal_kn(ratio, fy_mpa)
        formula = "Vu <= phi (0.17 (1 - Nu / 3.5 Ag) sqrt(fc) + rho fy) t 0.8 lw; Vn <= 0.83 sqrt(fc) t 0.8 lw"
        inputs = {"Nu / Ag in tension_MPa": self.tension_mpa}
        if make.special:
            formula = "Vu <= phi Acv (alpha sqrt(fc) + rho fy) <= phi 0.83 sqrt(fc) Acv; phi = 0.6 if Vn < V at Mn"
            inputs = {"hw / lw": self.aspect, "alpha": walls.alpha_c(self.aspect)}
            inputs |= {"V at Mn_kN": self.at_flexural_strength_kn} if self.at_flexural_strength_kn < math.inf else {}

        def advice(over: float) -> str:
            if self.strength_kn(1, fy_mpa) >= self.shear_kn and (make.given.horizontal or make.given.vertical):
                return "Give closer or thicker bars across the shear, or thicken the wall."
            return f"{thicken(make, over)}, or add walls to share the shear: no bars can carry it."

        section = {"t_mm": make.thickness_mm, "lw_mm": self.length_mm, "fc_MPa": make.grades.fc_mpa, "fy_MPa": fy_mpa}
        return make.check(
            id,
            self.shear_kn,
            self.strength_kn(ratio, fy_mpa),
            formula,
            advice,
            inputs=section | inputs | {"rho": ratio, "Vn_kN": nominal, "phi": self.phi(nominal)},
            location=self.place,
            combination=self.combination,
        )


def analysed_shear(wall: Wall) -> WebShear:
    """The largest shear, with the largest tension."""
    shears = wall.shears_kn
    combination, end = divmod(int(shears.argmax()), 2)
    tension = max(0.0, float((-wall.axial.least / wall.areas_m2).max()) / 1e3)
    name = wall.names[combination]
    return WebShear(wall.make, wall.length_mm, wall.aspect, float(shears.max()), name, wall.place(end), 0.0, tension)


def design_shear(trial: Trial, analysed: WebShear, sections: Sections) -> WebShear:
    """A special wall's also depends on the moment that its bars can reach."""
    wall = trial.wall
    if not wall.make.special or not wall.seismic.any():
        return analysed
    # Over their whole range: a coupled pier is strongest under another combination than that of its most shear.
    axial = [least + (most - least) * _AXIAL_STEPS for least, most in wall.seismic_axial_kn]
    shears = wall.shears_kn.max(axis=1)
    # The earthquake that gives the most shear is raised until one end yields.
    worst = int((shears * wall.seismic).argmax())
    reserve = min(
        max(curves.moment_at(way, axial[end]).max() for way in (0, 1)) / max(wall.moments_knm[worst, end], 1e-6)
        for end, curves in enumerate(sections.bending([trial]))
    )
    design = analysed._replace(at_flexural_strength_kn=float(shears[worst] * reserve))
    if not wall.is_wall_pier:
        return design
    moment = sections.curves.in_plane(probable(sections.reinforced(trial, 0))).moment_at(0, axial[0])
    hinged = frames.sway_shear(end_moments_nmm=2e6 * float(moment.max()), clear_mm=1e3 * wall.pier.height_m) / 1e3
    shear_kn, name = min((hinged, "both ends at probable strength"), (wall.overstrength_shear_kn, "with overstrength"))
    return design._replace(shear_kn=shear_kn, combination=name) if shear_kn > design.shear_kn else design


def least_ratio(web: WebShear, mat: Mat, *, vertical: bool) -> float:
    if not web.light:
        return walls.WEB_STEEL_RATIO
    return walls.light_steel_ratio(bar_mm=mat.diameter_mm, fy_mpa=web.make.grades.fy(mat), vertical=vertical)


def least_vertical_ratio(wall: Wall, analysed: WebShear, mat: Mat, at_flexural_strength_kn: float = math.inf) -> float:
    """Until its bars are known, a special wall is taken to have the lower phi."""
    web = analysed._replace(at_flexural_strength_kn=at_flexural_strength_kn)
    if web.light:
        return least_ratio(web, mat, vertical=True)
    aspect = wall.wall_height_mm / max(wall.length_mm, 1e3 * wall.leg.wall_length_m)
    return walls.vertical_steel_for_shear(aspect=aspect, horizontal_ratio=web.needed_ratio, special=wall.make.special)


def widest_horizontal_mm(wall: Wall, web: WebShear) -> float:
    return min(web.widest_mm(vertical=False), walls.PIER_HOOP_SPACING_MM if wall.is_wall_pier else math.inf)


def mat_checks(make: Make, way: str, mat: Mat, least: float, widest_mm: float, place: str) -> Iterator[Check]:
    where = f"{way} bars, {place}"
    inputs: Inputs = {"bars": str(mat), "curtains": make.curtains, "t_mm": make.thickness_mm}
    advice = f"Give closer or thicker {way} bars."
    yield make.check(
        "wall.least-steel", 100 * least, 100 * make.ratio(mat), "rho >= least", advice, inputs=inputs, location=where
    )
    formula = "s <= 3 t and 450 mm; lw / 5 or lw / 3 in an ordinary wall that needs shear steel; 150 mm in a wall pier"
    advice = f"Close the {way} bars to {math.floor(widest_mm)} mm."
    yield make.check("wall.bar-spacing", mat.spacing_mm, widest_mm, formula, advice, inputs=inputs, location=where)


def curtain_check(wall: Wall, web: WebShear) -> Check:
    make = wall.make
    two = make.thickness_mm > walls.ONE_CURTAIN_THICKNESS_MM or (
        make.special
        and walls.needs_two_curtains(
            make.grades.edition,
            shear_n=1e3 * web.shear_kn,
            fc_mpa=make.grades.fc_mpa,
            web_mm2=wall.web_mm2,
            aspect=wall.aspect,
        )
    )
    formula = "two if t > 250 mm; in a special wall, also if Vu > 0.17 sqrt(fc) Acv or (2019) hw / lw >= 2"
    inputs = {"Vu_kN": web.shear_kn, "Acv_mm2": wall.web_mm2, "hw / lw": wall.aspect}
    advice = "Give the wall two curtains of bars, and the thickness to hold them."
    return make.check("wall.curtains", 1 + two, make.curtains, formula, advice, inputs=inputs, location=wall.place())


def face_shear(wall: Wall, mat: Mat) -> tuple[Check, Mat | None]:
    """With the mean axial stress of the whole section. Also the links through the wall, if it needs and may have them.

    They stand at every upright bar, and their spacing is the one up the wall.
    """
    make, grades, area_m2 = wall.make, wall.make.grades, wall.areas_m2[0]
    d_mm = make.thickness_mm - inset_mm(make, mat.diameter_mm) if make.curtains == 2 else make.thickness_mm / 2
    stresses = wall.axial.least.min(axis=1) / area_m2 / 1e3
    web = {"fyt_mpa": grades.fyt_mpa, "web_mm": wall.web_mm, "d_mm": d_mm}
    shear, links, per_mm = shear_on(Action(wall.face_shear_kn, ""), grades, axial_mpa=stresses, **web), None, 0.0
    ratios = shear.ratio(per_mm)
    if ratios.max() > 1 and make.curtains == 2 and not make.given.vertical:
        row_mm2 = bar_area_mm2(TIE_SIZES_MM[0]) * wall.web_mm / mat.spacing_mm
        spacing = float(min(np.min(shear.spacing_mm), row_mm2 / max(shear.needed_per_mm.max(), shear.least_per_mm)))
        if spacing >= LEAST_SPACING_MM:
            links = Mat(TIE_SIZES_MM[0], round_spacing(spacing))
            per_mm = row_mm2 / links.spacing_mm
            ratios = shear.ratio(per_mm)
    worst = int(ratios.argmax())
    concrete_kn = float(shear.concrete_kn[worst])
    check = make.check(
        "wall.out-of-plane-shear",
        float(wall.face_shear_kn[worst]),
        float(shear.strength_kn(per_mm)[worst]),
        "Vu <= phi (Vc + Vs); Vc = 0.17 (1 + Nu / 14 Ag) sqrt(fc) b d, with 3.5 Ag for 14 Ag in tension",
        lambda ratio: f"{thicken(make, min(ratio, 1.5))}.",
        inputs={"b_mm": wall.web_mm, "d_mm": d_mm, "Vc_kN": concrete_kn, "Vs_kN": shear.steel_kn(per_mm)},
        location=wall.place(),
        combination=wall.names[worst],
    )
    return check, links


def shared_shear_checks(all_walls: Sequence[Wall], phis: Sequence[float]) -> Iterator[tuple[int, Check]]:
    """For each special pier, together with those that lie the same way at its mid-height."""
    feet = np.array([wall.pier.foot[2] for wall in all_walls])
    heads = feet + [wall.pier.height_m for wall in all_walls]
    directions = np.array([wall.pier.direction for wall in all_walls])
    special = np.array([wall.make.special for wall in all_walls])
    shears = np.array([wall.shears_kn.max(axis=1) for wall in all_walls])
    most = [walls.most_shear(fc_mpa=each.make.grades.fc_mpa, web_mm2=each.web_mm2, shared=True) for each in all_walls]
    strengths = np.multiply(phis, most) / 1e3

    @cache
    def check(checker: Checker, middle: float, *direction: float) -> Check:
        peers = special & (feet <= middle) & (heads > middle) & (np.abs(directions @ direction) > _PARALLEL)
        total = shears[peers].sum(axis=0)
        return checker(
            "wall.shared-shear",
            float(total.max()),
            float(strengths[peers].sum()),
            "sum of Vu <= phi 0.66 sqrt(fc) x sum of Acv",
            lambda ratio: f"Give this storey about {math.ceil(10 * ratio) / 10} times as much wall in this direction.",
            inputs={"piers": int(peers.sum())},
            location=f"piers in one direction at z = {middle:.2f}",
            combination=all_walls[0].names[total.argmax()],
        )

    for number in np.flatnonzero(special).tolist():
        yield number, check(all_walls[number].make.check, (feet[number] + heads[number]) / 2, *directions[number])
