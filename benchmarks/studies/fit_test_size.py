"""How often the tests of fit reject a true model at the 5% level, on samples of 50.

python -m benchmarks.studies.fit_test_size [TRIALS]
"""

import sys

import numpy as np

import hydrocore as hc

TESTS = ("kolmogorov_smirnov", "anderson_darling", "chi_square", "ppcc")
PER_SEED = 50  # series share their random numbers, so the seed must change for a fair rate
CASES = [
    (hc.distribution("gumbel", loc=1000, scale=300), "mle"),
    (hc.distribution("gev", loc=1000, scale=300, shape=0.1), "lmoments"),
    (hc.distribution("logpearson3", mean_log10=3, std_log10=0.25, skew=0.5), "moments"),
]


def main(trials=4000):
    print(f"| Fit | {' | '.join(TESTS)} |\n|---|{'--:|' * len(TESTS)}")
    for parent, method in CASES:
        rejected = []
        for seed in range(int(trials) // PER_SEED):
            result = hc.frequency.compare(
                parent.rvs((50, PER_SEED), rng=seed), [parent.name], method, resamples=199, rng=seed
            )
            rejected.append([np.mean(result.pvalues[test] <= 0.05) for test in TESTS])
        rates = " | ".join(f"{100 * rate:.1f}" for rate in np.mean(rejected, axis=0))
        print(f"| {parent.name} by {method} | {rates} |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
