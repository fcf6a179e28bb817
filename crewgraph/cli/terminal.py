"""Results go to stdout and everything else to stderr, as plain text: no user's word is taken for markup."""

import os
import sys
from collections.abc import Iterable, Sequence
from typing import TextIO


def say(text: str) -> None:
    _write(sys.stdout, f"{text}\n")


def note(text: str) -> None:
    _write(sys.stderr, f"{text}\n")


def say_file(text: str) -> None:
    """Print a file's content. Redirected, it is UTF-8 whatever the locale."""
    _write(sys.stdout, text, raw=not sys.stdout.isatty() and hasattr(sys.stdout, "buffer"))


def say_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Print aligned columns. No cell is cut or wrapped, so a row can be found with grep."""
    from rich.cells import cell_len, set_cell_size

    lines = [header, *rows]
    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
    say("\n".join("  ".join(map(set_cell_size, line, widths)).rstrip() for line in lines))


def _write(stream: TextIO, text: str, *, raw: bool = False) -> None:
    try:
        if raw:
            stream.buffer.write(text.encode())
        else:
            stream.write(text)
        stream.flush()
    except OSError as error:
        # Python would try again at exit, and complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        # A reader that has left, like `head`, is no reason to abandon a solve.
        if stream is sys.stdout and not isinstance(error, BrokenPipeError):
            raise
