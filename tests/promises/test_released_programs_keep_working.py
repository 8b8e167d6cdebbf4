import gzip
import json
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

from support.programs import AS_RELEASED, PROGRAMS, run

RELEASES = {
    path.parent.name: json.loads(gzip.decompress(path.read_bytes()))
    for path in Path(__file__).parent.glob("*/answers.json.gz")
}


def corrected(aspect, expected):
    """Say whether labels that the release made up have since given way to true ones."""
    return aspect == "index" and expected == ["site", "axis_0"]


@pytest.mark.parametrize(
    ("release", "case"), [(release, case) for release in RELEASES for case in RELEASES[release]]
)
def test_a_program_sees_what_it_saw(release, case):
    now = run(*case.split(), PROGRAMS | AS_RELEASED)
    if case.split()[0] in AS_RELEASED:
        assert run(*case.split()).keys() >= RELEASES[release][case].keys()
    for path, then in RELEASES[release][case].items():
        if case == "peaks_over_threshold lazy" and "to_frame" in path:
            then = RELEASES[release]["peaks_over_threshold xarray"][path]  # it left the peaks out
        for aspect, expected in then.items():
            found = now[path][aspect]
            if aspect == "values" and np.asarray(expected).dtype.kind == "f":
                # SIMD levels agree to rounding, which a search magnifies.
                assert_allclose(found, expected, 1e-6, 1e-9, err_msg=path, strict=True)
            elif not corrected(aspect, expected):
                assert found == expected, path
