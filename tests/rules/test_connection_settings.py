"""Each built-in rule on connections, and the ways between stations."""

import pytest
from by_hand import breaches, edges, judge, line

from crewgraph import InputError

# After a: b is its own train's next segment, and c, d and e leave B after 4, 12 and 40 min. f leaves C.
FAN = line(
    "a T1 A 07:00 B 08:00",
    "b T1 B 08:01 A 10:00",
    "c T2 B 08:04 A 10:00",
    "d T3 B 08:12 A 10:00",
    "e T4 B 08:40 A 10:00",
    "f T5 C 08:20 A 10:00",
    line=["red", "red", "blue", "red", "blue", "red"],
    next=["d:2.5 f", "", "", "", "", ""],
)
ROTATION = {"rotation.headways": 2, "rotation.peak_headway": "2min", "rotation.off_peak_headway": "7min"}


@pytest.mark.parametrize(
    ("settings", "followers"),
    [
        ({}, "bcde"),
        ({"connection.same_station": False}, "bcdef"),
        ({"connection.min_gap": "4min"}, "cde"),
        ({"connection.max_gap": "12min"}, "bcd"),
        ({"connection.max_gap": "12min", "soft.connection.max_gap.fixed": 1}, "bcde"),
        ({"connection.turnaround": "12min"}, "bde"),
        ({"connection.change_at": "A"}, "b"),
        ({"connection.change_at": "B"}, "bcde"),
        ({"connection.change_at": []}, "b"),
        ({"connection.change_needs_break": True}, "be"),
        ({"connection.change_needs_break": True, "breaks.stations": "A"}, "b"),
        ({"connection.listed_in": "next"}, "d"),
        ({"connection.listed_in": "next", "connection.same_station": False}, "df"),
        (ROTATION | {"rotation.peak": "08:00-09:00"}, "bcde"),
        (ROTATION | {"rotation.peak": "07:00-08:00"}, "be"),
        ({"meals.after_arrival_in": "08:00-09:00"}, "e"),
        ({"meals.after_arrival_in": "07:00-08:00"}, "bcde"),
        ({"meals.after_arrival_in": "08:00-09:00", "meals.stations": "A"}, ""),
        ({"knowledge.one_line": True}, "bd"),
        ({"knowledge.one_line": True, "knowledge.column": "train"}, "b"),
        ({"stations.aliases": {"C": "B"}}, "bcdef"),
        ({"stations.travel": [{"between": ["C", "B"], "time": "20min"}]}, "bcdef"),
        ({"stations.travel": [{"between": ["B", "C"], "time": "21min"}]}, "bcde"),
        (
            {"stations.travel": [{"between": ["B", "C"], "time": "16min"}], "connection.turnaround": "5min"},
            "bde",
        ),
    ],
)
def test_what_may_follow(settings, followers):
    assert edges(FAN, settings) == {f"a{after}" for after in followers}


def test_a_listed_connection_has_its_cost():
    assert judge(FAN, "a d", {"connection.listed_in": "next", "cost.duty": 0}).cost == 2.5


@pytest.mark.parametrize("cell", ["z", "b:cheap", "b:inf"])
def test_a_faulty_list_names_its_segment(cell):
    with pytest.raises(InputError, match=f"segment a, column 'next': '{cell}'"):
        edges(FAN.assign(next=[cell, *[""] * 5]), {"connection.listed_in": "next"})


def test_platforms_are_one_station_by_their_first_word():
    platforms = line("a T1 X 06:00 KKDA_UP 06:30", "b T2 KKDA_DN 06:40 X 07:00")
    assert edges(platforms) == set()
    assert edges(platforms, {"stations.first_word": True}) == {"ab"}
    renamed = {"stations.aliases": {"KKDA": "Karkar Duma"}, "connection.change_at": "Karkar Duma"}
    assert edges(platforms, {"stations.first_word": True} | renamed) == {"ab"}


def test_travel_is_no_rest_and_shows_in_the_day():
    settings = {"stations.travel": [{"between": ["B", "C"], "time": "15min"}], "cost.travel_hour": 4}
    plan = judge(FAN, "a f", settings)
    day = plan.activities[["activity", "from", "to"]].to_numpy().tolist()
    assert day[2:4] == [["travel", "B", "C"], ["change", "C", "C"]]
    assert (plan.figures.spells[0], plan.cost) == (1, 2)


# The driver of a can ride p and q to reach C at 07:05.
RIDE = line("a T1 A 06:00 B 06:30", "p T2 B 06:35 D 06:50", "q T2 D 06:51 C 07:05", "z T3 C 07:20 A 08:00")


@pytest.mark.parametrize(
    ("settings", "reaches"),
    [
        ({"passenger.allowed": False}, False),
        ({"passenger.margin": "5min", "passenger.max_ride": "30min"}, True),
        ({"passenger.margin": "6min"}, False),
        ({"passenger.max_ride": "29min"}, False),
        ({"connection.turnaround": "16min"}, False),
    ],
)
def test_a_ride_needs_a_train_that_can_be_caught(settings, reaches):
    assert ("az" in edges(RIDE, {"passenger.allowed": True} | settings)) == reaches


def test_a_ride_is_shown_and_covers_nothing():
    plan = judge(RIDE, "a z", {"passenger.allowed": True})
    assert plan.duties.segment.tolist() == ["a", "p", "q", "z"]
    assert plan.duties.role.tolist() == ["drive", "passenger", "passenger", "drive"]
    assert (list(plan.uncovered), plan.figures.driving[0]) == (["p", "q"], 70 * 60)
    assert breaches(RIDE, "a z | p q", {"passenger.allowed": True}) == []


def test_a_quicker_walk_is_preferred_to_a_ride():
    settings = {"passenger.allowed": True, "stations.travel": [{"between": ["B", "C"], "time": "20min"}]}
    assert judge(RIDE, "a z", settings).activities.activity.tolist()[2:4] == ["travel", "rest"]
