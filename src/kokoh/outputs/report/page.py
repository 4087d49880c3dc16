"""The shell of a page that stands alone: its styles and scripts are inlined, and it may not use the network."""

import base64
import hashlib
import json
import re
from collections.abc import Sequence
from datetime import date
from functools import cache
from importlib.resources import files

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from kokoh import __version__
from kokoh.outputs.language.speech import Speech
from kokoh.outputs.report import figures
from kokoh.outputs.wording import printable

_SHARED_STYLES = ("base.css", "tables.css", "charts.css")
_IMPORT = re.compile(r'^import \{[^}]*\} from "\./([\w.]+)";\n', re.MULTILINE)
_EXPORT = re.compile(r"^export ", re.MULTILINE)
_SAID = re.compile(r'\bsay\(\s*"([^"]+)"')


def page(
    template: str,
    say: Speech,
    *,
    title: str,
    provisional: bool,
    styles: Sequence[str] = (),
    script: str = "",
    **content: object,
) -> bytes:
    """`template` extends page.html. `script` names a module, which brings those that it imports."""
    code = "\n".join(_EXPORT.sub("", _IMPORT.sub("", text)) for text in _modules(script).values()) if script else ""
    margins = {"title": title, "mark": say("PROVISIONAL") if provisional else "", "maker": f"Kokoh {__version__}"}
    running = "".join(f"--running-{name}: {_css_string(text)};" for name, text in margins.items())
    css = "".join(_source("styles", name) for name in (*_SHARED_STYLES, *styles, "print.css")) + f":root {{{running}}}"
    shell = {
        "css": Markup(css),
        "code": Markup(code),
        "words": Markup(json.dumps({text: say.catalogue.get(text, text) for text in _SAID.findall(code)})),
        "policy": f"default-src 'none'; style-src {_digest(css)}; script-src {_digest(code)}; img-src data:; "
        "base-uri 'none'; form-action 'none'",
        "version": __version__,
        "date": date.today().isoformat(),
    }
    chosen = _environment().get_template(template)
    return chosen.render(content, say=say, title=title, provisional=provisional, shell=shell).encode("utf-8")


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=_shown,
        optimized=False,  # each template runs once, so compiling it costs more than running it
    )
    environment.filters |= {"figure": figures.figure, "fixed": figures.fixed, "ratio": figures.ratio}
    return environment


def _shown(value: object) -> object:
    return printable(value) if isinstance(value, str) and not isinstance(value, Markup) else value


def _source(folder: str, name: str) -> str:
    return files(__package__).joinpath(folder).joinpath(name).read_text("utf-8")


def _modules(name: str, found: dict[str, str] | None = None) -> dict[str, str]:
    """Each after those that it imports. Once joined they share one scope."""
    found = {} if found is None else found
    if name not in found:
        text = _source("scripts", name)
        for needed in _IMPORT.findall(text):
            _modules(needed, found)
        found[name] = text
    return found


def _css_string(text: str) -> str:
    return '"' + "".join(each if each.isalnum() else f"\\{ord(each):06x}" for each in printable(text)[:90]) + '"'


def _digest(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode('utf-8')).digest()).decode('ascii')}'"
