"""What a user pays besides the search: starting, compiling, and writing a rule in Python."""

import os
import subprocess
import sys
from functools import partial
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter, process_time
from timeit import repeat
from typing import Any


def command_seconds(*arguments: str) -> float:
    """The median of five runs, each in an empty folder."""
    command = [sys.executable, "-m", "crewgraph", *arguments]
    times = []
    for _ in range(5):
        with TemporaryDirectory() as scratch:
            began = perf_counter()
            subprocess.run(command, cwd=scratch, capture_output=True, check=True)
            times.append(perf_counter() - began)
    return median(times)


def first_solve() -> dict[str, Any]:
    """The time spent compiling with an empty cache. Numba must not have been imported yet."""
    with TemporaryDirectory() as cache:
        os.environ["NUMBA_CACHE_DIR"] = cache
        from numba.core import event

        import crewgraph

        steps: list[crewgraph.Progress] = []
        began = perf_counter()
        with event.install_timer("numba:compile", (spent := list[float]()).append):
            crewgraph.solve(crewgraph.synthetic_line(), "metro", time_limit=5, progress=steps.append)
        said = any(step.phase == "compiling" for step in steps)
        return {"compiling": sum(spent), "whole": perf_counter() - began, "said so": said}


def user_rule() -> dict[str, Any]:
    """The least time of exact pricing with the spell limit built in, and written as a user would."""
    import numpy as np

    import crewgraph
    from crewgraph._budget import Budget
    from crewgraph.graph.network import as_network
    from crewgraph.pricing.pricer import Pricer
    from crewgraph.pricing.problem import Problem
    from crewgraph.rules import Resource

    spell = Resource(
        "my spell",
        segment=lambda s: s.duration,
        connection=lambda c: c.gap,
        reset=lambda c: c.gap >= 600,
        max="2h",
    )
    models = crewgraph.load_model("metro"), crewgraph.load_model(settings={"spell.max": None}, rules=[spell])
    line = crewgraph.synthetic_line(stations=29, peak_headway="6min", off_peak_headway="10min")
    duals = np.append(np.random.default_rng(0).uniform(0, 0.3, len(line)), 0)
    networks = [as_network(line, model) for model in models]
    pricings = [partial(Pricer(Problem(n.book, n.edges), Budget()).price, duals) for n in networks]
    same = bool(np.allclose(*(price().least for price in pricings)))
    # Taking turns lets both meet the same noise.
    built_in, own = np.min(
        [
            [min(repeat(price, timer=process_time, number=1, repeat=2)) for price in pricings]
            for _ in range(8)
        ],
        0,
    )
    return {"built in": float(built_in), "in Python": float(own), "same prices": same}
