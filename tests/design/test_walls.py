"""Walls from IFC to their checks. Their forces are tested against statics, and their checks by hand."""

from dataclasses import replace
from fnmatch import fnmatchcase

import kit
import numpy as np
import pytest
import shapely
from idealised import Idealised
from pytest import approx

from kokoh.design.concrete.basis import gather
from kokoh.design.concrete.frame import design_frame
from kokoh.design.concrete.walls.design import design_walls
from kokoh.design.outcome import ElementDesign
from kokoh.idealise.assemble import idealise
from kokoh.project.settings import ElementSettings, Project
from kokoh.seismic.procedure import analyse

STOREY = 3.0
SITE = {"ss": 1.2, "s1": 0.5, "site_class": "SD"}
BOX = [((0, 0), (5, 0)), ((5, 0), (5, 4)), ((5, 4), (0, 4)), ((0, 4), (0, 0))]
ELL = [((0, 0), (4, 0)), ((0, 0), (0, 2))]
KEYS = {"Vertical": "vertical", "Horizontal": "horizontal", "EndBars": "bars", "EndTies": "ties"}


def tower(walls, storeys=4, thickness=0.25, openings=(), foot=0.0, overhang=0.2):
    """Wall "W0 L0" is the first of the lowest storey, and has the openings."""
    levels, elements = foot + STOREY * np.arange(storeys + 1), []
    corners = np.reshape(walls, (-1, 2))
    plan = kit.box(*(corners.min(axis=0) - overhang), *(corners.max(axis=0) + overhang))
    for n in range(storeys):
        elements += [
            kit.Wall(f"W{i} L{n}", a, b, *levels[n : n + 2], thickness, () if i else openings, label="Dinding geser")
            for i, (a, b) in enumerate(walls)
        ]
        elements.append(kit.Slab(f"Pelat L{n}", plan, levels[n + 1], 0.15))
    return kit.Model("Menara", kit.storeys(levels), tuple(elements))


def design_of(building, structure, response, project):
    basis = gather(building, structure, response, project)
    return design_walls(building, basis, list(design_frame(basis)))


class Checked:
    def __init__(self, model, folder, procedure="spectrum", system="rc-special-wall", dead_kpa=1.5, site=SITE):
        settings = {
            "site": site,
            "building": {"system": system},
            "analysis": {"procedure": procedure, "p_delta": False},
            "loads": {"superimposed_dead_kpa": dead_kpa, "roof_superimposed_dead_kpa": dead_kpa},
        }
        built = Idealised(model, folder, **settings)
        self.building, self.structure, self.project = built.building, built.structure, Project.model_validate(settings)
        self.response = analyse(self.structure, self.project)
        guids = {kit.guid(element.name): element.name for element in model.elements}
        self.names = [guids.get(element.guid, "") for element in self.building.elements]

    def design(self, given=None, **changes):
        """`given` has the settings of the elements whose names match each pattern."""
        elements = list(self.building.elements)
        for pattern, settings in (given or {}).items():
            for index in (index for index, name in enumerate(self.names) if fnmatchcase(name, pattern)):
                elements[index] = replace(elements[index], settings=ElementSettings(**settings))
        project = Project.model_validate(self.project.model_dump(exclude_unset=True) | changes)
        building = replace(self.building, elements=tuple(elements))
        self.outcome = design_of(building, self.structure, self.response, project)
        return {self.names[index]: each for index, each in self.outcome.elements.items()}

    def member(self, name):
        """The worst checks of a beam or column, as last designed."""
        owners = self.structure.origins.elements
        parts = [each for frames, each in self.outcome.framed if self.names[owners[frames[0]][0]] == name]
        return checks(ElementDesign(tuple(check for each in parts for check in each.checks)))

    def piers(self, name):
        return [n for n, pier in enumerate(self.structure.piers) if self.names[pier.elements[0]] == name]

    def forces(self, case):
        return self.response.demands.cases.index(case)


def checks(element):
    """The worst of each id."""
    return {check.id: check for check in sorted(element.checks, key=lambda check: check.ratio or 0)}


def failed(element):
    return {check.id for check in element.checks if check.status != "pass"}


def walls_in(designs):
    return {name: each for name, each in designs.items() if name.startswith("W")}


