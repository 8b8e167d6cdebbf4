import gzip
import json
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

from support.programs import run

RELEASES = {
    path.parent.name: json.loads(gzip.decompress(path.read_bytes()))
    for path in Path(__file__).parent.glob("*/answers.json.gz")
}


@pytest.mark.parametrize(
    ("release", "case"), [(release, case) for release in RELEASES for case in RELEASES[release]]
)
def test_a_program_sees_what_it_saw(release, case):
    now = run(*case.split())
    for path, then in RELEASES[release][case].items():
        for aspect, expected in then.items():
            found = now[path][aspect]
            if aspect == "values" and np.asarray(expected).dtype.kind == "f":
                # SIMD levels agree to rounding, which a search magnifies.
                assert_allclose(found, expected, 1e-6, 1e-9, err_msg=path, strict=True)
            else:
                assert found == expected, path
