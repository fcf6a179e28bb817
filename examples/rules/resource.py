"""A resource: a driver changes trains at most once between rests of half an hour.

Run this file, or use it on a line of your own:

    crewgraph solve line.csv --rules examples/rules/resource.py
"""

import crewgraph
from crewgraph.rules import Resource

rules = [
    Resource(
        "changes",
        connection=lambda c: ~c.stay,
        reset=lambda c: c.gap >= 30 * 60,
        max=1,
        description="at most one change of train between rests of 30min",
    )
]

if __name__ == "__main__":
    segments = crewgraph.synthetic_line(last_departure="08:00", depot_run="0min")
    metro = crewgraph.load_model("metro", settings={"driving.min": None})  # The line is only a morning.
    for model in (metro, metro.with_rules(*rules)):
        plan = crewgraph.solve(segments, model, time_limit=5, gap=0.02)
        print(f"{model}: {plan.duty_count} duties, cost {plan.cost:.2f}")
