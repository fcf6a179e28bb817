"""Models, and the kinds of rule that extend them. docs/extending.md shows each kind at work."""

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
from crewgraph.rules.loading import load_model
from crewgraph.rules.model import Model

__all__ = [
    "ConnectionRule",
    "Connections",
    "Cost",
    "DutyPredicate",
    "DutyType",
    "Ends",
    "EndsRule",
    "Model",
    "Penalty",
    "PlanConstraint",
    "Resource",
    "Rule",
    "Segments",
    "load_model",
]
