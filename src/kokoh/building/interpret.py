"""From the model as drawn to a measured, classified building."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from kokoh.arrays import Floats
from kokoh.building import remarks
from kokoh.building.axes import find_placement
from kokoh.building.borrowing import with_borrowed_bodies
from kokoh.building.classify import Doubt, Verdict, classify
from kokoh.building.drawing import ALWAYS_LISTED, Drawing, Room
from kokoh.building.evidence import Evidence, gather
from kokoh.building.figures import Figures, on_axes
from kokoh.building.forms import Form, form_of, lightened, shifted
from kokoh.building.model import Building, Element, Mesh, Placement, Role, Space
from kokoh.building.parts import without_double_counts
from kokoh.building.remarks import Case
from kokoh.building.resizing import resized
from kokoh.building.solid import PLAN, Solid
from kokoh.building.surroundings import reconsider
from kokoh.notes import Assumption
from kokoh.project.settings import Materials, Project

_LEAST_SOLID_FRACTION = 0.2


def interpret(drawing: Drawing, project: Project, figures: Figures | None = None) -> Building:
    """`figures` keeps what is measured, for the next time."""
    products, counted_elsewhere = without_double_counts(with_borrowed_bodies(drawing.products))
    placement = find_placement(products, drawing.datum_z_m, project.building.axis_degrees)
    bodies = on_axes({k: product.mesh for k, product in enumerate(products) if product.mesh}, placement)
    meshes = [bodies[k].mesh if k in bodies else None for k in range(len(products))]
    origins = np.reshape([mesh.vertices[0] if mesh else np.zeros(3) for mesh in meshes], (-1, 3))

    evidence = gather(products, bodies, placement.rotation, figures or Figures())
    by_itself = {e: classify(e) for e in dict.fromkeys(evidence)}
    verdicts = reconsider(evidence, [by_itself[e] for e in evidence], origins)
    for k, reason in counted_elsewhere.items():
        verdicts[k] = Verdict(Role.IGNORED, reason, Role.IGNORED)
    forms = _with_void_formers(_forms(evidence, verdicts, origins, project.materials), evidence, verdicts, origins)

    cases: list[Case] = []
    elements: list[Element] = []
    for product, e, verdict, form, mesh in zip(products, evidence, verdicts, forms, meshes, strict=True):
        listed = product.kind in ALWAYS_LISTED or (mesh is not None and verdict.role is not Role.IGNORED)
        cases.append(Case(product, e, verdict, form, len(elements) if listed else None))
        if listed:
            elements.append(resized(_element(cases[-1], mesh)))
    return Building(
        name=drawing.name,
        placement=placement,
        elements=tuple(elements),
        storeys=tuple(sorted(drawing.storeys, key=lambda storey: storey.elevation_m)),
        spaces=tuple(space for room in drawing.rooms if not (space := _space(room, placement)).outline.is_empty),
        rods=tuple(replace(rod, points=placement.from_world(rod.points)) for rod in drawing.rods),
        assumptions=(
            *drawing.assumptions,
            *_axis_assumption(placement, project),
            *remarks.assumptions(cases, project.materials),
        ),
        findings=(*drawing.findings, *remarks.findings(cases)),
    )


def _forms(evidence: list[Evidence], verdicts: list[Verdict], origins: Floats, defaults: Materials) -> list[Form]:
    known: dict[tuple[Evidence, int], Form] = {}
    forms = []
    for e, verdict, origin in zip(evidence, verdicts, origins, strict=True):
        if (key := (e, id(verdict))) not in known:
            known[key] = form_of(e, verdict, defaults)
        forms.append(shifted(known[key], origin))
    return forms


def _with_void_formers(
    forms: list[Form], evidence: Sequence[Evidence], verdicts: Sequence[Verdict], origins: Floats
) -> list[Form]:
    """A waffle slab is often drawn solid, with its void formers inside it."""
    voids = [
        (*(origin + (e.figure.low + e.figure.high) / 2), e.figure.solid.volume_m3)
        for e, verdict, origin in zip(evidence, verdicts, origins, strict=True)
        if verdict.doubt is Doubt.VOID and e.figure
    ]
    if not voids:
        return forms
    x, y, z, volumes = np.transpose(voids)
    lighter = list(forms)
    for k in (k for k, verdict in enumerate(verdicts) if verdict.role is Role.SLAB):
        fractions = []
        for slab in forms[k].slabs:
            depths = slab.top[0] + slab.top[1] * x + slab.top[2] * y - z
            inside = (depths > 0) & (depths < slab.thickness_m) & shapely.contains_xy(slab.outline, x, y)
            fraction = volumes[inside].sum() / (slab.outline.area * slab.thickness_m)
            # Where the solid has the voids cut out already, they are not taken twice.
            fractions.append(float(min(fraction, 1 - _LEAST_SOLID_FRACTION)) if slab.solid_fraction == 1 else 0.0)
        lighter[k] = lightened(forms[k], fractions)
    return lighter


def _element(case: Case, mesh: Mesh | None) -> Element:
    product, form = case.product, case.form
    return Element(
        guid=product.guid,
        ifc_class=product.ifc_class,
        name=product.name,
        storey=product.storey,
        source=product.source,
        entity=product.entity,
        role=case.verdict.role,
        evidence=case.verdict.reason,
        material=form.material,
        mesh=mesh,
        weight_kn=form.weight_kn,
        bars=form.bars,
        walls=form.walls,
        slabs=form.slabs,
        settings=product.settings,
    )


def _space(room: Room, placement: Placement) -> Space:
    mesh = replace(room.mesh, vertices=placement.from_world(room.mesh.vertices))
    return Space(room.name, room.occupancy, Solid(mesh).shadow(PLAN), float(mesh.vertices[:, 2].min()))


def _axis_assumption(placement: Placement, project: Project) -> tuple[Assumption, ...]:
    if project.building.axis_degrees is not None or not placement.axis_degrees:
        return ()
    reason = "most walls, beams and columns run this way"
    return (Assumption("building.axis_degrees", round(placement.axis_degrees, 3), reason),)
