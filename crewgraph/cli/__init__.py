"""The `crewgraph` command. Heavy libraries are imported inside the commands, so that help comes at once."""

import atexit
import gc
import io
import sys
from collections.abc import Sequence
from threading import Timer
from time import perf_counter
from typing import NoReturn

from crewgraph.cli.terminal import BAD_INPUT, INTERRUPTED, note
from crewgraph.errors import CrewgraphError

# Loading the libraries makes a quarter of a million lasting objects. At its usual pace, Python searches them
# for garbage some 900 times in a short solve. So it begins only after the start, and at a slower pace.
_START_SECONDS = 4
_OBJECTS_BETWEEN_COLLECTIONS = 20_000


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    """Run a command, by default that of `sys.argv`, and exit with its status."""
    started = perf_counter()
    if arguments is None:  # The process is the command's own.
        _collect_garbage_seldom()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # A terminal may lack the letters of a station's name.
            stream.reconfigure(errors="backslashreplace")
    try:
        from crewgraph.cli.app import app

        app(arguments, prog_name="crewgraph", obj=started)
    except CrewgraphError as error:
        _fail(str(error))
    except OSError as error:
        _fail(f"{error.filename}: {error.strerror}" if error.filename else error.strerror or str(error))
    except MemoryError:
        _fail("out of memory; plan fewer routes at once, or lower connection.max_gap")
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    sys.exit(0)


def _collect_garbage_seldom() -> None:
    gc.set_threshold(0)
    after_the_start = Timer(_START_SECONDS, gc.set_threshold, [_OBJECTS_BETWEEN_COLLECTIONS])
    after_the_start.daemon = True
    after_the_start.start()
    atexit.register(gc.freeze)  # The system takes the memory back faster than Python would.


def _fail(message: str) -> NoReturn:
    note(f"error: {message}")
    sys.exit(BAD_INPUT)
