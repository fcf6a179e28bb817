"""What is measured, and the figures that each case is held to."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from benchmarks.shuttle import shuttle


@dataclass(frozen=True)
class Target:
    """A complete plan with at most so many duties and at most this gap, within so many seconds."""

    seconds: float
    duties: int | None = None
    gap: float | None = None
    required: bool = True
    """Otherwise it is an aim."""

    def __str__(self) -> str:
        parts = [] if self.duties is None else [f"≤ {self.duties} duties"]
        if self.gap is not None:
            parts.append(f"gap ≤ {100 * self.gap:g}%" if self.gap else "optimal")
        return f"{', '.join(parts) or 'complete'} in {self.seconds:g} s"


@dataclass(frozen=True)
class Case:
    name: str
    source: str | dict[str, Any] | Callable[[], Any]
    """A file in the data folder, the arguments of `synthetic_line`, or a function that makes the segments."""
    model: str
    time_limit: float
    gap: float = 0.0
    targets: tuple[Target, ...] = ()
    settings: dict[str, Any] = field(default_factory=dict)
    cp_sat_limit: float = 0
    """The seconds that the CP-SAT baseline gets, if it runs."""
    reading: dict[str, Any] = field(default_factory=dict)
    """Options of `read_segments`."""
    draws: tuple[str, ...] = ()
    """The clauses of a random rule book."""
    best_known: float | None = None
    fewest: bool = False

    def file_in(self, folder: Path) -> Path | None:
        return folder / self.source if isinstance(self.source, str) else None

    @property
    def is_reference(self) -> bool:
        """True if an outside checker can know its rules by the model's name, and can read its file."""
        return self.settings.keys() <= {"cost"} and not (self.draws or self.reading)


def _aim(seconds: float, **figures: Any) -> Target:
    return Target(seconds, required=False, **figures)


_BY_COUNT = {"cost": {"duty": 1}}  # Replaces the whole table, so that the bound is one on duties.
_SPARSE = {"stations": 25, "peak_headway": "30min", "off_peak_headway": "50min"}
_BUSY = {"stations": 29, "peak_headway": "4min", "off_peak_headway": "6min"}
_BUSY |= {"first_departure": "05:30", "last_departure": "23:00"}

NETWORK = Case(
    "network",
    {"stations": 25, "lines": 38},
    "metro",
    600,
    0.03,
    (Target(600, gap=0.03), _aim(600, gap=0.01)),
    _BY_COUNT,
)
PUBLISHED = (
    Case(
        "delhi-pink",
        "lines/delhi-pink.csv",
        "delhi-pink",
        600,
        0.02,  # The aim of 109 duties, against a bound of 107.
        targets=(
            Target(60, duties=112),
            Target(600, duties=110),
            _aim(60, duties=110),
            _aim(600, duties=109),
        ),
    ),
    Case(
        "hyderabad-red",
        "lines/hyderabad-red.csv",
        "metro",
        10,
        0.001,
        (Target(10, gap=0.001), _aim(3, gap=0.001)),
    ),
    Case(
        "hyderabad-green",
        "lines/hyderabad-green.csv",
        "metro",
        60,
        0.02,
        (Target(60, duties=10, gap=0.02), _aim(60, gap=0)),
    ),
    Case(
        "hyderabad-all",
        "lines/hyderabad-all.csv",
        "metro",
        120,
        0.01,
        (Target(120, duties=152), _aim(120, gap=0.01)),
    ),
    Case("bus-50", "bus/bus-50.csv", "bus", 60, targets=(Target(60, duties=8, gap=0),), cp_sat_limit=120),
    Case(
        "bus-200",
        "bus/bus-200.csv",
        "bus",
        20,
        targets=(Target(20, duties=29, gap=0), _aim(5, duties=29, gap=0)),
        cp_sat_limit=120,
    ),
    Case("bus-1356", "bus/bus-1356.csv", "bus", 600, 0.03, (Target(600, gap=0.03), _aim(600, gap=0))),
    NETWORK,
)
_SPLIT = {"split_gap": "2h", "max_spread": "11h", "max_share": 0.2}
_TYPES = {
    "split": {"split_gap": "2h 1min", "max_spread": "11h", "max_share": 0.15},
    "early": {"starts": "04:00-08:00", "max_share": 0.35},
    "day": {"starts": "08:00-14:00", "min_share": 0.2},
    "late": {"starts": "14:00-26:00", "max_share": 0.45},
}
_RED, _PINK = "lines/hyderabad-red.csv", "lines/delhi-pink.csv"
_AUSTRIAN_BEST = {
    60: {"10_1": 14417, "10_2": 14572, "10_3": 15103, "10_4": 15148, "10_5": 14306}
    | {"20_6": 30427, "20_7": 30609, "20_8": 30437, "20_9": 29520, "20_10": 30480},
    120: {"50_21": 82936, "50_23": 83594},
    600: {"100_47": 164372, "100_50": 164121, "250_61": 425880},
}
CONTRACTS = (
    Case("red-fewest", _RED, "metro", 60, fewest=True),
    Case("red-split", _RED, "metro", 60, settings={"connection.max_gap": "4h", "duty_types.split": _SPLIT}),
    Case(
        "pink-types",
        _PINK,
        "delhi-pink",
        60,
        settings={"connection.max_gap": "4h", "breaks.max_total": "5h", "duty_types": _TYPES},
    ),
    *(
        Case(f"pink-{count}", _PINK, "delhi-pink", 60, settings={"duties.exactly": count})
        for count in (109, 106)
    ),
    Case("shuttle", shuttle, "metro", 60),
    Case(
        "shenzhen",
        "tables/shenzhen_l3.csv",
        "metro",
        60,
        reading={"relief": ["塘坑", "华新"], "columns": {"train": "Run", "trip": "TrainNo"}},
    ),
    Case("new-york", "gtfs/nyc_subway_full.zip", "metro", 300, reading={"date": "2018-06-27"}),
    Case("rail-90", "rail/s2_t90.csv", "rail", 60, best_known=748_080),
    Case("rail-450", "rail/s6_t450.csv", "rail", 60, best_known=2_370_540),
    Case("rail-2029", "rail/s15_t2029.csv", "rail", 600, best_known=9_960_660),
    *(
        Case(
            f"austrian-{name}", f"austrian-bus/realistic_{name}.json", "austrian-bus", limit, best_known=best
        )
        for limit, instances in _AUSTRIAN_BEST.items()
        for name, best in instances.items()
    ),
)
SYNTHETIC = (
    Case("demo-line", {}, "metro", 30, 0.001, (_aim(30, gap=0.001),)),
    Case("busy-line", _BUSY, "metro", 60, 0.01, (_aim(60, gap=0.01),)),
    Case("bus-line", _SPARSE | {"relief": 0}, "bus", 60, targets=(_aim(60, gap=0),), cp_sat_limit=60),
    NETWORK,
)
GROWTH = tuple(
    Case("growth", source, "metro", 120, 0.03, settings=_BY_COUNT)
    for source in (_SPARSE, *({"stations": 25, "lines": lines} for lines in (1, 4, 12, 38)))
)
