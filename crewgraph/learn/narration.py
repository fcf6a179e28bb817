"""What each step of the lesson does, in plain sentences with that step's own numbers."""

from collections.abc import Iterator

from crewgraph.learn.case import Case
from crewgraph.learn.round import WHOLE, Round
from crewgraph.learn.tree import Node
from crewgraph.learn.words import arrows, listed, number
from crewgraph.views.text import counted


def _duties(count: int) -> str:
    return counted(count, "duty", "duties")


def opening(case: Case) -> Iterator[str]:
    yield (
        f"Each box is a segment that needs a driver; there are {len(case.ids)}. "
        "An arrow says that one driver may take the two in turn."
    )
    yield "A duty is a path that keeps the rules. We want the cheapest duties that hold each segment exactly once."
    yield "A real line has too many duties to list, so column generation makes only those that prove useful."


def master(now: Round, before: Round | None, node: Node) -> Iterator[str]:
    """`before` is the round before it in the same node."""
    price, value = number(now.artificial_cost), number(now.objective)
    if now.number == 1:
        yield f"The master has no duties yet, so an artificial column covers each segment, at a cost of {price}."
        yield f"That makes {value} in all. A segment's dual, π, is what covering it costs the master at the margin."
        return
    if before is None:
        yield f"Node {node.number} adds the decision “{node.decisions[-1]}”."
        yield _effect(node.decisions[-1])
        yield f"The master now costs {value}."
    elif now.artificial_cost > before.artificial_cost:
        yield f"The artificial columns were too cheap to be driven out, so now they cost {price}."
        yield f"The master costs {value}."
    elif now.objective < before.objective - WHOLE:
        yield f"With {listed(before.entering.index)} added, the master falls from {number(before.objective)} to {value}."
    else:
        yield (
            f"With {listed(before.entering.index)} added, the master stays at {value}. It is degenerate: "
            "many sets of duals fit one solution, and the last set has been ruled out."
        )
    if len(now.solution):
        shares = [
            name if x > 1 - WHOLE else f"{number(x)} of {name}" for name, x in now.solution.value.items()
        ]
        yield f"It uses {listed(map(str, shares))}."
        yield "The duals share out each such duty's cost among its rows."
    if now.artificial.any():
        yield f"Artificial columns still stand in for {listed(now.artificial.index[now.artificial > 0])}."


def _effect(decision: str) -> str:
    return {
        "use": "Rival arrows leave the graph, and duties that hold one of the two without the other leave the master.",
        "avoid": "That arrow leaves the graph, and the duties that take it leave the master.",
        "at": "The row that counts duties gets that limit, and its dual enters each reduced cost.",
    }.get(decision.split()[0], "That settles whether a fixed penalty is paid.")


def pricing(now: Round, node: Node) -> Iterator[str]:
    yield "Pricing looks for a legal path that costs less than its duals add up to: a negative reduced cost."
    if now.entering.empty:
        yield f"There is none, so no duty outside the master could lower it from {number(now.objective)}."
        if now.artificial.any():
            yield "Artificial columns remain. Either they are too cheap, or no duties can replace them."
        else:
            yield "The relaxation is solved, and the bound has met it."
        return
    best = now.entering.iloc[0]
    yield f"The best is {arrows(best.segments)}: {best.working}."
    if now is node.rounds[-1]:
        yield f"But these duals prove a bound of {number(now.bound)}, which leaves no room for a better plan."
        return
    yield f"{listed(now.entering.index)} {'enters' if len(now.entering) == 1 else 'enter'} the master."
    yield (
        "At most one duty begins at each segment, so the master cannot fall by more than their best "
        f"reduced costs together: the bound is {number(now.bound)}."
    )


def verdict(node: Node, step: float) -> Iterator[str]:
    """Every plan's cost is a multiple of `step`, unless that is 0."""
    bound = number(node.bound)
    if node.outcome == "branched":
        yield from _branching(node)
        yield f"Neither child allows this solution, and both inherit its bound of {bound}."
    elif node.outcome == "infeasible":
        yield "With costs set aside, column generation still cannot drive the artificial columns out."
        yield f"So no plan exists{' with these decisions' * bool(node.decisions)}, and the node is closed."
    elif node.outcome == "integral":
        last = node.rounds[-1]
        yield "Every duty is used wholly or not at all, so this solution is a plan."
        yield f"It has {_duties(len(last.solution))} and costs {number(last.objective)}. The node is closed."
    elif node.outcome == "pruned" and node.best is not None:
        whose = "" if node.rounds else "From its parent, "
        yield f"{whose}{'node' if whose else 'Node'} {node.number} has a bound of {bound}."
        if step and node.bound < node.best.cost - WHOLE:
            yield f"Every plan's cost is a multiple of {number(step)}, so that can be rounded up."
        yield f"It cannot beat the plan in hand, which costs {number(node.best.cost)}, so it is pruned."
    else:
        yield f"Nothing is left to branch on, and the node's bound stays at {bound}."


def _branching(node: Node) -> Iterator[str]:
    last, (one, other) = node.rounds[-1], node.branches
    if node._connection:
        flow = last.connections.set_index(["before", "after"]).flow[node._connection]
        yield f"The solution is fractional: {number(flow)} of a driver takes {arrows(node._connection)}."
        yield "In a plan that connection is used or avoided, so the node splits in two."
    elif one.startswith("at "):
        yield f"The solution has {number(last.duty_count)} duties, which no roster can have."
        yield f"Every plan has {one} or {other}, so the node splits in two."
    else:
        yield f"The solution dodges a fixed penalty. A plan must {one} or {other}, so the node splits in two."


def closing(nodes: list[Node]) -> Iterator[str]:
    best, rounds = nodes[-1].best, [one for node in nodes for one in node.rounds]
    if best is None:
        yield "No node is left, and none gave a plan: these rules allow no complete plan for this timetable."
        yield "The command “crewgraph explain” looks for the rule that is in the way."
        return
    proof = ", and nothing cheaper exists" if best.status == "optimal" else ""
    yield f"No node is left open. The best plan has {_duties(best.duty_count)} and costs {number(best.cost)}{proof}."
    if len(nodes) > 1:
        yield f"The root's relaxation gave {number(nodes[0].bound)}; branching did the rest."
    made = len({name for one in rounds for name in one.master})
    yield f"It took {counted(len(nodes), 'node')}, {counted(len(rounds), 'round')} and {_duties(made)} in the master."
