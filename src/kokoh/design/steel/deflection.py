"""A beam's deflection under service loads (chapter L)."""

import math
from functools import lru_cache

import numpy as np

from kokoh.arrays import Floats
from kokoh.checks import Check
from kokoh.design.forces import MY, MZ
from kokoh.design.steel.member import SteelBasis, SteelMember
from kokoh.design.steel.plates import ASKEW
from kokoh.structure import Gravity

# The standard leaves the limits to the engineer. These are the usual ones; a cantilever counts as twice its length.
LIVE_SPANS, TOTAL_SPANS = 360, 240


def deflection_check(member: SteelMember, basis: SteelBasis, composite_mm4: float | None = None) -> Check:
    """Live load acts on `composite_mm4` where that is given; dead load always on the bare steel."""
    along_m, drops_m = _drops(member, basis)
    span_m, (first, second) = float(along_m[-1]), member.span.supported
    if composite_mm4:
        drops_m[Gravity.LIVE :] *= member.section.ix_mm4 / composite_mm4
    shapes = [(span_m, drops_m - drops_m[:, :1] - (drops_m[:, -1:] - drops_m[:, :1]) * along_m / span_m)]
    if first != second:
        shapes.append((2 * span_m, drops_m - drops_m[:, [0 if first else -1]]))
    limits = (("L", [0, 1, 0], LIVE_SPANS), ("D + L + Lr", [1, 1, 1], TOTAL_SPANS))
    options = [
        (1e3 * max(0.0, float((factors @ shape).max())), 1e3 * length_m / spans, name, spans, length_m)
        for length_m, shape in shapes
        for name, factors, spans in limits
    ]
    sag_mm, limit_mm, name, spans, length_m = max(options, key=lambda each: each[0] / each[1])
    inertia_mm4 = float(basis.structure.model.frames.iy_m4[member.frames[0]] * 1e12)
    inputs: dict[str, float | str] = {"section": member.section.name, "l_mm": 1e3 * length_m, "I_mm4": inertia_mm4}
    if composite_mm4:
        inputs["I composite_mm4"] = composite_mm4
    times = math.ceil(100 * sag_mm / limit_mm) / 100
    advice = f"Use a section that is at least {times:.2f} times as stiff, or shorten the span."
    return Check(
        id="steel.deflection",
        title="Steel deflection",
        clause=basis.edition.cite("deflection"),
        demand=sag_mm,
        capacity=limit_mm,
        unit="mm",
        combination=f"{name}, unfactored",
        location="span" if length_m == span_m else "tip",
        formula=f"deflection <= l / {spans}",
        inputs=inputs,
        advice=advice if sag_mm > limit_mm else "",
    )


def _drops(member: SteelMember, basis: SteelBasis) -> tuple[Floats, Floats]:
    """Places along the span, and (gravity cases, places) how far each goes down, square to the span."""
    demands, layout, model = basis.response.demands, basis.layout, basis.structure.model
    frames = list(member.span.frames)
    lengths, stations, axes = layout.lengths_m[frames, None], demands.stations_m[frames], layout.axes[frames]
    down = np.array([0, 0, -1.0]) + axes[:, 0, 2:] * axes[:, 0]
    down /= np.maximum(np.linalg.norm(down, axis=1, keepdims=True), 1e-9)
    ends = np.einsum("cfek,fk->cfe", demands.displacements[: len(Gravity), model.frames.nodes[frames], :3], down)
    forces, stiffness = demands.frame_forces[: len(Gravity), frames], model.frames.e_kpa[frames]
    # Per unit of My the frame bows towards its +z, and per unit of Mz towards its -y.
    per_my = (axes[:, 2] * down).sum(axis=1) / (stiffness * model.frames.iy_m4[frames])
    per_mz = -(axes[:, 1] * down).sum(axis=1) / (stiffness * model.frames.iz_m4[frames])
    curvatures = (forces[..., MY] * per_my[:, None] + forces[..., MZ] * per_mz[:, None]) * _askew(member)
    near, far = (pick(stations[:, :, None], stations[:, None]) for pick in (np.minimum, np.maximum))
    influence = (
        near * (1 - far / lengths[..., None]) * _simpson(stations.shape[1]) * np.ptp(stations, axis=1)[:, None, None]
    )
    drops = ends[..., :1] + (ends[..., 1:] - ends[..., :1]) * stations / lengths
    drops += np.einsum("fps,cfs->cfp", influence, curvatures)
    along = np.concatenate([[0], (stations + np.cumsum(lengths)[:, None] - lengths).ravel(), [lengths.sum()]])
    return along, np.hstack([ends[:, 0, :1], drops.reshape(len(drops), -1), ends[:, -1, 1:]])


def _askew(member: SteelMember) -> float:
    """An angle that nothing holds sideways sags more than its inertia about the level axis tells."""
    s = member.section
    free = s.kind in ASKEW and not all(member.decked)
    return 1 / (1 - s.ixy_mm4**2 / math.prod((s.ix_mm4, s.iy_mm4))) if free else 1.0


@lru_cache(maxsize=1)
def _simpson(count: int) -> Floats:
    weights = np.where(np.arange(count) % 2, 4.0, 2.0)
    weights[[0, -1]] = 1.0
    return weights / weights.sum()
