from collections import Counter

import kit
import numpy as np
import pytest

from kokoh.building import figures
from kokoh.building.interpret import interpret
from kokoh.errors import InputError
from kokoh.ifc import bodies
from kokoh.ifc.read import read_building, read_drawing, with_overrides
from kokoh.ifc.source import open_source
from kokoh.project.settings import Project

approx = pytest.approx
DOORED = kit.Wall("Dinding geser", (0, 2), (5, 2), 0, 3, 0.2, openings=(kit.Opening(1, 0, 0.9, 2.1),))
MODEL = kit.frame((5,), (6,), (3.5,)).add(DOORED)


@pytest.fixture
def written(tmp_path):
    def write(model=MODEL, name="model.ifc", **style):
        model.write(tmp_path / name, kit.Style(**style))
        return open_source(tmp_path / name)

    return write


def overriding(*overrides):
    return Project.model_validate({"override": overrides})


def numbers(element):
    bars = [(*bar.start, *bar.end, *bar.up, bar.section.width_m, bar.section.depth_m) for bar in element.bars]
    walls = [(*wall.origin, *wall.outline.bounds, wall.outline.area, wall.thickness_m) for wall in element.walls]
    slabs = [(*slab.top, *slab.outline.bounds, slab.thickness_m) for slab in element.slabs]
    return [element.weight_kn, *np.ravel(bars + walls + slabs)]


@pytest.mark.parametrize(
    "style",
    [
        {"solids": "mapped", "unit": "m"},
        {"solids": "breps", "unit": "foot", "schema": "IFC2X3"},
        {"solids": "triangles", "schema": "IFC4X3"},
        {"proxies": True, "one_storey": True},
        {"turn_degrees": 36.3, "origin_m": (702_345.6, 9_312_456.7, 48.5)},
    ],
)
def test_every_way_of_writing_gives_the_same_forms(written, style):
    plain = {e.name: e for e in read_building([written()], Project()).elements}
    building = read_building([written(**style)], Project())
    assert building.placement.axis_degrees == approx(style.get("turn_degrees", 0), abs=1e-5)
    assert {e.name: e.role for e in building.elements} == {name: e.role for name, e in plain.items()}
    for element in building.elements:
        assert numbers(element) == approx(numbers(plain[element.name]), abs=1e-3)
    assert building.storeys[0].elevation_m == 0


def test_openings_cut_in_the_plane_agree_with_the_kernel(written, monkeypatch):
    def wall():
        return next(e for e in read_building([written()], Project()).elements if e.name == DOORED.name)

    in_plane = wall()
    monkeypatch.setattr(bodies, "pierced", lambda host, openings: None)
    assert numbers(wall()) == approx(numbers(in_plane), abs=1e-3)
    length = np.ptp(in_plane.walls[0].outline.bounds[::2])
    assert in_plane.walls[0].outline.area == approx(3 * length - 0.9 * 2.1)


def test_overrides_apply_in_order_and_can_be_changed_without_meshing(written):
    sources = [written()]
    project = overriding(
        {"select": "IfcColumn", "fc_mpa": 40, "section": "500x500"},
        {"select": kit.guid("Kolom A1 L1"), "fc_mpa": 45},
        {"select": "IfcWall + IfcRoof + IfcSlab, PredefinedType=ROOF", "role": "ignored"},
        {"select": "IfcPile", "role": "load"},
    )
    building = interpret(with_overrides(read_drawing(sources, Project()), sources, project), project)
    columns = Counter((e.material.fc_mpa, e.bars[0].section.label) for e in building.elements if e.role == "column")
    assert columns == {(40, "500x500"): 3, (45, "500x500"): 1}
    assert {e.role for e in building.elements if e.ifc_class == "IfcWall"} == {"ignored"}
    assert ["IfcPile" in f.message for f in building.findings if f.code == "override-unmatched"] == [True]


@pytest.mark.parametrize("selector", ["", "IfcColumn, Name=", "IfcColumn, Name=/(/"])
def test_a_bad_selector_is_refused(written, selector):
    with pytest.raises(InputError, match="selector"):
        read_building([written()], overriding({"select": selector, "role": "load"}))


def test_two_files_share_one_frame_of_coordinates(written):
    building = read_building([written(), written(name="other.ifc", unit="m")], Project())
    first, second = ([e for e in building.elements if e.source == k] for k in (0, 1))
    assert np.concatenate(list(map(numbers, first))) == approx(np.concatenate(list(map(numbers, second))), abs=1e-4)
    apart = read_building([written(), written(name="far.ifc", origin_m=(500, 0, 0))], Project())
    assert "files-apart" in {finding.code for finding in apart.findings}


def test_rooms_and_given_axes(written):
    model = MODEL.add(kit.Space("Gudang arsip", [(0, 0), (5, 0), (5, 2), (0, 2)], 0, 3))
    building = read_building([written(model)], Project.model_validate({"building": {"axis_degrees": 20}}))
    assert [(space.occupancy, space.outline.area) for space in building.spaces] == [
        ("library-stacks", approx(10, abs=1e-3))
    ]
    assert building.placement.axis_degrees == 20


def test_an_override_on_a_roof_reaches_its_slabs(shared):
    sources = [open_source(shared / "models" / "cn-rc-frame-10storey.ifc")]
    building = read_building(sources, overriding({"select": "IfcRoof", "role": "ignored"}))
    roles = Counter(element.role for element in building.elements)
    assert roles == {"column": 180, "beam": 279, "slab": 9, "load": 8, "ignored": 4}


def test_columns_placed_on_a_grid(shared):
    building = read_building([open_source(shared / "models" / "ifc4x3-grid-placement.ifc")], Project())
    feet = {tuple(e.bars[0].start[:2].round(3)) for e in building.elements if e.role == "column"}
    assert (len(feet), len({x for x, _ in feet})) == (25, 5)


def test_shift_jis_surface_models_read_as_their_extruded_twin(shared):
    def summary(name):
        elements = read_building([open_source(shared / "models" / f"{name}.ifc")], Project()).elements
        # One wall's window is covered by faces in the first file only, so walls are compared by thickness.
        return Counter(
            (e.role, e.material.name, e.walls[0].thickness_m if e.walls else round(e.weight_kn)) for e in elements
        )

    assert summary("vectorworks-box-sjis") == summary("archicad-box-japanese")


def test_kept_figures_give_the_same_building_without_measuring_again(written, monkeypatch):
    sources, kept = [written()], figures.Figures()
    drawing = read_drawing(sources, Project())
    interpret(drawing, Project(), kept)
    project = overriding({"select": kit.guid("Kolom A1 L1"), "section": "700x700"})
    changed = with_overrides(drawing, sources, project)
    afresh = interpret(changed, project)
    for measure in ("measure_bars", "measure_walls", "measure_slabs"):
        monkeypatch.delattr(figures, measure)
    again = interpret(changed, project, kept)
    assert list(map(numbers, again.elements)) == list(map(numbers, afresh.elements))
    assert next(e for e in again.elements if e.name == "Kolom A1 L1").bars[0].section.label == "700x700"


def test_a_mesh_with_flat_points_costs_only_its_own_element(written):
    source = written(solids="triangles")
    points = source.file.by_type("IfcColumn")[0].Representation.Representations[0].Items[0].Coordinates
    points.CoordList = [point[:2] for point in points.CoordList]
    assert sum(product.unreadable for product in read_drawing([source], Project()).products) == 1
