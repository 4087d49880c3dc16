"""The braces of concentric frames: their expected strengths, slenderness and arrangement (F1, F2)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from kokoh.arrays import Floats
from kokoh.checks import Check
from kokoh.codes.sni7860 import frames as rules
from kokoh.codes.sni7860.edition import Ductility
from kokoh.design.steel.axial import compression, frame_compression
from kokoh.design.steel.member import Mode, SteelMember
from kokoh.design.steel.seismic.ductile import ductility_checks
from kokoh.design.steel.seismic.setting import Setting
from kokoh.design.steel.seismic.statics import landings, pulls, sway_sense
from kokoh.design.steel.strength import Strength
from kokoh.fem.model import NONE
from kokoh.structure import Diagonal

_ONE_LINE = 0.1  # of the building's width: parallel braces as near as this make one line (F2.4a)
_NEAR_M = 0.6  # a strut or floor this near holds a column where a brace meets it
_ALONG = 0.7


@dataclass(frozen=True, eq=False, kw_only=True)
class Brace:
    diagonal: Diagonal
    member: SteelMember  # of its pieces, that which buckles first
    strength: Strength  # in compression
    slack: bool  # it acts in tension only
    expected_tension_kn: float
    expected_compression_kn: float
    overstrength_kn: float  # under the earthquake alone

    @property
    def nominal_kn(self) -> float:
        return 0.0 if self.slack else self.strength.nominal

    @property
    def slenderness(self) -> float:
        s = self.member.section
        lx, ly = (1e3 * self.member.longest_m(mode) for mode in (Mode.ABOUT_X, Mode.ABOUT_Y))
        return max(lx, ly) / s.rz_mm if s.ixy_mm4 else max(lx / s.rx_mm, ly / s.ry_mm)


def brace_of(setting: Setting, diagonal: Diagonal) -> Brace:
    basis = setting.basis
    pieces = [basis.members[number] for number in setting.members(diagonal.frames)]
    strengths = [(each, piece) for piece in pieces for each in frame_compression(piece, basis.edition)]
    strength, member = min(strengths, key=lambda pair: pair[0].nominal)
    expected_mpa = member.grade.ry * member.grade.fy_mpa
    # The shorter the brace the harder it pushes, so F2.3 takes it from end to end as drawn.
    bars = (bar for element in basis.elements(diagonal.frames) for bar in basis.building.elements[element].bars)
    drawn = min(1.0, sum(float(np.linalg.norm(bar.end - bar.start)) for bar in bars) / diagonal.length_m) or 1.0
    lengths = (drawn * member.longest_m(mode) for mode in (Mode.ABOUT_X, Mode.ABOUT_Y, Mode.TWIST))
    buckling = compression(member.section, expected_mpa, basis.edition, *lengths)
    yield_n = expected_mpa * member.section.area_mm2
    slack = diagonal.frames[0] in basis.structure.bracing.tension_only
    push_n = rules.expected_compression_n(expected_yield_n=yield_n, expected_buckling_n=1e3 * buckling.nominal)
    return Brace(
        diagonal=diagonal,
        member=member,
        strength=strength,
        slack=slack,
        expected_tension_kn=yield_n / 1e3,
        expected_compression_kn=0.0 if slack else push_n / 1e3,
        overstrength_kn=float(setting.axial.earthquake[list(diagonal.frames)].max()),
    )


def special_brace_checks(setting: Setting, braces: Sequence[Brace]) -> Iterator[list[Check]]:
    """For each brace of one direction."""
    for brace, share in zip(braces, _tension_shares(setting, braces).tolist(), strict=True):
        if brace.slack:
            advice = (
                "A special frame may not be braced in tension only (F2.4d). Use braces that take compression, or "
                'state the system "steel-ocbf" where its height limit allows.'
            )
        else:
            advice = "Use a brace with a larger radius of gyration, such as a pipe or a box."
        yield [
            *ductility_checks(setting.edition, brace.member, Ductility.HIGH, "F2.5a"),
            _slenderness_check(setting, brace, rules.BRACE_SLENDERNESS, "F2.5b", advice),
            *([] if brace.slack else [_share_check(setting, brace, share)]),
            *_k_checks(setting, brace, "F2.4c"),
        ]


def ordinary_brace_checks(setting: Setting, brace: Brace) -> Iterator[Check]:
    if not (brace.slack and setting.edition.slender_ties_exempt):
        yield from ductility_checks(setting.edition, brace.member, Ductility.MODERATE, "F1.5a")
    if any(props for joint, pull in pulls(setting, brace.diagonal) for *_, props in landings(setting, joint, pull)):
        advice = "A V of braces must take compression. Use a stockier brace, or cross the braces from corner to corner."
        yield _slenderness_check(
            setting, brace, rules.ordinary_v_slenderness(brace.member.grade.fy_mpa), "F1.5b", advice
        )
    yield from _k_checks(setting, brace, "F1.4b")


def _slenderness_check(setting: Setting, brace: Brace, limit: float, clause: str, advice: str) -> Check:
    return Check(
        id="brace.slenderness",
        title="Slenderness of a seismic brace",
        clause=setting.edition.cite(clause),
        demand=brace.slenderness,
        capacity=limit,
        formula="Lc / r <= 200" if limit == rules.BRACE_SLENDERNESS else "Lc / r <= 4 sqrt(E / Fy)",
        inputs={"section": brace.member.section.name, "Lc_m": brace.member.longest_m(Mode.ABOUT_Y)},
        advice=advice if brace.slenderness > limit else "",
        strength=False,
    )


def _tension_shares(setting: Setting, braces: Sequence[Brace]) -> Floats:
    """For each brace, the larger share of its line's force that tension braces take as the storey sways either way."""
    model = setting.basis.structure.model
    ends = model.nodes[np.array([brace.diagonal.ends for brace in braces])]
    axis = braces[0].diagonal.axis or 0
    level_kn = np.array([b.overstrength_kn / b.diagonal.length_m for b in braces]) * np.abs(
        ends[:, 1, axis] - ends[:, 0, axis]
    )
    forwards = np.array([sway_sense(setting, brace.diagonal) > 0 for brace in braces])
    middles, reach = ends.mean(axis=1), _ONE_LINE * np.ptp(model.nodes[:, 1 - axis])
    shares = np.empty(len(braces))
    for across, z in np.unique(middles[:, [1 - axis, 2]], axis=0):
        line = (np.abs(middles[:, 1 - axis] - across) <= reach) & (ends[:, 0, 2] < z) & (z < ends[:, 1, 2])
        share = level_kn[line & forwards].sum() / max(level_kn[line].sum(), np.finfo(float).tiny)
        shares[(middles[:, 1 - axis] == across) & (middles[:, 2] == z)] = max(share, 1 - share)
    return shares


