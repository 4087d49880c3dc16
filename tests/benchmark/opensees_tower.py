"""OpenSeesPy builds the tower's frame and finds 30 modes. Prints the seconds that took, and the first period."""

import math
import sys
from itertools import product
from pathlib import Path
from time import perf_counter

import openseespy.opensees as ops

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "samples"))

from tower import BAY_M, BAYS, BEAM_M, FC_MPA, STOREY_M, STOREYS, column_side_m

E_KPA = 4700e3 * math.sqrt(FC_MPA)
FLOOR_T_M2 = 1.2
LINES = range(BAYS + 1)


def node(level, i, j):
    return 1 + (level * len(LINES) + i) * len(LINES) + j


def member(tag, ends, width, depth, cracked, transformation):
    torsion = 0.14 * depth * width**3
    inertias = cracked * width * depth**3 / 12, cracked * depth * width**3 / 12
    ops.element("elasticBeamColumn", tag, *ends, width * depth, E_KPA, E_KPA / 2.4, torsion, *inertias, transformation)


def build():
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.geomTransf("Linear", 1, 1, 0, 0)
    ops.geomTransf("Linear", 2, 0, 0, 1)
    tags, width = iter(range(1, 10**6)), BAYS * BAY_M
    for level, i, j in product(range(STOREYS + 1), LINES, LINES):
        here = node(level, i, j)
        ops.node(here, i * BAY_M, j * BAY_M, level * STOREY_M)
        if not level:
            ops.fix(here, 1, 1, 1, 1, 1, 1)
            continue
        side = column_side_m(STOREYS - level)
        member(next(tags), (node(level - 1, i, j), here), side, side, 0.7, 1)
        for before in (node(level, i - 1, j),) * (i > 0) + (node(level, i, j - 1),) * (j > 0):
            member(next(tags), (before, here), *BEAM_M, 0.35, 2)
    for level in range(1, STOREYS + 1):
        centre, mass = 10**6 + level, FLOOR_T_M2 * width**2
        ops.node(centre, width / 2, width / 2, level * STOREY_M)
        ops.fix(centre, 0, 0, 1, 1, 1, 0)
        ops.mass(centre, mass, mass, 0, 0, 0, mass * width**2 / 6)
        ops.rigidDiaphragm(3, centre, *(node(level, i, j) for i, j in product(LINES, LINES)))


start = perf_counter()
build()
ops.constraints("Transformation")
ops.numberer("Plain")
ops.system("Mumps")
ops.algorithm("Linear")
ops.integrator("LoadControl", 1)
ops.analysis("Static")
lowest = ops.eigen(30)[0]
print(perf_counter() - start, 2 * math.pi / math.sqrt(lowest))
