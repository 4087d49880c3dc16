"""Checks every IFC file in a folder and prints one row for each: python tests/model_table.py FOLDER [OUT]

With OUT, each model's outputs are kept in a folder there.
"""

import json
import sys
import tempfile
from pathlib import Path

import kokoh

HEADINGS = ("Model", "Verdict", "Elements", "Structural", "Checked", "Framed", "Weight kN", "Unplaced", "T1 s")


def row(model, out):
    results = kokoh.check(model)
    results.write(out)
    data = json.loads((out / "results.json").read_text("utf-8"))
    structural = [e for e in data["elements"] if e["status"] != "non-structural"]
    checked = sum(e["status"] in ("pass", "fail") for e in structural)
    cells = [model.stem, data["verdict"], len(data["elements"]), len(structural), share(checked, len(structural))]
    if data["verdict"] == "not-analysable":
        return [*cells, "", "", "", ""]
    balance, seismic = data["balance"], data["seismic"]
    unplaced = balance["dead_unplaced_kn"] / (balance["dead_applied_kn"] + balance["dead_unplaced_kn"])
    figures = f"{seismic['weight_kn']:,.0f}", f"{unplaced:.1%}", f"{seismic['periods_s'][0]:.2f}"
    return [*cells, framed(results._assessment), *figures]


def framed(assessment):
    """The share of the columns and beams that are in the analytical model."""
    idealisation = assessment.idealisation
    members = {i for i, e in enumerate(assessment.building.elements) if e.role in ("column", "beam")}
    members -= idealisation.duplicates.keys()
    return share(len(members - idealisation.left_out.keys()), len(members))


def share(part, whole):
    return f"{part / whole:.0%}" if whole else ""


def main(folder, out):
    print("| " + " | ".join(HEADINGS) + " |\n|" + "---|" * len(HEADINGS))
    for model in sorted(folder.glob("*.ifc")):
        print("| " + " | ".join(map(str, row(model, out / model.stem))) + " |", flush=True)


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1]), Path(sys.argv[2] if len(sys.argv) == 3 else scratch))
