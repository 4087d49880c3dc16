"""The keys of the project file, with their ranges and defaults. None means that Kokoh decides, and says so."""

from typing import Annotated, Literal

from pydantic import AfterValidator, BaseModel, ConfigDict, Field

from kokoh.project import notation


class _Table(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Codes(_Table):
    seismic: Literal["SNI 1726:2019", "SNI 1726:2012", "SNI 1726:2002", "PPTGIUG 1983"] = "SNI 1726:2019"
    concrete: Literal["SNI 2847:2019", "SNI 2847:2013", "SK SNI T-15-1991"] = "SNI 2847:2019"
    steel: Literal["SNI 1729:2020", "SNI 1729:2015"] = "SNI 1729:2020"


class Site(_Table):
    ss: float | None = Field(default=None, gt=0, le=4)
    s1: float | None = Field(default=None, gt=0, le=2.5)
    tl: float = Field(default=20, ge=2, le=30)
    site_class: Literal["SA", "SB", "SC", "SD", "SE", "SF"] | None = None
    boring_log: str | None = None  # a CSV file, from which the site class is found
    vs_measured: bool = True  # false: class SB was judged, not measured
    sds: float | None = Field(default=None, gt=0, le=3)  # with sd1: a site-specific design spectrum
    sd1: float | None = Field(default=None, gt=0, le=3)
    zone: int | None = Field(default=None, ge=1, le=6)  # these three are for the editions of 2002 and 1983
    soil: Literal["hard", "medium", "soft"] | None = None
    c: float | None = Field(default=None, gt=0, le=2)


class BuildingUse(_Table):
    occupancy: str = "office"
    risk_category: Literal["I", "II", "III", "IV"] | None = None
    system: str | None = None
    system_x: str | None = None
    system_y: str | None = None
    redundancy: float | None = Field(default=None, ge=1, le=1.3)
    importance: float | None = Field(default=None, ge=0.8, le=2)  # in 2002 and 1983
    r: float | None = Field(default=None, ge=1.6, le=8.5)  # in 2002
    k_factor: float | None = Field(default=None, ge=1, le=4)  # in 1983
    axis_degrees: float | None = Field(default=None, ge=-45, le=45)


class Materials(_Table):
    """Used where the model names none."""

    fc_mpa: float = Field(default=25, ge=10, le=100)
    fy_mpa: float = Field(default=420, ge=200, le=700)
    fyt_mpa: float | None = Field(default=None, ge=200, le=700)
    steel_fy_mpa: float = Field(default=240, ge=200, le=700)  # of steel sections: BJ 37
    steel_grade: str | None = None  # in place of steel_fy_mpa
    cover_mm: float = Field(default=40, ge=15, le=100)
    slab_cover_mm: float = Field(default=20, ge=10, le=100)
    wall_cover_mm: float = Field(default=20, ge=10, le=100)
    plain_fy_mpa: float = Field(default=240, ge=200, le=700)  # of bars given as P or Ø
    model_bars: bool = True  # false: bars drawn in the model are passed over
    slab_steel_ratio: float = Field(default=0.004, ge=0, le=0.04)  # both faces of the slab beside a beam


class Loads(_Table):
    superimposed_dead_kpa: float = Field(default=1.5, ge=0, le=50)
    roof_superimposed_dead_kpa: float = Field(default=1.5, ge=0, le=50)
    partition_kpa: float = Field(default=0, ge=0, le=10)
    live_kpa: float | None = Field(default=None, ge=0, le=50)
    roof_live_kpa: float = Field(default=0.96, ge=0, le=50)
    reduce_live: bool = False


class PointLoad(_Table):
    """A machine or a tank, at a place in the model's world coordinates."""

    x_m: float = Field(ge=-1e8, le=1e8)
    y_m: float = Field(ge=-1e8, le=1e8)
    z_m: float = Field(ge=-1e8, le=1e8)
    dead_kn: float = Field(default=0, ge=0, le=1e5)
    live_kn: float = Field(default=0, ge=0, le=1e5)


class Foundations(_Table):
    """Allowable loads, from the soil report. None leaves the check undone."""

    bearing_kpa: float | None = Field(default=None, ge=10, le=10_000)
    pile_kn: float | None = Field(default=None, ge=5, le=50_000)
    pile_uplift_kn: float | None = Field(default=None, ge=0, le=50_000)
    pile_lateral_kn: float | None = Field(default=None, ge=0, le=50_000)
    earthquake_factor: float = Field(default=1, ge=1, le=2)  # on all of those, in combinations with earthquake
    soil_kn_m3: float = Field(default=17, ge=0, le=25)
    friction: float = Field(default=0.35, gt=0, le=1)


class Analysis(_Table):
    procedure: Literal["spectrum", "static", "auto"] = "spectrum"
    rigid_zone_factor: float = Field(default=0.5, ge=0, le=1)
    flanged_beams: bool = False
    cracked_walls: bool = False
    p_delta: bool | Literal["auto"] = "auto"


class ElementSettings(_Table):
    """What the user may say of one element in place of Kokoh's guess."""

    role: Literal["column", "beam", "brace", "wall", "slab", "stair", "footing", "load", "ignored"] | None = None
    material: Literal["concrete", "steel", "masonry", "timber"] | None = None
    fc_mpa: float | None = Field(default=None, ge=10, le=100)
    fy_mpa: float | None = Field(default=None, ge=200, le=700)
    grade: str | None = None  # of steel: "BJ 41", "SS400", "A992"
    unit_weight_kn_m3: float | None = Field(default=None, ge=0, le=100)
    weight_kpa: float | None = Field(default=None, ge=0, le=50)  # of a wall's face or a roof's surface
    cover_mm: float | None = Field(default=None, ge=5, le=150)
    section: str | None = None  # "400x600" (width by depth) or "D500", in mm
    thickness_mm: float | None = Field(default=None, ge=50, le=3000)
    footing: Annotated[str, AfterValidator(notation.valid_footing)] | None = None  # "2000x2000x500"
    locked: bool | None = None  # these three bind only `kokoh size`
    max_width_mm: float | None = Field(default=None, ge=50, le=20_000)
    max_depth_mm: float | None = Field(default=None, ge=50, le=20_000)
    superimposed_dead_kpa: float | None = Field(default=None, ge=0, le=50)
    live_kpa: float | None = Field(default=None, ge=0, le=50)
    occupancy: str | None = None
    dead_kn: float | None = Field(default=None, ge=0, le=1e5)  # a point load over its middle
    live_kn: float | None = Field(default=None, ge=0, le=1e5)
    bearing_kpa: float | None = Field(default=None, ge=10, le=10_000)
    pile_kn: float | None = Field(default=None, ge=5, le=50_000)
    pile_uplift_kn: float | None = Field(default=None, ge=0, le=50_000)
    pile_lateral_kn: float | None = Field(default=None, ge=0, le=50_000)
    ends: Literal["rigid", "pinned"] | None = None
    unbraced_m: float | None = Field(default=None, ge=0, le=100)  # against weak-axis buckling and twist
    unbraced_major_m: float | None = Field(default=None, gt=0, le=100)
    composite: bool | None = None  # a steel beam acts with its slab, through studs
    doubler_mm: float | None = Field(default=None, ge=0, le=100)  # plates on a steel column's web, in its panel zones
    support: Literal["fixed", "pinned", "none"] | None = None
    on_ground: bool | None = None
    detailing: Literal["ordinary", "intermediate", "special", "gravity"] | None = None
    bars: Annotated[str, AfterValidator(notation.valid_column_bars)] | None = None  # "12D22"
    top: Annotated[str, AfterValidator(notation.valid_beam_bars)] | None = None  # "5D19", or "5D19/3D19"
    bottom: Annotated[str, AfterValidator(notation.valid_beam_bars)] | None = None
    vertical: Annotated[str, AfterValidator(notation.valid_mat)] | None = None  # "D13-150", in each curtain of a wall
    horizontal: Annotated[str, AfterValidator(notation.valid_mat)] | None = None
    curtains: int | None = Field(default=None, ge=1, le=2)
    diagonal: Annotated[str, AfterValidator(notation.valid_column_bars)] | None = None  # "4D22", in each group
    top_mat: Annotated[str, AfterValidator(notation.valid_mat)] | None = None  # "D10-150", both ways
    bottom_mat: Annotated[str, AfterValidator(notation.valid_mat)] | None = None
    ties: Annotated[str, AfterValidator(notation.valid_ties)] | None = None  # "4D10-100", or "D10-100/150"


class Override(ElementSettings):
    select: str


class Project(_Table):
    """The settings of one check. Every key is optional."""

    codes: Codes = Codes()
    site: Site = Site()
    building: BuildingUse = BuildingUse()
    materials: Materials = Materials()
    loads: Loads = Loads()
    analysis: Analysis = Analysis()
    foundations: Foundations = Foundations()
    point_load: tuple[PointLoad, ...] = ()
    override: tuple[Override, ...] = ()
