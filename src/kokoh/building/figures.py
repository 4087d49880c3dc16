"""The distinct shapes among a model's products, each measured once."""

from collections.abc import Hashable, Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np
from shapely import MultiPolygon, Polygon

from kokoh.arrays import Floats
from kokoh.building.bars import Bars, measure_bars
from kokoh.building.model import Mesh, Placement, SlabPanel, WallPanel
from kokoh.building.slabs import measure_slabs
from kokoh.building.solid import PLAN, Solid, stacked
from kokoh.building.walls import measure_walls

_MOST_TRIANGLES = 20_000  # more than this is a tree or a statue


class Body(NamedTuple):
    """A product's mesh on the building's axes."""

    mesh: Mesh
    shape: Hashable  # equal for meshes that differ only in where they lie


def on_axes(meshes: Mapping[int, Mesh], placement: Placement) -> dict[int, Body]:
    bodies = {}
    for keys, world in stacked(meshes):
        vertices = placement.from_world(world)
        microns = np.rint((vertices - vertices[:, :1]) * 1e6 + 0.0137).astype(np.int64)
        for key, points, shape in zip(keys, vertices, microns, strict=True):
            triangles = meshes[key].triangles
            bodies[key] = Body(Mesh(points, triangles), (shape.tobytes(), triangles.tobytes()))
    return bodies


class Figure:
    """One distinct shape, with its first vertex at the origin. It is measured when asked."""

    def __init__(self, mesh: Mesh, upright: bool | None, hint: Floats | None) -> None:
        self.mesh, self._upright, self._hint = mesh, upright, hint
        self.low, self.high = mesh.vertices.min(axis=0), mesh.vertices.max(axis=0)
        self.size = self.high - self.low
        self._simple = len(mesh.triangles) <= _MOST_TRIANGLES

    @cached_property
    def solid(self) -> Solid:
        return Solid(self.mesh)

    @cached_property
    def plan(self) -> Polygon | MultiPolygon:
        return self.solid.shadow(PLAN)

    @cached_property
    def bars(self) -> Bars:
        return measure_bars(self.solid, upright=self._upright, hint=self._hint) if self._simple else Bars()

    @cached_property
    def walls(self) -> tuple[WallPanel, ...]:
        return measure_walls(self.solid) if self._simple else ()

    @cached_property
    def slabs(self) -> tuple[SlabPanel, ...]:
        return measure_slabs(self.solid) if self._simple else ()


class Figures:
    """The figures met so far. They depend on no setting, so a model that is checked again can keep them."""

    def __init__(self) -> None:
        self._known: dict[Hashable, Figure] = {}

    def of(self, body: Body, upright: bool | None, hint: Floats | None) -> Figure:
        key = body.shape, upright, None if hint is None else np.abs(hint).round(3).tobytes()
        if (figure := self._known.get(key)) is None:
            mesh = body.mesh
            figure = self._known[key] = Figure(Mesh(mesh.vertices - mesh.vertices[0], mesh.triangles), upright, hint)
        return figure
