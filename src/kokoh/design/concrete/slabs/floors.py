"""Chooses or checks the bars of every suspended slab."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import zip_longest

from kokoh.building.model import Building, Element
from kokoh.checks import Check, Status
from kokoh.codes.sni2847 import slabs
from kokoh.design.concrete.basis import Basis, slab_grades
from kokoh.design.concrete.drawn.empty_face import empty_face_checks
from kokoh.design.concrete.rules import fails, material_checks
from kokoh.design.concrete.slabs.actions import NO_ACTIONS, Actions, worst
from kokoh.design.concrete.slabs.demands import Gatherer, Make, Needs, Stiffness
from kokoh.design.concrete.slabs.punching import check_punching, transfer_moments, with_relief
from kokoh.design.concrete.slabs.stiffness import deflection_check, thickness_check
from kokoh.design.concrete.slabs.strip import Action, Strip, lightest_mat, mat_checks, placeable_mats, shear_check
from kokoh.design.outcome import ElementDesign
from kokoh.notes import Assumption
from kokoh.project.notation import NONE_DRAWN, STEEL_KG_MM3, Mat, read_mat, read_ties, write_zones

_LEAST_RIB_SHARE = 0.1
_TOPPING_SHARE = 0.25
_TOP_COVERS = 0.6  # of the slab: 0.3 of each span from each support (Figure 8.7.4.1.3a)
_WITH_LAPS = 1.1
_PRECAST = "Precast planks are prestressed by their maker. Check them against the maker's load tables."


def design_slabs(building: Building, basis: Basis) -> Iterator[tuple[int, ElementDesign]]:
    """One design for each thickness of each element."""
    if not basis.response.slabs:
        return
    elements = {piece.element for slab in basis.structure.slabs for piece in slab.pieces}
    grades = {element: slab_grades(building.elements[element], basis) for element in elements}
    gatherer = Gatherer(basis, {element: each.fy_mpa for element, each in grades.items()})
    areas_m2: dict[Make, float] = defaultdict(float)
    for slab, forces in zip(basis.structure.slabs, basis.response.slabs, strict=True):
        gatherer.add(slab, forces)
        for piece in slab.pieces:
            areas_m2[Make.of(piece)] += piece.outline.area * math.hypot(1, *slab.slope)
    precast = {piece.element for slab in basis.structure.slabs if slab.precast for piece in slab.pieces}
    for make, needs in sorted(gatherer.needs.items(), key=lambda entry: entry[0]):
        strip = Strip(grades[make.element], round(1e3 * make.thickness_m), two_way=needs.two_way, rib_share=_ribs(make))
        if make.element in precast:
            yield make.element, ElementDesign((strip.check.not_run("slab.flexure", _PRECAST),))
        else:
            empty = basis.empty_faces.get(make.element)
            yield make.element, _design(strip, needs, building.elements[make.element], areas_m2[make], empty)


def slab_assumptions(building: Building, basis: Basis) -> Iterator[Assumption]:
    pieces = [piece for slab in basis.structure.slabs for piece in slab.pieces]
    said, materials = [building.elements[piece.element].settings for piece in pieces], basis.project.materials
    if pieces and "slab_cover_mm" not in materials.model_fields_set:
        yield Assumption("materials.slab_cover_mm", materials.slab_cover_mm, "Clear cover to the bars of the slabs.")
    if not all(each.top_mat and each.bottom_mat for each in said):
        reason = "Where no mats are given Kokoh chooses them, so a pass means that the slab can be reinforced."
        yield Assumption("override.top_mat", "chosen", reason)
    if any(piece.solid_fraction < 1 for piece in pieces):
        reason = "The ribs of a voided slab are taken to run both ways, under a topping a quarter of its depth."
        yield Assumption("slab ribs", "from the solid's volume", reason)
    if any(panel.edges and panel.edges.cantilever for slab in basis.structure.slabs for panel in slab.panels):
        reason = (
            "A cantilever has the live load of its floor, unless a room on it is named as a balcony. A balcony needs "
            '1.5 times that, up to 4.79 kPa: give it occupancy = "balcony" in an override.'
        )
        yield Assumption("slab cantilevers", "not balconies", reason)
    if any(slab.on_steel for slab in basis.structure.slabs):
        reason = "Slabs on steel beams are checked as reinforced concrete; no steel sheet is counted on."
        yield Assumption("slab decks", "not composite", reason)


def _ribs(make: Make) -> float:
    """The share of the width that is rib. Ribs both ways and a deep topping leave the least for a given volume."""
    topping = max(_TOPPING_SHARE, slabs.LEAST_TOPPING_MM / (1e3 * make.thickness_m + 1e-9))
    voids = (1 - make.solid_fraction) / max(1 - topping, 1e-9)
    return max(_LEAST_RIB_SHARE, 1 - math.sqrt(max(0.0, voids)))


def _design(strip: Strip, needs: Needs, element: Element, area_m2: float, empty: int | None) -> ElementDesign:
    """`empty` is a face with no bars. The other's mat then sets the depth for shear."""
    said, solid = element.settings, strip._replace(rib_share=1.0)
    given = [read_mat(text) if text else None for text in (said.top_mat, said.bottom_mat)]
    if empty is not None:
        given[empty] = given[1 - empty]
    connections = [with_relief(each, solid) for each in needs.connections]
    transfers = (action for each in connections for action in transfer_moments(each, strip))
    actions = worst([*needs.actions, *(NO_ACTIONS._replace(top=action) for action in transfers)])
    top, bottom = (mat or lightest_mat(strip, face) for mat, face in zip(given, _faces(actions), strict=True))
    (top, bottom), stiffness = _stiffened(strip, needs.stiffness, actions, (top, bottom), given)
    checks = [
        *(mat_checks(strip, top, _faces(actions)[0], given=bool(given[0])) if empty != 0 else ()),
        *(mat_checks(strip, bottom, _faces(actions)[1], given=bool(given[1])) if empty != 1 else ()),
        *(() if empty is None else empty_face_checks(strip, actions, empty)),
        shear_check(strip, max(top, bottom), actions.shear),
        *stiffness,
        *material_checks(strip.check, "slab"),
        *(
            strip.check.not_run("slab.flexure", f"Kokoh could not tell what holds up the {place}. Check it by hand.")
            for place in needs.unknown[:1]
        ),
    ]
    bars = {"Top": NONE_DRAWN if empty == 0 else str(top), "Bottom": NONE_DRAWN if empty == 1 else str(bottom)}
    stirrups = []
    ties = read_ties(said.ties)[0] if said.ties else None
    for connection in connections:
        punched, added = check_punching(connection, solid, top, ties, choose=not any(given))
        checks += punched if strip.rib_share == 1 else [_on_ribs(strip, check) for check in punched]
        stirrups += [added] if added else []
    if stirrups:
        heaviest = max((each.ties for each in stirrups), key=lambda each: each.legs[0] * each.leg_per_mm)
        bars["Ties"] = write_zones(heaviest)
        bars["TieReach"] = f"{max(each.reach_mm for each in stirrups)} mm from the faces of {len(stirrups)} column(s)"
    steel_mm3 = 2 * 1e3 * area_m2 * ((empty != 1) * bottom.area_mm2_m + (empty != 0) * _TOP_COVERS * top.area_mm2_m)
    return ElementDesign(tuple(checks), bars, _WITH_LAPS * STEEL_KG_MM3 * steel_mm3)


