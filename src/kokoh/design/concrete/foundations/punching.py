"""Two-way shear round the columns, the steps, the piles and the ends of the walls. No stirrups are counted on."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, lru_cache, partial

import numpy as np
import shapely
from shapely import Geometry

from kokoh.arrays import Floats
from kokoh.building.solid import polygons
from kokoh.checks import Check
from kokoh.codes.sni2847.slabs import punching_stress
from kokoh.design.concrete.foundations.base import Base
from kokoh.design.concrete.foundations.contact import Contact
from kokoh.design.concrete.foundations.form import Bearer, Cells, Form, cut_cells
from kokoh.design.concrete.foundations.loading import DOWN, MOMENTS, Loads
from kokoh.design.concrete.foundations.sections import shaft_loads_kn
from kokoh.design.concrete.rules import Checker
from kokoh.design.concrete.slabs.perimeter import Perimeter, perimeter_of
from kokoh.plans import steps_along

_TRIAL_DEPTHS = 25
_WALL_END_DEPTHS = 2


@dataclass(frozen=True, eq=False)
class Punching:
    base: Base
    loads: Loads
    contact: Contact
    check: Checker
    under_bars_m: float  # from the underside to the middle of the mat

    def checks(self) -> Iterator[Check]:
        form = self.base.form
        steps = [part for plan in form.plans[1:] for part in polygons(plan)]
        for bearer in form.bearers:
            if bearer.is_wall:
                yield from () if form.shaft_plans else self._wall_ends(bearer)
                continue
            under = [step for step in steps if step.contains(bearer.plan)]
            own = [step for step in under if sum(step.intersects(other.plan) for other in form.bearers) == 1]
            if not (own and self._is_on_tall_pedestal(bearer)):
                yield from self._round_column(bearer, bearer.plan, "round the column")
            for step in own:
                yield from self._round_column(bearer, step, "round a step")
        if form.on_piles:
            yield from self._round_piles()

    def _is_on_tall_pedestal(self, bearer: Bearer) -> bool:
        """At its full depth the column's own section lies beyond the footing, so only its steps can punch."""
        form = self.base.form
        reach_m = (form.depths_m[-1] - self.under_bars_m) / 2
        return bool(bearer.plan.convex_hull.buffer(reach_m, join_style="mitre").contains(form.inside))

    def _round_column(self, bearer: Bearer, loaded: Geometry, where: str) -> Iterator[Check]:
        form = self.base.form
        if (section := _section(form, loaded, self.under_bars_m)) is None:
            return
        within, perimeter, d_m = section
        forces, centre = self.loads.forces[:, bearer.supports], _middle(loaded)
        if form.on_piles and within.contains(shapely.union_all(shapely.centroid(form.shaft_plans))):
            return  # the load goes straight down into the piles
        points, pushes = self._pushes(within)
        down = forces[..., DOWN].sum(axis=1) - pushes.sum(axis=1)
        moments = forces[..., MOMENTS].sum(axis=1) + forces[..., DOWN] @ (form.places[bearer.supports] - centre)
        moments -= pushes @ (points - centre)
        applied = np.column_stack([-down, -moments[:, 1], moments[:, 0]])
        stresses = abs(applied @ perimeter.stresses_mpa(d_m).T).max(axis=1)
        yield self._check(stresses, applied, perimeter.length_m, d_m, where, perimeter)

    def _pushes(self, within: Geometry) -> tuple[Floats, Floats]:
        """Points inside a critical section, and the net force upwards at each in each set."""
        base, form = self.base, self.base.form
        cells, thickness_m = _cells_within(form, within)
        burden = np.outer(self.loads.dead, base.burden_kpa(thickness_m) * cells.areas)
        if not form.shaft_plans:
            return cells.points, self.contact.at(cells.points).clip(0) * cells.areas - burden
        shares = shapely.area(shapely.intersection(form.shaft_plans, within)) / shapely.area(form.shaft_plans)
        points = np.vstack([cells.points, shapely.get_coordinates(shapely.centroid(form.shaft_plans))])
        return points, np.hstack([-burden, shaft_loads_kn(base, self.loads, self.contact) * shares])

    def _round_piles(self) -> Iterator[Check]:
        """A pile right under a column or a wall takes its load straight down."""
        form = self.base.form
        bearers = shapely.union_all([bearer.plan for bearer in form.bearers])
        for plan, kn in zip(form.shaft_plans, self.contact.kn.T, strict=True):
            if not bearers.intersects(plan) and (section := _section(form, plan, self.under_bars_m)):
                _, perimeter, d_m = section
                stresses = abs(kn) / (perimeter.length_m * d_m) / 1e3
                yield self._check(stresses, np.outer(kn, [1, 0, 0]), perimeter.length_m, d_m, "round a pile", perimeter)

    def _wall_ends(self, wall: Bearer) -> Iterator[Check]:
        """The section round each outer corner carries the soil that lies nearest to that part of the wall."""
        base, form = self.base, self.base.form
        own = np.flatnonzero(form.nearest_bearer == form.bearers.index(wall))
        cells = form.cells.points[own]
        roots, section = _nearest_on(wall.plan, cells), cache(partial(_round_wall, wall.plan, form.plan))
        for corner in shapely.get_coordinates(wall.plan.convex_hull.simplify(0.05))[1:]:
            d_m = float(form.thickness_at(corner[None])[0]) - self.under_bars_m
            (within, steps_m, faces), reach = section(d_m), _WALL_END_DEPTHS * d_m
            length = float(steps_m @ (np.hypot(*(faces - corner).T) <= reach))
            if d_m > 0 and length > reach:
                hung = own[(np.hypot(*(roots - corner).T) <= reach) & ~shapely.intersects_xy(within, cells)]
                kn = self.contact.on(hung).sum(axis=1) - self.loads.dead * base.burden_kn[hung].sum()
                yield self._check(
                    abs(kn) / (length * d_m) / 1e3, np.outer(kn, [1, 0, 0]), length, d_m, "at a wall's end"
                )

    def _check(
        self, stresses: Floats, applied: Floats, length_m: float, d_m: float, where: str, shape: Perimeter | None = None
    ) -> Check:
        grades, worst = self.check.grades, int(stresses.argmax())
        aspect, sides = (shape.aspect, shape.sides) if shape else (1.0, 3)
        vc = punching_stress(
            edition=grades.edition,
            fc_mpa=grades.fc_mpa,
            aspect=aspect,
            sides=sides,
            d_mm=d_m * 1e3,
            perimeter_mm=length_m * 1e3,
        )
        shear, about_x, about_y = abs(applied[worst]).tolist()
        return self.check(
            "footing.punching",
            float(stresses[worst]),
            grades.edition.phi_shear * vc,
            "Vu / (b0 d) + gamma_v Mu c / J <= phi vc",
            lambda ratio: f"Deepen it by about {50 * np.ceil(d_m * (min(ratio, 5) ** 0.65 - 1) * 20):.0f} mm.",
            inputs={
                "Vu_kn": shear,
                "Mux_knm": about_x,
                "Muy_knm": about_y,
                "b0_mm": length_m * 1e3,
                "d_mm": d_m * 1e3,
                "vc_mpa": vc,
            },
            location=where,
            combination=self.loads.names[worst],
        )


