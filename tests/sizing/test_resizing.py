"""What an override of size does to a member's place and weight."""

import kit
import numpy as np
import pytest
from braced import SINGLE, braced

from kokoh.building.resizing import block_of
from kokoh.building.solid import Solid
from kokoh.building.stairs import measure_stair
from kokoh.errors import InputError
from kokoh.ifc.read import read_building
from kokoh.ifc.source import open_source
from kokoh.project.validation import validated

FRAME = kit.frame((5,), (4,), (3,), column=kit.Rectangle(0.3, 0.3), beam=kit.Rectangle(0.25, 0.4))


def before_and_after(model, folder, name, **keys):
    sources = [open_source(model.write(folder / "model.ifc"))]
    projects = validated({}), validated({"override": [{"select": kit.guid(name), **keys}]})
    return [next(e for e in read_building(sources, each).elements if e.name == name) for each in projects]


def test_a_beam_keeps_its_top_and_its_weight_follows(tmp_path):
    old, new = before_and_after(FRAME, tmp_path, "Balok A1-B1 L1", section="300x600")
    assert new.bars[0].start[2] + 0.3 == pytest.approx(old.bars[0].start[2] + old.bars[0].section.depth_m / 2)
    assert new.weight_kn == pytest.approx(24 * 0.3 * 0.6 * np.linalg.norm(old.bars[0].end - old.bars[0].start))


def test_a_column_and_a_brace_keep_their_axes(tmp_path):
    steel = braced(SINGLE)
    for model, name, section in (
        (FRAME, "Kolom A1 L1", "400x600"),
        (steel, steel.select("Bresing*")[0].name, "PIPE 273x9.3"),
    ):
        old, new = (each.bars[0] for each in before_and_after(model, tmp_path, name, section=section))
        assert new.section.label == section
        assert [*new.start, *new.end] == pytest.approx([*old.start, *old.end])


def test_a_footing_keeps_its_top_and_its_centre(tmp_path):
    model = FRAME.add(kit.Footing("Pondasi", (5, 0), 0, 0.3, kit.Rectangle(1, 1.2)))
    old, new = before_and_after(model, tmp_path, "Pondasi", footing="2000x2500x500")
    assert block_of(new.mesh).sides_m == pytest.approx([2, 2.5, 0.5])
    assert block_of(new.mesh).top == pytest.approx(block_of(old.mesh).top)
    assert new.weight_kn == pytest.approx(24 * 2 * 2.5 * 0.5)


def test_a_stair_keeps_its_treads(tmp_path):
    model = FRAME.add(kit.Flight("Tangga", (0.5, 2, 0), (4.5, 2, 3), 1.2, 17, waist_m=0.12))
    old, new = before_and_after(model, tmp_path, "Tangga", thickness_mm=200)
    (thin,), (thick,) = (measure_stair(0, Solid(each.mesh)) for each in (old, new))
    assert (thick.waist_m, thick.rise_m) == pytest.approx((0.2, thin.rise_m), abs=1e-3)
    assert new.mesh.vertices[:, 2].max() == old.mesh.vertices[:, 2].max()
    # 80 mm more over a soffit 1.2 m wide and about 5 m long.
    assert new.weight_kn - old.weight_kn == pytest.approx(24 * 0.08 * 1.2 * 5, rel=0.1)


@pytest.mark.parametrize("text", ["2x2x0.5", "2000x2000", "besar"])
def test_a_footing_size_that_is_not_three_lengths_in_mm_is_refused(text):
    with pytest.raises(InputError, match="2000x2000x500"):
        validated({"override": [{"select": "IfcFooting", "footing": text}]})
