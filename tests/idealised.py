"""Takes a building from the kit through IFC to its analytical model, solved for gravity."""

from functools import cached_property

import kit
import numpy as np

from kokoh.arrays import GRAVITY_M_S2
from kokoh.fem.modes import find_modes
from kokoh.fem.solver import Solver
from kokoh.idealise.assemble import idealise
from kokoh.ifc.read import read_building
from kokoh.ifc.source import open_source
from kokoh.project.settings import Project
from kokoh.structure import Gravity

NO_FINISHES = {"superimposed_dead_kpa": 0, "roof_superimposed_dead_kpa": 0}


class Idealised:
    def __init__(self, model, folder, style=None, **settings):
        path = folder / "model.ifc"
        model.write(path, style or kit.Style())
        project = Project.model_validate(settings)
        self.building = read_building([open_source(path)], project)
        self.idealisation = idealise(self.building, project)
        self.structure = self.idealisation.structure

    @cached_property
    def solver(self):
        return Solver(self.structure.model)

    @cached_property
    def solution(self):
        return self.solver.solve(self.structure.loads)

    @property
    def periods_s(self):
        return find_modes(self.solver, self.structure.masses).periods_s

    @property
    def weight_kn(self):
        return self.structure.masses.mass_t.sum() * GRAVITY_M_S2

    def reaction_kn(self, case=Gravity.DEAD):
        return self.solution.reactions[case, :, 2].sum()

    def names(self, indices):
        return {self.building.elements[i].name for i in indices}

    def found(self, code):
        """The names of the elements in the findings of this code."""
        return self.names(i for finding in self.idealisation.findings if finding.code == code for i in finding.elements)

    def frames(self, name):
        """In order along the element."""
        return [i for i, elements in enumerate(self.structure.origins.elements) if name in self.names(elements)]

    def forces(self, name, case=Gravity.DEAD):
        """(stations, 6) along the element from joint centre to joint centre, 20 steps to each of its frames."""
        model = self.structure.model
        lengths = np.linalg.norm(np.diff(model.nodes[model.frames.nodes], axis=1)[:, 0], axis=1)
        forces = self.solution.frame_forces(np.outer(lengths, np.linspace(0, 1, 21)))
        return forces[case, self.frames(name)].reshape(-1, 6)

    def static_moment_knm(self, name, case=Gravity.DEAD):
        """The sagging moment at midspan plus the mean of the hogging moments at the ends."""
        moments = self.forces(name, case)[:, 4]
        return (moments[0] + moments[-1]) / 2 - moments[len(moments) // 2]

    def carried_kn(self, name, case=Gravity.DEAD):
        """All the load along a beam, from its two end shears."""
        shears = self.forces(name, case)[:, 2]
        return shears[-1] - shears[0]
