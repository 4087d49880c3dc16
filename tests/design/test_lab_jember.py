"""The eccentrically braced laboratory: its links against OpenSees, and its braces, beams and columns by hand."""

import math
import runpy
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from kokoh.design.steel.members import design_steel
from kokoh.fem.threads import one_thread
from kokoh.idealise.assemble import idealise
from kokoh.ifc.read import read_building
from kokoh.ifc.source import open_source
from kokoh.outputs.exports.opensees import opensees_script
from kokoh.project.loading import load_project
from kokoh.seismic.procedure import analyse

SAMPLE = Path(__file__).resolve().parents[2] / "samples" / "lab-jember.ifc"
VP_KN = 0.6 * 250 * (440 - 2 * 18) * 11 / 1e3  # 666.6
ADJUSTED_KN = 1.25 * 1.5 * VP_KN  # 1249.9


@pytest.fixture(scope="module")
def lab():
    project = load_project(SAMPLE.with_suffix(".toml"), ["analysis.procedure=static", "analysis.p_delta=false"])
    with one_thread():
        building = read_building([open_source(SAMPLE)], project)
        structure = idealise(building, project).structure
        response = analyse(structure, project)
        design = design_steel(building, structure, response, project)
    numbers = {element.name: number for number, element in enumerate(building.elements)}

    def check(name, check_id):
        return next(each for each in design.elements[numbers[name]].checks if each.id == check_id)

    def gravity_kn(name):
        """Its largest compression under (1.2 + 0.2 SDS) D + L."""
        frames = [frame for frame, elements in enumerate(structure.origins.elements) if numbers[name] == elements[0]]
        dead, live = response.demands.frame_forces[:2, frames][..., 0]
        return -((1.2 + 0.2 * response.seismic.sds) * dead + live).min()

    return SimpleNamespace(**locals())


def test_every_link_is_found_and_is_a_shear_link(lab):
    drawn = {number for name, number in lab.numbers.items() if name.startswith("Balok link")}
    assert len(drawn) == len(lab.structure.bracing.links) == 48
    assert {number for number, each in lab.design.elements.items() if each.link} == drawn
    assert {lab.design.elements[number].reinforcement["Link"] for number in drawn} == {"shear link, e = 800 mm"}


def test_the_strength_rotation_and_stiffeners_of_a_link(lab):
    name = "Balok link A1-B1 L2"
    assert lab.check(name, "link.shear").capacity == pytest.approx(0.9 * VP_KN)
    # (L / e) (1 - 1 / Cd) times the design drift, which at the edge is a little more than at the centre.
    at_centre = 10 / 0.8 * (1 - 1 / 4) * lab.response.storeys[1].x.drift_ratio
    rotation = lab.check(name, "link.rotation")
    assert 0.999 * at_centre <= rotation.demand <= 1.2 * at_centre
    assert rotation.demand < 0.02 < rotation.capacity == 0.08
    # 300 / 2 - 11 = 139 wide; at most 52 x 11 - 440 / 5 = 484 apart.
    listed = lab.design.elements[lab.numbers[name]].reinforcement
    assert (listed["End stiffeners"], listed["Intermediate stiffeners"]) == ("2 PL 140x10", "1 x 1 PL 140x11 @ 400")


@pytest.mark.parametrize(("name", "bay_m"), [("Bresing A1-B1 A1 L3", 10), ("Bresing A1-A2 A1 L3", 8)])
@pytest.mark.verifies("Steel", "hand", "`lab-jember`, under the strength of its links")
def test_a_brace_under_the_adjusted_strength_of_its_link(verify, lab, name, bay_m):
    """H 300x300x10x15: A = 11,980 mm2 and ry = 75.1 mm. In a bay of 10 m, 2070 kN and gravity meet 1901 kN."""
    length_m = math.hypot((bay_m - 0.8) / 2, 4)
    quake_kn = ADJUSTED_KN * bay_m / (bay_m - 0.8) * length_m / 4
    euler_mpa = math.pi**2 * 200_000 / (1e3 * length_m / 75.1) ** 2
    strength_kn = 0.9 * 0.658 ** (250 / euler_mpa) * 250 * 11_980 / 1e3
    check = lab.check(name, "seismic.capacity-axial")
    assert check.inputs["Ecl_kN"] == pytest.approx(quake_kn, rel=0.001)
    verify("A brace's ratio", check.ratio, (quake_kn + lab.gravity_kn(name)) / strength_kn, rel=0.005)
    ends = [each for each in lab.design.connections if each.element == lab.numbers[name]]
    assert max(each.compression_kn for each in ends) == pytest.approx(check.demand)


