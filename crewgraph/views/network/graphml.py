"""The network as GraphML, for Gephi and other graph tools."""

from io import BytesIO
from typing import Any

import networkx as nx
import pandas as pd

from crewgraph.views.network.scene import Scene
from crewgraph.views.text import printable


def graphml(scene: Scene) -> bytes:
    """Every selected segment and every connection between them, however many the picture leaves out."""
    source, overlay, selected = scene.source, scene.overlay, scene.selected
    nodes = source.segments.assign(label=source.segments.segment)
    if overlay.duties is not None:
        nodes["duty"] = pd.Series(overlay.duty_of, dtype=object)
    if overlay.duals is not None:
        nodes["dual"] = overlay.duals
    ids = [printable(name) for name in nodes.pop("segment")]
    graph: nx.DiGraph = nx.DiGraph()
    for number, data in zip(nodes.index[selected], nodes[selected].to_dict("records"), strict=True):
        graph.add_nodes_from([(ids[number], _plain(data))])
    before, after = source.edges
    inside = selected[before] & selected[after]
    links, planned, given = source.links(before[inside], after[inside]), overlay.planned, source.attributes
    for tail, head, gap, kind, cost in links.itertuples(index=False, name=None):
        edge = (_plain(given[tail, head]) if given else {}) | {"gap": gap, "kind": kind, "cost": cost}
        if overlay.duties is not None:
            edge["planned"] = (tail, head) in planned
        graph.add_edges_from([(ids[tail], ids[head], edge)])
    nx.write_graphml(graph, stream := BytesIO(), named_key_ids=False)
    return stream.getvalue()


def _plain(attributes: dict[Any, Any]) -> dict[str, Any]:
    """GraphML holds only numbers, truth values and text."""
    return {
        printable(str(key)): value if isinstance(value, int | float) else printable(str(value))
        for key, value in attributes.items()
        if pd.isna(value) is not True
    }
