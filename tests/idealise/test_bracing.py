"""Links, slack braces and pinned beams, as the analytical model gets them from the drawing."""

import kit
import numpy as np
import pytest
from braced import BEAM, CENTRE_LINK, CHEVRON, COLUMN_LINK, CROSS, PIPE, SINGLE, braced
from idealised import Idealised


def link_lengths(model, folder, **settings):
    return [link.length_m for link in Idealised(model, folder, **settings).structure.bracing.links]


@pytest.mark.parametrize(
    ("pattern", "drawn", "length_m"),
    [
        pytest.param(CENTRE_LINK, {}, 0.8, id="centre"),
        pytest.param(CENTRE_LINK, {"short_m": 0.7}, 0.8, id="gussets"),
        pytest.param(((0, 2.75), (6, 3.25)), {}, 0.5, id="short"),
        pytest.param(((-2.5, 2.75), (8.5, 3.25)), {}, 0.5, id="shallow-braces-that-would-cross-inside-the-beam"),
        pytest.param(COLUMN_LINK, {}, 0.8, id="from-the-face-of-a-column"),
        pytest.param(((0, 5.2),), {"short_m": 0.5}, 0.6, id="gusset-near-a-column"),
    ],
)
def test_a_link_is_as_long_as_drawn(tmp_path, pattern, drawn, length_m):
    assert link_lengths(braced(pattern, storeys=1, **drawn), tmp_path) == pytest.approx([length_m] * 4, abs=0.002)


@pytest.mark.parametrize(
    ("pattern", "drawn"),
    [
        pytest.param(CHEVRON, {}, id="chevron"),
        pytest.param(((0, 2.85), (6, 3.15)), {}, id="missing-by-less-than-the-depth"),
        pytest.param(CHEVRON, {"drop_m": 0.0}, id="aimed-at-the-top-of-the-slab"),
        pytest.param(((-2, 3), (8, 3)), {"drop_m": 0.12, "short_m": 0.8}, id="aimed-at-the-top-flange-from-gussets"),
        pytest.param(SINGLE, {"drop_m": 0.0}, id="single-aimed-at-the-top-of-the-slab"),
        pytest.param(((0, 5.6),), {}, id="beside-the-column"),
    ],
)
def test_a_small_eccentricity_is_no_link(tmp_path, pattern, drawn):
    assert link_lengths(braced(pattern, storeys=1, **drawn), tmp_path) == []


def test_a_joist_near_its_end_does_not_move_a_link(tmp_path):
    joist = kit.Beam("Balok anak", (2.8, 0, 3.88), (2.8, 6, 3.88), BEAM, material=kit.STEEL)
    assert link_lengths(braced(CENTRE_LINK, storeys=1).add(joist), tmp_path) == pytest.approx([0.8] * 4, abs=0.002)


def test_a_post_on_a_link_neither_splits_it_nor_pins_its_beam(tmp_path):
    posts = [kit.Column(f"Tiang {x}", (x, 0), 3.88, 5, PIPE, material=kit.STEEL) for x in (1.5, 3)]
    built = Idealised(braced(CENTRE_LINK, storeys=1).add(*posts), tmp_path)
    assert [link.length_m for link in built.structure.bracing.links] == pytest.approx([0.8] * 4, abs=0.002)
    assert built.structure.model.frames.releases[built.frames("Balok A1-B1 L1"), :, 1].sum() == 2


def test_a_link_drawn_on_its_own_ends_where_it_does_and_is_never_pinned(tmp_path):
    pieces = [
        kit.Beam(name, (start, 0, 3.88), (end, 0, 3.88), section, material=kit.STEEL)
        for name, start, end, section in (
            ("Kiri", 0, 2.55, BEAM),
            ("Link", 2.55, 3.45, kit.ISection(0.4, 0.2, 0.008, 0.013)),
            ("Kanan", 3.45, 6, BEAM),
        )
    ]
    model = braced(CENTRE_LINK, storeys=1).remove("Balok A1-B1 L1").add(*pieces)
    built = Idealised(model, tmp_path, override=[{"select": "IfcBeam", "ends": "pinned"}])
    (frame,), frames = built.frames("Link"), built.structure.model.frames
    (link,) = (each for each in built.structure.bracing.links if each.frames == (frame,))
    assert link.length_m == pytest.approx(0.9, abs=0.002)
    assert frames.releases[frame - 1 : frame + 2, :, 1].tolist() == [[True, False], [False, False], [False, True]]
    assert frames.shear_area_z_m2[frame] == pytest.approx(0.4 * 0.008, rel=0.1)


@pytest.mark.parametrize(
    ("pattern", "settings", "pinned"),
    [
        pytest.param(CHEVRON, {}, [True, True], id="braced"),
        pytest.param(COLUMN_LINK, {}, [True, False], id="link-at-a-column"),
        pytest.param(CHEVRON, {"building": {"system": "steel-dual-scbf"}}, [False, False], id="dual"),
        pytest.param(CHEVRON, {"override": [{"select": "IfcBeam", "ends": "rigid"}]}, [False, False], id="said"),
    ],
)
def test_beams_are_pinned_at_columns_where_braces_hold_the_floors(tmp_path, pattern, settings, pinned):
    built = Idealised(braced(pattern, storeys=1), tmp_path, **settings)
    frames = built.frames("Balok A1-B1 L1")
    assert built.structure.model.frames.releases[[frames[0], frames[-1]], [0, 1], 1].tolist() == pinned


def test_a_cantilever_keeps_its_back_span(tmp_path):
    canopy = kit.Beam("Kantilever", (6, 0, 3.88), (7.5, 0, 3.88), BEAM, material=kit.STEEL)
    built = Idealised(braced(CROSS, storeys=1).add(canopy), tmp_path)
    releases = built.structure.model.frames.releases[:, :, 1]
    assert releases[built.frames("Balok A1-B1 L1") + built.frames("Kantilever")].tolist() == [
        [True, False],
        [False, False],
    ]


@pytest.mark.parametrize(("section", "pairs"), [(kit.Rod(0.025), 4), (kit.Rectangle(0.01, 0.1), 4), (PIPE, 0)])
def test_crossed_rods_and_flats_count_half(tmp_path, section, pairs):
    structure = Idealised(braced(CROSS, section, storeys=1), tmp_path).structure
    frames = [each.frames[0] for each in structure.bracing.diagonals]
    drawn = np.array([structure.origins.sections[frame].area_m2 for frame in frames])
    assert len(structure.bracing.pairs) == pairs
    assert structure.model.frames.area_m2[frames] == pytest.approx(drawn / (2 if pairs else 1))
