"""The solids of a building as one array of triangles, and a shaded drawing of any choice of them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from PIL import Image

from kokoh.arrays import Bools, Floats, Ints
from kokoh.building.model import Mesh
from kokoh.outputs.picture.camera import Camera
from kokoh.outputs.picture.palette import Colour
from kokoh.outputs.picture.raster import covered, pixels_in_front, rasterise

PAPER: Colour = (255, 255, 255)
_LIGHT = np.array([0.20, 0.50, 0.84])
_SHADES = 32


@dataclass(frozen=True, eq=False)
class Scene:
    corners: Floats  # (triangles, 3, 3)
    normals: Floats  # (triangles, 3)
    outward: Bools  # for each triangle: its normal surely points out of its solid, so its back is never seen
    solid: Ints  # for each triangle
    bounds: Floats  # (solids, 2, 3) lowest and highest corner; NaN where a solid has no mesh

    @property
    def drawable(self) -> Bools:
        return np.isfinite(self.bounds[:, 0, 0])

    def only(self, solids: Bools, below_z_m: float = np.inf) -> "Scene":
        """Taller solids are pressed down to the height, which cuts and caps an upright one."""
        scene = self._of(solids.take(self.solid))
        scene.corners[..., 2] = np.minimum(scene.corners[..., 2], below_z_m)
        return scene

    def facing(self, camera: Camera) -> "Scene":
        seen = ~self.outward | (np.einsum("ij,ij->i", self.normals, camera.eye - self.corners[:, 0]) > 0)
        return self._of(seen)

    def _of(self, triangles: Bools) -> "Scene":
        chosen = np.flatnonzero(triangles)
        corners, normals = self.corners.take(chosen, axis=0), self.normals.take(chosen, axis=0)
        return Scene(corners, normals, self.outward[chosen], self.solid[chosen], self.bounds)

    def box_corners(self, solids: Bools) -> Floats:
        """(solids, 8, 3)"""
        sides = np.indices((2, 2, 2)).reshape(3, 8).T
        return self.bounds[solids][:, sides, [0, 1, 2]]


@dataclass(frozen=True, eq=False)
class Drawing:
    image: Image.Image
    solid: Ints  # (height, width) the one seen, or -1
    nearness: Floats


def scene_of(meshes: Sequence[Mesh | None]) -> Scene:
    corners, solid = _triangles(meshes)
    bounds = np.full((len(meshes), 2, 3), np.nan)
    starts = np.flatnonzero(np.diff(solid, prepend=-1))
    for side, extreme in enumerate((np.minimum, np.maximum)):
        bounds[solid[starts], side] = extreme.reduceat(corners.reshape(-1, 3), 3 * starts)
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    outward = _wound_outward(corners, normals, solid, bounds)
    normals /= np.maximum(np.sqrt(np.einsum("ij,ij->i", normals, normals)), 1e-30)[:, None]
    return Scene(corners, normals, outward[solid], solid, bounds)


def _wound_outward(corners: Floats, normals: Floats, solid: Ints, bounds: Floats) -> Bools:
    """Exporters wind meshes either way. A closed one that is wound outward gives the same volume along each axis."""
    middles = (corners[:, 0] + corners[:, 1] + corners[:, 2]) / 3 - bounds[:, 0].take(solid, axis=0)
    volumes = np.array([np.bincount(solid, weights, len(bounds)) for weights in (normals * middles).T])
    return volumes.min(axis=0) > 0.999 * np.abs(volumes).max(axis=0)


def _triangles(meshes: Sequence[Mesh | None]) -> tuple[Floats, Ints]:
    """Their corners and their solids, less those of any solid with a corner that is not a number."""
    present = {index: mesh for index, mesh in enumerate(meshes) if mesh is not None and len(mesh.triangles)}
    if not present:
        return np.empty((0, 3, 3)), np.empty(0, dtype=int)
    counts = [len(mesh.triangles) for mesh in present.values()]
    firsts = np.cumsum([0, *(len(mesh.vertices) for mesh in present.values())])[:-1]
    triangles = np.concatenate([mesh.triangles for mesh in present.values()]) + np.repeat(firsts, counts)[:, None]
    vertices = np.concatenate([mesh.vertices for mesh in present.values()], dtype=float)
    corners, solid = vertices.take(triangles, axis=0), np.repeat(list(present), counts)
    if np.isfinite(vertices).all():
        return corners, solid
    sound = ~np.isin(solid, solid[~np.isfinite(corners).all(axis=(1, 2))])
    return corners[sound], solid[sound]


def draw(scene: Scene, camera: Camera, colours: Colour | Ints, contrast: float = 0.4) -> Drawing:
    """Shaded and outlined, on white. `colours` is one colour, or (solids, 3); a low `contrast` gives a ghost."""
    scene = scene.facing(camera)
    raster = rasterise(scene.corners, camera)
    # A face is lit alike from both sides. The last row of each table is the paper.
    shade = np.append(np.rint(np.abs(scene.normals) @ _LIGHT * _SHADES), _SHADES).astype(np.int8)
    solid = np.append(scene.solid, -1).astype(np.int32).take(raster.triangle)
    base = np.broadcast_to(colours, (len(scene.bounds), 3))[scene.solid]
    faces = base * (1 - contrast * (1 - shade[:-1, None] / _SHADES))
    pixels = _words(faces).take(raster.triangle)
    lines = np.flatnonzero(_outlines(solid, shade.take(raster.triangle), raster.nearness))
    pixels.put(lines, _words(faces * (1 - 0.75 * contrast)).take(raster.triangle.take(lines)))
    return Drawing(Image.frombytes("RGB", camera.size, pixels.data, "raw", "RGBX"), solid, raster.nearness)


def _words(colours: Floats) -> Ints:
    """These colours and the paper's, each in four bytes, which are moved far quicker than three."""
    return np.pad(np.vstack([colours, PAPER]).astype(np.uint8), ((0, 0), (0, 1))).view(np.uint32).ravel()


def silhouette(scene: Scene, camera: Camera) -> Bools:
    return covered(scene.facing(camera).corners, camera)


def cover(scene: Scene, camera: Camera, drawing: Drawing) -> Bools:
    """For each solid, whether it stands in front of anything in the drawing."""
    counts = pixels_in_front(scene.corners, camera, drawing.nearness * 1.0005)
    return np.isin(np.arange(len(scene.bounds)), scene.solid[counts > 0])


def _outlines(solid: Ints, shade: Ints, nearness: Floats) -> Bools:
    """Where the solid changes or its surface folds. The line lies on the nearer side."""
    lines = np.zeros(solid.shape, dtype=bool)
    for one, other in ((np.s_[1:], np.s_[:-1]), (np.s_[:, 1:], np.s_[:, :-1])):
        edge = (solid[one] != solid[other]) | (np.abs(shade[one] - shade[other]) > 3)
        nearer = nearness[one] > nearness[other]
        lines[one] |= edge & nearer
        lines[other] |= edge & ~nearer
    return lines
