import pytest

from kokoh.outputs.report.charts import Chart, Series, round_ticks
from kokoh.outputs.report.figures import figure, fixed, ratio
from kokoh.outputs.report.formulas import symbol_and_unit, typeset, working


def worked(formula, **inputs):
    values = list(inputs.values())
    lines = working(formula, list(inputs))
    return ["".join(part if isinstance(part, str) else str(values[part]) for part in line) for line in lines]


@pytest.mark.parametrize(
    ("formula", "inputs", "expected"),
    [
        (
            "Mu <= phi As fy (d - a / 2)",
            {"phi": 0.9, "As": 400, "fy": 420, "d": 85},
            "Mu ≤ 0.9 × 400 × 420 × (85 − a / 2)",
        ),
        ("Vu <= 0.17 sqrt(fc) b d", {"fc": 25, "b": 300, "d": 440}, "Vu ≤ 0.17 × √(25) × 300 × 440"),
        ("Mu <= phi Mn, by strain compatibility", {"phi": 0.9, "Mn": 102}, "Mu ≤ 0.9 × 102"),
        ("delta x delta s <= 1.4", {"delta": 1.1, "delta s": 1.2}, "1.1 × 1.2 ≤ 1.4"),
        ("Vs = (Av / s) fyt d", {"Av/s": 0.8, "s": 100, "fyt": 420}, "Vs = (0.8) × 420 × d"),
        ("T < Acp^2 / pcp", {"Acp": 9, "pcp": 3}, "T < (9)² / 3"),
        ("Pr/Pc + 8/9 (Mr/Mc) <= 1", {"Pr": 1, "Pc": 2, "Mr": 3, "Mc": 4}, "1 / 2 + 8/9 × (3 / 4) ≤ 1"),
        ("Ash >= 0.09 s bc", {"bc": 470}, "Ash ≥ 0.09 × s × 470"),
        ("b >= min(0.3 h, 250 mm)", {"h": 550}, "b ≥ min(0.3 × 550, 250 mm)"),
    ],
)
def test_inputs_take_the_places_of_their_symbols(formula, inputs, expected):
    assert worked(formula, **inputs) == [expected]


@pytest.mark.parametrize(
    ("formula", "inputs"),
    [
        ("Vu / bw d <= 3", {"Vu": 1, "bw": 2, "d": 3}),  # with signs between them, d would leave the divisor
        ("two if t > 250 mm", {"t": 300}),
        ("a leg at every bar", {"a": 1}),
        ("Mu <= Mn", {"M": 1, "mn": 2}),
        ("1 / Av/s <= 2", {"Av/s": 0.5}),
        ("s <= 3h, 450, and the spacing that controls cracks", {"h": 200}),  # 600 would not be the limit
        ("As >= 1.4 bw d / fy, or 4/3 of the As needed", {"bw": 300, "d": 440, "fy": 420}),
    ],
)
def test_words_and_what_can_be_read_two_ways_are_left_alone(formula, inputs):
    assert worked(formula, **inputs) == []


def test_a_symbol_that_two_inputs_claim_is_left_alone():
    assert working("d <= 3", ["d", "d"]) == []


@pytest.mark.parametrize(
    ("key", "expected"),
    [
        ("As_mm2", ("As", "mm²")),
        ("Av/s_mm2/mm", ("Av/s", "mm²/mm")),
        ("P ex_knm", ("P ex", "kNm")),
        ("gamma_v", ("gamma_v", "")),
        ("m", ("m", "")),
    ],
)
def test_a_key_gives_up_its_unit(key, expected):
    assert symbol_and_unit(key) == expected


def test_greek_names_become_letters_but_words_keep_theirs():
    assert typeset("phi Mn >= lambda_hd; the pier must meet it") == "φ Mn ≥ λhd; the pier must meet it"


def test_numbers_read_alike_in_both_languages():
    assert [figure(12345.6), figure(0.061834), fixed(-0.04, 1), fixed(None)] == ["12\u00a0346", "0.06183", "0.0", "–"]
    assert ratio(1.001) == "1.01"


def test_an_axis_has_round_ticks_that_hold_every_series():
    assert round_ticks([0, 8657], 5) == (0, 2000, 4000, 6000, 8000, 10000)
    assert len(round_ticks([3, 3], 5)) == 2
    series = [Series("a", [(10, 0), (5, 4)]), Series("b", [(-20, 0), (float("nan"), 4)], tone=1)]
    chart = Chart(title="", x_label="", y_label="", series=series)
    assert (chart.x.values[0], chart.x.values[-1]) == (-20, 10)
    assert chart.placed(series[1]) == [(chart.x.start, chart.y.start)]
