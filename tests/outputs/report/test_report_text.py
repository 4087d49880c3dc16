"""What the report says without JavaScript."""

import re
from dataclasses import replace
from importlib.resources import files

import lxml.html
import made_up
import pytest
from made_up import assessment, building, check, element

from kokoh.design.outcome import Connection
from kokoh.notes import Finding, Severity
from kokoh.outputs.headlines import failures
from kokoh.outputs.language.speech import speech
from kokoh.outputs.report.document import report_html
from kokoh.outputs.report.printing import MOST_PRINTED, printed_sheets
from kokoh.outputs.report.roster import roster_of


def columns(*ratios, **of_response):
    built = building([element(number=number) for number in range(len(ratios))])
    return assessment(built, {index: [check(ratio)] for index, ratio in enumerate(ratios)}, **of_response)


def text_of(assessed, section, language="en"):
    page = lxml.html.fromstring(report_html(assessed, ["gedung.ifc"], speech(language)))
    found = page.get_element_by_id(section, None)
    return None if found is None else " ".join(" ".join(found.itertext()).split())


def test_the_summary_gives_the_verdict_the_worst_failure_its_remedy_and_the_scope():
    text = text_of(columns(0.5, 1.3, 1.001), "summary")
    assert "fail The structure does not meet" in text
    assert "Column flexure SNI 2847:2019 22.4 2 K1 Lantai 1 1.30 Enlarge it." in text
    assert "wind, fire" in text
    assert "licensed engineer" in text
    assert "Provisional" not in text


def test_a_building_that_passes_has_nothing_to_fix():
    text = text_of(columns(0.5), "summary")
    assert "every check is met" in text
    assert "Fix first" not in text


def test_what_was_not_checked_is_no_pass():
    text = text_of(columns(0.5, None, checks=(check(None, "building.dual", title="Dual system"),)), "summary")
    assert "This is not a pass." in text
    assert "K1 1 Column flexure was not checked." in text
    assert "Dual system Enlarge it." in text


def test_a_placeholder_site_is_marked_in_the_summary_and_in_the_margin_of_every_page():
    provisional = columns(0.5, provisional=True)
    assert "Provisional: the site is a placeholder" in text_of(provisional, "summary")
    assert b'--running-mark: "PROVISIONAL"' in report_html(provisional, ["a.ifc"], speech("en"))


@pytest.mark.parametrize("elements", [[], [element()]])
def test_a_model_that_cannot_be_analysed_says_why_and_has_no_earthquake(elements):
    cause = Finding("no-supports", Severity.SERIOUS, "Nothing reaches the ground.")
    fallen = assessment(building(elements), {}, ideal=made_up.idealisation(structure=None, findings=(cause,)))
    assert "Nothing reaches the ground." in text_of(fallen, "summary")
    assert text_of(fallen, "earthquake") is None


def test_the_base_shear_is_worked_with_its_numbers():
    seismic = made_up.response().seismic
    side = replace(seismic.x, cs_plateau=0.125, cs_cap=0.17)
    text = text_of(columns(0.5, seismic=replace(seismic, x=side, y=side)), "earthquake")
    assert "SDS / (R / Ie) 1 / (8 / 1) = 0.1250" in text
    assert "SD1 / (T R / Ie) 0.68 / (0.5 × 8 / 1) = 0.1700" in text
    assert "V = Cs W 0.125 × 2 000 = 250.0" in text


def test_an_edition_with_zones_has_its_own_working_and_no_sds():
    seismic = made_up.response().seismic
    side = replace(seismic.x, r=None, k_factor=1.2, c=0.05, cs=0.09)
    old = replace(seismic, sds=None, sd1=None, category=None, zone=3, importance=1.5, x=side, y=side)
    text = text_of(columns(0.5, seismic=old), "earthquake")
    assert "Cs = C I K 0.05 × 1.5 × 1.2 = 0.0900" in text
    assert "SDS" not in text + text_of(columns(0.5, seismic=old), "summary")


def test_connections_give_the_largest_of_each_force():
    usual = {"end": "start", "point": (0, 0, 0), "kind": "brace end", "shear_kn": 1, "moment_knm": 0, "basis": "1.4D"}
    ends = (
        Connection(element=0, tension_kn=300, compression_kn=20, **usual),
        Connection(element=1, tension_kn=10, compression_kn=450, **usual),
    )
    assert "brace end 2 300.0 450.0 1.0 0.0" in text_of(replace(columns(0.5, 0.5), connections=ends), "connections")
    assert text_of(columns(0.5), "connections") is None


def test_the_printed_sheets_are_bounded_and_begin_with_the_worst():
    assessed = columns(*(1.1 + number / 100 for number in range(40)))
    assert printed_sheets(roster_of(assessed), failures(assessed)) == list(range(39, 39 - MOST_PRINTED, -1))


def test_the_report_speaks_indonesian():
    text = text_of(columns(1.3), "summary", "id")
    assert "Struktur tidak memenuhi standar." in text
    assert "Simpangan antar tingkat terbesar" in text


def test_all_the_reports_own_words_are_translated():
    folder = files("kokoh.outputs.report")
    sources = [each for place in (folder, folder / "templates", folder / "scripts") for each in place.iterdir()]
    texts = [each.read_text("utf-8") for each in sources if each.name.endswith((".py", ".html", ".js"))]
    words = {found for text in texts for found in re.findall(r'\bsay\(\s*"([^"]+)"', text)}
    assert "Fix first" in words
    assert words - set(speech("id").catalogue) == set()


def test_the_summary_gives_the_caveats_of_passes():
    cautioned = assessment(building([element()]), {0: [check(0.1, advice="No floor load reaches it.")]})
    assert "K0 1 No floor load reaches it." in text_of(cautioned, "summary").partition("Passes with a caveat")[2]
    assert "caveat" not in text_of(columns(0.5, 1.3), "summary")
