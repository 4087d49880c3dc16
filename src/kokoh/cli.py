"""The `kokoh` command: arguments, progress and exit codes.

Each command imports what it needs when it runs, so that `kokoh --help` answers at once.
"""

import gc
import io
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from enum import IntEnum, StrEnum
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from kokoh import InputError, __version__
from kokoh.outputs.wording import printable
from kokoh.pace import seldom_collecting

if TYPE_CHECKING:
    from kokoh.assessment import Assessment
    from kokoh.project.settings import Project

app = typer.Typer(
    name="kokoh",
    help="Check the structure of an IFC building model to the Indonesian standards (SNI).",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,  # plain help, which needs no slow import
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


class ExitCode(IntEnum):
    NOT_PASSED = 1
    BAD_INPUT = 2
    NOT_ANALYSABLE = 3


class BcfVersion(StrEnum):
    V2_1 = "2.1"
    V3_0 = "3.0"


class Language(StrEnum):
    ENGLISH = "en"
    INDONESIAN = "id"


class Target(StrEnum):
    OPENSEES = "opensees"
    IFC_ANALYSIS = "ifc-analysis"


Models = Annotated[list[Path], typer.Argument(metavar="MODEL.ifc ...", help="The model, or the files of one building.")]
ProjectFile = Annotated[
    Path | None, typer.Option(metavar="FILE.toml", help="The project file.", show_default="MODEL.toml beside the model")
]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="A setting that beats the project file, as site.ss=1.1."),
]
Folder = Annotated[
    Path | None, typer.Option(metavar="DIR", help="The folder for the results.", show_default="MODEL-kokoh")
]
Lang = Annotated[Language, typer.Option(help="English or Indonesian.")]
Version = Annotated[BcfVersion, typer.Option(help="The version of the BCF file.")]


def main() -> None:
    # A name that the console's code page lacks must not end the run.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    with seldom_collecting():
        try:
            app(prog_name="kokoh")
        finally:
            gc.freeze()  # or Python would search them all as it ends


