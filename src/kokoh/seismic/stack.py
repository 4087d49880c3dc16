"""How the floors stand on one another, and what each storey carries.

A storey is what lies under one floor. Arrays have a row for each floor and, where they depend on it, a column for x
and for y.
"""

from dataclasses import dataclass

import numpy as np

from kokoh.arrays import GRAVITY_M_S2, Bools, Floats, Ints
from kokoh.fem.model import NONE
from kokoh.structure import Gravity, Structure

AXES = ("x", "y")
SAME_LEVEL_M = 0.1
LEAST_STOREY_M = 2.0
# A floor that carries less than this share of the weight of the floor under it is a penthouse, a landing or a canopy.
_APPENDAGE_SHARE = 0.2
_PENTHOUSE_AREA_SHARE = 1 / 3
_TALLEST_PENTHOUSE_M = 8.0
_STILL_SHARE = 0.05  # of the largest drift ratio


@dataclass(frozen=True, eq=False, kw_only=True)
class Stack:
    z_m: Floats
    heights_m: Floats
    weights_kn: Floats
    centres_m: Floats  # (floors, 2) of mass
    bounds_m: Floats  # (floors, 2, 2) the least and the greatest x and y
    anchors: Ints  # a node in the plane of each floor's diaphragm, or NONE
    node_floors: Ints  # the floor nearest to each node, or NONE for the base
    carries: Floats  # (floors, floors) the share of the second's load that passes through the first's storey
    gravity_kn: Floats  # dead and live load on each storey
    full: Bools  # neither an appendage nor a step in level: only these are compared for regularity
    above: tuple[tuple[int, ...], ...]  # the full floors that come next, which is more than one under twin towers
    height_m: float  # hn: of the highest floor over the base, penthouses apart

    @property
    def weight_kn(self) -> float:
        return float(self.weights_kn.sum())

    @property
    def rigid(self) -> Bools:
        return self.anchors != NONE

    @property
    def storey_count(self) -> int:
        """Full storeys, along the tallest chain of floors."""
        counts = np.ones(len(self.z_m), dtype=int)
        for floor in reversed(range(len(counts))):
            counts[floor] += max((counts[upper] for upper in self.above[floor]), default=0)
        return int(counts[self.full].max(initial=1))

    def moving(self, drifts_m: Floats) -> Bools:
        """The full storeys, less those that hardly drift, such as a walled basement."""
        ratios = drifts_m / self.heights_m[:, None]
        return self.full[:, None] & (ratios >= _STILL_SHARE * ratios[self.full].max(axis=0, initial=0))

    def levels(self) -> list[Ints]:
        """The floors at each level, lowest first."""
        return np.split(np.arange(len(self.z_m)), np.flatnonzero(np.diff(self.z_m) > SAME_LEVEL_M) + 1)


def stack_of(structure: Structure) -> Stack:
    floors = structure.floors
    z = np.array([floor.z_m for floor in floors])
    heights = np.array([max(floor.height_m, SAME_LEVEL_M) for floor in floors])
    bounds = np.array([floor.outline.bounds for floor in floors]).reshape(-1, 2, 2)
    weights, centres = _weights_and_centres(structure, bounds)
    node_floors = _node_floors(structure, z, bounds)
    carries = np.linalg.inv(np.eye(len(floors)) - _rests(structure, node_floors))
    hosts = _hosts(structure, z, weights, carries @ weights)
    full = (heights >= LEAST_STOREY_M) & (hosts == NONE)
    return Stack(
        z_m=z,
        heights_m=heights,
        weights_kn=weights,
        centres_m=centres,
        bounds_m=bounds,
        anchors=np.array([_anchor(structure, floor.diaphragm) for floor in floors]),
        node_floors=node_floors,
        carries=carries,
        gravity_kn=carries @ (weights + _live_kn(structure, node_floors)),
        full=full,
        above=_above(structure, full),
        height_m=max(_roof_z_m(z, bounds, hosts) - structure.base_z_m, SAME_LEVEL_M),
    )


def plan_distance_m(points: Floats, bounds: Floats) -> Floats:
    """From points to one floor's bounding rectangle."""
    return np.linalg.norm(points[:, :2] - np.clip(points[:, :2], bounds[0], bounds[1]), axis=1)


