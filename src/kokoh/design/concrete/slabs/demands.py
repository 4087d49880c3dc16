"""Gathers what each thickness of each slab element must do, from the panels in which it lies."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

import numpy as np
import shapely

from kokoh.arrays import Bools, Floats, fingerprint
from kokoh.codes.sni1726.spectrum import HIGH_CATEGORIES
from kokoh.design.concrete.basis import Basis
from kokoh.design.concrete.slabs import alone
from kokoh.design.concrete.slabs.actions import Actions, Envelope, position
from kokoh.design.concrete.slabs.meshed import Factors, Strips, is_patterned
from kokoh.design.concrete.slabs.perimeter import Plate
from kokoh.design.concrete.slabs.punching import Connection
from kokoh.design.concrete.slabs.stiffness import Sag, Thickness
from kokoh.response import MeshForces, PanelBending, PanelForces
from kokoh.structure import ColumnHead, Gravity, Panel, PanelEdges, PanelMesh, Slab, SlabPiece

_HEAVY_SHARE = 0.25  # of a panel's dead load: with more standing on it, the tables of thickness do not apply
_NEGLIGIBLE_M2 = 1.0
_PARTITION_KN = 5.0  # less is the end of a wall that stands on a beam
_LARGEST_DROP_M2 = 25.0
_PATTERN_MOMENT = 0.07 * 0.5  # of the live shear times the span (8.10.7.2)
_AT_WALL_END = 1.2  # the shear is uneven round it


class Stiffness(NamedTuple):
    rule: Thickness | None  # None: the deflection must be computed
    sags: tuple[Sag, ...]
    location: str


@dataclass
class Needs:
    """Of one thickness of one element."""

    actions: list[Actions] = field(default_factory=list)
    stiffness: list[Stiffness] = field(default_factory=list)
    connections: list[Connection] = field(default_factory=list)
    unknown: list[str] = field(default_factory=list)  # panels whose forces could not be found
    two_way: bool = False


class Make(NamedTuple):
    element: int
    thickness_m: float
    solid_fraction: float

    @staticmethod
    def of(piece: SlabPiece) -> "Make":
        return Make(piece.element, piece.thickness_m, round(piece.solid_fraction, 3))


class Gatherer:
    """Works out each distinct panel once."""

    def __init__(self, basis: Basis, fy_mpa: dict[int, float]) -> None:
        self.needs: dict[Make, Needs] = {}
        self._met: set[int] = set()
        self._basis, self._fy_mpa = basis, fy_mpa
        gravity: dict[tuple[float, ...], str] = {}
        for name, factors in zip(basis.combiner.names, basis.combiner.gravity_factors.tolist(), strict=True):
            gravity.setdefault(tuple(factors), name)
        self._gravity = tuple(gravity.values()), np.array(list(gravity))
        self._forms: dict[PanelEdges, alone.Form] = {}
        self._bendings: dict[PanelBending, tuple[Envelope, Sag]] = {}
        self._strips: dict[bytes, Strips] = {}
        self._plate = cache(Plate)

    def add(self, slab: Slab, forces: Sequence[PanelForces]) -> None:
        seen: set[object] = set()
        heads: set[ColumnHead] = set()
        made = [Make.of(piece) for piece in slab.pieces]
        mains = [made[panel.pieces[0]] for panel in slab.panels]
        for panel, found, main in zip(slab.panels, forces, mains, strict=True):
            others = frozenset([mains[other] for other in panel.neighbours])
            if not found.meshed and found.alone and len(panel.pieces) == 1:
                if (key := (found.alone, panel.partitions_kn > _PARTITION_KN, main, others)) in seen:
                    continue
                seen.add(key)
            strips = self._strips_of(slab, panel, panel.mesh) if panel.mesh and found.meshed else None
            self._add_panel(slab, panel, found, strips, others - {made[piece] for piece in panel.pieces})
            if panel.mesh and found.meshed and strips:
                new = {head: found.meshed.heads[:, n] for n, head in enumerate(panel.mesh.heads) if head not in heads}
                heads.update(new)
                self._add_heads(slab, panel, strips, new)
        # An element that lies in no panel still gets its least bars.
        for piece in [piece for piece in slab.pieces if piece.element not in self._met]:
            self._of(piece)

    def _of(self, piece: SlabPiece) -> Needs:
        return self._needs_of(Make.of(piece))

    def _needs_of(self, make: Make) -> Needs:
        if make not in self.needs:
            self.needs[make] = Needs()
            self._met.add(make.element)
        return self.needs[make]

    def _add_panel(
        self, slab: Slab, panel: Panel, found: PanelForces, strips: Strips | None, neighbours: frozenset[Make]
    ) -> None:
        main = slab.pieces[panel.pieces[0]]
        needs, fy_mpa, rule, sags, label = self._of(main), self._fy_mpa[main.element], None, [], "panel"
        own: list[Actions] = []
        two_way = False
        if panel.edges and found.alone:
            form, envelope, sag = self._alone(panel.edges, found.alone, panel.kpa)
            own = self._share(slab, panel, envelope, panel.origin, form.label)
            rule, label, two_way = form.thickness(fy_mpa), form.label, form.two_way
            sags.append(sag)
            for make in neighbours:
                self._needs_of(make).actions.append(own[0].hogging_only())
        if panel.mesh and found.meshed and strips:
            self._add_meshed(slab, panel, strips, found.meshed, own if panel.mesh.heads else [])
            if panel.bends:
                two_way |= strips.flat
                rule = None if panel.mesh.carries else rule or strips.thickness(fy_mpa)
                sags += filter(None, [strips.sag(panel.mesh, found.meshed, self._basis)])
        needs.two_way |= two_way
        # The tables for two-way slabs hold under partitions (8.3.1); that for one-way slabs does not (7.3.1.1).
        if panel.partitions_kn > _PARTITION_KN and not (two_way and rule and rule.least_mm <= 1e3 * main.thickness_m):
            rule, sags = None, [sag._replace(brittle=True) for sag in sags]
        if panel.points_kn[:, Gravity.DEAD].sum() > _HEAVY_SHARE * panel.kpa[Gravity.DEAD] * panel.outline.area:
            rule = None
        location = f"{label} at {position(shapely.get_coordinates(panel.outline.point_on_surface())[0])}"
        pieces = [slab.pieces[number] for number in panel.pieces]
        if sags:
            for piece in (piece for piece in pieces if _spans(piece, main, panel)):
                self._of(piece).stiffness.append(Stiffness(rule, tuple(sags), location))
        elif panel.outline.area > _NEGLIGIBLE_M2:
            for piece in pieces:
                self._of(piece).unknown.append(location)

    def _alone(self, edges: PanelEdges, bending: PanelBending, kpa: Floats) -> tuple[alone.Form, Envelope, Sag]:
        if edges not in self._forms:
            self._forms[edges] = alone.Form(edges, bending.points)
        form = self._forms[edges]
        if bending not in self._bendings:
            self._bendings[bending] = alone.envelope(edges, bending, *self._gravity), form.sag(bending, kpa)
        return form, *self._bendings[bending]

    def _strips_of(self, slab: Slab, panel: Panel, mesh: PanelMesh) -> Strips:
        model = self._basis.structure.model
        outlines = shapely.get_coordinates([slab.outline, panel.outline, *(head.outline for head in mesh.heads)])
        corners = np.searchsorted(mesh.nodes, model.shells.nodes[mesh.shells, :3])
        kinds = np.array([panel.bends, *(head.alone and not head.planted for head in mesh.heads)])
        key = fingerprint(model.nodes[mesh.nodes, :2], corners, mesh.held, outlines, slab.slope, kinds)
        if key not in self._strips:
            self._strips[key] = Strips(slab, panel, mesh, self._basis)
        return self._strips[key]

    def _add_meshed(self, slab: Slab, panel: Panel, strips: Strips, forces: MeshForces, own: list[Actions]) -> None:
        h_m = slab.pieces[panel.pieces[0]].thickness_m
        envelope = strips.envelope(panel, forces, self._factors(slab, panel), self._basis.combiner.names, h_m)
        within = self._share(slab, panel, envelope, np.zeros(2), strips.label)
        if own and not panel.bends:
            # Its own load is not on its shells, and bends it where the column that leans on it does.
            for piece, first, second in zip(panel.pieces, within, own, strict=True):
                self._of(slab.pieces[piece]).actions.append(first.plus(second))

    def _share(self, slab: Slab, panel: Panel, envelope: Envelope, origin: Floats, place: str) -> list[Actions]:
        """Gives each of the panel's pieces the forces that lie on it."""
        pieces = [slab.pieces[piece] for piece in panel.pieces]
        if len(pieces) == 1:
            shares = [envelope.actions(origin, place)]
        else:
            owners = [_owners(pieces, origin + peaks.points) for peaks in envelope[1:]]
            shares = [envelope.actions(origin, place, within) for within in zip(*owners, strict=True)]
        for piece, actions in zip(pieces, shares, strict=True):
            self._of(piece).actions.append(actions)
        return shares

    def _factors(self, slab: Slab, panel: Panel) -> Factors:
        combiner, response = self._basis.combiner, self._basis.response
        gravity, sway, spread = combiner.factors.reshape(3, len(combiner.names), -1)
        if panel.bends and any(slab.pieces[piece].element in response.transfer_slabs for piece in panel.pieces):
            overstrength = max(max(1, way.omega0 / way.rho) for way in (response.seismic.x, response.seismic.y))
            sway, spread = (combiner.amplifying(overstrength)[:, None] * each for each in (sway, spread))
        return Factors(gravity + sway, spread)

    def _add_heads(self, slab: Slab, panel: Panel, strips: Strips, heads: Mapping[ColumnHead, Floats]) -> None:
        basis, model, factors = self._basis, self._basis.structure.model, self._factors(slab, panel)
        seismic, span_m = basis.combiner.seismic, strips.spans.clear_m if strips.spans and is_patterned(panel) else 0.0
        patterned_m = _PATTERN_MOMENT * span_m * factors.signed[:, Gravity.LIVE] * ~seismic
        for head, analysed in heads.items():
            forces = self._head_forces(panel, head, analysed)
            signed, spread = factors.combine(forces)
            gravity_kn = factors.signed[seismic, : len(Gravity)] @ forces[: len(Gravity), 0]
            drifts = head.alone and not head.planted and basis.response.seismic.category in (None, *HIGH_CATEGORIES)
            for piece, outline in _sections(slab, head):
                at_column = outline is head.outline
                connection = Connection(
                    outline=outline,
                    centre=shapely.get_coordinates(outline.centroid)[0],
                    plate=self._plate(slab.outline),
                    signed=signed,
                    spread=spread,
                    pattern_knm=patterned_m * (0.0 if head.planted else abs(forces[Gravity.LIVE, 0])),
                    gravity_kn=float(np.abs(gravity_kn).max(initial=0.0)),
                    names=basis.combiner.names,
                    drift_ratio=self._drift_ratio(float(model.nodes[head.node, 2])) if drifts and at_column else None,
                    at_column=at_column,
                    of_wall=head.of_wall,
                )
                for other in slab.pieces:
                    if other is piece or (
                        other.thickness_m == piece.thickness_m and other.outline.dwithin(outline, 0.1)
                    ):
                        self._of(other).connections.append(connection)

    def _head_forces(self, panel: Panel, head: ColumnHead, analysed: Floats) -> Floats:
        model, forces = self._basis.structure.model, analysed.copy()
        if not head.planted and panel.bends:
            # The load that the mesh puts straight on the column's node also crosses the critical section.
            area = shapely.area(shapely.polygons(model.nodes[model.shells.nodes[head.shells, :3], :2])).sum() / 3
            forces[: len(Gravity), 0] += panel.kpa * max(0.0, area - head.outline.area)
        return forces * _AT_WALL_END if head.of_wall else forces

    def _drift_ratio(self, z_m: float) -> float:
        """The larger of the storeys under and over a floor."""
        storeys = self._basis.response.storeys
        under = int(np.argmin([abs(storey.elevation_m - z_m) for storey in storeys]))
        ways = [way for storey in storeys[under : under + 2] for way in (storey.x, storey.y)]
        return max(max(way.drift_ratio, way.checked_drift_ratio) for way in ways)


