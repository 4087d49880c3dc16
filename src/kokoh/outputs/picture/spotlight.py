"""Show some elements in their building: close up with what hides them taken away, in the whole, and in plan."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from PIL import Image, ImageDraw

from kokoh.arrays import Bools, Floats
from kokoh.building.model import Building, Role
from kokoh.outputs.picture.camera import Camera, framing
from kokoh.outputs.picture.palette import Colour
from kokoh.outputs.picture.scene import Drawing, cover, draw, scene_of, silhouette

HIGHLIGHT: Colour = (232, 30, 38)
SIZE = (960, 600)
LOCATOR_SIZE = (300, 220)
PLAN_SIZE = (300, 160)

_STRUCTURE: Colour = (222, 228, 236)
_SLAB: Colour = (243, 244, 246)
_INFILL: Colour = (250, 246, 238)
_GHOST_CONTRAST = 0.28
_CONTEXT_RADIUS_M = 10.0
_CONTEXT_BELOW_M = 8.0
_HEADROOM_M = 0.3
# Elements farther than this from the first of their topic are selected, but not framed.
_FARTHEST_M = 250.0
_MOST_RINGS = 6
_SMALL = 0.45  # of the picture's height


@dataclass(frozen=True, eq=False, kw_only=True)
class Spotlight:
    """In the building's own axes."""

    camera: Camera
    shown: tuple[int, ...]  # the elements left visible
    cut_z_m: float | None  # everything above is cut away
    levels_m: tuple[float, float] | None  # the lowest and highest point of the elements
    close_up: Image.Image
    locator: Image.Image
    plan: Image.Image
    first: int | None  # the first of the elements that can be drawn
    first_pixel: tuple[float, float] | None  # its middle, in the close-up


class _Map(NamedTuple):
    camera: Camera
    below_z_m: float
    image: Image.Image


class _Setting(NamedTuple):
    """The pictures of a set of elements, before any is circled."""

    camera: Camera
    context: list[int]
    levels_m: tuple[float, float]
    close_up: Image.Image
    maps: tuple[_Map, _Map]  # the whole building, and its plan


