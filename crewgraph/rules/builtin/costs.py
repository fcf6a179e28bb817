"""The terms of a duty's cost. The first five make up eq. 6 of Zhang and Chen."""

from collections.abc import Iterator
from typing import Any

from crewgraph._clock import HOUR, format_duration
from crewgraph.rules.base import Penalty, Rule
from crewgraph.rules.builtin.context import Context
from crewgraph.rules.builtin.hours import duration, spell_length
from crewgraph.rules.kinds import Cost, Resource


def cost_rules(context: Context) -> Iterator[Rule]:
    settings, cost = context.settings, context.settings.cost
    yield from _term("cost.duty", cost.duty, "duty", duty=lambda e: 1)
    yield from _term(
        "cost.driving_hour", cost.driving_hour, "hour of driving", segment=lambda s: s.duration / HOUR
    )
    if cost.long_spell and settings.spell.long is not None:
        yield spell_length(
            context,
            "cost.long_spell",
            max=settings.spell.long,
            penalty=Penalty(fixed=cost.long_spell),
            description=f"{cost.long_spell:g} for each spell over {format_duration(settings.spell.long)}",
        )
    if cost.efficiency:
        text = f"{-cost.efficiency:g} times driving over spread"
        yield Resource(
            "cost.efficiency", segment=duration, cost_per_spread=-cost.efficiency, description=text
        )
    yield from _term(
        "cost.away", cost.away, "duty that ends away", duty=lambda e: e.first.origin != e.last.destination
    )
    yield from _term(
        "cost.spread_hour",
        cost.spread_hour,
        "hour from sign-on to sign-off",
        duty=lambda e: (e.spread + settings.allowances) / HOUR,
    )
    yield from _term("cost.change", cost.change, "change of train", connection=lambda c: ~c.stay)
    yield from _term(
        "cost.travel_hour", cost.travel_hour, "hour of travel", connection=lambda c: (c.gap - c.idle) / HOUR
    )
    for name, kind in settings.duty_types.items():
        yield from _term(
            f"duty_types.{name}.cost", kind.cost, f"duty of type {name}", duty=lambda e, t=name: e.type == t
        )
    if context.listed is not None:
        yield Cost(
            "cost.listed", connection=context.listed.value, description="each connection's listed cost"
        )


def _term(name: str, weight: float, each: str, **amount: Any) -> Iterator[Cost]:
    """`weight` times one amount, unless the weight is 0."""
    ((where, function),) = amount.items()
    if weight:
        weighted: dict[str, Any] = {where: lambda items: weight * function(items)}
        yield Cost(name, description=f"{weight:g} for each {each}", **weighted)
