"""The connection graph, as built and as edited."""

import networkx as nx
import numpy as np
import pytest
from by_hand import line
from random_cases import model_of, random_book

from crewgraph import InputError, check, connection_graph
from crewgraph.graph import edges as edges_module
from crewgraph.graph.absence import rejections, removal_counts
from crewgraph.graph.edges import legal_edges
from crewgraph.graph.network import as_network
from crewgraph.rules.book import RuleBook

LINE = line(
    "a T1 A 10:00 B 11:00",
    "b T1 B 11:01 A 13:00",
    "c T2 B 11:03 A 13:00",
    "d T3 B 11:06 A 13:00",
    "e T4 B 11:15 A 13:00",
    "f T5 B 11:30 A 13:00",
    km=list("123456"),
)
MODEL = model_of({"connection.turnaround": "5min", "meals.windows": "11:00-14:00", "cost.change": 0.5})


@pytest.fixture
def graph():
    return connection_graph(LINE, MODEL)


def test_nodes_are_the_segments_and_edges_have_gap_kind_and_cost(graph):
    assert list(graph) == list("abcdef")
    assert graph.nodes["a"] == {
        "train": "T1",
        "from": "A",
        "departure": 36000,
        "to": "B",
        "arrival": 39600,
        "km": "1",
    }
    assert list(graph.edges(data=True)) == [
        ("a", "b", {"gap": 60, "kind": "stay", "cost": 0}),
        ("a", "d", {"gap": 360, "kind": "change", "cost": 0.5}),
        ("a", "e", {"gap": 900, "kind": "rest", "cost": 0.5}),
        ("a", "f", {"gap": 1800, "kind": "meal", "cost": 0.5}),
    ]


@pytest.mark.parametrize("seed", range(40))
def test_the_edges_are_all_the_pairs_that_no_rule_rejects(seed, monkeypatch):
    monkeypatch.setattr(edges_module, "_BATCH", 7)
    book = random_book(seed)
    before, after = np.divmod(np.arange(len(book) ** 2), len(book))
    legal = np.setdiff1d(np.arange(len(before)), [breach.duty for breach in rejections(book, before, after)])
    assert np.array_equal(legal_edges(book), (before[legal], after[legal]))


def test_removals_are_counted_by_rule():
    counts = removal_counts(RuleBook(LINE, MODEL.with_settings({"connection.min_gap": "4min"})))
    assert counts.to_numpy().tolist()[2:] == [["connection.min_gap", 2, 1], ["connection.turnaround", 1, 0]]
    assert counts.attrs == {"candidates": 5, "kept": 3}


def test_too_large_a_graph_is_refused_with_advice(monkeypatch):
    monkeypatch.setattr(edges_module, "MAX_EDGES", 4)
    with pytest.raises(InputError, match=r"shorter connection\.max_gap"):
        connection_graph(LINE, MODEL)


def test_an_unedited_graph_changes_nothing(graph):
    network, plain = as_network(graph, MODEL), as_network(LINE, MODEL)
    assert network.book.table.equals(plain.book.table)
    assert np.array_equal(network.edges, plain.edges)
    assert (len(network.book.rules), network.waived) == (len(plain.book.rules), frozenset())


def test_a_removed_edge_is_forbidden(graph):
    graph.remove_edge("a", "b")
    assert check(graph, [["a", "b"]], MODEL).breaches.rule.tolist() == ["graph"]


def test_an_added_edge_overrides_connection_rules_and_pays_the_usual_cost(graph):
    assert check(graph, [["a", "c"]], MODEL).status == "infeasible"
    graph.add_edge("a", "c")
    plan = check(graph, [["a", "c"]], MODEL)
    assert (len(plan.breaches), plan.cost) == (0, 1.5)


def test_an_edited_cost_is_a_term_of_its_own(graph):
    graph.edges["a", "d"]["cost"] = -2
    costs = dict(check(graph, [["a", "d"]], MODEL).costs.to_numpy())
    assert costs == {"cost.duty": 1, "cost.change": 0.5, "edited edges": -2.5}


def test_nodes_may_be_removed_and_added(graph):
    graph.remove_nodes_from("bcde")
    graph.add_node(7, departure=47000, arrival=48000)
    graph.add_edge("f", 7)
    assert check(graph, [["a", "f", 7]], MODEL).legal


def test_a_graph_without_edges(graph):
    graph.clear_edges()
    assert check(graph, [[segment] for segment in graph], MODEL).legal


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda graph: graph.add_edge("b", "a"), "edge b -> a of the graph goes back in time"),
        (lambda graph: graph.add_edge("a", "zz"), "node 'zz' of the graph is no segment"),
        (lambda graph: graph.add_edge("a", "b", cost="dear"), "edge a -> b of the graph has the cost 'dear'"),
        (lambda graph: graph.add_edge("a", "b", cost=np.inf), "edge a -> b of the graph has the cost inf"),
        (nx.DiGraph.clear, "no segments"),
    ],
)
def test_a_faulty_edit_is_named(graph, edit, message):
    edit(graph)
    with pytest.raises(InputError, match=message):
        as_network(graph, MODEL)


def test_a_graph_is_directed_and_comes_with_its_model(graph):
    with pytest.raises(InputError, match="DiGraph"):
        as_network(graph.to_undirected(), MODEL)
    with pytest.raises(InputError, match="pass the model"):
        as_network(graph, None)