def overturning_knm(checked, axis):
    return sum(getattr(storey, axis).static_force_kn * storey.elevation_m for storey in checked.response.storeys)


@pytest.fixture(scope="module")
def core(tmp_path_factory):
    return Checked(tower(BOX, storeys=6, overhang=1.5), tmp_path_factory.mktemp("core"), dead_kpa=35)


def test_an_ell_carries_the_whole_overturning_moment_about_every_axis(tmp_path):
    ell = Checked(tower(ELL), tmp_path, "static")
    (pier,) = ell.piers("W0 L0")
    section, forces = ell.structure.legs[pier].sections[0], ell.response.demands.walls.legs[:, pier, 0]
    assert section.outline.area == approx(0.25 * (4 + 2), rel=0.025)
    assert forces[0, 0] == approx(ell.response.dead_reaction_kn, rel=0.03)  # half a cell bears on the ground directly
    # The pier's z is x, and its y is -y. A push compresses the side towards which it acts.
    assert forces[ell.forces("Ex"), 2:] == approx(overturning_knm(ell, "x") * section.normals[:, 1], abs=0.01)
    assert forces[ell.forces("Ey"), 2:] == approx(-overturning_knm(ell, "y") * section.normals[:, 0], abs=0.01)


def test_a_wall_bends_with_the_columns_in_it_and_a_spectrum_puts_no_axial_force_on_the_whole(tmp_path):
    posts = [
        kit.Column(f"Kolom {x} L{n}", (x, 0), n * STOREY, (n + 1) * STOREY, kit.Rectangle(0.5, 0.5))
        for x in (0, 3, 6)
        for n in range(4)
    ]
    barbell = Checked(tower([((0, 0), (6, 0))], overhang=0.25).add(*posts), tmp_path)
    (pier,) = barbell.piers("W0 L0")
    section, forces = barbell.structure.legs[pier].sections[0], barbell.response.demands.walls.legs[:, pier, 0]
    assert (section.column_ends, section.outline.area) == ((0, -1, 1), approx(3 * 0.25 + 5 * 0.25))
    assert forces[barbell.forces("Ex"), 0] == approx(0, abs=1e-3)
    assert forces[barbell.forces("Ex"), 1] == approx(barbell.response.seismic.x.design_base_shear_kn, rel=1e-3)
    assert checks(barbell.design()["W0 L0"])["wall.shear"].inputs["lw_mm"] == 6500


@pytest.fixture(scope="module")
def core_design(core):
    return walls_in(core.design()), core.outcome.findings


def test_a_flange_reaches_half_way_to_the_next_web_or_a_quarter_of_the_height(core, tmp_path):
    def widths(checked):
        section = checked.structure.legs[checked.piers("W0 L0")[0]].sections[0]
        return [flange.stop_m - flange.start_m for flange in section.flanges]

    assert widths(core) == approx([2, 2], abs=0.01)
    assert widths(Checked(tower([((0, 0), (4, 0)), ((0, -4), (0, 4))], storeys=3), tmp_path)) == approx([4], abs=0.01)


def test_chosen_bars_fed_back_pass(core, core_design):
    chosen, _ = core_design
    assert not any(map(failed, chosen.values()))
    assert "BoundaryLength" in chosen["W0 L0"].reinforcement
    assert "BoundaryLength" not in chosen["W0 L5"].reinforcement
    given = {
        name: {key: each.reinforcement[field] for field, key in KEYS.items() if field in each.reinforcement}
        for name, each in chosen.items()
    }
    again = walls_in(core.design(given))
    assert not any(map(failed, again.values()))
    for name, each in chosen.items():
        assert checks(again[name])["wall.interaction"].ratio == approx(checks(each)["wall.interaction"].ratio)


def test_given_bars_are_checked_and_not_redesigned(core):
    light = {"vertical": "D10-400", "horizontal": "D10-400", "curtains": 1, "ties": "D10-200"}
    wall = core.design({"W*": light})["W0 L0"]
    assert "EndBars" not in wall.reinforcement
    assert {"wall.interaction", "wall.shear", "wall.least-steel", "wall.curtains", "wall.confinement"} <= failed(wall)
    assert all(check.advice for check in wall.checks if check.status == "fail")


