"""The response to gravity turned sideways, from which steel design takes its notional loads and B2."""

import numpy as np

from kokoh.arrays import Floats
from kokoh.building.model import Substance
from kokoh.fem.model import Loads
from kokoh.fem.solver import Solver
from kokoh.fem.span import no_frame_loads
from kokoh.response import Leaning
from kokoh.structure import Structure


def leaning_of(structure: Structure, first_order: Solver, stations_m: Floats) -> Leaning | None:
    if not any(material.substance is Substance.STEEL for material in structure.origins.materials):
        return None
    weights_kn = _weights_at_nodes(structure)[..., None]
    solutions = [first_order.solve(Loads(nodal=weights_kn * way, on_frames=no_frame_loads())) for way in np.eye(6)[:2]]
    return Leaning(
        frame_forces=np.stack([each.frame_forces(stations_m) for each in solutions]),
        sways_m=np.stack([each.displacements[..., axis] for axis, each in enumerate(solutions)]),
    )


def _weights_at_nodes(structure: Structure) -> Floats:
    """(cases, nodes). Notional loads act at the joints, so each frame's load goes to its ends as on a simple span."""
    model, spans = structure.model, structure.loads.on_frames
    ends = model.frames.nodes[spans.frame]
    lengths_m = np.linalg.norm(model.frame_spans_m[spans.frame], axis=1)
    far = np.divide(spans.stretch_m.mean(axis=1), lengths_m, out=np.zeros(len(ends)), where=lengths_m > 0).clip(0, 1)
    weights_kn = -structure.loads.nodal[..., 2]
    np.add.at(weights_kn, (spans.case[:, None], ends), -spans.force_kn[:, 2:] * np.column_stack([1 - far, far]))
    return weights_kn
