import networkx as nx
import pandas as pd
import pytest

from crewgraph.errors import InputError
from crewgraph.timetable import read_segments, synthetic_line

PAPER = {
    "stations": 29,
    "peak_headway": "4min",
    "off_peak_headway": "6min",
    "first_departure": "05:30",
    "last_departure": "23:00",
}


@pytest.mark.parametrize(
    "arguments",
    [{}, PAPER, {"trains": 3}, {"trains": 1}, {"lines": 3, "relief": 2}, {"relief": 0, "layover": "0min"}],
)
def test_trains_circulate_from_depot_to_depot(arguments):
    line = synthetic_line(**arguments)
    pd.testing.assert_frame_equal(read_segments(line), line)
    assert line["train"].nunique() <= arguments.get("trains", len(line))
    for _, run in line.groupby("train"):
        assert run["from"].tolist()[1:] == run["to"].tolist()[:-1]
        assert run["from"].iloc[0] == run["to"].iloc[-1] and run["to"].iloc[-1].endswith("Depot")


def test_sizes():
    assert 150 <= len(synthetic_line()) <= 250
    paper = synthetic_line(**PAPER)
    assert 570 < (paper["arrival"] - paper["departure"]).sum() / 3600 < 610


def test_trains_go_back_to_the_depot_between_the_peaks():
    line = synthetic_line()
    assert line.loc[line["to"].str.endswith("Depot"), "arrival"].min() < 12 * 3600
    assert not synthetic_line(depot_run="0min")["to"].str.endswith("Depot").any()


@pytest.mark.parametrize("relief", [0, 1, 2])
def test_lines_form_one_network(relief):
    network = synthetic_line(lines=4, relief=relief)
    assert network["line"].nunique() == 4
    assert nx.is_connected(nx.Graph(zip(network["from"], network["to"], strict=True)))


def test_the_seed_fixes_the_line():
    assert synthetic_line(seed=1).equals(synthetic_line(seed=1))
    assert not synthetic_line(seed=1).equals(synthetic_line(seed=2))


@pytest.mark.parametrize(
    "arguments",
    [{"stations": 1}, {"relief": 99}, {"run_time": 3}, {"peak_headway": "0min"}, {"last_departure": "00:30"}],
)
def test_bad_arguments_are_named(arguments):
    with pytest.raises(InputError, match=next(iter(arguments))):
        synthetic_line(**arguments)