@lru_cache(maxsize=1024)
def _section(form: Form, loaded: Geometry, under_bars_m: float) -> tuple[Geometry, Perimeter, float] | None:
    """At half of the greatest depth that the footing has all along it. None where no section lies on it."""
    hull = loaded.convex_hull
    depths = form.depths_m - under_bars_m
    for d_m in sorted({*depths.tolist(), *np.linspace(depths[0], depths[-1], _TRIAL_DEPTHS).tolist()}, reverse=True):
        within = _run_out(hull.buffer(max(d_m, 1e-3) / 2, join_style="mitre"), form)
        line = _on_footing(within, form)
        if line.length >= 1e-3 and form.thickness_at(shapely.get_coordinates(line)).min() >= d_m + under_bars_m - 1e-6:
            ends = steps_along(shapely.get_parts(line))[0] - _middle(loaded)
            sides = np.hypot(*np.diff(shapely.get_coordinates(shapely.oriented_envelope(hull))[:3], axis=0).T)
            return within, perimeter_of(np.eye(2), ends, float(sides.max() / sides.min())), max(d_m, 1e-3)
    return None


@lru_cache(maxsize=1024)
def _cells_within(form: Form, section: Geometry) -> tuple[Cells, Floats]:
    """With the thickness at each."""
    x0, y0, x1, y1 = section.bounds
    cells = cut_cells(section.intersection(form.plan), (np.linspace(x0, x1, 9), np.linspace(y0, y1, 9)))
    return cells, form.thickness_at(cells.points)


def _round_wall(wall: Geometry, plan: Geometry, d_m: float) -> tuple[Geometry, Floats, Floats]:
    """What the section encloses; the lengths of its short steps, and the nearest point of the wall to each."""
    within = wall.buffer(max(d_m, 0) / 2, join_style="mitre")
    steps = steps_along(shapely.get_parts(shapely.segmentize(shapely.intersection(within.boundary, plan), 0.02)))[0]
    return within, np.hypot(*(steps[:, 1] - steps[:, 0]).T), _nearest_on(wall, steps[:, 1])


def _on_footing(section: Geometry, form: Form) -> Geometry:
    line = section.boundary
    return line if form.inside.contains(line) else line.intersection(form.inside)


def _run_out(within: Geometry, form: Form) -> Geometry:
    """A section runs out to an edge that is near on one side only, if it is then shorter (22.6.4.1)."""
    for axis, way in enumerate(np.eye(2)):
        corners, length = shapely.get_coordinates(within), _on_footing(within, form).length
        step = np.ptp(corners[:, 1 - axis]) * way
        sections = shapely.convex_hull(shapely.linestrings([np.vstack([corners, corners + s * step]) for s in (1, -1)]))
        shorter = [section for section in sections if 0 < _on_footing(section, form).length < length - 1e-3]
        if len(shorter) == 1:
            within = shorter[0]
    return within


def _middle(plan: Geometry) -> Floats:
    return shapely.get_coordinates(plan.centroid)[0]


def _nearest_on(plan: Geometry, points: Floats) -> Floats:
    return shapely.get_coordinates(shapely.shortest_line(plan, shapely.points(points)))[::2]