def test_an_ordinary_wall_has_no_boundary_elements(core):
    wall = core.design({"W*": {"detailing": "ordinary", "vertical": "D25-100"}})["W0 L0"]
    assert wall.reinforcement["Kind"] == "ordinary wall"
    assert not {"wall.boundary", "wall.boundary-width", "wall.confinement"} & set(checks(wall))
    assert checks(wall)["wall.shear"].clause.endswith("11.5.4")


def test_walls_that_crack_are_reported_and_may_be_softened(core_design, coupled):
    assert "walls-crack" in {finding.code for finding in core_design[1]}
    softened = idealise(coupled.building, Project.model_validate({"analysis": {"cracked_walls": True}})).structure
    assert softened.model.shells.membrane_factor[softened.piers[0].foot_shells] == approx(0.35)


def test_a_thin_wall_cannot_hold_its_boundary_element(tmp_path):
    """hu / 16 = (3000 - 150) / 16 = 178 mm."""
    walls = [BOX[0], ((0, 4), (5, 4)), ((-1, 0), (-1, 4)), ((6, 0), (6, 4))]
    thin = Checked(tower(walls, 3, 0.15), tmp_path, "static", dead_kpa=50)
    width = checks(thin.design()["W0 L0"])["wall.boundary-width"]
    assert (width.status, width.demand, width.capacity) == ("fail", approx(178.1, abs=0.1), 150)


def test_turning_or_mirroring_changes_no_verdict_and_no_strength(tmp_path):
    def results(matrix):
        walls = [tuple(tuple(np.dot(matrix, point).tolist()) for point in wall) for wall in ELL]
        ell = Checked(tower(walls, storeys=2), tmp_path, dead_kpa=20)
        given = ell.design({"W*": {"vertical": "D13-150", "horizontal": "D10-200", "bars": "6D19"}})
        ratios = [checks(given["W0 L0"])[f"wall.{id}"].ratio for id in ("interaction", "biaxial", "shear", "sliding")]
        return {name: failed(each) for name, each in ell.design().items()}, ratios

    verdicts, ratios = results([[1, 0], [0, 1]])
    for matrix in ([[-1, 0], [0, 1]], [[0, -1], [1, 0]]):
        # The slabs' triangles are not mirrored with the walls.
        assert results(matrix) == (verdicts, approx(ratios, rel=0.02))


@pytest.fixture(scope="module")
def coupled(tmp_path_factory):
    """The first wall has a door in each storey, under a lintel 900 deep."""
    walls = [((0, 0), (7, 0)), ((-1, -2), (-1, 2)), ((8, -2), (8, 2))]
    model = tower(walls, storeys=5, thickness=0.3, openings=[kit.Opening(3, 0, 1, 2.1)])
    return Checked(model, tmp_path_factory.mktemp("coupled"), "static", dead_kpa=20)


def test_the_shears_of_the_lintels_sum_to_the_axial_force_in_the_pier_beside_them(coupled):
    forces, ex = coupled.response.demands.walls, coupled.forces("Ex")
    assert [(each.span_m, each.depth_m, each.couples) for each in coupled.structure.spandrels] == [
        (approx(1), approx(0.9), True)
    ] * 5
    pier = min(coupled.piers("W0 L0"), key=lambda number: coupled.structure.piers[number].foot[0])
    shears, moments = forces.spandrels[ex, :, :, 1], forces.spandrels[ex, :, :, 2]
    # The slabs pass a little from pier to pier.
    assert shears[:, 0].sum() == approx(forces.legs[ex, pier, 0, 0], rel=0.1)
    # The floor pushes along the lintel's top, 0.45 m above its middle.
    push = forces.spandrels[ex, :, 2, 0] - forces.spandrels[ex, :, 0, 0]
    assert moments[:, 2] - moments[:, 0] == approx(shears[:, 0] * 1.0 + push * 0.45, rel=0.01)


