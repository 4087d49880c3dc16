"""The fixture `verify`, which asserts a comparison and hands it on to the verification page.

    @pytest.mark.verifies("Analysis", "csi", "1-020, two-storey frame")
    def test_csi_1_020(verify):
        verify("Periods, s", periods, [1.562, 0.5868], rel=0.005)

The mark gives a topic and a source of sources.toml, and the case. Calls that agree in these, in the quantity and in the
tolerance make one row of the page, which shows the worst of their values.
"""

import tomllib
from pathlib import Path

import numpy as np
import pytest

KNOWN = tomllib.loads(Path(__file__).with_name("sources.toml").read_text(encoding="utf-8"))


def compare(quantity, found, reference, *, rel=1e-6, floor=0.0, aim=None, why=""):
    """Assert that every value is within `rel` of its reference, and return the worst.

    `quantity` may name each value along the last axis, parted by semicolons. A reference smaller than `floor` is
    judged against the floor. A case that is known to miss an `aim` tighter than `rel` says `why`.
    """
    __tracebackhide__ = True
    found, reference, names = np.asarray(found, float), np.asarray(reference, float), quantity.split("; ")
    assert found.size, f"{quantity}: there is nothing to compare"
    assert reference.shape in (found.shape, ()), f"{quantity}: shape {found.shape} against {reference.shape}"
    assert len(names) == 1 or found.shape[-1:] == (len(names),), f"{quantity}: not one name for each value"
    assert (aim is None) == (not why), f"{quantity}: `aim` and `why` go together"

    reference = np.broadcast_to(reference, found.shape)
    # As in pytest.approx, a reference of zero is met to 1e-12.
    scale = np.maximum(np.maximum(np.abs(reference), floor), 1e-12 / rel)
    differences = (found - reference) / np.copysign(scale, reference)
    # Rounded, so that noise does not choose another value on every run.
    worst = int(np.abs(differences).round(7).argmax())
    ours, theirs, difference = (float(each.flat[worst]) for each in (found, reference, differences))
    name = names[worst % len(names)]
    if not (np.abs(differences) < rel).all():
        raise AssertionError(f"{name}: {ours} against {theirs} is {difference:+.3g} off, and {rel:g} is allowed")
    return {
        "quantity": quantity,
        "worst": name,
        "found": ours,
        "reference": theirs,
        "difference": difference,
        "floored": bool(np.broadcast_to(floor, found.shape).flat[worst] > abs(theirs)),
        "count": found.size,
        "rel": rel,
        "aim": aim,
        "why": why,
    }


@pytest.fixture
def verify(request):
    marks = [mark for mark in request.node.own_markers if mark.name == "verifies"]
    assert marks, "a test that uses `verify` needs the mark `verifies`"
    topic, source, case = marks[-1].args  # the mark of a parameter comes after that of its function
    assert topic in KNOWN["topics"], f"sources.toml has no topic {topic}"
    assert source in KNOWN["sources"], f"sources.toml has no source {source}"

    def asserted_and_recorded(*arguments, **options):
        __tracebackhide__ = True
        record = {"topic": topic, "source": source, "case": case} | compare(*arguments, **options)
        # pytest carries these from its workers with the test's report.
        request.node.user_properties.append(("comparison", record))

    return asserted_and_recorded
