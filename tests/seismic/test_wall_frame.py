"""Six storeys of frame round an off-centre core with doors and windows: as IFC through `kokoh.check`, and in OpenSees.

The OpenSees model, its masses and its static forces are made from the description below, and take nothing from Kokoh.
"""

from collections import defaultdict
from itertools import count, pairwise, product

import kit
import numpy as np
import pytest
from fem.test_opensees import ops  # noqa: F401
from pytest import approx

import kokoh

XS, YS, STOREYS, HEIGHT = (0, 5, 9, 15, 21), (0, 5, 9, 15), 6, 3.5
COLUMN, BEAM_WIDTH, BEAM_DEPTH, SLAB, WALL, FINISHES_KPA, FC_MPA = 0.5, 0.3, 0.6, 0.12, 0.25, 1.5, 30
CORE = ((5, 5), (9, 5), (9, 9), (5, 9))
# By side of the core, in every storey: the distance along it, the sill, the width and the height.
OPENINGS = {0: (1.5, 0, 1, 2.5), 1: (1, 1, 1.5, 1.5)}
SDS, SD1, R, CD = 0.8, 0.5, 7, 5.5
PROJECT = {
    "site": {"sds": SDS, "sd1": SD1, "s1": 0.4},
    "building": {"system": "rc-dual"},
    "analysis": {"procedure": "static", "rigid_zone_factor": 0, "p_delta": False},
}
WITHIN = 0.05
WALL_FRAME = pytest.mark.verifies("Seismic", "opensees", "Six-storey frame round a core with openings, from IFC")

LEVELS = HEIGHT * np.arange(STOREYS + 1)
SIDES = list(pairwise((*CORE, CORE[0])))
COLUMNS = [point for point in product(XS, YS) if point not in CORE]
BEAMS = [((a, y), (b, y)) for a, b in pairwise(XS) for y in YS] + [
    ((x, a), (x, b)) for a, b in pairwise(YS) for x in XS
]
BEAMS = [(a, b) for a, b in BEAMS if not (a in CORE and b in CORE)]
E_KPA, CELL = 4700e3 * FC_MPA**0.5, 0.5


def as_ifc(path):
    concrete, edge, parts = {"material": kit.concrete(FC_MPA)}, BEAM_WIDTH / 2, []
    square, deep = kit.Rectangle(COLUMN, COLUMN), kit.Rectangle(BEAM_WIDTH, BEAM_DEPTH)
    for low, z in pairwise(LEVELS.tolist()):
        parts += [kit.Column(f"Kolom {at} {z}", at, low, z, square, **concrete) for at in COLUMNS]
        parts += [kit.Beam(f"Balok {a} {b} {z}", (*a, z), (*b, z), deep, **concrete) for a, b in BEAMS]
        parts.append(kit.Slab(f"Pelat {z}", kit.box(-edge, -edge, XS[-1] + edge, YS[-1] + edge), z, SLAB, **concrete))
        for side, (a, b) in enumerate(SIDES):
            holes = [kit.Opening(*OPENINGS[side])] if side in OPENINGS else []
            parts.append(kit.Wall(f"Dinding geser {side} {z}", a, b, low, z, WALL, holes, **concrete))
    return kit.Model("Gedung", kit.storeys(LEVELS.tolist()), tuple(parts)).write(path)


def floor_mass(roof):
    """Its mass, centre and polar inertia. The roof takes half of the columns and walls of a storey."""
    plan, upright = np.add((XS[-1], YS[-1]), BEAM_WIDTH), 0.5 if roof else 1
    lumps = [((24 * SLAB + FINISHES_KPA) * plan.prod(), (XS[-1] / 2, YS[-1] / 2), plan @ plan / 12)]
    lumps += [(24 * COLUMN**2 * (HEIGHT - SLAB) * upright, at, 0) for at in COLUMNS]
    for a, b in BEAMS:
        clear = np.linalg.norm(np.subtract(a, b)) - sum(WALL if end in CORE else COLUMN for end in (a, b)) / 2
        lumps.append((24 * BEAM_WIDTH * (BEAM_DEPTH - SLAB) * clear, np.add(a, b) / 2, clear**2 / 12))
    for side, (a, b) in enumerate(SIDES):
        face = 4 * (HEIGHT - SLAB) - np.prod(OPENINGS.get(side, (0,) * 4)[2:])
        lumps.append((24 * WALL * face * upright, np.add(a, b) / 2, 4**2 / 12))
    kn, places, own = (np.array(column) for column in zip(*lumps, strict=True))
    centre = kn @ places / kn.sum()
    return kn.sum() / 9.81, centre, kn @ (own + ((places - centre) ** 2).sum(axis=1)) / 9.81


