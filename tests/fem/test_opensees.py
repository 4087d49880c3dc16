"""The same model in OpenSees, built from other means: ten elements a frame, stiff rigid ends, hinges as joints."""

import numpy as np
import pytest
from fem.irregular import STATIONS, irregular_frame
from fem.sketch import stations

from kokoh.fem.model import NONE
from kokoh.fem.modes import find_modes
from kokoh.fem.solver import Solver

WITHIN = 0.001
PIECES = STATIONS - 1
STIFFER = 1e5
PENALTY = 1e13
FRAMES = pytest.mark.verifies("Analysis", "opensees", "Three random skew frames with links, releases and diaphragms")


@pytest.fixture(scope="module")
def ops():
    try:
        import openseespy.opensees as module
    except (ImportError, RuntimeError) as error:
        pytest.skip(f"OpenSeesPy cannot be loaded (on Linux it needs libblas3 and liblapack3): {error}")
    return module


class Twin:
    def __init__(self, ops, model, masses):
        self.ops, self.model, self.tags = ops, model, iter(range(1, 10**6))
        ops.wipe()
        ops.model("basic", "-ndm", 3, "-ndf", 6)
        ops.uniaxialMaterial("Elastic", 1, PENALTY)
        self.nodes = [self.node(point) for point in model.nodes]
        for node, leader, restraints in zip(self.nodes, model.leaders, model.restraints, strict=True):
            ops.fix(node, *map(int, restraints))
            if self.nodes[leader] != node:
                ops.rigidLink("beam", self.nodes[leader], node)
        self.add_floors(masses)
        self.axes, self.inner, self.pieces = zip(*map(self.frame, range(len(model.frames.nodes))), strict=True)
        ops.constraints("Penalty", PENALTY, PENALTY)
        ops.numberer("RCM")
        ops.system("UmfPack")
        ops.algorithm("Linear")
        ops.integrator("LoadControl", 1.0)
        ops.analysis("Static")

    def node(self, point):
        self.ops.node(tag := next(self.tags), *map(float, point))
        return tag

    def add_floors(self, masses):
        floors = {}
        for node, position, mass, polar in zip(*vars(masses).values(), strict=True):
            tag, floor = self.nodes[node], self.model.diaphragms[node]
            if floor != NONE:
                tag = self.node((*position, self.model.nodes[node, 2]))
                self.ops.fix(tag, 0, 0, 1, 1, 1, 0)
                floors.setdefault(floor, []).append(tag)
            self.ops.mass(tag, mass, mass, 0.0, 0.0, 0.0, polar)
        for floor, tags in floors.items():
            self.ops.rigidDiaphragm(3, *tags, *(self.nodes[n] for n in np.flatnonzero(self.model.diaphragms == floor)))

    def frame(self, index):
        frame = {key: values[index] for key, values in vars(self.model.frames).items()}
        points = np.linspace(*self.model.nodes[frame["nodes"]], STATIONS)
        step = np.linalg.norm(points[1] - points[0])
        x = (points[1] - points[0]) / step
        y = np.cross(frame["up"], x) / np.linalg.norm(np.cross(frame["up"], x))
        self.ops.geomTransf("Linear", transform := next(self.tags), *frame["up"])
        nodes = [self.nodes[frame["nodes"][0]], *map(self.node, points[1:-1]), self.nodes[frame["nodes"][1]]]
        ends = np.column_stack([nodes[:-1], nodes[1:]])
        first, last = np.rint(frame["rigid_ends_m"] / step).astype(int) * (1, -1) + (0, PIECES - 1)
        for end, piece in enumerate((first, last)):
            hinge, kept = self.node(points[piece + end]), [1, 2, 3, *(4 + np.flatnonzero(~frame["releases"][end]))]
            joint = ("-mat", *[1] * len(kept), "-dir", *map(int, kept), "-orient", *x, *y)
            self.ops.element("zeroLength", next(self.tags), int(ends[piece, end]), hinge, *joint)
            ends[piece, end] = hinge
        pieces = [next(self.tags) for _ in ends]
        for piece, tag in enumerate(pieces):
            bending = np.array([frame[key] for key in ("iy_m4", "iz_m4", "shear_area_y_m2", "shear_area_z_m2")])
            section = [frame[key] for key in ("e_kpa", "g_kpa", "area_m2", "torsion_m4")]
            section += list(bending * (1 if first <= piece <= last else STIFFER))
            self.ops.element("ElasticTimoshenkoBeam", tag, *ends[piece].tolist(), *section, transform)
        return np.array([x, y, np.cross(x, y)]), nodes, pieces

    def solve(self, loads, case):
        ops, steps = self.ops, stations(self.model, STATIONS)[:, 1]
        ops.timeSeries("Constant", 1)
        ops.pattern("Plain", 1, 1)
        for node, force in zip(self.nodes, loads.nodal[case], strict=True):
            ops.load(node, *force)
        for load_case, frame, stretch, force in zip(*vars(loads.on_frames).values(), strict=True):
            start, end = np.rint(stretch / steps[frame]).astype(int)
            if load_case == case and start == end:
                ops.load(self.inner[frame][start], *force, 0.0, 0.0, 0.0)
            elif load_case == case:
                x, y, z = self.axes[frame] @ force / np.ptp(stretch)
                ops.eleLoad("-ele", *self.pieces[frame][start:end], "-type", "-beamUniform", y, z, x)
        assert ops.analyze(1) == 0
        ends = np.array([[ops.eleResponse(tag, "localForce") for tag in pieces] for pieces in self.pieces])
        half = PIECES // 2 + 1  # under a point load, each station reports the side nearer to midspan
        forces = np.concatenate([-ends[:, :half, :6], ends[:, half - 1 :, 6:]], axis=1)
        return np.array([ops.nodeDisp(node) for node in self.nodes]), forces


def floor(expected):
    """Each value is judged against itself, or against a hundredth of the largest of its kind if that is more."""
    return np.abs(expected).reshape(-1, 6).max(axis=0) / 100


@pytest.mark.parametrize(("seed", "case"), [(1, 0), (2, 1), (3, 0)])
@FRAMES
def test_displacements_and_member_forces(verify, ops, seed, case):
    model, loads, masses = irregular_frame(seed)
    displacements, forces = Twin(ops, model, masses).solve(loads, case)
    solution = Solver(model).solve(loads)
    ours = solution.displacements[case]
    verify("Displacement, m or rad", ours, displacements, rel=WITHIN, floor=floor(displacements))
    ours = solution.frame_forces(stations(model, STATIONS))[case]
    verify("Member force, kN or kNm", ours, forces, rel=WITHIN, floor=floor(forces))


@pytest.mark.parametrize("seed", [1, 2, 3])
@FRAMES
def test_periods(verify, ops, seed):
    model, _, masses = irregular_frame(seed)
    Twin(ops, model, masses)
    expected = 2 * np.pi / np.sqrt(ops.eigen(8))
    verify("Period, s", find_modes(Solver(model), masses).periods_s[:8], expected, rel=WITHIN)
