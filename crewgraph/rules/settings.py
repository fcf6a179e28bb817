"""Every setting of a model file. An unset limit does not apply. docs/settings.md explains each."""

from typing import Any, Literal

from pydantic import Field, field_validator

from crewgraph.rules.fields import Count, Duration, Names, Period, Periods, Price, Share, Table

FORMAT_VERSION = 1


class Travel(Table):
    between: tuple[str, str]
    time: Duration


class Stations(Table):
    first_word: bool = False
    aliases: dict[str, str] = Field(default_factory=dict)
    districts: dict[str, Names] = Field(default_factory=dict)
    travel: tuple[Travel, ...] = ()


class Connection(Table):
    same_station: bool = True
    min_gap: Duration | None = None
    max_gap: Duration | None = None
    turnaround: Duration | None = None
    change_at: Names | None = None
    change_needs_break: bool = False
    listed_in: str | None = None


class Rotation(Table):
    headways: Count = 0
    peak_headway: Duration = 0
    off_peak_headway: Duration = 0
    peak: Periods = ()


class Recovery(Table):
    after: Duration
    rest: Duration


class Spell(Table):
    rest: Duration = 600
    min: Duration | None = None
    max: Duration | None = None
    long: Duration | None = None
    max_driving: Duration | None = None
    max_total: Duration | None = None
    recovery: tuple[Recovery, ...] = ()


class Driving(Table):
    min: Duration | None = None
    max: Duration | None = None
    max_segments: Count | None = None


class Spread(Table):
    min: Duration | None = None
    max: Duration | None = None
    max_column: str | None = None


class ByStart(Table):
    periods: Periods
    max_spread: Duration | None = None
    max_driving: Duration | None = None
    max_spell: Duration | None = None


class SignOn(Table):
    stations: Names | None = None
    allowance: Duration = 0


class SignOff(SignOn):
    at_home: Literal["no", "district", "station"] = "no"


class Meals(Table):
    length: Duration = 1800
    windows: Periods = ()
    after_arrival_in: Periods = ()
    stations: Names | None = None


class Breaks(Table):
    length: Duration = 1800
    stations: Names | None = None
    min_count: Count | None = None
    max_count: Count | None = None
    min_total: Duration | None = None
    max_total: Duration | None = None
    one_at_least: Duration | None = None
    one_at_home: bool = False


class Knowledge(Table):
    column: str = "line"
    one_line: bool = False
    homes: dict[str, Names] = Field(default_factory=dict)


class Passenger(Table):
    allowed: bool = False
    margin: Duration = 0
    max_ride: Duration = 3600


class Costs(Table):
    duty: float = 1.0
    driving_hour: float = 0.0
    spread_hour: float = 0.0
    long_spell: Price = 0.0
    efficiency: float = 0.0
    away: float = 0.0
    change: float = 0.0
    travel_hour: float = 0.0


class Duties(Table):
    exactly: Count | None = None
    min: Count | None = None
    max: Count | None = None


class TypeOfDuty(Table):
    starts: Period | None = None
    ends: Period | None = None
    split_gap: Duration | None = None
    min_spread: Duration | None = None
    max_spread: Duration | None = None
    min_driving: Duration | None = None
    max_driving: Duration | None = None
    max_spell: Duration | None = None
    cost: float = 0.0
    min_count: Count | None = None
    max_count: Count | None = None
    min_share: Share | None = None
    max_share: Share | None = None


class Soft(Table):
    fixed: Price = 0.0
    per_minute: Price = 0.0
    per_unit: Price = 0.0


class Settings(Table):
    format_version: int = FORMAT_VERSION
    name: str = "model"
    description: str = ""
    stations: Stations = Stations()
    connection: Connection = Connection()
    rotation: Rotation = Rotation()
    spell: Spell = Spell()
    driving: Driving = Driving()
    spread: Spread = Spread()
    by_start: tuple[ByStart, ...] = ()
    sign_on: SignOn = SignOn()
    sign_off: SignOff = SignOff()
    meals: Meals = Meals()
    breaks: Breaks = Breaks()
    knowledge: Knowledge = Knowledge()
    passenger: Passenger = Passenger()
    cost: Costs = Costs()
    duties: Duties = Duties()
    duty_types: dict[str, TypeOfDuty] = Field(default_factory=dict)
    soft: dict[str, Soft] = Field(default_factory=dict)

    @field_validator("soft", mode="before")
    @classmethod
    def _join_rule_names(cls, given: Any) -> Any:
        """Read [soft.spell.max], which TOML nests, as [soft."spell.max"]."""
        if not isinstance(given, dict):
            return given
        joined: dict[str, Any] = {}
        for name, table in given.items():
            nested = (
                isinstance(table, dict) and table and all(isinstance(one, dict) for one in table.values())
            )
            inner = cls._join_rule_names(table) if nested else {"": table}
            for key, prices in inner.items():
                rule = f"{name}.{key}" if key else name
                both = isinstance(joined.get(rule), dict) and isinstance(prices, dict)
                joined[rule] = joined[rule] | prices if both else prices
        return joined

    @property
    def allowances(self) -> int:
        """Seconds worked before the first and after the last segment. Spread limits count them."""
        return self.sign_on.allowance + self.sign_off.allowance
