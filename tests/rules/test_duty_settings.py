"""Each built-in limit on a duty, at its boundary, on a day worked out by hand."""

import pytest
from by_hand import breaches, judge, line

# Spells: a b (06:00-07:35), c (07:50-08:20), d (09:10-10:00). Gaps: 5, 15 and 50 min.
# Driving is 2h 50min and the spread 4h.
DAY = line(
    "a T1 A 06:00 B 06:40",
    "b T1 B 06:45 A 07:35",
    "c T2 A 07:50 C 08:20",
    "d T3 C 09:10 B 10:00",
    line=["red", "red", "blue", "red"],
    limit=["4h", "", "", ""],
    tight=["3h 59min", "", "", ""],
)
WHOLE = "a b c d"


@pytest.mark.parametrize(
    ("key", "met", "missed", "value", "limit"),
    [
        ("spell.min", "30min", "31min", "30min", "at least 31min"),
        ("spell.max", "95min", "94min", "1h 35min", "at most 1h 34min"),
        ("spell.max_driving", "90min", "89min", "1h 30min", "at most 1h 29min"),
        ("spell.max_total", "175min", "174min", "2h 55min", "at most 2h 54min"),
        ("driving.min", "170min", "171min", "2h 50min", "at least 2h 51min"),
        ("driving.max", "170min", "169min", "2h 50min", "at most 2h 49min"),
        ("driving.max_segments", 4, 3, "4", "at most 3"),
        ("spread.min", "4h", "4h 1s", "4h", "at least 4h 1s"),
        ("spread.max", "4h", "239min", "4h", "at most 3h 59min"),
        ("spread.max_column", "limit", "tight", "4h", "at most 3h 59min"),
        ("breaks.min_count", 1, 2, "1", "at least 2"),
        ("breaks.max_count", 1, 0, "1", "at most 0"),
        ("breaks.min_total", "50min", "51min", "50min", "at least 51min"),
        ("breaks.max_total", "50min", "49min", "50min", "at most 49min"),
        ("breaks.one_at_least", "50min", "51min", "0", "at least 1"),
        ("sign_on.stations", ["A"], ["B"], "no", "yes"),
        ("sign_off.stations", ["B", "C"], ["A"], "no", "yes"),
        ("sign_off.at_home", "no", "station", "no", "yes"),
        ("duties.exactly", 1, 2, "1", "at least 2"),
        ("duties.min", 1, 2, "1", "at least 2"),
        ("duties.max", 1, 0, "1", "at most 0"),
    ],
)
def test_a_limit_is_inclusive(key, met, missed, value, limit):
    assert breaches(DAY, WHOLE, {key: met}) == []
    assert breaches(DAY, WHOLE, {key: missed}) == [(key, value, limit)]


def test_a_rest_is_a_gap_of_at_least_its_length():
    assert breaches(DAY, WHOLE, {"spell.max": "2h", "spell.rest": "15min"}) == []
    too_long = [("spell.max", "2h 20min", "at most 2h")]
    assert breaches(DAY, WHOLE, {"spell.max": "2h", "spell.rest": "16min"}) == too_long


def test_a_long_spell_earns_a_longer_rest():
    def recovery(after, rest):
        return breaches(DAY, WHOLE, {"spell.recovery": [{"after": after, "rest": rest}]})

    assert recovery("95min", "1h") == recovery("90min", "15min") == []
    assert recovery("90min", "16min") == [("spell.recovery after 1h 30min", "1h 35min", "at most 1h 30min")]


def test_allowances_count_towards_the_spread_and_show_in_the_day():
    settings = {"sign_on.allowance": "10min", "sign_off.allowance": "15min", "spread.max": "4h 20min"}
    assert breaches(DAY, WHOLE, settings) == [("spread.max", "4h 25min", "at most 4h 20min")]
    figures = judge(DAY, WHOLE, settings).figures.iloc[0]
    assert (figures.sign_on, figures.sign_off, figures.spread) == (350 * 60, 615 * 60, 240 * 60)


@pytest.mark.parametrize(
    ("duty", "settings", "fits"),
    [
        (WHOLE, {"meals.windows": "08:00-08:50"}, True),
        (WHOLE, {"meals.windows": "08:00-08:49"}, False),
        (WHOLE, {"meals.windows": "08:00-08:49", "meals.length": "29min"}, True),
        (WHOLE, {"meals.windows": "08:00-09:30", "meals.stations": "C"}, True),
        (WHOLE, {"meals.windows": "08:00-09:30", "meals.stations": "A"}, False),
        ("a b", {"meals.windows": "05:30-07:00"}, True),
        ("a b", {"meals.windows": "05:30-07:00", "sign_on.allowance": "1min"}, False),
        ("a b", {"meals.windows": "07:00-08:05"}, True),
        ("a b", {"meals.windows": "07:00-08:05", "sign_off.allowance": "1min"}, False),
        ("a b", {"meals.windows": "12:00-13:00"}, True),
    ],
)
def test_a_meal_fits_in_a_gap_or_outside_the_duty(duty, settings, fits):
    assert (breaches(DAY, duty, settings) == []) == fits


def test_a_break_has_a_length_and_a_place():
    two = {"breaks.min_count": 2, "breaks.length": "15min"}
    assert breaches(DAY, WHOLE, two) == []
    assert breaches(DAY, WHOLE, two | {"breaks.stations": "A"}) == [("breaks.min_count", "1", "at least 2")]


