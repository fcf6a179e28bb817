"""A student's pricer or branching rule, run beside the reference."""

from math import nan

import pandas as pd

from crewgraph.learn.case import Rules, Timetable
from crewgraph.learn.loop import rounds
from crewgraph.learn.own_branching import OwnBranching
from crewgraph.learn.own_pricer import OwnPricer
from crewgraph.learn.tree import branch_and_price


def check_pricer(pricer: OwnPricer, segments: Timetable = None, model: Rules = None) -> pd.DataFrame:
    """Run `rounds` with your pricer and with the reference. A row for each has rounds, columns and objective.

    Raises
    ------
    Mistake
        At your pricer's first wrong answer.
    """
    rows = {}
    for name, own in (("yours", pricer), ("reference", None)):
        *_, last = rounds(segments, model, pricer=own)
        rows[name] = last.number, last.master.shape[1], last.objective
    return pd.DataFrame(rows.values(), list(rows), ["rounds", "columns", "objective"])


def check_branching(branching: OwnBranching, segments: Timetable = None, model: Rules = None) -> pd.DataFrame:
    """Run `branch_and_price` with your rule and with the default. A row for each has nodes, rounds and cost.

    Raises
    ------
    Mistake
        At your rule's first wrong answer.
    """
    rows = {}
    for name, own in (("yours", branching), ("reference", None)):
        nodes = list(branch_and_price(segments, model, branching=own))
        best = nodes[-1].best
        rows[name] = len(nodes), sum(len(node.rounds) for node in nodes), nan if best is None else best.cost
    return pd.DataFrame(rows.values(), list(rows), ["nodes", "rounds", "cost"])
