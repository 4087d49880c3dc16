"""The verification page says only what a test asserted."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from verification.comparing import compare

HERE = Path(__file__).parent
PASSING = """
import pytest

@pytest.mark.verifies("Steel", "aisc-examples", "A column")
@pytest.mark.parametrize("moment", [201, 194])
def test_column(verify, moment):
    verify("N, kN; M, kNm", [101, moment], [100, 200], rel=0.05, aim=0.02, why="Too coarse.")
"""
FAULTY = """
@pytest.mark.verifies("Steel", "hand", "A beam")
@pytest.mark.parametrize("fault", ["wrong", "absent", "idle"])
def test_beam(verify, fault):
    if fault == "absent":
        pytest.skip("the models are absent")
    if fault == "wrong":
        verify("M, kNm", 3, 2)
"""


def published(folder, tests):
    (folder / "pytest.ini").write_text("[pytest]\nmarkers = verifies\n", "utf-8")
    (folder / "conftest.py").write_text("from verification.comparing import verify\n", "utf-8")
    (folder / "test_made_up.py").write_text(tests, "utf-8")
    (page := folder / "page.md").write_text("as it was", "utf-8")
    settings = os.environ | {"PYTHONPATH": str(HERE.parent), "PYTEST_XDIST_AUTO_NUM_WORKERS": "1"}
    command = [sys.executable, HERE / "page.py", folder, page]
    run = subprocess.run(command, cwd=folder, env=settings, capture_output=True, errors="replace", check=False)
    return run, page.read_text("utf-8")


@pytest.mark.parametrize(
    ("found", "reference"),
    [(1.011, 1), (-1, 1), ([1, 0.98], [1, 1]), ([1, float("nan")], 1), (1e-9, 0), (1, [1, 1]), ([], [])],
)
def test_what_does_not_agree_fails(found, reference):
    with pytest.raises(AssertionError, match="Sway"):
        compare("Sway", found, reference, rel=0.01)


def test_a_value_near_zero_is_judged_against_the_floor():
    worst = compare("Sway", [10, 0.005], [10, 0], rel=0.01, floor=1)
    assert (worst["difference"], worst["floored"], worst["count"]) == (0.005, True, 2)


def test_a_smaller_hogging_moment_is_a_minus():
    assert compare("Moment", -98, -100, rel=0.05)["difference"] == -0.02


def test_a_row_shows_the_worst_value_of_its_tests_and_a_miss_is_told(tmp_path):
    run, page = published(tmp_path, PASSING)
    assert run.returncode == 0, run.stdout + run.stderr
    assert "| A column | AISC examples | N, kN; **M, kNm** | 200 | 194 | -3.00 **misses** | 5 | 4 |" in page
    assert "-3.00 % against an aim of 2 %. Too coarse." in page


def test_no_page_is_written_if_a_test_fails_is_skipped_or_compares_nothing(tmp_path):
    run, page = published(tmp_path, PASSING + FAULTY)
    assert (run.returncode, page) == (1, "as it was")
    for fault in ("[wrong] failed", "[absent] was skipped: the models are absent", "[idle] compared nothing"):
        assert fault in run.stderr
