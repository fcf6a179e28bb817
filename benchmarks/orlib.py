"""Measures crewgraph on a set of OR-Library cases, and invents such a set."""

import csv
import random
from pathlib import Path
from time import perf_counter
from typing import Any

Problem = tuple[Path, int]
"""A file, and the number of duties."""


def listed_optima(folder: Path) -> dict[Problem, float]:
    with (folder / "optima.csv").open(newline="", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    return {(folder / f"{row['instance']}.txt", int(row["crews"])): float(row["cost"]) for row in rows}


def invent(folder: Path, sizes: tuple[int, ...] = (100, 200, 300)) -> list[Problem]:
    """Write random files in OR-Library's form. Each hides a plan, so that its cases have one."""
    problems, longest = [], 480
    for size in sizes:
        draw, tasks, hidden, duties = random.Random(size), list[tuple[int, int]](), set(), 0
        while len(tasks) < size:
            time, duties = draw.randrange(1100), duties + 1
            for place in range(min(draw.randint(2, 3), size - len(tasks))):
                hidden |= {(len(tasks) - 1, len(tasks))} if place else set()
                tasks.append((time, time + draw.randint(40, 120)))
                time = tasks[-1][1] + draw.randint(1, 50)
        lines = [f"{size} {longest}", *(f"{start} {end}" for start, end in tasks)]
        lines += [
            f"{i + 1} {j + 1} {after[0] - before[1] + draw.randint(20, 200)}"
            for i, before in enumerate(tasks)
            for j, after in enumerate(tasks)
            if (i, j) in hidden or (0 < after[0] - before[1] <= 240 and draw.random() < 0.15)
        ]
        (path := folder / f"random{size}.txt").write_text("\n".join(lines) + "\n")
        problems += [(path, duties + extra) for extra in range(3)]
    return problems


def measure(problems: list[Problem], seed: int, time_limit: float, checker: Path | None) -> dict[str, Any]:
    """Reading each file is timed, as it is for the baseline; checking the plans is not."""
    import crewgraph
    from benchmarks.solving import limit_held, verdict, warm_up

    warm_up()
    costs, times, verdicts = [], [], set()
    for path, duties in problems:
        began = perf_counter()
        model = crewgraph.load_model("orlib", settings={"duties.exactly": duties})
        plan = crewgraph.solve(crewgraph.read_segments(path), model, time_limit=time_limit, seed=seed)
        times.append(perf_counter() - began)
        costs.append(plan.cost if plan.status == "optimal" else None)
        verdicts.add(verdict(plan, path, checker))
    return {
        "costs": costs,
        "times": times,
        "limit held": limit_held(max(times), time_limit),
        "checked": min(verdicts - {"yes"}, default="yes"),
    }
