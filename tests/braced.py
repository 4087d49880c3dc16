"""Small steel buildings, braced on all four sides, and a run of one."""

from itertools import pairwise

import kit
import numpy as np

import kokoh

BAY_M, STOREY_M, SLAB_M = 6.0, 4.0, 0.12
COLUMN = kit.ISection(0.4, 0.4, 0.02, 0.03)
BEAM = kit.ISection(0.4, 0.2, 0.01, 0.016)
PIPE = kit.Pipe(0.168, 0.008)
SITE = {"sds": 0.8, "sd1": 0.5, "s1": 0.4}
SIDES = {"A1-B1": ((0, 0), (1, 0)), "A2-B2": ((0, 6), (1, 0)), "A1-A2": ((0, 0), (0, 1)), "B1-B2": ((6, 0), (0, 1))}

# Where each brace of a bay has its foot and its head, along the bay.
CENTRE_LINK = ((0, 2.6), (6, 3.4))
COLUMN_LINK = ((0, 5.0),)
CHEVRON = ((0, 3), (6, 3))
CROSS = ((0, 6), (6, 0))
SINGLE = ((0, 6),)


def bare(storeys=2, column=COLUMN, beam=BEAM, bays=1, slab=True):
    """The slab lies on the beams, whose tops are at the storeys' heights less its thickness."""
    grid, levels = kit.Grid((BAY_M,) * bays, (BAY_M,) * bays), [STOREY_M * k for k in range(storeys + 1)]
    elements = []
    for number, (bottom, top) in enumerate(pairwise(levels), start=1):
        elements += [
            kit.Column(f"Kolom {point} L{number}", grid[point], bottom, top, column, material=kit.STEEL)
            for point in grid.points(grid.bays)
        ]
        for a, b in grid.spans(grid.bays):
            ends = (*grid[a], top - SLAB_M), (*grid[b], top - SLAB_M)
            elements.append(kit.Beam(f"Balok {a}-{b} L{number}", *ends, beam, material=kit.STEEL))
        if slab:
            elements.append(kit.Slab(f"Pelat L{number}", grid.outline(grid.bays, 0.1), top, SLAB_M))
    return kit.Model("Gedung", kit.storeys(levels), tuple(elements))


def braced(pattern, section=PIPE, storeys=2, short_m=0.0, drop_m=SLAB_M + 0.2, **frame):
    """Braces are aimed `drop_m` under each floor, by default at the beams' axes, and stop `short_m` from there."""
    braces = []
    for side, (origin, way) in SIDES.items():
        for number in range(1, storeys + 1):
            for k, (foot, head) in enumerate(pattern, start=1):
                low = np.array([*np.add(origin, np.multiply(way, foot)), max(0, STOREY_M * (number - 1) - drop_m)])
                high = np.array([*np.add(origin, np.multiply(way, head)), STOREY_M * number - drop_m])
                high -= short_m * (high - low) / np.linalg.norm(high - low)
                ends = tuple(low.tolist()), tuple(high.tolist())
                braces.append(kit.Brace(f"Bresing {side}.{k} L{number}", *ends, section, material=kit.STEEL))
    return bare(storeys, **frame).add(*braces)


class Run:
    def __init__(self, model, folder, **settings):
        path = model.write(folder / "model.ifc")
        self.assessment = kokoh.check(path, kokoh.Project.model_validate({"site": SITE} | settings))._assessment
        self.structure, self.response = self.assessment.idealisation.structure, self.assessment.response
        self.elements = {each.element.name: each for each in self.assessment.elements}

    def check(self, name, check_id):
        return next(check for check in self.elements[name].checks if check.id == check_id)

    def ids(self, name):
        return {check.id for check in self.elements[name].checks}

    def frames(self, name):
        index = self.assessment.elements.index(self.elements[name])
        return [frame for frame, elements in enumerate(self.structure.origins.elements) if index in elements]

    def forces(self, name, case):
        """(stations, 6)"""
        demands = self.response.demands
        return demands.frame_forces[demands.cases.index(case), self.frames(name)].reshape(-1, 6)

    def connection(self, name, end):
        index = self.assessment.elements.index(self.elements[name])
        return next(each for each in self.assessment.connections if (each.element, each.end) == (index, end))

    @property
    def findings(self):
        return {finding.code for finding in self.assessment.findings}