def _print_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"kokoh {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    """Options that belong to no command."""


@contextmanager
def _refusing_bad_input() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        typer.echo(f"kokoh: {printable(str(error))}", err=True)
        raise typer.Exit(ExitCode.BAD_INPUT) from None


@app.command(short_help="Check a model, and write the report and the issues.")
def check(
    models: Models,
    project: ProjectFile = None,
    settings: Settings = None,
    out: Folder = None,
    previous: Annotated[
        Path | None, typer.Option(metavar="ISSUES.bcf", help="The last revision's issues, to be followed up.")
    ] = None,
    bcf_version: Version = BcfVersion.V2_1,
    lang: Lang = Language.ENGLISH,
    coloured: Annotated[bool, typer.Option("--coloured", help="Also write a copy coloured by status.")] = False,
    strict: Annotated[bool, typer.Option("--strict", help="Exit with 1 unless the verdict is pass.")] = False,
) -> None:
    """Analyse a model, design its members, and write a report, a workbook, IFC, BCF and JSON."""
    from kokoh.outputs.bcf.reading import read_bcf
    from kokoh.outputs.folder import require_writable
    from kokoh.outputs.language.speech import speech
    from kokoh.outputs.progress import stages_shown
    from kokoh.project.loading import load_project, project_beside

    say = speech(lang.value)
    out = out or Path(f"{models[0].stem}-kokoh")
    project = project or project_beside(models[0])
    with _refusing_bad_input(), stages_shown(say) as on_stage:
        chosen = load_project(project, settings or ())
        require_writable(out)
        if previous:
            read_bcf(previous)
        from kokoh.outputs.terminal import print_summary  # the slow imports come after the quick refusals
        from kokoh.run import run

        results = run(models, chosen, on_stage)
        on_stage("write")
        files, notes = results._write(
            out, bcf_version=bcf_version.value, previous=previous, lang=lang.value, coloured=coloured
        )
    print_summary(results._assessment, models, project, files, notes, say)
    if results.verdict == "not-analysable":
        raise typer.Exit(ExitCode.NOT_ANALYSABLE)
    if strict and results.verdict != "pass":
        raise typer.Exit(ExitCode.NOT_PASSED)


@app.command(short_help="Propose sizes that pass.")
def size(
    models: Models,
    project: ProjectFile = None,
    settings: Settings = None,
    out: Folder = None,
    bcf_version: Version = BcfVersion.V2_1,
    lang: Lang = Language.ENGLISH,
) -> None:
    """Find sizes under which the building passes, and write them as a project file, a table and BCF topics."""
    from kokoh.outputs.folder import require_writable
    from kokoh.outputs.language.speech import speech
    from kokoh.outputs.progress import stages_shown
    from kokoh.project.loading import load_project, project_beside

    say = speech(lang.value)
    out = out or Path(f"{models[0].stem}-kokoh")
    project = project or project_beside(models[0])
    with _refusing_bad_input(), stages_shown(say) as on_stage:
        chosen = load_project(project, settings or ())
        require_writable(out)
        from kokoh.outputs.sizes.files import require_apart, write_proposal
        from kokoh.outputs.sizes.terminal import print_proposal
        from kokoh.run import Study
        from kokoh.sizing.search import propose

        require_apart(out, project)
        study, numbers = Study(models), count(1)

        def checked(trial: "Project") -> "Assessment":
            on_stage(say("Checking sizes: trial {count}", count=next(numbers)))
            return study.check(trial)._assessment

        proposal = propose(chosen, checked)
        on_stage("write")
        files, notes = write_proposal(out, proposal, study.sources, bcf_version=bcf_version.value, say=say)
    print_proposal(proposal, models, files, notes, say)
    if proposal.after.response is None:
        raise typer.Exit(ExitCode.NOT_ANALYSABLE)


@app.command(short_help="Show models or settings side by side.")
def compare(
    models: Annotated[list[Path], typer.Argument(metavar="MODEL.ifc ...", help="Each model is one building.")],
    vary: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY=A,B,C", help="A setting and its values, as site.site_class=SC,SD. May be repeated."),
    ] = None,
    projects: Annotated[
        list[Path] | None,
        typer.Option("--project", metavar="FILE.toml", help="May be repeated.", show_default="MODEL.toml beside each"),
    ] = None,
    settings: Settings = None,
    out: Folder = None,
    lang: Lang = Language.ENGLISH,
) -> None:
    """Check several models, or several values of a setting, and show them side by side."""
    from kokoh.outputs.comparison.files import write_comparison
    from kokoh.outputs.comparison.terminal import print_comparison
    from kokoh.outputs.folder import require_writable
    from kokoh.outputs.language.speech import speech
    from kokoh.outputs.progress import stages_shown
    from kokoh.variants import compared, variants_of

    say = speech(lang.value)
    out = out or Path(f"{models[0].stem}-kokoh")
    with _refusing_bad_input(), stages_shown(say) as on_stage:
        variants = variants_of(models, vary or (), projects or (), settings or ())
        require_writable(out)
        outcomes = compared(variants, on_stage)
        files = write_comparison(out, outcomes, say)
    print_comparison(outcomes, files, say)
    if all(each.verdict == "not-analysable" for each in outcomes):
        raise typer.Exit(ExitCode.NOT_ANALYSABLE)


@app.command()
def export(
    models: Models,
    to: Annotated[Target, typer.Option(help="An OpenSeesPy script, or a copy of the IFC with the analytical model.")],
    project: ProjectFile = None,
    settings: Settings = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="The file to write.", show_default="MODEL.opensees.py or MODEL.analysis.ifc"),
    ] = None,
) -> None:
    """Write the analytical model for another program."""
    from kokoh.outputs.exports.export import SUFFIXES
    from kokoh.outputs.folder import require_writable, write_together
    from kokoh.outputs.progress import stages_shown
    from kokoh.project.loading import load_project, project_beside
    from kokoh.run import Study

    out = out or Path(models[0].stem + SUFFIXES[to.value])
    project = project or project_beside(models[0])
    with _refusing_bad_input(), stages_shown() as on_stage:
        chosen = load_project(project, settings or ())
        require_writable(out.parent)
        data = Study(models, on_stage).export(chosen, to.value)
        write_together(out.parent, {out.name: data}, inputs=[*models, *([project] if project else [])])
    if to is Target.IFC_ANALYSIS and models[1:]:
        typer.echo(printable(f"The analytical model of all the files is in the copy of {models[0].name}."))
    typer.echo(printable(f"Wrote {out}."))


@app.command()
def init(
    model: Annotated[Path, typer.Argument(metavar="MODEL.ifc", help="The model.")],
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE.toml", help="The file to make.", show_default="MODEL.toml beside the model"),
    ] = None,
) -> None:
    """Write a commented project file, filled in from the model."""
    from kokoh.outputs.folder import write_new
    from kokoh.outputs.progress import stages_shown
    from kokoh.outputs.project_template import project_template
    from kokoh.run import survey

    out = out or model.parent / f"{model.stem}.toml"
    with _refusing_bad_input(), stages_shown() as on_stage:
        on_stage("read")
        write_new(out, project_template(survey(model), model.name).encode())
    typer.echo(printable(f"Wrote {out}. Fill in its [site], then run kokoh check."))


@app.command(short_help="Write what to ask of the architect, as IDS.")
def ids(
    out: Annotated[Path, typer.Option(metavar="FILE.ids", help="The file to write.")] = Path("kokoh.ids"),
) -> None:
    """Write an IDS file that tells the architect what a model should hold."""
    from kokoh.outputs.folder import write_together
    from kokoh.outputs.ids import ids_file

    with _refusing_bad_input():
        if out.suffix.lower() not in (".ids", ".xml"):
            raise InputError(f"{out} is not the name of an IDS file. Give a name that ends in .ids.")
        write_together(out.parent, {out.name: ids_file()})
    typer.echo(printable(f"Wrote {out}. Any IDS checker can test a model against it."))
