"""How often the 95% interval of the 100-year level covers the truth.

python -m benchmarks.studies.coverage [TRIALS] [METHOD ...]
"""

import sys

import numpy as np

import hydrocore as hc

SIZES = (30, 50, 100)
SEEDS = 2  # series share their random numbers, so the trials are split between seeds
BOOTSTRAPS = ("parametric_bca", "parametric_percentile", "resample_bca", "resample_percentile")
BY_LIKELIHOOD = ("corrected_profile", "profile", "delta")
GUMBEL = {"Gumbel": hc.distribution("gumbel", loc=1000, scale=300)}
GEV = {
    f"GEV {shape}": hc.distribution("gev", loc=1000, scale=300, shape=shape)
    for shape in (-0.1, 0.1, 0.3)
}
LP3 = {
    f"LP3 {skew}": hc.distribution("logpearson3", mean_log10=3, std_log10=0.25, skew=skew)
    for skew in (-0.5, 0.5)
}
CASES = [
    (GUMBEL, "lmoments", ("pivot", *BOOTSTRAPS)),
    (GUMBEL, "moments", ("pivot", "frequency_factor", "frequency_factor_textbook")),
    (GUMBEL, "mle", ("pivot", *BY_LIKELIHOOD)),
    (GEV, "lmoments", ("pivot", *BOOTSTRAPS)),
    (GEV, "mle", BY_LIKELIHOOD),
    (LP3, "lmoments", ("pivot",)),
    (LP3, "moments", ("pivot", "frequency_factor", *BOOTSTRAPS)),
    (LP3, "mle", BY_LIKELIHOOD),
]


def coverage(parent, estimator, method, n, trials):
    """Among the samples that have a fit; an interval that fails counts as a miss."""
    hits, truth = [], parent.return_level(100)
    for seed in range(SEEDS):
        fit = hc.fit(
            parent.rvs((n, trials // SEEDS), rng=[seed, n]), parent.name, estimator, errors="ignore"
        )
        limits = fit.interval(100, method=method, rng=seed, errors="ignore")
        hits.append(((limits.lower <= truth) & (truth <= limits.upper))[fit.ok])
    return 100 * np.concatenate(hits).mean()


def main(trials=4000, *only):
    print("| Fit | Interval | Coverage at n = 30, 50, 100, by parent |\n|---|---|---|")
    for parents, estimator, methods in CASES:
        for method in (name for name in methods if not only or name in only):
            cells = (
                f"{label}: "
                + ", ".join(
                    f"{coverage(parent, estimator, method, n, int(trials)):.1f}" for n in SIZES
                )
                for label, parent in parents.items()
            )
            name = f"**{method}**" if method == methods[0] else method
            print(f"| {estimator} | {name} | {'; '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
