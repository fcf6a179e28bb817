"""The genetic algorithm as a search on one part, which hands its legal duties on."""

from math import inf

from crewgraph.pricing.columns import Columns
from crewgraph.search.incumbent import Incumbent
from crewgraph.search.independent_part import Part
from crewgraph.search.paper.genetic.evolution import evolve
from crewgraph.search.scheduling.work_units import Step, Steps

_WORK_A_SEGMENT = 0.05  # Of one generation, as `Step` counts it.


def genetic_start(part: Part, incumbent: Incumbent, *, seed: int = 0, until: float = inf) -> Steps[Columns]:
    """Offer each new best's legal duties, and return those of the incumbent and of the last generation."""
    problem, best = part.problem, None
    for generation in evolve(problem, part.rows, seed=seed, budget=part.budget, until=until):
        if generation.best is not best:
            best = generation.best
            incumbent.offer(problem.columns(best.duties))
        yield Step(_WORK_A_SEGMENT * problem.size)
    last = problem.columns([duty for individual in generation.population for duty in individual.duties])
    return (incumbent.duties + last).distinct()
