"""Tells design about the slabs: each panel with its edges, its loads, its shells and the columns that meet it."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache

import numpy as np
import shapely
from shapely import Geometry, Polygon

from kokoh.arrays import Bools, Floats, Ints, fingerprint
from kokoh.building.solid import cross
from kokoh.fem.model import Model
from kokoh.grouping import distinct_rows, rows_of
from kokoh.idealise.decks import Deck, bearer_ends
from kokoh.idealise.flanges import flanged_inertia
from kokoh.idealise.joints import PARALLEL, all_one_way
from kokoh.idealise.layout import Layout
from kokoh.idealise.ledger import Ledger
from kokoh.idealise.lines import Line, Station
from kokoh.idealise.panel_shapes import Shaped, Supports, clear_outlines, shape_panels
from kokoh.idealise.parts import BarPart, Lie, SlabPart
from kokoh.idealise.stiffness import moduli_kpa, modulus_kpa
from kokoh.idealise.tolerances import END_REACH, STEP, TOUCH
from kokoh.structure import ColumnHead, Gravity, Panel, PanelEdges, PanelMesh, Slab, SlabPiece

_STEEL_BEARING_M = 0.05  # a slab spans to the middle of a steel beam
_SCRAP_M2 = 1.5
_LEAST_SHARE = 0.03  # of a panel, for a thickness or a use to count in it


def find_slabs(layout: Layout, model: Model, ledger: Ledger) -> tuple[Slab, ...]:
    """One for each deck. Like floors are measured once."""
    floors: dict[bytes, _Floor] = {}
    known: dict[bytes, PanelEdges] = {}
    meetings = _Meetings(layout, model) if any(len(deck.triangles) for deck in layout.decks) else None
    first = len(model.shells.nodes) - sum(len(deck.triangles) for deck in layout.decks)
    slabs = []
    for deck in layout.decks:
        pieces, supports = _pieces(deck.plate.slabs), _supports(layout, deck)
        key = _likeness(deck, pieces, supports)
        if key not in floors:
            floors[key] = _Floor(deck, pieces, supports, known)
        on_it = (each[deck.number] for each in (ledger.on_slabs, ledger.partitions))
        panels = floors[key].loaded(pieces, ledger.pressures[deck.number], *on_it)
        if meetings and len(deck.triangles) and panels:
            panels = tuple(meetings.meshed(deck, panels, first))
        first += len(deck.triangles)
        slope = np.zeros(2) if deck.plate.is_level else deck.plate.slabs[0].panel.top[1:]
        on_steel = any(beam.is_steel for beam in deck.beams)
        slabs.append(
            Slab(
                outline=deck.plate.outline,
                slope=slope,
                on_steel=on_steel,
                precast=deck.plate.planks is not None,
                pieces=pieces,
                panels=panels,
            )
        )
    return tuple(slabs)


def _pieces(slabs: Sequence[SlabPart]) -> tuple[SlabPiece, ...]:
    """A drop panel that is drawn under its slab has the depth of both."""
    pieces = []
    tree = shapely.STRtree([slab.footprint for slab in slabs])
    for number, slab in enumerate(slabs):
        bottom, top = slab.heights
        over = (slabs[other] for other in tree.query(slab.footprint.point_on_surface(), "within") if other < number)
        tops = [other.heights[1] for other in over if bottom < other.heights[0] <= top + TOUCH]
        thickness = max(slab.panel.thickness_m, max(tops, default=bottom) - bottom)
        panel, stretch = slab.panel, math.hypot(1, *slab.panel.top[1:])
        kpa = panel.thickness_m * panel.solid_fraction * slab.element.material.unit_weight_kn_m3 + panel.finish_kpa
        pieces.append(SlabPiece(slab.index, slab.footprint, round(thickness, 3), panel.solid_fraction, kpa * stretch))
    return tuple(pieces)


def _supports(layout: Layout, deck: Deck) -> Supports:
    slab = deck.plate.slabs[0]
    thickness, modulus = slab.panel.thickness_m, modulus_kpa(slab.element.material)
    rows = []
    for beam in deck.beams:
        section = beam.main.bar.section
        overhang = 0.0 if beam.is_steel else min(max(0.0, section.depth_m - thickness), 4 * thickness)  # 8.4.1.8
        width = _STEEL_BEARING_M if beam.is_steel else 2 * beam.main.half_width
        rows.append((width, section.iy_m4, section.area_m2, section.depth_m, overhang))
    widths, web_m4, web_m2, depth, overhangs = np.array(rows).reshape(-1, 5).T
    shares = moduli_kpa(beam.main.element.material for beam in deck.beams) / modulus
    flanges = (np.column_stack([np.full(len(rows), thickness), overhangs, both * overhangs]) for both in (0, 1))
    inertias = np.column_stack([shares * flanged_inertia(web_m4, web_m2, depth, each) for each in flanges])
    return Supports(
        layout.nodes[bearer_ends(deck.beams, deck.wall_heads), :2],
        np.concatenate([widths, deck.wall_widths_m]),
        np.concatenate([inertias, np.full((len(deck.wall_heads), 2), np.inf)]),
    )


def _likeness(deck: Deck, pieces: Sequence[SlabPiece], supports: Supports) -> bytes:
    table = np.column_stack([supports.axes.reshape(-1, 4), supports.widths_m, 1e3 * supports.inertias_m4]).round(3)
    bending = shapely.get_coordinates(shapely.centroid(deck.panels[deck.bends])).round(3)
    return fingerprint(
        shapely.get_coordinates([deck.plate.outline, *(piece.outline for piece in pieces)]),
        np.array([(piece.thickness_m, piece.kpa) for piece in pieces]),
        table[distinct_rows(table)[0]],
        bending[distinct_rows(bending)[0]],
    )


class _Floor:
    """The panels of one arrangement of slab and supports."""

    def __init__(
        self, deck: Deck, pieces: Sequence[SlabPiece], supports: Supports, known: dict[bytes, PanelEdges]
    ) -> None:
        if deck.plate.is_level:
            self._outlines, source = clear_outlines(deck.panels, deck.plate.outline, supports)
            # The tops of columns that stand proud of the edge beams are no panels.
            drawn = shapely.union_all([piece.outline for piece in pieces])
            kept = shapely.area(self._outlines) > _SCRAP_M2
            kept[~kept] = shapely.intersects(drawn, shapely.point_on_surface(self._outlines[~kept]))
            self._outlines, bends = self._outlines[kept], deck.bends[source[kept]]
        else:
            self._outlines = shapely.get_parts(deck.plate.outline)
            bends = np.ones(len(self._outlines), bool)
        self._tree = shapely.STRtree(self._outlines)
        self._holders = shapely.STRtree([*self._outlines, *supports.strips])
        self._covered = cache(self._share_in)
        shares = np.column_stack([self._covered(piece.outline) for piece in pieces])
        self._pieces = [_ranked(row) for row in shares]
        # What lies between the drawn pieces, such as the top of a hidden beam, weighs as the main piece does.
        own = np.array([piece.kpa for piece in pieces])
        main = np.array([ranked[0] for ranked in self._pieces], int)
        self._own_kpa = shares @ own + np.maximum(0, 1 - shares.sum(axis=1)) * own[main]
        thickness = np.array([piece.thickness_m for piece in pieces])[main]
        self._shaped: list[Shaped] = shape_panels(self._outlines, bends, thickness, deck.plate.outline, supports, known)

    def _share_in(self, zone: Geometry) -> Floats:
        """Of each panel."""
        shapely.prepare(zone)
        shares = shapely.covers(zone, self._outlines).astype(float)
        near = self._tree.query(zone, "intersects")
        cut = self._outlines[near[shares[near] == 0]]
        shares[near[shares[near] == 0]] = shapely.area(shapely.intersection(cut, zone)) / shapely.area(cut)
        return shares

    def loaded(
        self,
        pieces: Sequence[SlabPiece],
        zones: Sequence[tuple[Geometry, Floats]],
        weights: Sequence[tuple[Floats, Floats]],
        partitions: Sequence[tuple[Floats, Floats]],
    ) -> tuple[Panel, ...]:
        """A panel of several uses gets the heaviest load of each case all over."""
        kpa = np.zeros((len(self._outlines), len(Gravity)))
        shares = [self._covered(zone) for zone, _ in zones]
        least = np.minimum(_LEAST_SHARE, np.max(shares, axis=0, initial=0))
        for share, (_, cases) in zip(shares, zones, strict=True):
            kpa = np.maximum(kpa, np.outer(share >= least, cases))
        kpa[:, Gravity.DEAD] += self._own_kpa
        points, kn, owner = self._placed(weights)
        _, brick_kn, under_brick = self._placed(partitions)
        count = len(self._outlines)
        partitions_kn = np.bincount(under_brick, brick_kn[:, Gravity.DEAD], count).astype(float).tolist()
        return tuple(
            Panel(
                outline=shaped.outline,
                origin=shaped.origin,
                edges=shaped.edges,
                bends=shaped.bends,
                pieces=self._pieces[number],
                neighbours=shaped.neighbours,
                kpa=kpa[number],
                points=points[own],
                points_kn=kn[own],
                partitions_kn=partitions_kn[number],
            )
            for number, (shaped, own) in enumerate(zip(self._shaped, rows_of(owner, count), strict=True))
        )

    def _placed(self, weights: Sequence[tuple[Floats, Floats]]) -> tuple[Floats, Floats, Ints]:
        """With the nearest panel or, past those, support. A stair or a parapet may lie just off a free edge."""
        points = np.concatenate([np.empty((0, 2)), *(plan for plan, _ in weights)])
        kn = np.concatenate([np.empty((0, len(Gravity))), *(kn for _, kn in weights)])
        point, holder = self._holders.query_nearest(shapely.points(points), max_distance=STEP + END_REACH)
        owner = np.full(len(points), len(self._holders))
        np.minimum.at(owner, point, holder)
        return points, kn, owner


def _ranked(shares: Floats) -> tuple[int, ...]:
    order = np.argsort(-shares.round(3), kind="stable")
    return tuple(order[: max(1, (shares > 1e-3).sum())].tolist())


class _Meetings:
    """What meets the meshed slabs, joint by joint."""

    def __init__(self, layout: Layout, model: Model) -> None:
        self._layout, leaders = layout, layout.leaders
        quads = model.shells.quads
        self._in_wall, self._on_wall, self._framed = np.zeros((3, len(leaders)), bool)
        self._in_wall[leaders[quads]] = self._on_wall[leaders[quads[:, 2:]]] = True
        self._framed[model.frame_joints] = True
        self._columns: dict[int, list[tuple[Line, Station]]] = defaultdict(list)
        for line in (line for line in layout.lines if line.lie is Lie.UPRIGHT and len(line.stations) > 1):
            for station in line.stations:
                self._columns[int(leaders[station.node])].append((line, station))
        joints = [np.unique(leaders[deck.triangles]) for deck in layout.decks]
        self._on_column = np.zeros(len(leaders), bool)
        self._on_column[[joint for joint in self._columns if self._beneath(joint)]] = True
        self._folds = np.bincount(np.concatenate([np.empty(0, int), *joints]), minlength=len(leaders)) > 1

    def meshed(self, deck: Deck, panels: Sequence[Panel], first: int) -> Iterator[Panel]:
        """The panels with their shells. The deck's are numbered from `first`."""
        layout = self._layout
        middles = shapely.points(layout.nodes[deck.triangles, :2].mean(axis=1))
        tree = shapely.STRtree([panel.outline for panel in panels])
        triangle, owner = tree.query_nearest(middles, max_distance=STEP, all_matches=False)
        joints = layout.leaders[deck.triangles]
        holds = self._holding(deck)
        heads = {joint: self._head(deck, joint, first) for joint in self._columns.keys() & set(joints.ravel().tolist())}
        wall_ends = dict(self._wall_ends(deck, first))
        for number, panel in enumerate(panels):
            own = np.sort(triangle[owner == number])
            nodes = np.unique(deck.triangles[own])
            at = layout.leaders[nodes]
            met = tuple(head for joint in np.unique(at).tolist() if (head := heads.get(joint)))
            carries = bool(((self._framed[at] | self._in_wall[at]) & ~holds[at]).any())
            on_columns = panel.bends and any(head.alone and not head.planted for head in met)
            if on_columns:  # any other panel is also solved alone, which finds the shear at a wall's end
                met += tuple(wall_ends[joint] for joint in np.unique(at).tolist() if joint in wall_ends)
            mesh = PanelMesh(shells=first + own, nodes=nodes, held=holds[at], heads=met, carries=carries)
            yield replace(panel, mesh=mesh, edges=None if on_columns else panel.edges) if len(own) else panel

    def _wall_ends(self, deck: Deck, first: int) -> Iterator[tuple[int, ColumnHead]]:
        """The ends and corners of the walls under it that no beam meets, each as a square column, or as its own."""
        layout = self._layout
        beamed = {int(layout.leaders[station.node]) for beam in deck.beams for station in beam.stations}
        joints, corners = layout.leaders[deck.wall_heads], layout.leaders[deck.triangles]
        runs = np.diff(layout.nodes[deck.wall_heads, :2], axis=1)[:, 0]
        ways = runs / np.linalg.norm(runs, axis=1, keepdims=True).clip(1e-9)
        for joint in set(joints.ravel().tolist()) - beamed:
            rows, ends = np.nonzero((joints == joint) & (joints[:, :1] != joints[:, 1:]))
            if len(rows) != 1 and not (len(rows) == 2 and abs(ways[rows[0]] @ ways[rows[1]]) <= PARALLEL):
                continue
            node, half = int(deck.wall_heads[rows[0], ends[0]]), deck.wall_widths_m[rows[0]] / 2
            centre, along = layout.nodes[node, :2], half * ways[rows[0]]
            outline = shapely.LineString([centre - along, centre + along]).buffer(half, cap_style="flat")
            for line, station in self._beneath(joint)[:1] if joint in self._columns else ():
                outline = _plan(line.piece_at(station.at - 2 * STEP).part, centre)
            shells = first + np.flatnonzero((corners == joint).any(axis=1))
            yield joint, ColumnHead(node=node, outline=outline, shells=shells, planted=False, alone=False, of_wall=True)

    def _holding(self, deck: Deck) -> Bools:
        layout = self._layout
        holds = self._on_wall | layout.supported
        if not deck.plate.is_level:
            return holds | self._framed | self._folds
        holds[layout.leaders[[station.node for beam in deck.beams for station in beam.stations]]] = True
        return holds | self._on_column

    def _beneath(self, joint: int) -> list[tuple[Line, Station]]:
        leaders = self._layout.leaders
        return [(line, station) for line, station in self._columns[joint] if leaders[line.stations[0].node] != joint]

    def _head(self, deck: Deck, joint: int, first: int) -> ColumnHead | None:
        """None where a wall, or beams both ways, bring the load to the column."""
        ways = [way for _, station in self._columns[joint] for way in station.beams]
        if self._in_wall[joint] or not all_one_way(ways):
            return None
        beneath = self._beneath(joint)
        line, station = (beneath or self._columns[joint])[0]
        part = line.piece_at(station.at + (-2 * STEP if beneath else STEP)).part
        corners: Ints = self._layout.leaders[deck.triangles]
        return ColumnHead(
            node=station.node,
            outline=_plan(part, line.point(station.at)[:2]),
            shells=first + np.flatnonzero((corners == joint).any(axis=1)),
            planted=not beneath,
            alone=not ways,
        )


def _plan(column: BarPart, centre: Floats) -> Polygon:
    axes = np.array([cross(column.bar.up, column.direction)[:2], column.bar.up[:2]])
    return shapely.transform(
        column.bar.section.outline.convex_hull.simplify(0.003), lambda points: (centre + points @ axes).round(4)
    )
