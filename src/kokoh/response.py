"""What the analysis hands to design and to the results."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum

import numpy as np

from kokoh.arrays import Bools, Floats, Ints
from kokoh.checks import Check
from kokoh.notes import Assumption, Finding


class Detailing(StrEnum):
    """The rules that moment frames must meet."""

    ORDINARY = "ordinary"
    INTERMEDIATE = "intermediate"
    SPECIAL = "special"
    GRAVITY = "gravity"  # walls or braces take the earthquake; the frame must follow their drift


@dataclass(frozen=True, eq=False, kw_only=True)
class Combination:
    name: str  # "1.34D + 1.0L + 1.3Ex + 0.39Ey"
    factors: Floats  # one for each case
    seismic: bool
    overstrength: bool = False  # the factors already hold the overstrength in place of the redundancy


@dataclass(frozen=True, eq=False, kw_only=True)
class QuakeReactions:
    """The earthquake's reactions with their signs, so that those of several supports can be summed.

    The peak of any sum of them is the root of the sum of its squares over the patterns, plus its size under the torque.
    """

    nodes: Ints  # the supports
    patterns: Floats  # (x and y, patterns, supports, 6) uncorrelated; the static procedure has one
    torque: Floats  # (x and y, supports, 6) under the accidental torque


@dataclass(frozen=True, eq=False, kw_only=True)
class WallForces:
    """Each is combined from its own modal values. Axial force is positive in compression."""

    # (cases, legs, 2, 2 + normals) at foot and head: the section's axial force, the shear in its web and columns,
    # and the moment that compresses the side to which each normal points
    legs: Floats
    strips: Floats  # (cases, strips) moment per metre
    spandrels: Floats  # (cases, spandrels, 3, 3) at each cut: axial force, shear and sagging moment


@dataclass(frozen=True, eq=False, kw_only=True)
class Demands:
    """Forces by case, and the strength combinations of the cases.

    The first cases are those of `Gravity`; the rest are earthquake cases, scaled, before redundancy. A case that is not
    `signed` holds magnitudes from a spectrum: its factors are never negative, and each force may act either way.

    Every combination applies to every member. Forces that only some members must carry (overstrength under a
    discontinuity, a dual system's frames on their own) are further cases, which are zero elsewhere.
    """

    cases: tuple[str, ...]
    signed: Bools
    combinations: tuple[Combination, ...]
    stations_m: Floats  # (frames, stations) from the first node; evenly spaced from joint face to joint face
    frame_forces: Floats  # (cases, frames, stations, 6)
    pier_forces: Floats  # (cases, piers, 2, 6) at foot and head, as on an upright frame whose z lies along the wall
    displacements: Floats  # (cases, nodes, 6)
    reactions: Floats  # (cases, nodes, 6)
    quake_reactions: QuakeReactions | None = None
    walls: WallForces | None = None  # None without legs


@dataclass(frozen=True, eq=False, kw_only=True)
class Leaning:
    """The first-order response to each gravity case turned to act along x, and along y.

    A structure that is out of plumb by an angle feels that angle times these. So they give both the notional loads of
    steel design and, in their drift ratios, the stability coefficient of any combination.
    """

    frame_forces: Floats  # (x and y, gravity cases, frames, stations, 6)
    sways_m: Floats  # (x and y, gravity cases, nodes) along the load


@dataclass(frozen=True, eq=False, kw_only=True)
class PanelBending:
    """A panel on its own edges. Each array begins (2, gravity cases): live load on all panels, then on alternate ones.

    Like panels under like loads share one.
    """

    points: Floats  # (n, 2) from the panel's origin
    moments: Floats  # (..., n, 3) along its longest side, across it, and twisting, in kNm/m; sagging is positive
    shears: Floats  # (..., n) in kN/m at the supports
    sags: Floats  # (..., n) the deflection times the flexural rigidity, in kNm2


@dataclass(frozen=True, eq=False, kw_only=True)
class MeshForces:
    """A meshed panel within the building, for the cases of `Demands`, along the axes of its slab."""

    moments: Floats  # (cases, nodes, 3) in kNm/m; sagging is positive
    tensions: Floats  # (cases, nodes, 2) in kN/m
    shears: Floats  # (cases, shells, 2) in kN/m
    heads: Floats  # (cases, heads, 3) Fz, Mx and My that each column applies to the slab


@dataclass(frozen=True, eq=False)
class PanelForces:
    alone: PanelBending | None
    meshed: MeshForces | None


@dataclass(frozen=True, kw_only=True)
class DirectionSummary:
    system: str
    r: float | None  # None, here and below, where the edition has no such figure
    cd: float
    omega0: float
    rho: float
    detailing: Detailing
    period_s: float
    cs: float
    static_base_shear_kn: float
    design_base_shear_kn: float
    mass_participation: float
    computed_period_s: float = 0.0  # of the mode that moves the most mass this way
    approximate_period_s: float | None = None
    period_limit_s: float | None = None
    rayleigh_period_s: float = 0.0  # from the model's sway
    muto_period_s: float | None = None  # Rayleigh's, from Muto's stiffnesses; None but for a regular frame
    cs_plateau: float | None = None
    cs_cap: float | None = None
    cs_least: float | None = None
    c: float | None = None
    k_factor: float | None = None
    modal_base_shear_kn: float = 0.0  # before scaling; 0 under the static procedure
    force_scale: float = 1.0
    drift_scale: float = 1.0
    drift_factor: float = 1.0  # from the displacements of the earthquake cases to those that members must follow


@dataclass(frozen=True, kw_only=True)
class SeismicSummary:
    sds: float | None  # None, with the next two, in the editions that have zones
    sd1: float | None
    category: str | None
    importance: float
    weight_kn: float
    periods_s: tuple[float, ...]
    x: DirectionSummary
    y: DirectionSummary
    irregularities: tuple[str, ...]
    edition: str = ""
    procedure: str = ""  # "spectrum" or "static"
    risk_category: str = ""
    site_class: str = ""  # "hard", "medium" or "soft" where there is a zone
    zone: int | None = None
    plateau_g: float = 0.0  # of the elastic spectrum: SDS, or what stands for it in an edition with zones
    fa: float | None = None  # None with a site-specific spectrum
    fv: float | None = None
    height_m: float = 0.0
    mass_ratios: tuple[tuple[float, float], ...] = ()  # of each mode, in x and y


@dataclass(frozen=True, kw_only=True)
class StoreyDirection:
    """Of several floors at one level: the sum of their forces, stiffnesses and strengths, and their worst ratios."""

    shear_kn: float
    drift_ratio: float  # at the centre of mass
    drift_limit: float
    checked_drift_ratio: float = 0.0  # where the standard asks: at the centre, an edge or the worst column
    static_force_kn: float = 0.0
    wall_shear_kn: float = 0.0  # these three sum to the shear
    brace_shear_kn: float = 0.0
    frame_shear_kn: float = 0.0
    stiffness_kn_m: float = 0.0
    muto_stiffness_kn_m: float | None = None
    strength_kn: float = 0.0
    stability: float = 0.0
    torsion_ratio: float = 1.0
    torsion_amplifier: float = 1.0


@dataclass(frozen=True, kw_only=True)
class StoreySummary:
    name: str
    elevation_m: float
    weight_kn: float
    x: StoreyDirection
    y: StoreyDirection
    centre_of_mass_m: tuple[float, float] | None = None  # on the building's axes, of the level's heaviest floor
    centre_of_rigidity_m: tuple[float, float] | None = None  # None without a diaphragm


@dataclass(frozen=True, eq=False, kw_only=True)
class Response:
    demands: Demands
    seismic: SeismicSummary
    storeys: tuple[StoreySummary, ...]  # lowest first; floors at one level make one storey
    stability: Floats  # (floors, 2) the stability coefficient under each floor, in x and y
    second_order: bool  # whether the forces include P-delta
    provisional: bool
    dead_applied_kn: float
    dead_reaction_kn: float
    checks: tuple[Check, ...]
    doubtful: Mapping[int, str]  # elements whose forces cannot be trusted, with the reason: they never pass
    assumptions: tuple[Assumption, ...]
    findings: tuple[Finding, ...]
    slabs: tuple[tuple[PanelForces, ...], ...] = ()  # for each panel of each of `Structure.slabs`
    transfer_slabs: tuple[int, ...] = ()  # elements that need overstrength, under a column or wall that stops on them
    mode_shapes: Floats = field(default_factory=lambda: np.empty((0, 0, 3)))  # (modes, nodes, 3) of the first dozen
    spectrum: Floats = field(default_factory=lambda: np.empty((0, 2)))  # (n, 2) the period, and Sa in g or a zone's C
    systems: tuple[str, ...] = ()  # in words, in x and y
    leaning: Leaning | None = None  # None without steel members
