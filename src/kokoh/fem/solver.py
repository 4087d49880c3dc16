"""Linear static analysis: assemble and factorise once, then solve any number of cases.

solver = Solver(model)
gravity = solver.solve(loads)
swaying = solver.second_order(gravity, factors)  # one factor for each case of `gravity`
forces = swaying.solve(other_loads).frame_forces(stations_m)
"""

from copy import copy

import numpy as np
from scipy.sparse import csr_array

from kokoh.arrays import Floats
from kokoh.fem.constraints import constraints
from kokoh.fem.eigen import Operator
from kokoh.fem.elements import first_order_elements, second_order_elements
from kokoh.fem.equilibrium import check_equilibrium
from kokoh.fem.model import Loads, Model
from kokoh.fem.solution import Solution
from kokoh.fem.span import span_loads
from kokoh.fem.system import first_order_system
from kokoh.fem.threads import one_thread


class Solver:
    """Raises `Mechanism` if any node of an element can leave its place without resistance.

    Nodes that no element uses, and rotations that nothing resists, are dropped. They raise `Mechanism` only when a
    load, or a mass, is put on them.
    """

    @one_thread()
    def __init__(self, model: Model) -> None:
        self.model = model
        self._ties = constraints(model)
        self._elastic = self._elements = first_order_elements(model)
        self._system = first_order_system(self._elements.stiffness, self._ties, model.nodes)

    @one_thread()
    def solve(self, loads: Loads) -> Solution:
        """All cases as one block. Raises `OutOfBalance` unless the reactions balance the loads."""
        stiffness, supports = self._elements.stiffness, self._ties.support_motion.T
        spans = span_loads(self._elements.frames, loads.on_frames)
        nodal = self._elements.nodal_loads(loads, spans)
        displacements = self._system.displacements(nodal)
        self._system.refuse_loads_on_dropped(stiffness, nodal, displacements)
        reactions = np.zeros((len(loads.nodal), len(nodal)))
        reactions[:, self._ties.supports] = ((supports @ stiffness) @ displacements - supports @ nodal).T
        solution = Solution(
            displacements=displacements.T.reshape(loads.nodal.shape),
            reactions=reactions.reshape(loads.nodal.shape),
            loads=loads,
            spans=spans,
            elements=self._elements,
        )
        check_equilibrium(solution)
        return solution

    @one_thread()
    def second_order(self, state: Solution, factors: Floats) -> "Solver":
        """A solver with the geometric stiffness of one combination of the cases of `state`: P-delta.

        It is still linear, so its cases may be combined and its modes found. Raises `Unstable` if the combination
        buckles the model.
        """
        displacements = np.tensordot(factors, state.displacements, axes=1).ravel()
        loads = self._elastic.nodal_loads(state.loads, state.spans) @ factors
        solver = copy(self)
        solver._elements = second_order_elements(self._elastic, displacements, loads)
        solver._system = self._system.with_stiffness(solver._elements.stiffness)
        return solver

    def flexibility(self, patterns: csr_array) -> Operator:
        """From amounts (k, cases) of load patterns (6 nodes, k) to the motions on which those work, unchecked."""
        return self._system.flexibility(patterns)
