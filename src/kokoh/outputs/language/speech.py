"""Says a text in the chosen language.

A page of the catalogue pairs English with its translation. `{name}` stands for a value, which is carried over as it
is. Where the value is itself Kokoh's wording, the translation writes `{name!t}`, and it is translated too.

The stages hand over finished English, which is known again by its template in `stages/`. There the English says what a
value may be: `{span:n}` is a number, `{storey:name}` is whatever the user wrote, and any other is one word or bare
symbols, or else wording that is known in turn. A template that does not fit in every value is not used.
"""

import re
import tomllib
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cache
from importlib.resources import files
from importlib.resources.abc import Traversable

from kokoh.errors import InputError

LANGUAGES = ("en", "id")
FIELD = re.compile(r"\{(\w+)(!t|:n|:name)?\}")
_WORD = re.compile(r"[A-Za-z]+")
_NUMBER = re.compile(r"[-+]?(?:\d[\d,]*(?:\.\d+)?(?:e[-+]\d+)?|inf|nan)%?")
_THOUSANDS = re.compile(r"(?<=\d),(?=\d{3}\b)")
# What is typed, such as `bars`, "rigid" or site.zone, and the symbols of formulas, are the same in every language.
_SYMBOLS = re.compile(
    r"""`[^`]*`|"[^"]*"|\w+(?:[_.][A-Za-z]\w*)+"""
    r"|\b(?:sqrt|alpha|beta|gamma|[Dd]elta|theta|lambda|Omega|qmax|Vcol|Vadj|Ecl[xy])\b"
)
_PROSE = re.compile(
    r"\b(?:[A-Za-z][a-z]{3,}|[Aa]dd|and|at|bar|by|end|for|if|in|is|leg|no|not|of|on|or|sum|the|tie|tip|to|top|web)\b"
)
_SENTENCE_END = r"(?<=[.!?]) (?=[^a-z])"
_JOINS = (re.compile(f"({_SENTENCE_END}|; )"), re.compile("(, | and )"))
_DEEPEST = 5  # templates within templates


def in_words(text: str) -> bool:
    return _PROSE.search(text) is not None and _PROSE.search(_SYMBOLS.sub(" ", text)) is not None


class Speech:
    """`say("Elements: {count}", count=3)` for an output's own words; `say.told(check.advice)` for a stage's."""

    def __init__(self, language: str, of_outputs: Mapping[str, str], of_stages: Mapping[str, str]) -> None:
        self.language = language
        self.catalogue = {**of_stages, **of_outputs}
        self._of_stages = of_stages
        self._known: dict[tuple[str, int, int], str | None] = {}
        self._by_word: dict[str, list[tuple[int, str, list[str]]]] = defaultdict(list)
        for template, translation in of_stages.items():
            if len(parts := FIELD.split(template)) > 1:
                fixed = " ".join(parts[::3])
                self._by_word[max(_WORD.findall(fixed), key=len, default="")].append((-len(fixed), translation, parts))

    def __call__(self, template: str, /, **values: object) -> str:
        said = self.catalogue.get(template, template)
        texts = {name: self.told(str(each)) if f"{{{name}!t}}" in said else str(each) for name, each in values.items()}
        return _filled(said, texts | {"count": self.grouped(texts.get("count", ""))})

    def grouped(self, figures: str) -> str:
        """Thousands are set apart by a space, where a comma would be read as the decimal mark."""
        return figures if self.language == "en" else _THOUSANDS.sub("\u00a0", figures)

    def told(self, text: str) -> str:
        """A sentence that is not known stays English, whole."""
        if not self._of_stages:
            return text
        return self.known(text) or " ".join(self.known(each) or each for each in re.split(_SENTENCE_END, text))

    def known(self, text: str, depth: int = 0, level: int = 0) -> str | None:
        """The translation, if there is one for all of the text. `level` says by which of the joins it may be parted."""
        key = text, depth, level
        if key not in self._known:
            said = self._of_stages.get(text) or (self._read(text, depth, level) if in_words(text) else text)
            self._known[key] = said
        return self._known[key]

    def _read(self, text: str, depth: int, level: int) -> str | None:
        """Sentences are parted before a template is tried, unless it holds a name, as "Lt. 2"; lists after."""
        said = next(self._by_templates(text, depth, only_named=level == 0), None)
        return said or (self._in_parts(text, depth, level) if level < len(_JOINS) else None)

    def _in_parts(self, text: str, depth: int, level: int) -> str | None:
        """Each part by itself, or else together with those before it."""
        parts = [*_JOINS[level].split(text), ""]
        said_before = {0: ""}
        for end in range(1, len(parts), 2):
            for start in reversed(said_before):
                if said := self.known("".join(parts[start:end]), depth, level + 1):
                    said_before[end + 1] = said_before[start] + said + self._of_stages.get(parts[end], parts[end])
                    break
        return said_before.get(len(parts))

    def _by_templates(self, text: str, depth: int, only_named: bool) -> Iterator[str]:
        """The template with the most words of its own comes first."""
        candidates = (each for word in {"", *_WORD.findall(text)} for each in self._by_word.get(word, ()))
        fitting = (each for each in candidates if text.startswith(each[2][0]) and text.endswith(each[2][-1]))
        for _, translation, parts in sorted(fitting, key=lambda each: each[:2]):
            if ":name" in parts or not only_named:
                for values in self._values(text[len(parts[0]) :], parts[1:], translation, depth):
                    yield _filled(translation, values)

    def _values(self, text: str, parts: list[str], translation: str, depth: int) -> Iterator[dict[str, str]]:
        """Each way in which the text fits the rest of a template, which begins with a field."""
        name, kind, fixed, *rest = parts
        end = text.find(fixed, 1) if rest else len(text) - len(fixed)
        while end > 0:
            if value := self._value(text[:end], kind, f"{{{name}!t}}" in translation, depth):
                for others in self._values(text[end + len(fixed) :], rest, translation, depth) if rest else [{}]:
                    yield {name: value, **others}
            end = text.find(fixed, end + 1) if rest else 0

    def _value(self, text: str, kind: str | None, wording: bool, depth: int) -> str | None:
        if kind == ":name":
            return text
        if kind == ":n" and not _NUMBER.fullmatch(text):
            return None
        if not in_words(text):
            return self.grouped(self._of_stages.get(text, text) if wording else text)
        if wording:
            return self.known(text, depth + 1) if depth < _DEEPEST else None
        return None if " " in text else text


@cache
def speech(language: str) -> Speech:
    if language not in LANGUAGES:
        raise InputError(f"There is no language {language!r}. Choose {' or '.join(map(repr, LANGUAGES))}.")
    if language == "en":
        return Speech(language, {}, {})
    folder = files(__package__) / language
    return Speech(language, _entries(folder), _entries(folder / "stages"))


def _filled(template: str, values: Mapping[str, str]) -> str:
    return FIELD.sub(lambda field: values[field[1]], template)


def _entries(folder: Traversable) -> dict[str, str]:
    pages = sorted((page for page in folder.iterdir() if page.name.endswith(".toml")), key=lambda page: page.name)
    return {english: said for page in pages for english, said in tomllib.loads(page.read_text("utf-8")).items()}
