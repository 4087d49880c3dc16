"""The redundancy factor in each direction (7.3.4)."""

from kokoh.codes.sni1726 import combinations as rules
from kokoh.codes.sni1726.mapped import Mapped
from kokoh.codes.sni1726.spectrum import HIGH_CATEGORIES
from kokoh.notes import Assumption, Finding, Note, Severity
from kokoh.seismic.lateral import Lateral
from kokoh.seismic.plan import perimeter_bays
from kokoh.seismic.regularity import Regularity
from kokoh.seismic.subject import Subject


def redundancy(
    subject: Subject, lateral: Lateral, regularity: Regularity, stated: float | None
) -> tuple[tuple[float, ...], list[Note]]:
    if not isinstance(provisions := subject.hazard.rules, Mapped):
        return (1.0, 1.0), []
    edition, category = provisions.edition, provisions.category
    clause = edition.cite("redundancy")
    if stated is not None:
        if stated < rules.FULL_REDUNDANCY_FACTOR and rules.redundancy_barred(edition, category, regularity.binding):
            message = (
                f"building.redundancy = {stated:g} was not used: an extreme torsional irregularity makes it "
                f"{rules.FULL_REDUNDANCY_FACTOR} ({clause}). Remove the key, or the irregularity."
            )
            return (rules.FULL_REDUNDANCY_FACTOR,) * 2, [Finding("redundancy-overruled", Severity.WARNING, message)]
        return (stated, stated), []
    lack = _lack(subject, lateral, regularity)
    rho = rules.redundancy_factor(category, conditions_shown=lack is None)
    if category not in HIGH_CATEGORIES:
        reason = f"The design category is {category}"
    elif lack is None:
        reason = "The plan is regular, with two bays on every side wherever a storey takes over 35 % of the base shear"
    else:
        reason = f"{lack}, and the loss of an element was not examined"
    return (rho, rho), [Assumption("building.redundancy", rho, f"{reason} ({clause}).")]


def _lack(subject: Subject, lateral: Lateral, regularity: Regularity) -> str | None:
    """Why the condition of a regular plan with perimeter bays is not met. It speaks of both directions at once."""
    if in_plan := [code for code in regularity.binding if code.startswith("H")]:
        return f"The plan is irregular ({', '.join(in_plan)})"
    for axis, direction in enumerate(lateral.directions):
        tested = rules.storeys_tested_for_redundancy(lateral.shears_kn[:, axis], direction.base_shear_kn)
        if not subject.stack.rigid[tested].all():
            return "A floor has no diaphragm"
        if direction.system.material == "steel" and direction.system.frame and subject.hazard.systems[axis] is None:
            return "The steel system was inferred, so its bays are not known"
        bays = perimeter_bays(subject, direction.system, axis)
        if not tested.any() or (bays[tested] < rules.LEAST_PERIMETER_BAYS).any():
            return "Two bays of the seismic system were not found on every side"
    return None
