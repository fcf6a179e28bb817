"""What `demo`, `solve` and `check` do with a plan: save it, and turn it into an exit status."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn

import typer

from crewgraph.cli.terminal import say
from crewgraph.errors import InputError

if TYPE_CHECKING:
    from crewgraph.plan.result import Plan


def require_plan_folder(folder: Path, *sources: Path | None) -> None:
    from crewgraph.export.folder import FILES
    from crewgraph.export.writable import require_writable

    if folder.suffix.lower() in {Path(name).suffix for name in FILES} and not folder.exists():
        raise InputError(f"--out {folder}: give a folder, which will hold all the plan's files")
    require_writable((folder / name for name in FILES), sources=sources)


def save_plan_folder(plan: "Plan", folder: Path) -> None:
    with _uninterrupted():
        from crewgraph.export.folder import REPORT, write_plan

        written = write_plan(plan, folder)
    try:
        from crewgraph.views import write_report

        write_report(plan, folder / REPORT)
        written.append(folder / REPORT)
    finally:
        say(f"wrote {folder}: {', '.join(path.name for path in written)}")


def exit_with_status_of(plan: "Plan") -> NoReturn:
    raise typer.Exit(0 if plan.legal else 1)


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """A second, impatient Ctrl-C must not cost the plan that the first one asked for."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)
