"""Designs every foundation, and gives the results to its elements."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from kokoh.building.footings import Foundation
from kokoh.building.model import Building, Material, Role, Substance
from kokoh.codes.sni2847.footings import COVER_MM
from kokoh.design.concrete.basis import Basis, grades_of
from kokoh.design.concrete.foundations.base import Base
from kokoh.design.concrete.foundations.ground import Ground
from kokoh.design.concrete.foundations.loading import Loading, Mixes, allowable_mixes, loading_of, strength_mixes
from kokoh.design.concrete.foundations.siting import Plot, base_of, site_foundations, soil_of
from kokoh.design.concrete.foundations.sliding import Sliding, sliding_of
from kokoh.design.concrete.foundations.strength import design_concrete
from kokoh.design.concrete.foundations.supports import find_supports, reactions_by_element
from kokoh.design.concrete.foundations.tie_beams import TieBeam, TieBeams
from kokoh.design.concrete.rules import RULES, Checker, fails
from kokoh.design.outcome import Design, ElementDesign
from kokoh.notes import Assumption
from kokoh.response import Detailing

_UNMEASURED = "Its solid could not be measured. Check it by hand, with the reactions in results.json."
_UNLOADED = (
    "No column, concrete wall or beam of the analysis stands on it, so its load is unknown. If one should, extend that "
    'down to it. If it carries only masonry, check it by hand and set role = "ignored".'
)
_WALL_RUNS_ON = (
    "A concrete wall stands partly on it and partly on nothing that is drawn, so its share of that wall is unknown. "
    "Draw the wall's footing."
)
_UNSTABLE = "The footing lifts or tips, so the pressure under it is unknown. Mend that first."
_NOT_CONCRETE = "Only concrete footings are designed; the soil under it was checked."
_DEFAULTS = {
    "earthquake_factor": "Allowable pressures and pile loads are not raised for earthquake.",
    "soil_kn_m3": "The fill over a footing, up to the floor above it, weighs on the soil and holds the footing down.",
    "friction": "Resists sliding, with the passive pressure on the footing's side.",
}


def design_foundations(building: Building, basis: Basis, frame: Mapping[int, ElementDesign]) -> Design:
    """`frame` has the bars of the tie beams. The checks of an element may repeat an id."""
    demands = basis.response.demands
    if (quake := demands.quake_reactions) is None:
        return Design({})
    supports = find_supports(basis.structure, quake.nodes)
    footings = [index for index, element in enumerate(building.elements) if element.role is Role.FOOTING]
    undone = dict.fromkeys(footings, _UNMEASURED)
    under_loose_walls: set[int] = set()
    ties: dict[Base, list[TieBeam]] = {}
    plot, tie_beams = Plot(building), TieBeams(basis, frame)
    for foundation, own, whole in site_foundations(building, supports):
        undone |= dict.fromkeys(foundation.elements, _UNLOADED if whole else _WALL_RUNS_ON)
        if not whole:
            under_loose_walls.update(foundation.elements)
        elif own:
            soil = soil_of(building, basis.project, foundation)
            base = base_of(building, foundation, own, soil, basis.structure.on_soil, plot)
            ties[base] = [beam for support in own for beam in tie_beams.at(support)]
    mixes = allowable_mixes(basis.response), strength_mixes(basis.response)
    tied = [base for base, beams in ties.items() if beams and not base.form.on_piles]
    together = sliding_of(tied, mixes[0], demands, quake) if tied else None
    designed: dict[int, ElementDesign] = {}
    stood_on: dict[int, tuple[int, ...]] = {}
    for base, beams in ties.items():
        sliding = None if base.form.on_piles else together if beams else sliding_of([base], mixes[0], demands, quake)
        loading = loading_of(base, basis.response, quake, beams if len(base.supports) == 1 else ())
        design = _design(building, basis, loading, sliding, *mixes)
        for index in _working_elements(base):
            # One element may hold several footings that do not touch.
            stood_on[index] = (*stood_on.get(index, ()), *(support.element for support in base.supports))
            own_part = _part_of(design, base.foundation, index)
            designed[index] = _joined(designed[index], own_part) if index in designed else own_part
    for index in under_loose_walls.intersection(designed):
        designed[index] = _joined(designed[index], _undone(basis, building, index, _WALL_RUNS_ON))
    elements = {index: designed.get(index) or _undone(basis, building, index, why) for index, why in undone.items()}
    reactions = tuple(reactions_by_element(supports, demands, quake))
    return Design(elements, tuple(_assumptions(basis, ties)), reactions=reactions, stood_on=stood_on)


def _design(
    building: Building, basis: Basis, loading: Loading, sliding: Sliding | None, allowable: Mixes, strength: Mixes
) -> ElementDesign:
    base, foundation = loading.base, loading.base.foundation
    materials = [building.elements[body.element].material for body in foundation.bodies or foundation.shafts]
    check = _checker(basis, min(materials, key=lambda material: material.fc_mpa or 0), base.form.cover_mm)
    soil = soil_of(building, basis.project, foundation)
    checks = [*Ground(base, loading.sets(allowable, allowable=True), soil, check).checks()]
    if sliding:
        checks.append(sliding.check(soil.friction, check))
    if any(material.substance is not Substance.CONCRETE for material in materials):
        return ElementDesign((*checks, check.not_run("footing.flexure", _NOT_CONCRETE)))
    if fails(each for each in checks if each.id in ("footing.uplift", "footing.overturning")):
        return ElementDesign((*checks, check.not_run("footing.flexure", _UNSTABLE)))
    concrete = design_concrete(building, base, loading.sets(strength, allowable=False), check)
    return replace(concrete, checks=(*checks, *concrete.checks))


def _checker(basis: Basis, material: Material, cover_mm: float = COVER_MM) -> Checker:
    return Checker(grades_of(material, basis.project, cover_mm), Detailing.ORDINARY)


def _undone(basis: Basis, building: Building, index: int, reason: str) -> ElementDesign:
    return ElementDesign((_checker(basis, building.elements[index].material).not_run("footing.bearing", reason),))


def _working_elements(base: Base) -> list[int]:
    """All but the strips that run on, far from any load."""
    near = {body.element for body in base.foundation.bodies if body.plan.intersects(base.working[0].plan)}
    far = {body.element for body in base.foundation.bodies} - near
    return [index for index in base.foundation.elements if index not in far]


def _part_of(design: ElementDesign, foundation: Foundation, index: int) -> ElementDesign:
    """Its elements share the bars of a footing by area. Piles, wells and blinding have only the ground's checks."""
    bodies = foundation.bodies or foundation.shafts
    share = sum(body.plan.area for body in bodies if body.element == index) / sum(body.plan.area for body in bodies)
    if not share:
        return ElementDesign(tuple(check for check in design.checks if RULES[check.id].topic == "soil"))
    return replace(design, steel_kg=design.steel_kg and design.steel_kg * share)


def _joined(first: ElementDesign, second: ElementDesign) -> ElementDesign:
    bars = dict(first.reinforcement)
    for name, text in second.reinforcement.items():
        bars[name] = "; ".join(dict.fromkeys([*bars.get(name, text).split("; "), text]))
    steel_kg = None if first.steel_kg is None or second.steel_kg is None else first.steel_kg + second.steel_kg
    return ElementDesign((*first.checks, *second.checks), bars, steel_kg)


def _assumptions(basis: Basis, ties: Mapping[Base, Sequence[TieBeam]]) -> Iterator[Assumption]:
    soil = basis.project.foundations
    for key, reason in _DEFAULTS.items():
        if ties and key not in soil.model_fields_set:
            yield Assumption(f"foundations.{key}", getattr(soil, key), reason)
    if any(beams and len(base.supports) == 1 for base, beams in ties.items()):
        reason = "They take up to half of the moment on a column's footing, if their bars have strength to spare."
        yield Assumption("tie beams", "share the base moments", reason)
    if any(len({body.element for body in base.foundation.bodies}) > 1 for base in ties):
        yield Assumption(
            "footings that touch", "act as one", "They are taken to be cast together, with their bars lapped."
        )
