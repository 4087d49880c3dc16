"""A short way to write small models."""

import numpy as np

from kokoh.fem.masses import mass_motion
from kokoh.fem.model import NONE, FrameLoads, Frames, Loads, Masses, Model, Shells

FIXED = (1, 1, 1, 1, 1, 1)
PINNED = (1, 1, 1, 0, 0, 0)
HINGED = ((0, 1, 1), (0, 1, 1))
FRAME = {
    "e_kpa": 25e6,
    "g_kpa": 10e6,
    "area_m2": 0.15,
    "iy_m4": 3e-3,
    "iz_m4": 1e-3,
    "torsion_m4": 2e-3,
    "shear_area_y_m2": 0.0,
    "shear_area_z_m2": 0.0,
    "rigid_ends_m": (0.0, 0.0),
    "releases": ((0, 0, 0), (0, 0, 0)),
    "up": (0.0, 0.0, 1.0),
    "nodes": (0, 0),
}
SHELL = {
    "thickness_m": 0.2,
    "e_kpa": 25e6,
    "poisson": 0.2,
    "membrane_factor": 1.0,
    "bending_factor": 1.0,
    "nodes": (0, 0, 0, 0),
}


class Sketch:
    """Nodes are named by their coordinates; a fourth figure tells apart two at one place."""

    def __init__(self):
        self.numbers, self.leaders, self.diaphragms, self.restraints = {}, {}, {}, {}
        self.frames, self.shells = [], []

    def node(self, point):
        return self.numbers.setdefault(tuple(round(float(value), 12) for value in point), len(self.numbers))

    def frame(self, start, end, **properties):
        upright = np.allclose(start[:2], end[:2], rtol=0, atol=1e-6)
        nodes = (self.node(start), self.node(end))
        self.frames.append(FRAME | {"nodes": nodes, "up": (1, 0, 0) if upright else (0, 0, 1)} | properties)
        return len(self.frames) - 1

    def line(self, start, end, pieces, **properties):
        points = np.linspace(start, end, pieces + 1)
        return [self.frame(points[i], points[i + 1], **properties) for i in range(pieces)]

    def shell(self, *corners, **properties):
        self.shells.append(SHELL | {"nodes": [*map(self.node, corners), NONE][:4]} | properties)
        return len(self.shells) - 1

    def panel(self, origin, first, second, cells, *, triangles=False, **properties):
        """Meshes a parallelogram, and returns its nodes as a grid."""
        grid = np.linspace(origin, np.add(origin, first), cells[0] + 1)[:, None]
        grid = grid + np.linspace((0, 0, 0), second, cells[1] + 1)
        for i, j in np.ndindex(*cells):
            a, b, c, d = grid[i, j], grid[i + 1, j], grid[i + 1, j + 1], grid[i, j + 1]
            for corners in [(a, b, c), (a, c, d)] if triangles else [(a, b, c, d)]:
                self.shell(*corners, **properties)
        return np.array([[self.node(point) for point in row] for row in grid])

    def support(self, point, restraints=FIXED):
        self.restraints[self.node(point)] = restraints

    def link(self, leader, follower):
        self.leaders[self.node(follower)] = self.node(leader)

    def floor(self, z):
        """Ties the leaders at this level into a diaphragm, and returns one of them."""
        nodes = [node for point, node in self.numbers.items() if point[2] == z and node not in self.leaders]
        self.diaphragms |= dict.fromkeys(nodes, len(set(self.diaphragms.values())))
        return nodes[0]

    def model(self):
        nodes = range(len(self.numbers))
        return Model(
            nodes=np.array([point[:3] for point in self.numbers]),
            leaders=np.array([self.leaders.get(node, node) for node in nodes]),
            diaphragms=np.array([self.diaphragms.get(node, NONE) for node in nodes]),
            restraints=np.array([self.restraints.get(node, (0,) * 6) for node in nodes], dtype=bool),
            frames=Frames(**_columns(self.frames, FRAME)),
            shells=Shells(**_columns(self.shells, SHELL)),
        )

    def loads(self, at=None, spans=()):
        """One case: {point: forces}, and (frame, start, end, force) for each load on a frame."""
        nodal = np.zeros((1, len(self.numbers), 6))
        for point, force in (at or {}).items():
            nodal[0, self.node(point), : len(force)] = force
        return loads_of(nodal, [(0, *span) for span in spans])


def loads_of(nodal, spans=()):
    """Spans are (case, frame, start, end, force)."""
    on_frames = FrameLoads(
        case=np.array([span[0] for span in spans], dtype=int),
        frame=np.array([span[1] for span in spans], dtype=int),
        stretch_m=np.array([span[2:4] for span in spans], dtype=float).reshape(-1, 2),
        force_kn=np.array([span[4] for span in spans], dtype=float).reshape(-1, 3),
    )
    return Loads(nodal=nodal, on_frames=on_frames)


def masses_of(rows):
    """Rows are (node, position, mass, polar inertia)."""
    node, position, mass, polar = zip(*rows, strict=True)
    position, mass, polar = (np.array(values, dtype=float) for values in (position, mass, polar))
    return Masses(node=np.array(node), position=position, mass_t=mass, polar_t_m2=polar)


def stations(model, count=2):
    lengths = np.linalg.norm(np.diff(model.nodes[model.frames.nodes], axis=1)[:, 0], axis=1)
    return np.outer(lengths, np.linspace(0, 1, count))


def motion_at_masses(model, masses, displacements):
    """(cases, masses, 3) ux, uy and rz where each mass acts."""
    moved = mass_motion(model, masses) @ displacements.reshape(len(displacements), -1).T
    return moved.T.reshape(len(displacements), -1, 3)


def _columns(rows, template):
    kinds = {"nodes": int, "releases": bool}
    return {
        key: np.array([row[key] for row in rows], dtype=kinds.get(key, float)).reshape(-1, *np.shape(value))
        for key, value in template.items()
    }
