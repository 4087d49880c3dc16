"""Edit an IFC file as STEP text, so that every byte that is not Kokoh's stays as its author wrote it.

A round trip through a parser would rewrite old schema labels, text in legacy code pages and the digits of numbers.
"""

import codecs
import re
from collections.abc import Collection, Iterable, Iterator, Mapping

from kokoh.errors import InputError

_STRING_OR_COMMENT = rb"'[^']*+'|/\*.*?\*/"
_GAP = rb"(?:\s|/\*.*?\*/)*+"
_START = re.compile(rb"#(\d+)" + _GAP + rb"=" + _GAP + rb"[A-Za-z]\w*" + _GAP + rb"\(", re.DOTALL)
_REST = re.compile(rb"(?:" + _STRING_OR_COMMENT + rb"|[^';/]++|/)*+;(?:\r*\n|\r)?", re.DOTALL)
_END_OF_DATA = re.compile(rb"ENDSEC" + _GAP + rb";" + _GAP + rb"END-ISO-10303-21", re.DOTALL | re.IGNORECASE)
_NUMBER = rb"#0*(%b)(?=\s*[,)=/])"
_MOST_DIGITS = 10
_TAIL_BYTES = 100_000
_REFERENCE = re.compile(_STRING_OR_COMMENT + rb"|#(\d+)", re.DOTALL)
_LIST_OF_REFERENCES = re.compile(_STRING_OR_COMMENT + rb"|\(\s*(#\d+(?:\s*,\s*#\d+)*)\s*\)", re.DOTALL)
_BEYOND_ASCII = re.compile(r"([^ -~\U00010000-\U0010ffff]+)|[\U00010000-\U0010ffff]+")


def editable(data: bytes) -> bytes:
    """STEP has no UTF-16 form, though an editor may have saved one."""
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return data.decode("utf-16", errors="replace").encode() if wide else data


def string(text: str) -> str:
    text = text.replace("\\", "\\\\").replace("'", "''")
    return f"'{text if text.isascii() and text.isprintable() else _BEYOND_ASCII.sub(_escaped, text)}'"


def real(value: float) -> str:
    mantissa, _, exponent = f"{value:.9G}".partition("E")
    return mantissa + ("" if "." in mantissa else ".") + (f"E{exponent}" if exponent else "")


def highest_number(data: bytes) -> int:
    """Of all entities, counting those that are referred to but missing: a new entity must not take their place."""
    any_number = _NUMBER % (rb"\d{1,%d}" % _MOST_DIGITS)
    likely = max(map(int, re.findall(any_number, data[-_TAIL_BYTES:])), default=0)
    return max(map(int, re.findall(_NUMBER % _above(likely), data)), default=likely)


def statements(data: bytes, numbers: Collection[int]) -> dict[int, bytes]:
    """The text of these entities, from the number to the semicolon."""
    return {number: data[start:end].rstrip() for number, start, end in _spans(data, numbers)}


def repointed(statement: bytes, numbers: Mapping[int, int]) -> bytes:
    """With each of these entity numbers changed for the new one."""

    def renumbered(found: re.Match[bytes]) -> bytes:
        return b"#%d" % numbers[int(found[1])] if found[1] and int(found[1]) in numbers else found[0]

    return _REFERENCE.sub(renumbered, statement)


def replaced(data: bytes, texts: Mapping[int, bytes]) -> bytes:
    """With new text for the entities of these numbers. Where it is empty, the line goes too."""
    kept, position = [], 0
    for number, start, end in _spans(data, texts):
        kept += [data[position:start], texts[number]]
        position = start + len(data[start:end].rstrip()) if texts[number] else end
    return b"".join([*kept, data[position:]])


def without(data: bytes, numbers: Collection[int], referrers: Collection[int]) -> bytes:
    """Cut out the entities of these numbers, and take them out of the lists of the `referrers`."""
    pruned = {}
    for number, text in statements(data, referrers).items():
        head, bracket, rest = text.partition(b"(")
        pruned[number] = head + bracket + _LIST_OF_REFERENCES.sub(lambda found: _pruned(found, numbers), rest)
    return replaced(data, dict.fromkeys(numbers, b"") | pruned)


def appended(data: bytes, statements: Iterable[str | bytes], name: str) -> bytes:
    ends = [end.start() for end in _END_OF_DATA.finditer(data, max(0, len(data) - _TAIL_BYTES))]
    if not ends:
        raise InputError(f"{name} does not end with ENDSEC; and END-ISO-10303-21;. Export it again.")
    newline = found[0] if (found := re.search(rb"\r\n|\n|\r", data)) else b"\n"
    lines = [each if isinstance(each, bytes) else each.encode("ascii") for each in statements]
    return b"".join((data[: ends[-1]], newline.join([*lines, b""]), data[ends[-1] :]))


def _above(number: int) -> bytes:
    """A pattern for the greater numbers: longer, or the same up to a greater digit."""
    digits = str(number)
    longer = [rf"[1-9]\d{{{len(digits)},{_MOST_DIGITS - 1}}}"] if len(digits) < _MOST_DIGITS else []
    same = [rf"{digits[:i]}[{int(d) + 1}-9]\d{{{len(digits) - i - 1}}}" for i, d in enumerate(digits) if d != "9"]
    return "|".join((*longer, *same)).encode() or b"(?!)"


def _spans(data: bytes, numbers: Collection[int]) -> Iterator[tuple[int, int, int]]:
    """Each of these entities: its number, where it starts, and where its line ends."""
    position = 0
    for start in _START.finditer(data) if numbers else ():
        number = int(start[1])
        if number in numbers and start.start() >= position and (rest := _REST.match(data, start.end())):
            position = rest.end()
            yield number, start.start(), position


def _escaped(run: re.Match[str]) -> str:
    mark, encoding = ("X2", "utf-16-be") if run[1] else ("X4", "utf-32-be")
    return f"\\{mark}\\{run[0].encode(encoding, errors='replace').hex().upper()}\\X0\\"


def _pruned(found: re.Match[bytes], numbers: Collection[int]) -> bytes:
    if found[1] is None:
        return found[0]
    kept = [reference for reference in re.findall(rb"#\d+", found[1]) if int(reference[1:]) not in numbers]
    return b"(" + b",".join(kept) + b")" if kept else b"$"
