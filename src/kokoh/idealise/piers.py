"""Piers: the rectangles of wall, between openings and between floors, whose forces an engineer designs for."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from kokoh.arrays import Bools, Ints
from kokoh.fem.model import NONE, Model
from kokoh.idealise.layout import Layout
from kokoh.idealise.tolerances import STEP
from kokoh.idealise.wall_mesh import WallGrid
from kokoh.structure import Pier, Strip

# A load on a wall spreads over its bearing and two thicknesses on each side (SNI 2847:2019 11.2.3.1).
_SPREAD_THICKNESSES = 2
_HALF_BEARING_M = 0.15


@dataclass(frozen=True, eq=False)
class ShellGrid:
    """A plane of wall, with the numbers that it has in the model."""

    number: int
    mesh: WallGrid
    shells: Ints  # of each cell, or NONE
    joints: Ints  # the leader of each node, or NONE
    floor_rows: frozenset[int]
    slabs_m: Mapping[int, float]  # the thickness of the slab whose top is at a row

    def elements(self, left: int, right: int, bottom: int, top: int) -> tuple[int, ...]:
        return tuple(dict.fromkeys(self.mesh.plane.parts[i].index for i in self._owners(left, right, bottom, top)))

    def thickness_m(self, left: int, right: int, bottom: int, top: int) -> float:
        return min(self.mesh.plane.parts[i].panel.thickness_m for i in self._owners(left, right, bottom, top))

    def _owners(self, left: int, right: int, bottom: int, top: int) -> list[int]:
        return sorted(set(self.mesh.cells[left:right, bottom:top].ravel().tolist()) - {NONE})


class Block(NamedTuple):
    """A pier's first and last line of nodes, along and up."""

    grid: ShellGrid
    left: int
    right: int
    bottom: int
    top: int


def shell_grids(layout: Layout, model: Model, floor_levels: Sequence[float]) -> list[ShellGrid]:
    grids, first_shell = [], 0
    for number, (mesh, kept) in enumerate(zip(layout.grids, layout.quads, strict=True)):
        if len(kept):
            shells = np.full(mesh.cells.shape, NONE)
            shells[tuple(np.argwhere(mesh.cells != NONE)[kept].T)] = first_shell + np.arange(len(kept))
            rows = {int(np.abs(mesh.z - z).argmin()) for z in floor_levels if np.abs(mesh.z - z).min() <= STEP}
            joints = np.where(mesh.nodes == NONE, NONE, model.leaders[mesh.nodes])
            slabs = {
                int(np.abs(mesh.z - plate.z).argmin()): min(slab.panel.thickness_m for slab in plate.slabs)
                for plate in (layout.plates[index] for index in sorted(mesh.plane.plates))
                if np.abs(mesh.z - plate.z).min() <= STEP
            }
            grids.append(ShellGrid(number, mesh, shells, joints, frozenset(rows), slabs))
        first_shell += len(kept)
    return grids


def find_blocks(grids: Sequence[ShellGrid]) -> list[Block]:
    """Each stack of like rows of cells."""
    blocks = []
    for grid in grids:
        started: dict[tuple[int, int], int] = {}
        for row in range(grid.shells.shape[1] + 1):
            runs = _runs_through_columns(grid, row) if row < grid.shells.shape[1] else []
            for run in [run for run in started if run not in runs or row in grid.floor_rows]:
                blocks.append(Block(grid, *run, started.pop(run), row))
            for run in runs:
                started.setdefault(run, row)
    return blocks


def runs_of(flags: Bools) -> list[tuple[int, int]]:
    changes = [place for place, (a, b) in enumerate(pairwise([False, *flags.tolist(), False])) if a != b]
    return list(zip(changes[::2], changes[1::2], strict=True))


def _runs_through_columns(grid: ShellGrid, row: int) -> list[tuple[int, int]]:
    """A column leaves a gap in the cells, but no gap in the wall."""
    runs: list[tuple[int, int]] = []
    for start, stop in runs_of(grid.shells[:, row] != NONE):
        if runs and (grid.joints[runs[-1][1], row : row + 2] == grid.joints[start, row : row + 2]).all():
            runs[-1] = runs[-1][0], stop
        else:
            runs.append((start, stop))
    return runs


def present(numbers: Ints) -> Ints:
    return numbers[numbers != NONE]


def pier_of(block: Block) -> Pier:
    grid, left, right, bottom, top = block
    mesh = grid.mesh
    return Pier(
        elements=grid.elements(left, right, bottom, top),
        wall=grid.number,
        foot=np.array([*mesh.plane.plan((mesh.s[left] + mesh.s[right]) / 2), mesh.z[bottom]]),
        direction=mesh.plane.direction,
        length_m=float(mesh.s[right] - mesh.s[left]),
        height_m=float(mesh.z[top] - mesh.z[bottom]),
        thickness_m=grid.thickness_m(left, right, bottom, top),
        foot_shells=present(grid.shells[left:right, bottom]),
        foot_nodes=present(mesh.nodes[left : right + 1, bottom]),
        head_shells=present(grid.shells[left:right, top - 1]),
        head_nodes=present(mesh.nodes[left : right + 1, top]),
    )


def find_strips(blocks: Sequence[Block], model: Model) -> tuple[Strip, ...]:
    """Wherever a beam or a plate is joined to a wall."""
    spans = model.frame_spans_m
    lying = np.linalg.norm(spans[:, :2], axis=1) > np.abs(spans[:, 2])
    loaded = np.zeros(len(model.nodes) + 1, bool)  # the last stands for NONE
    loaded[model.leaders[np.concatenate([model.frames.nodes[lying].ravel(), model.shells.triangles.ravel()])]] = True
    return tuple(strip for pier, block in enumerate(blocks) for strip in _strips(pier, block, loaded))


def _strips(pier: int, block: Block, loaded: Bools) -> Iterator[Strip]:
    grid, left, right, bottom, top = block
    s = grid.mesh.s[left : right + 1]
    reach = _HALF_BEARING_M + _SPREAD_THICKNESSES * grid.thickness_m(left, right, bottom, top)
    # The rows of cells under and over each loaded node.
    joints = grid.joints[left : right + 1, bottom : top + 1]
    beside = np.dstack([loaded[joints]] * 2)
    beside[:, 0, 0] = beside[:, -1, 1] = False
    at, rise, over = np.nonzero(beside)
    line, row = bottom + rise, bottom + rise + over - 1
    near = np.abs(s - s[at, None]) <= reach + 1e-6
    shells, nodes = grid.shells[left:right, row].T, grid.mesh.nodes[left : right + 1, line].T
    # Each node stands for half of the cell on either side of it.
    widths = np.diff(s) * (shells != NONE) * (near[:, :-1] / 2 + near[:, 1:] / 2)
    wide, near = widths > 0, near & (nodes != NONE)
    for number, width in enumerate(widths.sum(axis=1).tolist()):
        if width:
            yield Strip(
                pier=pier, width_m=width, shells=shells[number][wide[number]], nodes=nodes[number][near[number]]
            )
