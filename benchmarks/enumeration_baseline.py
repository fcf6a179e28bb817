"""A baseline for OR-Library's files that shares no code with crewgraph: list every duty, then one MIP."""

from functools import lru_cache
from pathlib import Path
from time import perf_counter
from typing import Any

import highspy
import numpy as np


def all_duties(path: Path) -> tuple[int, list[tuple[int, ...]], list[int]]:
    """The number of tasks, every legal duty, and the duties' costs."""
    count, longest, *rest = map(int, path.read_text().split())
    starts, ends, arcs = rest[: 2 * count : 2], rest[1 : 2 * count : 2], rest[2 * count :]
    followers: list[list[tuple[int, int]]] = [[] for _ in range(count)]
    for before, after, cost in zip(arcs[::3], arcs[1::3], arcs[2::3], strict=True):
        followers[before - 1].append((after - 1, cost))
    duties, costs = [], []
    stack: list[tuple[tuple[int, ...], int]] = [
        ((task,), 0) for task in range(count) if ends[task] - starts[task] <= longest
    ]
    while stack:
        duty, cost = stack.pop()
        duties.append(duty)
        costs.append(cost)
        latest = starts[duty[0]] + longest
        stack += [((*duty, task), cost + more) for task, more in followers[duty[-1]] if ends[task] <= latest]
    return count, duties, costs


def _partitioning(count: int, duties: list[tuple[int, ...]], costs: list[int], wanted: int) -> highspy.Highs:
    """A row for each task, and a last one that counts the duties."""
    highs, size = highspy.Highs(), len(duties)
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0.0)
    sides, no_entries = np.append(np.ones(count), wanted), np.zeros(0, np.int32)
    highs.addRows(count + 1, sides, sides, 0, np.zeros(count + 1, np.int32), no_entries, np.zeros(0))
    rows = np.array([row for duty in duties for row in (*duty, count)], np.int32)
    starts = np.cumsum([0, *(len(duty) + 1 for duty in duties[:-1])]).astype(np.int32)
    matrix = len(rows), starts, rows, np.ones(len(rows))
    highs.addCols(size, np.array(costs, float), np.zeros(size), np.ones(size), *matrix)
    highs.changeColsIntegrality(size, np.arange(size, dtype=np.int32), np.ones(size, np.uint8))
    return highs


def measure(problems: list[tuple[Path, int]], time_limit: float) -> dict[str, Any]:
    """Each file is enumerated once, for all its cases. A cost is None unless it is proved optimal."""
    enumerated, costs, times = lru_cache(1)(all_duties), [], []
    for path, duties in problems:
        began = perf_counter()
        highs = _partitioning(*enumerated(path), duties)
        highs.setOptionValue("time_limit", float(time_limit))
        highs.run()
        solved = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        costs.append(round(highs.getObjectiveValue()) if solved else None)
        times.append(perf_counter() - began)
    return {"costs": costs, "times": times}
