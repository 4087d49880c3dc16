"""Designs the members of a structure, and gathers the results by element."""

from kokoh.building.model import Building
from kokoh.design.concrete.members import design_concrete
from kokoh.design.outcome import Design
from kokoh.project.settings import Project
from kokoh.response import Response
from kokoh.structure import Structure


def design(building: Building, structure: Structure, response: Response, project: Project) -> Design:
    return design_concrete(building, structure, response, project)
