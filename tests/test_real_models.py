"""The whole job on public models, judged by the audit that lies beside them."""

import json
import subprocess
import sys

import pytest

import kokoh

STRENGTH = {"column": {"column.interaction", "column.shear"}, "beam": {"beam.flexure", "beam.shear"}}
# Wide bounds on the first period, from each model's height, slenderness and walls: they catch a loose or locked part.
FRAMES = {
    "cn-rc-frame-10storey": (2.5, 5.0),
    "cn-rc-school": (0.5, 1.6),
    "br-rc-house-rebar": (0.3, 1.1),
    "es-rc-stepped-building": (0.15, 0.7),
    "cypecad-rc-waffle": (0.15, 0.8),
    "inl-steel-core-dtv": (0.1, 0.5),
    "inl-steel-core-analytical": (0.1, 0.5),
    "etabs-2storey-analytical": (0.1, 0.8),
    "tekla-small-frame": (0.05, 0.5),
    "ram-braced-steel-3storey": (0.1, 0.8),
    "archicad-box-japanese": (0.02, 0.2),
    "vectorworks-box-sjis": (0.02, 1.0),
}


def checked(shared, name, folder, project=None):
    """Returns results.json, once the audit has found no fault."""
    model = shared / "models" / f"{name}.ifc"
    kokoh.check(model, project).write(folder)
    audit = subprocess.run(
        [sys.executable, shared / "tools" / "audit.py", model, folder], capture_output=True, text=True, check=False
    )
    assert audit.returncode == 0, audit.stdout + audit.stderr
    return json.loads((folder / "results.json").read_text("utf-8"))


@pytest.mark.parametrize("name", FRAMES)
def test_a_frame_is_analysed_whole(shared, tmp_path, name):
    results = checked(shared, name, tmp_path)
    shortest, longest = FRAMES[name]
    assert shortest < results["seismic"]["periods_s"][0] < longest
    assert results["balance"]["dead_unplaced_kn"] < 0.02 * results["balance"]["dead_applied_kn"]
    structural = [e for e in results["elements"] if e["status"] != "non-structural"]
    concrete = [e for e in structural if "fc_mpa" in e]
    of_concrete = [e for e in concrete if e["role"] in ("column", "beam", "wall", "slab")]
    for members in (of_concrete, [e for e in structural if e["material"] == "steel"]):
        assert sum(e["status"] in ("pass", "fail") for e in members) >= 0.95 * len(members)
    if "-rc-" in name:
        members = [e for e in concrete if e["role"] in STRENGTH]
        ran = [STRENGTH[e["role"]] <= {c["id"] for c in e["checks"] if c["ratio"] is not None} for e in members]
        assert sum(ran) >= 0.95 * len(ran)


@pytest.mark.parametrize("name", ["sketchup-pcert-house", "duplex-apartment"])
def test_a_masonry_house_is_not_analysable_and_says_why(shared, tmp_path, name):
    results = checked(shared, name, tmp_path)
    assert results["verdict"] == "not-analysable"
    assert "no-structure" in {finding["code"] for finding in results["findings"]}


def test_the_bare_ten_storey_frame_matches_an_opensees_model(shared, tmp_path):
    project = kokoh.Project.model_validate(
        {
            "loads": {"superimposed_dead_kpa": 1.5, "roof_superimposed_dead_kpa": 1.5, "partition_kpa": 0},
            "analysis": {"rigid_zone_factor": 0, "p_delta": False},
            "override": [{"select": "IfcWall + IfcRoof + IfcSlab, PredefinedType=ROOF", "role": "ignored"}],
        }
    )
    seismic = checked(shared, "cn-rc-frame-10storey", tmp_path, project)["seismic"]
    assert seismic["weight_kn"] == pytest.approx(22_290, rel=0.03)
    assert seismic["periods_s"][:2] == pytest.approx([3.588, 3.281], rel=0.04)
