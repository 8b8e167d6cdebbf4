import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import hydrocore as hc
from hydrocore.timeseries import MarkovChain, markov_chain

FLOWS = [[0.4, 0.25, 0.25, 0.1], [0.2, 0.3, 0.4, 0.1], [0.1, 0.4, 0.3, 0.2], [0.1, 0.2, 0.3, 0.4]]


def test_four_classes_of_annual_flow():
    chain = MarkovChain(FLOWS)
    assert_allclose(chain.steady_state(), [0.18627451, 0.30392157, 0.32107843, 0.18872549], 0, 5e-9)
    assert_allclose(
        [chain.n_step(k)[1] for k in (2, 3)],
        [[0.19, 0.32, 0.32, 0.17], [0.189, 0.3055, 0.3225, 0.183]],
    )


def test_simulation_follows_the_chain_from_its_first_step():
    states = MarkovChain(FLOWS).simulate(3, 50_000, rng=0)
    assert_allclose(np.bincount(states[0]) / 50_000, MarkovChain(FLOWS).steady_state(), 0, 0.006)
    assert_allclose(
        markov_chain(MarkovChain(FLOWS).simulate(100_000, rng=0), edges=[1, 2, 3]).transition,
        FLOWS,
        0,
        0.012,
    )


def test_counts_by_quantiles_never_cross_a_gap():
    x = np.random.default_rng(0).random((300, 3))
    x[::9, 1] = np.nan
    chain, edges = markov_chain(x, 3), np.nanquantile(x[:, 1], [1 / 3, 2 / 3])
    assert_allclose(chain.edges[:, 1], edges)
    expected = np.histogram2d(x[:-1, 1], x[1:, 1], [0, *edges, 1])[0]
    assert_array_equal(chain.counts[..., 1], expected)
    test, peer = chain.independence_test(), stats.chi2_contingency(expected)
    assert_allclose([test.statistic[1], test.pvalue[1], test.df[1]], peer[:3])


def test_an_unvisited_state_is_reported_and_has_no_probability():
    chain = markov_chain([0, 9, 9, 0, 0, 9, 0], edges=[3, 6])
    assert chain.unvisited.tolist() == [False, True, False]
    assert_allclose(chain.steady_state(), [0.5, 0, 0.5])
    assert np.isnan(chain.n_step(2)).any(axis=1).tolist() == [False, True, False]


def test_chains_with_no_single_steady_state_are_reported():
    with pytest.raises(hc.FitError, match="several closed sets"):
        MarkovChain(np.eye(2)).steady_state()
    chain = markov_chain([[0, 0, 0], [0, 0, 9], [np.nan, 0, 0], [9, 0, 9], [9, 9, 0]], edges=[5])
    assert [hc.Status(code).name for code in chain.steady_state_status] == [
        "NO_SOLUTION",
        "TOO_FEW",
        "OK",
    ]
    with pytest.warns(hc.FitWarning, match="2 of 3"):
        assert_allclose(chain.steady_state(), [[np.nan, np.nan, 0.5]] * 2)
    with pytest.raises(ValueError, match="add up to 1"):
        MarkovChain([[0.5, 0.4], [0, 1]])


def test_the_state_vector_after_some_steps():
    matrix = np.array([[0.5, 0.3, 0.2], [0.2, 0.3, 0.5], [0.1, 0.1, 0.8]])
    chain, now = hc.timeseries.MarkovChain(matrix), np.array([0.25, 0.75, 0])
    assert chain.state_vector(now, 3) == pytest.approx(now @ matrix @ matrix @ matrix)
    assert chain.state_vector(1) == pytest.approx(matrix[1])
    with pytest.raises(ValueError, match="add up to 1"):
        chain.state_vector([1, 1, 0])
