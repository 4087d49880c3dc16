"""Spandrels: the wall over each opening, which spans as a beam."""

from collections.abc import Iterator, Sequence

import numpy as np

from kokoh.arrays import Bools
from kokoh.fem.model import NONE, Model
from kokoh.idealise.piers import ShellGrid, runs_of
from kokoh.idealise.tolerances import HEADROOM
from kokoh.structure import Spandrel


def find_spandrels(grids: Sequence[ShellGrid], model: Model) -> tuple[Spandrel, ...]:
    # The last of each flag stands for NONE.
    on_wall, standing = np.zeros((2, len(model.nodes) + 1), bool)
    on_wall[model.leaders[model.shells.quads[:, 2:]]] = True
    standing[:-1] = model.restraints[:, 2]
    return tuple(spandrel for grid in grids for spandrel in _spandrels(grid, on_wall, standing | on_wall))


def _spandrels(grid: ShellGrid, on_wall: Bools, standing: Bools) -> Iterator[Spandrel]:
    solid = grid.shells != NONE
    stands = standing[grid.joints]
    # A cell whose two lower corners stand spans only if there is a gap in its own wall under it.
    over_gap = np.cumsum(np.pad(solid, ((0, 0), (1, 0)))[:, :-1], axis=1) > 0
    in_air = ~(stands[:-1, :-1] & stands[1:, :-1]) | over_gap
    soffit = solid & ~np.pad(solid, ((0, 0), (1, 0)))[:, :-1] & in_air
    for row in np.flatnonzero(soffit.any(axis=0)).tolist():
        for left, right in runs_of(soffit[:, row]):
            if grid.joints[left, row] != grid.joints[right, row]:
                top, bounded = _top(grid, left, right, row)
                couples = bounded and row not in grid.floor_rows and on_wall[grid.joints[[left, right], row]].all()
                yield _spandrel(grid, left, right, row, top, couples=bool(couples))


def _top(grid: ShellGrid, left: int, right: int, bottom: int) -> tuple[int, bool]:
    """The next opening or the wall's top; or, where a storey of solid wall follows, the floor under that storey."""
    z, rows = grid.mesh.z, grid.shells.shape[1]
    top = next((row for row in range(bottom + 1, rows) if (grid.shells[left:right, row] == NONE).any()), rows)
    floor = min((row for row in grid.floor_rows if row > bottom), default=top)
    return (floor, False) if z[top] - z[floor] > HEADROOM else (top, True)


def _spandrel(grid: ShellGrid, left: int, right: int, bottom: int, top: int, *, couples: bool) -> Spandrel:
    mesh = grid.mesh
    middle = left + int(np.abs(mesh.s[left:right] - (mesh.s[left] + mesh.s[right]) / 2).argmin())
    lines, level = (left, middle, right), (mesh.z[bottom] + mesh.z[top]) / 2
    return Spandrel(
        elements=grid.elements(left, right, bottom, top),
        direction=mesh.plane.direction,
        span_m=float(mesh.s[right] - mesh.s[left]),
        depth_m=float(mesh.z[top] - mesh.z[bottom]),
        thickness_m=grid.thickness_m(left, right, bottom, top),
        couples=couples,
        points=np.array([(*mesh.plane.plan(mesh.s[line]), level) for line in lines]),
        shells=tuple(grid.shells[cell, bottom:top] for cell in (left, middle, right - 1)),
        nodes=tuple(mesh.nodes[line, bottom : top + 1] for line in lines),
    )
