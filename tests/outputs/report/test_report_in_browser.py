"""The report in headless Chromium. Every test also asserts that nothing went to the console as an error, and that
nothing was asked of the network."""

import io
import shutil
from dataclasses import replace

import numpy as np
import pytest
from made_up import assessment, box, building, check, element
from PIL import Image

from kokoh.notes import Assumption, Finding, Severity
from kokoh.outputs.language.speech import speech
from kokoh.outputs.report.document import report_html

playwright = pytest.importorskip("playwright.sync_api")
expect = playwright.expect

AWKWARD = ["</script><b id=injected>", "=1+1", "<!--", "a\x00b\x1b[31m\u202e\ud800c", "</style>\"'\\{{ 1 }}"]
SHOWN = ["</script><b id=injected>", "=1+1", "<!--", "a b [31m c", "</style>\"'\\{{ 1 }}"]
WORKED = {"formula": "Mu <= phi Mn", "inputs": {"phi": 0.8, "Mn_kNm": 250.0, "bars": "8D22"}, "combination": "1.4D"}
PATIENCE_MS = 60_000  # WebGL in software, on a busy machine


@pytest.fixture(scope="module")
def browser():
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if program is None:
        pytest.skip("Chromium is not on the PATH, so the report is not tried in a browser")
    expect.set_options(timeout=PATIENCE_MS)
    flags = ["--disable-background-networking", "--disable-component-update", "--enable-unsafe-swiftshader"]
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=program, args=flags)


@pytest.fixture
def opened(browser, tmp_path):
    page = browser.new_page(viewport={"width": 860, "height": 520})
    page.set_default_timeout(PATIENCE_MS)
    path, errors, requests = tmp_path / "report.html", [], []
    page.on("console", lambda message: message.type == "error" and errors.append(message.text))
    page.on("pageerror", lambda error: errors.append(str(error)))
    page.on("request", lambda request: requests.append(request.url.split("#")[0]))

    def open_(assessed, language="en", address="", before=""):
        path.write_bytes(report_html(assessed, AWKWARD[:1], speech(language)))
        page.add_init_script(before)
        page.goto(path.as_uri() + address)
        page.wait_for_selector("html.ready")
        return page

    yield open_
    page.close()
    assert errors == []
    assert requests == [path.as_uri()]


def blocks(ratios=(0.4, 1.3, None), names=("K0", "K1", "K2"), **fields):
    """Columns in a row, the last on a storey of its own."""
    elements = [
        element(
            number=number,
            name=name,
            storey="Atap" if number == len(names) - 1 else "Lantai 1",
            mesh=box((3 * number, 0, 0), (3 * number + 1, 1, 3)),
            **fields,
        )
        for number, name in enumerate(names)
    ]
    return assessment(building(elements), {index: [check(ratio, **WORKED)] for index, ratio in enumerate(ratios)})


def picture(page):
    page.locator("#view").scroll_into_view_if_needed()
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
    return np.asarray(Image.open(io.BytesIO(page.locator("#view").screenshot())).convert("RGB")).astype(int)


def places_of(colour, pixels):
    red, green, blue = pixels.transpose(2, 0, 1)
    found = {
        "red": (red > 140) & (green < 80) & (blue < 60),
        "amber": (red > 150) & (green > 110) & (blue < 70),
        "blue": (blue > red + 20) & (red > 150),
    }
    return np.argwhere(found[colour])[:, ::-1]


def test_a_click_on_a_failing_row_opens_its_sheet_and_the_table_can_be_searched_and_sorted(opened):
    page = opened(blocks())
    names = page.locator("#element-table tbody a")
    expect(names).to_have_text(["K1", "K2", "K0"])
    page.locator("#element-table tbody tr").first.get_by_text("Column flexure").click()
    expect(page.locator("#sheet h3")).to_have_text("K1")
    for text in ("SNI 2847:2019 22.4", "Mu ≤ 0.8 × 250 kNm", "bars = 8D22", "260 kNm > capacity 200 kNm", "1.4D"):
        expect(page.locator("#sheet .check.fail")).to_contain_text(text)
    expect(page.locator("#sheet .advice")).to_have_text("Enlarge it.")
    page.keyboard.press("Escape")
    expect(page.locator("#sheet")).to_be_hidden()
    expect(page).not_to_have_url(f"{page.url.split('#')[0]}#{1:022d}")
    names.first.press("Enter")
    page.locator("#sheet-close").click()
    page.locator("[data-sort=name]").click()
    expect(names).to_have_text(["K0", "K1", "K2"])
    page.fill("#find", "atap")
    expect(names).to_have_text(["K2"])


def test_the_3d_view_colours_filters_and_opens_the_sheet_of_the_element_that_is_clicked(opened):
    page = opened(blocks())
    pixels = picture(page)
    blue, red, amber = (np.median(places_of(colour, pixels), axis=0) for colour in ("blue", "red", "amber"))
    assert blue[0] < red[0] < amber[0]
    page.locator("#view").click(position={"x": red[0], "y": red[1]})
    expect(page.locator("#sheet h3")).to_have_text("K1")
    page.locator("#sheet-show").click()
    assert not len(places_of("amber", picture(page)))
    page.locator("#view-all").click()
    page.select_option("#view-storey", label="Atap")
    pixels = picture(page)
    assert len(places_of("amber", pixels)) > len(places_of("red", pixels)) == 0