def test_a_short_lintel_under_heavy_shear_needs_diagonal_bars(coupled):
    chosen = coupled.design()["W0 L1"]
    diagonal = checks(chosen)["wall.diagonal-bars"]
    assert diagonal.demand > 0.33 * np.sqrt(30) * 300 * 900 / 1e3
    assert not failed(chosen)
    straight = coupled.design({"W0 *": {"top": "4D25", "bottom": "4D25"}})["W0 L1"]
    assert failed(straight) == {"wall.diagonal-bars"}
    again = coupled.design({"W0 L1": {"diagonal": chosen.reinforcement["Diagonal"]}})["W0 L1"]
    assert checks(again)["wall.diagonal-bars"].ratio == approx(diagonal.ratio)


def test_a_wall_with_given_mats_does_not_pass_on_hoops_or_diagonals_that_were_chosen_for_it(coupled):
    designs = coupled.design({"W*": {"vertical": "D13-200", "horizontal": "D10-200"}})
    low, top = designs["W0 L1"], designs["W0 L4"]
    assert failed(low) == {"wall.given-bars"}
    reasons = " ".join(check.advice for check in low.checks if check.status == "not-checked")
    assert 'ties = "' in reasons
    assert f'diagonal = "{low.reinforcement["Diagonal"]}"' in reasons
    assert "EndTies" in low.reinforcement["Chosen"]
    assert "wall-bars-added" in {finding.code for finding in coupled.outcome.findings}
    # At the top the mats alone are enough, over the door too.
    assert not failed(top)
    assert not {"Chosen", "SpandrelTop"} & set(top.reinforcement)


def test_confinement_counts_only_legs_that_hold_a_bar_and_follows_the_edition(coupled):
    def confinement(codes):
        given = {"vertical": "D13-200", "horizontal": "D10-200", "ties": "9x30D10-75", "cover_mm": 40}
        found = coupled.design({"W*": given}, codes=codes)["W0 L1"].checks
        return next(check for check in found if check.id == "wall.confinement")

    new, old = (confinement({"concrete": f"SNI 2847:{year}"}) for year in (2019, 2013))
    bc_mm = new.inputs["bc_mm"]
    # Four rows of the mat lie in the boundary element, which is 300 thick with a core of 220.
    assert new.capacity == approx(4 * 78.54, rel=1e-4)
    assert new.demand == approx(0.3 * (300 * (bc_mm + 40) / (220 * bc_mm) - 1) * 75 * bc_mm * 30 / 420)
    assert old.demand == approx(0.09 * 75 * bc_mm * 30 / 420)


def test_a_short_beam_between_the_end_columns_of_two_walls_couples_them(tmp_path):
    walls = [((0, 0), (4, 0)), ((6, 0), (10, 0)), ((-1, -2), (-1, 2)), ((11, -2), (11, 2))]
    model = tower(walls, thickness=0.3)
    for n, top in enumerate(STOREY * np.arange(1, 5)):
        posts = (kit.Column(f"Kolom {x} L{n}", (x, 0), top - STOREY, top, kit.Rectangle(0.4, 0.4)) for x in (4, 6))
        model = model.add(*posts, kit.Beam(f"Balok L{n}", (4, 0, top), (6, 0, top), kit.Rectangle(0.35, 0.9)))
    linked = Checked(model, tmp_path, "static", dead_kpa=45)
    linked.design()
    beams = [each for _, each in linked.outcome.framed if "Kind" in each.reinforcement]
    assert {each.reinforcement["Kind"] for each in beams} == {"coupling beam"}
    diagonal = [each for each in beams if "Diagonal" in each.reinforcement]
    assert diagonal
    assert not any(map(failed, diagonal))


def test_a_long_lintel_carries_the_shear_of_its_hinges_and_a_narrow_pier_is_hooped(tmp_path):
    model = tower(BOX, storeys=2, openings=[kit.Opening(0.8, 0, 1.5, 2.4), kit.Opening(2.8, 0, 1.5, 2.4)])
    wall = Checked(model, tmp_path).design()["W0 L0"]
    hinged = checks(wall)["wall.coupling-shear"]
    assert hinged.demand == approx(hinged.inputs["sum of Mpr_kNm"] / 1.5 + hinged.inputs["Vg_kN"])
    assert "wall pier" in wall.reinforcement["Kind"]
    # 250 x 500 is like a column: hoops at a quarter of its thickness.
    assert "-60" in wall.reinforcement["EndTies"]
    assert not failed(wall)


