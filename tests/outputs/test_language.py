"""Indonesian: the catalogue against the source, the recognition of finished texts, and a whole run."""

import random
import re
import tomllib
from collections import Counter, defaultdict
from fnmatch import fnmatch

import pytest
from braced import CENTRE_LINK, Run, braced
from sayings import SOURCE, literals

from kokoh.codes.sni1726.systems import SYSTEMS
from kokoh.codes.sni1727.live_loads import OCCUPANCIES
from kokoh.codes.sni1729.edition import SNI_2020
from kokoh.codes.sni2847.edition import SNI_2019
from kokoh.design.concrete.rules import RULES
from kokoh.notes import Assumption
from kokoh.outputs.bcf.topics import topics_of
from kokoh.outputs.language.speech import FIELD, Speech, in_words, speech
from kokoh.outputs.report.document import report_html
from kokoh.outputs.terminal import print_summary
from kokoh.outputs.wording import assumed
from kokoh.outputs.workbook.book import workbook_file

FOLDER = SOURCE / "outputs" / "language" / "id"
PAGES = {page.relative_to(FOLDER).as_posix(): tomllib.loads(page.read_text("utf-8")) for page in FOLDER.rglob("*.toml")}
OF_STAGES = {english: said for name, page in PAGES.items() if "stages/" in name for english, said in page.items()}

# Files that say nothing in a result.
VOCABULARIES = ("building/words.py", "building/rooms.py", "building/materials.py", "*/grades.py", "*/steel/names.py")
WRITERS_OF_IFC = ("ifc/write.py", "ifc/analysis_writer*.py")
ONLY_REFUSALS = ("ifc/source.py", "idealise/point_loads.py")
ONLY_KEYS = ("sizing/measuring.py",)
# Parts of refusals, a name that Kokoh gives to a storey, and the keys by which clauses are looked up.
NOT_SAID = {
    *("Did you mean {}?", 'Did you mean "{}"?', "Correct it.", "at character {}", "Level {}"),
    "Enlarge it{}, or put it on piles.{}",  # spelt out, with and without the sizes
    *SNI_2019.clauses,
    *SNI_2020.clauses,
}


def shape(template):
    return FIELD.sub("{}", template)


def is_translated(text, shapes):
    """It has an entry, or is made of entries, or is a piece that is only ever joined to others."""
    if text.strip() in shapes or (re.match(r"[ ,;]|.* $", text) and any(text.strip() in each for each in shapes)):
        return True
    # Sentences that are put before or after it, and the unit that ends the name of an input.
    text = re.sub(r"^\{\} (?=[A-Z])|(?<=[.:]) ?\{\}$|(?<=\w)_[a-zA-Z]+\d?$", "", text.strip())
    ends_another = text[:1].islower() and any(each.endswith(f" {text}") for each in shapes)
    return text in shapes or ends_another or speech("id").known(text.replace("{}", "7")) is not None


def test_every_phrase_of_the_stages_has_its_indonesian():
    shapes = set(map(shape, OF_STAGES))
    missing = [
        f"{file}: {text.strip()}"
        for file, texts in literals().items()
        if not any(fnmatch(file, silent) for silent in (*VOCABULARIES, *WRITERS_OF_IFC, *ONLY_REFUSALS, *ONLY_KEYS))
        for text in dict.fromkeys(texts)
        if " " in text.strip() and text.strip() not in NOT_SAID and in_words(text) and not is_translated(text, shapes)
    ]
    assert not missing, "Add to outputs/language/id/stages/:\n" + "\n".join(missing)


def test_the_titles_and_uses_that_come_from_tables_have_their_indonesian():
    say = speech("id")
    assert [text for text in (*(rule.title for rule in RULES.values()), *OCCUPANCIES) if not say.known(text)] == []


def test_the_outputs_own_words_and_the_headings_of_serious_findings_have_their_indonesian():
    source = "\n".join(path.read_text("utf-8") for path in SOURCE.rglob("*.py"))
    own = re.findall(r'\bsay\(\s*"([^"]+)"\s*[,)]', source)
    codes = re.findall(r'"([a-z-]+)",\s+Severity\.SERIOUS', source)
    assert "Verdict" in own
    assert "no-structure" in codes
    assert {*own, *(code.replace("-", " ") for code in codes)} - speech("id").catalogue.keys() == set()


def letters(text):
    return re.sub(r"[^a-z0-9]+", " ", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).lower()).strip()


def test_no_entry_is_left_for_words_that_the_stages_no_longer_say():
    said = "\n".join(letters(text) for texts in literals().values() for text in texts) + " ".join(
        map(letters, OCCUPANCIES)
    )
    shapes = {text.strip() for texts in literals().values() for text in texts}

    def is_said(english):
        """An entry that spells out what the source joins together has every word in the source."""
        pieces = map(letters, re.split(r"\{\}|[.;,] ", shape(english)))
        return shape(english) in shapes or all(p in said or p.partition(" ")[2] in said for p in pieces)

    assert [english for english in OF_STAGES if not is_said(english)] == []


