"""Pictures of the network and of a plan, and the offline report.

Each name is imported when first used: Altair is slow to load, and a drawing does not need it.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from crewgraph.views.charts.convergence import convergence_chart
    from crewgraph.views.charts.duties import gantt
    from crewgraph.views.charts.figures import distribution_chart, removal_chart, workload_chart
    from crewgraph.views.charts.trains import train_diagram
    from crewgraph.views.network.drawing import Drawing, draw_graph
    from crewgraph.views.report.writing import write_report

__all__ = [
    "Drawing",
    "convergence_chart",
    "distribution_chart",
    "draw_graph",
    "gantt",
    "removal_chart",
    "train_diagram",
    "workload_chart",
    "write_report",
]

_MODULES = {
    "charts.convergence": ("convergence_chart",),
    "charts.duties": ("gantt",),
    "charts.figures": ("distribution_chart", "removal_chart", "workload_chart"),
    "charts.trains": ("train_diagram",),
    "network.drawing": ("Drawing", "draw_graph"),
    "report.writing": ("write_report",),
}


def __getattr__(name: str) -> Any:
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
