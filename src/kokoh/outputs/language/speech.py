"""Says a text in the chosen language.

A catalogue pairs English with its translation. `{name}` stands for a value, which is carried over as it is. Where the
value is itself Kokoh's own wording, the translation writes `{name!t}`, and it is translated too.
"""

import re
import tomllib
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cache
from importlib.resources import files

from kokoh.errors import InputError

LANGUAGES = ("en", "id")
_FIELD = re.compile(r"\{(\w+)(!t)?\}")
_WORD = re.compile(r"[^\W\d_]+")
_LEAST_LETTERS = 6  # a template with fewer would fit texts that it was not meant for
_COUNT = r"[\d,]+"
_VALUE = r"(?:(?![.] [A-Z]).)*?"  # never runs on past the end of a sentence
# Texts are put together from sentences, and places from parts.
_JOINS = (re.compile(r"((?<=[.!?]) (?=[A-Z0-9`]))"), re.compile(r"(; )"), re.compile(r"(, )"))


class Speech:
    """`say("{count} topics", count=3)` for an output's own words; `say.told(check.advice)` for a stage's."""

    def __init__(self, language: str, catalogue: Mapping[str, str]) -> None:
        self.language = language
        self.catalogue = catalogue
        self._told: dict[str, str] = {}
        self._by_word: dict[str, list[str]] = defaultdict(list)
        for template in (template for template in catalogue if _FIELD.search(template)):
            if len("".join(words := _WORD.findall(_FIELD.sub(" ", template)))) >= _LEAST_LETTERS:
                self._by_word[max(words, key=len)].append(template)

    def __call__(self, template: str, /, **values: object) -> str:
        return self._filled(self.catalogue.get(template, template), values)

    def told(self, text: str) -> str:
        """Finished English, known again by its template. What the catalogue lacks stays English."""
        if not self.catalogue or not text:
            return text
        if text not in self._told:
            self._told[text] = self._translated(text)
        return self._told[text]

    def _translated(self, text: str) -> str:
        if text in self.catalogue:
            return self.catalogue[text]
        for template in sorted(self._candidates(text), key=lambda each: -len(_FIELD.sub("", each))):
            if found := _pattern(template).fullmatch(text):
                return self._filled(self.catalogue[template], found.groupdict())
        for join in _JOINS:
            if len(parts := join.split(text)) > 1:
                return "".join(part if place % 2 else self.told(part) for place, part in enumerate(parts))
        return text

    def _candidates(self, text: str) -> Iterator[str]:
        for word in dict.fromkeys(_WORD.findall(text)):
            yield from self._by_word.get(word, ())

    def _filled(self, template: str, values: Mapping[str, object]) -> str:
        def value(field: re.Match[str]) -> str:
            text = str(values[field[1]])
            return self.told(text) if field[2] else text

        return _FIELD.sub(value, template)


@cache
def speech(language: str) -> Speech:
    if language not in LANGUAGES:
        raise InputError(f"There is no language {language!r}. Choose {' or '.join(map(repr, LANGUAGES))}.")
    catalogue: dict[str, str] = {}
    if language != "en":
        for page in sorted(files(__package__).joinpath(language).iterdir(), key=lambda page: page.name):
            catalogue |= tomllib.loads(page.read_text("utf-8")) if page.name.endswith(".toml") else {}
    return Speech(language, catalogue)


@cache
def _pattern(template: str) -> re.Pattern[str]:
    parts = _FIELD.split(template)
    fields = [f"(?P<{name}>{_COUNT if name == 'count' else _VALUE})" for name in parts[1::3]]
    return re.compile("".join(re.escape(text) + field for text, field in zip(parts[::3], [*fields, ""], strict=True)))
