"""What a stair rests on: the beams, walls, floors and ground that cross a strip of it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely import Geometry

from kokoh.arrays import Floats
from kokoh.building.stairs import Piece
from kokoh.idealise.carried_loads import Carriers
from kokoh.idealise.ledger import Sites
from kokoh.idealise.parts import Lie
from kokoh.idealise.tolerances import BEARING, END_REACH, STEP
from kokoh.idealise.tributary import Tributary
from kokoh.structure import StairEnd

_SQUARE = 0.5  # the cosine up to which a member crosses a strip
_POINTS_ACROSS = 6
_SAME_SEAT_M = 0.7


@dataclass(frozen=True, eq=False)
class Band:
    """A strip in plan. Its sides are distances to the left of the line through the origin."""

    along: Floats
    right: float
    left: float

    @staticmethod
    def round(plan: Geometry, along: Floats) -> "Band":
        offsets = shapely.get_coordinates(plan) @ [-along[1], along[0]]
        return Band(along, float(offsets.min()), float(offsets.max()))

    @property
    def across(self) -> Floats:
        return np.array([-self.along[1], self.along[0]])

    @property
    def width_m(self) -> float:
        return self.left - self.right

    def middle(self, at: float) -> Floats:
        return self.along * at + self.across * (self.right + self.left) / 2

    def points(self, at: float) -> Floats:
        """Spread evenly across it."""
        shares = (np.arange(_POINTS_ACROSS) + 0.5) / _POINTS_ACROSS - 0.5
        return self.middle(at) + np.outer(shares * self.width_m, self.across)

    def extent(self, plan: Geometry) -> tuple[float, float]:
        distances = shapely.get_coordinates(plan) @ self.along
        return float(distances.min()), float(distances.max())


@dataclass(frozen=True, eq=False)
class Seat:
    """Its load goes to sites in these shares, or to a deck, or to a landing, or else to the soil."""

    at: float
    kind: StairEnd
    sites: Sites | None = None
    shares: Floats | None = None
    deck: Tributary | None = None
    landing: Piece | None = None


class Seats:
    def __init__(self, carriers: Carriers) -> None:
        self._carriers, layout, segments = carriers, carriers.layout, carriers.segments
        self._frames = np.unique(carriers.beams.frame)
        self._ends = layout.nodes[segments.nodes][self._frames]
        parts = [segments[frame].pieces[0].part for frame in self._frames]
        self._half_widths = np.array([part.half_width for part in parts])
        self._depths = np.array([part.heights[1] - part.heights[0] for part in parts])
        # A level beam is analysed at its floor's level, which need not be its own.
        self._tops = np.array([[part.heights[1]] * 2 for part in parts]).reshape(-1, 2)
        sloping = np.array([part.lie is not Lie.LEVEL for part in parts], bool)
        self._tops[sloping] = self._ends[sloping, :, 2] + self._depths[sloping, None] / 2
        self._nodes = np.array([segments[frame].first.node for frame in self._frames], int)
        self._walls = [
            (grid, np.unique(grid.quads[kept])) for grid, kept in zip(layout.grids, layout.quads, strict=True)
        ]

    def under(self, band: Band, pieces: Sequence[Piece]) -> list[Seat]:
        """In order along the band, of pieces that follow one another along it."""
        found = [seat for piece in pieces for seat in (*self._beams(band, piece), *self._in_walls(band, piece))]
        seats: list[Seat] = []
        for seat in found:
            if all(abs(seat.at - other.at) > _SAME_SEAT_M for other in seats):
                seats.append(seat)
        for piece, end, outwards in ((pieces[0], 0, -1), (pieces[-1], 1, 1)):
            floor = self._floor(band, piece, band.extent(piece.plan)[end], outwards)
            near = [seat for seat in seats if floor and abs(seat.at - floor.at) <= _SAME_SEAT_M]
            if floor and near:
                seats[seats.index(near[0])] = replace(near[0], kind=max(floor.kind, StairEnd.MEMBER))
            elif floor:
                seats.append(replace(floor, kind=min(floor.kind, StairEnd.EDGE)))
        return sorted(seats, key=lambda seat: seat.at)

    def _beams(self, band: Band, piece: Piece) -> Iterator[Seat]:
        """The frames that together cross most of the band, each loaded over its stretch within it."""
        start, end = band.extent(piece.plan)
        along, across = self._ends[:, :, :2] @ band.along, self._ends[:, :, :2] @ band.across
        run = across[:, 1] - across[:, 0]
        rows = np.flatnonzero(abs(along[:, 1] - along[:, 0]) < _SQUARE * abs(run))
        shares = np.sort(((np.array([band.right, band.left]) - across[rows, :1]) / run[rows, None]).clip(0, 1))
        middle, covered = shares.mean(axis=1), np.ptp(shares, axis=1) * abs(run[rows])
        points = self._ends[rows, 0] + middle[:, None] * (self._ends[rows, 1] - self._ends[rows, 0])
        at, half = points[:, :2] @ band.along, self._half_widths[rows]
        top = self._tops[rows, 0] + middle * (self._tops[rows, 1] - self._tops[rows, 0])
        soffit = piece.soffit[0] + (points[:, :2] + np.outer(at.clip(start, end) - at, band.along)) @ piece.soffit[1:]
        depth = piece.waist_m / piece.cosine + piece.rise_m
        held = (covered > 1e-6) & (abs(at - at.clip(start, end)) <= half + END_REACH)
        held &= (top >= soffit - half * piece.slope - BEARING) & (top - self._depths[rows] <= soffit + depth)
        for place in np.unique(at[held].round(1)):
            own = held & (abs(at - place) <= STEP / 2)
            if covered[own].sum() >= band.width_m / 2:
                lengths = np.linalg.norm(np.diff(self._ends[rows[own]], axis=1), axis=2)
                sites = Sites(points[own], self._frames[rows[own]], shares[own] * lengths, self._nodes[rows[own]])
                weights = covered[own] / covered[own].sum()
                yield Seat(float(at[own] @ weights), StairEnd.MEMBER, sites, weights)

    def _in_walls(self, band: Band, piece: Piece) -> Iterator[Seat]:
        start, end = band.extent(piece.plan)
        coordinates = self._carriers.layout.nodes
        for grid, nodes in self._walls:
            direction = grid.plane.direction
            if not len(nodes) or abs(direction @ band.along) > _SQUARE * abs(direction @ band.across):
                continue
            origin = coordinates[nodes[0], :2]
            places = origin + np.outer((band.points(0) - origin) @ band.across / (direction @ band.across), direction)
            at = float(places.mean(axis=0) @ band.along)
            inside = np.clip(at, start, end)
            if abs(at - inside) > max(part.panel.thickness_m for part in grid.plane.parts) / 2 + BEARING:
                continue
            levels = np.array([piece.heights(point) for point in band.points(inside)]).mean(axis=1)
            held = np.zeros(len(places), bool)
            for panel in (part.panel for part in grid.plane.parts):
                spots = shapely.points((places - panel.origin) @ panel.direction, levels)
                held |= shapely.dwithin(panel.outline, spots, BEARING + piece.waist_m / 2)
            if held.mean() > 0.5:
                points = np.column_stack([places, levels])[held]
                nearest = nodes[np.linalg.norm(coordinates[nodes] - points[:, None], axis=2).argmin(axis=1)]
                shares = np.full(len(nearest), 1 / len(nearest))
                yield Seat(at, StairEnd.MEMBER, Sites.at_nodes(nearest, coordinates), shares)

    def _floor(self, band: Band, piece: Piece, at: float, outwards: int) -> Seat | None:
        """The slab or the ground that one end of a strip meets."""
        carriers, point = self._carriers, band.middle(at)
        low, high = piece.heights(point)
        beyond = shapely.points(band.points(at + outwards * END_REACH))

        def meets(z: float, outline: Geometry) -> bool:
            return low - STEP / 2 <= z <= high + STEP and shapely.dwithin(outline, beyond, BEARING).mean() > 0.5

        for deck in carriers.decks:
            if deck.deck.plate.is_level and meets(deck.deck.plate.z, deck.deck.plate.outline):
                return Seat(at, StairEnd.FLOOR, deck=deck)
        on_slab = any(plate.on_ground and meets(plate.z, plate.outline) for plate in carriers.layout.plates)
        return Seat(at, StairEnd.GROUND) if on_slab or low <= carriers.levels.ground_at(point[None])[0] + STEP else None
