"""Members designed together get what each would get alone, and the drawings agree with the checks."""

import numpy as np
import pytest
import shapely
from design.by_hand import DEAD, ELL, PINNED, Drawing, along, grades, section_of
from pytest import approx

from kokoh.building.section import circle, rectangle
from kokoh.checks import Status
from kokoh.design.concrete.comparisons import Comparison, Judge
from kokoh.design.tables import Alike, Groups, ranges, together
from kokoh.response import Detailing

BEAM = rectangle(0.3, 0.5)


def simple_spans(*spans, **options):
    drawing = Drawing(**options)
    for name, length, section, settings in spans:
        ends = along(0, length, z=3.0 + ord(name))
        drawing.beam(name, ends, section, **settings).support(*ends, restraints=PINNED)
    return drawing


def post(section, axial_kn, moment_knm, **settings):
    drawing = Drawing().column("K", [(0, 0, 0), (0, 0, 1)], section, **settings).support((0, 0, 0))
    designed = drawing.push(DEAD, (0, 0, 1), 0, 0, -axial_kn, 0, moment_knm).design()["K1"]
    return designed, drawing.outcome.elements[0]


def test_a_function_runs_once_for_each_distinct_row():
    calls = []
    joined = together(lambda *row: calls.append(row) or row, Alike.of("abab"), np.array([1.5, 2, 1.5, 3]))
    assert joined.tolist() == [("a", 1.5), ("b", 2), ("a", 1.5), ("b", 3)]
    assert len(calls) == 3


def test_ranges_may_overlap_or_be_empty():
    groups, rows = ranges(np.array([4, 0, 5]), np.array([6, 0, 8]))
    assert (groups.of.tolist(), rows.tolist()) == ([0, 0, 2, 2, 2], [4, 5, 5, 6, 7])
    assert groups.most(rows, 0).tolist() == [5, 0, 7]


def test_a_figure_that_is_not_a_number_neither_passes_nor_hides_a_failure():
    members = Groups(np.array([0, 0, 1, 1, 2, 2, 3, 3]), 4)
    judge = Judge(grades().edition, Alike.of([Detailing.ORDINARY] * 8), members)
    demands = np.array([1, np.nan, np.nan, 3, 1, 0.5, 0.5, 1])
    checks = [own[0] for own in judge.checks([Comparison("beam.flexure", demands, 2.0, "", "Add bars.")])]
    assert [check.status for check in checks] == [Status.NOT_CHECKED, Status.FAIL, Status.PASS, Status.PASS]
    assert [check.advice for check in checks] == ["", "Add bars.", "", ""]
    assert checks[2] is checks[3]


def test_a_figure_that_is_not_a_number_is_not_hidden_where_there_is_no_capacity():
    judge = Judge(grades().edition, Alike.of([Detailing.ORDINARY] * 2), Groups(np.array([0, 0]), 1))
    ((check,),) = judge.checks([Comparison("beam.flexure", np.array([np.nan, 1]), np.array([0.0, 2]), "", "")])
    assert check.status is Status.NOT_CHECKED


def test_a_beam_is_designed_the_same_whatever_is_designed_with_it():
    spans = [
        ("A", 6, BEAM, {"dead": 20, "live": 10}),
        ("B", 9, BEAM, {"dead": 12, "live": 6}),
        ("C", 5, rectangle(0.2, 0.4), {"dead": 90}),
        ("D", 6, BEAM, {"dead": 25, "bottom": "3D22", "ties": "P8-200"}),
    ]
    at_once = simple_spans(*spans).design()
    for span in spans:
        name = f"{span[0]}1"
        alone = simple_spans(span).design()[name]
        assert at_once[name].bars == alone.bars
        assert {id: check.ratio for id, check in at_once[name].items()} == approx(
            {id: check.ratio for id, check in alone.items()}, abs=1e-9
        )


def test_the_least_strain_of_1991_is_that_of_each_face_s_own_grade():
    """The plain bars strain less, but the deformed ones need more: (0.003 + 400 / 200000) / 0.75 - 0.003."""
    span = ("A", 6, BEAM, {"dead": 5, "top": "3D19", "bottom": "4P22"})
    check = simple_spans(span, fy=400, codes={"concrete": "SK SNI T-15-1991"}).design()["A1"]["beam.ductility"]
    assert check.demand == approx(0.005 / 0.75 - 0.003)
    assert check.location.endswith("top")


def test_a_beam_is_drawn_with_the_bars_of_each_place():
    drawing = simple_spans(("A", 6, BEAM, {"dead": 5, "top": "4D19/2D19/3D19", "bottom": "3D16", "ties": "3D10-100"}))
    drawing.design()
    left, middle, right = drawing.outcome.elements[0].cuts
    assert [(cut.place, len(cut.bars)) for cut in (left, middle, right)] == [
        ("left end", 7),
        ("middle", 5),
        ("right end", 6),
    ]
    # 40 of cover, 10 of stirrup and half a bar from each face.
    assert middle.bars.tolist() == [[-90.5, 190.5, 19], [90.5, 190.5, 19], *([y, -192, 16] for y in (-92, 0, 92))]
    assert middle.ties[1].tolist() == [[0, -205], [0, 205]]


@pytest.mark.parametrize("section", [rectangle(0.4, 0.6), circle(0.5), section_of(ELL)])
def test_a_column_is_drawn_with_its_bars_inside_its_hoop(section):
    _, element = post(section, 500, 50, bars="12D19", ties="D10-100")
    (cut,) = element.cuts
    assert cut.bars[:, 2].tolist() == [19] * 12
    assert shapely.Polygon(cut.ties[0]).buffer(-14).contains(shapely.multipoints(cut.bars[:, :2]))
    assert cut.outline.buffer(-44).contains(shapely.LineString(cut.ties[0]))


def test_the_drawn_curve_passes_where_the_check_says():
    """The cap is 0.65 x 0.8 x (0.85 x 25 x (240000 - 3402) + 420 x 3402) N."""
    column, element = post(rectangle(0.4, 0.6), 500, 150, bars="12D19")
    about_y, check = element.interactions[0], column["column.interaction"]
    assert about_y.demands[0] == approx([1.4 * 150, 1.4 * 500])
    assert about_y.curve[:, 1].max() == approx(3357.4, rel=1e-3)
    assert shapely.LineString(about_y.curve).distance(shapely.Point(about_y.demands[0] / check.ratio)) < 1
