"""What a count leaves uncertain: the share of zeros, and the rate of peaks.

Each simulated sample gets a true share or rate from its distribution given the count, under
Jeffreys' prior. Limits of a proportion or a Poisson mean that are found so hold their level closely
(Brown, Cai and DasGupta 2001).
"""

import functools
from typing import Any, NamedTuple

import numpy as np

from hydrocore._base.typing import Floats


class Counts(NamedTuple):
    """Of one series."""

    n: int
    zeros: int | None
    """None if the fit gives them no mass."""
    of_peaks: bool
    """Whether the rate is known only from n."""


def _even_draws(draws: tuple[int, int], stream: int) -> Floats:
    count, seed = draws
    return np.asarray(np.random.default_rng([seed, stream]).permutation(count) + 0.5) / count


@functools.lru_cache(maxsize=8)
def _rate_ratios(n: int, draws: tuple[int, int]) -> Floats:
    from scipy import special

    return np.asarray(special.gammaincinv(n + 0.5, _even_draws(draws, 0)) / n)


@functools.lru_cache(maxsize=8)
def _zero_shares(n: int, zeros: int, draws: tuple[int, int]) -> Floats:
    from scipy import special

    # Jeffreys' halves give a stream that never dries too many dry years, and low flows too low.
    return np.asarray(special.betaincinv(zeros + 0.25, n - zeros + 0.75, _even_draws(draws, 1)))


def zero_share_limits(n: Floats, zeros: Floats, level: float) -> Floats:
    """Return the lower and upper limits of the share of zeros."""
    from scipy import special

    lower, upper = (
        special.betaincinv(zeros + 0.5, n - zeros + 0.5, tail)
        for tail in ((1 - level) / 2, (1 + level) / 2)
    )
    return np.array([np.where(zeros == 0, 0.0, lower), upper])


def true_chances(
    chances: Floats, upper: bool, counts: Counts, draws: tuple[int, int]
) -> tuple[Floats, Any]:
    """Return each sample's chance that a value of the family passes the level, and if it is dry."""
    if counts.of_peaks:
        chances = np.minimum(chances / _rate_ratios(counts.n, draws), 1.0)
    if counts.zeros is None:
        return chances, False
    dry = _zero_shares(counts.n, counts.zeros, draws)
    of_family = (chances if upper else chances - dry) / (1 - dry)
    return np.clip(of_family, 0, 1), (of_family >= 1) if upper else (of_family <= 0)
