"""Each pier as a part of its wall: the flanges and columns that bend with it, and what holds it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise, permutations
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Polygon

from kokoh.arrays import Bools, Floats
from kokoh.building.model import Role, Substance
from kokoh.building.outlines import second_moments
from kokoh.codes.sni2847.walls import flange_overhang
from kokoh.fem.model import NONE, Model
from kokoh.grouping import remembering
from kokoh.idealise.piers import Block, ShellGrid, present
from kokoh.idealise.tolerances import END_REACH
from kokoh.structure import Flange, FrameOrigins, Leg, Member, Pier, WallSection

_TURNS = np.linspace(0, np.pi, 8, endpoint=False)  # of the neutral axis
_BRACING_SINE = 0.5  # a wall or beam holds a wall that it meets at 30 degrees or more
_WELD_M = 0.06  # pieces of a section this near are one

Edge = tuple[int, int]  # the joints at the foot and the head of a cell's side


class _Part(NamedTuple):
    """Of a section."""

    corners: Floats  # in plan
    end: int
    beyond_m: float


class _Walls:
    """Finds what meets a pier along each upright line of its nodes."""

    def __init__(
        self,
        blocks: Sequence[Block],
        piers: Sequence[Pier],
        model: Model,
        members: Sequence[Member],
        origins: FrameOrigins,
    ) -> None:
        self.blocks, self.piers, self.model, self.origins = blocks, piers, model, origins
        at: dict[Edge, list[tuple[int, int, int]]] = defaultdict(list)  # pier, line and row
        self.pier_at = {block.grid: np.full(block.grid.shells.shape, NONE) for block in blocks}
        for pier, (grid, left, right, bottom, top) in enumerate(blocks):
            self.pier_at[grid][left:right, bottom:top] = pier
            for row in range(bottom, top):
                for line, edge in _edges(grid, left, right, row):
                    at[edge].append((pier, line, row))
        # By pier and row: the line of this pier, with the other pier, its line and its row.
        self.crossing: dict[tuple[int, int], list[tuple[int, int, int, int]]] = defaultdict(list)
        for meeting in at.values():
            for (pier, line, row), met in permutations(meeting, 2):
                if blocks[met[0]].grid is not blocks[pier].grid:
                    self.crossing[pier, row].append((line, *met))
        for crossings in self.crossing.values():
            crossings.sort()
        joints = model.frame_joints.tolist()
        concrete = [
            frame
            for member in members
            if member.role is Role.COLUMN
            for frame in member.frames
            if origins.materials[frame].substance is Substance.CONCRETE and joints[frame][0] != joints[frame][1]
        ]
        self.columns = [{joints[frame][end]: frame for frame in concrete} for end in (0, 1)]
        self.held = dict(self._held())
        # Piers over one another have the same answers.
        self.holding_rows, self.shape_of, self.is_near = (
            cache(self._holding_rows),
            remembering(_shape),
            remembering(_is_near),
        )

    def _held(self) -> Iterator[tuple[ShellGrid, Bools]]:
        """For each node of each grid, whether a support, a floor or a beam across the wall holds it."""
        model = self.model
        spans, joints = model.frame_spans_m, model.frame_joints
        lengths = np.linalg.norm(spans, axis=1)
        firm = np.append(model.restraints[:, :2].any(axis=1) | (model.diaphragms != NONE), False)
        firm[model.leaders[model.shells.triangles]] = True
        # A floor that was drawn without its slab holds a wall by any of its beams.
        on_beam = np.zeros(len(firm), bool)
        on_beam[joints[np.linalg.norm(spans[:, :2], axis=1) > np.abs(spans[:, 2])]] = True
        for grid in self.pier_at:
            held, (x, y) = firm.copy(), grid.mesh.plane.direction
            held[joints[np.abs(spans @ (y, -x, 0)) >= _BRACING_SINE * lengths]] = True
            yield (
                grid,
                held[grid.joints] | (on_beam[grid.joints] & np.isin(range(len(grid.mesh.z)), [*grid.floor_rows])),
            )

    def _holding_rows(self, grid: ShellGrid, left: int, right: int) -> list[tuple[int, bool]]:
        """The rows at which a pier under this stretch is held, or else (False) has a cross wall."""
        held, rows = self.held[grid].T.tolist(), []
        for row, piers in enumerate(self.pier_at[grid][left:right].T.tolist(), start=1):
            under = set(piers) - {NONE}
            is_held = any(any(held[row][self.blocks[pier].left : self.blocks[pier].right + 1]) for pier in under)
            if is_held or any(_ribs(self, pier, row - 1) for pier in under):
                rows.append((row, is_held))
        return rows

    def end_at(self, pier: int, line: int) -> int:
        block = self.blocks[pier]
        return {block.left: 0, block.right: 1}.get(line, NONE)


def find_legs(
    blocks: Sequence[Block], piers: Sequence[Pier], model: Model, members: Sequence[Member], origins: FrameOrigins
) -> tuple[Leg, ...]:
    if not piers:
        return ()
    walls = _Walls(blocks, piers, model, members, origins)
    return tuple(_leg(walls, pier) for pier in range(len(piers)))


def _edges(grid: ShellGrid, left: int, right: int, row: int) -> Iterator[tuple[int, Edge]]:
    for line, (foot, head) in enumerate(grid.joints[left : right + 1, row : row + 2].tolist(), left):
        if foot != head and NONE not in (foot, head):
            yield line, (foot, head)


def _leg(walls: _Walls, pier: int) -> Leg:
    grid, left, right, bottom, _ = block = walls.blocks[pier]
    mesh, solid = grid.mesh, grid.shells != NONE
    rows = np.flatnonzero(solid[left:right].any(axis=0))
    lowest, highest = int(rows[0]), int(rows[-1]) + 1
    height = float(mesh.z[highest] - mesh.z[lowest])
    (foot, beyond_foot), (head, beyond_head) = (_section(walls, pier, end, height) for end in (0, 1))
    unbraced, cantilever = _unbraced(walls, pier, lowest, highest)
    under = present(walls.pier_at[grid][left:right, bottom - 1]) if bottom else np.empty(0, int)
    cells = np.flatnonzero(solid[:, bottom : block.top].any(axis=1))
    return Leg(
        sections=(foot, head),
        beyond_m=(min(beyond_foot[0], beyond_head[0]), min(beyond_foot[1], beyond_head[1])),
        unbraced_m=unbraced,
        cantilever=cantilever,
        wall_z_m=(float(mesh.z[lowest]), float(mesh.z[highest])),
        wall_length_m=float(mesh.s[cells[-1] + 1] - mesh.s[cells[0]]),
        top_node=int(present(mesh.nodes[left : right + 1, highest])[0]),
        below=int(np.bincount(under).argmax()) if len(under) else NONE,
    )


def _unbraced(walls: _Walls, pier: int, lowest: int, highest: int) -> tuple[float, bool]:
    """A row is held where the pier is held, or the wall that runs on from it in that row."""
    grid, left, right, bottom, top = walls.blocks[pier]
    z = grid.mesh.z
    rows = [lowest, *(row for row, is_held in walls.holding_rows(grid, left, right) if is_held or row <= bottom)]
    clear = [
        max(0.0, float(z[b] - z[a]) - grid.slabs_m.get(b, 0.0)) for a, b in pairwise(rows) if a < top and b > bottom
    ]
    free = float(z[highest] - z[rows[-1]]) if rows[-1] < top else 0.0
    # Cross walls hold it too: it buckles between them, or as an outstand of twice its reach.
    s = grid.mesh.s
    places = s[sorted(_ribs(walls, pier, bottom) & _ribs(walls, pier, top - 1))]
    if len(places):
        sideways = float(max(2 * (places[0] - s[left]), 2 * (s[right] - places[-1]), *np.diff(places)))
        if sideways < max(2 * free, *clear, 0.0):
            return sideways, False
    return (free, True) if 2 * free > max(clear, default=0.0) else (max(clear, default=0.0), False)


def _ribs(walls: _Walls, pier: int, row: int) -> set[int]:
    """The lines of a pier at which a cross wall stiffens it."""
    x, y = walls.piers[pier].direction.tolist()
    ways = ((line, *walls.piers[other].direction.tolist()) for line, other, _, _ in walls.crossing[pier, row])
    return {line for line, dx, dy in ways if abs(y * dx - x * dy) >= _BRACING_SINE}


def _section(walls: _Walls, number: int, end: int, wall_height_m: float) -> tuple[WallSection, list[float]]:
    """Also how far it runs on past each end of the web."""
    pier, block = walls.piers[number], walls.blocks[number]
    row = block.top - 1 if end else block.bottom
    shells, nodes = ([pier.head_shells], [pier.head_nodes]) if end else ([pier.foot_shells], [pier.foot_nodes])
    columns = dict(_columns(walls, number, row, end))
    flanges, parts, taken = [], list(columns.values()), set[int]()
    for line, other, at, other_row in walls.crossing[number, row]:
        first, last = _effective_lines(walls, other, at, other_row, wall_height_m)
        grid, left, right, _, _ = walls.blocks[other]
        cells = present(grid.shells[first:last, other_row])
        if len(cells) and taken.isdisjoint(cells.tolist()):
            taken.update(cells.tolist())
            shells.append(cells)
            nodes.append(present(grid.mesh.nodes[first : last + 1, other_row + end]))
            s = grid.mesh.s.tolist()
            start, stop = (s[each] - (s[left] + s[right]) / 2 for each in (first, last))
            flange, met = Flange(other, start, stop, walls.end_at(number, line)), walls.piers[other]
            flanges.append(flange)
            parts.append(_Part(_rectangle(met, start, stop), flange.end, met.thickness_m / 2))

    beyond = [max((part.beyond_m for part in parts if part.end == side), default=0.0) for side in (0, 1)]
    # A column brings its own concrete; against a cross wall the web fills the corner.
    filled = [0.0 if any(part.end == side for part in columns.values()) else beyond[side] for side in (0, 1)]
    web = _rectangle(pier, -pier.length_m / 2 - filled[0], pier.length_m / 2 + filled[1])
    x, y = pier.direction.tolist()
    axes = np.array([(y, -x), (x, y)])
    pieces = (((corners - pier.foot[:2]) @ axes.T).round(4) for corners in (web, *(part.corners for part in parts)))
    outline, centroid, inertia, normals = walls.shape_of(*pieces)
    section = WallSection(
        outline=outline,
        centroid=np.append(pier.foot[:2] + centroid @ axes, pier.foot[2] + end * pier.height_m),
        inertia_m4=inertia,
        normals=normals,
        flanges=tuple(flanges),
        columns=tuple(columns),
        column_ends=tuple(part.end for part in columns.values()),
        shells=np.concatenate(shells),
        nodes=np.unique(np.concatenate(nodes)),
    )
    return section, beyond


def _columns(walls: _Walls, number: int, row: int, end: int) -> Iterator[tuple[int, _Part]]:
    """The concrete columns that are tied to the pier over the whole of this row."""
    (grid, left, right, _, _), pier, model = walls.blocks[number], walls.piers[number], walls.model
    for line, edge in _edges(grid, left, right, row):
        if edge[0] in walls.columns[0] and edge[1] in walls.columns[1]:
            frame = walls.columns[end][edge[end]]
            up, centre = model.frames.up[frame, :2], model.nodes[model.frames.nodes[frame, end], :2]
            axes = np.array([(up[1], -up[0]), up])
            corners = shapely.get_coordinates(walls.origins.sections[frame].outline.exterior) @ axes + centre
            along = (corners - pier.foot[:2]) @ pier.direction
            side = int(along.mean() > 0)
            beyond = float(along.max() if side else -along.min()) - pier.length_m / 2
            if walls.is_near(corners, _rectangle(pier, -pier.length_m / 2, pier.length_m / 2)):
                at_end = beyond > 0 or walls.end_at(number, line) != NONE
                yield frame, _Part(corners, side if at_end else NONE, max(beyond, 0.0))


def _effective_lines(walls: _Walls, flange: int, at: int, row: int, wall_height_m: float) -> tuple[int, int]:
    """The lines of nodes nearest to the two ends of the effective flange."""
    grid, left, right, _, _ = walls.blocks[flange]
    s, web = grid.mesh.s.tolist(), grid.joints[at, row]
    others = [s[line] - s[at] for line, _, _, _ in walls.crossing[flange, row] if grid.joints[line, row] != web]
    lines = []
    for way in (-1, 1):
        gap = min((way * other for other in others if way * other > 0), default=np.inf)
        reach = flange_overhang(to_next_web=gap, wall_height=wall_height_m)
        # A tie goes to the wider flange, so that mirror images agree.
        misses = [abs(place - s[at] - way * (reach + 1e-4)) for place in s[left : right + 1]]
        lines.append(left + misses.index(min(misses)))
    return lines[0], lines[1]


def _rectangle(pier: Pier, start_m: float, stop_m: float) -> Floats:
    """Its corners in plan."""
    x, y = pier.direction.tolist()
    half = pier.thickness_m / 2
    corners = np.array([(start_m, -half), (stop_m, -half), (stop_m, half), (start_m, half)])
    return pier.foot[:2] + corners @ np.array([(x, y), (-y, x)])


def _is_near(column: Floats, web: Floats) -> bool:
    return bool(Polygon(column).dwithin(Polygon(web), END_REACH))


def _shape(*corners: Floats) -> tuple[Polygon, Floats, float, Floats]:
    """Of a web and what bends with it: the outline about its centroid, the centroid, and its bending axes."""
    pieces = [shapely.polygons(each) for each in corners]
    whole = shapely.union_all(pieces)
    if not isinstance(whole, Polygon):
        whole = whole.buffer(_WELD_M, join_style="mitre").buffer(-_WELD_M, join_style="mitre")
    if not isinstance(whole, Polygon):
        links = shapely.buffer(shapely.shortest_line(pieces[0], pieces[1:]), _WELD_M / 2)
        whole = max(shapely.get_parts(shapely.union_all([*pieces, *links])), key=shapely.area)
    centroid = shapely.get_coordinates(whole.centroid)[0]
    outline = shapely.transform(whole, lambda points: points - centroid)
    return outline, centroid, *_bending_axes(outline)


def _bending_axes(outline: Polygon) -> tuple[float, Floats]:
    """The normals are evenly spread once the section is squeezed and sheared to be equally stiff all round."""
    about_y, about_z, product = second_moments(outline)
    slope = product / about_y
    along = np.array([0.0, 1.0]) / np.sqrt(about_y)
    across = np.array([1.0, -slope]) / np.sqrt(about_z - slope * product)
    normals = np.outer(np.cos(_TURNS), along) + np.outer(np.sin(_TURNS), across)
    return about_y, normals / np.linalg.norm(normals, axis=1, keepdims=True)
