"""How much input crewgraph takes. Each limit is far above real use."""

from crewgraph.errors import InputError

MAX_ROWS = 1_000_000  # of a table, and of the segments made from any input
MAX_CELLS = 50_000_000  # rows times columns of a table
MAX_TABLE_BYTES = 200_000_000  # a text table, or a workbook once unpacked
MAX_FEED_BYTES = 2_000_000_000  # the GTFS files that are read, once unpacked
MAX_FEED_ROWS = 20_000_000  # of one GTFS file
MAX_DAYS = 366  # from the start of the service day to the last arrival


def check_rows(count: int, name: str, limit: int | None = None) -> None:
    """Refuse more rows than `limit`, by default the limit for a table."""
    limit = limit or MAX_ROWS
    if count > limit:
        raise InputError(f"{name}: more than the limit of {limit:,} rows; plan one line or one day at a time")


def check_bytes(size: int, name: str, limit: int) -> None:
    """Refuse an input that is, or would unpack to, more than `limit` bytes."""
    if size > limit:
        raise InputError(
            f"{name}: {size / 1e6:,.0f} MB unpacked is over the limit of {limit / 1e6:,.0f} MB; "
            "cut it down to the lines and days to be planned"
        )


def check_cells(count: int, name: str) -> None:
    """Refuse a table that spans too many cells."""
    if count > MAX_CELLS:
        raise InputError(
            f"{name}: spans more than the limit of {MAX_CELLS:,} cells; delete the unused rows and columns"
        )
