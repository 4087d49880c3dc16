"""The bars and checks of each flight and landing."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from kokoh.building.model import Building
from kokoh.building.stairs import Piece
from kokoh.checks import Check
from kokoh.design.concrete.basis import Basis, slab_grades
from kokoh.design.concrete.rules import fails, material_checks
from kokoh.design.concrete.slabs.strip import Action, Strip, lightest_mat, mat_checks, placeable_mats, shear_check
from kokoh.design.concrete.stairs import statics
from kokoh.design.concrete.stairs.deflection import Reinforced, deflection_check
from kokoh.design.outcome import ElementDesign
from kokoh.project.notation import STEEL_KG_MM3, Mat, read_mat
from kokoh.structure import Gravity, StairStrip

_WITH_LAPS = 1.1
_HOGGING_REACH = 0.25  # of the span, from a support


@dataclass
class _Actions:
    sagging: list[Action] = field(default_factory=list)
    hogging: list[Action] = field(default_factory=list)
    shear: list[Action] = field(default_factory=list)


def design_stairs(building: Building, basis: Basis) -> Iterator[tuple[int, ElementDesign]]:
    """An element comes once for each of its pieces. A finish has the results of what it lies on."""
    stairs = basis.structure.stairs
    actions = _actions(basis, stairs.strips)
    made = {piece: _reinforce(building, basis, piece, own) for piece, own in actions.items()}
    for strip in stairs.strips:
        made |= _stiffened(building, strip, made, actions)
    sags = defaultdict(list)
    for strip in stairs.strips:
        check = deflection_check(strip, made)
        for piece in strip.pieces:
            sags[piece].append(check)
    finishes = defaultdict(list)
    for finish, host in stairs.finishes.items():
        finishes[host].append(finish)
    for piece, own in actions.items():
        design = _design(building, piece, made[piece], own, sags[piece])
        yield piece.element, design
        yield from ((finish, ElementDesign(design.checks)) for finish in finishes[piece.element])
    for index, reason in stairs.left_out.items():
        check = Check(
            id="stair.flexure", title="Stair flexure", clause=basis.edition.cite("slab flexure"), advice=reason
        )
        yield index, ElementDesign((check,))


def _actions(basis: Basis, strips: Sequence[StairStrip]) -> dict[Piece, _Actions]:
    """Under the gravity part of every combination, so with the vertical earthquake."""
    combinations = {
        tuple(each.factors[: len(Gravity)]): each.name for each in basis.response.demands.combinations[::-1]
    }
    actions: dict[Piece, _Actions] = defaultdict(_Actions)
    for strip in strips:
        edges, supports = strip.edges_m, strip.supports_m
        near = abs(edges[:, None] - supports).min(axis=1) <= _HOGGING_REACH * np.diff(supports).max()
        for loads in statics.live_patterns(strip):
            for factors, name in combinations.items():
                kn = loads @ factors
                free = statics.free_moments(strip, kn)
                ends = statics.end_moments(strip, free, least=False)
                hogging = np.maximum(-free, ends * near)
                shear = np.maximum(statics.shears(strip, kn, free), statics.shears(strip, kn, free - ends))
                for number, (piece, width) in enumerate(zip(strip.pieces, strip.widths_m.tolist(), strict=True)):
                    slices = np.flatnonzero(strip.piece_of == number)
                    own, what = np.union1d(slices, slices + 1), "flight" if piece.is_flight else "landing"
                    found = actions[piece]
                    found.sagging.append(Action(float(free[own].max(initial=0)) / width, name, f"{what}, bottom"))
                    top = float(hogging[own].max(initial=0)) / width
                    found.hogging.append(Action(top, name, f"{what}, top", hogging=True))
                    found.shear.append(Action(float(shear[slices].max(initial=0)) * piece.cosine / width, name, what))
    return actions


def _reinforce(building: Building, basis: Basis, piece: Piece, actions: _Actions) -> Reinforced:
    element = building.elements[piece.element]
    said = element.settings
    section = Strip(slab_grades(element, basis), said.thickness_mm or round(piece.waist_m * 1e3), "stair")
    return Reinforced(
        section,
        bottom=read_mat(said.bottom_mat) if said.bottom_mat else lightest_mat(section, (max(actions.sagging),)),
        top=read_mat(said.top_mat) if said.top_mat else lightest_mat(section, (max(actions.hogging),)),
    )


def _stiffened(
    building: Building, strip: StairStrip, made: dict[Piece, Reinforced], actions: dict[Piece, _Actions]
) -> dict[Piece, Reinforced]:
    """With heavier mats, step by step, if that brings the sag within its limit."""
    trial = {piece: made[piece] for piece in strip.pieces}
    hangs = np.logical_or(*statics.overhangs(strip)).any()
    while fails([deflection_check(strip, trial)]):
        heavier = {}
        for piece, (section, bottom, top) in trial.items():
            said, own = building.elements[piece.element].settings, actions[piece]
            heavier[piece] = Reinforced(
                section,
                bottom if said.bottom_mat else _next_mat(section, bottom, max(own.sagging)),
                top if said.top_mat or not hangs else _next_mat(section, top, max(own.hogging)),
            )
        if heavier == trial:
            return {}
        trial = heavier
    return trial


def _next_mat(section: Strip, mat: Mat, moment: Action) -> Mat:
    heavier = (other for other in placeable_mats(section) if other.area_mm2_m > mat.area_mm2_m)
    return next((other for other in heavier if not fails(mat_checks(section, other, [moment], given=False))), mat)


def _design(
    building: Building, piece: Piece, made: Reinforced, actions: _Actions, sags: Sequence[Check]
) -> ElementDesign:
    section, said = made.section, building.elements[piece.element].settings
    checks = (
        *mat_checks(section, made.bottom, [max(actions.sagging)], given=bool(said.bottom_mat)),
        *mat_checks(section, made.top, [max(actions.hogging)], given=bool(said.top_mat)),
        shear_check(section, made.bottom, max(actions.shear)),
        *sags,
        *material_checks(section.check, "stair"),
    )
    across = made.bottom if said.bottom_mat else placeable_mats(section)[0]
    area_mm2_m = made.bottom.area_mm2_m + made.top.area_mm2_m + 2 * across.area_mm2_m
    steel_kg = _WITH_LAPS * area_mm2_m * 1e3 * STEEL_KG_MM3 * piece.plan.area / piece.cosine
    return ElementDesign(
        checks, {"Bottom": str(made.bottom), "Top": str(made.top), "Distribution": str(across)}, steel_kg
    )
