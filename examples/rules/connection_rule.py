"""A connection rule: at one station the platforms are far apart, so a change of train takes longer.

Run this file, or use it on a line of your own:

    crewgraph solve line.csv --rules examples/rules/connection_rule.py
"""

import crewgraph
from crewgraph.rules import ConnectionRule

rules = [
    ConnectionRule(
        "footbridge",
        value=lambda c: c.gap,
        min="30min",
        where=lambda c: ~c.stay & (c.before.destination == "Hollybridge"),
        description="a change of train at Hollybridge takes at least 30min",
    )
]

if __name__ == "__main__":
    segments = crewgraph.synthetic_line(last_departure="08:00")
    metro = crewgraph.load_model("metro", settings={"driving.min": None})  # The line is only a morning.
    for model in (metro, metro.with_rules(*rules)):
        plan = crewgraph.solve(segments, model, time_limit=5, gap=0.02)
        edges = crewgraph.connection_graph(segments, model).number_of_edges()
        print(f"{model}: {edges} connections, {plan.duty_count} duties, cost {plan.cost:.2f}")
