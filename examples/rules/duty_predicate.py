"""A duty predicate: any Python function of a whole duty. Here, the longest gap comes midway.

Run this file, or use it on a line of your own:

    crewgraph solve line.csv --rules examples/rules/duty_predicate.py
"""

import crewgraph
from crewgraph.rules import DutyPredicate


def rests_midway(duty):
    """`duty` holds the segments of one duty, in order."""
    if len(duty) == 1:
        return True
    longest = (duty.departure[1:] - duty.arrival[:-1]).argmax()
    share_before = duty.duration[: longest + 1].sum() / duty.duration.sum()
    return 0.3 <= share_before <= 0.7


rules = [
    DutyPredicate("midway", allow=rests_midway, description="30% to 70% of driving precedes the longest gap")
]

if __name__ == "__main__":
    segments = crewgraph.synthetic_line(last_departure="08:00")
    metro = crewgraph.load_model("metro", settings={"driving.min": None})  # The line is only a morning.
    for model in (metro, metro.with_rules(*rules)):
        plan = crewgraph.solve(segments, model, time_limit=5, gap=0.02)
        print(f"{model}: {plan.duty_count} duties, cost {plan.cost:.2f}, {plan.status}")
