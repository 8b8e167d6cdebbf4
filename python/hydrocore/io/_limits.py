"""Limits on a file, far above those of real ones. The manual's page on files lists them."""

from hydrocore.io._options import ReadError

LONGEST_LINE = 10_000_000
"""Bytes."""
MOST_COLUMNS = 20_000
MOST_SHEET_CELLS = 10_000_000
LARGEST_WHOLE_FILE = 200_000_000
"""Bytes of a format that is not read in pieces, such as JSON or cards."""
_MOST_PACKING, _ALWAYS_UNPACKED = 200, 50_000_000


def check_unpacked(unpacked: float, packed: int) -> None:
    """Refuse what would fill memory from a small file. Real records pack 5 to 30 times."""
    if unpacked > _ALWAYS_UNPACKED + _MOST_PACKING * packed:
        raise ReadError(
            f"the file unpacks to over {_MOST_PACKING} times its size, which no record does; if it "
            "is sound, unpack it first"
        )


def check_columns(count: int) -> None:
    """Refuse a table that is too wide."""
    if count > MOST_COLUMNS:
        raise ReadError(
            f"the table has {count} columns, and the limit is {MOST_COLUMNS}; give it a row for "
            "each value"
        )