class Twin:
    """Timoshenko frames on their centre lines, and MITC4 shells of half a metre, with the cracking of SNI 2847."""

    def __init__(self, ops):  # noqa: F811
        self.ops, self.tags, self.nodes = ops, count(1), defaultdict(lambda: next(self.tags))
        ops.wipe()
        ops.model("basic", "-ndm", 3, "-ndf", 6)
        ops.geomTransf("Linear", 1, 1.0, 0.0, 0.0)
        ops.geomTransf("Linear", 2, 0.0, 0.0, 1.0)
        ops.section("ElasticMembranePlateSection", 1, 0.7 * E_KPA, 0.2, WALL, 0.0, 0.25 / 0.7)
        self.columns = [[self.column(at, low, z) for at in COLUMNS] for low, z in pairwise(LEVELS)]
        for low, z in pairwise(LEVELS):
            for side in range(4):
                self.wall(side, low)
            for a, b in BEAMS:
                self.beam(a, b, z)
        self.masses = [floor_mass(roof=z == LEVELS[-1]) for z in LEVELS[1:]]
        self.centres = [self.floor(z, *mass) for z, mass in zip(LEVELS[1:], self.masses, strict=True)]
        ops.fixZ(0.0, *[1] * 6)
        ops.constraints("Transformation")
        ops.numberer("RCM")
        ops.system("Mumps")
        ops.algorithm("Linear")
        ops.integrator("LoadControl", 1.0)
        ops.analysis("Static")

    def node(self, *point):
        point = tuple(np.round(point, 6).astype(float).tolist())
        if point not in self.nodes:
            self.ops.node(self.nodes[point], *point)
        return self.nodes[point]

    def frame(self, start, end, width, depth, cracked, torsion, transform):
        area, strong, weak = width * depth, width * depth**3 / 12, depth * width**3 / 12
        twist = torsion * depth * width**3 * (1 / 3 - 0.21 * width / depth * (1 - (width / depth) ** 4 / 12))
        section = (E_KPA, E_KPA / 2.4, area, twist, cracked * strong, cracked * weak, area / 1.2, area / 1.2)
        ends = self.node(*start), self.node(*end)
        self.ops.element("ElasticTimoshenkoBeam", tag := next(self.tags), *ends, *section, transform)
        return tag

    def column(self, at, low, z):
        return self.frame((*at, low), (*at, z), COLUMN, COLUMN, 0.7, 1, 1)

    def beam(self, a, b, z):
        self.frame((*a, z), (*b, z), BEAM_WIDTH, BEAM_DEPTH, 0.35, 0.2, 2)
        for end, other in ((a, b), (b, a)):
            if end in CORE:
                # A shell cannot take a moment at one node, so the beam runs on for two cells into the wall.
                step = CELL * np.sign(np.subtract(end, other))
                for cell in range(2):
                    start = end + cell * step
                    self.frame((*start, z), (*(start + step), z), BEAM_WIDTH, BEAM_DEPTH, 1, 0.2, 2)

    def wall(self, side, low):
        (a, b), (along, sill, width, height) = np.array(SIDES[side]), OPENINGS.get(side, (0,) * 4)
        for s, z in product(np.arange(0, 4, CELL), np.arange(0, HEIGHT, CELL)):
            if not (along <= s < along + width and sill <= z < sill + height):
                corners = ((s, z), (s + CELL, z), (s + CELL, z + CELL), (s, z + CELL))
                nodes = [self.node(*(a + (b - a) * run / 4), low + rise) for run, rise in corners]
                self.ops.element("ShellMITC4", next(self.tags), *nodes, 1)

    def floor(self, z, mass, centre, polar):
        tied = [tag for point, tag in self.nodes.items() if point[2] == z]
        tag = self.node(*centre, z)
        self.ops.fix(tag, 0, 0, 1, 1, 1, 0)
        self.ops.mass(tag, mass, mass, 0.0, 0.0, 0.0, polar)
        self.ops.rigidDiaphragm(3, tag, *tied)
        return tag

    def push(self, tag, loads):
        """The floors' (ux, uy, rz) and the columns' shears in x and y, under (floors, 3) loads at the centres."""
        self.ops.timeSeries("Constant", tag)
        self.ops.pattern("Plain", tag, tag)
        for node, (fx, fy, mz) in zip(self.centres, loads.tolist(), strict=True):
            self.ops.load(node, fx, fy, 0.0, 0.0, 0.0, mz)
        assert self.ops.analyze(1) == 0
        sway = np.array([self.ops.nodeDisp(node) for node in self.centres])[:, [0, 1, 5]]
        shears = np.array([[self.ops.eleForce(each)[6:8] for each in storey] for storey in self.columns]).sum(axis=1)
        self.ops.remove("loadPattern", tag)
        return sway, shears


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return kokoh.check(as_ifc(tmp_path_factory.mktemp("core") / "core.ifc"), kokoh.Project(**PROJECT))


