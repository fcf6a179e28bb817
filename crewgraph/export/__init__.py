"""A plan as the files that a planner hands on."""

from crewgraph.export.folder import write_plan

__all__ = ["write_plan"]
