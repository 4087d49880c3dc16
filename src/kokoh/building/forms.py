"""The form, material and weight of a classified product, with its layers and overrides applied."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from kokoh.arrays import Floats
from kokoh.building.bars import with_section
from kokoh.building.classify import BAR_ROLES, STRUCTURAL_ROLES, Doubt, Verdict
from kokoh.building.drawing import Kind, Layer
from kokoh.building.evidence import Evidence
from kokoh.building.figures import Figure
from kokoh.building.grades import cylinder_mpa, fc_in, named_grade, steel_in, yield_mpa
from kokoh.building.materials import CONCRETE, GLASS, MORTAR, ROOF_COVERING, STEEL, Stuff, stuff_of_layer
from kokoh.building.model import Bar, Material, Role, SlabPanel, WallPanel
from kokoh.building.section import Shape
from kokoh.building.signs import is_sheeting
from kokoh.building.slabs import measure_sheet, slope_factor
from kokoh.building.steel.frame import in_steel
from kokoh.building.steel.grades import Specification, bare, grade_of, with_yield
from kokoh.building.words import Word
from kokoh.project.settings import Materials

_ROOF_COVERING_KPA = 0.5  # clay tiles on their battens and rafters
_CURTAIN_WALL_KPA = 0.5
_HOLLOW_CORE_FRACTION = 0.6
_METAL_SKIN_M = 0.002  # metal drawn solid and thick is a hollow shell of this gauge
_SOLID_METAL_M = 0.02
_CASING_M = 0.02


@dataclass(frozen=True, eq=False)
class Form:
    material: Material
    strength_guessed: bool
    weight_kn: float = 0.0
    bars: tuple[Bar, ...] = ()
    walls: tuple[WallPanel, ...] = ()
    slabs: tuple[SlabPanel, ...] = ()


def form_of(e: Evidence, verdict: Verdict, defaults: Materials) -> Form:
    """About the first vertex of the product's mesh."""
    bars = _bars(e, e.figure, verdict) if e.figure and verdict.role in BAR_ROLES else ()
    form = _of_material(e, verdict, defaults, bars)
    if e.figure is None or verdict.role is Role.IGNORED:
        return form
    if verdict.role in BAR_ROLES:
        return replace(form, bars=bars, weight_kn=_bar_volume_m3(e, e.figure, bars) * form.material.unit_weight_kn_m3)
    if verdict.form is Role.LOAD and is_sheeting(e):
        weight = _lump_weight_kn(e, e.figure, verdict, form.material)
        return replace(form, weight_kn=weight, slabs=measure_sheet(e.figure.solid))
    shape = verdict.form if verdict.form is not Role.LOAD else _plate_role(e)
    if shape is Role.WALL and e.figure.walls:
        return _with_walls(e, e.figure, verdict, form)
    if shape is Role.SLAB and e.figure.slabs:
        return _with_slabs(e, e.figure, verdict, form)
    return replace(form, weight_kn=_lump_weight_kn(e, e.figure, verdict, form.material))


def shifted(form: Form, by: Floats) -> Form:
    bars = [Bar(bar.start + by, bar.end + by, bar.up, bar.section) for bar in form.bars]
    walls = [_shifted_wall(wall, by) for wall in form.walls]
    slabs = [_shifted_slab(slab, by) for slab in form.slabs]
    return Form(form.material, form.strength_guessed, form.weight_kn, tuple(bars), tuple(walls), tuple(slabs))


def _shifted_wall(wall: WallPanel, by: Floats) -> WallPanel:
    outline = shapely.transform(wall.outline, lambda points: points + by[1:] * (0, 1))
    return replace(wall, origin=wall.origin + by[:2], outline=outline)


def _shifted_slab(slab: SlabPanel, by: Floats) -> SlabPanel:
    outline = shapely.transform(slab.outline, lambda points: points + by[:2])
    return replace(slab, outline=outline, top=slab.top + np.array([by[2] - slab.top[1:] @ by[:2], 0, 0]))


def _of_material(e: Evidence, verdict: Verdict, defaults: Materials, bars: tuple[Bar, ...]) -> Form:
    stuff, settings = verdict.stuff, e.settings
    core = e.makeup.core or Layer("")
    trusted = stuff_of_layer(core) is stuff
    weight = stuff.unit_weight_kn_m3 if settings.unit_weight_kn_m3 is None else settings.unit_weight_kn_m3
    material = Material(core.name if trusted and core.name else stuff.name, stuff.substance, weight)
    if stuff is CONCRETE:
        text = f"{core.name} {core.category}"
        named = settings.fc_mpa or e.naming.fc_mpa or fc_in(text, of_concrete=True) or cylinder_mpa(core.strength)
        material = replace(material, fc_mpa=named or defaults.fc_mpa, fy_mpa=settings.fy_mpa or defaults.fy_mpa)
        return Form(material, strength_guessed=named is None)
    if stuff is not STEEL:
        return Form(material, strength_guessed=False)
    spec = _named_steel(e, core)
    usual = named_grade(defaults.steel_grade) if defaults.steel_grade else bare(defaults.steel_fy_mpa)
    grade = grade_of(spec or usual, bars[0].section.steel if bars else None, default=spec is None)
    return Form(replace(material, fy_mpa=grade.fy_mpa, grade=grade), strength_guessed=grade.default)