def test_every_brace_of_the_long_bays_fails(lab):
    names = [
        name
        for name in lab.numbers
        if name[:13] in ("Bresing A1-B1", "Bresing C1-D1", "Bresing A3-B3", "Bresing C3-D3")
    ]
    assert [lab.check(name, "seismic.capacity-axial").ratio > 1 for name in names] == [True] * 48


def test_the_beam_outside_a_link_takes_the_thrust_of_the_brace(lab):
    thrust_kn = 0.88 * ADJUSTED_KN * 10 / 9.2 * 4.6 / 4
    assert lab.check("Balok link A1-B1 L3", "seismic.capacity-axial").demand == pytest.approx(thrust_kn, rel=0.001)


@pytest.mark.verifies("Steel", "hand", "`lab-jember`, under the strength of its links")
def test_a_column_takes_the_links_of_all_the_storeys_above_it(verify, lab):
    """The four braces above push down with V L / (L - e) each, and five beams lift it with V e / (L - e)."""
    name, quake_kn = "Kolom B1 L2", ADJUSTED_KN * (4 * 10 - 5 * 0.8) / 9.2
    demand = lab.check(name, "seismic.capacity-axial").demand
    verify("A column's Pu, kN", demand, quake_kn + lab.gravity_kn(name), rel=0.002)


@pytest.mark.verifies("Steel", "opensees", "`lab-jember` exported: 48 links under dead load and earthquake")
def test_opensees_finds_the_same_forces_in_every_link(verify, lab, tmp_path):
    try:
        import openseespy.opensees as ops
    except (ImportError, RuntimeError) as error:
        pytest.skip(f"OpenSeesPy cannot be loaded (on Linux it needs libblas3 and liblapack3): {error}")
    (script := tmp_path / "lab.py").write_text(opensees_script(lab.building, lab.structure, lab.response), "utf-8")
    twin = SimpleNamespace(**runpy.run_path(str(script)))
    frames = [frame for link in lab.structure.bracing.links for frame in link.frames]
    bearers = twin.build()

    def solved():
        """(links, 2 ends, 2) the shear and the moment in the plane of the frame."""
        twin.solve()
        ends = np.array([ops.eleResponse(twin.FRAMES[frame][0], "localForce") for frame in frames]).reshape(-1, 2, 6)
        return ends[..., [2, 4]] * np.array([[-1], [1]])

    twin.add_gravity("dead")
    found = {"D": solved()}
    for axis, case in enumerate(("Ex", "Ey")):
        twin.new_pattern()
        for node, (*_, forces) in zip(bearers, twin.MASSES, strict=True):
            ops.load(node, *(forces[axis] * (freedom == axis) for freedom in range(6)))
        found[case] = solved() - sum(found.values())
    demands = lab.response.demands
    for case, expected in found.items():
        ours = demands.frame_forces[demands.cases.index(case), frames][:, [0, -1]][..., [2, 4]]
        # A force that is next to nothing is held to a twentieth of the largest of its kind.
        floor = np.abs(expected).max(axis=(0, 1)) / 20
        verify("End shear, kN; moment, kNm", ours, expected, rel=0.01, floor=floor)


def test_the_stair_leans_on_nothing_and_its_landing_holds_its_beam(lab):
    assert len(lab.structure.stairs.treads) == 10
    names = [name for name in lab.numbers if name.startswith(("Balok tangga", "Balok bordes", "Balok anak koridor"))]
    assert max(check.ratio for name in names for check in lab.design.elements[lab.numbers[name]].checks) < 0.75
