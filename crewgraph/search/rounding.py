"""From a fractional solution to whole duties, without fixing any choice too soon.

Each connection earns a reward in proportion to the flow already on it, so that flow gathers on fewer
and fewer connections. The reward rises slowly while column generation goes on, until all flows are 0 or 1.
"""

from dataclasses import dataclass
from math import inf

from crewgraph.master.engine import Solution
from crewgraph.master.multipliers import Multipliers, Temper
from crewgraph.master.rows import Rows
from crewgraph.pricing.columns import Columns
from crewgraph.pricing.pricer import Pricer
from crewgraph.search.entering import BOUNDED, QUICK, Ladder, spread_out
from crewgraph.search.relaxation import Step, Steps, round_work

_LAST_REWARD = 2.5
_ROUNDS_A_FIXING = 5


@dataclass(frozen=True)
class Rounding:
    unit: float
    """A typical cost for one segment. Rewards are multiples of it."""
    seed: int
    rounds: int = 40
    first_reward: float = 0.005
    temper: Temper = Temper(dual_step=0.15)  # noqa: RUF009
    until: float = inf
    """The time by which to be done, at the price of a faster rise."""

    def __call__(self, pricer: Pricer, rows: Rows, solution: Solution) -> Steps[Columns]:
        budget, began = pricer.budget, pricer.budget.used
        master = Multipliers(
            rows, solution, self.unit, len(pricer.problem.edges.before), self.seed, self.temper
        )
        master.reward, master.sweeps = self.first_reward * self.unit, 150
        ladder = Ladder(pricer, [QUICK], slack=1e-4 * self.unit, seed=self.seed)
        done, left = 0, float(self.rounds)
        while left > 0 and not budget.spent:
            solution = master.solve()
            if rows.score(whole := solution.rounded()).complete:
                return whole
            master.add(ladder(solution.duals, master.columns, master.rebates).columns)
            yield Step(1.2 * round_work(pricer))
            done += 1
            left = min(left - 1, (self.until - budget.used) * done / (budget.used - began))
            master.reward *= (_LAST_REWARD * self.unit / master.reward) ** (1 / max(left, 1))
        return (yield from self._dive(pricer, rows, solution))

    def _dive(self, pricer: Pricer, rows: Rows, solution: Solution) -> Steps[Columns]:
        """Fix the duties that are most nearly chosen, solve again for the segments left, and repeat."""
        chosen, scope = pricer.problem.columns([]), pricer.problem.whole
        while (most := solution.values.max(initial=0)) > 0.02:
            sure = solution.values >= (0 if pricer.budget.spent else min(0.8, 0.9 * most))
            fixed = spread_out(solution.columns.take(sure), -solution.values[sure], 1)
            chosen, rows, scope = chosen + fixed, rows.after(fixed), scope.without(fixed.stops)
            if pricer.budget.spent or not rows.demand.any():
                break
            pricer = pricer.within(scope)
            master = Multipliers(rows, solution.within(scope), 4 * self.unit, len(scope.banned), self.seed)
            ladder = Ladder(pricer, BOUNDED[:2], slack=1e-4 * self.unit, seed=self.seed)
            for _ in range(_ROUNDS_A_FIXING):
                master.add(ladder(master.solve().duals, master.columns).columns)
                yield Step(round_work(pricer))
            solution = master.solve()
        return chosen
