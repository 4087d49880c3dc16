"""What the idealiser found wrong with the model, each with its remedy."""

from collections.abc import Iterable, Iterator

import numpy as np

from kokoh.building.model import Role, Substance
from kokoh.fem.model import NONE
from kokoh.idealise.account import MECHANISM, UNSUPPORTED, Account, unplaced_share
from kokoh.idealise.infill import infill_warnings
from kokoh.idealise.soil import BURIED_M
from kokoh.idealise.tolerances import BRACE_REACH, END_REACH, HEADROOM
from kokoh.notes import Finding, Severity
from kokoh.structure import Structure

_SERIOUS_UNPLACED = 0.02  # of the dead load


def why_nothing_stands(account: Account) -> tuple[Finding, ...]:
    elements, bearing = account.building.elements, sorted({*account.modelled, *account.left_out})
    if foreign := {elements[i].material.substance for i in bearing} & {Substance.MASONRY, Substance.TIMBER}:
        cause = f"What holds this building up is {' and '.join(sorted(foreign))}, which Kokoh does not check."
    elif bearing:
        cause = "No concrete or steel floor or framing stands on columns or walls that reach the ground."
    else:
        cause = "The model has no columns, beams, structural walls or slabs with solids that could be read."
    message = f"{cause} If the frame is in another file, give both; if roles were misread, set them in an override."
    return (Finding("no-structure", Severity.SERIOUS, message, tuple(bearing)), *_with_elements(_omissions(account)))


def faults_found(account: Account, structure: Structure, unplaced: Iterable[int]) -> tuple[Finding, ...]:
    share = unplaced_share(structure)
    lost = Finding(
        "load-unplaced",
        Severity.SERIOUS if share > _SERIOUS_UNPLACED else Severity.WARNING,
        f"{structure.dead_unplaced_kn:,.1f} kN ({share:.1%} of the dead load) rests on nothing that Kokoh could "
        "find, and is in no force. Model what carries these elements, or set their role to ignored.",
        tuple(sorted(unplaced)),
    )
    return _with_elements((*_omissions(account), *_faults(account, structure), lost))


def _omissions(account: Account) -> Iterator[Finding]:
    elements = account.building.elements
    yield Finding(
        "element-unsupported",
        Severity.SERIOUS,
        "These elements float, or rest only on masonry or on other things that Kokoh cannot analyse. They are left "
        "out of the frame. Extend them to their supports, or set their role to load.",
        account.left_out_as(UNSUPPORTED),
    )
    yield Finding(
        "mechanism",
        Severity.SERIOUS,
        "These elements can move without straining anything, so they are left out of the frame. Brace them, or "
        'set ends = "rigid" or support = "fixed" in an override.',
        account.left_out_as(MECHANISM),
    )
    yield Finding(
        "material-not-checked",
        Severity.WARNING,
        "These elements bear load but are neither concrete nor steel, so they count as weight only. Check them by "
        "other means, or correct their material in an override.",
        tuple(
            i for i in account.left_out if elements[i].material.substance not in (Substance.CONCRETE, Substance.STEEL)
        ),
    )
    yield Finding(
        "element-duplicate",
        Severity.WARNING,
        "These elements are drawn in the same place as others of their kind. Each place is weighed once, and a "
        "member drawn in two sizes is checked in the smaller. Delete the copies.",
        tuple(sorted(account.weights.inside)),
    )


def _faults(account: Account, structure: Structure) -> Iterator[Finding]:
    founding = account.layout.founding
    yield Finding(
        "column-on-nothing",
        Severity.SERIOUS,
        "These columns stop in the air, so they hang from the floor above and do not hold it up. Extend them to a "
        'support, or set support = "fixed" in an override if they stand on the ground.',
        account.hanging,
    )
    yield Finding(
        "bears-on-masonry",
        Severity.SERIOUS,
        "These beams rest on load-bearing walls or posts that are neither concrete nor steel. Those are not "
        'analysed, so the beams are checked without them. If they are concrete, set material = "concrete" in an '
        'override; if they are only infill, set role = "load".',
        account.on_masonry,
    )
    yield Finding(
        "mechanism",
        Severity.SERIOUS,
        "With the pinned ends usual for steel, these elements can move without straining anything, so they are "
        'analysed with rigid ends. Brace them, or confirm that with ends = "rigid" in an override.',
        account.stiffened,
    )
    yield Finding(
        "base-stepped",
        Severity.WARNING,
        "These columns and walls end above the lowest base with nothing under them, and are taken to stand on "
        'higher ground. If they do not, set support = "none" in an override.',
        founding.on_steps,
    )
    yield Finding(
        "footings-missing",
        Severity.NOTE,
        "No footing is drawn under these columns and walls. They are taken as fixed at their feet.",
        founding.without_footing,
    )
    yield Finding(
        "gap-closed",
        Severity.NOTE,
        f"These members stop short of their supports, by up to {END_REACH * 1000:.0f} mm (braces "
        f"{BRACE_REACH * 1000:.0f} mm), and are taken as joined to them.",
        tuple(sorted(account.layout.across_gaps & account.modelled)),
    )
    feet = float(np.median(account.layout.nodes[list(account.layout.supports), 2]))
    yield Finding(
        "slab-on-fill",
        Severity.WARNING,
        "These slabs are taken to rest on the soil, although the columns go well down under them, so their load "
        "is on no beam. If there is a space beneath, set on_ground = false in an override.",
        tuple(i for p in account.layout.plates if p.on_ground and BURIED_M < p.z - feet < HEADROOM for i in p.elements),
    )
    yield from _missing_floors(account, structure)
    yield from infill_warnings(account.building, account.layout, structure.floors)


def _missing_floors(account: Account, structure: Structure) -> Iterator[Finding]:
    """Framing with no slab is a ring beam or a roof frame only if a roof is drawn on it or floors lie under it."""
    elements, top = account.building.elements, structure.floors[-1].z_m
    sheets = [mesh.vertices[:, 2] for i in account.sheets if (mesh := elements[i].mesh) is not None]
    bare = [
        floor
        for floor in structure.floors
        if floor.diaphragm == NONE
        and not any(z.min() < floor.z_m + HEADROOM and z.max() > floor.z_m - 0.3 for z in sheets)
    ]
    beams = [line for line in account.layout.lines if line.role is Role.BEAM] if bare else []
    for floors, what in (([f for f in bare if f.z_m < top], "floor"), ([f for f in bare if f.z_m == top], "roof")):
        yield Finding(
            f"{what}-missing",
            Severity.SERIOUS,
            f"No {what} is drawn on the framing at {', '.join(dict.fromkeys(floor.name for floor in floors))}, so "
            f"the frame is checked without its weight and its live load. Add the {what} to the model.",
            tuple(sorted(i for n in beams for i in n.elements if any(abs(n.origin[2] - f.z_m) < 1 for f in floors))),
        )


def _with_elements(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    return tuple(finding for finding in findings if finding.elements)
