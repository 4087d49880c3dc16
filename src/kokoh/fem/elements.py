"""All elements of a model with their matrices, to first or second order."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array

from kokoh.arrays import Floats
from kokoh.fem import frame, shell, span
from kokoh.fem.constraints import link_geometric_stiffness
from kokoh.fem.matrices import assemble, freedoms
from kokoh.fem.model import Loads, Model


@dataclass(frozen=True, eq=False, kw_only=True)
class Elements:
    model: Model
    frames: frame.FrameElements
    shells: shell.ShellElements
    stiffness: csr_array  # (6 nodes, 6 nodes) with the geometric part
    geometric: csr_array
    tension_kn: Floats  # (frames,) from which the geometric part comes

    def nodal_loads(self, loads: Loads, spans: span.SpanLoads) -> Floats:
        """(6 nodes, cases) with the loads on frames brought to their ends."""
        nodal = loads.nodal.reshape(len(loads.nodal), 6 * len(self.model.nodes)).T
        nodal = nodal.astype(float, order="C", copy=bool(len(spans.frame)))
        np.add.at(nodal, (freedoms(self.frames.nodes[spans.frame]), spans.case[:, None]), spans.ends)
        return nodal


def first_order_elements(model: Model) -> Elements:
    frames, shells, count = frame.frame_elements(model), shell.shell_elements(model), len(model.nodes)
    return Elements(
        model=model,
        frames=frames,
        shells=shells,
        stiffness=assemble(frames.stiffness, frames.nodes, count) + assemble(shells.stiffness, shells.nodes, count),
        geometric=csr_array((6 * count, 6 * count)),
        tension_kn=np.zeros(len(frames.nodes)),
    )


def second_order_elements(elastic: Elements, displacements: Floats, loads: Floats) -> Elements:
    """With the geometric stiffness of one state, given by its displacements and nodal loads (6 nodes,)."""
    frames, shells, count = elastic.frames, elastic.shells, len(elastic.model.nodes)
    tension = np.einsum("nf,nf->n", frames.axial_force, displacements[freedoms(frames.nodes)])
    membrane = np.einsum("nsf,nf->ns", shells.resultants[:, :3], displacements[freedoms(shells.nodes)])
    on_joints = (loads - elastic.stiffness @ displacements).reshape(count, 6)[:, :3]
    of_frames, of_shells = frame.geometric_stiffness(frames, tension), shell.geometric_stiffness(shells, membrane)
    geometric = (
        assemble(of_frames, frames.nodes, count)
        + assemble(of_shells, shells.nodes, count)
        + link_geometric_stiffness(elastic.model, on_joints)
    )
    return Elements(
        model=elastic.model,
        frames=replace(frames, stiffness=frames.stiffness + of_frames),
        shells=replace(shells, stiffness=shells.stiffness + of_shells),
        stiffness=elastic.stiffness + geometric,
        geometric=geometric,
        tension_kn=tension,
    )