def test_the_3d_view_zooms_pans_and_turns_without_opening_a_sheet(opened):
    page = opened(blocks())
    red = places_of("red", picture(page))
    corner = page.locator("#view").bounding_box()
    x, y = np.median(red, axis=0) + np.array([corner["x"], corner["y"]])

    def dragged(right, button):
        page.mouse.move(x, y)
        page.mouse.down(button=button)
        page.mouse.move(x + right, y)
        page.mouse.up(button=button)
        return picture(page)

    page.mouse.move(x, y)
    expect(page.locator("#hover")).to_have_text("K1 · fail · 1.30")
    assert places_of("red", dragged(40, "right")).mean(axis=0) == pytest.approx(
        red.mean(axis=0) + np.array([40, 0]), abs=1
    )
    page.locator("#view").press("-")
    assert len(places_of("red", picture(page))) == pytest.approx(len(red) / 1.25**2, rel=0.1)
    half_a_turn = dragged(-400, "left")
    assert places_of("amber", half_a_turn)[:, 0].mean() < places_of("red", half_a_turn)[:, 0].mean()
    expect(page.locator("#sheet")).to_be_hidden()


def test_names_stay_text(opened):
    assessed = blocks([1.5, 1.4, 1.3, 1.2, 1.1], AWKWARD, guid=AWKWARD[0])
    page = opened(
        replace(
            assessed,
            building=replace(assessed.building, name=AWKWARD[4]),
            findings=tuple(Finding("odd", Severity.SERIOUS, name, (0,)) for name in AWKWARD),
            assumptions=tuple(Assumption(name, name, name) for name in AWKWARD),
        ),
        "id",
    )
    expect(page.locator("h1")).to_have_text(SHOWN[4])
    expect(page.locator("#element-table tbody a")).to_have_text(SHOWN)
    expect(page.locator(".assumptions tbody td:last-child")).to_have_text(SHOWN)
    # They all share one GlobalId, and yet each has its own sheet.
    for place in (0, 3):
        page.locator("#element-table tbody a").nth(place).click()
        expect(page.locator("#sheet h3")).to_have_text(SHOWN[place])
        page.get_by_role("button", name="Tutup").click()
    expect(page.locator("#injected")).to_have_count(0)


def test_without_webgl_the_report_says_so_and_a_link_still_opens_its_sheet(opened):
    page = opened(blocks(), address=f"#{2:022d}", before="HTMLCanvasElement.prototype.getContext = () => null")
    expect(page.locator("#sheet .sheet.not-checked h3")).to_have_text("K2")
    page.locator("#sheet-show").click()
    expect(page.locator("#no-webgl")).to_be_visible()


def test_printing_lays_out_the_chosen_sheets_and_a_picture(opened):
    page = opened(blocks(), address=f"#{0:022d}")
    page.locator("#sheet-printed").check()
    printed = page.pdf(prefer_css_page_size=True)
    expect(page.locator("#printed-sheets h3")).to_have_text(["K1", "K0"])
    assert b"/MediaBox [0 0 594.9" in printed  # A4 is 595 points wide
    assert b"/Subtype /Image" in printed


def test_the_office_has_its_drawings_its_analytical_model_and_its_modes(opened, office_results):
    assessed = office_results._assessment
    column = next(each for each in assessed.elements if each.element.name == "Kolom B4 L1")
    page = opened(assessed, address=f"#{column.element.guid}")
    expect(page.locator("#sheet .bar")).to_have_count(12)  # 12D19 were given
    expect(page.locator("#sheet .interaction .demand.first")).to_have_count(2)
    expect(page.locator("#sheet .check")).to_have_count(len(column.checks))
    demands = assessed.response.demands
    index = assessed.elements.index(column)
    frames = [frame for frame, each in enumerate(assessed.idealisation.structure.origins.elements) if index in each]
    axial = demands.frame_forces[:, frames, :, 0].reshape(len(demands.cases), -1)
    pushing = np.where(demands.signed[:, None], -axial, axial)
    largest_kn = max((each.factors @ pushing).max() for each in demands.combinations)
    label = page.locator("#sheet .diagram", has_text="N (kN)").locator(".peak").first.text_content()
    assert float(label.replace("−", "").replace("\u00a0", "")) == pytest.approx(largest_kn, abs=0.6)
    page.emulate_media(reduced_motion="reduce")
    page.keyboard.press("Escape")
    page.locator("#viewer .segments").get_by_text("Analytical model").click()
    standing = picture(page)
    page.get_by_text("Mode shapes").click()
    swayed = picture(page)
    lines = [(each.sum(axis=2) < 300) for each in (standing, swayed)]
    assert (lines[0] & ~lines[1]).sum() > 0.3 * lines[0].sum() > 100
