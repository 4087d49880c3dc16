"""Time `kokoh check` against its references, and print the tables of docs/performance.md.

python tests/benchmark/run.py [--models FOLDER] [--repeat N]
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median
from time import perf_counter
from typing import NamedTuple

HERE = Path(__file__).resolve().parent
SAMPLES = HERE.parents[1] / "samples"
KOKOH = ("-m", "kokoh")
NOT_ANALYSABLE = 3


class Run(NamedTuple):
    seconds: float
    megabytes: float  # 0 where the system does not tell
    code: int
    printed: str


def timed(*arguments):
    """A whole process, from its start to its end."""
    start = perf_counter()
    command = [sys.executable, *map(str, arguments)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        printed, megabytes = process.stdout.read().decode(errors="replace"), 0.0
        if hasattr(os, "wait4"):
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode = os.waitstatus_to_exitcode(status)
            megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
    return Run(perf_counter() - start, megabytes, process.returncode, printed)


def check(model, out):
    """The run, and the seconds of its stages."""
    run = timed(*KOKOH, "check", model, "--out", out)
    if run.code not in (0, NOT_ANALYSABLE):
        sys.exit(f"kokoh check {model} ended with code {run.code}. Run it by itself to see why.")
    with (out / "results.json").open("rb") as results:  # its last line; the whole would swell this process
        results.seek(-200, os.SEEK_END)
        stages = json.loads(results.read().rpartition(b'"timings_s":')[2].rpartition(b"}")[0])
    return run, stages


def baseline(model, folder):
    return timed(HERE / "baseline.py", model, folder / "copy.ifc")


def opensees_s():
    run = timed(HERE / "opensees_tower.py")
    if run.code:
        sys.exit("OpenSeesPy did not run. Install Kokoh with its `opensees` extra.")
    return float(run.printed.split()[0])


def one_round(folder):
    (tower, stages), (tenth, _), (cored, _) = (
        check(folder / f"{name}.ifc", folder / name) for name in ("tower", "tower-tenth", "tower-core")
    )
    return stages | {
        "tower": tower.seconds,
        "baseline": baseline(folder / "tower.ifc", folder).seconds,
        "opensees": opensees_s(),
        "megabytes": tower.megabytes,
        "tenth": tenth.seconds,
        "tenth_megabytes": tenth.megabytes,
        "core": cored.seconds,
        "office": check(SAMPLES / "office-medan.ifc", folder / "office")[0].seconds,
        "help": timed(*KOKOH, "--help").seconds,
    }


def print_towers(folder, repeat):
    subprocess.run([sys.executable, SAMPLES / "tower.py", folder], check=True)
    rounds = [one_round(folder) for _ in range(repeat)]
    got = {key: median(each[key] for each in rounds) for key in rounds[0]}
    print("| Measure | Kokoh | Reference | Ratio | Aim |\n|---|---|---|---|---|")
    for measure, ours, theirs, unit, aim in (
        ("The tower, against the baseline", "tower", "baseline", "s", 3),
        ("Its analysis, against OpenSeesPy", "analyse", "opensees", "s", 1),
        ("Its time, against a tenth of it", "tower", "tenth", "s", 13),
        ("Its memory, against a tenth of it", "megabytes", "tenth_megabytes", "MB", 13),
        ("With a wall core, against without", "core", "tower", "s", 2),
    ):
        if got[theirs]:
            figures = " | ".join(f"{got[key]:,.{1 if unit == 's' else 0}f} {unit}" for key in (ours, theirs))
            print(f"| {measure} | {figures} | {got[ours] / got[theirs]:.2f} | {aim} |")
    print(f"| `office-medan` | {got['office']:.1f} s | | | 3 s |\n| `kokoh --help` | {got['help']:.2f} s | | | 0.3 s |")
    stages = ", ".join(f"{stage} {got[stage]:.1f} s" for stage in ("read", "idealise", "analyse", "design", "write"))
    print(f"\nThe tower's file is {(folder / 'tower.ifc').stat().st_size / 1e6:.1f} MB. Its stages: {stages}.")


def print_models(models, folder):
    print("| Model | Kokoh, s | Baseline, s | Share of 3 x baseline + 10 s |\n|---|---|---|---|")
    for model in sorted(models.glob("*.ifc")):
        ours, theirs = check(model, folder / model.stem)[0], baseline(model, folder)
        reference = f"{theirs.seconds:.1f}{' (it failed)' if theirs.code else ''}"
        share = ours.seconds / (3 * theirs.seconds + 10)
        print(f"| {model.stem} | {ours.seconds:.1f} | {reference} | {share:.2f} |", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--models", type=Path, help="time the IFC files of this folder, in place of the towers")
    parser.add_argument("--repeat", type=int, default=3, help="the towers' figures are medians of this many rounds")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        if options.models:
            print_models(options.models, Path(scratch))
        else:
            print_towers(Path(scratch), options.repeat)
