"""Say which stage is running, on the error stream, so that the summary alone goes to the output."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import monotonic

from rich.console import Console
from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

_STAGES = {
    "read": "Reading the model",
    "idealise": "Building the analytical model",
    "analyse": "Analysing",
    "design": "Designing the members",
    "write": "Writing the results",
}
# A log gets a line for each stage only once the run has proved long.
_QUIET_S = 5


@contextmanager
def stages_shown(say: Callable[[str], str] = str) -> Iterator[Callable[[str], None]]:
    console = Console(stderr=True, markup=False, highlight=False)
    start = monotonic()
    columns = (SpinnerColumn("line"), TextColumn("{task.description}", markup=False), TimeElapsedColumn())
    progress = Progress(*columns, console=console, transient=True)
    task = progress.add_task(say("Starting"))

    def show(stage: str) -> None:
        """`stage` is one of the run's stages, or words of the caller's own."""
        words = say(_STAGES[stage]) if stage in _STAGES else stage
        if console.is_interactive:
            progress.update(task, description=words, refresh=True)
        elif monotonic() - start > _QUIET_S:
            console.print(f"{monotonic() - start:4.0f} s  {words}")

    if console.is_interactive:
        with progress:
            yield show
    else:
        yield show
