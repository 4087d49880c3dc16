"""A check's formula, set for reading, and the places in it where its inputs can stand without doubt."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

Part = str | int  # text, or the number of an input

_UNITS = {
    unit.lower(): unit
    for unit in ("mm", "m", "kN", "N", "kNm", "Nmm", "MPa", "kPa", "kg", "s", "g", "rad", "%", "t", "GPa")
} | {"degrees": "°", "deg": "°", "percent": "%"}
_UNITS_OF_LIMITS = {"mm", "MPa", "kN", "kPa"}  # as in "250 mm", which is no product
_POWERS = str.maketrans("2346", "²³⁴⁶")
_GREEK = {
    **{"alpha": "α", "beta": "β", "gamma": "γ", "delta": "δ", "theta": "θ", "lambda": "λ", "mu": "μ", "pi": "π"},
    **{"rho": "ρ", "phi": "φ", "psi": "ψ", "tau": "τ", "omega": "ω", "Omega": "Ω", "et": "εt", "sqrt": "√"},
}
_SIGNS = {"<=": "≤", ">=": "≥", "^2": "²", "^3": "³", " - ": " − "}
_SET = re.compile(rf"(?<![^\W_])(?:{'|'.join(_GREEK)})(?![^\W\d_])_?|<=|>=|\^[23](?![\d.])| - ")
_TOKEN = re.compile(r"<=|>=|\d+/\d+(?![\d.^])|\d+(?:\.\d+)?|[^\W\d]\w*'?|\S")
_RELATIONS = {"<=", ">=", "<", ">", "=", "≤", "≥"}
_GOING_ON = {"or", "and", "but", "less", "plus", "unless", "else"}
_FUNCTIONS = {"sqrt", "min", "max", "sum", "sin", "cos", "tan", "abs"}
_PROSE = {
    *("a", "an", "and", "any", "all", "are", "as", "at", "bar", "by", "end", "for", "gap", "if", "in", "is", "its"),
    *("leg", "net", "no", "not", "of", "on", "one", "or", "per", "the", "tie", "to", "two", "web"),
}


def unit_of(text: str) -> str:
    return re.sub(r"(?<=m)[2346]", lambda power: power[0].translate(_POWERS), text)


def symbol_and_unit(key: str) -> tuple[str, str]:
    """Such as ("As", "mm²") from "As_mm2". In "gamma_v" the tail is no unit."""
    symbol, _, tail = key.rpartition("_")
    parts = [re.fullmatch(r"(\D+)([2346]?)", part) for part in tail.split("/")]
    units = [_UNITS[part[1].lower()] + part[2] for part in parts if part and part[1].lower() in _UNITS]
    return (symbol, unit_of("/".join(units))) if symbol and len(units) == len(parts) else (key, "")


def typeset(text: str) -> str:
    return _SET.sub(lambda found: _GREEK.get(found[0].rstrip("_")) or _SIGNS[found[0]], text)


def working(formula: str, symbols: Sequence[str | None]) -> list[list[Part]]:
    """Each statement of the formula that is plain algebra and holds an input. A symbol is None where it is no number.

    Words, and a quotient such as "a / b c" that can be read two ways, leave a statement out. So does a
    sequel that changes it, as in "s <= 3h, 450" or "As >= 1.4 bw d / fy, or 4/3 of the As needed".
    """
    known = {tuple(_TOKEN.findall(symbol)): place for place, symbol in enumerate(symbols) if symbol}
    known = {tokens: place for tokens, place in known.items() if symbols.count(symbols[place]) == 1}
    lines = (_with_times(list(_substituted(tokens, known))) for tokens in _whole_statements(formula))
    return [_set(line) for line in lines if _is_algebra(line) and not _is_ambiguous(line)]


def _whole_statements(formula: str) -> Iterator[list[str]]:
    for statement, (mark, *sequel) in pairwise([*_statements(formula), [";"]]):
        goes_on = mark == "," and any(word in _GOING_ON or word[0].isdigit() for word in sequel[:1])
        if not (goes_on and _RELATIONS.isdisjoint(sequel)):
            yield statement[1:]


def _statements(formula: str) -> Iterator[list[str]]:
    """Each begins with the mark that parts it from the one before."""
    depth, tokens = 0, [";"]
    for token in _TOKEN.findall(formula):
        depth += (token in "([") - (token in ")]")
        if token in (";", ",") and not depth:
            yield tokens
            tokens = [token]
        else:
            tokens.append(token)
    yield tokens


def _substituted(tokens: list[str], known: Mapping[tuple[str, ...], int]) -> Iterator[Part]:
    """The longest symbol first. One of several tokens, such as "Av/s", is not taken under a bar or a power."""
    at = 0
    while at < len(tokens):
        fits = [
            symbol
            for symbol in known
            if tuple(tokens[at : at + len(symbol)]) == symbol
            and (len(symbol) == 1 or (tokens[at - 1 : at] != ["/"] and tokens[at + len(symbol) :][:1] != ["^"]))
        ]
        longest = max(fits, key=len, default=())
        yield known[longest] if longest else tokens[at]
        at += len(longest) or 1


def _with_times(parts: list[Part]) -> list[Part]:
    """An "x" between two values is a sign. Values side by side are joined by "*"."""
    line: list[Part] = []
    for part, after in zip(parts, [*parts[1:], ""], strict=False):
        follows = bool(line) and (line[-1] in (")", "]") or (_is_value(line[-1]) and line[-1] not in _FUNCTIONS))
        if part == "x" and follows and _opens(after):
            part = "×"
        line += ["*", part] if follows and _opens(part) and part not in _UNITS_OF_LIMITS else [part]
    return line


def _is_value(part: Part) -> bool:
    return isinstance(part, int) or part[:1].isalnum()


def _opens(part: Part) -> bool:
    return _is_value(part) or part in ("(", "[")


def _is_algebra(line: Sequence[Part]) -> bool:
    words = [
        part
        for part, before, after in zip(line, ["", *line], [*line[1:], ""], strict=False)
        if isinstance(part, str) and part.isalpha() and part not in _FUNCTIONS and part not in _GREEK
        if part != "a" or (after == "*" and before != "/")  # the article, and not the depth of a stress block
    ]
    prose = any(word in _PROSE or (len(word) > 3 and word.islower() and word[1:] not in _FUNCTIONS) for word in words)
    return not prose and any(isinstance(part, int) for part in line) and not _RELATIONS.isdisjoint(line)


def _is_ambiguous(line: Sequence[Part]) -> bool:
    """Whether a product without a sign follows a bar."""
    dividing = [False]
    for part in line:
        if part in ("(", "["):
            dividing.append(False)
        elif part in (")", "]"):
            dividing = dividing[:-1] or [False]
        elif part == "*" and dividing[-1]:
            return True
        elif not _is_value(part) and part != "^":
            dividing[-1] = part == "/"
    return False


def _set(line: Sequence[Part]) -> list[Part]:
    parts: list[Part] = [""]
    for before, part, after in zip(["(", *line], line, [*line[1:], ""], strict=False):
        tight = before in ("(", "[", "^") or part in (")", "]", ",", "^") or (before in _FUNCTIONS and part == "(")
        parts[-1] = f"{parts[-1]}{'' if tight else ' '}"
        if isinstance(part, str):
            parts[-1] = f"{parts[-1]}{'×' if part == '*' else part}"
        elif after == "^":
            parts[-1:] = [f"{parts[-1]}(", part, ")"]
        else:
            parts += [part, ""]
    return [typeset(part) if isinstance(part, str) else part for part in parts if part != ""]
