"""The kinds of rule that extend a model. docs/extending.md shows each kind at work."""

from crewgraph.rules.arrays import Connections, Ends, Segments
from crewgraph.rules.base import Penalty, Rule
from crewgraph.rules.kinds import (
    ConnectionRule,
    Cost,
    DutyPredicate,
    DutyType,
    EndsRule,
    PlanConstraint,
    Resource,
)

__all__ = [
    "ConnectionRule",
    "Connections",
    "Cost",
    "DutyPredicate",
    "DutyType",
    "Ends",
    "EndsRule",
    "Penalty",
    "PlanConstraint",
    "Resource",
    "Rule",
    "Segments",
]
