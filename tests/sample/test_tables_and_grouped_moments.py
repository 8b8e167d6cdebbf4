import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import hydrocore as hc
from hydrocore.sample import FrequencyTable, frequency_table, grouped_moments
from support.twins import gev_sample

FLOWS = FrequencyTable(range(100, 1900, 100), [6, 9, 11, 9, 9, 9, 19, 6, 6, 1, 5, 2, 3, 0, 2, 0, 1])


@pytest.mark.parametrize("n", [2, 3, 9, 10, 16, 17, 99, 100, 1000, 1025])
def test_rules_agree_with_numpy(n):
    x, edges = gev_sample(n).round(-1), np.arange(0, 20_000, 50)
    for classes, bins in [
        ("sturges", int(np.ceil(1 + np.log2(n)))),
        ("brooks-carruthers", len(str(n**5)) - 1),
        ("charlier", 20),
        (7, 7),
        (edges, edges),
    ]:
        table, (counts, limits) = frequency_table(x, classes), np.histogram(x, bins)
        assert_array_equal(table.counts, counts, strict=True)
        assert_array_equal(table.edges, limits)


def test_shorter_records_end_in_empty_classes():
    x = gev_sample(108)
    table = frequency_table(x, groups=["a"] * 8 + ["b"] * 100)
    alone = frequency_table([*x[:8], *[np.nan] * 100])
    assert table.counts[:, 0].tolist() == [*alone.counts, 0, 0, 0, 0]
    assert table.edges[:, 0].tolist() == [*alone.edges, *[x[:8].max()] * 4]
    assert (table.n.tolist(), table.groups.tolist()) == ([8, 100], ["a", "b"])
    assert grouped_moments(table).skew[0] == grouped_moments(alone).skew


def test_failures_pass_from_the_table_to_its_moments():
    with pytest.warns(hc.FitWarning, match="1 CONSTANT"):
        table = frequency_table([[1, 5], [2, 5], [4, 5]])
    table = pickle.loads(pickle.dumps(table))
    assert np.isnan([table.midpoints[:, 1], table.relative[:, 1]]).all()
    with pytest.warns(hc.FitWarning, match="1 CONSTANT"):
        assert np.isnan(grouped_moments(table).mean).tolist() == [False, True]
    with pytest.raises(hc.FitError, match="outside the edges"):
        frequency_table([1, 2, 11], [0, 5, 10])
    assert frequency_table([5, 5], [0, 5, 10]).counts.tolist() == [0, 2]


def test_one_column_of_edges_serves_a_batch():
    table = FrequencyTable([0, 2, 6], [[1, 2], [3, 0]])
    assert table.midpoints.tolist() == [[1, 1], [4, 4]]
    assert table.relative.tolist() == [[0.25, 1], [0.75, 0]]
    assert table.cumulative.tolist() == [[1, 2], [4, 2]]
    assert table.cumulative_relative.tolist() == [[0.25, 1], [1, 1]]
    assert grouped_moments([1, 4], table.counts).mean.tolist() == [3.25, 1]


def test_98_grouped_annual_flows():
    for ours in grouped_moments(FLOWS), grouped_moments(FLOWS.midpoints, FLOWS.relative):
        assert_allclose(
            [ours.mean, ours.variance, ours.std], [664.285714, 120000, 346.410162], 2e-9
        )


@pytest.mark.parametrize("ddof", [0, 1])
@pytest.mark.parametrize(("factor", "offset"), [(1, 0), (1e-200, 0), (1e200, 0), (1, 1e15)])
def test_grouped_moments_are_those_of_the_repeated_values(ddof, factor, offset):
    x = np.repeat(FLOWS.midpoints, FLOWS.counts)
    ours = grouped_moments(FLOWS.midpoints * factor + offset, FLOWS.counts, ddof)
    expected = [98, x.std(ddof=ddof), stats.skew(x, bias=not ddof)]
    assert_allclose([ours.n, ours.std / factor, ours.skew], expected, 1e-13)


def test_degenerate_counts():
    counts = [[3, 0, 1, 1], [0, 0, np.nan, 0], [0, 0, 0, 1]]
    ours = grouped_moments([0.1, 2, np.nan], counts, errors="ignore")
    assert ours.status.tolist() == [0, hc.Status.TOO_FEW, *[hc.Status.OUT_OF_SUPPORT] * 2]
    assert_array_equal([ours.mean[0], ours.std[0], ours.skew[0]], [0.1, 0, np.nan])
    assert np.isnan(ours.std[1:]).all()


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (frequency_table, ([1, 2], "scott"), "classes must be one of"),
        (frequency_table, ([1, 2], 0), "classes must be from"),
        (frequency_table, ([1, 2], 2.5), "classes must be an integer"),
        (frequency_table, ([1, 2], [3, 0]), "rising"),
        (FrequencyTable, ([0, 1], [1, 2]), "one more"),
        (FrequencyTable, ([1, 0], [1]), "rising"),
        (FrequencyTable, ([0, 1], [-1]), "negative"),
        (grouped_moments, ([1, 2],), "counts is needed"),
        (grouped_moments, (FLOWS, 1), "left out"),
        (grouped_moments, ([1, 2], [1]), "equally long"),
        (grouped_moments, ([1, 2], [1, -1]), "negative"),
        (grouped_moments, ([], []), "at least one"),
    ],
)
def test_a_bad_argument_is_named(function, arguments, message):
    with pytest.raises((TypeError, ValueError), match=message):
        function(*arguments)
