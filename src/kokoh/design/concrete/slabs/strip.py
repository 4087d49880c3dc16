"""A metre's width of slab, stair or footing under a moment and a shear: its mat of bars, and their checks."""

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from kokoh.checks import Check
from kokoh.codes.sni2847 import flexure, slabs
from kokoh.codes.sni2847.shear import concrete_shear
from kokoh.design.concrete import bending
from kokoh.design.concrete.basis import Grades
from kokoh.design.concrete.rules import Checker, fails, worst_ratio
from kokoh.project.notation import Mat
from kokoh.response import Detailing

_METRE_MM = 1000.0
_SIZES_MM = (10, 13, 16, 19, 22, 25)
_THIN_SIZE_MM = 8
_SPACINGS_MM = (250, 200, 175, 150, 125, 100)
_CLOSEST_MM = 75
_BARS_IN_THICKNESS = 8


class Strip(NamedTuple):
    """`grades.cover_mm` is the clear cover to the mat."""

    grades: Grades
    thickness_mm: float
    member: str = "slab"  # or "stair" or "footing": how the ids of the checks begin
    two_way: bool = False
    rib_share: float = 1.0  # of the width, under a topping; 1 where it is solid

    def d_mm(self, mat: Mat, inner: bool = False) -> float:
        return max(1.0, self.thickness_mm - self.grades.cover_mm - (1.5 if inner else 0.5) * mat.diameter_mm)

    def concrete(self, hogging: bool) -> tuple[bending.Strip, ...]:
        """From the compressed face."""
        ribs = bending.Strip(self.rib_share * _METRE_MM, self.thickness_mm)
        if hogging or self.rib_share == 1:
            return (ribs,)
        return ribs, bending.Strip(_METRE_MM - ribs.width_mm, slabs.LEAST_TOPPING_MM)

    def steel(self, mat: Mat, inner: bool = False) -> bending.Layer:
        return bending.Layer(self.d_mm(mat, inner), mat.area_mm2_m, self.grades.fy(mat), mat.diameter_mm)

    def effective_mm4(self, mat: Mat, hogging: bool, moment_knm: float) -> float:
        """Ie, with this mat in tension."""
        gross, cracked, cracking = _inertias(self, mat, hogging)
        return float(
            flexure.effective_inertia(
                gross_mm4=gross, cracked_mm4=cracked, cracking_nmm=cracking, moment_nmm=1e6 * moment_knm
            )
        )

    @property
    def check(self) -> Checker:
        return Checker(self.grades, Detailing.ORDINARY)


class Action(NamedTuple):
    """A factored moment in kNm or shear in kN, for each metre of width, without its sign."""

    value: float
    combination: str = ""
    location: str = ""
    inner: bool = False  # of a moment: the mat's second layer resists it
    hogging: bool = False


@lru_cache(maxsize=256)
def placeable_mats(strip: Strip) -> tuple[Mat, ...]:
    """From the lightest up: each size is closed up to 100 mm before the next is taken."""
    sizes = [size for size in _SIZES_MM if size * _BARS_IN_THICKNESS <= strip.thickness_mm] or [_THIN_SIZE_MM]
    mats: list[Mat] = []
    for mat in (*(Mat(size, spacing) for size in sizes for spacing in _SPACINGS_MM), Mat(sizes[-1], _CLOSEST_MM)):
        if not fails(_detailing_checks(strip, mat)) and (not mats or mat.area_mm2_m > mats[-1].area_mm2_m):
            mats.append(mat)
    return tuple(mats) or (Mat(sizes[-1], _CLOSEST_MM),)


def lightest_mat(strip: Strip, moments: tuple[Action, ...]) -> Mat:
    ratios = {}
    for mat in placeable_mats(strip):
        ratios[mat] = worst_ratio(_bending_checks(strip, mat, moments, given=False))
        if ratios[mat] <= 1:
            return mat
    return min(ratios, key=ratios.__getitem__)


def mat_checks(strip: Strip, mat: Mat, moments: Iterable[Action], *, given: bool) -> tuple[Check, ...]:
    return (*_bending_checks(strip, mat, moments, given=given), *_detailing_checks(strip, mat))


def shear_check(strip: Strip, mat: Mat, shear: Action) -> Check:
    """On the concrete alone."""
    grades, d_mm = strip.grades, strip.d_mm(mat, shear.inner)
    width, phi = strip.rib_share * _METRE_MM, grades.edition.phi_shear
    ribs = slabs.RIB_SHEAR_FACTOR if strip.rib_share * slabs.RIB_SHEAR_FACTOR < 1 else 1.0
    return strip.check(
        f"{strip.member}.shear",
        shear.value,
        phi * ribs * concrete_shear(fc_mpa=grades.fc_mpa, web_mm=width, d_mm=d_mm, edition=grades.edition) / 1e3,
        f"Vu <= phi {'1.1 x ' if ribs > 1 else ''}0.17 sqrt(fc) b d",
        lambda ratio: f"{thicken(strip, ratio)}, or shorten the span.",
        inputs={"b_mm": width, "d_mm": d_mm, "fc_mpa": grades.fc_mpa, "phi": phi},
        location=shear.location,
        combination=shear.combination,
    )


