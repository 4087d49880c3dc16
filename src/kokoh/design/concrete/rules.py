"""The checks that concrete members can carry, and the wording that they share."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from kokoh.checks import Check, Status
from kokoh.codes.sni2847 import frames
from kokoh.codes.sni2847.edition import Edition
from kokoh.design.concrete.basis import DUCTILE, Grades
from kokoh.design.concrete.profile import Profile
from kokoh.response import Detailing

Inputs = Mapping[str, float | str]


class Rule(NamedTuple):
    title: str
    topic: str  # of the edition's clauses
    unit: str
    strength: bool = False


RULES = {
    "beam.flexure": Rule("Beam flexure", "flexure", "kNm", True),
    "beam.shear": Rule("Beam shear", "beam shear", "kN", True),
    "beam.lateral-shear": Rule("Beam shear across its width", "shear", "kN", True),
    "beam.torsion": Rule("Beam torsion", "torsion", "kNm", True),
    "beam.torsion-shear": Rule("Beam section under shear and torsion", "torsion", "MPa", True),
    "beam.torsion-threshold": Rule("Beam torque small enough to ignore", "torsion", "kNm"),
    "beam.deflection": Rule("Beam deflection", "deflection", "mm", True),
    "beam.depth": Rule("Beam depth for deflection", "beam depth", "mm"),
    "beam.least-steel": Rule("Beam least steel", "least steel", "mm2"),
    "beam.most-steel": Rule("Beam steel ratio", "most steel", "%"),
    "beam.ductility": Rule("Beam tensile strain", "least strain", ""),
    "beam.continuity": Rule("Beam strength all along the span", "continuity", "kNm"),
    "beam.integrity": Rule("Beam bars that must run on", "integrity", "mm2"),
    "beam.bar-fit": Rule("Room for beam bars", "bar spacing", "mm"),
    "beam.crack-control": Rule("Beam bar spacing", "crack control", "mm"),
    "beam.least-stirrups": Rule("Beam least stirrups", "least stirrups", "mm2/m"),
    "beam.stirrup-spacing": Rule("Beam stirrup spacing", "stirrup spacing", "mm"),
    "beam.hoop-legs": Rule("Beam hoop legs", "hoop legs", "legs"),
    "beam.width": Rule("Frame beam width", "beam size", "mm"),
    "beam.span": Rule("Frame beam clear span", "beam size", "mm"),
    "beam.deep": Rule("Deep beam", "deep beam", ""),
    "beam.diagonal-bars": Rule("Coupling beam with diagonal bars", "coupling beam", "kN", True),
    "beam.compression": Rule("Frame beam in compression", "compressed beam", ""),
    "beam.concrete-grade": Rule("Beam concrete grade", "concrete grade", "MPa"),
    "beam.bar-grade": Rule("Beam bar grade", "bar grade", "MPa"),
    "column.interaction": Rule("Column axial force and bending", "interaction", "kN", True),
    "column.shear": Rule("Column shear", "column shear", "kN", True),
    "column.torsion": Rule("Column torsion", "torsion", "kNm", True),
    "column.torsion-shear": Rule("Column section under shear and torsion", "torsion", "MPa", True),
    "column.torsion-threshold": Rule("Column torque small enough to ignore", "torsion", "kNm"),
    "column.torsion-bars": Rule("Spacing of column bars for torsion", "side bars", "mm"),
    "column.least-bars": Rule("Number of bars in a round column", "column bars", "bars"),
    "column.slenderness": Rule("Column slenderness", "slenderness", ""),
    "column.steel": Rule("Column steel ratio", "column steel", "%"),
    "column.bar-fit": Rule("Room for column bars", "bar spacing", "mm"),
    "column.least-ties": Rule("Column least ties", "least ties", "mm2/m"),
    "column.tie-spacing": Rule("Column tie spacing", "tie spacing", "mm"),
    "column.tie-legs": Rule("Column tie legs", "tie legs", "legs"),
    "column.tie-size": Rule("Column tie size", "tie size", "mm"),
    "column.held-bars": Rule("Spacing of column bars held by hoops", "tie legs", "mm"),
    "column.confinement": Rule("Column confinement", "confinement", "mm2"),
    "column.size": Rule("Frame column size", "column size", "mm"),
    "column.concrete-grade": Rule("Column concrete grade", "concrete grade", "MPa"),
    "column.bar-grade": Rule("Column bar grade", "bar grade", "MPa"),
    "joint.strong-column": Rule("Strong column, weak beam", "strong column", "kNm", True),
    "joint.strong-column-waiver": Rule("Axial force at a top joint with a weak column", "strong column", "kN"),
    "joint.shear": Rule("Joint shear", "joint shear", "kN", True),
    "joint.depth": Rule("Joint depth", "joint depth", "mm"),
    "joint.hoops": Rule("Least hoops in the joint", "joint hoops", "mm2/m"),
    "joint.hoop-spacing": Rule("Spacing of hoops in the joint", "joint hoops", "mm"),
    "joint.anchorage": Rule("Hooks of beam bars in the joint", "joint anchorage", "mm"),
    **{
        f"{member}.{name}": rule._replace(title=f"{member.capitalize()} {rule.title}")
        for member in ("slab", "stair", "footing")
        for name, rule in {
            "flexure": Rule("flexure", "slab flexure", "kNm/m", True),
            "shear": Rule("one-way shear", "slab shear", "kN/m", True),
            "punching": Rule("punching shear", "punching", "MPa", True),
            "deflection": Rule("deflection", "slab deflection", "mm", True),
            "thickness": Rule("thickness for deflection", "slab thickness", "mm"),
            "ductility": Rule("tensile strain", "slab strain", ""),
            "least-steel": Rule("least steel", "slab steel", "mm2/m"),
            "bar-spacing": Rule("bar spacing", "slab spacing", "mm"),
            "bar-fit": Rule("room for bars", "bar spacing", "mm"),
            "concrete-grade": Rule("concrete grade", "concrete grade", "MPa"),
        }.items()
    },
    **{
        f"{member}.drawn-bars": Rule(f"{member.capitalize()} with the model's bars", "flexure", "")
        for member in ("beam", "column", "joint", "slab", "wall", "stair", "footing")
    },
    "beam.cut-off": Rule("Beam flexure where bars stop", "cut-off", "kNm", True),
    "beam.anchorage": Rule("Development of beam bars at a hinge", "cut-off", "%"),
    "beam.corner-bars": Rule("Bars in the corners of a beam's stirrups", "corner bars", "bars"),
    "beam.side-bars": Rule("Spacing of a beam's side bars", "side bars", "mm"),
    "joint.drawn-hoops": Rule("Hoops drawn in the joint", "joint hoops", "mm"),
    "joint.shear-hoops": Rule("Hoops for the joint's shear", "joint shear", "mm2", True),
    "joint.upright-bars": Rule("Upright bars through the joint", "joint shear", "mm2", True),
    "slab.stirrup-spacing": Rule("Spacing of slab stirrups", "punching stirrups", "mm"),
    "footing.bearing": Rule("Soil pressure", "soil", "kPa", True),
    "footing.uplift": Rule("Footing uplift", "soil", "kN", True),
    "footing.overturning": Rule("Footing overturning", "soil", "kNm", True),
    "footing.sliding": Rule("Footing sliding", "soil", "kN", True),
    "footing.pile-load": Rule("Pile load", "soil", "kN", True),
    "footing.pile-uplift": Rule("Pile uplift", "soil", "kN", True),
    "footing.pile-lateral": Rule("Pile lateral load", "soil", "kN", True),
    "footing.pile-bending": Rule("Moment on piles in one line", "soil", "kNm"),
    "footing.depth": Rule("Footing depth", "footing depth", "mm"),
    "footing.column-bearing": Rule("Bearing of a column on its footing", "column bearing", "kN", True),
    "wall.interaction": Rule("Wall axial force and bending", "wall bending", "kNm", True),
    "wall.biaxial": Rule("Wall with flanges or columns in biaxial bending", "wall bending", "kNm", True),
    "wall.out-of-plane": Rule("Wall bending out of plane", "wall face", "kNm", True),
    "wall.local-flexure": Rule("Wall bending at a beam or slab", "wall face", "kNm", True),
    "wall.axial": Rule("Wall axial force, by the simplified method", "wall axial", "kN", True),
    "wall.slenderness": Rule("Wall slenderness", "slenderness", ""),
    "wall.shear": Rule("Wall shear", "wall shear", "kN", True),
    "wall.shared-shear": Rule("Shear in all the walls of a storey", "shared wall shear", "kN", True),
    "wall.out-of-plane-shear": Rule("Wall shear out of plane", "shear", "kN", True),
    "wall.sliding": Rule("Wall sliding at a joint", "shear friction", "kN", True),
    "wall.spandrel-flexure": Rule("Spandrel flexure", "wall bending", "kNm", True),
    "wall.spandrel-shear": Rule("Spandrel shear", "wall shear", "kN", True),
    "wall.coupling-shear": Rule("Shear in a spandrel that hinges", "beam shear", "kN", True),
    "wall.coupling-steel": Rule("Steel in a spandrel that hinges", "least steel", "mm2"),
    "wall.diagonal-bars": Rule("Spandrel with diagonal bars", "coupling beam", "kN", True),
    "wall.given-bars": Rule("Wall with the given bars alone", "wall bending", ""),
    "wall.least-steel": Rule("Wall least steel", "wall steel", "%"),
    "wall.bar-spacing": Rule("Wall bar spacing", "wall spacing", "mm"),
    "wall.bar-fit": Rule("Room for wall bars", "bar spacing", "mm"),
    "wall.curtains": Rule("Wall curtains of bars", "wall curtains", "curtains"),
    "wall.thickness": Rule("Wall thickness", "wall thickness", "mm"),
    "wall.boundary": Rule("Wall end without a special boundary element", "wall boundary", "mm"),
    "wall.boundary-width": Rule("Width of a special boundary element", "wall boundary width", "mm"),
    "wall.confinement": Rule("Wall confinement", "wall hoops", "mm2"),
    "wall.hoop-spacing": Rule("Wall hoop spacing", "wall hoops", "mm"),
    "wall.held-bars": Rule("Spacing of wall bars held by hoops", "wall hoops", "mm"),
    "wall.earth-pressure": Rule("Basement wall under earth pressure", "earth pressure", ""),
    "wall.concrete-grade": Rule("Wall concrete grade", "concrete grade", "MPa"),
    "wall.bar-grade": Rule("Wall bar grade", "bar grade", "MPa"),
    "beam.confinement": Rule("Coupling beam confinement", "coupling beam", "mm2"),
    "beam.hoop-spacing": Rule("Coupling beam hoop spacing", "coupling beam", "mm"),
    "beam.held-bars": Rule("Spacing of a coupling beam's hoop legs", "coupling beam", "mm"),
    "slab.drift": Rule("Drift of a slab-column connection", "slab drift", "%"),
}


class Checker(NamedTuple):
    """Makes the checks of one member, under the clauses of its kind of frame."""

    grades: Grades
    detailing: Detailing

    def __call__(
        self,
        id: str,
        demand: float,
        capacity: float,
        formula: str,
        advice: str | Callable[[float], str],
        *,
        inputs: Inputs | None = None,
        location: str = "",
        combination: str = "",
        unit: str = "",
    ) -> Check:
        """`advice` may depend on the ratio, and is kept only for a failure."""
        rule, edition = RULES[id], self.grades.edition
        if edition.uncovered and not edition.covers(rule.topic, self.detailing):
            return self.not_run(id, not_covered(edition))
        check = Check(
            id=id,
            title=rule.title,
            clause=edition.cite(rule.topic, self.detailing),
            demand=demand,
            capacity=capacity,
            unit=unit or rule.unit,
            combination=combination,
            location=location,
            formula=edition.formulas.get(id, formula),
            inputs=inputs or {},
            strength=rule.strength,
        )
        if demand <= capacity or check.status is not Status.FAIL:
            return check
        return replace(check, advice=advice if isinstance(advice, str) else advice(check.ratio or 1.0))

    def not_run(self, id: str, reason: str) -> Check:
        rule = RULES[id]
        return Check(
            id=id, title=rule.title, clause=self.grades.edition.cite(rule.topic, self.detailing), advice=reason
        )


def not_covered(edition: Edition) -> str:
    return f"Kokoh does not have the rules of {edition.name} for this. Check it by hand, or under a later edition."


@lru_cache(maxsize=256)
def material_checks(check: Checker, member: str) -> tuple[Check, ...]:
    grades, special = check.grades, check.detailing in DUCTILE
    least = grades.edition.least_special_fc_mpa if special else grades.edition.least_fc_mpa
    advice = "Use stronger concrete, or correct fc_mpa if the model's grade is wrong."
    concrete = check(f"{member}.concrete-grade", least, grades.fc_mpa, "fc >= least fc", advice)
    if not special:
        return (concrete,)
    advice = "Use bars of grade 420 or lower in a member that must be ductile."
    return concrete, check(f"{member}.bar-grade", grades.fy_mpa, frames.MOST_FY_MPA, "fy <= 420 MPa", advice)


def fails(checks: Iterable[Check]) -> bool:
    return worst_ratio(checks) > 1


def worst_ratio(checks: Iterable[Check]) -> float:
    return max((check.ratio or 0.0 for check in checks), default=0.0)


def enlarge(profile: Profile, wider: float, deeper: float) -> str:
    """A size to try, in steps of 50 mm. An estimate: a larger member draws more force."""
    factors = (max(wider, deeper),) * 2 if profile.round else (wider, deeper)
    width, depth = (
        50 * math.ceil(size * min(factor, 3) / 50) if factor > 1 else round(size)
        for size, factor in zip(profile.depths_mm, factors, strict=True)
    )
    return f"Enlarge {profile.label} to about {f'D{depth}' if profile.round else f'{width}x{depth}'}"
