"""Readers of the files that hydrologists have. They need the extra ``io``."""

from hydrocore._base.naming import publish as _publish
from hydrocore.io._bulletin17c import bulletin17c_arguments
from hydrocore.io._options import ReadError, ReadWarning
from hydrocore.io._read import read, read_csv, read_nrfa, read_rdb, read_watstore, read_xlsx

__all__ = [
    "ReadError",
    "ReadWarning",
    "bulletin17c_arguments",
    "read",
    "read_csv",
    "read_nrfa",
    "read_rdb",
    "read_watstore",
    "read_xlsx",
]

_publish(__name__)
