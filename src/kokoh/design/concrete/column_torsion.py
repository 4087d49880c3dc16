"""The torque for which lifts are designed, with the axial force of each combination."""

from typing import NamedTuple

import numpy as np

from kokoh.arrays import Bools, Floats
from kokoh.codes.sni2847.shear import Tube
from kokoh.design.concrete.column_demands import Forces
from kokoh.design.concrete.lift_table import Lifts
from kokoh.design.concrete.torsion import Torsion, torsion_on
from kokoh.design.concrete.web import Web
from kokoh.design.forces import Peak
from kokoh.design.tables import Alike

# Tension takes the threshold to zero, where any rounding error would pass it.
_SLIGHT = 0.1  # of the threshold without axial force


class Twist(NamedTuple):
    """A table of lifts, each in the combination that asks for most."""

    analysed_knm: Peak
    axial_kn: Floats  # the least
    torsion: Torsion
    tube: Tube
    twisted: Bools  # (combinations, lifts) those that pass their threshold
    pull_kn: Floats  # the tension that would use Al
    shears_kn: Floats  # (2, lifts) the most along y and along z, of those combinations


def twist_on(lifts: Lifts, forces: Forces, tie_mm: Floats, fyt_mpa: Floats) -> Twist:
    """The threshold is that at a combination's least axial force, and the cracking torque that at its most."""
    grades, perimeter = lifts.grades, lifts.profiles.each(lambda profile: profile.outline.exterior.length)
    plain = Tube.like(area_mm2=lifts.area_mm2, perimeter_mm=perimeter, fc_mpa=grades.fc_mpa)
    solid = np.sqrt(plain.fullness)
    web = Web(solid * plain.width_mm, solid * plain.depth_mm, 0.0, 0.0, grades, tie_mm)
    plain = plain._replace(inset_mm=web.tube.inset_mm)
    least, most = 1e3 * forces.axials_kn / lifts.area_mm2
    each = torsion_on(
        web,
        forces.torques_knm,
        fyt_mpa=fyt_mpa,
        equilibrium=~lifts.sheds_torque,
        shear_kn=forces.shears_kn.max(axis=0),
        tube=plain._replace(axial_mpa=(least, most)),
    )
    slight_knm = _SLIGHT * grades.edition.phi_shear * plain.threshold_nmm / 1e6
    slight = each.torque_knm < slight_knm
    threshold = np.where(slight, np.maximum(slight_knm, each.threshold_knm), each.threshold_knm)
    each = each.unless(slight, each.torque_knm, threshold)._replace(threshold_knm=threshold)

    twisted = each.leg_per_mm > 0
    severity = each.torque_knm / np.where(twisted, 1.0, threshold)
    worst = np.where(each.leg_per_mm < each.leg_per_mm.max(axis=0), -np.inf, severity).argmax(axis=0)
    picks = worst, np.arange(len(worst))
    return Twist(
        analysed_knm=Peak(forces.torques_knm[picks], Alike(forces.stations.names, worst)),
        axial_kn=forces.axials_kn[0][picks],
        torsion=Torsion(*(figures[picks] for figures in each)),
        tube=plain,
        twisted=twisted,
        pull_kn=grades.edition.phi_tension * each.long_steel_mm2.max(axis=0) * grades.fy_mpa / 1e3,
        shears_kn=(twisted * forces.shears_kn).max(axis=1),
    )
