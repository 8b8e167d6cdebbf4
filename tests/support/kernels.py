"""Every batched function, as a call that returns its values, counts and statuses."""

import numpy as np

import hydrocore as hc


def statistic(function, *arguments, **fixed):
    def call(x, **options):
        options.setdefault("errors", "ignore")
        result = function(x, *arguments, full_output=True, **fixed, **options)
        return result.values, np.asarray(result.n), np.asarray(result.status, np.uint8)

    return call


def scalar(function, *arguments):
    def call(x, **options):
        values, n, status = statistic(function, *arguments)(x, **options)
        return np.array([values]), n, status

    return call


def described(x, **options):
    n, *values, status, _, lcv = vars(hc.describe(x, **{"errors": "ignore", **options})).values()
    return np.array([*values, lcv]), np.asarray(n), np.asarray(status, np.uint8)


def tabulated(x, **options):
    table = hc.sample.frequency_table(x, 5, **{"errors": "ignore", **options})
    # A table that failed has counted nothing, so it does not know the length of its record.
    n = np.where(table.ok, table.n, described(x, **options)[1])
    return np.concatenate([table.edges, table.relative]), n, np.asarray(table.status, np.uint8)


def fitted(family, method):
    def call(x, **options):
        options.setdefault("errors", "ignore")
        fit = hc.fit(x, family, method, **options)
        values = np.array([*fit.params.values(), fit.loglik])
        return values, np.asarray(fit.n), np.asarray(fit.status, np.uint8)

    return call


# These depend on neither the order of the values nor the places of the gaps.
SAMPLE_KERNELS = {
    "lmoments": statistic(hc.lmoments),
    "lmoment_ratios": statistic(hc.lmoment_ratios, 6),
    "trimmed": statistic(hc.lmoment_ratios, trim=(1, 2)),
    "trimmed-high": statistic(hc.lmoments, 7, trim=(0, 1)),
    "partial_pwm": statistic(hc.sample.partial_pwm, threshold=15),
    "weighted_moment": scalar(hc.sample.weighted_moment, 2, 1.5, 1),
    "boxcox_lambda": scalar(hc.sample.boxcox_lambda),
    "describe": described,
    "frequency_table": tabulated,
    "pwm": statistic(hc.pwm),
} | {
    f"{family}-{method}": fitted(family, method)
    for family in ("gumbel", "gev")
    for method in ("lmoments", "moments", "mle")
}
KERNELS = SAMPLE_KERNELS | {"acf": statistic(hc.acf, 3), "pacf": statistic(hc.pacf, 3)}


def assert_same_bits(actual, expected):
    for ours, theirs in zip(actual, expected, strict=True):
        np.testing.assert_array_equal(ours, theirs, strict=True)


def pick(result, index):
    return tuple(part[..., index] for part in result)
