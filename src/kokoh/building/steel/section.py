"""A steel section as design sees it: its plates, and its properties about its own axes, in mm."""

import math
from dataclasses import dataclass, replace
from enum import StrEnum


class Kind(StrEnum):
    I = "I"  # noqa: E741
    KING_CROSS = "king cross"
    CHANNEL = "channel"
    ANGLE = "angle"
    DOUBLE_ANGLE = "double angle"
    TEE = "tee"
    BOX = "box"
    PIPE = "pipe"
    ROD = "rod"
    FLAT = "flat"
    OTHER = "other"


@dataclass(frozen=True, kw_only=True)
class Plates:
    """The dimensions. Depth `d` lies along the section's own y axis and width `bf` along its x axis, as in AISC.

    I             web along y; `bf` and `tf` are of the flange at +y, `bf2` and `tf2` of that at -y
    king cross    an I along y, crossed by one along x of depth `d2`, flanges `bf2` by `tf2` and web `tw2`
    channel       web along y, flanges towards +x, with lips of overall length `lip` if cold-formed
    angle         the longer leg `d` by `tw` towards +y, the other `bf` by `tf` towards +x
    double angle  legs `d` by `tw` back to back, `gap` apart; the outstanding legs at +y, each `bf` by `tf`
    tee           stem along y, flange at +y
    box           `d` by `bf` with d >= bf; the walls along y are `tw` thick and the others `tf`
    pipe          `d` = `bf` is the outer diameter and `tw` = `tf` the wall
    rod, flat     solid, `d` by `bf` with d >= bf; `tw` = `tf` = `bf`
    other         `d` by `bf` overall; `tw` = `tf` is the mean thickness
    """

    kind: Kind
    d_mm: float
    bf_mm: float
    tw_mm: float
    tf_mm: float  # the mean, where the flange tapers
    r_mm: float = 0.0  # the root radius, nil where none is known; of a box or a lipped channel, the outer corner's
    bf2_mm: float = 0.0  # always set for an I and a king cross
    tf2_mm: float = 0.0
    d2_mm: float = 0.0
    tw2_mm: float = 0.0
    lip_mm: float = 0.0
    gap_mm: float = 0.0
    taper: float = 0.0  # the slope inside the flanges of an I, a tee or a channel

    @property
    def h_mm(self) -> float:
        """The web's clear height between fillets or corners (Section B4.1); of a stem or leg, the whole depth."""
        match self.kind:
            case Kind.I:
                return self.d_mm - self.tf_mm - self.tf2_mm - 2 * self.r_mm
            case Kind.KING_CROSS | Kind.CHANNEL if not self.lip_mm:
                return self.d_mm - 2 * (self.tf_mm + self.r_mm)
            case Kind.BOX | Kind.CHANNEL:
                return self.d_mm - 2 * max(self.tf_mm, self.r_mm)
        return self.d_mm

    @property
    def h2_mm(self) -> float:
        """The clear height of a king cross's second web."""
        return self.d2_mm - 2 * (self.tf2_mm + self.r_mm)

    @property
    def half_webs_mm(self) -> tuple[tuple[float, float], tuple[float, float]]:
        """The width and the thickness of each in a king cross, where one web holds the other along its middle."""
        return ((self.h_mm - self.tw2_mm) / 2, self.tw_mm), ((self.h2_mm - self.tw_mm) / 2, self.tw2_mm)

    @property
    def ho_mm(self) -> float:
        """Between the centroids of the flanges."""
        return self.d_mm - (self.tf_mm + (self.tf2_mm if self.kind is Kind.I else self.tf_mm)) / 2

    @property
    def equal_flanges(self) -> bool:
        return self.kind is not Kind.I or (self.bf_mm, self.tf_mm) == (self.bf2_mm, self.tf2_mm)


@dataclass(frozen=True, kw_only=True)
class SteelSection(Plates):
    """Properties are about the centroid. `x_axis` and `y_axis` are the section's own axes in the frame's (y, z)."""

    name: str
    rolled: bool  # False: welded from plates, or not known to be rolled
    area_mm2: float
    ix_mm4: float
    iy_mm4: float
    ixy_mm4: float  # the integral of x y: nil but for angles and odd shapes
    top_mm: float  # from the centroid to the farthest fibre at +y
    bottom_mm: float
    right_mm: float  # at +x
    left_mm: float
    zx_mm3: float
    zy_mm3: float
    j_mm4: float
    cw_mm6: float
    xo_mm: float  # the shear centre, from the centroid
    yo_mm: float
    # About the major principal axis w and the minor z; w lies `alpha_rad` from x, turning towards y.
    alpha_rad: float
    iw_mm4: float
    iz_mm4: float
    sw_mm3: float  # the least
    sz_mm3: float
    x_axis: tuple[int, int] = (1, 0)
    y_axis: tuple[int, int] = (0, 1)

    @property
    def turned(self) -> bool:
        """The web lies along the frame's y: Mx is the frame's Mz, and the web carries Vy. Otherwise My and Vz."""
        return self.y_axis[1] == 0

    def mirrored(self) -> "SteelSection":
        """As seen from the member's other end, where the frame's y runs the other way."""
        if self.kind is not Kind.OTHER and not (self.yo_mm if self.turned else self.xo_mm):
            return self
        return replace(self, x_axis=(-self.x_axis[0], self.x_axis[1]), y_axis=(-self.y_axis[0], self.y_axis[1]))

    @property
    def sx_top_mm3(self) -> float:
        return self.ix_mm4 / self.top_mm

    @property
    def sx_bottom_mm3(self) -> float:
        return self.ix_mm4 / self.bottom_mm

    @property
    def sx_mm3(self) -> float:
        return min(self.sx_top_mm3, self.sx_bottom_mm3)

    @property
    def sy_mm3(self) -> float:
        return self.iy_mm4 / max(self.left_mm, self.right_mm)

    @property
    def rx_mm(self) -> float:
        return math.sqrt(self.ix_mm4 / self.area_mm2)

    @property
    def ry_mm(self) -> float:
        return math.sqrt(self.iy_mm4 / self.area_mm2)

    @property
    def rw_mm(self) -> float:
        return math.sqrt(self.iw_mm4 / self.area_mm2)

    @property
    def rz_mm(self) -> float:
        """The least radius of gyration."""
        return math.sqrt(self.iz_mm4 / self.area_mm2)


@dataclass(frozen=True)
class Grade:
    name: str
    fy_mpa: float
    fu_mpa: float
    ry: float  # expected over specified yield stress
    rt: float
    default: bool = False  # neither the model nor an override names it
    estimated: bool = False  # only the yield stress is known, and the rest is guessed from it
