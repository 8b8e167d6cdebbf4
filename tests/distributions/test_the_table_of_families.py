from typing import get_args

import pytest
from numpy.testing import assert_allclose

import hydrocore as hc
from hydrocore._distributions.families import FAMILIES, FamilyName, MethodName
from support.families import CONTINUOUS, typical


def test_the_literals_match_the_table():
    assert set(get_args(FamilyName)) == {*FAMILIES, "lognormal3"}
    methods = {method for family in FAMILIES.values() for method in family.methods}
    assert set(get_args(MethodName)) == {*methods, "pwm", "partial_pwm"}


@pytest.mark.parametrize("name", CONTINUOUS)
def test_the_parameters_in_data_units_are_those_that_scale(name):
    family, x = FAMILIES[name], typical(name).rvs(400, rng=0)
    if family.logarithmic:
        assert family.in_data_units == ()
        return
    before, after = hc.fit(x, name).params, hc.fit(8 * x, name).params
    for key, value in before.items():
        assert_allclose(after[key], value * (8 if key in family.in_data_units else 1), 1e-8)
