"""A plan's folder: which files it holds, and in what order they are written."""

from collections.abc import Callable, Iterable
from pathlib import Path

from crewgraph._files import PathLike
from crewgraph.errors import InputError
from crewgraph.export import tods
from crewgraph.export.text import write_duties, write_summary
from crewgraph.export.workbook import write_workbook
from crewgraph.plan.result import Plan

Writer = Callable[[Plan, Path], None]

REPORT, WORKBOOK = "report.html", "duties.xlsx"
_ESSENTIAL: dict[str, Writer] = {
    "duties.csv": write_duties,
    "summary.json": write_summary,
    "plan.json": Plan.save,
}
_DERIVED = (WORKBOOK, tods.RUN_EVENTS, tods.CALENDAR, REPORT)
FILES = (*_ESSENTIAL, *_DERIVED)


def write_plan(plan: Plan, folder: PathLike) -> list[Path]:
    """Write a plan's files into a folder, and return their paths.

    They are duties.csv, summary.json, plan.json, the workbook duties.xlsx and, for a timetable read
    from GTFS, run_events.txt. They replace the files of an earlier plan, and its report is removed.

    Raises
    ------
    InputError
        If a file cannot be written. The others are written all the same.

    Examples
    --------
    >>> import tempfile, crewgraph
    >>> plan = crewgraph.check(crewgraph.synthetic_line(), [])
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     [path.name for path in write_plan(plan, folder)]
    ['duties.csv', 'summary.json', 'plan.json', 'duties.xlsx']
    """
    if not isinstance(plan, Plan):
        raise InputError(f"write_plan takes a plan from solve, check or load_plan, not {type(plan).__name__}")
    home, faults = Path(folder), list[str]()
    # Without an earlier plan here, a file with one of our names is somebody else's.
    earlier = FILES if (home / "plan.json").exists() else ()
    written = _write_each(plan, home, _ESSENTIAL, faults)
    if written:
        _remove((home / name for name in earlier if home / name not in written), faults)
        written += _write_each(plan, home, {WORKBOOK: write_workbook} | tods.writers(plan), faults)
    if faults:
        kept = [f"{home}: {', '.join(path.name for path in written)} hold the new plan"] if written else []
        raise InputError("\n".join(faults + kept))
    return written


def _write_each(plan: Plan, home: Path, writers: dict[str, Writer], faults: list[str]) -> list[Path]:
    written = []
    for name, write in writers.items():
        try:
            write(plan, home / name)
        except InputError as error:
            faults.append(str(error))
        else:
            written.append(home / name)
    return written


def _remove(paths: Iterable[Path], faults: list[str]) -> None:
    for path in paths:
        try:
            if path.is_file():
                path.unlink()
        except OSError as error:
            faults.append(f"{path}: is of an earlier plan, and cannot be removed: {error.strerror}")
