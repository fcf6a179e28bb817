"""One case of a sweep: an input, a model and the options of `solve`, under a key made from all three."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path
from typing import Any

import cloudpickle
import pandas as pd

import crewgraph
from crewgraph._files import PathLike
from crewgraph.errors import InputError, ModelError
from crewgraph.plan.result import Plan
from crewgraph.rules.model import Model
from crewgraph.sweeps.fingerprint import fingerprint
from crewgraph.sweeps.grid import SOLVE_OPTIONS, Grid, as_cell, case_name
from crewgraph.timetable import read_segments

Timetable = pd.DataFrame | PathLike
Inputs = Timetable | Iterable[Timetable] | Mapping[str, Timetable]


@dataclass(frozen=True)
class Case:
    labels: dict[str, Any]
    """The name of the input, and the value of each key of the grid."""
    segments: pd.DataFrame
    model: Model
    options: dict[str, Any]
    key: str
    fault: str = ""
    """Why the settings make no model, if they do not."""

    def __str__(self) -> str:
        return case_name(self.labels)

    def packed(self) -> bytes:
        # Unlike pickle, cloudpickle carries the lambdas of Python rules to any executor.
        return cloudpickle.dumps((self.segments, self.model, self.options))


def solve_case(packed: bytes) -> Plan:
    """Runs in a worker. The plan comes back as it would be saved, without the rules' code."""
    segments, model, options = cloudpickle.loads(packed)
    plan = crewgraph.solve(segments, model, threads=1, **options)
    return replace(plan, model=replace(plan.model, rules=()), _network=None, _pool=())


def input_names(sources: Iterable[Any]) -> dict[str, Any]:
    """Name files by their stems where those differ, and tables by their position."""
    listed = list(sources)
    stems = [Path(source).stem for source in listed if isinstance(source, str | os.PathLike)]
    named = {}
    for number, source in enumerate(listed, 1):
        if not isinstance(source, str | os.PathLike):
            named[f"input {number}"] = source
        else:
            named[Path(source).stem if stems.count(Path(source).stem) == 1 else os.fspath(source)] = source
    return named


def read_inputs(inputs: Inputs) -> dict[str, pd.DataFrame]:
    single = isinstance(inputs, pd.DataFrame | str) or not isinstance(inputs, Iterable)
    sources: Any = [inputs] if single else inputs
    named = sources if isinstance(sources, Mapping) else input_names(sources)
    if not named:
        raise InputError("a sweep needs at least one timetable")
    return {str(name): read_segments(source) for name, source in named.items()}


def make_cases(
    inputs: dict[str, pd.DataFrame], model: Model, grid: Grid, options: dict[str, Any]
) -> list[Case]:
    """Every combination. One that makes no model is a failed case; if none makes one, that is an error."""
    rules = _rules_fingerprint(model)
    cases = []
    for name, segments in inputs.items():
        shared = crewgraph.__version__, fingerprint(segments), rules
        for values in product(*grid.values()):
            settings = dict(zip(grid, values, strict=True))
            labels = {"input": name} | {key: as_cell(value) for key, value in settings.items()}
            own = options | {key: settings.pop(key) for key in SOLVE_OPTIONS if key in settings}
            try:
                varied = model.with_settings(settings)
            except ModelError as error:
                cases.append(Case(labels, segments, model, own, "", str(error)))
            else:
                cases.append(Case(labels, segments, varied, own, fingerprint((shared, varied.settings, own))))
    if all(case.fault for case in cases):
        raise ModelError(cases[0].fault)
    return cases


def _rules_fingerprint(model: Model) -> str:
    for rule in model.rules:
        try:
            cloudpickle.dumps(rule)
        except Exception as error:
            raise ModelError(f"rule {rule.name!r} cannot be sent to another process: {error}") from error
    return fingerprint(model.rules)