@pytest.fixture(scope="module")
def twin(ops):  # noqa: F811
    twin = Twin(ops)
    periods = 2 * np.pi / np.sqrt(ops.eigen(3))
    shapes = np.array([ops.nodeEigenvector(twin.centres[-1], mode)[:2] for mode in (1, 2, 3)])
    weights, found = 9.81 * np.array([mass for mass, *_ in twin.masses]), {"periods": periods}
    approximate = 0.0488 * LEVELS[-1] ** 0.75
    for axis, name in enumerate("xy"):
        period = np.clip(periods[np.abs(shapes[:, axis]).argmax()], approximate, 1.4 * approximate)
        moments = weights * LEVELS[1:] ** np.interp(period, (0.5, 2.5), (1, 2))
        forces = min(SDS, SD1 / period) / R * weights.sum() * moments / moments.sum()
        sway, in_columns = twin.push(1 + axis, np.outer(forces, np.eye(3)[axis]))
        shears = forces[::-1].cumsum()[::-1]
        drifts = CD * np.diff(sway[:, axis], prepend=0) / HEIGHT
        found[name] = {"shears": shears, "drifts": drifts, "wall": 1 - in_columns[:, axis] / shears}
    return found


def storeys(results, axis, key):
    return np.array([storey[axis][key] for storey in results.to_dict()["storeys"]])


@WALL_FRAME
def test_periods(verify, results, twin):
    verify("Period, s", results.to_dict()["seismic"]["periods_s"][:3], twin["periods"], rel=WITHIN)


@pytest.mark.parametrize("axis", "xy")
@WALL_FRAME
def test_shears_and_drifts(verify, results, twin, axis):
    verify("Storey shear, kN", storeys(results, axis, "shear_kn"), twin[axis]["shears"], rel=WITHIN)
    verify("Drift ratio", storeys(results, axis, "drift_ratio"), twin[axis]["drifts"], rel=WITHIN)


@pytest.mark.parametrize("axis", "xy")
@WALL_FRAME
def test_the_share_of_the_walls(verify, results, twin, axis):
    shares = storeys(results, axis, "wall_shear_kn") / storeys(results, axis, "shear_kn")
    verify("Walls' share of the shear", shares, twin[axis]["wall"], rel=WITHIN)


@pytest.mark.parametrize("axis", [0, 1])
def test_the_walls_and_columns_of_every_storey_sum_to_its_shear(results, axis):
    structure, demands = results._assessment.idealisation.structure, results._assessment.response.demands
    case, model, sums = demands.cases.index("E" + "xy"[axis]), structure.model, np.zeros(STOREYS)

    def add(z_m, own_z, forces):
        sums[int(z_m // HEIGHT)] += (forces[2] * own_z + forces[1] * np.array([own_z[1], -own_z[0]]))[axis]

    for pier, forces in zip(structure.piers, demands.pier_forces[case, :, 0], strict=True):
        if pier.foot[2] in LEVELS:
            add(pier.foot[2], pier.direction, forces)
    for frame, (low, high) in enumerate(model.nodes[model.frames.nodes, 2]):
        if high - low > HEIGHT / 2:
            add((low + high) / 2, model.frames.up[frame, :2], demands.frame_forces[case, frame, 0])
    assert sums == approx(storeys(results, "xy"[axis], "shear_kn"), rel=1e-6)