def _share_check(setting: Setting, brace: Brace, share: float) -> Check:
    """A line that leans one way is permitted if its braces do not buckle even with overstrength."""
    pushed_kn = float(setting.axial.amplified_compression[list(brace.diagonal.frames)].max())
    lopsided = share > rules.MOST_IN_TENSION
    advice = (
        "Most braces of this line lean one way. Turn some about, so that 30 to 70 % of the force goes to braces in "
        "tension, or enlarge them until they take the force with overstrength in compression."
    )
    return Check(
        id="brace.tension-share",
        title="Share of the braces in tension",
        clause=setting.edition.cite("F2.4a"),
        demand=pushed_kn if lopsided else share,
        capacity=brace.strength.design if lopsided else rules.MOST_IN_TENSION,
        unit="kN" if lopsided else "",
        formula="share > 0.70, so Pu with overstrength <= 0.90 Pn" if lopsided else "share in tension <= 0.70",
        inputs={"share": share},
        advice=advice if lopsided and pushed_kn > brace.strength.design else "",
        strength=False,
    )


def _k_checks(setting: Setting, brace: Brace, clause: str) -> Iterator[Check]:
    if any(_is_unheld(setting, joint, pull) for joint, pull in pulls(setting, brace.diagonal)):
        yield Check(
            id="brace.k",
            title="Brace that ends on a column between floors",
            clause=setting.edition.cite(clause),
            demand=1.0,
            capacity=0.0,
            formula="no K bracing",
            advice="It would bend the column once it buckles. Take it to a floor, or add a strut where it ends.",
            strength=False,
        )


def _is_unheld(setting: Setting, joint: int, pull: Floats) -> bool:
    """Whether the joint lies on a column, with no floor, support or strut in the brace's plane at or near it."""
    layout = setting.basis.layout
    if joint not in layout.column_below or joint not in layout.column_above:
        return False
    return not is_held(setting, joint, pull[:2] / np.linalg.norm(pull[:2]))


def is_held(setting: Setting, joint: int, way: Floats) -> bool:
    """Whether a floor, support or strut holds a column one way in plan, at or near a joint along it."""
    layout, model = setting.basis.layout, setting.basis.structure.model
    frames = (layout.column_below[joint], layout.column_above[joint])
    near = {joint, *(other for f in frames if layout.lengths_m[f] <= _NEAR_M for other in layout.joints[f].tolist())}
    return any(
        model.diaphragms[each] != NONE
        or model.restraints[each, 0]
        or any(abs(way @ strut) > _ALONG for strut in layout.beams.get(each, ()))
        or each in setting.tied
        for each in near
    )
