"""Lists what the stages say, from their source, as templates such as "It spans {} m." """

import ast
import re
from collections.abc import Iterator
from functools import cache
from itertools import product
from pathlib import Path

import kokoh

SOURCE = Path(kokoh.__file__).parent
_STAGES = (
    *("assessment.py", "run.py", "variants.py", "project/defaults.py", "outputs/wording.py"),
    *(f"{package}/**/*.py" for package in ("ifc", "building", "idealise", "codes", "seismic", "design", "sizing")),
)
_UNSAID_CALLS = re.compile(r"re\.\w+|InputError|np\.einsum")


@cache
def literals() -> dict[str, list[str]]:
    """The texts in each file of the stages, by its path in the package."""
    paths = (path for pattern in _STAGES for path in sorted(SOURCE.glob(pattern)))
    return {path.relative_to(SOURCE).as_posix(): list(_within(ast.parse(path.read_text("utf-8")))) for path in paths}


def _within(node: ast.AST) -> Iterator[str]:
    if _is_unsaid(node):
        return
    if _is_text(node):
        yield from _wordings(node)
        children = list(_values(node))
    else:
        annotations = (getattr(node, "annotation", None), getattr(node, "returns", None))
        children = [child for child in ast.iter_child_nodes(node) if child not in annotations]
    for child in children:
        yield from _within(child)


def _is_unsaid(node: ast.AST) -> bool:
    """Docstrings, patterns, refusals of bad input, and texts that are only compared with."""
    if isinstance(node, ast.Call):
        return isinstance(node.func, ast.Name | ast.Attribute) and bool(_UNSAID_CALLS.fullmatch(_called(node.func)))
    if isinstance(node, ast.Raise):
        return not (isinstance(node.exc, ast.Call) and _called(node.exc.func) == "NotUnderstood")  # becomes a reason
    return isinstance(node, ast.Compare) or (isinstance(node, ast.Expr) and _is_text(node.value))


def _called(node: ast.AST) -> str:
    return f"{_called(node.value)}.{node.attr}" if isinstance(node, ast.Attribute) else getattr(node, "id", "")


def _is_text(node: ast.AST) -> bool:
    if isinstance(node, ast.IfExp):
        return _is_text(node.body) and _is_text(node.orelse)
    if isinstance(node, ast.BinOp):
        return isinstance(node.op, ast.Add) and _is_text(node.left) and _is_text(node.right)
    return isinstance(node, ast.JoinedStr) or (isinstance(node, ast.Constant) and isinstance(node.value, str))


def _parts(node: ast.AST) -> list[ast.expr]:
    match node:
        case ast.IfExp():
            return [node.body, node.orelse]
        case ast.BinOp():
            return [node.left, node.right]
        case ast.JoinedStr():
            return node.values
        case ast.FormattedValue() if _is_text(node.value):
            return [node.value]
    return []


def _wordings(node: ast.AST) -> list[str]:
    """A choice between words inside a text gives one wording for each."""
    if isinstance(node, ast.Constant):
        return [node.value]
    if isinstance(node, ast.FormattedValue) and not _parts(node):
        return ["{}"]
    choices = [_wordings(part) for part in _parts(node)]
    return [*choices[0], *choices[1]] if isinstance(node, ast.IfExp) else list(map("".join, product(*choices)))


def _values(node: ast.AST) -> Iterator[ast.AST]:
    if isinstance(node, ast.FormattedValue) and not _parts(node):
        yield node.value
    for part in _parts(node):
        yield from _values(part)
