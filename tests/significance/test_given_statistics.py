import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from hydrocore.significance import from_statistic


def test_the_textbook_chi_square():
    test = from_statistic(10.44, "chi_square", 7)
    assert (test.critical_value(0.1), test.pvalue) == pytest.approx((12.017037, 0.16497964))


@pytest.mark.parametrize(
    ("name", "degrees", "peer"),
    [("normal", (), stats.norm()), ("t", (9,), stats.t(9)), ("f", (3, 12), stats.f(3, 12))],
)
def test_each_alternative(name, degrees, peer):
    x = np.array([0.4, 2.7, np.nan])
    tails = {"less": peer.cdf(x), "greater": peer.sf(x)}
    tails["two-sided"] = 2 * np.minimum(*tails.values())
    for (alternative, pvalue), above in zip(tails.items(), (0.95, 0.05, 0.025), strict=True):
        test = from_statistic(x, name, *degrees, alternative=alternative)
        assert_allclose(test.pvalue, pvalue, 1e-12)
        assert_allclose(test.critical_value()[:2], peer.isf(above), 1e-9)


@pytest.mark.parametrize("arguments", [(1, "f", 3), (1, "t"), (-1, "chi_square", 2), (1, "t", 0)])
def test_bad_arguments_are_refused(arguments):
    with pytest.raises(ValueError, match=r"takes|negative|above 0"):
        from_statistic(*arguments)
