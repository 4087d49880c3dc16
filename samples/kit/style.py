"""The ways in which different people and programs write one building."""

from dataclasses import dataclass
from random import Random
from typing import Any, Literal, get_args, get_origin, get_type_hints

from kit.sections import Point3


@dataclass(frozen=True, kw_only=True)
class Style:
    """No style changes the union of the concrete: a cut is made only where another element fills the space.

    So a beam wider than its column still runs to the centre, sloping members are never cut, a slab with finishes stays
    whole, and columns keep their height between slab panels. Joined beams or columns take the first one's name, and
    panels are named "<slab> (1)", "<slab> (2)" and so on.
    """

    beams: Literal["faces", "centres", "continuous"] = "faces"
    # Beams overlap a whole slab, or stop at its soffit, or have panels between them.
    slabs: Literal["overlapping", "on-beams", "panels"] = "overlapping"
    columns: Literal["storey", "full-height", "soffit"] = "storey"
    walls: Literal["faces", "centres"] = "faces"
    solids: Literal["extrusions", "mapped", "breps", "triangles"] = "extrusions"
    outlines: bool = False  # steel sections are bare outlines, not parametric profiles
    shares: bool = True  # False: each element has its own points, directions and profile, as most programs write
    unit: Literal["mm", "m", "foot"] = "mm"
    schema: Literal["IFC2X3", "IFC4", "IFC4X3"] = "IFC4"
    proxies: Literal[False, True] = False
    one_storey: Literal[False, True] = False
    turn_degrees: float = 0.0
    origin_m: Point3 = (0.0, 0.0, 0.0)


SURVEY_ORIGIN_M = (702_345.6, 9_312_456.7, 48.5)  # in Jakarta, on UTM zone 48 south

# Between them these use every choice but shares=False.
STYLES = {
    "plain": Style(),
    "centres": Style(beams="centres", walls="centres", outlines=True, unit="m"),
    "continuous": Style(beams="continuous", columns="full-height", schema="IFC2X3"),
    "soffits": Style(slabs="on-beams", columns="soffit", solids="mapped"),
    "panels": Style(slabs="panels", schema="IFC4X3"),
    "breps-in-feet": Style(solids="breps", unit="foot", schema="IFC2X3"),
    "triangles": Style(solids="triangles", beams="centres", columns="soffit", unit="m"),
    "survey": Style(turn_degrees=31.0, origin_m=SURVEY_ORIGIN_M),
    "proxies": Style(proxies=True),
    "one-storey": Style(one_storey=True, columns="full-height", slabs="on-beams"),
}


def random_style(seed: int) -> Style:
    """Turns by less than 45 degrees, so that the building's x stays nearest to the model's."""
    random = Random(seed)
    choices: dict[str, Any] = {
        name: random.choice(get_args(kind))
        for name, kind in get_type_hints(Style).items()
        if get_origin(kind) is Literal
    }
    if random.random() < 0.5:
        choices |= {"turn_degrees": round(random.uniform(-44, 44), 2), "origin_m": SURVEY_ORIGIN_M}
    return Style(**choices)
