"""Run the validation tests under a folder and write the page from what they compared: `page.py FOLDER PAGE.md`."""

import platform
import sys
import tomllib
from collections import defaultdict
from importlib.metadata import version
from pathlib import Path

import jinja2
import numpy as np
import pytest

HERE = Path(__file__).parent


class Witness:
    """A pytest plugin that keeps each test's comparisons, and why a test has none to give."""

    def __init__(self):
        self.by_test, self.faults = {}, []

    def pytest_collectreport(self, report):
        self.note_fault(report)

    def pytest_runtest_logreport(self, report):
        self.note_fault(report)
        if report.when == "call" and report.passed:
            records = [record for name, record in report.user_properties if name == "comparison"]
            self.by_test[*report.location[:2], report.nodeid] = records
            if not records:
                self.faults.append(f"{report.nodeid} compared nothing")

    def note_fault(self, report):
        if report.failed or hasattr(report, "wasxfail"):
            self.faults.append(f"{report.nodeid} failed")
        elif report.skipped:
            self.faults.append(f"{report.nodeid} was skipped: {report.longrepr[2].removeprefix('Skipped: ')}")


def run_tests(folder):
    """The comparisons in the order of the tests' lines, and the reasons not to publish them."""
    files = [path for path in sorted(folder.rglob("test_*.py")) if "mark.verifies(" in path.read_text("utf-8")]
    witness = Witness()
    workers = ["--numprocesses=auto", "--maxprocesses=4", "--dist=loadfile"]
    code = pytest.main(["-q", "-m", "verifies", *workers, *map(str, files)], plugins=[witness])
    if code and not witness.faults:
        witness.faults.append(f"pytest ended with {code.name}")
    return [record for test in sorted(witness.by_test) for record in witness.by_test[test]], witness.faults


def rows_of(records):
    """One row for each quantity of a case: its worst value, and of how many."""
    alike = defaultdict(list)
    for record in records:
        alike[*(record[key] for key in ("topic", "source", "case", "quantity", "rel"))].append(record)
    rows = []
    for group in alike.values():
        worst = max(group, key=lambda record: round(abs(record["difference"]), 7))
        missed = abs(worst["difference"]) > (worst["aim"] or worst["rel"])
        rows.append(worst | {"count": sum(record["count"] for record in group), "missed": missed})
    return rows


def figure(value, digits=5):
    """With no exponent, and with no digit of a whole number rounded away."""
    if abs(value) >= 10**digits:
        return f"{value:.0f}"
    return np.format_float_positional(value + 0.0, digits, unique=False, fractional=False, trim="-")


def difference(share):
    return "0" if abs(share) < 5e-5 else f"{100 * share:+.2f}"


def data(name):
    return tomllib.loads((HERE / name).read_text(encoding="utf-8"))


def page(records):
    known = data("sources.toml")
    sources = known["sources"]
    rows = [row | {"kind": sources[row["source"]]["kind"]} for row in rows_of(records)]
    rows.sort(key=lambda row: (known["topics"].index(row["topic"]), list(sources).index(row["source"])))
    jinja = jinja2.Environment(
        loader=jinja2.FileSystemLoader(HERE), undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    jinja.filters |= {"figure": figure, "difference": difference, "version": version}
    machine = f"{platform.system()} with Python {'.'.join(platform.python_version_tuple()[:2])}"
    return jinja.get_template("page.md.j2").render(rows=rows, machine=machine, **known, **data("standards.toml"))


def main(folder, target):
    records, faults = run_tests(folder)
    if faults:
        sys.exit("\n  ".join([f"{target} was not written, since it needs every validation test to pass:", *faults]))
    target.write_text(page(records), encoding="utf-8", newline="\n")
    print(f"Wrote {target}")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