def _weights_and_centres(structure: Structure, bounds: Floats) -> tuple[Floats, Floats]:
    masses, count = structure.masses, len(structure.floors)
    totals = np.bincount(structure.mass_floors, masses.mass_t, count)[:, None]
    moments = np.column_stack([np.bincount(structure.mass_floors, masses.mass_t * p, count) for p in masses.position.T])
    return GRAVITY_M_S2 * totals[:, 0], np.divide(moments, totals, out=bounds.mean(axis=1), where=totals > 0)


def _anchor(structure: Structure, diaphragm: int) -> int:
    nodes = np.flatnonzero(structure.model.diaphragms == diaphragm)
    if diaphragm == NONE or not len(nodes):
        return NONE
    return int(nodes[np.argsort(structure.model.nodes[nodes, 2])[len(nodes) // 2]])


def _node_floors(structure: Structure, z: Floats, bounds: Floats) -> Ints:
    model = structure.model
    found = np.full(len(model.nodes), NONE)
    nearest = np.where(model.restraints[model.leaders, 2], 0, np.abs(model.nodes[:, 2] - structure.base_z_m))
    plates = model.diaphragms[model.leaders]
    for number, floor in enumerate(structure.floors):
        distance = np.abs(model.nodes[:, 2] - z[number]) + plan_distance_m(model.nodes, bounds[number])
        if floor.diaphragm != NONE:
            distance[plates == floor.diaphragm] = -1
        found[distance < nearest] = number
        nearest = np.minimum(nearest, distance)
    return found


def _rests(structure: Structure, node_floors: Ints) -> Floats:
    """(floors, floors) the share of the second that stands directly on the first."""
    rests = np.zeros((len(structure.floors),) * 2)
    for number, floor in enumerate(structure.floors):
        lower = node_floors[floor.plumb_lines[:, 1]] if len(floor.plumb_lines) else np.array([floor.below])
        lower = np.where(lower < number, lower, floor.below)
        np.add.at(rests[:, number], lower[(lower != NONE) & (lower < number)], 1 / len(lower))
    return rests


def _live_kn(structure: Structure, node_floors: Ints) -> Floats:
    loads, spans = structure.loads, structure.loads.on_frames
    on_nodes = -loads.nodal[[Gravity.LIVE, Gravity.ROOF_LIVE], :, 2].sum(axis=0)
    live = spans.case != Gravity.DEAD
    np.add.at(on_nodes, structure.model.frames.nodes[spans.frame[live], 0], -spans.force_kn[live, 2])
    aloft = node_floors != NONE
    return np.bincount(node_floors[aloft], on_nodes[aloft], len(structure.floors)).astype(float)


def _hosts(structure: Structure, z: Floats, weights: Floats, carried: Floats) -> Ints:
    """For each appendage, the floor against which it is slight; NONE for any other floor.

    A slab at the ground is no measure for the storey on it, nor the lower level of a penthouse for its upper one.
    """
    aloft = z - structure.base_z_m >= LEAST_STOREY_M
    below = np.array([floor.below for floor in structure.floors])
    grounded = (below == NONE) | ~aloft[below]
    hosts = np.full(len(z), NONE)
    for number, host in enumerate(np.where(grounded, (weights * aloft * grounded).argmax(), below)):
        stacked = hosts[host] != NONE and z[number] - z[hosts[host]] <= _TALLEST_PENTHOUSE_M
        against = hosts[host] if stacked else host
        if carried[number] < _APPENDAGE_SHARE * weights[against] or weights[number] <= 0:
            hosts[number] = against
    return hosts


def _roof_z_m(z: Floats, bounds: Floats, hosts: Ints) -> float:
    """A penthouse must not lengthen the period that the standard allows. A light roof over the whole plan is a roof."""
    areas = np.diff(bounds, axis=1)[:, 0].prod(axis=1)
    penthouse = (hosts != NONE) & (areas < _PENTHOUSE_AREA_SHARE * areas[hosts])
    return float(z[~penthouse].max())


def _above(structure: Structure, full: Bools) -> tuple[tuple[int, ...], ...]:
    above: list[list[int]] = [[] for _ in structure.floors]
    for number in reversed(range(len(above))):
        below = structure.floors[number].below
        if below != NONE:
            above[below] += [number] if full[number] else above[number]
    return tuple(tuple(floors) for floors in above)
