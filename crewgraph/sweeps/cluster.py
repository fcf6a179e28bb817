"""A Dask cluster as an executor."""

from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager

from crewgraph.errors import InputError, SolverError


@contextmanager
def dask_executor(address: str, tell: Callable[[str], None]) -> Iterator[Executor]:
    """Connect to a scheduler, which gives the case of a lost worker to another."""
    try:
        from distributed import Client
    except ImportError as error:
        raise SolverError(
            '--scheduler needs Dask, which is crewgraph\'s extra `dask`: pip install "dask[distributed]"'
        ) from error
    if not address.strip():  # Dask would start a cluster of its own.
        raise InputError("--scheduler needs an address, like tcp://HOST:8786")
    try:
        client = Client(address, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"--scheduler {address}: cannot connect: {error}") from error
    with client:
        count = len(client.nthreads())
        tell(f"Connected to {address}; workers: {count or 'none yet, so the cases will wait for one'}.")
        yield client.get_executor(pure=False)
