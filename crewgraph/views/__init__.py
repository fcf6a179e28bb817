"""Pictures of the network and of a plan, and the offline report."""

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
