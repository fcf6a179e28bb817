"""Collects a file's faults, so that one message reports them all."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from crewgraph.errors import InputError

MAX_SHOWN = 100


@dataclass
class Faults:
    """The faults found so far in the input called `name`."""

    name: str
    found: list[tuple[int, str]] = field(default_factory=list)

    def add(self, row: int, cause: str) -> None:
        self.found.append((row, cause))

    def error(self, cause: str) -> InputError:
        """Make the error for a fault of the whole input."""
        return InputError(f"{self.name}: {cause}")

    def raise_any(self) -> None:
        lines = [
            f"row {row}: {cause}" for row, cause in sorted(dict.fromkeys(self.found), key=lambda f: f[0])
        ]
        if len(lines) == 1:
            raise self.error(lines[0])
        if lines:
            more = [f"and {len(lines) - MAX_SHOWN:,} more"] if len(lines) > MAX_SHOWN else []
            raise self.error("\n  ".join([f"{len(lines):,} faults", *lines[:MAX_SHOWN], *more]))


def listed(items: Iterable[object], most: int = 8) -> str:
    """Join items for a message, cutting a long list short."""
    words = [str(item) for item in items]
    return ", ".join(words[:most]) + (f" and {len(words) - most:,} more" if len(words) > most else "")
