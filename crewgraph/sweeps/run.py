"""Runs the cases of a sweep that are not done yet, and saves each as it finishes."""

from collections.abc import Callable, Generator, Iterable, Mapping
from concurrent.futures import Executor, Future
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any

import pandas as pd

from crewgraph._files import PathLike
from crewgraph.errors import CrewgraphError, InputError
from crewgraph.export.writable import require_writable
from crewgraph.plan.result import Plan
from crewgraph.plan.storage import load_plan
from crewgraph.rules.loading import as_model
from crewgraph.rules.model import Model
from crewgraph.sweeps.cases import Case, Inputs, make_cases, read_inputs, solve_case
from crewgraph.sweeps.grid import checked_grid
from crewgraph.sweeps.processes import LocalProcesses
from crewgraph.sweeps.table import Row, failed_row, results_table, solved_row, write_table

TABLE, CHARTS, CASES = "sweep.csv", "sweep.html", "cases"


def sweep(
    inputs: Inputs,
    model: Model | PathLike | None = None,
    *,
    grid: Mapping[str, Iterable[Any]] | None = None,
    folder: PathLike | None = None,
    executor: Executor | None = None,
    workers: int | None = None,
    time_limit: float = 60,
    seed: int = 0,
    gap: float = 0.0,
    method: str = "default",
    solver: str | None = None,
    progress: Callable[[str], None] | None = None,
) -> pd.DataFrame:
    """Solve each input under each combination of the grid's values, and return a row for each case.

    `inputs` is a timetable, a list of them, or a mapping from names to them. `grid` lists the values
    of settings by dotted key, and of "duties", "method", "seed" and "time_limit". With a `folder`,
    each plan is saved as it finishes, saved cases are not solved again, and sweep.csv and sweep.html
    are written. Cases run on `workers` local processes (default: one for each core), or on any
    `concurrent.futures` executor. `progress` is given a line of text for each case. The other options
    are those of `solve`, for each case.

    A case that fails has the status "failed" and its cause in the column `error`; the others go on.

    Raises
    ------
    InputError
        If an input cannot be read, the grid is malformed, or the folder cannot be written.
    ModelError
        If no combination of the grid makes a model, as when a key is misspelt.
    """
    if workers is not None and (executor is not None or workers < 1):
        raise InputError("workers counts local processes: give 1 or more, and no executor")
    timetables = read_inputs(inputs)
    axes = checked_grid(grid or {}, len(timetables))
    options = {"time_limit": time_limit, "seed": seed, "gap": gap, "method": method, "solver": solver}
    cases = make_cases(timetables, as_model("metro" if model is None else model), axes, options)
    home, tell = None if folder is None else Path(folder), progress or (lambda line: None)
    if home:
        require_writable([home / TABLE, home / CHARTS, home / _file(cases[0])])

    rows = _saved_rows(cases, home) if home else {}
    for case in cases:
        if case.fault:
            tell(f"{case}: failed: {case.fault}")
    waiting = {case.key: case for case in cases if not case.fault and case.key not in rows}
    tell(f"Cases: {len(cases)}, of which {len(rows)} already done and {len(waiting)} to solve.")
    with ExitStack() as stack:
        if home and waiting:  # They are of other cases, and would mislead if this run were cut short.
            for name in (TABLE, CHARTS):
                (home / name).unlink(missing_ok=True)
        running = executor or stack.enter_context(LocalProcesses(workers))
        outcomes = stack.enter_context(closing(_outcomes(list(waiting.values()), running)))
        for number, (case, outcome) in enumerate(outcomes, 1):
            rows[case.key] = _keep(case, outcome, home)
            words = f"failed: {outcome}" if isinstance(outcome, str) else outcome.summary().splitlines()[0]
            tell(f"{number}/{len(waiting)} {case}: {words}")

    table = results_table([case.labels | (rows.get(case.key) or failed_row(case.fault)) for case in cases])
    if home:
        # Imported here, so that workers start without Altair.
        from crewgraph.sweeps.charts import write_charts

        write_table(table, home / TABLE)
        write_charts(table, list(axes), home / CHARTS)
    return table


def _file(case: Case) -> str:
    return f"{CASES}/{case.key}.json"


def _saved_rows(cases: list[Case], home: Path) -> dict[str, Row]:
    rows = {}
    for case in cases:
        # A file that is missing, damaged or of another version only means that the case is solved again.
        with suppress(CrewgraphError):
            rows[case.key] = solved_row(load_plan(home / _file(case)), _file(case))
    return rows


def _keep(case: Case, outcome: Plan | str, home: Path | None) -> Row:
    if isinstance(outcome, str):
        return failed_row(outcome)
    if home:
        outcome.save(home / _file(case))
    return solved_row(outcome, _file(case) if home else "")


def _outcomes(cases: list[Case], executor: Executor) -> Generator[tuple[Case, Plan | str], None, None]:
    """Yield each case as it ends, with its plan or the cause of its failure."""
    ended: SimpleQueue[Future[Plan]] = SimpleQueue()
    running: dict[Future[Plan], Case] = {}
    try:
        for case in cases:
            try:
                future = executor.submit(solve_case, case.packed())
            except Exception as error:  # A broken executor refuses, but what it has finished still counts.
                future = Future()
                future.set_exception(error)
            running[future] = case
            future.add_done_callback(ended.put)
            # An executor may do the work inside `submit`.
            while not ended.empty():
                yield running.pop(done := ended.get()), _outcome(done)
        while running:
            with suppress(Empty):  # An endless wait can miss Ctrl-C.
                yield running.pop(done := ended.get(timeout=0.2)), _outcome(done)
    finally:
        for future in running:
            future.cancel()


def _outcome(future: Future[Plan]) -> Plan | str:
    if future.cancelled():
        return "the executor cancelled it"
    if (error := future.exception()) is None:
        return future.result()
    return str(error) if isinstance(error, CrewgraphError) else f"{type(error).__name__}: {error}"
