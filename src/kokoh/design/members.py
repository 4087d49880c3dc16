"""Designs the members of a structure, and gathers the results by element."""

from dataclasses import replace

from kokoh.building.model import Building, Substance
from kokoh.design.concrete.members import design_concrete
from kokoh.design.merging import merge
from kokoh.design.outcome import Design
from kokoh.project.settings import Project
from kokoh.response import Response
from kokoh.structure import Structure


def design(building: Building, structure: Structure, response: Response, project: Project) -> Design:
    concrete = design_concrete(building, structure, response, project)
    if not any(material.substance is Substance.STEEL for material in structure.origins.materials):
        return concrete
    from kokoh.design.steel.members import design_steel  # a concrete building need not wait for these

    steel = design_steel(building, structure, response, project)
    # A frame stands for every element along it, so steel within concrete may have results of both kinds.
    both = {i: merge([concrete.elements[i], each]) for i, each in steel.elements.items() if i in concrete.elements}
    return replace(
        concrete,
        elements={**concrete.elements, **steel.elements, **both},
        assumptions=(*concrete.assumptions, *steel.assumptions),
        findings=(*concrete.findings, *steel.findings),
        connections=steel.connections,
    )
