"""crewgraph solve"""

from dataclasses import asdict
from pathlib import Path
from time import perf_counter
from typing import TYPE_CHECKING, Annotated, Any, NoReturn

import typer

from crewgraph.cli.modelling import Modelling
from crewgraph.cli.options import option
from crewgraph.cli.reading import Input, Reading
from crewgraph.cli.results import exit_with_status_of, require_plan_folder, save_plan_folder
from crewgraph.cli.searching import Searching
from crewgraph.cli.terminal import say
from crewgraph.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

    from crewgraph.rules.model import Model

Folder = Annotated[Path, typer.Option("--out", metavar="DIR", help="The folder for the plan's files.")]


def solve(
    context: typer.Context,
    source: Input,
    *,
    out: Folder = Path("plan"),
    modelling: Modelling,
    searching: Searching,
    threads: Annotated[
        int | None, option("--threads", "N", "Threads to use. Default: all cores.", min=1)
    ] = None,
    start: Annotated[Path | None, option("--start", "DUTIES", "Start from this plan or duties file.")] = None,
    lock: Annotated[
        list[str] | None, option("--lock", "DUTY", "Keep this duty of --start as it is. Repeatable.")
    ] = None,
    keep: Annotated[
        float, option("--keep", "REWARD", "Reward each connection of --start that is kept.", min=0)
    ] = 0.0,
    reading: Reading,
) -> None:
    """Plan duties, and write them with a workbook and a report."""
    if start is None and (lock or keep):
        raise InputError(f"{'--lock' if lock else '--keep'} needs --start, the plan to start from")
    require_plan_folder(out, source, start)
    model = modelling.load()
    options = asdict(searching)
    options.update(threads=threads, start=start, lock=tuple(lock or ()), keep=keep)
    solve_and_save(reading.read(source), model, out, started=context.obj, **options)


def solve_and_save(
    segments: "pd.DataFrame", model: "Model", out: Path, *, started: float, time_limit: float, **options: Any
) -> NoReturn:
    from crewgraph import solve
    from crewgraph.cli.progress import showing_progress

    with showing_progress() as progress:
        left = search_time(time_limit, perf_counter() - started, len(segments))
        plan = solve(segments, model, time_limit=left, progress=progress, **options)
    try:
        say(plan.summary())
    finally:
        save_plan_folder(plan, out)
    exit_with_status_of(plan)


def search_time(limit: float, spent: float, segments: int) -> float:
    """The limit is the whole command's, so the search gets what reading and writing leave of it."""
    # Writing may run a little past the limit, rather than shorten every search.
    writing = max(0.5 + segments / 800 - limit / 20, 0)
    # A slow start must not leave the search with nothing.
    return max(limit - spent - writing, min(limit / 2, 2), limit / 10)
