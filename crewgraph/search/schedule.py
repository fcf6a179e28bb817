"""Shares the threads among searches, in turns of equal work, and stops them when the gap is closed.

Searches learn of each other's results only between turns, so a run does not depend on timing.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from math import inf, isfinite

from crewgraph._budget import Budget
from crewgraph.master.simplex import OutOfTime
from crewgraph.rules.arrays import Array
from crewgraph.search.incumbent import Incumbent
from crewgraph.search.part import Part
from crewgraph.search.progress import Progress
from crewgraph.search.relaxation import Steps

_TURN = 100.0
_LEAST_PATIENCE = 1500.0


@dataclass
class Worker:
    part: Part
    steps: Steps[None]
    incumbent: Incumbent | None = None
    """Its own copy, if other workers share its part."""
    credit: float = 0.0
    done: bool = False


class Schedule:
    def __init__(
        self,
        parts: Sequence[Part],
        budget: Budget,
        gap: float,
        report: Callable[[Progress], None],
        locked: tuple[int, float],
    ) -> None:
        self.parts, self.budget, self.gap = parts, budget, gap
        self._report, (self._locked_count, self._locked_cost) = report, locked
        self._phase, self._round = "start", 0
        self._last = Progress(seconds=-inf, phase="")

    @property
    def cost(self) -> float:
        """Infinite until every part has a complete plan."""
        scores = [part.incumbent.score for part in self.parts]
        return self._locked_cost + sum(score.cost if score.complete else inf for score in scores)

    @property
    def bound(self) -> float:
        bounds = [part.incumbent.score.cost if part.solved else part.bound for part in self.parts]
        return inf if inf in bounds else self._locked_cost + sum(bounds)

    def in_book(self, select: Callable[[Part], Iterable[Array]]) -> list[Array]:
        """Gather duties or segments from all parts, numbered as in the rule book."""
        return [part.problem.members[local] for part in self.parts for local in select(part)]

    def run(self, phase: str, workers: list[Worker]) -> None:
        """Give the workers turns until they are done, the time is up, or the plan is good enough."""
        self._phase, work = phase, 0.0
        while not (self.cost < inf and self.cost - self.bound <= self.gap * abs(self.cost)):
            workers = [w for w in workers if not (w.done or w.part.solved or _given_up(w.part, work))]
            if not workers:
                break
            turn = max(_TURN, *(-worker.credit for worker in workers))
            for worker in workers:
                worker.credit += turn
            self.budget.map(self._take_turn, [worker for worker in workers if worker.credit >= 0])
            work += turn
            self._exchange(workers, work)
            self.report()
            if self.budget.spent:
                break
        self.report(always=True)

    def _take_turn(self, worker: Worker) -> None:
        try:
            # A search that sees the time is up ends at once, and hands over what it has.
            while worker.credit >= 0 or (self.budget.spent and worker.incumbent is None):
                step = next(worker.steps)
                worker.credit -= step.work
                if step.round is not None and worker.incumbent is None:
                    self._round += 1
                    worker.part.relaxed_value = step.round.solution.objective
                    self.report(always=True)
        except (StopIteration, OutOfTime):
            worker.done = True

    def _exchange(self, workers: list[Worker], work: float) -> None:
        sharing = [(worker.part, worker.incumbent) for worker in workers if worker.incumbent is not None]
        for part, own in sharing:
            before = part.incumbent.score
            part.incumbent.offer(own.duties)
            if part.incumbent.score < before._replace(cost=before.cost - 1e-9):
                part.improved_at = work
            while part.after_turn:
                part.after_turn.pop()()
        for part, own in sharing:
            own.duties, own.score = part.incumbent.duties, part.incumbent.score
        self._round += bool(sharing)

    def report(self, *, always: bool = False) -> None:
        """Tell the caller, if there is news or there has been none for a while."""
        values = [part.relaxed_value for part in self.parts if part.relaxed_value is not None]
        in_root = self._phase == "root" and len(values) == len(self.parts)
        now = Progress(
            seconds=self.budget.used,
            phase=self._phase,
            round=self._round,
            lp=self._locked_cost + sum(values) if in_root else None,
            bound=self.bound if isfinite(self.bound) else None,
            best=self.cost if isfinite(self.cost) else None,
            duties=self._locked_count + sum(len(part.incumbent.duties) for part in self.parts),
            uncovered=sum(part.problem.size - len(part.incumbent.duties.stops) for part in self.parts),
        )
        last = self._last
        if (
            always
            or now.seconds > last.seconds + 0.5
            or (now.best, now.uncovered) != (last.best, last.uncovered)
        ):
            self._last = now
            self._report(now)


def _given_up(part: Part, work: float) -> bool:
    """With no gap left to close, a part is improved only while that pays."""
    return part.exhausted and work > 3 * part.improved_at + _LEAST_PATIENCE