def test_a_text_has_one_translation_on_all_pages():
    found = defaultdict(dict)
    for name, page in PAGES.items():
        for english, said in page.items():
            found[english][said] = name
    assert {english: where for english, where in found.items() if len(where) > 1} == {}


def fields(template):
    return {name for name, _ in FIELD.findall(template)}


def typed(template):
    """Numbers, and what the user would type."""
    return Counter(re.findall(r"""\d+(?:\.\d+)?|`[^`]*`|"[^"]*"|\b[a-z]+(?:[_.][a-z]{2,})+\b""", shape(template)))


def test_a_translation_keeps_the_values_the_numbers_and_what_is_typed():
    entries = [entry for page in PAGES.values() for entry in page.items()]
    assert [english for english, said in entries if fields(english) != fields(said)] == []
    assert [english for english, said in entries if typed(english) - typed(said)] == []


def example(english):
    """The entry with numbers for its values, in both languages."""
    values = {name: f"{place}.25" for place, (name, _) in enumerate(FIELD.findall(english))}
    return tuple(FIELD.sub(lambda field: values[field[1]], each) for each in (english, OF_STAGES[english]))


def test_every_template_is_known_again_and_not_taken_for_another():
    assert [text for text, said in map(example, OF_STAGES) if speech("id").told(text) != said] == []


def test_sentences_in_a_row_do_not_run_into_each_other():
    sentences = [example(english) for english in sorted(OF_STAGES) if re.fullmatch(r"[A-Z].*\.", english)]
    chance = random.Random(7)
    for _ in range(150):
        text, said = map(" ".join, zip(*chance.sample(sentences, 3), strict=True))
        assert speech("id").told(text) == said


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("top, x", "top, x"),  # a storey and an axis
        ("left end, top", "tumpuan kiri, atas"),
        (
            "It lies inside roof. Add crossties. (1a), which stands for it.",
            "Berada di dalam roof. Add crossties. (1a), yang mewakilinya.",
        ),
        ("It lies inside 3,500 (1a), which stands for it.", "Berada di dalam 3,500 (1a), yang mewakilinya."),
        ("1,576 against 1,266 kN, ratio 1.24", "1\u00a0576 terhadap 1\u00a0266 kN, rasio 1.24"),
        ("Stair flexure was not checked. Deepen it.", "Lentur tangga tidak diperiksa. Pertinggi penampangnya."),
        (
            "Ask the architect, or shorten the span. Deepen it.",
            "Ask the architect, or shorten the span. Pertinggi penampangnya.",
        ),
        ("Widen it to many more mm.", "Widen it to many more mm."),
        ("Worst: top", "Worst: top"),  # a template of the BCF's own
    ],
)
def test_names_stay_and_a_sentence_is_translated_whole_or_not_at_all(text, said):
    assert speech("id").told(text) == said
    assert speech("en").told(text) == text


def test_long_lists_of_names_and_of_words():
    say, storeys = speech("id"), ", ".join(f"Lt. {number} at roof" for number in range(100))
    assert (
        say.told(f"It lies inside {storeys} (1a), which stands for it.")
        == f"Berada di dalam {storeys} (1a), yang mewakilinya."
    )
    assert say.told("; ".join(["tie beam"] * 1000)) == "; ".join(["sloof"] * 1000)


def test_what_the_project_file_would_hold_stays_as_it_is_typed():
    say = speech("id")
    assert assumed(Assumption("site.soil", "soft", ""), say) == ("site.soil", "soft")
    assert assumed(Assumption("wall joints", "roughened", ""), say) == ("siar pelaksanaan dinding", "dikasarkan")


class Listener(Speech):
    """Notes what an output asks for and the catalogue lacks."""

    def __init__(self):
        super().__init__("id", speech("id").catalogue, OF_STAGES)
        self.unknown = set()

    def __call__(self, template, /, **values):
        self.unknown |= {template} - self.catalogue.keys()
        return super().__call__(template, **values)

    def told(self, text):
        if text and self.known(text) is None:
            self.unknown.add(text)
        return super().told(text)


def left_in_english(assessment):
    say = Listener()
    report_html(assessment, ["gedung.ifc"], say)
    workbook_file(assessment, ["gedung.ifc"], say)
    topics_of(assessment, say)
    print_summary(assessment, [], None, [], [], say)
    return say.unknown - set(SYSTEMS)


def test_no_english_is_left_of_a_concrete_building(office_results, capsys):
    assert left_in_english(office_results._assessment) == set()
    assert "SRPMK" in capsys.readouterr().out


def test_no_english_is_left_of_a_steel_building(tmp_path):
    assert left_in_english(Run(braced(CENTRE_LINK), tmp_path).assessment) == set()
