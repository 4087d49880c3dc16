"""The tower of the benchmark: 40 storeys of 3.6 m on 9 x 9 bays of 6 m, with or without a core of walls."""

from itertools import pairwise

import kit

STOREYS, BAYS, STOREY_M, BAY_M = 40, 9, 3.6, 6.0
CONCRETE = kit.concrete(40)
BEAM = kit.Rectangle(0.45, 0.8)
PROJECT = {"site": {"ss": 0.8, "s1": 0.39, "site_class": "SD"}}


def tower(storeys=STOREYS, bays=BAYS, *, core=False):
    """Columns are 700 mm in the top ten storeys, and 200 mm larger for each ten below."""
    grid = kit.Grid([BAY_M] * bays, [BAY_M] * bays)
    elevations = [STOREY_M * level for level in range(storeys + 1)]
    near, far = BAY_M * (bays // 2), BAY_M * (bays // 2 + 1)
    corners = [(near, near), (far, near), (far, far), (near, far), (near, near)]
    elements = []
    for number, (bottom, top) in enumerate(pairwise(elevations), start=1):
        side = 0.7 + 0.2 * ((storeys - number) // 10)
        column = kit.Rectangle(side, side)
        elements += kit.storey_frame(
            grid, grid.bays, f"L{number}", bottom, top, column=column, beam=BEAM, slab_m=0.16, material=CONCRETE
        )
        elements += [
            kit.Wall(f"Dinding geser {face} L{number}", start, end, bottom, top, 0.45, material=CONCRETE)
            for face, (start, end) in enumerate(pairwise(corners) if core else (), start=1)
        ]
    return kit.Model("Menara", kit.storeys(elevations), tuple(elements))
