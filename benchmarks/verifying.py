"""Checks the kept plans that beat a published cost. Each is named for its case and its cost."""

from pathlib import Path

import crewgraph
from benchmarks.cases import Case
from benchmarks.solving import Record, problem_of, verdict


def verify(case: Case, folder: Path, duties: Path, checker: Path | None) -> Record:
    segments, model = problem_of(case, folder)
    plan = crewgraph.check(segments, duties, model)
    return {
        "case": case.name,
        "duties": plan.duty_count,
        "cost": plan.cost,
        "best known": case.best_known,
        "checked": verdict(plan, case.file_in(folder), checker),
    }
