"""How often a "100-year" level is passed, by how it was found.

python -m benchmarks.studies.predictive
"""

import warnings

import numpy as np
from scipy import stats

import hydrocore as hc


def main(records=4000):
    warnings.simplefilter("ignore", hc.CautionWarning)
    print("| Years | True shape | By likelihood | By L-moments | Median | Predictive |")
    print("|--:|--:|--:|--:|--:|--:|")
    for years, shape in ((15, 0.1), (25, -0.2), (25, 0.1), (35, 0.1), (35, 0.3), (100, 0.1)):
        parent = stats.genextreme(-shape, 1000, 300)
        x = parent.rvs((years, records), np.random.default_rng(years))
        found = hc.bayes.posterior(x, "gev", errors="ignore")
        fits = (hc.fit(x, "gev", method, errors="ignore") for method in ("mle", "lmoments"))
        levels = [each.return_level(100) for each in (*fits, found)] + [found.predictive_level(100)]
        shares = " | ".join(f"{100 * np.nanmean(parent.sf(each)):.2f}" for each in levels)
        print(f"| {years} | {shape} | {shares} |")


if __name__ == "__main__":
    main()
