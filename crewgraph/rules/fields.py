"""The value types of a model file: durations, periods and tables that refuse unknown keys."""

from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, PlainSerializer, model_validator

from crewgraph._clock import format_clock, format_duration, parse_clock, parse_duration
from crewgraph.errors import nearest_hint


def _duration(value: Any) -> int:
    if not isinstance(value, str):
        raise ValueError(f'{value!r} has no unit; write a duration like "30min", "2h" or "7h 25min"')
    return parse_duration(value)


def _period(value: Any) -> tuple[int, int]:
    parts = value.replace("–", "-").split("-") if isinstance(value, str) else []
    if len(parts) != 2:
        raise ValueError(f'{value!r} is not a period; write it like "07:30-10:00"')
    start, end = map(parse_clock, parts)
    if end <= start:
        raise ValueError(f'{value!r} does not end after it starts; past midnight, write "23:00-25:00"')
    return start, end


def format_period(period: tuple[int, int]) -> str:
    return "-".join(format_clock(time, short=True) for time in period)


def _listed(value: Any) -> Any:
    return [value] if isinstance(value, str) else value


Duration = Annotated[int, BeforeValidator(_duration), PlainSerializer(format_duration)]
Period = Annotated[tuple[int, int], BeforeValidator(_period), PlainSerializer(format_period)]
Periods = Annotated[tuple[Period, ...], BeforeValidator(_listed)]
Names = Annotated[tuple[str, ...], BeforeValidator(_listed)]
Count = Annotated[int, Field(ge=0)]
Price = Annotated[float, Field(ge=0)]
Share = Annotated[float, Field(ge=0, le=1)]


class Table(BaseModel):
    """A table of a model file."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True)

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, given: Any) -> Any:
        if isinstance(given, dict):
            unknown = [key for key in given if key not in cls.model_fields]
            if faults := [f"unknown key {key!r}; {nearest_hint(key, cls._keys(key))}" for key in unknown]:
                raise ValueError(" ".join(faults))
        return given

    @classmethod
    def _keys(cls, wanted: str) -> list[str]:
        """This table's keys and, for a key put at the wrong depth, those below it of the same name."""
        below = [
            f"{name}.{wanted}"
            for name, field in cls.model_fields.items()
            if isinstance(field.default, Table) and wanted in type(field.default).model_fields
        ]
        return below or list(cls.model_fields)
