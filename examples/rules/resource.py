"""A resource: driving builds up on one train, and a change of train resets it.

Run this file, or use it on a line of your own:

    crewgraph solve line.csv --rules examples/rules/resource.py
"""

import crewgraph
from crewgraph.rules import Resource

rules = [
    Resource(
        "one cab",
        segment=lambda s: s.duration,
        reset=lambda c: ~c.stay,
        max="1h",
        description="driving on one train is at most 1h at a stretch",
    )
]

if __name__ == "__main__":
    segments = crewgraph.synthetic_line(last_departure="08:00")
    metro = crewgraph.load_model("metro", settings={"driving.min": None})  # The line is only a morning.
    for model in (metro, metro.with_rules(*rules)):
        plan = crewgraph.solve(segments, model, time_limit=5, gap=0.02)
        print(f"{model}: {plan.duty_count} duties, cost {plan.cost:.2f}")
