"""Column generation, branch-and-price and the genetic start, step by step. See docs/teaching.md."""

from crewgraph.learn.bundled import example
from crewgraph.learn.case import all_duties
from crewgraph.learn.charts import progress_chart
from crewgraph.learn.comparing import check_branching, check_pricer
from crewgraph.learn.genetic import Generation, generations
from crewgraph.learn.lesson import write_lesson
from crewgraph.learn.loop import rounds
from crewgraph.learn.mistake import Mistake
from crewgraph.learn.own_branching import Branch
from crewgraph.learn.round import Round
from crewgraph.learn.tree import Node, branch_and_price

__all__ = [
    "Branch",
    "Generation",
    "Mistake",
    "Node",
    "Round",
    "all_duties",
    "branch_and_price",
    "check_branching",
    "check_pricer",
    "example",
    "generations",
    "progress_chart",
    "rounds",
    "write_lesson",
]
