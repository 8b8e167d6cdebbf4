"""Readers of the files that hydrologists have. They need the extra ``io``."""

from hydrocore._naming import publish as _publish
from hydrocore._readers.bulletin17c import bulletin17c_arguments
from hydrocore._readers.options import ReadError, ReadWarning
from hydrocore._readers.read import read, read_csv, read_nrfa, read_rdb, read_watstore, read_xlsx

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
