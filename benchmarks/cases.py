"""What is measured, and the figures that each case is held to."""

from dataclasses import dataclass, field
from typing import Any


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
    source: str | dict[str, Any]
    """A file in the data folder, or the arguments of `synthetic_line`."""
    model: str
    time_limit: float
    gap: float = 0.0
    targets: tuple[Target, ...] = ()
    settings: dict[str, Any] = field(default_factory=dict)
    cp_sat_limit: float = 0
    """The seconds that the CP-SAT baseline gets, if it runs."""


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
