"""The tables of a plan, made from the rules' verdict on its duties."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from crewgraph.rules.base import LimitRule
from crewgraph.rules.book import RuleBook
from crewgraph.rules.builtin.hours import spell_length
from crewgraph.rules.judge import Breach, Verdict

CANONICAL = ["segment", "train", "from", "departure", "to", "arrival"]
BREACH_TYPES = dict.fromkeys(("duty", "segment", "rule", "value", "limit"), "str") | {
    "hard": "bool",
    "penalty": "float64",
    "message": "str",
}
_ACTIVITY_TYPES = {"duty": "str", "activity": "str", "start": "int64", "end": "int64"} | dict.fromkeys(
    ("from", "to", "segment", "train"), "str"
)


def typed(rows: Sequence[Sequence[Any]], types: dict[str, str]) -> pd.DataFrame:
    """A table whose columns have their types even when it is empty."""
    return pd.DataFrame(list(rows), columns=list(types)).astype(types)


def activities_table(verdict: Verdict, names: Sequence[str]) -> pd.DataFrame:
    book = verdict.book
    segments = list(book.table[CANONICAL].itertuples(index=False, name=None))
    gaps = zip(book.context.kinds(verdict.connections), verdict.connections.idle, strict=True)
    duties = np.split(verdict.steps.index, np.flatnonzero(np.diff(verdict.duty_of_step)) + 1)
    rows = [
        (name, *row)
        for name, duty in zip(names, duties, strict=False)
        for row in _day(book, segments, duty, gaps)
    ]
    return typed(rows, _ACTIVITY_TYPES)


def _day(book: RuleBook, segments: list[Any], duty: Any, gaps: Iterator[Any]) -> Iterator[tuple[Any, ...]]:
    def aboard(activity: str, index: int) -> tuple[Any, ...]:
        name, train, origin, departure, destination, arrival = segments[index]
        return activity, departure, arrival, origin, destination, name, train

    _, _, home, start, _, _ = segments[duty[0]]
    yield "sign-on", start - book.settings.sign_on.allowance, start, home, home, "", ""
    yield aboard("drive", duty[0])
    for before, after in pairwise(duty):
        (*_, here, arrival), (_, _, there, departure, _, _) = segments[before], segments[after]
        kind, idle = next(gaps)
        rides = book.transfers.ridden(before, after)
        yield from (aboard("passenger", ride) for ride in rides)
        if departure - idle > arrival:
            if not rides:
                yield "travel", arrival, departure - idle, here, there, "", ""
            here = there
        if idle > 0:
            yield kind, departure - idle, departure, here, there, "", ""
        yield aboard("drive", after)
    *_, away, end = segments[duty[-1]]
    yield "sign-off", end, end + book.settings.sign_off.allowance, away, away, "", ""


def duties_table(activities: pd.DataFrame) -> pd.DataFrame:
    aboard = activities[activities.activity.isin(["drive", "passenger"])].reset_index(drop=True)
    aboard = aboard.rename(columns={"start": "departure", "end": "arrival", "activity": "role"})
    aboard["sequence"] = aboard.groupby("duty").cumcount() + 1
    return aboard[["duty", "sequence", *CANONICAL, "role"]]


def figures_table(verdict: Verdict, names: Sequence[str]) -> pd.DataFrame:
    settings, ends, duty_of_step = verdict.book.settings, verdict.ends, verdict.duty_of_step
    level, closing = verdict.runs(spell_length(verdict.book.context, "spell"))
    long = closing[level[closing] > (np.inf if settings.spell.long is None else settings.spell.long)]
    driving = np.bincount(duty_of_step, verdict.steps.duration, verdict.count).astype(np.int64)
    return pd.DataFrame(
        {
            "duty": pd.Series(names, dtype="str"),
            "type": pd.Series(ends.type, dtype="str"),
            "segments": np.bincount(duty_of_step, minlength=verdict.count),
            "sign_on": ends.first.departure - settings.sign_on.allowance,
            "from": pd.Series(ends.first["from"], dtype="str"),
            "sign_off": ends.last.arrival + settings.sign_off.allowance,
            "to": pd.Series(ends.last["to"], dtype="str"),
            "driving": driving,
            "spread": ends.spread,
            "efficiency": driving / ends.spread,
            "spells": np.bincount(duty_of_step[closing], minlength=verdict.count),
            "long_spells": np.bincount(duty_of_step[long], minlength=verdict.count),
            "away": (ends.first.origin != ends.last.destination).astype(bool),
            "cost": verdict.costs,
        }
    )


def costs_table(verdict: Verdict) -> pd.DataFrame:
    rows = [(name, costs.sum()) for name, costs in verdict.terms.items()]
    rows += [(breach.rule.name, breach.price) for breach in verdict.plan_breaches if not breach.hard]
    return typed(rows, {"term": "str", "cost": "float64"})


def breach_row(breach: Breach, book: RuleBook, names: Sequence[str]) -> tuple[Any, ...]:
    duty = names[breach.duty] if breach.duty >= 0 else ""
    segment = book.segments.id[breach.segment] if breach.segment >= 0 else ""
    place = (f"duty {duty}" if duty else "the plan") + (f", at segment {segment}," if segment else "")
    penalty = 0.0 if breach.hard else breach.price
    return duty, segment, breach.rule.name, *breach.shown, breach.hard, penalty, f"{place} breaks {breach}"


def rules_table(book: RuleBook) -> pd.DataFrame:
    rows = [
        (
            rule.name,
            type(rule).__name__,
            isinstance(rule, LimitRule) and rule.penalty is None and not getattr(rule, "cost_per_spread", 0),
            rule.description,
        )
        for rule in book.rules
    ]
    return typed(rows, {"rule": "str", "kind": "str", "hard": "bool", "description": "str"})
