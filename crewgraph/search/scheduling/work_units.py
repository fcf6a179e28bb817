"""Every search is a generator of steps, and each step says how much work it was.

Work is the literature's deterministic time. A wrong estimate shares the threads unfairly, and no worse.
"""

from collections.abc import Callable, Generator
from typing import NamedTuple, TypeVar

from crewgraph.master.rows import Rows
from crewgraph.pricing.pricer import Pricer
from crewgraph.search.generation.loop import Round

Result = TypeVar("Result")
Shown = TypeVar("Shown")

_WORK_A_ROUND = 2  # Python's own, however small the line.
_WORK_AN_ANCHOR = 0.01  # For each anchor, its share of the master. Pricing charges for itself.
_SQUARED_ROWS_A_WORK = 5000  # Simplex takes time as the square of the rows.
NODE_WORK = 0.1  # Even a node that is pruned unsolved counts for something, so that every turn ends.


class Step(NamedTuple):
    """What every search yields after a round, so that its caller can report, share out time, or stop it."""

    work: float
    """About the milliseconds that it took, reckoned from sizes so that runs can be repeated."""
    round: Round | None = None


Steps = Generator[Step, None, Result]


def round_work(pricer: Pricer) -> float:
    """One round of column generation on the method of multipliers, besides its pricing."""
    return _WORK_A_ROUND + len(pricer.anchors) * _WORK_AN_ANCHOR


def simplex_work(rows: Rows) -> float:
    """What an exact master adds to that."""
    return rows.demand.sum() ** 2 / _SQUARED_ROWS_A_WORK


def relayed(steps: Steps[Result], show: Callable[[Step], Shown | None]) -> Generator[Shown, None, Result]:
    """Yield what `show` makes of each step, unless that is None, and return the search's own result."""
    while True:
        try:
            step = next(steps)
        except StopIteration as end:
            return end.value
        if (shown := show(step)) is not None:
            yield shown


def taxed(steps: Steps[Result], factor: float) -> Steps[Result]:
    """The same steps, with their work counted so many times, which leaves more of the time to others."""
    return relayed(steps, lambda step: Step(factor * step.work))
