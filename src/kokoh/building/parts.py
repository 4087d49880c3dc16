"""Count a whole or its parts, never both."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from kokoh.building.drawing import ALWAYS_LISTED, Kind, Layer, Product
from kokoh.building.solid import Solid, joined

_PIECES = frozenset({Kind.PART, Kind.PLATE, Kind.PROXY, Kind.COVERING})
_BUILT_OF_PIECES = ALWAYS_LISTED | {Kind.ROOF}


def without_double_counts(products: Sequence[Product]) -> tuple[list[Product], dict[int, str]]:
    """The products, with no mesh on those that another stands for; and for each of those, the reason."""
    settled = list(products)
    reasons: dict[int, str] = {}
    descendants = defaultdict(list)
    for k, part in enumerate(products):
        above = part.parent if part.mesh else None
        while above is not None:
            descendants[above].append(k)
            above = products[above].parent
    for k, members in descendants.items():
        whole, parts = settled[k], [settled[j] for j in members if settled[j].mesh]
        if k in reasons or not parts:
            continue
        if whole.kind in _BUILT_OF_PIECES and all(_is_piece(part, whole) for part in parts):
            settled[k] = whole if whole.mesh else _assembled(whole, parts)
            dropped = dict.fromkeys(members, "counted with the whole of which it is a part")
        elif whole.mesh is None or sum(map(_volume_m3, parts)) > 0.5 * _volume_m3(whole):
            dropped = {k: "counted through its parts"}
        else:
            continue
        reasons |= dropped
        for j in dropped:
            settled[j] = replace(settled[j], mesh=None, unreadable=False)
    return settled, reasons


def _is_piece(part: Product, whole: Product) -> bool:
    own_settings = part.settings is not whole.settings and part.settings != whole.settings
    return not own_settings and (part.kind is Kind.PART or (part.kind in _PIECES and whole.kind is not Kind.ROOF))


def _volume_m3(product: Product) -> float:
    return Solid(product.mesh).volume_m3 if product.mesh else 0.0


def _assembled(whole: Product, parts: Sequence[Product]) -> Product:
    """Parts of different materials are the layers of a wall or floor, in proportion to their volumes."""
    volumes: dict[Layer, float] = defaultdict(float)
    for part in (part for part in parts if part.layers):
        volumes[replace(part.layers[0], thickness_m=None)] += _volume_m3(part)
    mesh = joined([part.mesh for part in parts if part.mesh])
    if not volumes or any(layer.thickness_m for layer in whole.layers):
        return replace(whole, mesh=mesh, unreadable=False)
    face_m2 = max(Solid(part.mesh).area_m2 for part in parts if part.mesh) / 2
    layers = tuple(replace(layer, thickness_m=round(volume / face_m2, 4)) for layer, volume in volumes.items())
    return replace(whole, mesh=mesh, unreadable=False, layers=layers, layer_direction=None)
