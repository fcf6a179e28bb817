"""Many solves over a grid of settings and inputs, on local processes or a cluster."""

from crewgraph.sweeps.run import sweep

__all__ = ["sweep"]
