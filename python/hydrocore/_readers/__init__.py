"""Readers of users' files. Each gives the right values or a `ReadError`, never a guess."""

from .options import ReadError, ReadOptions
from .peaks import Peak, Peaks, read_peaks

__all__ = ["Peak", "Peaks", "ReadError", "ReadOptions", "read_peaks"]
