"""Totals the concrete, the bars and the steel sections by storey and by kind of element."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from kokoh.arrays import GRAVITY_M_S2
from kokoh.building.model import Building, Element, Role, Substance
from kokoh.design.outcome import ElementDesign


@dataclass(frozen=True)
class Quantity:
    storey: str
    role: str
    elements: int
    concrete_m3: float  # with each overlap counted once
    steel_kg: float  # of bars
    elements_without_steel: int  # whose bars are not known, and so are not in the mass
    structural_steel_kg: float = 0.0  # of the sections, without plates and bolts


def quantities(
    building: Building, net_weights_kn: Sequence[float], designs: Mapping[int, ElementDesign]
) -> tuple[Quantity, ...]:
    """From the lowest storey. An element counts in the storey that the model puts it in."""
    groups: dict[tuple[str, Role], list[tuple[float, float, bool, float]]] = defaultdict(list)
    for index, (element, weight_kn) in enumerate(zip(building.elements, net_weights_kn, strict=False)):
        if element.role is Role.IGNORED or weight_kn <= 0:
            continue
        if element.material.substance is Substance.CONCRETE:
            bars_kg = designs[index].steel_kg if index in designs else None
            amounts = _concrete_m3(element, weight_kn), bars_kg or 0.0, bars_kg is None, 0.0
        elif element.material.substance is Substance.STEEL and element.role is not Role.LOAD:
            amounts = 0.0, 0.0, False, 1000 * weight_kn / GRAVITY_M_S2
        else:
            continue
        groups[element.storey, element.role].append(amounts)
    heights = {storey.name: storey.elevation_m for storey in building.storeys}
    order = sorted(groups, key=lambda key: (heights.get(key[0], math.inf), key[0], list(Role).index(key[1])))
    return tuple(
        Quantity(storey, role.value, len(groups[storey, role]), *map(sum, zip(*groups[storey, role], strict=True)))
        for storey, role in order
    )


def _concrete_m3(element: Element, weight_kn: float) -> float:
    if not element.material.unit_weight_kn_m3:
        return 0.0
    finishes = sum(panel.finish_kpa * panel.outline.area for panel in element.walls)
    finishes += sum(panel.finish_kpa * panel.outline.area * math.hypot(1, *panel.top[1:]) for panel in element.slabs)
    return max(0.0, float(weight_kn - finishes)) / element.material.unit_weight_kn_m3