def test_home_is_the_district_of_sign_on():
    settings = {"breaks.one_at_home": True, "sign_off.at_home": "district"}
    assert breaches(DAY, WHOLE, settings | {"stations.districts": {"west": ["A", "B", "C"]}}) == []
    away_break = breaches(DAY, WHOLE, settings | {"stations.districts": {"west": ["A", "B"]}})
    assert [rule for rule, *_ in away_break] == ["breaks.one_at_home (west)"]
    away_end = breaches(DAY, WHOLE, settings | {"stations.districts": {"east": ["B"]}})
    assert [rule for rule, *_ in away_end] == ["sign_off.at_home"]


def test_a_district_stands_for_its_stations():
    settings = {"stations.districts": {"west": ["A"]}, "sign_on.stations": "west"}
    assert breaches(DAY, "a b | c", settings) == []
    assert breaches(DAY, "d", settings) == [("sign_on.stations", "no", "yes")]


def test_drivers_keep_to_the_lines_that_their_home_knows():
    assert breaches(DAY, WHOLE, {"knowledge.homes": {"A": ["red", "blue"], "B": ["red"]}}) == []
    assert breaches(DAY, WHOLE, {"knowledge.homes.A": "red"}) == [("knowledge.homes (A)", "1", "at most 0")]


@pytest.mark.parametrize(
    ("what", "value"), [("spread", "4h"), ("driving", "2h 50min"), ("spell", "1h 35min")]
)
def test_a_limit_by_start_replaces_the_general_one(what, value):
    def under(periods, general, special):
        return breaches(
            DAY, WHOLE, {f"{what}.max": general, "by_start": [{"periods": periods, f"max_{what}": special}]}
        )

    assert under("06:00-07:00", "9h", "1h") == [(f"{what}.max", value, "at most 1h")]
    assert under("05:00-06:00", "9h", "1h") == under("06:00-07:00", "1h", "9h") == []


TYPES = {
    "duty_types.split": {"split_gap": "50min"},
    "duty_types.early": {"starts": "05:00-07:00"},
    "duty_types.late": {"ends": "09:00-12:00"},
}


def test_a_duty_has_the_first_type_that_fits():
    assert judge(DAY, WHOLE, TYPES).figures.type.tolist() == ["split"]
    assert judge(DAY, "a b | c | d", TYPES).figures.type.tolist() == ["early", "", "late"]


@pytest.mark.parametrize(
    ("key", "given", "breach"),
    [
        ("min_spread", "2h", ("spread.min", "1h 35min", "at least 2h")),
        ("max_spread", "1h", ("spread.max", "1h 35min", "at most 1h")),
        ("min_driving", "2h", ("driving.min", "1h 30min", "at least 2h")),
        ("max_driving", "20min", ("driving.max", "1h 30min", "at most 20min")),
        ("max_spell", "20min", ("spell.max", "1h 35min", "at most 20min")),
        ("min_count", 2, ("duty_types.early.min_count", "1", "at least 2")),
        ("max_count", 0, ("duty_types.early.max_count", "1", "at most 0")),
        ("min_share", 0.5, ("duty_types.early.min_share", "-0.5", "at least 0")),
        ("max_share", 0.25, ("duty_types.early.max_share", "0.25", "at most 0")),
    ],
)
def test_a_type_has_limits_of_its_own(key, given, breach):
    assert breaches(DAY, "a b | c | d", TYPES | {f"duty_types.early.{key}": given}) == [breach]


def test_a_limit_by_type_comes_before_one_by_start():
    by_start = {"by_start": [{"periods": "05:00-07:00", "max_spread": "1h"}]}
    assert breaches(DAY, "a b", TYPES | by_start | {"duty_types.early.max_spread": "2h"}) == []


@pytest.mark.parametrize(
    ("settings", "cost"),
    [
        ({"cost.duty": 6}, 6),
        ({"cost.driving_hour": -3}, -8.5),
        ({"cost.spread_hour": 2, "sign_on.allowance": "30min"}, 9),
        ({"cost.long_spell": 0.4, "spell.long": "30min"}, 0.8),
        ({"cost.efficiency": 2}, -2 * 170 / 240),
        ({"cost.away": 5}, 5),
        ({"cost.change": 0.25}, 0.5),
        (TYPES | {"duty_types.split.cost": 3, "duty_types.early.cost": 7}, 3),
        ({"spell.max": "45min", "soft.spell.max.fixed": 2}, 4),
        ({"spell.max": "45min", "soft.spell.max.per_minute": 0.1}, 5.5),
        ({"driving.max_segments": 1, "soft.driving.max_segments": {"fixed": 1, "per_unit": 2}}, 7),
        ({"connection.max_gap": "10min", "soft.connection.max_gap.per_minute": 1}, 45),
        ({"meals.windows": ["06:00-07:00", "09:00-10:00"], "soft.meals.windows.fixed": 3}, 6),
        ({"duties.min": 4, "soft.duties.min.per_unit": 2}, 6),
    ],
)
def test_cost_terms_and_soft_rules(settings, cost):
    plan = judge(DAY, WHOLE, {"cost.duty": 0} | settings)
    assert plan.legal
    assert plan.cost == pytest.approx(cost)
