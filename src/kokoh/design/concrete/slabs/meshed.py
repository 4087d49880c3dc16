"""A meshed panel within the building: its forces averaged over design strips, and its deflection."""

import math
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from scipy import sparse
from scipy.spatial import Delaunay, KDTree, QhullError

from kokoh.arrays import Floats, Ints
from kokoh.codes.sni2847 import slabs
from kokoh.design.concrete.basis import Basis
from kokoh.design.concrete.slabs.actions import Envelope, Peaks, position, wood_armer
from kokoh.design.concrete.slabs.spans import measure_spans
from kokoh.design.concrete.slabs.stiffness import Sag, Thickness, one_way
from kokoh.response import MeshForces
from kokoh.structure import Gravity, Panel, PanelMesh, Slab

# Three quarters of the live load on alternate panels (6.4.3.3) bends an inner span half as much again as all of it
# on all of them: 3/8 (1/24 + 1/8) against 1/24.
_PATTERN_SAGGING = 1.5
_STRIP_M = (1.0, 4.0)
_BESIDE_COLUMN_M = 2.0  # the strip of a panel on beams, where a column leans on it
_SAMPLE_M = 0.25
_SHEAR_BAND_M = 0.8
_TENSION_ARM = 0.4  # of the thickness: each face takes half the tension, at a lever of 0.8 h
_NEAR_SUPPORT_M = 0.5


class Factors(NamedTuple):
    """(combinations, cases) on the cases that have a sign, and on those from spectra."""

    signed: Floats
    spread: Floats

    def combine(self, forces: Floats) -> tuple[Floats, Floats]:
        rows, shape = forces.reshape(len(forces), -1), (len(self.signed), *forces.shape[1:])
        return (self.signed @ rows).reshape(shape), (self.spread @ rows).reshape(shape)


def is_patterned(panel: Panel) -> bool:
    return bool(panel.kpa[Gravity.LIVE] > slabs.UNPATTERNED_LIVE_SHARE * panel.kpa[Gravity.DEAD])


