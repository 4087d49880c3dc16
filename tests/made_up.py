"""Assessments put together by hand, so that the outputs can be tested on any result without an analysis."""

import dataclasses

import ifcopenshell.geom
import ifcopenshell.util.element
import numpy as np

from kokoh.assessment import assess
from kokoh.building.model import Building, Element, Material, Mesh, Placement, Role, Storey, Substance
from kokoh.checks import Check
from kokoh.design.outcome import Design, ElementDesign
from kokoh.fem.model import Frames, Model, Shells
from kokoh.ifc.source import open_source
from kokoh.project.settings import Project
from kokoh.response import (
    Demands,
    Detailing,
    DirectionSummary,
    Response,
    SeismicSummary,
    StoreyDirection,
    StoreySummary,
)
from kokoh.results import Results
from kokoh.structure import FrameOrigins, Idealisation, Structure

CONCRETE = Material("Beton", Substance.CONCRETE, 24.0, 25.0, 420.0)
AT_ORIGIN = Placement(np.zeros(3), 0.0)
_ROLES = {"IfcColumn": Role.COLUMN, "IfcBeam": Role.BEAM, "IfcSlab": Role.SLAB, "IfcWall": Role.LOAD}
_FACES = [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]


def _empty(kind, **given):
    return kind(
        **{
            each.name: ()
            for each in dataclasses.fields(kind)
            if each.default is each.default_factory is dataclasses.MISSING
        }
        | given
    )


_NO_STRUCTURE = _empty(
    Structure,
    model=Model(
        nodes=np.empty((0, 3)),
        leaders=np.empty(0, int),
        diaphragms=np.empty(0, int),
        restraints=np.empty((0, 6), bool),
        frames=_empty(Frames, nodes=np.empty((0, 2), int), releases=np.empty((0, 2, 3), bool)),
        shells=_empty(Shells, nodes=np.empty((0, 4), int)),
    ),
    origins=_empty(FrameOrigins),
    base_z_m=0.0,
    dead_unplaced_kn=0.0,
    dead_on_ground_kn=30.0,
)
_NO_DEMANDS = _empty(
    Demands, signed=np.empty(0, bool), stations_m=np.empty((0, 9)), frame_forces=np.empty((0, 0, 9, 6))
)


def box(low, high):
    corners = np.array([low, high], dtype=float)[np.indices((2, 2, 2)).reshape(3, 8).T, [0, 1, 2]]
    return Mesh(corners, np.array([t for a, b, c, d in _FACES for t in ((a, b, c), (a, c, d))]))


def element(role=Role.COLUMN, number=0, **fields):
    usual = {
        "guid": f"{number:022d}",
        "ifc_class": "IfcColumn",
        "name": f"K{number}",
        "storey": "Lantai 1",
        "source": 0,
        "entity": number,
        "evidence": "Its class says so.",
        "material": CONCRETE,
        "mesh": None,
        "weight_kn": 1.0,
    }
    return Element(role=role, **(usual | fields))


def building(elements, storeys=(), placement=AT_ORIGIN, **fields):
    return Building(name="Gedung", placement=placement, elements=tuple(elements), storeys=tuple(storeys), **fields)


def check(ratio, id="column.flexure", **fields):
    advice = "Enlarge it." if ratio is None or not ratio <= 1 else ""
    usual = {"title": "Column flexure", "clause": "SNI 2847:2019 22.4", "unit": "kNm", "advice": advice}
    return Check(id=id, demand=None if ratio is None else 200 * ratio, capacity=200.0, **(usual | fields))


def response(**fields):
    direction = DirectionSummary(
        system="rc-special-frame",
        r=8,
        cd=5.5,
        omega0=3,
        rho=1.3,
        detailing=Detailing.SPECIAL,
        period_s=0.5,
        cs=0.125,
        static_base_shear_kn=250.0,
        design_base_shear_kn=250.0,
        mass_participation=1.0,
    )
    seismic = SeismicSummary(
        sds=1.0,
        sd1=0.68,
        category="D",
        importance=1.0,
        weight_kn=2000.0,
        periods_s=(0.5, 0.4, 0.3),
        x=direction,
        y=direction,
        irregularities=(),
    )
    side = StoreyDirection(shear_kn=250.0, drift_ratio=0.01, drift_limit=0.02)
    usual = {
        "demands": _NO_DEMANDS,
        "seismic": seismic,
        "storeys": (StoreySummary(name="Lantai 2", elevation_m=3.5, weight_kn=1200.0, x=side, y=side),),
        "stability": np.zeros((1, 2)),
        "second_order": False,
        "provisional": False,
        "dead_applied_kn": 2100.0,
        "dead_reaction_kn": 2100.0,
        "checks": (),
        "doubtful": {},
        "assumptions": (),
        "findings": (),
    }
    return Response(**(usual | fields))


def idealisation(**fields):
    usual = {"left_out": {}, "duplicates": {}, "doubtful": {}, "assumptions": (), "findings": ()}
    return Idealisation(**({"structure": _NO_STRUCTURE} | usual | fields))


def assessment(built, checks, /, *, ideal=None, project=None, **of_response):
    """`checks` gives the checks of each designed element, by its index."""
    ideal = ideal or idealisation()
    design = Design({index: ElementDesign(tuple(each), {"Bars": "8D22"}) for index, each in checks.items()})
    return assess(project or Project(), built, ideal, response(**of_response) if ideal.structure else None, design)


def results(paths, ratios=None, placement=AT_ORIGIN, **of_response):
    """Of real files. Columns and beams have one check, with the ratio given for their name, or else 0.5."""
    sources = [open_source(path) for path in paths]
    elements = [each for index, source in enumerate(sources) for each in _elements(source, index, placement)]
    storeys = [
        Storey(s.GlobalId, s.Name, (s.Elevation or 0) * source.metres_per_unit, index, s.id())
        for index, source in enumerate(sources)
        for s in source.file.by_type("IfcBuildingStorey")
    ]
    checks = {
        index: [check((ratios or {}).get(each.name, 0.5), f"{each.role}.flexure", combination="1.2D + 1.6L")]
        for index, each in enumerate(elements)
        if each.role in (Role.COLUMN, Role.BEAM)
    }
    return Results(assessment(building(elements, storeys, placement), checks, **of_response), sources, {"read": 0.1})


def _elements(source, index, placement):
    settings = ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    for ifc_class, role in _ROLES.items():
        for entity in source.file.by_type(ifc_class):
            shape = ifcopenshell.geom.create_shape(settings, entity)
            vertices, faces = (np.reshape(each, (-1, 3)) for each in (shape.geometry.verts, shape.geometry.faces))
            yield element(
                role,
                guid=entity.GlobalId,
                ifc_class=ifc_class,
                name=entity.Name,
                storey=ifcopenshell.util.element.get_container(entity).Name,
                source=index,
                entity=entity.id(),
                mesh=Mesh(placement.from_world(vertices), faces),
            )
