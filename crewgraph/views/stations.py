"""Where the stations lie along the line, inferred from running times."""

from collections import Counter

import networkx as nx
import numpy as np
import pandas as pd


def line_numbers(segments: pd.DataFrame) -> list[int]:
    """Each segment's line: stations that regular runs join. An odd run belongs with its busier end."""
    pairs = list(zip(segments.origin, segments.destination, strict=True))
    runs, traffic = Counter(pairs), Counter([*segments.origin, *segments.destination])
    least = 0.02 * max(runs.values())
    graph: nx.Graph = nx.Graph()
    graph.add_nodes_from(traffic)
    graph.add_edges_from(pair for pair, count in runs.items() if count > least)
    line = {name: number for number, names in enumerate(nx.connected_components(graph)) for name in names}
    lone = set(nx.isolates(graph))
    for pair in runs:
        for station, other in (pair, pair[::-1]):
            if station in lone and other not in lone:
                line[station] = line[other]
    return [line[max(pair, key=traffic.__getitem__)] for pair in pairs]


def station_places(segments: pd.DataFrame) -> dict[str, float]:
    """Each station's distance in seconds down the diagram. Separate lines lie one under another.

    `segments` has the columns origin, destination and duration.
    """
    graph: nx.Graph = nx.Graph()
    graph.add_nodes_from([*segments.origin, *segments.destination])
    runs = segments[segments.origin != segments.destination].groupby(["origin", "destination"]).duration
    for (a, b), count, time in runs.agg(["size", "median"]).sort_values("size").itertuples(name=None):
        back = graph.get_edge_data(a, b, {"count": 0})["count"]
        graph.add_edge(a, b, count=count + back, time=time, both_ways=back > 0)
    places: dict[str, float] = {}
    top = 0.0
    for names in nx.connected_components(graph):
        line = _along(nx.subgraph_view(graph, filter_node=names.__contains__))
        first, length = min(line.values()), np.ptp(list(line.values()))
        places |= {name: top + place - first for name, place in line.items()}
        top += length + max(0.2 * length, 600)
    return places


def _along(line: nx.Graph) -> dict[str, float]:
    """Place the stations one by one, those on the busiest links first."""
    places = {max(line, key=lambda name: line.degree(name, "count")): 0.0}
    while frontier := [(a, b, link) for a in places for b, link in line[a].items() if b not in places]:
        known, new, link = max(frontier, key=lambda edge: edge[2]["count"])
        low, high = min(places.values()), max(places.values())
        outward = 1 if places[known] >= (low + high) / 2 else -1
        # Trains run to and from a depot or an extension. A one-way run starts or ends on the way,
        # and a rare long one turns back there.
        rare = link["count"] < 0.1 * line.degree(known, "count")
        on_the_way = not link["both_ways"] or (rare and link["time"] > (high - low) / 3)
        likely = -outward if on_the_way and link["time"] < high - low else outward
        options = [places[known] + side * link["time"] for side in (likely, -likely)]
        others = [(places[name], edge["time"]) for name, edge in line[new].items() if name in places]
        misfit = [sum(abs(abs(option - place) - time) for place, time in others) for option in options]
        place = options[int(misfit[1] < misfit[0] - 1)]
        if high > low and link["count"] <= 2:
            # A lone run may include a long wait, and must not squeeze the rest of the diagram.
            place = float(np.clip(place, low - 0.1 * (high - low), high + 0.1 * (high - low)))
        places[new] = place
    return places
