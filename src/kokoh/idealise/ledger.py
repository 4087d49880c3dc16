"""The book in which every kilonewton is entered: on a frame, on a node, on the ground, or as unplaced."""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np
from shapely import Geometry

from kokoh.arrays import Floats, Ints
from kokoh.fem.model import NONE, FrameLoads, Loads
from kokoh.grouping import distinct_rows
from kokoh.structure import Gravity


@dataclass(frozen=True, eq=False)
class Sites:
    """Places that can take load: a stretch of a frame, or else a node."""

    points: Floats  # (n, 3)
    frame: Ints
    stretch: Floats  # (n, 2)
    node: Ints  # for a stretch, the frame's nearer end

    @staticmethod
    def at_nodes(nodes: Ints, coordinates: Floats) -> "Sites":
        return Sites(coordinates[nodes], np.full(len(nodes), NONE), np.zeros((len(nodes), 2)), nodes)

    def __len__(self) -> int:
        return len(self.frame)

    def __getitem__(self, chosen: np.ndarray) -> "Sites":
        return Sites(self.points[chosen], self.frame[chosen], self.stretch[chosen], self.node[chosen])

    def __add__(self, other: "Sites") -> "Sites":
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return Sites(*(np.concatenate(pair) for pair in pairs))


@dataclass(frozen=True, eq=False)
class Lumps:
    """Seismic weight, where it really is."""

    points: Floats  # (n, 3)
    kn: Floats
    polar_kn_m2: Floats
    node: Ints  # the node of the structure that it is part of, or NONE
    on_ground: bool = False  # whether it stands on the soil


@dataclass
class Ledger:
    nodal: Floats  # (nodes, cases) downwards
    on_frames: list[tuple[Ints, Floats, Floats]] = field(default_factory=list)
    lumps: list[Lumps] = field(default_factory=list)
    on_ground_kn: float = 0.0
    unplaced_kn: dict[int, float] = field(default_factory=dict)  # by element
    # By the deck's number, for the design of its panels: zones with their kPa, and points in plan with their kN.
    pressures: dict[int, list[tuple[Geometry, Floats]]] = field(default_factory=dict)
    on_slabs: dict[int, list[tuple[Floats, Floats]]] = field(default_factory=lambda: defaultdict(list))
    # The brick partitions among those: points in plan, with their weights.
    partitions: dict[int, list[tuple[Floats, Floats]]] = field(default_factory=lambda: defaultdict(list))

    def load(self, sites: Sites, kn: Floats) -> None:
        """`kn` is (sites, cases)."""
        framed = sites.frame != NONE
        np.add.at(self.nodal, sites.node[~framed], kn[~framed])
        self.on_frames.append((sites.frame[framed], sites.stretch[framed], kn[framed]))

    def on_soil(self) -> Floats:
        """(n, 4) the place and the kN of each lump that stands on the soil."""
        lumps = (np.column_stack([lump.points, lump.kn]) for lump in self.lumps if lump.on_ground)
        return np.concatenate([np.empty((0, 4)), *lumps])

    def loads(self) -> Loads:
        frame, stretch, kn = (np.concatenate(column) for column in zip(*self.on_frames, strict=True))
        cases = self.nodal.shape[1]
        # Many loads share a stretch, and the solver is quicker with one for each.
        first, merged = distinct_rows(np.column_stack([frame, stretch]))
        total = np.column_stack([np.bincount(merged, kn[:, case], len(first)) for case in range(cases)])
        row, case = np.nonzero(total)
        nodal = np.zeros((cases, len(self.nodal), 6))
        nodal[:, :, 2] = -self.nodal.T
        force = np.outer(total[row, case], [0, 0, -1]).astype(float)
        return Loads(
            nodal=nodal,
            on_frames=FrameLoads(case=case, frame=frame[first[row]], stretch_m=stretch[first[row]], force_kn=force),
        )


def dead(kn: Floats) -> Floats:
    """Weights as (n, cases)."""
    return np.outer(kn, np.eye(len(Gravity))[Gravity.DEAD])
