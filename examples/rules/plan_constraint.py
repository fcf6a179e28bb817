"""A plan constraint: a limit on a total over all duties. Here, on how many of them are short.

Run this file, or use it on a line of your own:

    crewgraph solve line.csv --rules examples/rules/plan_constraint.py
"""

import crewgraph
from crewgraph.rules import PlanConstraint

rules = [
    PlanConstraint(
        "short duties",
        duty=lambda e: e.spread < 2 * 3600,
        max=1,
        description="at most one duty spreads over less than 2h",
    )
]

if __name__ == "__main__":
    segments = crewgraph.synthetic_line(last_departure="08:00")
    metro = crewgraph.load_model("metro", settings={"driving.min": None})  # The line is only a morning.
    for model in (metro, metro.with_rules(*rules)):
        plan = crewgraph.solve(segments, model, time_limit=5, gap=0.02)
        short = (plan.figures.spread < 2 * 3600).sum()
        print(f"{model}: {plan.duty_count} duties, {short} short, cost {plan.cost:.2f}")
