"""kokoh compare, from the command line."""

import json
import re
from dataclasses import replace
from importlib.resources import files
from pathlib import Path

import kit
import lxml.html
import pytest
from typer.testing import CliRunner

import kokoh
from kokoh import run
from kokoh.cli import app
from kokoh.outputs.comparison.files import comparison_html
from kokoh.outputs.comparison.terminal import print_comparison
from kokoh.outputs.language.speech import speech
from kokoh.variants import compared, variants_of

SOUND = kit.frame(x_bays=(5, 5), y_bays=(5,), storey_heights=(3.5, 3.5), column=kit.Rectangle(0.6, 0.6))
SHRUNK = SOUND.change("Kolom B1 L1", section=kit.Rectangle(0.2, 0.2))
SITE = '[site]\nss = 0.75\ns1 = 0.3\nsite_class = "SC"\n'


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    SOUND.write(Path("a.ifc"))
    Path("a.toml").write_text(SITE)


def command(*arguments):
    return CliRunner().invoke(app, ["compare", *arguments, "--out", "out"], catch_exceptions=False)


def written():
    return json.loads(Path("out/comparison.json").read_text("ascii"))["variants"]


def page():
    return lxml.html.fromstring(Path("out/comparison.html").read_bytes())


def words(text):
    return " ".join((text if isinstance(text, str) else " ".join(text.itertext())).split())


def counting(monkeypatch, name):
    calls, original = [], getattr(run, name)
    monkeypatch.setattr(run, name, lambda *given: calls.append(given) or original(*given))
    return calls


def test_site_classes_give_the_accelerations_of_the_standards_tables():
    shown = command("a.ifc", "--vary", "Site.Site-Class=sc, SD").stdout
    firm, soft = written()
    assert (firm["label"], soft["varied"]) == ("site_class=SC", {"site.site_class": "SD"})
    # SNI 1726:2019 Tables 6 and 7 at Ss 0.75 and S1 0.3: Fa is 1.2 on both, and Fv is 1.5 and 2.0.
    assert [each["seismic"]["sds"] for each in (firm, soft)] == pytest.approx([0.6, 0.6])
    assert [each["seismic"]["sd1"] for each in (firm, soft)] == pytest.approx([0.3, 0.4])
    assert max(sa for _, sa in soft["seismic"]["spectrum"]) == pytest.approx(0.6)
    assert "SD1 (g) 0.300 0.400 +33 %" in words(shown)
    assert "SD1 g 0.300 +33 % 0.400" in words(page())


def test_a_variant_does_not_depend_on_those_before_it():
    forth, back = (
        compared(variants_of([Path("a.ifc")], [f"loads.superimposed_dead_kpa={values}"]), str)
        for values in ("1,4", "4,1")
    )
    assert forth == back[::-1]
    assert forth[1].seismic.weight_kn > forth[0].seismic.weight_kn


def test_each_variant_has_the_figures_of_its_own_check():
    SHRUNK.write(Path("b.ifc"))
    Path("b.toml").write_text(SITE.replace("0.75", "1.0"))
    assert command("a.ifc", "b.ifc").exit_code == 0
    assert [(each["label"], each["verdict"]) for each in written()] == [("a", "pass"), ("b", "fail")]
    found, alone = written()[1], kokoh.check("b.ifc").to_dict()
    for key in ("computed_period_s", "cs", "design_base_shear_kn"):
        assert found["seismic"]["y"][key] == pytest.approx(alone["seismic"]["y"][key], rel=1e-5)
    drift = max(storey["x"]["checked_drift_ratio"] for storey in alone["storeys"])
    assert found["seismic"]["x"]["checked_drift_ratio"] == pytest.approx(drift, rel=1e-5)
    assert found["quantities"]["bars_kg"] == pytest.approx(sum(q["steel_kg"] for q in alone["quantities"]), rel=1e-5)
    failed = [{c["id"] for c in each["checks"] if c["status"] == "fail"} for each in alone["elements"]]
    failed += [{each["id"]} for each in alone["checks"] if each["status"] == "fail"]
    expected = {id_: sum(id_ in each for each in failed) for id_ in set().union(*failed)}
    assert {each["id"]: each["cases"] for each in found["failures"]} == expected
    titles = [words(each) for each in page().iter("figcaption")]
    assert {"Response spectrum", "Storey shear x", "Storey drift y", "The commonest failures"} <= set(titles)
    assert "Wall share x" not in titles


def test_each_model_is_read_once_and_those_of_one_name_are_told_apart(monkeypatch):
    Path("new").mkdir()
    SHRUNK.write(Path("new/a.ifc"))
    opened, meshed = counting(monkeypatch, "open_source"), counting(monkeypatch, "read_drawing")
    shown = command("a.ifc", "new/a.ifc", "--project", "a.toml", "--vary", "loads.live_kpa=2,3.5,5").stdout
    assert (len(opened), len(meshed)) == (2, 2)
    names = (f"{Path.cwd().name}/a.ifc", "new/a.ifc")
    assert [each["label"] for each in written()] == [f"{n}, live_kpa={q}" for n in names for q in (2, 3.5, 5)]
    assert re.search(r"^5. new/a.ifc, live_kpa=3.5 +fail ", shown, re.MULTILINE)  # a row for each, as they are many
    assert "Variants 4-6" in words(page())  # what the shrunken column brings with it
    assert max(map(len, shown.splitlines())) <= 100