class Strips:
    """The design sections of one arrangement of shells and supports."""

    def __init__(self, slab: Slab, panel: Panel, mesh: PanelMesh, basis: Basis) -> None:
        model = basis.structure.model
        self.nodes = model.nodes[mesh.nodes, :2]
        self.corners = np.searchsorted(mesh.nodes, model.shells.nodes[mesh.shells, :3])
        self.stretch = math.hypot(1, *slab.slope)
        self.flat = panel.bends and any(head.alone and not head.planted for head in mesh.heads)
        clear = panel.outline.difference(shapely.union_all([head.outline for head in mesh.heads]))
        supports = self.supports = self.nodes[mesh.held]
        self.spans = measure_spans(self.nodes, supports, clear, slab.outline) if len(supports) else None
        width = self.spans.short_m / 2 if self.spans and self.flat else _BESIDE_COLUMN_M * bool(mesh.heads)
        self.width_m = float(np.clip(width, *_STRIP_M))
        self.label = f"strip {self.width_m:.1f} m wide"

        ways = slab.axes[:2, :2] / np.linalg.norm(slab.axes[:2, :2], axis=1, keepdims=True)
        # Sections run through the columns' centres: at their faces, shells a metre wide would give too little.
        rim = np.unique(shapely.get_coordinates(panel.outline.segmentize(_STRIP_M[0])), axis=0)
        self.points = np.concatenate([self.nodes[shapely.contains_xy(panel.outline, self.nodes)], rim])
        shells, outline = shapely.STRtree(shapely.polygons(self.nodes[self.corners])), panel.outline.buffer(0.01)
        self.sections = [self._across(across, shells, outline) for across in ways[::-1]]
        self.middles = self.nodes[self.corners].mean(axis=1)
        self.bands = [
            self._band(along, across, shapely.area(shells.geometries)) for along, across in (ways, ways[::-1])
        ]

    def _across(self, across: Floats, shells: shapely.STRtree, outline: shapely.Geometry) -> sparse.csr_array:
        """(points, nodes) the mean along a line through each point, as far as the line lies on the panel."""
        count = math.ceil(self.width_m / _SAMPLE_M)
        offsets = ((np.arange(count) + 0.5) / count - 0.5) * self.width_m
        samples = (self.points[:, None] + offsets[:, None] * across).reshape(-1, 2)
        on_panel = np.flatnonzero(shapely.intersects_xy(outline, samples))
        sample, shell = shells.query(shapely.points(samples[on_panel]))
        shares = _shares(self.nodes[self.corners[shell]], samples[on_panel[sample]])
        within = np.flatnonzero(shares.min(axis=1) >= -1e-9)
        sample, first = np.unique(on_panel[sample[within]], return_index=True)
        shell, shares = shell[within[first]], shares[within[first]]
        point = sample // count
        # A line that leaves the panel at once still has a third of the strip to share its peak with.
        weights = shares / np.maximum(np.bincount(point)[point, None], count / 3)
        entries = (weights.ravel(), (np.repeat(point, 3), self.corners[shell].ravel()))
        return sparse.csr_array(entries, shape=(len(self.points), len(self.nodes)))

    def _band(self, along: Floats, across: Floats, areas_m2: Floats) -> sparse.csr_array:
        """(shells, shells) the mean over a band across the whole bay, which is twice the strip."""
        tree = KDTree(
            np.column_stack([self.middles @ along / (_SHEAR_BAND_M / 2), self.middles @ across / self.width_m])
        )
        near = tree.sparse_distance_matrix(tree, 1.0, p=np.inf, output_type="ndarray")
        areas = areas_m2[near["j"]]
        return sparse.csr_array((areas / np.bincount(near["i"], areas)[near["i"]], (near["i"], near["j"])))

    def averaged(self, values: Floats, means: list[sparse.csr_array] | None = None) -> Floats:
        """(sets, places, 2) from (sets, nodes or shells, 2)."""
        return np.stack([(mean @ values[..., way].T).T for way, mean in enumerate(means or self.sections)], axis=2)

    def envelope(
        self, panel: Panel, forces: MeshForces, factors: Factors, names: tuple[str, ...], h_m: float
    ) -> Envelope:
        moments, spread = factors.combine(forces.moments)
        tension = _TENSION_ARM * h_m * np.maximum(0, sum(factors.combine(forces.tensions)))
        sagging = moments
        if is_patterned(panel):
            live = np.multiply.outer(factors.signed[:, Gravity.LIVE], forces.moments[Gravity.LIVE])
            sagging = moments + (_PATTERN_SAGGING - 1) * np.where([True, True, False], np.maximum(live, 0), 0)
        top, bottom = (self.averaged(wood_armer(each, spread) + tension) for each in (-moments, sagging))
        shears, shear_spread = (self.averaged(each, self.bands) for each in factors.combine(forces.shears))
        shear = (np.abs(shears) + shear_spread).max(axis=2, keepdims=True)
        return Envelope(names, Peaks.of(self.points, top), Peaks.of(self.points, bottom), Peaks.of(self.middles, shear))

    def thickness(self, fy_mpa: float) -> Thickness | None:
        """None where the tables do not apply."""
        if not (spans := self.spans):
            return None
        rule = one_way(2 * spans.reach_m * self.stretch, fy_mpa, 0)
        if self.flat:
            # Scattered columns leave bays that are larger than the gaps between neighbours tell.
            clear_mm = 1e3 * self.stretch * max(spans.clear_m, math.sqrt(2) * spans.reach_m - 1)
            least = slabs.flat_slab_thickness(clear_span_mm=clear_mm, fy_mpa=fy_mpa, exterior=True)
            rule = Thickness(least, "h >= ln / (33, 30 or 28, by fy) and 125", {"ln_mm": clear_mm, "fy_mpa": fy_mpa})
        overhang = one_way(float(spans.overhangs_m.max()) * self.stretch, fy_mpa, 0, cantilever=True)
        return max(rule, overhang, key=lambda each: each.least_mm)

    def sag(self, mesh: PanelMesh, forces: MeshForces, basis: Basis) -> Sag | None:
        """At the hollow or the tip that is deepest for its span, measured from the supports."""
        if not (spans := self.spans):
            return None
        shells, gravity = basis.structure.model.shells, slice(len(Gravity))
        service = np.array([np.arange(len(Gravity)) == Gravity.DEAD, np.ones(len(Gravity))])
        drops = -(service @ basis.response.demands.displacements[gravity][:, mesh.nodes, 2]).T
        supports, shares = self._between
        drops = self.stretch * (drops - (shares[..., None] * drops[mesh.held][supports]).sum(axis=1))
        cantilevered = spans.overhangs_m > spans.reaches_m / 2
        lengths = self.stretch * np.maximum(spans.reaches_m, _NEAR_SUPPORT_M) * np.where(cantilevered, 1, 2)
        node = int(np.where(_deepest(drops[:, 1], self.corners), drops[:, 1] / lengths, -np.inf).argmax())
        near = np.linalg.norm(self.points - self.nodes[node], axis=1) <= 1.3 * spans.reaches_m[node] + _NEAR_SUPPORT_M
        moments = self.averaged(np.tensordot(service, forces.moments[gravity, :, :2], axes=1))[:, near]
        return Sag(
            span_m=float(lengths[node]),
            rigid_sags=drops[node] * np.median(shells.rigidities_knm[mesh.shells]),
            sagging_knm=None if cantilevered[node] else moments.max(axis=(1, 2), initial=0),
            hogging_knm=-moments.min(axis=(1, 2), initial=0),
            location=f"{'overhang' if cantilevered[node] else 'span'} at {position(self.nodes[node])}",
        )

    @cached_property
    def _between(self) -> tuple[Ints, Floats]:
        """For each node, three supports and their shares of it: straight between them, and level beyond them."""
        supports = np.repeat(KDTree(self.supports).query(self.nodes)[1][:, None], 3, axis=1)
        shares = np.full(supports.shape, 1 / 3)
        with suppress(QhullError):  # too few, or all in a line
            bays = Delaunay(self.supports)
            inside = (bay := bays.find_simplex(self.nodes)) >= 0
            supports[inside] = bays.simplices[bay[inside]]
            shares[inside] = _shares(self.supports[supports[inside]], self.nodes[inside])
        return supports, shares


def _shares(triangles: Floats, points: Floats) -> Floats:
    """(n, 3) the weight of each corner at a point."""
    x, y = (triangles - points[:, None]).T
    opposite = x[[1, 2, 0]] * y[[2, 0, 1]] - x[[2, 0, 1]] * y[[1, 2, 0]]
    return (opposite / opposite.sum(axis=0)).T


def _deepest(drops: Floats, corners: Ints) -> np.ndarray:
    """Which nodes lie as low as all their neighbours."""
    around = np.full(len(drops), -np.inf)
    np.maximum.at(around, corners, drops[corners].max(axis=1, keepdims=True))
    return drops >= around
