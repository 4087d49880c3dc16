"""What would mend each failure."""

from kokoh.design.steel.flexure import LATERAL
from kokoh.design.steel.strength import Inputs

TENSION = "Use a section with more area, or a higher grade."
SHEAR = "Use a deeper section, or one with a thicker web."
MINOR_FLEXURE = "Use a section with wider flanges or a box, or hold it sideways within its length, as with sag rods."
TORSION = "Use a box or a pipe, or give what it carries another support or a back span, so that it is not twisted."
ENVELOPE = "Its solid is a block, not a steel section. Give its section in an override."
UNKNOWN_SECTION = (
    "Its section is of no kind that the standard covers, and a safe elastic estimate does not prove it. "
    "Give its section in an override, or check it by hand."
)
_STOCKY = 0.8  # of Fy: above this a shorter length gains little


def compression(inputs: Inputs, fy_mpa: float) -> str:
    if float(inputs["Fcr_MPa"]) > _STOCKY * fy_mpa:
        return TENSION
    return (
        "It buckles. Use a wider section, or brace it within its length. Purlins and struts hold it only if they lead "
        "to bracing. If braces are not drawn, give unbraced_m or unbraced_major_m in an override."
    )


def flexure(inputs: Inputs, *, may_be_composite: bool) -> str:
    if inputs.get("limit state") == LATERAL:
        return (
            "It buckles sideways. Brace the compression flange more closely, or use wider flanges. "
            "If sheeting, sag rods or braces that are not in the model hold it, give unbraced_m in an override."
        )
    if may_be_composite:
        return "Use a deeper or heavier section. If studs tie it to the slab, set composite = true in an override."
    return "Use a deeper or heavier section."


def interaction(axial: float, bending: float) -> str:
    if axial >= bending:
        return "The axial force takes most of its strength. Use a heavier or wider section, or brace it more closely."
    return "Bending takes most of its strength. Use a deeper or wider section, or brace it more closely."
