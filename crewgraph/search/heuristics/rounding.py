"""From a fractional solution to whole duties, with few choices fixed, or none.

Each connection earns a reward in proportion to the flow already on it, so that flow gathers on fewer and
fewer connections. While column generation goes on, the rewards rise wherever flows are still fractional.
Elsewhere they stay low, so the duties there can still give way. The nearest in the literature are
concave penalty methods and the perturbation heuristic of "rapid branching". What is left, a dive finishes.
"""

from dataclasses import dataclass
from math import ceil, inf

import numpy as np

from crewgraph._arrays import Array
from crewgraph._budget import Budget
from crewgraph.master.engine import Solution
from crewgraph.master.multipliers import Multipliers
from crewgraph.master.rewarded import Rewarded, Temper
from crewgraph.master.rows import Rows
from crewgraph.pricing.columns import Columns
from crewgraph.pricing.pricer import Pricer
from crewgraph.search.generation.entering import LIGHT, QUICK, Ladder, most_used
from crewgraph.search.scheduling.work_units import Step, Steps, round_work

_PRICING_SLACK = 1e-4  # In units. No bound is wanted here, so duties that gain less are passed over.

# The rise of the rewards.
_HIGHEST_REWARD = 20.0  # In units. By then costs have no say, and a higher reward would settle nothing more.
_LENGTH = 1.6  # In rises at full pace. Above 1, since most rewards rise at less than that.
_PACE_AN_INDECISION = 3  # A segment's reward rises at full pace once its indecision is 1 over this.
_INSTANT = 1e-9  # Seconds. The clock stands still while another thread compiles, and this is divided by.
_REWARDED_WORK = 1.2  # A round with rewards, over a plain one.

# The dive. Fixing more at a time is quicker, and goes wrong more often.
_NEARLY_CHOSEN = 0.8  # As many duties are fixed as have a value above this,
_FIXED_SHARE, _HURRIED_SHARE = 0.06, 0.3  # and at least this share of all: in good time, and when late.
_ROUNDS_A_FIXING = 5
_DIVE_STIFFNESS = 4  # Over the usual, so that the duals catch up with a fixing in those few rounds.

_ROUNDS_AFTER_FIRMING = 8  # To replace the duties that the fixed connections rule out.
_COUNT_NOISE = 0.05  # An inexact master may have this many duties too many.
_USUAL_TEMPER = Temper()


