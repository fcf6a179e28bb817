"""Times and durations as text. Inside crewgraph both are whole seconds."""

import re

MINUTE, HOUR, DAY = 60, 3600, 86400

_UNITS = {"h": HOUR, "min": MINUTE, "s": 1}
_PART = re.compile(r"(\d+(?:\.\d+)?)\s*(h|min|s)\s*")
_CLOCK = re.compile(r"(\d{1,3}):([0-5]\d)(?::([0-5]\d))?")


def parse_clock(text: str) -> int:
    """Read "7:30" or "25:07:30" as seconds of the service day."""
    if not (match := _CLOCK.fullmatch(text.strip())):
        raise ValueError(f'{text!r} is not a time of day; write it like "07:30"')
    hours, minutes, seconds = (int(part or 0) for part in match.groups())
    return hours * HOUR + minutes * MINUTE + seconds


def parse_duration(text: str) -> int:
    """Read "30min", "1.2h" or "7h 25min" as seconds."""
    stripped = text.strip()
    if not stripped or _PART.sub("", stripped):
        raise ValueError(f'{text!r} is not a duration; write it like "30min", "2h" or "7h 25min"')
    return round(sum(float(number) * _UNITS[unit] for number, unit in _PART.findall(stripped)))


def format_clock(seconds: float, *, short: bool = False) -> str:
    """Write seconds of the service day as HH:MM:SS; `short` drops seconds that are zero."""
    minutes, second = divmod(abs(round(seconds)), MINUTE)
    text = f"{'-' if seconds < 0 else ''}{minutes // 60:02d}:{minutes % 60:02d}"
    return text if short and not second else f"{text}:{second:02d}"


def format_duration(seconds: float) -> str:
    """Write a duration the way `parse_duration` reads it."""
    left, parts = abs(round(seconds)), []
    for unit, size in _UNITS.items():
        count, left = divmod(left, size)
        if count:
            parts.append(f"{count}{unit}")
    return ("-" if seconds < 0 else "") + (" ".join(parts) or "0min")
