"""The connection graph in NetworkX."""

import networkx as nx
import pandas as pd

from crewgraph._files import PathLike
from crewgraph.graph.edges import Edges, connection_costs, legal_edges
from crewgraph.rules.book import RuleBook
from crewgraph.rules.loading import as_model
from crewgraph.rules.model import Model
from crewgraph.timetable import read_segments


def connection_graph(segments: pd.DataFrame, model: Model | PathLike = "metro") -> nx.DiGraph:
    """Build the graph whose nodes are the segment ids and whose edges are the legal connections.

    A node has the segment's other columns as attributes. An edge has its `gap` in seconds, its
    `kind` ("stay", "change", "rest" or "meal") and the `cost` that the model charges for it.

    Raises
    ------
    InputError
        If the segments are faulty, or the graph would be too large.
    ModelError
        If a rule cannot be evaluated.

    Examples
    --------
    >>> from crewgraph import synthetic_line
    >>> graph = connection_graph(synthetic_line(), "metro")
    >>> sorted({kind for _, _, kind in graph.edges(data="kind")})
    ['change', 'meal', 'rest', 'stay']
    """
    book = RuleBook(read_segments(segments), as_model(model))
    return graph_of(book, legal_edges(book))


def graph_of(book: RuleBook, edges: Edges) -> nx.DiGraph:
    graph: nx.DiGraph = nx.DiGraph()
    graph.add_nodes_from(
        zip(book.segments.id, book.table.drop(columns="segment").to_dict("records"), strict=True)
    )
    c = book.connections(*edges)
    columns = (c.before.id, c.after.id, c.gap, book.context.kinds(c), connection_costs(book, c))
    graph.add_edges_from(
        (before, after, {"gap": gap, "kind": kind, "cost": cost})
        for before, after, gap, kind, cost in zip(*(column.tolist() for column in columns), strict=True)
    )
    return graph
