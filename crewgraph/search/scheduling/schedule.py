"""Shares the threads among searches, in turns of equal work, and stops them when the gap is closed.

Searches learn of each other's results only between turns, so a run does not depend on timing.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import inf, isfinite

from crewgraph._budget import Budget
from crewgraph.rules.duty import Duty
from crewgraph.search.incumbent import Incumbent
from crewgraph.search.independent_part import Part
from crewgraph.search.scheduling.progress import Progress
from crewgraph.search.scheduling.work_units import Steps, round_work

# In work, as `Step` counts it. Long turns keep the threads busy; short ones end a quick solve promptly.
_SHORTEST_TURN, _LONGEST_TURN = 60.0, 400
_TURNS_SO_FAR = 20  # Between those limits, a turn is the work so far over this.
_LEAST_ROUNDS_A_TURN = 2  # But on a large part it is long enough for this many rounds.

# When no search can raise a part's bound, how long to go on without a better plan. Longer may yet find one.
_PATIENCE_A_SEGMENT, _MOST_PATIENCE = 10, 500.0
_PATIENCE_GROWTH = 2  # The work until the last improvement counts this many times.
_LEAST_IMPROVEMENT = 1e-9  # Less is rounding error.

_REAL_GAIN = 0.02  # Of the gap. While the plan gains less than this, its bound is favoured.
_LEAST_PART_SHARE = 0.15  # Parts share the work as their gaps do, but none gets less than this of the most.

_QUIET_SECONDS = 0.5  # The longest that the caller goes without a report, so long as turns end.


@dataclass
class Worker:
    """One search on one part, and its account of work."""

    part: Part
    steps: Steps[None]
    incumbent: Incumbent | None = None
    """Its own copy, if other workers share its part. A worker without one has each round reported."""
    share: float = 1.0
    """Of the work of a full turn."""
    favour: float = 1.0
    """The most by which its share grows while no better plan is found."""
    after_turn: Callable[[], None] = lambda: None
    """Called while no worker runs."""
    credit: float = 0.0
    """The work that it may still do. A long step leaves a debt, which later turns pay off."""
    done: bool = False


class Schedule:
    """`locked` is the number and the cost of the duties that are in no part."""

    def __init__(
        self,
        parts: Sequence[Part],
        budget: Budget,
        gap: float,
        report: Callable[[Progress], None],
        locked: tuple[int, float],
    ) -> None:
        self.parts = parts
        self.budget = budget
        self.gap = gap
        self._report = report
        self._locked_count, self._locked_cost = locked
        self.when_impossible: Callable[[], None] | None = None
        """Called once, between turns, when it is proved that no complete plan exists."""
        self._given_up = False
        self._phase = "start"
        self._round = 0
        self._last = Progress(seconds=-inf, phase="")

    @property
    def cost(self) -> float:
        """Infinite until every part has a complete plan."""
        scores = [part.incumbent.score for part in self.parts]
        return self._locked_cost + sum(score.cost if score.complete else inf for score in scores)

    @property
    def bound(self) -> float:
        """Infinite if some part is proved to have no complete plan."""
        bounds = [part.proved for part in self.parts]
        return inf if inf in bounds else self._locked_cost + sum(bounds)

    def best_duties(self) -> list[Duty]:
        """The incumbents of all parts, numbered as in the rule book."""
        return [duty for part in self.parts for duty in part.problem.as_plan(part.incumbent.duties)]

    def give_up(self) -> None:
        self._given_up = True

    def run(self, phase: str, workers: list[Worker]) -> None:
        """Give the workers turns until they are done, the time is up, or the plan is good enough."""
        self._phase = phase
        work = 0.0
        while not (self._within_gap() or self._given_up):
            workers = [worker for worker in workers if _has_work(worker, work)]
            if not workers:
                break
            turn = _turn_length(workers, work)
            widest_gap = max(_open_gap(worker.part) for worker in workers)
            for worker in workers:
                worker.credit += turn * _share_of(worker, work, widest_gap)
            due = [worker for worker in workers if worker.credit > 0 or self._must_finish(worker)]
            self.budget.map(self._take_turn, due)
            work += turn
            self._exchange([worker for worker in workers if worker.incumbent is not None], work)
            self.report()
            if self.bound == inf and self.when_impossible is not None:
                react, self.when_impossible = self.when_impossible, None
                react()
            if self.budget.spent and not any(self._must_finish(worker) for worker in workers):
                break
        self.report(always=True)

    def _within_gap(self) -> bool:
        return self.cost < inf and self.cost - self.bound <= self.gap * abs(self.cost)

    def _must_finish(self, worker: Worker) -> bool:
        """A search that sees the time is up ends at once, and hands over what it has."""
        return self.budget.spent and worker.incumbent is None and not worker.done

    def _take_turn(self, worker: Worker) -> None:
        while (worker.credit > 0 and not self.budget.spent) or self._must_finish(worker):
            self.budget.collect()  # Whatever this thread did before is not this worker's.
            step = next(worker.steps, None)
            if step is None:
                worker.done = True
                return
            worker.credit -= step.work + self.budget.collect()
            if step.round is not None and worker.incumbent is None:
                self._round += 1
                worker.part.relaxed_value = step.round.solution.objective
                if self._phase == "root":
                    worker.part.prove(step.round.bound)
                self.report(always=True)

    def _exchange(self, workers: list[Worker], work: float) -> None:
        """Gather each worker's best plan into its part's, and hand the result back to all."""
        for worker in workers:
            best = worker.part.incumbent
            before = best.score
            if worker.incumbent is not None and worker.incumbent.changed:
                best.offer(worker.incumbent.duties)
            if best.score < before._replace(cost=before.cost - _LEAST_IMPROVEMENT):
                worker.part.improved_at = work
            if best.score < before._replace(cost=before.cost - _REAL_GAIN * _open_gap(worker.part)):
                worker.part.gained_at = work
        for worker in workers:
            if worker.incumbent is not None:
                worker.incumbent.follow(worker.part.incumbent)
            worker.after_turn()
        if workers:
            self._round += 1

    def report(self, *, always: bool = False) -> None:
        """Tell the caller, if there is news or there has been none for a while."""
        now, last = self._progress(), self._last
        news = (now.best, now.uncovered) != (last.best, last.uncovered)
        if always or news or now.seconds > last.seconds + _QUIET_SECONDS:
            self._last = now
            self._report(now)

    def _progress(self) -> Progress:
        values = [part.relaxed_value for part in self.parts if part.relaxed_value is not None]
        in_root = self._phase == "root" and len(values) == len(self.parts)
        return Progress(
            seconds=self.budget.used,
            phase=self._phase,
            round=self._round,
            lp=float(self._locked_cost + sum(values)) if in_root else None,
            bound=float(self.bound) if isfinite(self.bound) else None,
            best=self.cost if isfinite(self.cost) else None,
            duties=self._locked_count + sum(len(part.incumbent.duties) for part in self.parts),
            uncovered=sum(
                part.incumbent.score.uncovered + int(part.unreachable.sum()) for part in self.parts
            ),
        )


def _turn_length(workers: list[Worker], work: float) -> float:
    longest_round = max(round_work(worker.part.pricer) for worker in workers)
    return max(_SHORTEST_TURN, min(work / _TURNS_SO_FAR, _LONGEST_TURN), _LEAST_ROUNDS_A_TURN * longest_round)


def _open_gap(part: Part) -> float:
    """0 unless the part has both a complete plan and a bound."""
    score = part.incumbent.score
    return max(score.cost - part.bound, 0.0) if score.complete and isfinite(part.bound) else 0.0


def _share_of(worker: Worker, work: float, widest_gap: float) -> float:
    if not worker.part.incumbent.score.complete:
        return worker.share
    gap = _open_gap(worker.part)
    part_share = max(gap / widest_gap, _LEAST_PART_SHARE) if gap else 1.0
    stagnation = (work + _SHORTEST_TURN) / (worker.part.gained_at + _SHORTEST_TURN)
    return part_share * worker.share * min(stagnation, worker.favour)


def _has_work(worker: Worker, work: float) -> bool:
    return worker.part.is_wanted and not (worker.done or worker.part.solved or _given_up(worker.part, work))


def _given_up(part: Part, work: float) -> bool:
    """With no gap left to close, a part is improved only while that pays."""
    size = part.problem.size
    patience = min(_MOST_PATIENCE, _PATIENCE_A_SEGMENT * size) + size
    if (
        not part.incumbent.score.complete
    ):  # Every segment more that is covered counts, so it tries far longer.
        patience += size**2
    return part.exhausted and work > _PATIENCE_GROWTH * part.improved_at + patience
