"""Why a plan leaves out segments that some legal duty could hold, and the way on."""

from collections.abc import Collection, Sequence
from math import inf
from typing import NamedTuple

from crewgraph.explaining.remedies import hard_breaches
from crewgraph.graph.network import Network
from crewgraph.rules.judge import Breach
from crewgraph.rules.kinds import PlanConstraint
from crewgraph.search.independent_part import Part
from crewgraph.search.scheduling.schedule import Schedule


class LeftOut(NamedTuple):
    reasons: dict[str, str]
    """By the segment's name."""
    notes: list[str]


def explain_left_out(
    names: Collection[str], network: Network, schedule: Schedule, blamed: Sequence[PlanConstraint]
) -> LeftOut:
    """Only a part that is proved to have no complete plan is said to have none."""
    book = network.book
    segments = [number for number, name in enumerate(book.segments.id) if name in names]
    if not segments:
        return LeftOut({}, [])
    part_of = {int(place) % len(book): part for part in schedule.parts for place in part.problem.members}
    alone = hard_breaches(network, [(segment,) for segment in segments])
    reasons = {
        book.segments.id[segment]: _verdict(part_of.get(segment), schedule, blamed) + _on_its_own(breaches)
        for segment, breaches in zip(segments, alone, strict=True)
    }
    return LeftOut(reasons, _way_on(alone) if schedule.bound == inf and not blamed else [])


def _verdict(part: Part | None, schedule: Schedule, blamed: Sequence[PlanConstraint]) -> str:
    if part is None or part.bound < inf:
        if schedule.budget.spent:
            return "no place was found for it; a longer time limit may find one"
        return "no place was found for it; another seed or method may find one"
    others = "all the segments" if len(schedule.parts) == 1 else "all the segments connected with it"
    limits = f" and meet {' and '.join(rule.name for rule in blamed)}" if blamed else ""
    return f"a legal duty can hold it, but no plan can hold {others}{limits}"


def _on_its_own(breaches: list[Breach]) -> str:
    return f"; alone it breaks {'; and '.join(map(str, breaches))}" if breaches else ""


def _way_on(alone: list[list[Breach]]) -> list[str]:
    """The rules that keep the segments from being duties of their own."""
    if not all(alone):
        return []
    rules = sorted({breach.rule.name for breaches in alone for breach in breaches})
    return [
        f"If {' and '.join(rules)} could be broken at a price, as a soft rule, "
        "the segments that found no place could be duties of their own."
    ]