def _named_steel(e: Evidence, core: Layer) -> Specification | None:
    if e.settings.grade:
        named, fy = named_grade(e.settings.grade), e.settings.fy_mpa
        return with_yield(named, fy) if fy else named
    drawn = steel_in(f"{core.name} {core.category}", of_steel=True) or e.naming.steel
    fy = e.settings.fy_mpa or yield_mpa(core.yield_stress)
    return with_yield(drawn, fy) if fy else drawn


def _bars(e: Evidence, figure: Figure, verdict: Verdict) -> tuple[Bar, ...]:
    bars = figure.bars.bars
    if e.named_section:
        bars = tuple(replace(bar, section=e.named_section) for bar in bars)
    if e.settings.section:
        bars = tuple(with_section(bar, e.settings.section, keep_top=verdict.role is Role.BEAM) for bar in bars)
    if verdict.stuff is STEEL:
        bars = tuple(replace(bar, section=in_steel(bar.section)) for bar in bars)
    return bars


def _bar_volume_m3(e: Evidence, figure: Figure, bars: tuple[Bar, ...]) -> float:
    volume = figure.solid.volume_m3
    if not bars:
        return volume
    drawn, section = figure.bars.bars[0].section, bars[0].section
    true_volume = e.length_m * section.area_m2
    facets = section.shape in (Shape.CIRCLE, Shape.PIPE) and 0.92 < volume / true_volume < 1.03  # they lose a little
    return true_volume if e.settings.section or facets else volume * section.area_m2 / drawn.area_m2


def _plate_role(e: Evidence) -> Role | None:
    """Whether a load is a sheet, and which way it lies."""
    if e.figure is None or e.kind is Kind.MEMBER or np.sort(e.size)[1] < 0.3:
        return None
    solid = e.figure.solid
    rises = np.abs(solid.normals[:, 2])
    if solid.areas @ (rises > 0.42) > 0.7 * solid.area_m2 and e.plan_breadth_m > 0.15:
        return Role.SLAB
    return Role.WALL if solid.areas @ (rises < 0.15) > 0.7 * solid.area_m2 and e.gauge_m < 0.4 else None


@dataclass(frozen=True)
class _Stack:
    """The layers of one panel."""

    before_m: float
    core_m: float
    after_m: float
    core_kpa: float
    finish_kpa: float


def _stack(e: Evidence, verdict: Verdict, material: Material, drawn_m: float) -> _Stack:
    makeup = e.makeup
    listed_m = makeup.thickness_m
    drawn_m = drawn_m or listed_m
    core_m = drawn_m * e.core_share
    scale = drawn_m / listed_m if listed_m else 1.0
    before, after = (scale * sum(layer.thickness_m or 0 for layer in side) for side in (makeup.before, makeup.after))
    if abs(drawn_m - listed_m * e.core_share) < 0.001:  # only the core is drawn
        core_m, scale, before, after = drawn_m, 1.0, 0.0, 0.0
    if e.settings.thickness_mm:
        core_m = e.settings.thickness_mm / 1000
    finish = sum(
        _layer_kpa(stuff_of_layer(layer) or MORTAR, scale * (layer.thickness_m or 0))
        for layer in makeup.before + makeup.after
    )
    core_kpa = material.unit_weight_kn_m3 * core_m
    if e.settings.unit_weight_kn_m3 is None and verdict.role is Role.LOAD:
        core_kpa = _layer_kpa(verdict.stuff, core_m)
        if verdict.stuff is ROOF_COVERING:
            core_kpa = _ROOF_COVERING_KPA
        elif verdict.stuff is GLASS:  # double glazing is drawn as one thick pane
            core_kpa = min(core_kpa, _CURTAIN_WALL_KPA)
    if (given := e.settings.weight_kpa) is not None:
        core_kpa, finish = (core_kpa, max(0.0, given - core_kpa)) if verdict.role in STRUCTURAL_ROLES else (given, 0.0)
    return _Stack(before, round(core_m, 4), after, core_kpa, finish)