@dataclass(frozen=True)
class Rounding:
    """The settings of one rounding. Slower ones, of more rounds, tend to end better."""

    unit: float
    """A typical cost for one segment. Rewards are multiples of it."""
    seed: int
    rounds: int = 40
    """The rounds in which a reward that rises at full pace reaches the last."""
    first_reward: float = 0.01
    last_reward: float = _HIGHEST_REWARD
    evenness: float = 0.15
    """The share of the full pace at which rewards rise where flows are whole."""
    temper: Temper = _USUAL_TEMPER
    count_first: bool = True
    """Whether to round the number of duties up before anything else."""
    spare_duties: float = inf
    """How many more than that it may then use. High rewards would pay for any number."""
    firm_above: float = inf
    """A connection with more flow than this is fixed at the start, which makes its two segments one."""
    until: float = inf
    """The time by which to be done, at the price of a faster rise."""

    def __call__(self, pricer: Pricer, rows: Rows, solution: Solution) -> Steps[Columns]:
        """Return duties that share no segment, and cover all the rows if it can."""
        budget = pricer.budget
        began = budget.used
        if self.count_first and not pricer.problem.has_one_price(solution.columns):
            rows = _with_whole_count(rows, solution, self.spare_duties)
        pricer, solution = yield from self._fix_firm_connections(pricer, rows, solution)
        connections = len(pricer.problem.edges.before)
        master = Rewarded(rows, solution, self.unit, connections, self.seed, self.temper)
        master.rewards[:] = self.first_reward * self.unit
        ladder = Ladder(pricer, [QUICK], slack=_PRICING_SLACK * self.unit, seed=self.seed)
        rounds_done, rise_left = 0, _LENGTH
        while rise_left > 0 and rows.demand.any() and not budget.spent:
            solution = master.solve()
            whole = solution.rounded(rows.shared)
            if rows.score(whole).complete:
                return whole
            master.add(ladder(solution.duals, master.columns, master.rebates()).columns)
            yield Step(_REWARDED_WORK * round_work(pricer))
            rounds_done += 1
            stride = max(1 / self.rounds, rise_left / self._affordable_rounds(budget, began, rounds_done))
            master.rewards = self._raised(master.rewards, master.indecision(), stride)
            rise_left -= stride
        return (yield from self._dive(pricer, rows, solution))

    def _fix_firm_connections(
        self, pricer: Pricer, rows: Rows, solution: Solution
    ) -> Steps[tuple[Pricer, Solution]]:
        """Aggregation: what is left is a much smaller problem, at the price of a slightly dearer optimum."""
        before, after = pricer.problem.edges
        firm = solution.flows(len(before)) > self.firm_above
        if not firm.any():
            return pricer, solution
        scope = pricer.problem.whole.forcing(before[firm], after[firm])
        pricer = pricer.within(scope)
        master = Multipliers(rows, solution.within(scope), self.unit, self.seed)
        return pricer, (yield from self._solve_again(pricer, master, _ROUNDS_AFTER_FIRMING))

    def _affordable_rounds(self, budget: Budget, began: float, rounds_done: int) -> float:
        """How many more rounds there is time for, at the speed so far. At least 1."""
        taken = max(budget.used - began, _INSTANT)
        return max((self.until - budget.used) * rounds_done / taken, 1)

    def _raised(self, rewards: Array, indecision: Array, stride: float) -> Array:
        """The next rewards. At full pace they go `stride` of the way from first to last, geometrically."""
        pace = self.evenness + (1 - self.evenness) * np.minimum(_PACE_AN_INDECISION * indecision, 1)
        rise = (self.last_reward / self.first_reward) ** (stride * pace)
        return np.minimum(rewards * rise, self.last_reward * self.unit)

    def _dive(self, pricer: Pricer, rows: Rows, solution: Solution) -> Steps[Columns]:
        """Fix the duties that are most nearly chosen, solve again for the segments left, and repeat."""
        chosen = pricer.problem.columns([])
        scope = pricer.problem.whole
        while True:
            fixed = self._next_to_fix(solution, rows, pricer.budget)
            chosen += fixed
            rows = rows.after(fixed)
            if not len(fixed) or not rows.demand.any() or pricer.budget.spent:
                return chosen
            scope = scope.without(fixed.stops)
            pricer = pricer.within(scope)
            master = Multipliers(rows, solution.within(scope), _DIVE_STIFFNESS * self.unit, self.seed)
            solution = yield from self._solve_again(pricer, master, _ROUNDS_A_FIXING)

    def _next_to_fix(self, solution: Solution, rows: Rows, budget: Budget) -> Columns:
        if budget.spent:
            share = 1.0
        elif budget.used > self.until:
            share = _HURRIED_SHARE
        else:
            share = _FIXED_SHARE
        count = max((solution.values > _NEARLY_CHOSEN).sum(), share * solution.values.sum(), 1)
        candidates = most_used(solution, rows.demand)
        candidates = candidates.take(candidates.sum_over_stops(rows.demand[candidates.stops]) > 0)
        return candidates.take(np.arange(min(int(count), len(candidates))))

    def _solve_again(self, pricer: Pricer, master: Multipliers, rounds: int) -> Steps[Solution]:
        ladder = Ladder(pricer, LIGHT, slack=_PRICING_SLACK * self.unit, seed=self.seed)
        for _ in range(rounds):
            duals = master.solve().duals
            master.add(ladder(duals, master.columns).columns)
            yield Step(round_work(pricer))
        return master.solve()


def fewest_duties(solution: Solution) -> int:
    """The relaxation's number of duties, rounded up."""
    return ceil(solution.totals[0] - _COUNT_NOISE)


def _with_whole_count(rows: Rows, solution: Solution, spare: float) -> Rows:
    """The rest of a part-used duty will be paid for anyway. Knowing that, the master puts it to use."""
    count = min(max(fewest_duties(solution), rows.low[0]), rows.high[0])
    return rows.with_total(0, low=count, high=min(count + spare, rows.high[0]))