def test_a_basement_wall_is_not_passed_and_a_wall_that_holds_no_floor_is_ordinary(tmp_path):
    screen = kit.Wall("W9", (0, 0), (5, 0), 6, 8.8, 0.25, label="Dinding geser", load_bearing=True)
    designs = Checked(tower(BOX, storeys=3, foot=-3.0).add(screen), tmp_path).design()
    assert [failed(designs[f"W0 L{n}"]) for n in range(3)] == [{"wall.earth-pressure"}, set(), set()]
    assert designs["W9"].reinforcement["Kind"] == "ordinary wall"
    # It stands free, so 0.4 SDS x 6 kPa x 5 m x 2.8^2 / 2 is added to what the analysis finds; SDS = 0.816.
    assert checks(designs["W9"])["wall.out-of-plane"].inputs["Mu_kNm"] > 38.4


def test_a_squat_wall_has_as_much_upright_steel_as_its_shear_needs_at_the_lower_phi(tmp_path):
    walls = [((0, 0), (3, 0)), ((0, 14), (3, 14)), ((-6, 5), (-6, 8)), ((9, 5), (9, 8))]
    squat = Checked(tower(walls, storeys=1, thickness=0.2), tmp_path, "static", dead_kpa=48)
    wall = squat.design({"W*": {"vertical": "D10-250", "horizontal": "D10-200", "bars": "8D22"}})["W0 L0"]
    shear, upright = checks(wall)["wall.shear"], checks(wall)["wall.least-steel"]
    assert (shear.inputs["phi"], shear.inputs["hw / lw"]) == (0.6, 1)
    # rho l >= rho t = (Vu / phi Acv - 0.25 sqrt(fc)) / fy, which is 0.39 %; D10-250 gives 0.31 %.
    assert upright.demand == approx(100 * (shear.demand / 0.6 / 600 - 0.25 * np.sqrt(30)) / 420)
    assert upright.status == "fail"


@pytest.fixture(scope="module")
def infilled(tmp_path_factory):
    """Two walls fill the bays of a frame. A wide door in the second reaches the soffit of the beam."""
    model = kit.frame(x_bays=(6,), y_bays=(7,), storey_heights=(STOREY,) * 3)
    walls = [
        kit.Wall(f"W{i} L{n}", (0, y), (6, y), STOREY * n, STOREY * (n + 1), 0.2, doors, label="Dinding geser")
        for i, (y, doors) in enumerate(((0, ()), (7, (kit.Opening(2, 0, 2, 2.4),))))
        for n in range(3)
    ]
    return Checked(model.add(*walls), tmp_path_factory.mktemp("infilled"), "static", dead_kpa=12)


def test_a_beam_in_solid_wall_takes_the_walls_result_and_one_over_a_door_keeps_its_own(infilled):
    infilled.design({"Balok [AB]?-B? L1": {"top": "2D4", "bottom": "2D4"}})
    solid, lintel = (infilled.member(f"Balok A{n}-B{n} L1") for n in (1, 2))
    assert "beam.flexure" not in solid
    assert solid["wall.shear"].status == "pass"
    assert lintel["beam.flexure"].status == "fail"
    assert not any(check.status == "not-checked" for _, each in infilled.outcome.framed for check in each.checks)


def test_a_column_takes_the_result_of_its_wall_but_bends_across_it_alone(infilled):
    """Nothing but the frames resists the earthquake across these walls."""
    infilled.design({"Kolom A1 L1": {"bars": "4D10"}})
    column = infilled.member("Kolom A1 L1")
    across = column["column.interaction"]
    # Without its axial force, 2D10 give about 157 x 420 x 0.45 = 30 kNm.
    assert across.capacity == approx(30, rel=0.2)
    assert column["wall.biaxial"].status == "pass"
    assert (across.location, across.status) == ("across the wall", "fail")


