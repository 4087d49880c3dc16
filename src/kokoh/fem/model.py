"""A finite-element model as arrays, with its loads and masses.

A node has six freedoms, ux uy uz rx ry rz, with z up. A frame's x runs from its first node to its second, its z is the
part of `up` square to x, and y = z cross x.

Frame forces are N Vy Vz T My Mz: what the part beyond a station applies to the part before it, in the frame's axes.
So tension is positive, a sagging beam has negative My, and Vz rises along a beam under gravity.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from kokoh.arrays import Bools, Floats, Ints

NONE = -1


@dataclass(frozen=True, eq=False, kw_only=True)
class Frames:
    nodes: Ints  # (n, 2)
    up: Floats  # (n, 3)
    e_kpa: Floats
    g_kpa: Floats
    area_m2: Floats
    iy_m4: Floats
    iz_m4: Floats
    torsion_m4: Floats
    shear_area_y_m2: Floats  # 0: no shear deformation
    shear_area_z_m2: Floats
    rigid_ends_m: Floats  # (n, 2) lengths that are rigid in bending and shear, though not axially or in torsion
    releases: Bools  # (n, 2, 3) moments about x, y and z that each end does not carry


@dataclass(frozen=True, eq=False, kw_only=True)
class Shells:
    nodes: Ints  # (n, 4) in order round the element; a triangle's last is NONE
    thickness_m: Floats
    e_kpa: Floats
    poisson: Floats
    membrane_factor: Floats  # on the stiffness in its plane
    bending_factor: Floats

    @property
    def is_triangle(self) -> Bools:
        return self.nodes[:, 3] == NONE

    @property
    def triangles(self) -> Ints:
        """(n, 3) nodes."""
        return self.nodes[self.is_triangle, :3]

    @property
    def quads(self) -> Ints:
        """(n, 4) nodes."""
        return self.nodes[~self.is_triangle]

    @property
    def corners(self) -> Ints:
        """(shells, 4) nodes, with a triangle's first one repeated."""
        return np.where(self.nodes == NONE, self.nodes[:, :1], self.nodes)

    @cached_property
    def rigidities_knm(self) -> Floats:
        """In bending, for each metre."""
        return self.e_kpa * self.thickness_m**3 / (12 * (1 - self.poisson**2)) * self.bending_factor


@dataclass(frozen=True, eq=False, kw_only=True)
class Model:
    """Nodes with one leader move as a rigid body: a joint. A leader leads itself, and only leaders are restrained or
    lie in diaphragms, never both. A diaphragm ties ux, uy and rz."""

    nodes: Floats  # (n, 3)
    leaders: Ints  # (n,)
    diaphragms: Ints  # (n,) the number of the node's diaphragm, from 0, or NONE
    restraints: Bools  # (n, 6)
    frames: Frames
    shells: Shells

    @property
    def frame_joints(self) -> Ints:
        """(frames, 2) the leaders of their nodes."""
        return self.leaders[self.frames.nodes]

    @property
    def frame_spans_m(self) -> Floats:
        """(frames, 3) from the first node to the second."""
        return self.nodes[self.frames.nodes[:, 1]] - self.nodes[self.frames.nodes[:, 0]]


@dataclass(frozen=True, eq=False, kw_only=True)
class FrameLoads:
    """Forces, each spread evenly over a stretch of one frame. A stretch of no length is a point load."""

    case: Ints
    frame: Ints
    stretch_m: Floats  # (n, 2) from the frame's first node
    force_kn: Floats  # (n, 3) the total, in global axes


@dataclass(frozen=True, eq=False, kw_only=True)
class Loads:
    nodal: Floats  # (cases, nodes, 6)
    on_frames: FrameLoads


@dataclass(frozen=True, eq=False, kw_only=True)
class Masses:
    """Masses that move horizontally with a node. Where the node's joint lies in a diaphragm, the mass acts at
    `position`, with its own polar inertia; elsewhere it acts at the joint's leader."""

    node: Ints
    position: Floats  # (n, 2) in plan
    mass_t: Floats
    polar_t_m2: Floats
