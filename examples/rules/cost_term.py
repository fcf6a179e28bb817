"""A cost term: waiting between segments is paid, and an early start has a premium.

Run this file, or use it on a line of your own:

    crewgraph solve line.csv --rules examples/rules/cost_term.py
"""

import crewgraph
from crewgraph.rules import Cost

HOUR = 3600

rules = [
    Cost(
        "waiting", connection=lambda c: 0.5 * c.gap / HOUR, description="0.5 for each hour between segments"
    ),
    Cost("early premium", duty=lambda e: 0.25 * (e.first.departure < 6.5 * HOUR)),
]

if __name__ == "__main__":
    segments = crewgraph.synthetic_line(last_departure="08:00")
    metro = crewgraph.load_model("metro", settings={"driving.min": None})  # The line is only a morning.
    for model in (metro, metro.with_rules(*rules)):
        plan = crewgraph.solve(segments, model, time_limit=5, gap=0.02)
        print(f"{model}: {plan.duty_count} duties, cost {plan.cost:.2f}")
    print(plan.costs)
