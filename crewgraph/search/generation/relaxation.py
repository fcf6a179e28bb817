"""Solving the master's relaxation over all duties, quickly or exactly."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from math import inf
from typing import NamedTuple, Protocol

import numpy as np

from crewgraph.master.engine import Engine, Solution
from crewgraph.master.multipliers import Multipliers
from crewgraph.master.rows import Rows
from crewgraph.master.simplex import OutOfTime
from crewgraph.pricing.columns import Columns
from crewgraph.pricing.pricer import Pricer
from crewgraph.search.generation.entering import BOUNDED, Ladder, Pricing
from crewgraph.search.generation.loop import Round, generate_columns
from crewgraph.search.scheduling.work_units import Step, Steps, round_work, simplex_work

EXACT_TOLERANCE = 1e-6  # A simplex value this near to a whole number is one.

# When `Approximate` stops. Stopping sooner saves rounds and weakens the bound, which holds all the same.
_SHARP_ERROR = 2e-3  # A value that meets the bound is believed if the covers' mean error is below this.
_STILL_ERROR = 1e-3  # A value that has only stopped moving needs better covers.
_WILD_ERROR = 1e-2  # With worse ones, the duals would prove nothing worth the time of exact pricing.
ROUGH_ACCURACY, _ROUGH_PATIENCE = 1e-3, 8  # Enough to round and to branch on. The last digits take longest.
_FAR_OFF = 0.01  # A bound further than this share from a stalled value earns a more thorough try.
_MOST_PATIENCES = 10  # A value that never comes to rest is given up after this many times the patience.
_LEAST_SCALE = 0.1  # Costs may cancel out, so accuracy is relative to at least this share of a typical cost.
_MARGIN_OF_ROOM = 0.04  # A node far from being pruned may be vague by this share of its way to the cutoff,
_WIDEST_MARGIN = 8  # up to this many times the usual margin.
# A node whose value rests above the cutoff can be pruned long before it is solved, by one exact pricing.
_RESTING_ROUNDS, _RESTING_SHARE = 4, 0.2  # In so many rounds it moves less than this share of its lead.
_PROOF_SPACING = 1.5  # A proof that falls short is tried again after this many times the rounds so far.
# Where costs come in steps, all that matters is which step the bound rounds up to. In shares of a step:
_SAME_STEP_WITHIN = 0.2  # a value further than this from the bound is still on the move;
_BOUND_NOISE, _VALUE_NOISE = 1e-4, 1e-2  # and so little above a step does not count as the next.

# How it runs.
_COSTLESS_UNIT = 0.1  # Stands for a segment's cost in phase 1, where an uncovered one costs 1.
_PRICING_SLACK = 1e-5  # In units. A duty that gains less is not worth a round.
_TIED_SLACK = 1e-9  # The same in a tie with the cutoff, where the slack of all duties must add up to nothing.
_ENTRIES_A_LATE_DUTY = 50  # With only a duty entering for so many first segments, the master is what lags.


class Relaxed(NamedTuple):
    """A node's relaxation, as far as it was solved."""

    pricer: Pricer
    rows: Rows
    solution: Solution
    bound: float
    """Infinite if no complete plan exists."""
    proof: Round | None = None
    """The round that gave the bound."""
    converged: bool = True
    """False if time or rounds ran out first."""
    is_rough: bool = False
    """True if it was slow to solve, and so was left at less than the accuracy asked for."""

    @property
    def floor(self) -> float:
        """A plan costs at least this plus any one of its duties' reduced cost under the proof's duals."""
        if self.proof is None or self.proof.least is None:
            return -inf
        return self.rows.dual_value(self.proof.solution.duals) + self.rows.gains(self.proof.least).sum()

    def after(self, now: Round) -> "Relaxed":
        """Take a round's solution, and its bound if that is the best so far."""
        latest = self._replace(solution=now.solution)
        return latest._replace(bound=now.bound, proof=now) if now.bound >= self.bound else latest


class Relaxation(Protocol):
    @property
    def tolerance(self) -> float:
        """How far from whole a value in its solutions must be to count as fractional."""

    def __call__(self, pricer: Pricer, rows: Rows, start: Solution, cutoff: float) -> Steps[Relaxed]:
        """Generate columns until the relaxation is solved, or its bound reaches the cutoff."""


@dataclass(frozen=True)
class Exact:
    """Column generation as in the textbook, with any engine that solves the master exactly."""

    engine: Callable[[Rows, Columns], Engine]
    pricing: Callable[[Pricer], Pricing] = Ladder
    tolerance: float = EXACT_TOLERANCE

    def __call__(self, pricer: Pricer, rows: Rows, start: Solution, cutoff: float) -> Steps[Relaxed]:
        result = Relaxed(pricer, rows, start, -inf)
        with suppress(OutOfTime):
            for now in generate_columns(self.engine(rows, start.columns), self.pricing(pricer)):
                result = result.after(now)
                yield Step(round_work(pricer) + simplex_work(rows), now)
                if result.bound >= cutoff or pricer.budget.spent:
                    break
        return result._replace(converged=not pricer.budget.spent)


