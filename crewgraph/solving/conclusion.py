"""Adds to the checker's verdict on a plan what the search has proved."""

from dataclasses import replace
from math import inf, isfinite
from typing import NamedTuple

from crewgraph.errors import SolverError
from crewgraph.graph.network import Network
from crewgraph.plan.result import Plan, Status
from crewgraph.rules.kinds import PlanConstraint
from crewgraph.rules.typos import unknown_places
from crewgraph.search.incumbent import OPTIMALITY
from crewgraph.search.scheduling.schedule import Schedule
from crewgraph.solving.left_out import explain_left_out


class Findings(NamedTuple):
    schedule: Schedule
    unreachable: dict[int, str]
    """The reason for each segment that no legal duty holds."""
    blamed: list[PlanConstraint]
    """If no complete plan exists: limits on the whole plan that are enough to make it so."""


def concluded(plan: Plan, network: Network, findings: Findings) -> Plan:
    schedule, unreachable, blamed = findings
    broken = plan.breaches[plan.breaches.hard]
    for message in broken.message[broken.duty != ""]:
        raise SolverError(f"the checker rejects the solver's plan, so a rule is not consistent: {message}")
    reasons = {network.book.segments.id[at]: reason for at, reason in unreachable.items()}
    has_limits = any(rule.penalty is None for rule in network.book.of(PlanConstraint))
    impossible = schedule.bound == inf

    # The bound is on plans that hold every reachable segment, and says nothing of any other.
    fullest = broken.empty and plan.uncovered.keys() <= reasons.keys()
    bound = min(schedule.bound, plan.cost) if fullest and isfinite(schedule.bound) else None
    if bound is not None and plan.cost - bound <= OPTIMALITY * max(abs(plan.cost), 1):
        bound = plan.cost
    status: Status = "infeasible" if impossible and has_limits else "incomplete"
    if broken.empty and not plan.uncovered:
        status = "optimal" if bound == plan.cost else "feasible"

    notes = unknown_places(network.book)
    if impossible:
        verdict = f"meets {' and '.join(rule.name for rule in blamed)}" if blamed else "exists"
        notes.append(f"It is proved that no complete plan {verdict}.")
    left_out = explain_left_out(plan.uncovered.keys() - reasons.keys(), network, schedule, blamed)
    reasons |= left_out.reasons
    notes += left_out.notes
    if network.waived:
        notes.append(
            f"Hard connection rules are waived on the edges added to the graph: {len(network.waived)}."
        )
    if schedule.budget.interrupted:
        notes.append("The solve was interrupted; this is the best plan that it had found.")
    return replace(
        plan,
        status=status,
        lower_bound=bound,
        uncovered={name: reasons[name] for name in plan.uncovered},
        notes=tuple(notes),
        _pool=tuple(duty for part in schedule.parts for duty in part.problem.in_book(part.pool)),
    )
