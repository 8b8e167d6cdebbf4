"""Run every kernel on another processor, emulated or real, and compare with this one's numbers.

python tests/smoke.py FILE          saves the numbers
python tests/smoke.py FILE LEVEL    checks that LEVEL is chosen, and that it gives them too
"""

import pickle
import sys
import warnings
from pathlib import Path

import numpy as np
from numpy.testing import assert_allclose

import hydrocore as hc
from support.calls import CALLS, OTHER_CALLS, N, numbers


def compute():
    rng = np.random.default_rng(20)
    batch, long = rng.gumbel(60, 15, (N, 17)), rng.gumbel(60, 15, 3000)
    calls = {name: call for name, call in (CALLS | OTHER_CALLS).items() if name != "fit_custom"}
    found = {
        name: numbers(call(batch if name in CALLS else batch[:, :3]))
        for name, call in calls.items()
    }
    for name in ("fit", "lmoments", "mann_kendall", "acf", "nse", "linear"):
        found[f"long {name}"] = numbers(CALLS[name](long))
    return found


def main(path, level=None):
    if level is None:
        return Path(path).write_bytes(pickle.dumps(compute()))
    assert hc.show_config().simd == level, hc.show_config()
    expected = pickle.loads(Path(path).read_bytes())
    for name, fields in compute().items():
        # Searches that take differences settle to only a few digits.
        rtol = 1e-3 if "arima" in name or "kappa" in name else 1e-6
        for field, values in fields.items():
            assert_allclose(values, expected[name][field], rtol, 1e-7, err_msg=f"{name}.{field}")
    print(f"{level}: {len(expected)} calls agree")


if __name__ == "__main__":
    with warnings.catch_warnings(action="ignore", category=hc.FitWarning):
        main(*sys.argv[1:])