class Stage:
    """A building made ready to be drawn many times."""

    def __init__(self, building: Building) -> None:
        self._scene = scene_of([element.mesh for element in building.elements])
        roles = np.array([element.role for element in building.elements], dtype=str)
        self._members = np.isin(roles, (Role.COLUMN, Role.BEAM, Role.BRACE))
        self._slabs = roles == Role.SLAB
        infill = np.isin(roles, (Role.LOAD, Role.IGNORED))
        self._colours = np.select([infill[:, None], self._slabs[:, None]], [_INFILL, _SLAB], _STRUCTURE)
        drawable = self._scene.drawable
        built = drawable & (roles != Role.IGNORED)
        self._context = self._main_cluster(built if built.any() else drawable)
        self._outline = (
            self._scene.box_corners(self._context).reshape(-1, 3) if self._context.any() else np.zeros((1, 3))
        )
        self._middle = (self._outline.min(axis=0) + self._outline.max(axis=0)) / 2
        self._centres = self._scene.bounds.mean(axis=1)
        self._maps: dict[float | None, _Map] = {}
        self._settings: dict[frozenset[int], _Setting] = {}  # the same elements often fail in several ways

    def spotlight(self, elements: Sequence[int]) -> Spotlight:
        """The first element is the one that matters most. With none that can be drawn, the whole building is shown."""
        drawable, centres = self._scene.drawable, self._centres
        order = np.array([index for index in elements if drawable[index]], dtype=int)
        if not len(order):
            return self._whole_building()
        framed = order[np.linalg.norm(centres[order] - centres[order[0]], axis=1) <= _FARTHEST_M].tolist()
        if (key := frozenset(framed)) not in self._settings:
            self._settings[key] = self._setting(np.isin(np.arange(len(drawable)), framed))
        camera, context, levels_m, close_up, maps = self._settings[key]
        locator, plan = (self._ringed(each.image, each.camera, framed, each.below_z_m).reduce(2) for each in maps)
        return Spotlight(
            camera=camera,
            shown=tuple(dict.fromkeys((*elements, *context))),
            cut_z_m=levels_m[1] + _HEADROOM_M,
            levels_m=levels_m,
            close_up=self._ringed(close_up, camera, framed),
            locator=locator,
            plan=plan,
            first=framed[0],
            first_pixel=tuple(camera.pixels(centres[framed[0]]).tolist()),
        )

    def overview(self) -> Camera:
        return framing(self._outline, bearing_degrees=-123, tilt_degrees=24, size=SIZE)

    def _setting(self, targets: Bools) -> _Setting:
        scene = self._scene
        low, high = scene.bounds[targets, 0].min(axis=0), scene.bounds[targets, 1].max(axis=0)
        bearing = self._bearing((low + high) / 2)
        tilt = 36 if high[2] - low[2] < _CONTEXT_BELOW_M else 24
        camera = framing(self._to_frame(targets, low, high), bearing_degrees=bearing, tilt_degrees=tilt, size=SIZE)
        lit = draw(scene.only(targets), camera, HIGHLIGHT)
        cut_z_m = float(high[2] + _HEADROOM_M)
        context = self._around(targets, cut_z_m, camera, lit)
        return _Setting(
            camera,
            np.flatnonzero(context).tolist(),
            (float(low[2]), float(high[2])),
            _overlaid(lit, draw(scene.only(context, cut_z_m), camera, self._colours, _GHOST_CONTRAST)),
            (self._marked(self._map(bearing), targets), self._marked(self._map(None), targets)),
        )

    def _main_cluster(self, solids: Bools) -> Bools:
        """A stray solid kilometres away would shrink the building to a dot."""
        if not solids.any():
            return solids
        centres = self._scene.bounds.mean(axis=1)
        distances = np.linalg.norm(centres - np.median(centres[solids], axis=0), axis=1)
        return solids & (distances <= max(_FARTHEST_M, distances[solids].min()))

    def _bearing(self, centre: Floats) -> float:
        """From the corner of the building nearest the elements; off the diagonal, so that columns do not line up."""
        east, north, _ = centre > self._middle + 1.0
        return (57.0 if east else 123.0) * (1 if north else -1)

    def _to_frame(self, targets: Bools, low: Floats, high: Floats) -> Floats:
        """The elements, and enough round them to count the bays."""
        turns = np.linspace(0, 2 * np.pi, 8, endpoint=False)
        surround = (low + high) / 2 + _CONTEXT_RADIUS_M * np.column_stack([np.cos(turns), np.sin(turns), 0 * turns])
        return np.vstack([self._scene.box_corners(targets).reshape(-1, 3), surround])

    def _around(self, targets: Bools, cut_z_m: float, camera: Camera, lit: Drawing) -> Bools:
        """The storey of the elements and those just below, less the floors over them and the walls before them."""
        bottoms, tops = self._scene.bounds[:, :, 2].T
        low_z_m = bottoms[targets].min()
        near = self._context & ~targets & (bottoms < cut_z_m - 1.5 * _HEADROOM_M) & (tops > low_z_m - _CONTEXT_BELOW_M)
        raised = near & ~self._members & (tops > (bottoms + tops)[targets].min() / 2)
        hiding = cover(self._scene.only(raised & ~self._slabs, cut_z_m), camera, lit)
        return near & ~(raised & (self._slabs | hiding))

    def _map(self, bearing: float | None) -> _Map:
        """The building from a bearing, or with None its framing in plan."""
        if bearing not in self._maps:
            outline, solids, height = self._outline, self._context, np.inf
            if bearing is None:
                # Pressed flat, so that perspective moves nothing.
                height = float(np.nanmin(self._scene.bounds[..., 2], initial=0))
                outline = np.minimum(outline, [np.inf, np.inf, height])
                solids = solids & ~self._slabs if (solids & ~self._slabs).any() else solids
                camera = framing(outline, bearing_degrees=-90, tilt_degrees=90, size=_doubled(PLAN_SIZE))
            else:
                camera = framing(outline, bearing_degrees=bearing, tilt_degrees=24, size=_doubled(LOCATOR_SIZE))
            image = draw(self._scene.only(solids, height), camera, self._colours).image
            self._maps[bearing] = _Map(camera, height, image)
        return self._maps[bearing]

    def _marked(self, base: _Map, targets: Bools) -> _Map:
        covered = silhouette(self._scene.only(targets, base.below_z_m), base.camera)
        bold = covered | np.roll(covered, 1, axis=0) | np.roll(covered, 1, axis=1)
        image = base.image.copy()
        image.paste(HIGHLIGHT, mask=Image.fromarray(bold))
        return base._replace(image=image)

    def _whole_building(self) -> Spotlight:
        camera = self.overview()
        return Spotlight(
            camera=camera,
            shown=tuple(np.flatnonzero(self._context).tolist()),
            cut_z_m=None,
            levels_m=None,
            close_up=draw(self._scene.only(self._context), camera, self._colours).image,
            locator=self._map(57.0).image.reduce(2),
            plan=self._map(None).image.reduce(2),
            first=None,
            first_pixel=None,
        )

    def _ringed(self, plain: Image.Image, camera: Camera, order: list[int], below_z_m: float = np.inf) -> Image.Image:
        """Circle each of a few elements, or the first of many, unless it is too large to miss."""
        pen = ImageDraw.Draw(image := plain.copy())
        for index in order if len(order) <= _MOST_RINGS else order[:1]:
            corners = self._scene.box_corners(np.arange(len(self._members)) == index)[0]
            corners = np.minimum(corners, [np.inf, np.inf, below_z_m])
            if camera.project(corners)[:, 2].min() <= 0:
                continue
            pixels = camera.pixels(corners)
            centre = (pixels.min(axis=0) + pixels.max(axis=0)) / 2
            radius = np.linalg.norm(pixels - centre, axis=1).max() + 16
            if 2 * radius < _SMALL * image.height:
                pen.ellipse([*(centre - radius), *(centre + radius)], outline=(20, 28, 44), width=3)
        return image


def _overlaid(lit: Drawing, context: Drawing) -> Image.Image:
    """Where something stands before the highlight, it still shows through."""
    strength = np.where(lit.nearness * 1.0005 >= context.nearness, np.uint8(255), np.uint8(140)) * (lit.solid >= 0)
    return Image.composite(lit.image, context.image, Image.fromarray(strength))


def _doubled(size: tuple[int, int]) -> tuple[int, int]:
    return 2 * size[0], 2 * size[1]
