"""The guesses that go into every analytical model, as the user is told of them."""

from collections.abc import Iterator

from kokoh.building.model import Building, Role, Substance
from kokoh.codes.sni1727.live_loads import OCCUPANCIES
from kokoh.idealise.layout import Layout
from kokoh.idealise.stiffness import CRACKED_BEAM_TORSION, cracked_share
from kokoh.notes import Assumption
from kokoh.project.settings import Project
from kokoh.structure import Bracing, Structure


def modelling_assumptions(
    building: Building, project: Project, layout: Layout, structure: Structure
) -> Iterator[Assumption]:
    if project.loads.live_kpa is None:
        use = project.building.occupancy
        yield Assumption("loads.live_kpa", OCCUPANCIES[use].live_kpa, f"SNI 1727:2020 Table 4.3-1, {use}.")
    if rooms := sorted({room.occupancy for room in building.spaces}):
        yield Assumption("loads.rooms", ", ".join(rooms), "Rooms whose names tell their use get that use's live load.")
    yield Assumption(
        "loads.roofs",
        "nothing overhead",
        "A slab with nothing over it gets the roof loads. Give a terrace its occupancy in an override.",
    )
    yield Assumption("override.support", "fixed", f"The base is fixed, at {structure.base_z_m:+.2f} m or below.")
    if ground := sorted({round(plate.z, 2) for plate in layout.plates if plate.on_ground}):
        levels = ", ".join(f"{z:+.2f}" for z in ground)
        yield Assumption("override.on_ground", levels, "The slabs at these levels rest on the soil and hold no column.")
    if any(material.substance is Substance.CONCRETE for material in structure.origins.materials) or structure.piers:
        factors = ", ".join(
            f"{role}s {cracked_share(role, project.analysis):.2f}"
            for role in (Role.COLUMN, Role.BEAM, Role.WALL, Role.SLAB)
        )
        reason = f"SNI 2847 6.6.3.1.1; beams keep {CRACKED_BEAM_TORSION:.2f} of their torsional stiffness."
        yield Assumption("analysis.cracked_stiffness", factors, reason)
    if any(line.is_steel for line in layout.lines):
        yield Assumption(
            "override.ends",
            "by rule",
            "Steel beams are rigid at columns, pinned at beams and walls; braces are pinned.",
        )
    yield from _bracing_assumptions(structure.bracing)


def _bracing_assumptions(bracing: Bracing) -> Iterator[Assumption]:
    if axes := ", ".join(axis for axis, simple in zip("xy", bracing.simple, strict=True) if simple):
        reason = (
            "Braces or walls hold every floor this way, so steel beams are pinned at columns, except links, "
            'cantilevers and their back spans. For moment connections set ends = "rigid" in an override, or state a '
            "dual system."
        )
        yield Assumption("override.ends", f"pinned along {axes}", reason)
    if any(each.axis is not None for each in bracing.diagonals):
        reason = (
            "A stretch of beam at a brace is a link if it is longer than the beam is deep. Braces that miss each "
            "other by less share one joint, and their connection must carry the eccentricity."
        )
        yield Assumption("links", len(bracing.links), reason)
    if bracing.pairs:
        reason = (
            "Crossed or opposed braces with L/r over 200 act in tension only. Each has half its stiffness in the "
            "analysis, and is checked for the whole force."
        )
        yield Assumption("tension-only braces", 2 * len(bracing.pairs), reason)
