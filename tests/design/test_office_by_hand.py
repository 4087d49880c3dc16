"""A beam, a column and a joint of the office in Medan, worked from the model's forces with none of Kokoh's formulas.

They meet at B4 on the first floor. conftest.py gives the bars, so the strengths stand whatever Kokoh would choose.
Units are N and mm within sections, and kN and kNm elsewhere.
"""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq, fsolve

BEAM, COLUMN, COLUMN_ABOVE = "Balok B3-B4 L1", "Kolom B4 L1", "Kolom B4 L2"
FC, FY = 30, 392
BETA1 = 0.85 - 0.05 * (30 - 28) / 7
D10, D13, D16, D19 = (math.pi * size**2 / 4 for size in (10, 13, 16, 19))
CLEAR_SPAN_M, CLEAR_HEIGHT_M = 5 - 0.55, 4 - 0.55
FLANGE_MM = 400 + 2 * 4450 / 8  # under 8 x 110 mm on each side
# Ss = 0.6 on class SD: Fa = 1.32 and SDS = 0.528, so the vertical effect is 0.1056 D. rho = 1.3.
HEAVY, LIGHT = 1.2 + 0.1056, 0.9 - 0.1056
N, VY, VZ, T, MY, MZ = range(6)


class Office:
    def __init__(self, assessment):
        self.assessment = assessment
        self.numbers = {result.element.name: number for number, result in enumerate(assessment.elements)}

    def check(self, name, id):
        return next(check for check in self.assessment.elements[self.numbers[name]].checks if check.id == id)

    def forces(self, name, force):
        """D, L, Ex and Ey, each at nine stations from face to face. The last two are sizes, from the spectrum."""
        origins, demands = self.assessment.idealisation.structure.origins, self.assessment.response.demands
        frame = max(frame for frame, elements in enumerate(origins.elements) if self.numbers[name] in elements)
        return [demands.frame_forces[demands.cases.index(case), frame, :, force] for case in ("D", "L", "Ex", "Ey")]

    def axial_range(self, name):
        """The least and the most compression under earthquake."""
        dead, live, ex, ey = self.forces(name, N)
        quake = 1.3 * np.maximum(ex + 0.3 * ey, 0.3 * ex + ey)
        return (-LIGHT * dead - quake).min(), (-HEAVY * dead - live + quake).max()


@pytest.fixture(scope="module")
def office(office_results):
    return Office(office_results._assessment)


def moment(width, layers, fy=FY, axial_kn=0.0):
    """Mn about mid-depth of a section 550 deep. `layers` are (depth from the compressed face, area)."""

    def forces(c):
        block = BETA1 * c
        steel = [
            (area * (np.clip(600 * (1 - depth / c), -fy, fy) - 0.85 * FC * (depth < block)), depth)
            for depth, area in layers
        ]
        return [(0.85 * FC * width * block, block / 2), *steel]

    c = brentq(lambda c: sum(force for force, _ in forces(c)) - 1e3 * axial_kn, 1, 550)
    return sum(force * (275 - depth) for force, depth in forces(c)) / 1e6


@pytest.mark.verifies("Concrete", "hand", "`office-medan`, a beam")
def test_the_beams_flexure(verify, office):
    """6D16 at d = 550 - 40 - 10 - 8 = 492 pull with 472.9 kN. The 4D16, 58 mm up, lie just beyond the neutral axis.

    0.85 x 30 x 400 x 0.8357 c = 472,900 + 804.2 x 600 (58 / c - 1) gives c = 56.75 and a = 47.4 mm; they pull 10.7 kN.
    """
    nominal = 472.9 * (0.492 - 0.0237) + 10.7 * (0.058 - 0.0237)
    dead, live, ex, ey = office.forces(BEAM, MY)
    hogging = (HEAVY * dead + live + 1.3 * (ey + 0.3 * ex)).max()
    check = office.check(BEAM, "beam.flexure")
    verify("Mu, kNm; phi Mn, kNm", (check.demand, check.capacity), (hogging, 0.9 * nominal), rel=1e-3)


@pytest.mark.verifies("Concrete", "hand", "`office-medan`, a beam")
def test_the_beams_capacity_shear(verify, office):
    """The wide stirrups govern, from the quarter points inwards. Beyond the hinges the concrete counts."""
    hogging = moment(400, [(58, 4 * D16), (492, 6 * D16)], 1.25 * FY)
    sagging = moment(FLANGE_MM, [(58, 6 * D16), (492, 4 * D16)], 1.25 * FY)
    (dead, live, _, _), (dead_m, live_m, _, _) = office.forces(BEAM, VZ), office.forces(BEAM, MY)
    ends = HEAVY * dead_m + live_m
    simple = HEAVY * dead + live - (ends[-1] - ends[0]) / CLEAR_SPAN_M
    demand = (hogging + sagging) / CLEAR_SPAN_M + max(-simple[2], simple[6])
    strength = 0.75 * (0.17 * math.sqrt(FC) * 400 * 492 + 2 * D10 * FY * 492 / 225) / 1e3
    check = office.check(BEAM, "beam.shear")
    verify("Capacity shear Ve, kN", check.demand, demand, rel=1e-3)
    assert check.capacity == approx(strength)
    assert office.check(BEAM, "beam.stirrup-spacing").capacity == min(492 / 4, 6 * 16, 150)


