"""Cross-sections and their properties."""

import math
from dataclasses import dataclass, replace
from enum import StrEnum

import shapely
from shapely import Polygon

from kokoh.building.steel.section import SteelSection


class Shape(StrEnum):
    RECTANGLE = "rectangle"
    CIRCLE = "circle"
    T = "T"
    L = "L"
    I = "I"  # noqa: E741
    CHANNEL = "channel"
    CROSS = "cross"
    BOX = "box"
    PIPE = "pipe"
    OTHER = "other"


@dataclass(frozen=True)
class Section:
    """Width lies along y and depth along z, so `iy_m4` resists a beam's sagging. Equal sections compare equal."""

    shape: Shape
    outline: Polygon  # in (y, z), about the centroid
    width_m: float
    depth_m: float
    area_m2: float
    iy_m4: float
    iz_m4: float
    torsion_m4: float
    shear_area_y_m2: float
    shear_area_z_m2: float
    steel: SteelSection | None = None  # of a steel member, whose area, inertias and torsion constant are then its

    @property
    def label(self) -> str:
        if self.steel:
            return self.steel.name
        width, depth = round(self.width_m * 1000), round(self.depth_m * 1000)
        if self.shape is Shape.CIRCLE:
            return f"D{depth}"
        return f"{width}x{depth}" if self.shape is Shape.RECTANGLE else f"{self.shape} {width}x{depth}"

    def mirrored(self) -> "Section":
        """As seen from the member's other end."""
        outline = shapely.transform(self.outline, lambda points: points * (-1, 1) + 0.0)
        return replace(self, outline=outline, steel=self.steel and self.steel.mirrored())


def rectangle(width_m: float, depth_m: float) -> Section:
    area = width_m * depth_m
    thin, thick = sorted((width_m, depth_m))
    return Section(
        shape=Shape.RECTANGLE,
        outline=shapely.box(-width_m / 2, -depth_m / 2, width_m / 2, depth_m / 2),
        width_m=width_m,
        depth_m=depth_m,
        area_m2=area,
        iy_m4=area * depth_m**2 / 12,
        iz_m4=area * width_m**2 / 12,
        torsion_m4=thick * thin**3 * (1 / 3 - 0.21 * thin / thick * (1 - (thin / thick) ** 4 / 12)),
        shear_area_y_m2=area * 5 / 6,
        shear_area_z_m2=area * 5 / 6,
    )


def circle(diameter_m: float) -> Section:
    area, inertia = math.pi * diameter_m**2 / 4, math.pi * diameter_m**4 / 64
    return Section(
        shape=Shape.CIRCLE,
        outline=shapely.Point(0, 0).buffer(diameter_m / 2, quad_segs=16),
        width_m=diameter_m,
        depth_m=diameter_m,
        area_m2=area,
        iy_m4=inertia,
        iz_m4=inertia,
        torsion_m4=2 * inertia,
        shear_area_y_m2=0.9 * area,
        shear_area_z_m2=0.9 * area,
    )
