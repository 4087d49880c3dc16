"""The towers of the benchmark, which are too big to keep: python samples/tower.py FOLDER

The main one has 40 storeys of 3.6 m on 9 x 9 bays of 6 m. Another has a core of walls in its middle bay, and another
has only the top four storeys.
"""

import sys
from itertools import pairwise
from pathlib import Path

import kit

STOREYS, BAYS, STOREY_M, BAY_M = 40, 9, 3.6, 6.0
FC_MPA = 40
BEAM_M = (0.45, 0.8)
PROJECT = '[site]\nss = 0.8\ns1 = 0.39\nsite_class = "SD"\n'


def column_side_m(storeys_above):
    return 0.7 + 0.2 * (storeys_above // 10)


def tower(storeys=STOREYS, *, core=False):
    grid, concrete, beam = kit.Grid([BAY_M] * BAYS, [BAY_M] * BAYS), kit.concrete(FC_MPA), kit.Rectangle(*BEAM_M)
    elevations = [STOREY_M * level for level in range(storeys + 1)]
    near, far = BAY_M * (BAYS // 2), BAY_M * (BAYS // 2 + 1)
    corners = [(near, near), (far, near), (far, far), (near, far), (near, near)]
    elements = []
    for number, (bottom, top) in enumerate(pairwise(elevations), start=1):
        column = kit.Rectangle(*[column_side_m(storeys - number)] * 2)
        elements += kit.storey_frame(
            grid, grid.bays, f"L{number}", bottom, top, column=column, beam=beam, slab_m=0.16, material=concrete
        )
        elements += [
            kit.Wall(f"Dinding geser {face} L{number}", start, end, bottom, top, 0.45, material=concrete)
            for face, (start, end) in enumerate(pairwise(corners) if core else (), start=1)
        ]
    return kit.Model("Menara", kit.storeys(elevations), tuple(elements))


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    for name, model in {"tower": tower(), "tower-core": tower(core=True), "tower-tenth": tower(STOREYS // 10)}.items():
        model.write(folder / f"{name}.ifc", kit.Style(shares=False))
        (folder / f"{name}.toml").write_text(PROJECT, "ascii")
