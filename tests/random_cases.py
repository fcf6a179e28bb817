"""Seeded random lines and models, small enough to enumerate. The same seed gives the same case."""

from functools import cache
from math import inf
from random import Random

import numpy as np
import pandas as pd

from crewgraph import read_segments
from crewgraph._clock import format_clock
from crewgraph.rules import (
    ConnectionRule,
    Cost,
    DutyPredicate,
    DutyType,
    EndsRule,
    Penalty,
    PlanConstraint,
    Resource,
)
from crewgraph.rules.book import RuleBook
from crewgraph.rules.model import Model, validate

HOUR = 3600


def random_line(seed, size=None):
    """8 to 14 segments of two to four trains among three stations, with the columns `line` and `km`."""
    random = Random(f"line {seed}")
    size = size or random.randint(8, 14)
    trains = [
        [6 * HOUR + 300 * random.randint(0, 12), random.choice("AB")] for _ in range(random.randint(2, 4))
    ]
    rows = []
    for number in range(size):
        train = number % len(trains)
        departure, origin = trains[train]
        arrival = departure + 300 * random.randint(2, 9)
        destination = random.choice([station for station in "AAABBBC" if station != origin])
        trains[train] = [arrival + 300 * random.choice([0, 1, 1, 2, 3, 6]), destination]
        times = map(format_clock, (departure, arrival))
        line, km = random.choice(["red", "red", "blue"]), random.randint(1, 9)
        rows.append((f"s{number}", f"T{train}", origin, destination, *times, line, km))
    random.shuffle(rows)
    columns = ["segment", "train", "from", "to", "departure", "arrival", "line", "km"]
    return read_segments(pd.DataFrame(rows, columns=columns))


def model_of(settings=None, *rules):
    """A model with nothing but these settings, by dotted key, and these rules."""
    return Model(validate({}, "test")).with_settings(settings or {}).with_rules(*rules)


def random_model(seed, *, predicates=True, plan_constraints=True):
    """A few built-in settings and Python rules of every kind, hard or soft, with costs of both signs."""
    random = Random(f"model {seed}")
    settings = {"cost.duty": random.choice([1, 1, 2, 6])}
    for options, count in ((_GRAPHS, 1), (_costs(random), 3), (_limits(random), 3)):
        for option in random.sample(options, random.randint(0, count)):
            settings |= option
    rules = random.sample(_rules(random), random.randint(0, 3))
    if predicates and random.random() < 0.2:
        rules.append(random.choice(_predicates(random)))
    if plan_constraints and random.random() < 0.5:
        settings |= random.choice([{}, {}, *_counts(random)])
        rules += random.sample(_plan_constraints(random), random.randint(0, 1))
    spell_by_case = "by_start" in settings or "duty_types.late" in settings  # That limit must be hard.
    for name in _SOFTENABLE:
        if name in settings and random.random() < 0.4 and not (name == "spell.max" and spell_by_case):
            per = "per_unit" if name.endswith(("count", "segments", "exactly")) else "per_minute"
            prices = random.choice([{"fixed": 0.5}, {per: 0.04}, {"fixed": 0.2, per: 0.02}])
            settings[f"soft.{name}"] = prices
    return model_of(settings, *rules)


def random_case(seed, **kinds):
    """A line and a model, as `solve` takes them."""
    return random_line(seed), random_model(seed, **kinds)


@cache
def random_book(seed, **kinds):
    return RuleBook(*random_case(seed, **kinds))


def random_duals(book, seed):
    """One for each segment, the number of duties, and each plan constraint."""
    random = np.random.default_rng(seed)
    segments = random.normal(random.choice([0.0, 0.5, 2.0]), random.choice([0.05, 0.3, 1.5]), len(book))
    return np.append(segments, random.normal(0, 1, 1 + len(book.of(PlanConstraint))))


_SOFTENABLE = (
    *("spell.min", "spell.max", "spell.max_driving", "spell.max_total", "spread.min", "spread.max"),
    *("driving.min", "driving.max", "driving.max_segments", "connection.max_gap", "connection.turnaround"),
    *("breaks.min_count", "breaks.max_count", "breaks.max_total", "duties.exactly"),
)
_GRAPHS = (
    {"connection.same_station": False},
    {"connection.same_station": False, "connection.min_gap": "5min"},
    {"stations.travel": [{"between": ["A", "B"], "time": "10min"}], "cost.travel_hour": 1.5},
    {"passenger.allowed": True, "cost.travel_hour": 0.5},
    {"stations.aliases": {"C": "A"}},
)


def _minutes(random, low, high):
    return f"{random.randrange(low, high + 1, 5)}min"


def _costs(random):
    return [
        {"cost.driving_hour": random.choice([-1, -3, 0.5])},
        {"cost.efficiency": random.choice([1, 4, -2])},
        {"cost.long_spell": 0.4, "spell.long": _minutes(random, 30, 70)},
        {"cost.away": random.choice([1, -0.5])},
        {"cost.spread_hour": 0.5, "sign_on.allowance": "10min"},
        {"cost.change": random.choice([0.3, -0.3])},
    ]