def _layer_kpa(stuff: Stuff, thickness_m: float) -> float:
    hollow = stuff.metal and thickness_m > _SOLID_METAL_M
    return stuff.unit_weight_kn_m3 * (_METAL_SKIN_M if hollow else thickness_m)


def _drawn_share(e: Evidence, figure: Figure, panel_volume_m3: float) -> float:
    """Panels fill the notches and mitres of a solid, which weighs only what is drawn, unless it is overridden."""
    overridden = e.settings.thickness_mm or e.settings.weight_kpa is not None
    return 1.0 if overridden or panel_volume_m3 <= 0 else figure.solid.volume_m3 / panel_volume_m3


def _with_walls(e: Evidence, figure: Figure, verdict: Verdict, form: Form) -> Form:
    panels, weight = [], 0.0
    for wall in figure.walls:
        stack = _stack(e, verdict, form.material, wall.thickness_m)
        weight += wall.outline.area * (stack.core_kpa + stack.finish_kpa)
        if verdict.role is Role.LOAD:
            panels.append(replace(wall, thickness_m=round(stack.before_m + stack.core_m + stack.after_m, 4)))
        elif stack.core_m:
            left = np.array([-wall.direction[1], wall.direction[0]])
            towards_last = 0.0 if e.layer_direction is None else float(np.round(left @ e.layer_direction[:2]))
            origin = wall.origin + towards_last * (stack.before_m - stack.after_m) / 2 * left
            panels.append(replace(wall, origin=origin, thickness_m=stack.core_m, finish_kpa=stack.finish_kpa))
    share = _drawn_share(e, figure, sum(wall.outline.area * wall.thickness_m for wall in figure.walls))
    return replace(form, walls=tuple(panels), weight_kn=weight * share)


def _with_slabs(e: Evidence, figure: Figure, verdict: Verdict, form: Form) -> Form:
    panels, weight, volume = [], 0.0, 0.0
    for slab in figure.slabs:
        area = slab.outline.area * slope_factor(slab.top)
        volume += area * slab.thickness_m * slab.solid_fraction
        stack = _stack(e, verdict, form.material, slab.thickness_m)
        weight += area * (stack.core_kpa * slab.solid_fraction + stack.finish_kpa)
        if verdict.role is Role.LOAD:
            panels.append(replace(slab, thickness_m=round(stack.before_m + stack.core_m + stack.after_m, 4)))
        elif stack.core_m:
            above = stack.before_m if _first_layer_is_on_top(e) else stack.after_m
            top = slab.top - np.array([above * slope_factor(slab.top), 0, 0])
            panels.append(replace(slab, top=top, thickness_m=stack.core_m, finish_kpa=stack.finish_kpa))
    share = _drawn_share(e, figure, volume)
    form = replace(form, slabs=tuple(panels), weight_kn=weight * share)
    if verdict.role is not Role.SLAB:
        return form
    if share < 0.9:  # cores or voids run inside it
        return replace(form, slabs=tuple(replace(s, solid_fraction=s.solid_fraction * share) for s in form.slabs))
    return lightened(form, [1 - _HOLLOW_CORE_FRACTION] * len(panels)) if e.says(Word.HOLLOW) else form


def lightened(form: Form, void_fractions: list[float]) -> Form:
    """A slab with this much of each panel's core taken out."""
    pairs = list(zip(form.slabs, void_fractions, strict=True))
    lost_m3 = sum(slab.outline.area * slope_factor(slab.top) * slab.thickness_m * void for slab, void in pairs)
    slabs = tuple(replace(slab, solid_fraction=slab.solid_fraction - void) for slab, void in pairs)
    return replace(form, slabs=slabs, weight_kn=form.weight_kn - lost_m3 * form.material.unit_weight_kn_m3)


def _first_layer_is_on_top(e: Evidence) -> bool:
    """Exporters disagree on the order of a floor's layers, but screed lies above and plaster below."""
    sides = ((1, e.makeup.before), (-1, e.makeup.after))
    return sum(sign * (stuff_of_layer(layer) or MORTAR).on_top for sign, side in sides for layer in side) >= 0


def _lump_weight_kn(e: Evidence, figure: Figure, verdict: Verdict, material: Material) -> float:
    solid = figure.solid
    if e.settings.weight_kpa is not None:
        return e.settings.weight_kpa * solid.area_m2 / 2
    volume = solid.volume_m3
    if verdict.doubt is Doubt.CASING:
        volume = min(volume, solid.area_m2 * _CASING_M)
    elif verdict.stuff.metal and solid.gauge_m > _SOLID_METAL_M and e.settings.unit_weight_kn_m3 is None:
        volume = solid.area_m2 * _METAL_SKIN_M
    return volume * material.unit_weight_kn_m3
