"""Shear (chapter G) and torsion (H3.1), as shares of the shear yield stress."""

import math

from kokoh.codes.sni1729.edition import E_MPA, Edition
from kokoh.codes.sni1729.slenderness import root

SHEAR_YIELD = 0.6  # of Fy
OUTSTAND_KV = 1.2
BOX_KV = 5.0


def stocky_rolled_web(*, slenderness: float, fy_mpa: float) -> bool:
    """Whether G2.1(a) gives a rolled I's web a resistance factor of 1."""
    return slenderness <= 2.24 * root(fy_mpa)


def buckling_coefficient(*, slenderness: float, fy_mpa: float, kv: float) -> float:
    """Cv2 of 2020, which is the Cv of 2015."""
    relative = slenderness / root(fy_mpa / kv)
    return min(1.0, 1.10 / relative) if relative <= 1.37 else 1.51 / relative**2


def web_coefficient(edition: Edition, *, slenderness: float, fy_mpa: float) -> float:
    """Cv1 of 2020, or Cv, of a web with no stiffeners."""
    if edition.post_buckling_shear:
        return min(1.0, 1.10 * root(fy_mpa / edition.web_kv) / slenderness)
    return buckling_coefficient(slenderness=slenderness, fy_mpa=fy_mpa, kv=edition.web_kv)


def pipe_coefficient(*, slenderness: float, fy_mpa: float, torsion: bool = False) -> float:
    """For a long pipe; a short one is stronger."""
    return min(1.0, (0.60 if torsion else 0.78) * E_MPA / slenderness**1.5 / (SHEAR_YIELD * fy_mpa))


def box_torsion_coefficient(*, slenderness: float, fy_mpa: float) -> float:
    if slenderness <= 3.07 * root(fy_mpa):
        return min(1.0, 2.45 * root(fy_mpa) / slenderness)
    return 0.458 * math.pi**2 * E_MPA / slenderness**2 / (SHEAR_YIELD * fy_mpa)
