"""An ends rule, and a soft one: a duty that starts before 06:30 should be short.

Run this file, or use it on a line of your own:

    crewgraph solve line.csv --rules examples/rules/ends_rule.py
"""

import crewgraph
from crewgraph.rules import EndsRule, Penalty

HOUR = 3600

rules = [
    EndsRule(
        "early start",
        value=lambda e: e.spread,
        max="2h 30min",
        where=lambda e: e.first.departure < 6.5 * HOUR,
        penalty=Penalty(per_unit=2 / HOUR),  # Leave this out, and the rule is hard.
        description="a duty that starts before 06:30 spreads over at most 2h 30min",
    )
]

if __name__ == "__main__":
    segments = crewgraph.synthetic_line(last_departure="08:00")
    metro = crewgraph.load_model("metro", settings={"driving.min": None})  # The line is only a morning.
    for model in (metro, metro.with_rules(*rules)):
        plan = crewgraph.solve(segments, model, time_limit=5, gap=0.02)
        print(f"{model}: {plan.duty_count} duties, cost {plan.cost:.2f}")
    print(plan.breaches.query("rule == 'early start'")[["duty", "value", "limit", "penalty"]])