def test_variants_are_every_project_file_with_every_value():
    Path("b.toml").write_text("")
    vary = ["analysis.p_delta=yes,auto", "codes.seismic=SNI 1726:2019,sni1726:2012"]
    variants = variants_of([Path("a.ifc")], vary, [Path("a.toml"), Path("b.toml")], ["loads.live_kpa=3"])
    assert len(variants) == 8
    assert variants[1].label == "a, p_delta=true, seismic=SNI 1726:2012"
    assert {(each.project.site.ss, each.project.loads.live_kpa) for each in variants} == {(0.75, 3), (None, 3)}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("", "nothing to compare"),
        ("./a.ifc", "given twice"),
        ("missing.ifc", "does not exist"),
        ("--vary site.site_class=SC", "two values or more"),
        ("--vary site.site_class=SC,,SD", "two values or more"),
        ("--vary site_class=SC,SD", "TABLE.KEY=A,B"),
        ("--vary site.site_clas=SC,SD", "--vary site.site_clas=SC: site.site_clas is not a key. Did you mean"),
        ("--vary site.site_class=SC,SX", "--vary site.site_class=SX: site.site_class cannot be"),
        ("--vary site.site_class=SC,SF", "Variant site_class=SF: Site class SF needs"),
        ("--vary materials.steel_grade=BJ37,oak", "Variant steel_grade=oak"),
        ("--vary site.site_class=SC,sc", "site_class=SC twice"),
        ("--vary loads.live_kpa=2,5,3,5", "decimal point"),
        ("--vary site.ss=1,2 --set site.SS=1", "Give it once"),
        ("--vary site.ss=1,2 --vary site.ss=3,4", "Give it once"),
        ("--vary override.role=beam,column", "Put it in the project file"),
        ("--vary site.tl=4,6,8,10,12 --vary loads.live_kpa=1,2,3,4,5", "25 variants"),
    ],
)
def test_bad_input_is_refused_before_any_model_is_meshed(monkeypatch, arguments, message):
    meshed = counting(monkeypatch, "read_drawing")
    outcome = command("a.ifc", *arguments.split())
    assert (outcome.exit_code, meshed) == (2, [])
    assert message in outcome.stderr
    assert not Path("out").exists()


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ("--vary site.site_class=SC,SE --set site.sds=0.5 --set site.sd1=0.3", "may be overruled by site.sds."),
        ("--vary materials.fc_mpa=20,40", "only where neither the model nor an override names a strength."),
        ("--vary site.zone=1,6", "site.zone has no effect"),
    ],
)
def test_a_setting_that_changes_nothing_is_pointed_out(arguments, reason):
    shown = command("a.ifc", *arguments.split()).stdout
    first, second = written()
    assert (first["same_as"], second["same_as"]) == (None, first["label"])
    for text in (words(shown), words(page())):
        assert f"{second['label']}: The figures are the same as those of {first['label']}." in text
        assert reason in text


def test_an_edition_whose_site_is_not_given_is_marked_provisional():
    shown = command("a.ifc", "--vary", "codes.seismic=SNI 1726:2019,PPTGIUG 1983").stdout
    assert [each["provisional"] for each in written()] == [False, True]
    for text in (words(shown), words(page())):
        assert "seismic=PPTGIUG 1983: Provisional: the site is a placeholder" in text
        assert "These editions define" in text
    assert "seismic=PPTGIUG 1983 site.zone 1 Not given" in words(page())


def test_a_variant_that_cannot_be_analysed_stands_beside_the_others():
    wall = kit.brick_wall("Dinding", (0, 0), (5, 0), 0, 3)
    replace(SOUND, elements=(wall,)).write(Path("bare.ifc"))
    outcome = command("bare.ifc", "a.ifc")
    assert outcome.exit_code == 0
    assert [(each["verdict"], each["seismic"] is None) for each in written()] == [
        ("not-analysable", True),
        ("pass", False),
    ]
    assert "bare: It cannot be analysed." in words(page())
    assert "Elements that fail - 0" in words(outcome.stdout)
    assert command("bare.ifc", "--vary", "site.tl=6,8").exit_code == 3
    assert "Nothing could be checked." in words(page())


def test_nothing_is_written_unless_all_is():
    Path("out/comparison.json").mkdir(parents=True)
    Path("out/comparison.html").write_text("earlier")
    assert command("a.ifc", "--vary", "site.tl=6,8").exit_code == 2
    assert Path("out/comparison.html").read_text() == "earlier"


def test_users_text_stays_text_and_the_page_asks_for_nothing(capsys):
    outcomes = compared(variants_of([Path("a.ifc")], ["site.ss=0.5,1"]), str)
    label = "</title><b id=injected>[red]\x1b[31m{x}"
    outcomes[0] = replace(outcomes[0], variant=replace(outcomes[0].variant, label=label, model=Path(label[8:])))
    shown = lxml.html.fromstring(comparison_html(outcomes, speech("id")))
    assert shown.xpath("//*[@id='injected'] | //script | //*[@src]") == []
    assert all(link.startswith(("#", "data:")) for link in shown.xpath("//@href"))
    assert "</title><b id=injected>[red] [31m{x}" in words(shown)
    assert "Perbandingan varian" in words(shown)
    print_comparison(outcomes, [], speech("id"))
    assert "[red] [31m{x}" in words(capsys.readouterr().out)


def test_every_word_has_its_indonesian():
    sources = [each for each in files("kokoh.outputs.comparison").iterdir() if each.name.endswith(".py")]
    sources += [each for each in (files("kokoh.outputs.report") / "templates").iterdir() if "comparison" in each.name]
    said = {
        text for each in sources for text in re.findall(r"""\bsay\(\s*["'](.+?)["'][,)]""", each.read_text("utf-8"))
    }
    assert len(said) > 50
    assert said - set(speech("id").catalogue) == set()