def _limits(random):
    def minutes(low, high):
        return _minutes(random, low, high)

    return [
        {"connection.max_gap": minutes(45, 90)},
        {"connection.turnaround": minutes(5, 15)},
        {"connection.change_at": ["A"]},
        {
            "rotation": {
                "headways": 2,
                "peak_headway": "3min",
                "off_peak_headway": "6min",
                "peak": "07:00-08:00",
            }
        },
        {"spell.max": minutes(45, 90)},
        {"spell.min": minutes(15, 30), "spell.rest": "20min"},
        {"spell.max_driving": minutes(45, 80)},
        {"spell.max_total": minutes(70, 130)},
        {"spell.recovery": [{"after": minutes(20, 50), "rest": "30min"}]},
        {"driving.min": minutes(20, 55)},
        {"driving.max": minutes(60, 120)},
        {"driving.min": minutes(20, 45), "driving.max": minutes(60, 120)},
        {"driving.max_segments": random.randint(2, 4)},
        {"spread.min": minutes(20, 60)},
        {"spread.max": minutes(90, 180)},
        {"meals": {"length": "15min", "windows": ["07:00-08:00"]}},
        {"meals": {"length": "15min", "after_arrival_in": ["07:15-07:45"]}},
        {"breaks.length": "15min", "breaks.max_count": 1},
        {"breaks.length": "5min", "breaks.min_count": 1},
        {"breaks.length": "15min", "breaks.max_total": minutes(30, 60)},
        {"stations.districts": {"west": ["A", "C"]}, "sign_off.at_home": "district"},
        {"knowledge.homes": {"C": ["red"]}},
        {
            "by_start": [
                {"periods": "06:00-06:45", "max_spell": minutes(45, 60), "max_driving": minutes(60, 90)}
            ]
        },
        {
            "duty_types.split": {"split_gap": "30min", "max_driving": minutes(50, 90), "cost": 0.3},
            "duty_types.late": {"ends": "08:00-24:00", "max_spell": minutes(45, 60), "min_driving": "30min"},
            "spell.max": minutes(65, 90),
        },
    ]


def _counts(random):
    return [
        {"duties.exactly": random.randint(4, 7)},
        {"duties.min": random.randint(4, 7)},
        {"duty_types.early": {"starts": "06:00-07:00", "max_share": 0.6}},
        {"duty_types.gapped": {"split_gap": "20min", "min_count": 1}},
    ]


def _penalty(random, size, *, hard=0.4):
    """Hard, or a fixed or linear price for a breach of about this size."""
    soft = [Penalty(fixed=0.6), Penalty(per_unit=0.6 / size), Penalty(fixed=0.2, per_unit=0.4 / size)]
    return None if random.random() < hard else random.choice(soft)


def _km(segments):
    return segments.number("km")


def _rules(random):
    def soft(size, **odds):
        return _penalty(random, size, **odds)

    most, least, weight = random.randint(10, 20), random.randint(3, 9), random.choice([-300.0, 200.0])
    return [
        ConnectionRule("one line", allow=lambda c: c.before["line"] == c.after["line"], penalty=soft(1)),
        ConnectionRule(
            "walk", value=lambda c: c.gap, min="15min", where=lambda c: ~c.stay, penalty=soft(600)
        ),
        Resource("km", segment=_km, min=least, max=most, penalty=soft(4)),
        Resource("km a run", segment=_km, reset=lambda c: ~c.stay, min=least // 2, max=most, penalty=soft(4)),
        Resource("changes", connection=lambda c: ~c.stay, max=1, penalty=soft(1)),
        Resource("capped", segment=_km, cap=lambda c: np.where(c.stay, inf, least + 3), penalty=soft(4)),
        Resource(
            "capped runs",
            segment=_km,
            reset=lambda c: c.gap >= 900,
            cap=lambda c: 4 + c.gap / 120,
            max=most,
            penalty=soft(4),
        ),
        Resource(
            "km by ends",
            segment=_km,
            first=2,
            last=lambda s: 3 * (s.destination == "A"),
            min=lambda e: least * (e.last.destination == "B"),
            max=lambda e: most + 6 * (e.first.origin == e.last.destination),
            penalty=soft(4),
        ),
        Resource(
            "runs by ends",
            segment=_km,
            last=1,
            reset=lambda c: c.gap >= 900,
            max=lambda e: np.where(e.last.destination == "A", 10, most + 3) + 4 * (e.type != ""),
        ),
        Resource("km rate", segment=_km, first=1, last=lambda s: _km(s) / 2, cost_per_spread=weight),
        Resource(
            "idle rate", connection=lambda c: c.gap / 300, max=most, cost_per_spread=weight, penalty=soft(4)
        ),
        EndsRule("home", allow=lambda e: e.first.origin == e.last.destination, penalty=soft(1, hard=0.1)),
        EndsRule(
            "short early",
            value=lambda e: e.spread,
            max="100min",
            where=lambda e: e.first.departure < 7 * HOUR,
            penalty=soft(900),
        ),
        DutyType("changing", having=lambda c: ~c.stay, ends=lambda e: e.spread > HOUR),
        Cost("typed", duty=lambda e: -0.7 * (e.type != "")),
        Cost("mixed", segment=lambda s: -0.1 * _km(s), connection=lambda c: c.gap / HOUR - 0.2, duty=0.5),
    ]


def _predicates(random):
    return [
        DutyPredicate("trains", value=lambda duty: len(set(duty.train)), max=2, penalty=_penalty(random, 1)),
        DutyPredicate("odd km", allow=lambda duty: _km(duty).sum() % 3 or len(duty) == 1),
        DutyPredicate("range", value=lambda duty: np.ptp(_km(duty)), max=4, penalty=_penalty(random, 2)),
    ]


def _plan_constraints(random):
    def soft():
        return _penalty(random, 1)

    return [
        PlanConstraint(
            "long", duty=lambda e: e.spread > 1.5 * HOUR, max=random.randint(0, 2), penalty=soft()
        ),
        PlanConstraint(
            "swaps", connection=lambda c: ~c.stay, min=1, max=random.randint(1, 3), penalty=soft()
        ),
        PlanConstraint("links", connection=1, max=random.randint(4, 7), penalty=soft()),
        PlanConstraint(
            "net", segment=lambda s: _km(s) / 10, duty=-1, max=random.randint(0, 2), penalty=soft()
        ),
    ]
