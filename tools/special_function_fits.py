"""Print the fitted coefficients in cpp/math/normal.simd.cpp and incomplete_gamma.simd.cpp."""

import mpmath as mp
import numpy as np
from numpy.polynomial import chebyshev

mp.mp.dps = 60


def show(name, coefficients):
    print(name, ", ".join(repr(float(each)) for each in coefficients), sep="\n")


def scaled_normal_tail(top=9, bottom=10, count=120):
    """Fit P(Z > z) exp(z^2 / 2) from 0 to 90 by a ratio, in reweighted least squares."""
    ends = [(1 + mp.cos(mp.pi * (i + 0.5) / count)) / 2 * 0.96 for i in range(count)]
    points = [4 * t / (1 - t) for t in ends]
    values = [mp.ncdf(-z) * mp.exp(z * z / 2) for z in points]
    below = [1]
    for _ in range(5):
        rows, sides = [], []
        for z, value in zip(points, values, strict=True):
            weight = 1 / (value * mp.polyval(below[::-1], z))
            rows.append(
                [weight * z**k for k in range(1, top + 1)]
                + [-weight * value * z**k for k in range(1, bottom + 1)]
            )
            sides.append(weight * (value - 0.5))
        solution = list(mp.qr_solve(mp.matrix(rows), mp.matrix(sides))[0])
        above, below = [0.5, *solution[:top]], [1, *solution[top:]]
    return above, below


def temme_remainder(eta, a):
    """T, where Q(a, x) = P(Z > z) + T density(z) / sqrt(a) and z = eta sqrt(a)."""
    ratio = -mp.lambertw(-mp.exp(-1 - eta * eta / 2), -1 if eta > 0 else 0).real
    z, ends = eta * mp.sqrt(a), (a * ratio, mp.inf) if eta > 0 else (0, a * ratio)
    excess = mp.gammainc(a, *ends, regularized=True) - mp.ncdf(-abs(z))
    return mp.sign(eta) * excess * mp.sqrt(a) / mp.npdf(z)


def temme_rows(widest=1.2, least_shape=10, sizes=(12, 26)):
    """Polynomials in eta / widest, one for each power of 2 least_shape / a - 1."""
    angles = [[mp.pi * (i + 0.5) / size for i in range(size)] for size in sizes]
    values = mp.matrix(
        [
            [
                temme_remainder(widest * mp.cos(t), 2 * least_shape / (1 + mp.cos(s)))
                for t in angles[1]
            ]
            for s in angles[0]
        ]
    )
    left, right = (
        mp.matrix(
            [[mp.cos(k * t) * (1 + (k > 0)) / len(own) for t in own] for k in range(len(own))]
        )
        for own in angles
    )
    series = np.array((left * values * right.T).tolist())
    series[abs(series) < 1e-16] = 0
    left, right = (
        np.array(
            [np.pad(chebyshev.cheb2poly([0] * k + [1]), (0, size - k - 1)) for k in range(size)]
        )
        for size in sizes
    )
    return [np.trim_zeros(row, "b") for row in left.T @ series @ right if any(row)]


for row in temme_rows():
    show("Temme's remainder", row)
numerator, denominator = scaled_normal_tail()
show("Normal tail, numerator", numerator)
show("Normal tail, denominator", denominator)
show(
    "(1 / Gamma(1 + f) - 1) / f",
    mp.chebyfit(lambda f: (mp.rgamma(1 + f) - 1) / f, [0, 1], 16)[::-1],
)
