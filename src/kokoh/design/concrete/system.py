"""What the seismic system asks of a frame's members: which rules they meet, and how sway raises their moments."""

import numpy as np

from kokoh.arrays import Floats, Ints
from kokoh.codes.sni1726.spectrum import HIGH_CATEGORIES
from kokoh.codes.sni1726.systems import SYSTEMS
from kokoh.codes.sni2847.columns import sway_magnifier
from kokoh.design.concrete.basis import Basis
from kokoh.response import Detailing, DirectionSummary
from kokoh.structure import Gravity

_STRICTNESS = (Detailing.ORDINARY, Detailing.INTERMEDIATE, Detailing.GRAVITY, Detailing.SPECIAL)
_LEVEL_M = 0.3


def frame_rules(direction: DirectionSummary, basis: Basis) -> Detailing:
    """A frame that only follows the drift has rules of its own in categories D to F alone (18.14.1.1)."""
    high = basis.response.seismic.category in (None, *HIGH_CATEGORIES)
    return direction.detailing if high or direction.detailing is not Detailing.GRAVITY else Detailing.ORDINARY


def coupling_rules(direction: DirectionSummary, basis: Basis) -> Detailing:
    """A coupling beam is part of its walls, whatever the frame beside them is (18.10.1.1)."""
    rules = frame_rules(direction, basis)
    special = rules is Detailing.GRAVITY or SYSTEMS[direction.system].wall == "special"
    return Detailing.SPECIAL if special else rules


def column_rules(basis: Basis, *, framed: bool) -> Detailing:
    """A column that no frame beam meets is no part of a moment frame, but must follow its drift."""
    seismic = basis.response.seismic
    rules = max(frame_rules(seismic.x, basis), frame_rules(seismic.y, basis), key=_STRICTNESS.index)
    follows = rules is Detailing.SPECIAL or (rules is Detailing.INTERMEDIATE and seismic.category in HIGH_CATEGORIES)
    return Detailing.GRAVITY if follows and not framed else rules


def storey_magnifier(node: int, basis: Basis, *, with_storey_above: bool = False) -> float:
    """Delta s on the earthquake's moments, in the storey that a node lies in or tops; 1 if they hold P-delta already.

    Q is the storey's stability coefficient, raised from service to factored load.
    """
    if basis.response.second_order:
        return 1.0
    floors, combiner = basis.structure.floors, basis.combiner
    z_m = basis.structure.model.nodes[node, 2]
    heights = [floor.z_m for floor in floors]
    levels = [min((height for height in heights if height >= z_m - _LEVEL_M), default=max(heights))]
    if with_storey_above:
        levels.append(min((height for height in heights if height > z_m + _LEVEL_M), default=max(heights)))
    near = [index for index, height in enumerate(heights) if any(abs(height - level) <= _LEVEL_M for level in levels)]
    factored = combiner.gravity_factors[combiner.seismic, Gravity.DEAD].max(initial=0.0)
    return sway_magnifier(float(factored * basis.response.stability[near].max()))


def storey_magnifiers(nodes: Ints, basis: Basis, *, with_storey_above: bool = False) -> Floats:
    """Of many nodes, worked out once for each height."""
    heights = basis.structure.model.nodes[nodes.ravel(), 2].round(6)
    _, first, index = np.unique(heights, return_index=True, return_inverse=True)
    each = [storey_magnifier(node, basis, with_storey_above=with_storey_above) for node in nodes.flat[first].tolist()]
    return np.array(each)[index].reshape(nodes.shape)
