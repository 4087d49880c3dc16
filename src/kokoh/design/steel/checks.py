"""Checks a steel member under any sets of forces."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from kokoh.arrays import Floats
from kokoh.building.model import Role
from kokoh.building.steel.section import Kind
from kokoh.checks import Check, Status
from kokoh.codes.sni1729 import combined
from kokoh.codes.sni1729.edition import Edition
from kokoh.design.outcome import Interaction
from kokoh.design.steel import advice
from kokoh.design.steel.axial import frame_compression, tension
from kokoh.design.steel.flexure import minor
from kokoh.design.steel.member import Loading, Mode, SteelMember
from kokoh.design.steel.plates import ASKEW
from kokoh.design.steel.shear import shear, torsion, warping_factor
from kokoh.design.steel.strength import Inputs, OutOfScope, Strength
from kokoh.design.steel.usage import MX, MY, V_FLANGE, V_WEB, N, Side, T, member_amplifiers, on_section, side

_TITLES = {
    "steel.tension": "Steel tension",
    "steel.compression": "Steel compression",
    "steel.flexure": "Steel flexure",
    "steel.flexure-minor": "Steel weak-axis flexure",
    "steel.shear": "Steel shear",
    "steel.torsion": "Steel torsion",
    "steel.interaction": "Steel combined forces",
}
_TRACE = 0.005  # a force that uses less of its strength gets no check of its own
# A smaller share of the torsional strength is what any member picks up by turning with its joints.
_SOME_TORSION = 0.05
_BARS = (Kind.ROD, Kind.FLAT)
_CABLE = 300  # L / r beyond which a bar sags into a curve, and does not bend under its weight
_THICKEST_PLATE_MM = 80
_POINTS_SHOWN = 4


class Outcome(NamedTuple):
    checks: list[Check]
    interactions: tuple[Interaction, ...] = ()


def check_member(member: SteelMember, loading: Loading, edition: Edition, *, tension_only: bool = False) -> list[Check]:
    return examine(member, loading, edition, tension_only=tension_only).checks


def examine(
    member: SteelMember,
    loading: Loading,
    edition: Edition,
    *,
    tension_only: bool = False,
    sagging: Strength | None = None,
) -> Outcome:
    """`sagging` is the strength of a composite section, which then stands for the steel's own."""
    section = member.section
    if section.kind is Kind.OTHER and section.tw_mm > _THICKEST_PLATE_MM:
        return Outcome([_not_run(edition, advice.ENVELOPE)])
    try:
        work = _Work(member, loading, edition, sagging)
        checks = [work.tension()] if tension_only else list(work.checks())
    except OutOfScope as reason:
        return Outcome([_not_run(edition, str(reason))])
    if section.kind is Kind.OTHER and any(check.status is Status.FAIL for check in checks):
        # The elastic check errs far to the safe side, so its failure proves nothing.
        return Outcome([_not_run(edition, advice.UNKNOWN_SECTION)])
    return Outcome(checks, () if tension_only or member.role is Role.BEAM else work.diagrams())


def _not_run(edition: Edition, reason: str) -> Check:
    return Check(id="steel.section", title="Steel section", clause=edition.cite("B4"), advice=reason)


