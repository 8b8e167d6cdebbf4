"""Print the Chebyshev coefficients in cpp/families/pearson3_lskew.hpp. Needs mpmath."""

import mpmath as mp

mp.mp.dps = 30
NODES = 72


def lskew(half_skew):
    """6 I(1/3; a, 2a) - 3 for the gamma shape a = 4 / skew^2."""
    a = half_skew**-2
    if a < 50:
        return 6 * mp.betainc(a, 2 * a, 0, mp.mpf(1) / 3, regularized=True) - 3
    norm = mp.loggamma(3 * a) - mp.loggamma(a) - mp.loggamma(2 * a)
    edges = [max(0, mp.mpf(1) / 3 - k * half_skew) for k in (4, 2, 1, 0.4, 0)]
    density = lambda x: mp.exp(norm + (a - 1) * mp.log(x) + (2 * a - 1) * mp.log1p(-x))  # noqa: E731
    return 6 * mp.quad(density, edges) - 3


def smooth_part(t2):
    """Find the half skew with this squared L-skewness, less its zero at 0 and its pole at 1."""
    t = mp.sqrt(t2)
    factor = t / mp.sqrt(1 - t2)
    return mp.findroot(lambda value: lskew(value * factor) - t, (2.5, 3), tol=1e-42)


angles = [mp.pi * (i + mp.mpf(0.5)) / NODES for i in range(NODES)]
values = [smooth_part((1 + mp.cos(angle)) / 2) for angle in angles]
for k in range(NODES):
    total = mp.fdot(values, (mp.cos(k * angle) for angle in angles)) * (2 if k else 1) / NODES
    print(f"{float(total)!r},")