@dataclass(frozen=True)
class Approximate:
    """Column generation on the method of multipliers, until the bound is within `accuracy` of the value."""

    unit: float
    """A typical cost for one segment."""
    accuracy: float = 1e-4
    """As a share of the value."""
    patience: int = 20
    """The most rounds without progress."""
    until: float = inf
    """The time at which to settle for what there is."""
    most_rounds: float = inf
    """The round after which to do so."""
    rough_after: float = inf
    """The work of its rounds, after which `ROUGH_ACCURACY` will do."""
    seed: int = 0
    tolerance: float = 0.03
    """Smaller fractions may be the master's own error, so a branch on one might change nothing."""

    def __call__(self, pricer: Pricer, rows: Rows, start: Solution, cutoff: float) -> Steps[Relaxed]:
        budget = pricer.budget
        unit = self.unit if pricer.problem.weighs_costs else _COSTLESS_UNIT
        master = Multipliers(rows, start, unit, self.seed)
        ladder = Ladder(pricer, BOUNDED, slack=_PRICING_SLACK * unit, seed=self.seed)
        best = Relaxed(pricer, rows, start, -inf)
        values: list[float] = []
        late, fresh_start, next_proof = False, 0, 0.0
        for now in generate_columns(master, ladder):
            best = best.after(now)
            yield Step(round_work(pricer), now)
            if len(values) * round_work(pricer) > self.rough_after:
                best = best._replace(is_rough=True)
            margin = self._margin(best, cutoff, unit)
            if best.bound >= cutoff or budget.spent:
                break
            if _is_tied(best, cutoff, margin):
                margin = 0.0
                ladder.slack = _TIED_SLACK * unit
            if _is_sharp(best, margin):
                break
            values.append(now.solution.objective)
            if len(values) >= next_proof and now.least is None and _rests_above(values, cutoff):
                best, next_proof = best.after(_proved(now, ladder, rows)), _PROOF_SPACING * len(values)
                if best.bound >= cutoff:
                    break
            late = budget.used > self.until or len(values) >= self.most_rounds
            if late or self._has_stalled(best, values[fresh_start:], margin):
                if not late or now.solution.error < _WILD_ERROR:
                    best = best.after(_proved(now, ladder, rows))
                if late or _is_sharp(best, _FAR_OFF * _scale(best, unit)) or not ladder.search_harder():
                    break
                fresh_start = len(values)
            if len(now.entering) <= len(pricer.anchors) // _ENTRIES_A_LATE_DUTY:
                master.work_harder()
        return best._replace(converged=not (late or budget.spent))

    def _margin(self, relaxed: Relaxed, cutoff: float, unit: float) -> float:
        """The difference in cost that is too small to go on for."""
        value = relaxed.solution.objective
        margin = (ROUGH_ACCURACY if relaxed.is_rough else self.accuracy) * _scale(relaxed, unit)
        if cutoff == inf:
            return margin
        return float(np.clip(_MARGIN_OF_ROOM * (cutoff - value), margin, _WIDEST_MARGIN * margin))

    def _has_stalled(self, relaxed: Relaxed, values: Sequence[float], margin: float) -> bool:
        """True once the master's value is tailing off, or has had all the rounds that it may."""
        patience = _ROUGH_PATIENCE if relaxed.is_rough else self.patience
        if len(values) <= patience:
            return False
        still = np.ptp(values[-patience:]) < margin and relaxed.solution.error < _STILL_ERROR
        return still or len(values) > _MOST_PATIENCES * self.patience


def _scale(relaxed: Relaxed, unit: float) -> float:
    """The cost of which an accuracy is a share."""
    return max(abs(relaxed.solution.objective), _LEAST_SCALE * unit * float(relaxed.rows.demand.sum()))


def _is_tied(relaxed: Relaxed, cutoff: float, margin: float) -> bool:
    """True if the value cannot be told from the cutoff, so that a sharper bound may well prune the node.

    Branching would not, since each child would fall short by as much. Where costs come in steps,
    rounding the bound up breaks the tie.
    """
    value = relaxed.solution.objective
    may_reach = value + relaxed.solution.error * abs(value) >= cutoff
    return may_reach and abs(value - cutoff) <= margin and not relaxed.pricer.problem.cost_step


def _rests_above(values: Sequence[float], cutoff: float) -> bool:
    latest = values[-_RESTING_ROUNDS:]
    return len(latest) == _RESTING_ROUNDS and np.ptp(latest) < _RESTING_SHARE * (latest[-1] - cutoff)


def _is_sharp(relaxed: Relaxed, margin: float) -> bool:
    """True if the bound is as good as the master's value, which is the most that it could become."""
    value, bound = relaxed.solution.objective, relaxed.bound
    near = abs(value - bound) <= margin or _same_step(bound, value, relaxed.pricer.problem.cost_step)
    return near and relaxed.solution.error < _SHARP_ERROR


def _same_step(bound: float, value: float, step: float) -> bool:
    """True if the bound, rounded up to a possible cost, is already what the value would give."""
    if not step or abs(value - bound) >= _SAME_STEP_WITHIN * step:
        return False
    return np.ceil(bound / step - _BOUND_NOISE) >= np.ceil(value / step - _VALUE_NOISE)


def _proved(now: Round, ladder: Ladder, rows: Rows) -> Round:
    """The round with the bound that the ladder's top gives, where a lower rung had been enough to go on."""
    least = ladder.prove(now.solution.duals)
    return now._replace(bound=rows.bound(now.solution.duals, least), least=least)


@dataclass(frozen=True)
class Polished:
    """One relaxation finds the columns, and an exact one finishes."""

    quick: Relaxation
    exact: Exact
    tolerance: float = EXACT_TOLERANCE

    def __call__(self, pricer: Pricer, rows: Rows, start: Solution, cutoff: float) -> Steps[Relaxed]:
        rough = yield from self.quick(pricer, rows, start, cutoff)
        if rough.bound >= cutoff or not rough.converged:
            return rough
        result = yield from self.exact(pricer, rows, rough.solution.trimmed(), cutoff)
        if result.bound >= rough.bound:
            return result
        return result._replace(bound=rough.bound, proof=rough.proof)