class _Work:
    """Arrays are (sets, frames) unless they have stations too. Within a frame all the largest forces act together."""

    def __init__(self, member: SteelMember, loading: Loading, edition: Edition, sagging: Strength | None) -> None:
        self.member, self.loading, self.edition, self.sagging = member, loading, edition, sagging
        self.section, self.fy_mpa = member.section, member.grade.fy_mpa
        self.forces = on_section(member, loading)
        self.peaks = self.forces.size.max(axis=2)
        self.pull, self.push = self.forces.upper(N), self.forces.upper(N, -1)
        self.stretching = tension(self.section, member.grade, edition)

    def checks(self) -> Iterator[Check]:
        beam = self.member.role is Role.BEAM
        if not beam and self.section.kind in _BARS and self.member.length_m * 1e3 > _CABLE * self.section.rz_mm:
            yield from (self.tension(), self.compression())
            return
        flexure = self.flexure()
        singles = [self.tension(), self.compression(), flexure, self.minor_flexure(), self.shear()]
        yield from (
            each for each in singles if (beam and each is flexure) or each.ratio is None or each.ratio >= _TRACE
        )
        if self.twist.max() > _SOME_TORSION:
            yield self._worst("steel.torsion", self.forces.size[..., T], [self.twisting], advice.TORSION)
        together, alone = self.interaction(), flexure.ratio or 0.0
        if not beam or together.ratio is None or together.ratio > alone + _TRACE or together.ratio > 1 >= alone:
            yield together

    def tension(self) -> Check:
        return self._worst("steel.tension", self.pull, [self.stretching], advice.TENSION)

    def compression(self) -> Check:
        check = self._worst("steel.compression", self.push, self.squashing, "")
        return (
            replace(check, advice=advice.compression(check.inputs, self.fy_mpa))
            if check.status is Status.FAIL
            else check
        )

    def minor_flexure(self) -> Check:
        return self._worst("steel.flexure-minor", self.forces.size[..., MY], [self.weak], advice.MINOR_FLEXURE)

    def shear(self) -> Check:
        force = max(self.shearing, key=lambda each: self.peaks[..., each].max() / self.shearing[each].design)
        along = {"along": "web" if force == V_WEB else "flanges"}
        return self._worst("steel.shear", self.forces.size[..., force], [self.shearing[force]], advice.SHEAR, along)

    def flexure(self) -> Check:
        worst = max(self.sides, key=lambda each: each.ratios.max())
        case, frame = divmod(int(worst.ratios.argmax()), len(self.member.frames))
        sagging = (worst.mode is Mode.TOP) == (self.section.y_axis[1] > 0)
        composite = self.sagging if sagging else None
        strength = composite or worst.bendings[frame].strength(self.edition, float(worst.cb[case, frame]))
        inputs: dict[str, float | str] = {"Lb_m": self.member.unbraced[worst.mode][frame].length_m}
        if self.member.role is Role.BEAM and not self.section.turned:
            inputs["moment"] = "sagging" if sagging else "hogging"
        remedy = advice.flexure(strength.inputs, may_be_composite=sagging and not composite and all(self.member.decked))
        return self._check("steel.flexure", worst.moments_knm, (case, frame), strength, remedy, inputs)

    def interaction(self) -> Check:
        ratios, axial, bending = self.sums
        sense, case, frame = map(int, np.unravel_index(int(ratios.argmax()), ratios.shape))
        at, strength = (case, frame), self.stretching if sense else self.squashing[frame]
        b1x, b1y = (1.0, 1.0) if sense else (float(each[at]) for each in self.b1)
        major = max(self.sides, key=lambda each: each.ratios[at])
        inputs: dict[str, float | str] = {
            **self._material(),
            "axial force": "tension" if sense else "compression",
            "Pr_kN": float(axial[sense][at] * strength.design),
            "Pc_kN": strength.design,
            "Mrx_kNm": b1x * float(major.moments_knm[at].max()),
            "Mcx_kNm": float(major.capacity_knm[at]),
            "Mry_kNm": b1y * float(self.weak_knm[at]),
            "Mcy_kNm": self.weak.design,
            "B1x": b1x,
            "B1y": b1y,
            **self._b2(case),
        }
        if self.twist[at] > _SOME_TORSION:
            inputs |= {"Tr/Tc": float(self.twist[at]), "Vr/Vc": float(self.sheared[at])}
            inputs["Mry from warping_kNm"] = float(self.weak_knm[at] - self.peaks[case, frame, MY])
        clause, formula = "H1.1", "Pr/Pc + 8/9 (Mrx/Mcx + Mry/Mcy) <= 1"
        if self.twist[at] > combined.TORSION_COUNTS_ABOVE:
            clause, formula = "H3.2", "Pr/Pc + Mrx/Mcx + Mry/Mcy + (Vr/Vc + Tr/Tc)^2 <= 1"
        elif self.section.kind in ASKEW:
            clause, formula = "H2", "Pr/Pc + Mrx/Mcx + Mry/Mcy <= 1"
        elif axial[sense][at] < combined.AXIAL_KNEE:
            formula = "Pr/(2 Pc) + Mrx/Mcx + Mry/Mcy <= 1"
        ratio = float(ratios[sense][at])
        moments = self.forces.size[case, frame]
        station = int((moments[:, MX] / major.capacity_knm[at] + moments[:, MY] / self.weak.design).argmax())
        return Check(
            id="steel.interaction",
            title=_TITLES["steel.interaction"],
            clause=self.edition.cite(clause),
            demand=ratio,
            capacity=1.0,
            combination=self.loading.names[case],
            location=self._location(frame, station),
            formula=formula,
            inputs=inputs,
            advice=advice.interaction(float(axial[sense][at]), float(bending[sense][at])) if ratio > 1 else "",
        )

    def diagrams(self) -> tuple[Interaction, ...]:
        """In the frame, and with the Cb, of the governing forces."""
        ratios, axial, _ = self.sums
        _, case, frame = map(int, np.unravel_index(int(ratios.argmax()), ratios.shape))
        senses, cases = np.divmod(np.argsort(-ratios[:, :, frame], axis=None)[:_POINTS_SHOWN], ratios.shape[1])
        push_kn, pull_kn = self.squashing[frame].design, self.stretching.design
        forces_kn = axial[senses, cases, frame] * np.where(senses, -pull_kn, push_kn)
        knee = 1 - combined.AXIAL_KNEE * (1 if self.section.kind in ASKEW else 0.5)
        shape = np.array([0, knee, 1, knee, 0])
        levels_kn = [-pull_kn, -combined.AXIAL_KNEE * pull_kn, 0, combined.AXIAL_KNEE * push_kn, push_kn]
        major = max(self.sides, key=lambda each: each.ratios[case, frame])
        strengths, moments = (major.capacity_knm[case, frame], self.weak.design), (self.peaks[..., MX], self.weak_knm)
        return tuple(
            Interaction(
                axis,
                np.column_stack([shape * strength, levels_kn]),
                np.column_stack([moment[cases, frame] * np.where(senses, 1.0, b1[cases, frame]), forces_kn]),
            )
            for axis, strength, moment, b1 in zip(("about x", "about y"), strengths, moments, self.b1, strict=True)
        )

    @cached_property
    def squashing(self) -> list[Strength]:
        return frame_compression(self.member, self.edition)

    @cached_property
    def weak(self) -> Strength:
        return minor(self.section, self.fy_mpa, self.edition).strength(self.edition)

    @cached_property
    def shearing(self) -> dict[int, Strength]:
        return {
            each: shear(self.section, self.fy_mpa, self.edition, along_web=each == V_WEB) for each in (V_WEB, V_FLANGE)
        }

    @cached_property
    def twisting(self) -> Strength:
        return torsion(self.section, self.fy_mpa, self.edition)

    @cached_property
    def twist(self) -> Floats:
        return self.peaks[..., T] / self.twisting.design

    @property
    def sheared(self) -> Floats:
        return np.maximum(*(self.peaks[..., force] / strength.design for force, strength in self.shearing.items()))

    @cached_property
    def sides(self) -> list[Side]:
        sides = [side(self.member, self.forces, mode, self.edition) for mode in (Mode.TOP, Mode.BOTTOM)]
        if self.sagging:
            sides[self.section.y_axis[1] < 0].capacity_knm[:] = self.sagging.design
        return sides

    @cached_property
    def weak_knm(self) -> Floats:
        """With what the flanges take by warping."""
        if self.twist.max() <= _SOME_TORSION:
            return self.peaks[..., MY]
        factors = [warping_factor(self.section, length_m) for length_m in np.ptp(self.member.stations_m, axis=1)]
        return self.peaks[..., MY] + (self.twist > _SOME_TORSION) * self.peaks[..., T] * factors

    @cached_property
    def pushed(self) -> Floats:
        return self.push.max(axis=2) / [each.design for each in self.squashing]

    @cached_property
    def b1(self) -> list[Floats]:
        """B1 has no meaning where the compression alone is too much."""
        standing_kn = np.where(self.pushed <= 1, self.push.max(axis=2), 0.0)
        return [member_amplifiers(self.member, self.forces, mode, standing_kn) for mode in (Mode.ABOUT_X, Mode.ABOUT_Y)]

    @cached_property
    def sums(self) -> tuple[Floats, Floats, Floats]:
        """The interaction, and its axial and its bending terms, each (compression and tension, sets, frames)."""
        strong, weak = np.maximum(*(each.ratios for each in self.sides)), self.weak_knm / self.weak.design
        axial = np.stack([self.pushed, self.pull.max(axis=2) / self.stretching.design])
        bending = np.stack([self.b1[0] * strong + self.b1[1] * weak, strong + weak])
        ratios = axial + bending if self.section.kind in ASKEW else combined.interaction(axial=axial, bending=bending)
        if (twisted := self.twist > combined.TORSION_COUNTS_ABOVE).any():
            worse = combined.with_torsion(axial=axial, bending=bending, shear=self.sheared, torsion=self.twist)
            ratios = np.where(twisted, worse, ratios)
        return ratios, axial, bending

    def _worst(
        self, name: str, demands: Floats, strengths: list[Strength], remedy: str, more: Inputs | None = None
    ) -> Check:
        """`strengths` has one for each frame, or one for all."""
        ratios = demands.max(axis=2) / [each.design for each in strengths]
        case, frame = divmod(int(ratios.argmax()), ratios.shape[1])
        return self._check(name, demands, (case, frame), strengths[frame % len(strengths)], remedy, more or {})

    def _check(
        self, name: str, demands: Floats, at: tuple[int, int], strength: Strength, remedy: str, more: Inputs
    ) -> Check:
        station = int(demands[at].argmax())
        demand = float(demands[at][station])
        return Check(
            id=name,
            title=_TITLES[name],
            clause=strength.clause,
            demand=demand,
            capacity=strength.design,
            unit="kN" if name in ("steel.tension", "steel.compression", "steel.shear") else "kNm",
            combination=self.loading.names[at[0]],
            location=self._location(at[1], station),
            formula=strength.formula,
            inputs={**self._material(), **more, **strength.inputs, **self._b2(at[0])},
            advice=remedy if demand > strength.design else "",
        )

    def _material(self) -> Inputs:
        return {"section": self.section.name, "Fy_MPa": self.fy_mpa}

    def _b2(self, case: int) -> Inputs:
        return {} if self.loading.b2 is None else {"B2": float(self.loading.b2[case])}

    def _location(self, frame: int, station: int) -> str:
        return f"{self.member.stations_m[frame, station]:.2f} m along {self.member.length_m:.2f} m"