def _spans(piece: SlabPiece, main: SlabPiece, panel: Panel) -> bool:
    """Whether a piece sets the stiffness of its panel. Drop panels and small recesses do not."""
    return (
        piece.thickness_m == main.thickness_m
        or piece.outline.intersection(panel.outline).area > 0.3 * panel.outline.area
    )


def _owners(pieces: Sequence[SlabPiece], points: Floats) -> Bools:
    """(pieces, points): each point belongs to the thickest pieces there, or else to the nearest."""
    distances = shapely.distance(np.array([[piece.outline] for piece in pieces]), shapely.points(points))
    thickness = np.array([[piece.thickness_m] for piece in pieces]) * (distances <= distances.min(axis=0) + 0.01)
    return thickness == thickness.max(axis=0)


def _sections(slab: Slab, head: ColumnHead) -> Iterator[tuple[SlabPiece, shapely.Polygon]]:
    """The slab that is punched by the column and, round a drop panel, the slab that is punched by that."""

    def round_about(outline: shapely.Polygon) -> SlabPiece:
        """The thickest piece that reaches half its thickness out all round, or else the one that comes nearest."""

        def rank(piece: SlabPiece) -> tuple[float, float, float]:
            ring = outline.buffer(piece.thickness_m / 2, join_style="mitre").exterior.intersection(slab.outline)
            share = ring.intersection(piece.outline).length / max(ring.length, 1e-9)
            return min(share, 0.9), piece.thickness_m, -piece.outline.distance(outline)

        near = [piece for piece in slab.pieces if piece.outline.dwithin(outline, 1.0)] or slab.pieces
        return max(near, key=rank) if near[1:] else near[0]

    inner = round_about(head.outline)
    yield inner, head.outline
    drop = min(shapely.get_parts(inner.outline), key=head.outline.distance)
    if drop.area < _LARGEST_DROP_M2:
        outer = round_about(drop.convex_hull)
        if outer.thickness_m * outer.solid_fraction < inner.thickness_m * inner.solid_fraction:
            yield outer, drop.convex_hull