@pytest.mark.verifies("Concrete", "hand", "`campus-malang`, a wall between two columns")
def test_a_wall_of_the_campus_by_hand(verify, campus):
    """B1-C1 at the ground: 300 thick between two 400 x 400 columns with 12D29, 6 m apart; fc = 30, fy = 390."""
    building, basis = campus
    given = {"Dinding geser B1-C1 L1": ElementSettings(vertical="D16-200", horizontal="D13-200")}
    elements = (replace(each, settings=given.get(each.name, ElementSettings())) for each in building.elements)
    building, structure = replace(building, elements=tuple(elements)), basis.structure
    posts = {frame for leg in structure.legs for section in leg.sections for frame in section.columns}
    framed = [((frame,), ElementDesign((), {"Bars": "12D29"})) for frame in sorted(posts)]
    designs = design_walls(building, gather(building, structure, basis.response, basis.project), framed).elements
    walls = {element.name: designs[i] for i, element in enumerate(building.elements) if element.role == "wall"}
    assert len(walls) == 48
    found = checks(walls.pop("Dinding geser B1-C1 L1"))
    assert not any(map(failed, walls.values()))

    # Depths from the outer face of a column. Its bars are 40 + 13 + 14.5 inside it, in rows of 4, 2, 2 and 4.
    column = np.linspace(67.5, 332.5, 4)
    # The web's 29 pairs start 20 + 13 + 8 from the columns.
    depths = np.concatenate([column, np.linspace(441, 5959, 29), 6400 - column])
    rows = np.array([4, 2, 2, 4]) * np.pi * 29**2 / 4
    areas = np.concatenate([rows, np.full(29, 2 * np.pi * 64), rows])

    def nominal(c):
        """Pn in kN and Mn in kNm. The stress block passes the column."""
        a = (0.85 - 0.05 * 2 / 7) * c
        bars = areas * (np.clip(600 * (1 - depths / c), -390, 390) - 25.5 * (depths < a))
        head, web = 25.5 * 400 * 400, 25.5 * 300 * (a - 400)
        return (head + web + bars.sum()) / 1e3, (head * 3000 + web * (3000 - a / 2) + bars @ (3200 - depths)) / 1e6

    cs = np.linspace(500, 2300, 200)  # tension-controlled throughout: phi = 0.9
    axial, moment = np.array([nominal(c) for c in cs]).T
    bending = found["wall.interaction"]
    on_ray = np.interp(bending.inputs["Pu_kN"] / bending.inputs["Mu_kNm"], axial / moment, moment)
    verify("phi Mn, kNm", bending.capacity, 0.9 * on_ray, rel=0.005)

    # Vn = 6400 x 300 x (0.17 sqrt(30) + 2 x 132.7 / (300 x 200) x 390), which is above the shear at Mn.
    assert found["wall.shear"].capacity == approx(0.75 * 5100.8, rel=1e-4)
    assert found["wall.shear"].inputs["V at Mn_kN"] < 5100.8
    # The roof drifts under 0.005, so the limit on c is 6400 / (600 x 1.5 x 0.005).
    assert found["wall.boundary"].capacity == approx(1422.2, rel=1e-4)


def test_a_piers_drawings_agree_with_its_check(core):
    wall = core.design()["W0 L0"]
    (cut,), (diagram,), check = wall.cuts, wall.interactions, checks(wall)["wall.interaction"]
    assert cut.outline.area == approx(check.inputs["Ag_mm2"])
    assert np.pi / 4 * (cut.bars[:, 2] ** 2).sum() == approx(check.inputs["Ast_mm2"])
    # The web, 5 m between the axes of two walls 250 thick, lies across the page.
    assert cut.outline.bounds[2] - cut.outline.bounds[0] == approx(5250, abs=1)
    hooped_mm = float(wall.reinforcement["BoundaryLength"].removesuffix(" mm"))
    assert np.ptp(cut.ties[0], axis=0) == approx([hooped_mm - 2 * 20, 250 - 2 * 20], abs=1)
    assert shapely.contains_xy(cut.outline, np.vstack([cut.bars[:, :2], *cut.ties])).all()
    assert diagram.demands[0] == approx([check.inputs["Mu_kNm"], check.inputs["Pu_kN"]])
    # The ray through the governing demand meets the curve at the design strength.
    meets = shapely.LineString([(0, 0), 100 * diagram.demands[0]]).intersection(shapely.LineString(diagram.curve))
    assert (meets.x, meets.y) == approx((check.inputs["phi Mn_kNm"], check.inputs["phi Pn_kN"]), rel=0.01)
