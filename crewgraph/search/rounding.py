"""From a fractional solution to whole duties, without ever fixing a choice too soon.

Each connection earns a reward in proportion to the flow already on it, so that flow gathers on fewer
and fewer connections. The reward rises slowly while column generation goes on, until all flows are 0 or 1.
"""

from dataclasses import dataclass
from math import inf, log

import numpy as np

from crewgraph.master.engine import Solution
from crewgraph.master.multipliers import Multipliers
from crewgraph.master.rows import Rows
from crewgraph.pricing.columns import Columns
from crewgraph.pricing.pricer import Pricer
from crewgraph.search.entering import QUICK, Ladder, spread_out
from crewgraph.search.relaxation import Step, Steps, round_work

LEAST_REWARD, MOST_REWARD = 0.003, 1.2


@dataclass
class Rounding:
    """Rewards are in units of a segment's typical cost."""

    unit: float
    rounds: int
    seed: int
    first_reward: float = LEAST_REWARD
    """Each run moves this to where the reward began to matter."""
    until: float = inf
    """The time by which to be done, at the price of a faster rise."""
    tune: tuple = ()

    def __call__(self, pricer: Pricer, rows: Rows, start: Solution) -> Steps[Columns]:
        budget = pricer.budget
        master = Multipliers(rows, start, self.unit, len(pricer.problem.edges.before), self.seed)
        vars(master).update(self.tune)
        ladder = Ladder(pricer, [QUICK], slack=1e-4 * self.unit, seed=self.seed)
        reward, rounds_left, began = self.first_reward, self.rounds, budget.used
        trace: list[tuple[float, float]] = []
        while rounds_left > 0 and not budget.spent:
            master.reward = reward * self.unit
            start = master.solve()
            trace.append((reward, rows.paid + start.columns.cost @ start.values))
            if rows.score(start.rounded()).complete:
                break
            master.add(ladder(start.duals, master.columns, master.rebates).columns)
            yield Step(round_work(pricer))
            affordable = (self.until - budget.used) * len(trace) / (budget.used - began)
            rounds_left = int(min(rounds_left - 1, affordable))
            reward *= np.exp(log(MOST_REWARD / reward) / max(rounds_left, 1))
        self._learn(trace)
        return (yield from dive(pricer, rows, start, self.unit, self.seed))

    def _learn(self, trace: list[tuple[float, float]]) -> None:
        if trace:
            rewards, costs = np.array(trace).T
            calm = rewards[costs - costs[0] <= 0.03 * abs(costs[-1] - costs[0])]
            self.calm_until = calm.max()


def dive(pricer: Pricer, rows: Rows, solution: Solution, unit: float, seed: int) -> Steps[Columns]:
    """Fix the duties that are most nearly chosen, solve again for the segments left, and repeat."""
    chosen, scope = solution.columns.take(np.zeros(0, int)), pricer.problem.whole
    while solution.values.max(initial=0) > 0.05:
        sure = solution.values >= min(0.7, solution.values.max())
        fixed = spread_out(solution.columns.take(sure), -solution.values[sure], 1)
        chosen, rows, scope = chosen + fixed, rows.after(fixed), scope.without(fixed.stops)
        if pricer.budget.spent or not rows.demand.any():
            break
        pricer = pricer.within(scope)
        master = Multipliers(rows, solution.within(scope), unit, len(scope.banned), seed)
        ladder = Ladder(pricer, [QUICK], slack=1e-4 * unit, seed=seed)
        for _ in range(6):
            master.add(ladder(master.solve().duals, master.columns).columns)
            yield Step(round_work(pricer))
        solution = master.solve()
    return chosen