# 12D19, four to a side, at 40 + 13 + 9.5 mm from the faces.
ROWS = np.linspace(62.5, 487.5, 4)
COLUMN_LAYERS = list(zip(ROWS, np.array([4, 2, 2, 4]) * D19, strict=True))


def biaxial_strength(angle, c):
    """phi (Pn, Mn, Mn) of the column, summed over strips 1 mm wide, with the neutral axis c from a corner."""
    cos, sin, block = math.cos(angle), math.sin(angle), BETA1 * c
    x = np.arange(550) + 0.5
    heights = np.clip((block - x * cos) / sin, 0, 550)
    bar_x, bar_y = np.array([(u, v) for u in ROWS for v in ROWS if {u, v} & {62.5, 487.5}]).T
    depths = bar_x * cos + bar_y * sin
    bars = D19 * (np.clip(600 * (1 - depths / c), -FY, FY) - 0.85 * FC * (depths < block))
    pushes = np.r_[0.85 * FC * heights, bars]
    arms = 275 - np.r_[x, bar_x], 275 - np.r_[heights / 2, bar_y]
    phi = np.interp(0.003 * (depths.max() / c - 1), (FY / 200_000, 0.005), (0.65, 0.9))
    return phi * np.array([pushes.sum() / 1e3, pushes @ arms[0] / 1e6, pushes @ arms[1] / 1e6])


@pytest.mark.verifies("Concrete", "hand", "`office-medan`, a column")
def test_the_columns_interaction(verify, office):
    """At its foot, under 1.306 D + L + 0.39 Ex + 1.3 Ey. It is short, and Q < 0.05, so no moment is magnified."""

    def at_foot(force):
        dead, live, ex, ey = (case[0] for case in office.forces(COLUMN, force))
        return abs(HEAVY * dead + live) + 1.3 * (0.3 * ex + ey)

    demand = np.array([at_foot(N), at_foot(MY), at_foot(MZ)])
    *_, ratio = fsolve(lambda v: v[2] * biaxial_strength(v[0], v[1]) - demand, (0.5, 450, 0.6))
    check = office.check(COLUMN, "column.interaction")
    assert [check.inputs[name] for name in ("Pu_kN", "Muy_kNm", "Muz_kNm")] == approx(demand, rel=1e-3)
    verify("Biaxial ratio", check.ratio, ratio, rel=0.005)
    assert office.check(COLUMN, "column.slenderness").demand == 1


def test_the_columns_confinement(office):
    """Pu is under 0.3 Ag fc = 2722 kN, and 0.3 (550^2 / 470^2 - 1) = 0.111 is over 0.09."""
    assert office.axial_range(COLUMN)[1] < 2722
    check = office.check(COLUMN, "column.confinement")
    assert (check.demand, check.capacity) == approx((100 * 470 * 0.3 * (550**2 / 470**2 - 1) * FC / FY, 4 * D13))


def girders(fy, slab_mm2=0.0):
    """One hogs on 7D19 and the other sags on 3D19, each in one layer 59.5 mm from its face."""
    hogging = moment(400, [(59.5, 3 * D19), (490.5, 7 * D19), (550 - 55, slab_mm2)], fy)
    return hogging + moment(FLANGE_MM, [(59.5, 7 * D19), (490.5, 3 * D19)], fy)


@pytest.mark.verifies("Concrete", "hand", "`office-medan`, a column")
def test_the_columns_capacity_shear(verify, office):
    """It hinges at its foot. At its head it takes half of the girders' probable moments."""
    least, most = office.axial_range(COLUMN)
    demand = (moment(550, COLUMN_LAYERS, 1.25 * FY, most) + girders(1.25 * FY) / 2) / CLEAR_HEIGHT_M
    concrete = 0.17 * (1 + 1e3 * least / (14 * 550**2)) * math.sqrt(FC) * 550 * 487.5
    strength = 0.75 * (concrete + 3 * D13 * FY * 487.5 / 100) / 1e3
    check = office.check(COLUMN, "column.shear")
    verify("Capacity shear Ve, kN", check.demand, demand, rel=0.005)
    assert check.capacity == approx(strength, rel=1e-3)


@pytest.mark.verifies("Concrete", "hand", "`office-medan`, their joint")
def test_the_joints_shear(verify, office):
    """Beams 400 wide cover 73 % of a face, too little to confine it, so gamma = 1.0."""
    demand = 1.25 * FY * (7 + 3) * D19 / 1e3 - girders(1.25 * FY) / 4
    check = office.check(COLUMN, "joint.shear")
    verify("Vj, kN", check.demand, demand, rel=1e-3)
    assert check.capacity == approx(0.85 * math.sqrt(FC) * 550**2 / 1e3)


@pytest.mark.verifies("Concrete", "hand", "`office-medan`, their joint")
def test_the_strong_column(verify, office):
    """Both columns are below their balanced load, so they are weakest under the least compression."""
    slab = office.assessment.project.materials.slab_steel_ratio * 110 * (FLANGE_MM - 400)
    columns = sum(moment(550, COLUMN_LAYERS, FY, office.axial_range(name)[0]) for name in (COLUMN, COLUMN_ABOVE))
    check = office.check(COLUMN, "joint.strong-column")
    expected = 1.2 * girders(FY, slab), columns
    verify("1.2 sum Mnb, kNm; sum Mnc, kNm", (check.demand, check.capacity), expected, rel=0.005)