def thicken(strip: Strip, factor: float) -> str:
    """A thickness to try, in steps of 10 mm. An estimate: a thicker slab is heavier."""
    return (
        f"Thicken it from {strip.thickness_mm:.0f} to about {-(-strip.thickness_mm * min(factor, 3) // 10) * 10:.0f} mm"
    )


@lru_cache(maxsize=4096)
def _strength(strip: Strip, mat: Mat, inner: bool, hogging: bool) -> tuple[bending.Bending, float]:
    """With its phi. The bars of the other face are left out."""
    grades = strip.grades
    strength = bending.bending_strength(
        strip.concrete(hogging), [strip.steel(mat, inner)], grades.fc_mpa, grades.edition
    )
    return strength, float(flexure.phi_by_strain(grades.edition, strength.strain, grades.fy(mat)))


@lru_cache(maxsize=4096)
def _inertias(strip: Strip, mat: Mat, hogging: bool) -> tuple[float, float, float]:
    """Gross and cracked in mm4, and the cracking moment in Nmm."""
    fc_mpa, (gross, from_top) = strip.grades.fc_mpa, bending.gross_inertia(strip.concrete(hogging=False))
    modular = flexure.STEEL_MODULUS_MPA / flexure.concrete_modulus(fc_mpa)
    cracked = bending.cracked_inertia(strip.concrete(hogging), [strip.steel(mat)], modular)
    return (
        gross,
        cracked,
        flexure.rupture_modulus(fc_mpa) * gross / (from_top if hogging else strip.thickness_mm - from_top),
    )


def _bending_checks(strip: Strip, mat: Mat, moments: Iterable[Action], *, given: bool) -> list[Check]:
    def advice(ratio: float) -> str:
        heavier = f"Use a heavier mat than {mat}. Failing that: " if given else ""
        return f"{heavier}{thicken(strip, ratio**0.5)}, or shorten the span."

    checks = []
    for moment in moments:
        strength, phi = _strength(strip, mat, moment.inner, moment.hogging)
        inputs: dict[str, float | str] = {
            "bars": str(mat),
            "As_mm2": mat.area_mm2_m,
            "b_mm": _METRE_MM * (strip.rib_share if moment.hogging else 1),
            "d_mm": strip.d_mm(mat, moment.inner),
            "fc_mpa": strip.grades.fc_mpa,
            "fy_mpa": strip.grades.fy(mat),
            "phi": phi,
        }
        checks += [
            strip.check(
                f"{strip.member}.flexure",
                moment.value,
                phi * strength.moment_knm,
                "Mu <= phi As fy (d - a / 2)",
                advice,
                inputs=inputs,
                location=moment.location,
                combination=moment.combination,
            ),
            strip.check(
                f"{strip.member}.ductility",
                flexure.least_strain(strip.grades.edition, strip.grades.fy(mat)),
                strength.strain,
                "et >= 0.004",
                f"{mat} is too heavy to yield before the concrete crushes. {thicken(strip, 1.2)}.",
                inputs={"bars": str(mat), "c_mm": strength.neutral_mm, "d_mm": inputs["d_mm"]},
                location=moment.location,
            ),
        ]
    return checks


@lru_cache(maxsize=4096)
def _detailing_checks(strip: Strip, mat: Mat) -> tuple[Check, ...]:
    grades, check, member = strip.grades, strip.check, strip.member
    ratio = slabs.least_steel_ratio(grades.fy(mat), grades.edition)
    gross = sum(width * depth for width, depth in strip.concrete(hogging=False))
    most, formula = slabs.most_spacing(thickness_mm=strip.thickness_mm, two_way=strip.two_way), "s <= 2h and 450"
    if not strip.two_way:
        # Cover against the earth is no reason to crowd the bars.
        cracks = flexure.crack_control_spacing(fy_mpa=grades.fy(mat), clear_cover_mm=min(grades.cover_mm, 50))
        most, formula = min(most, cracks), "s <= 3h, 450, and the spacing that controls cracks"
    inputs: dict[str, float | str] = {"bars": str(mat), "h_mm": strip.thickness_mm}
    return (
        check(
            f"{member}.least-steel",
            ratio * gross,
            mat.area_mm2_m,
            f"As >= {ratio:.4f} Ag",
            "Use larger or closer bars.",
            inputs=inputs,
        ),
        check(f"{member}.bar-spacing", mat.spacing_mm, most, formula, "Put the bars closer.", inputs=inputs),
        check(
            f"{member}.bar-fit",
            flexure.beam_bar_gap(mat.diameter_mm),
            mat.spacing_mm - mat.diameter_mm,
            "clear gap >= 25 and db",
            "Use larger bars, farther apart.",
            inputs=inputs,
        ),
    )
