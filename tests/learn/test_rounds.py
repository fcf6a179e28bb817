from itertools import pairwise

import networkx as nx
import pytest
from enumeration import best_plan
from pyomo.environ import SolverFactory, value
from random_cases import random_book, random_case

import crewgraph
from crewgraph import InputError, learn
from crewgraph.rules import PlanConstraint


def test_the_first_master_is_all_artificial(rounds):
    first = rounds[0]
    assert first.master.shape == (12, 0)
    assert first.solution.empty
    assert first.artificial.tolist() == [1] * 10 + [0]
    assert first.duals.tolist() == [20] * 10 + [0]
    assert (first.number, first.objective, first.artificial_cost) == (1, 200, 20)
    assert first.entering.working["D1"] == "12 − 20 − 20 − 20 − 20 = −68"


def test_what_enters_is_in_the_next_master(rounds):
    for one, following in pairwise(rounds):
        assert list(following.master) == [*one.master, *one.entering.index]
        for name, duty in one.entering.segments.items():
            assert tuple(following.master[name].iloc[1:-1].loc[lambda column: column == 1].index) == duty


def test_the_pyomo_model_is_the_master_that_was_solved(nodes):
    for one in (one for node in nodes for one in node.rounds):
        model = one.pyomo()
        SolverFactory("highs").solve(model)
        assert value(model.objective) == pytest.approx(one.objective)
        assert len(model.x) == one.master.shape[1]


def test_weights_add_up_to_the_reduced_cost_less_the_cost_of_a_duty(rounds):
    for one in rounds:
        for duty in one.entering.itertuples():
            weight = one.graph.nodes[duty.segments[0]]["weight"]
            weight += nx.path_weight(one.graph, duty.segments, "weight")
            assert 10 + weight == pytest.approx(duty.reduced_cost)


def test_a_dominated_label_names_a_better_one_with_the_same_ends(rounds):
    labels = rounds[0].labels
    weights = dict(zip(labels.path, labels.weight, strict=True))
    for label in labels.dropna(subset="dominated_by").itertuples():
        assert (label.path[0], label.path[-1]) == (label.dominated_by[0], label.dominated_by[-1])
        assert weights[label.dominated_by] <= label.weight


# Between them these branch on counts, connections and penalties, and need dearer artificial columns.
@pytest.mark.parametrize("seed", [0, 1, 2, 3, 4, 5, 6, 7, 12, 40, 46, 90])
def test_random_cases_agree_with_brute_force(seed):
    best, nodes = best_plan(random_book(seed)), list(learn.branch_and_price(*random_case(seed), per_round=6))
    if best is None:
        assert (nodes[-1].best, nodes[-1].lower_bound) == (None, float("inf"))
        return
    assert nodes[-1].best.status == "optimal"
    assert nodes[-1].best.cost == pytest.approx(best.cost, abs=1e-5)
    assert all(node.lower_bound <= best.cost + 1e-5 for node in nodes)
    for one in nodes[0].rounds:
        assert one.bound <= best.cost + 1e-5
        assert one.terms.sum().tolist() == pytest.approx(one.entering.reduced_cost.tolist(), abs=1e-6)


def test_artificial_columns_get_dearer_until_they_go():
    segments, model = learn.example()
    # The amounts are so small that at first it is cheaper to pay the artificial column for the excess.
    rule = PlanConstraint("links", connection=0.01, max=0.01)
    first, *_, last = learn.rounds(segments, model.with_rules(rule))
    assert last.artificial_cost > first.artificial_cost
    assert (last.objective, last.artificial.sum()) == (90, 0)


def test_a_start_goes_into_the_first_master_without_its_illegal_duties():
    first = next(learn.rounds(start=[["c", "a"], ["a", "c"], ["a", "b"], ["b", "e", "g", "i"], []]))
    assert first.solution.segments.tolist() == [("a", "c")]
    assert first.master.shape[1] == 1


def test_an_edited_graph_is_honoured():
    segments, model = learn.example()
    graph = crewgraph.connection_graph(segments, model)
    graph.remove_edges_from(list(graph.edges))
    graph.add_edge("a", "c", cost=3)
    *_, last = learn.rounds(graph, model)
    assert last.objective == 93


def test_generations_start_from_the_identity_and_repeat_with_the_seed():
    first, *_, last = bred = list(learn.generations(limit=10))
    assert first.duties.segments.map(len).tolist() == [1] * 10
    assert all((one.matrix.sum() == 1).all() for one in bred)
    assert [one.fitness for one in bred] == [one.fitness for one in learn.generations(limit=10)]
    segments, model = learn.example()
    plan = crewgraph.check(segments, last.duties.segments.to_dict(), model)
    assert plan.legal == last.duties.legal.all()
    assert plan.cost == pytest.approx(last.cost)
    assert last.fitness == pytest.approx(last.cost + last.penalties.sum())
    assert last.fitness < first.fitness


def test_everything_displays_and_draws(nodes, tmp_path):
    generations = list(learn.generations(limit=2))
    for steps, words in ((nodes[0].rounds, "Round 1"), (nodes, "Node 0"), (generations, "Generation 0")):
        assert words in repr(steps[0])
        assert words in steps[0]._repr_html_()
        assert steps[-1].draw().svg.startswith("<svg")
        assert learn.progress_chart(steps).to_dict()["layer"]
    nodes[-1].draw().save(tmp_path / "tree.svg")
    assert "at most 3 duties" in (tmp_path / "tree.svg").read_text()
    with pytest.raises(InputError, match="GraphML is for the connection network"):
        nodes[-1].draw().save(tmp_path / "tree.graphml")


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: learn.rounds(per_round=0), "per_round is 0"),
        (lambda: learn.rounds(start=[["z"]]), "no segment 'z'"),
        (lambda: learn.branch_and_price(per_round=1.5), "per_round is 1.5"),
        (lambda: learn.generations(population=0), "population is 0"),
        (lambda: learn.progress_chart([]), "list of rounds"),
        (lambda: learn.all_duties(crewgraph.synthetic_line()), r"has [\d,]+ paths"),
    ],
)
def test_bad_arguments_are_refused_at_once(call, words):
    with pytest.raises(InputError, match=words):
        call()
