"""Words and numbers as the pictures write them."""

import re
from collections.abc import Iterable
from unicodedata import east_asian_width

from crewgraph._clock import format_clock
from crewgraph._words import counted

_CONTROL = re.compile("[\x00-\x1f\x7f\ufffe\uffff]")


def printable(text: str) -> str:
    """Text on one line, without the characters that XML forbids."""
    return _CONTROL.sub(" ", text)


def text_width(text: str, size: float) -> float:
    """About how wide the text is in Helvetica of this size."""

    def width(letter: str) -> float:
        if east_asian_width(letter) in "WF" or letter in "→MW":
            return 1.0
        return 0.3 if letter in " .,:;iljtfr()I" else 0.7 if letter.isupper() else 0.56

    return size * sum(map(width, text))


def shortened(text: str, letters: int) -> str:
    """Cut out the middle, since long ids tend to differ at their ends."""
    half = letters // 2
    return text if len(text) <= letters else f"{text[: half - 1]}…{text[-half:]}"


def share(part: int, whole: int, noun: str) -> str:
    return f"{part:,} of " * (part < whole) + counted(whole, noun)


def minute(seconds: float) -> str:
    """A time of day as HH:MM."""
    return format_clock(seconds // 60 * 60, short=True)


def periods(starts: Iterable[int], ends: Iterable[int]) -> list[str]:
    return [f"{minute(start)}–{minute(end)}" for start, end in zip(starts, ends, strict=True)]


def routes(origins: Iterable[str], destinations: Iterable[str]) -> list[str]:
    return [f"{a} → {b}" if a or b else "" for a, b in zip(origins, destinations, strict=True)]


def signed(number: float) -> str:
    """Two decimals at most, with a true minus sign."""
    return f"{round(number, 2) + 0.0:.10g}".replace("-", "−")
