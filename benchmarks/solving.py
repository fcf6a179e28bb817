"""Measures crewgraph on one case. Each function here is run in a process of its own."""

import resource
import runpy
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pandas as pd

import crewgraph
from benchmarks.cases import Case, Target
from benchmarks.rule_books import settle
from crewgraph.timetable import segments_csv

Record = dict[str, Any]
_AUSTRIAN_BUS = Path(__file__).parent.parent / "examples" / "contracts" / "austrian_bus.py"


def warm_up() -> None:
    """Import everything and load the compiled code, so that neither is counted."""
    line = crewgraph.synthetic_line(peak_headway="30min", off_peak_headway="50min")
    for model in ("metro", "bus", "rail"):
        crewgraph.solve(line, model, time_limit=0.7)


def segments_of(case: Case, folder: Path) -> pd.DataFrame:
    if isinstance(case.source, str):
        return crewgraph.read_segments(folder / case.source, **case.reading)
    return case.source() if callable(case.source) else crewgraph.synthetic_line(**case.source)


def problem_of(case: Case, folder: Path) -> tuple[pd.DataFrame, crewgraph.Model]:
    if case.model == "austrian-bus":
        segments, model = runpy.run_path(str(_AUSTRIAN_BUS))["read_instance"](folder / str(case.source))
        return segments, model.with_settings({"name": case.model})
    segments = segments_of(case, folder)
    return segments, crewgraph.load_model(case.model, settings=case.settings | settle(case, segments))


def measure(case: Case, folder: Path, seed: int, checker: Path | None, records: Path | None) -> Record:
    segments, model = problem_of(case, folder)
    warm_up()
    steps: list[crewgraph.Progress] = []
    plan = crewgraph.solve(
        segments,
        model,
        time_limit=case.time_limit,
        gap=case.gap,
        fewest=case.fewest,
        seed=seed,
        progress=steps.append,
    )
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    best = plan.cost if plan.legal else None
    steps.append(
        crewgraph.Progress(
            seconds=plan.seconds, phase="end", best=best, bound=plan.lower_bound, duties=plan.duty_count
        )
    )
    if records and best and case.best_known and best < case.best_known:
        records.mkdir(parents=True, exist_ok=True)
        plan.duties[["duty", "segment"]].to_csv(records / f"{case.name}-{best:.0f}.csv", index=False)
    return {
        "segments": len(segments),
        "status": plan.status,
        "duties": plan.duty_count,
        "cost": plan.cost,
        "bound": plan.lower_bound,
        "gap": plan.gap,
        "gap in duties": plan.gap_in_duties,
        "over the best known": f"{best / case.best_known - 1:.3%}" if best and case.best_known else None,
        "uncovered": len(plan.uncovered),
        "proved impossible": any(note.startswith("It is proved that no complete") for note in plan.notes),
        "first plan": seconds_to(Target(case.time_limit), steps),
        "reached": [seconds_to(target, steps) for target in case.targets],
        "seconds": plan.seconds,
        "limit held": limit_held(plan.seconds, case.time_limit),
        "cache warm": all(step.phase != "compiling" for step in steps),
        "peak MB": peak,
        "checked": verdict(plan, case.file_in(folder), checker if case.is_reference else None),
    }


def limit_held(seconds: float, limit: float) -> bool:
    return seconds <= 1.1 * limit + 2


def seconds_to(target: Target, steps: list[crewgraph.Progress]) -> float | None:
    """When a complete plan first had the target's duties and gap, however late that was."""
    for step in steps:
        if step.best is None or (target.duties is not None and (step.duties or 0) > target.duties):
            continue
        if target.gap is None or (
            step.bound is not None and step.best - step.bound <= max(target.gap, 1e-6) * abs(step.best)
        ):
            return step.seconds
    return None


def verdict(plan: crewgraph.Plan, file: Path | None, checker: Path | None) -> str:
    """Say "yes" if crewgraph's checker, and the outside one if there is any, accept the plan."""
    checked = crewgraph.check(plan.segments, plan.duties, plan.model)
    if not checked.legal or abs(checked.cost - plan.cost) > 1e-6 * max(abs(plan.cost), 1):
        return "INCOMPLETE" if plan.uncovered else "REJECTED by crewgraph.check"
    if checker is None:
        return "yes"
    with TemporaryDirectory() as scratch:
        duties = Path(scratch, "duties.csv")
        duties.write_text(segments_csv(plan.duties), encoding="utf-8")
        if file is None:
            file = Path(scratch, "segments.csv")
            file.write_text(segments_csv(plan.segments), encoding="utf-8")
        program = [sys.executable, checker] if checker.suffix == ".py" else [checker]
        outside = subprocess.run([*program, plan.model.name, file, duties], capture_output=True, text=True)
    if outside.returncode:
        return f"REJECTED by {checker.name}: {' '.join((outside.stdout + outside.stderr).split())[-200:]}"
    return "yes"


def trips_of(case: Case, folder: Path) -> list[tuple[int, int]]:
    segments = segments_of(case, folder)
    return list(zip(segments.departure.tolist(), segments.arrival.tolist(), strict=True))


def check_positions(case: Case, folder: Path, duties: list[list[int]], checker: Path | None) -> str:
    """The verdict on a baseline's plan, whose segments are positions in `trips_of`."""
    segments = segments_of(case, folder)
    plan = crewgraph.check(segments, [list(segments.segment.iloc[duty]) for duty in duties], case.model)
    return verdict(plan, case.file_in(folder), checker)
