"""The materials and profiles of an analysis model's members."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import shapely

from kokoh.arrays import GRAVITY_M_S2
from kokoh.building.section import Section, Shape
from kokoh.ifc.analysis_records import Curve, Elastic, Item
from kokoh.ifc.analysis_writer_text import Statements, label, listed, reals

_CENTROID = 10  # IFC's cardinal point
_GRAMS_PER_KN = 1e6 / GRAVITY_M_S2
_SAME_AREA = 1e-4


def add_materials(out: Statements, members: Sequence[tuple[str, Item]]) -> None:
    materials = {each: _material(out, each) for each in dict.fromkeys(item.elastic for _, item in members)}
    sections = dict.fromkeys(item.section for _, item in members if isinstance(item, Curve))
    profiles = {section: _profile(out, section) for section in sections}
    made_of, shaped = defaultdict(list), defaultdict(list)
    for member, item in members:
        material = materials[item.elastic]
        if isinstance(item, Curve):
            name, profile = label(item.section.label), profiles[item.section]
            if out.old:
                properties = out.once(f"IFCGENERALPROFILEPROPERTIES({name},{profile},$,$,$,$,$)")
                shaped[properties, out.direction(item.up)].append(member)
            else:
                both = out.once(f"IFCMATERIALPROFILE({name},$,{material},{profile},$,$)")
                whole = out.once(f"IFCMATERIALPROFILESET({name},$,({both}),$)")
                material = out.once(f"IFCMATERIALPROFILESETUSAGE({whole},{_CENTROID},$)")
        made_of[material].append(member)
    for material, users in made_of.items():
        out.root("IFCRELASSOCIATESMATERIAL", "", listed(users), material)
    for (properties, up), users in shaped.items():
        out.root("IFCRELASSOCIATESPROFILEPROPERTIES", "", listed(users), properties, "$", up)


def _material(out: Statements, elastic: Elastic) -> str:
    own, size = elastic.material, out.size_si
    concrete = own.fc_mpa is not None
    mpa = own.fc_mpa or own.fy_mpa or 0.0
    name = label(f"Concrete fc' {mpa:g} MPa" if concrete else f"Steel fy {mpa:g} MPa")
    modulus = 1e3 * elastic.modulus_kpa / size["MODULUSOFELASTICITYUNIT"]
    young, shear, poisson, strength, density = (
        reals([value]) if value else "$"
        for value in (
            modulus,
            modulus / (2 + 2 * elastic.poisson),
            elastic.poisson,
            1e6 * mpa / size["PRESSUREUNIT"],
            _GRAMS_PER_KN * own.unit_weight_kn_m3 / size["MASSDENSITYUNIT"],
        )
    )
    kind = "Concrete" if concrete else "Steel"
    if out.old:
        material = out.add(f"IFCMATERIAL({name})")
        rest = f"{young},{shear},{poisson},$,{strength}" + ",$" * (5 if concrete else 6)
        out.add(f"IFCMECHANICAL{kind.upper()}MATERIALPROPERTIES({material},$,{rest})")
        out.add(f"IFCGENERALMATERIALPROPERTIES({material},$,$,{density})")
        return material
    material = out.add(f"IFCMATERIAL({name},{label(own.name)},'{kind.lower()}')")
    sets = {
        "Common": {"MassDensity": f"IFCMASSDENSITYMEASURE({density})"},
        "Mechanical": {
            "YoungModulus": f"IFCMODULUSOFELASTICITYMEASURE({young})",
            "ShearModulus": f"IFCMODULUSOFELASTICITYMEASURE({shear})",
            "PoissonRatio": f"IFCPOSITIVERATIOMEASURE({poisson})",
        },
        kind: {"CompressiveStrength" if concrete else "YieldStress": f"IFCPRESSUREMEASURE({strength})"},
    }
    for title, values in sets.items():
        if known := [out.single(key, value) for key, value in values.items() if "$" not in value]:
            out.add(f"IFCMATERIALPROPERTIES('Pset_Material{title}',$,{listed(known)},{material})")
    return material


def _profile(out: Statements, section: Section) -> str:
    head = f".AREA.,{label(section.label)}"
    if parametric := _parametric(section, out.old):
        kind, sizes, unset = parametric
        centre = out.once(f"IFCAXIS2PLACEMENT2D({out.once('IFCCARTESIANPOINT((0.,0.))')},$)")
        return out.add(
            f"IFC{kind}PROFILEDEF({head},{centre},{reals(out.metre * each for each in sizes)}{',$' * unset})"
        )
    curves = []
    for ring in shapely.get_rings(section.outline):
        points = [out.point(corner) for corner in shapely.get_coordinates(ring)[:-1].tolist()]
        curves.append(out.add(f"IFCPOLYLINE({listed([*points, points[0]])})"))
    if len(curves) == 1:
        return out.add(f"IFCARBITRARYCLOSEDPROFILEDEF({head},{curves[0]})")
    return out.add(f"IFCARBITRARYPROFILEDEFWITHVOIDS({head},{curves[0]},{listed(curves[1:])})")


def _parametric(section: Section, old: bool) -> tuple[str, tuple[float, ...], int] | None:
    """The kind of profile, its sizes and its count of unset attributes, where these give the very outline."""
    width, depth, area = section.width_m, section.depth_m, section.area_m2
    if section.shape is Shape.CIRCLE:
        return "CIRCLE", (depth / 2,), 0
    if section.shape is Shape.RECTANGLE:
        return "RECTANGLE", (width, depth), 0
    if section.shape is Shape.PIPE:
        bore = np.sqrt(max(depth**2 / 4 - area / np.pi, 0))
        return "CIRCLEHOLLOW", (depth / 2, depth / 2 - float(bore)), 0
    across, up = np.abs(shapely.get_coordinates(section.outline)).min(axis=0).tolist()
    flange = depth / 2 - up
    if section.shape is Shape.I and abs((2 * width * flange + 4 * across * up) / area - 1) < _SAME_AREA:
        return "ISHAPE", (width, depth, 2 * across, flange), 1 if old else 3
    if section.shape is Shape.BOX and abs((width * depth - 4 * (width / 2 - flange) * up) / area - 1) < _SAME_AREA:
        return "RECTANGLEHOLLOW", (width, depth, flange), 2
    return None