def _faces(actions: Actions) -> tuple[tuple[Action, ...], tuple[Action, ...]]:
    return (actions.top, actions.top_inner), (actions.bottom, actions.bottom_inner)


def _on_ribs(strip: Strip, check: Check) -> Check:
    """A voided slab that punches even if solid fails. One that needs a solid head cannot be judged."""
    if check.status is not Status.PASS or not check.strength or (check.ratio or 0) <= strip.rib_share:
        return check
    reason = f"The ribs alone cannot carry the {check.location}, and the size of its solid head is not known."
    return replace(check, demand=None, capacity=None, advice=reason)


def _stiffened(
    strip: Strip, panels: Sequence[Stiffness], actions: Actions, mats: tuple[Mat, Mat], given: Sequence[Mat | None]
) -> tuple[tuple[Mat, Mat], list[Check]]:
    """Panels that are thinner than the tables ask have their deflection computed, and get more bars if that serves."""
    tabled, thin = [], []
    for panel in panels:
        if panel.rule and strip.rib_share == 1 and panel.rule.least_mm <= strip.thickness_mm + 1e-6:
            tabled.append(thickness_check(strip, panel.rule, panel.location))
        else:
            thin += [(sag, panel.location) for sag in panel.sags]

    def deflections(top: Mat, bottom: Mat) -> Iterator[Check]:
        return (deflection_check(strip, top, bottom, sag, location) for sag, location in thin)

    first = list(deflections(*mats))
    if fails(first):
        ladders = [
            [mat] if said else [mat, *_heavier(strip, mat, face)]
            for mat, said, face in zip(mats, given, _faces(actions), strict=True)
        ]
        for top, bottom in zip_longest(*ladders):
            heavier = top or ladders[0][-1], bottom or ladders[1][-1]
            if not any(fails([check]) for check in deflections(*heavier)):
                return heavier, [*tabled, *deflections(*heavier)]
    return mats, [*tabled, *first]


def _heavier(strip: Strip, mat: Mat, moments: Sequence[Action]) -> Iterator[Mat]:
    """The heavier mats that pass their own checks, but for the most crowded."""
    for other in placeable_mats(strip)[:-1]:
        if other.area_mm2_m > mat.area_mm2_m and not fails(mat_checks(strip, other, moments, given=False)):
            yield other
