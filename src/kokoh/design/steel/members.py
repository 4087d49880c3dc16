"""Checks the steel members of a structure, and gathers the results by element."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from kokoh.building.model import Building, Role
from kokoh.checks import Check, Status
from kokoh.codes.sni1729.combined import MOST_SWAY_LOAD
from kokoh.design.merging import add_pieces_within_joints, merge
from kokoh.design.outcome import Connection, Design, ElementDesign
from kokoh.design.steel.additions import Addition
from kokoh.design.steel.basis import steel_basis
from kokoh.design.steel.bearing import web_bearings
from kokoh.design.steel.checks import examine
from kokoh.design.steel.composite import composite_action
from kokoh.design.steel.connections import connections
from kokoh.design.steel.deflection import deflection_check
from kokoh.design.steel.loading import loading_of, sway_load_shares
from kokoh.design.steel.member import Loading, SteelBasis, SteelMember
from kokoh.design.steel.remarks import STIFFENERS, STUDS, UNLOADED, assumptions, findings, is_unloaded
from kokoh.design.steel.seismic.rules import seismic_additions
from kokoh.project.settings import Project
from kokoh.response import Response
from kokoh.structure import Structure

_SOFT = 0.2  # of its buckling load: a storey that carries less gets no check of its own


def design_steel(building: Building, structure: Structure, response: Response, project: Project) -> Design:
    basis = steel_basis(building, structure, response, project)
    seismic = seismic_additions(basis)
    parts: dict[int, list[ElementDesign]] = defaultdict(list)
    ends: list[Connection] = []
    designs = []
    for index, member in enumerate(basis.members):
        addition = seismic.members.get(index) or Addition()
        loading = loading_of(member, basis)
        designs.append(part := _design(member, loading, addition, basis))
        for frames, each in ((member.frames, part), *addition.parts):
            for element in basis.elements(frames):
                parts[element].append(each)
        ends += connections(index, loading, addition, basis)
    steel = {frame for frame, material in enumerate(structure.origins.materials) if material.grade}
    add_pieces_within_joints(parts, structure, steel)
    return Design(
        {element: merge(each) for element, each in parts.items()},
        (*assumptions(basis, designs), *seismic.assumptions),
        (*findings(basis, designs), *seismic.findings),
        connections=tuple(ends),
    )


def _design(member: SteelMember, loading: Loading, addition: Addition, basis: SteelBasis) -> ElementDesign:
    beam = member.role is Role.BEAM and not addition.tension_only
    composite = composite_action(member, basis) if beam and basis.said(member.frames[0]).composite else None
    sagging = composite.sagging if composite else None
    checks, interactions = examine(member, loading, basis.edition, tension_only=addition.tension_only, sagging=sagging)
    if beam:
        checks.append(deflection_check(member, basis, composite.inertia_mm4 if composite else None))
    listed = {}
    if composite:
        checks.append(composite.construction)
        listed[STUDS] = composite.studs
    for bearing in web_bearings(member, basis) if beam else ():
        checks.append(bearing.check)
        if bearing.stiffeners:
            listed[STIFFENERS] = "; ".join(filter(None, (listed.get(STIFFENERS), bearing.stiffeners)))
    if member.role is Role.COLUMN:
        checks += _stability(member, basis)
    if is_unloaded(member, basis):
        checks = [replace(check, advice=UNLOADED) if check.status is Status.PASS else check for check in checks]
    return ElementDesign((*checks, *addition.checks), listed, interactions=interactions)


def _stability(member: SteelMember, basis: SteelBasis) -> list[Check]:
    shares = sway_load_shares(member, basis)
    case, axis = map(int, np.unravel_index(int(shares.argmax()), shares.shape))
    share = float(shares[case, axis])
    if share < _SOFT:
        return []
    check = Check(
        id="steel.stability",
        title="Steel sway stability",
        clause=basis.edition.cite("C1, Appendix 8.2.2"),
        demand=share,
        capacity=MOST_SWAY_LOAD,
        combination=basis.combiner.names[case],
        location="xy"[axis],
        formula="Pstory / Pe,story <= 0.9, Pe,story = 0.85 x 0.8 H L / drift",
        inputs={"section": member.section.name, "L_m": member.length_m},
        advice="It sways over under gravity. Brace it, or stiffen it and its beams." if share > MOST_SWAY_LOAD else "",
    )
    return [check]
