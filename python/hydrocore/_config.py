"""The build, and the SIMD level chosen at import."""

import os
from dataclasses import dataclass

from hydrocore import _core
from hydrocore._base.workers import default_workers

__version__: str = _core.version

_core.select_level(os.environ.get("HYDROCORE_SIMD", "").strip().lower())


@dataclass(frozen=True)
class Config:
    """How hydrocore runs in this process.

    Attributes
    ----------
    version : str
    simd : str
        The instruction set in use: "baseline", "avx2", "avx512" or "neon".
    simd_available : tuple of str
        Those that the variable ``HYDROCORE_SIMD`` may name on this processor.
    threads : int
        The default of ``workers=``.
    """

    version: str
    simd: str
    simd_available: tuple[str, ...]
    threads: int


def show_config() -> Config:
    """Report the version, the SIMD level and the default number of threads.

    Examples
    --------
    >>> config = hc.show_config()
    >>> config.simd in config.simd_available
    True
    """
    levels = tuple(_core.available_levels())
    return Config(__version__, _core.active_level(), levels, default_workers())
