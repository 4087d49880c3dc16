"""Ductile members: the slenderness of their plates (D1.1) and the bracing of beams (D1.2)."""

import math

from kokoh.codes.sni1729.edition import E_MPA, PHI
from kokoh.codes.sni7860.edition import Ductility, Edition, Plate


def limit_stress(edition: Edition, *, fy_mpa: float, ry: float) -> float:
    """The yield stress with which this edition reckons its limits."""
    return ry * fy_mpa if edition.expected_limits else fy_mpa


def axial_ratio(*, pu_n: float, stress_mpa: float, area_mm2: float) -> float:
    """Ca of Table D1.1."""
    return max(pu_n, 0.0) / (PHI * stress_mpa * area_mm2)


def plate_limit(edition: Edition, plate: Plate, ductility: Ductility, *, stress_mpa: float, ca: float = 0.0) -> float:
    """The largest ratio of width to thickness (Table D1.1)."""
    column, root = ductility is Ductility.MODERATE, math.sqrt(E_MPA / stress_mpa)
    if plate is not Plate.WEB:
        return edition.plates[plate][column] * (root**2 if plate in (Plate.ROUND, Plate.BRACE_ROUND) else root)
    rule = edition.webs[column]
    if ca <= edition.web_break:
        return rule.light * (1 - rule.slope * ca) * root
    return max(rule.heavy * (rule.reach - ca), edition.plates[Plate.BRACE_WEB][column]) * root


def brace_spacing_mm(edition: Edition, ductility: Ductility, *, ry_mm: float, stress_mpa: float) -> float:
    """The most between the points at which both flanges of a beam are held (D1.2a, D1.2b)."""
    return edition.beam_bracing[ductility is Ductility.MODERATE] * ry_mm * E_MPA / stress_mpa


def hinge_brace_force_n(*, expected_moment_nmm: float, ho_mm: float) -> float:
    """On the brace of each flange at a plastic hinge or the end of a link (D1.2c)."""
    return 0.06 * expected_moment_nmm / ho_mm
