import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hydrocore as hc
from support.kernels import KERNELS, SAMPLE_KERNELS, assert_same_bits, pick
from support.twins import gev_sample

every_kernel = pytest.mark.parametrize("kernel", KERNELS.values(), ids=KERNELS)
seeds = st.integers(0, 2**32 - 1)
# The lengths straddle the blocks of the sorting network and the switch to long series.
lengths = st.sampled_from([7, 8, 9, 31, 50, 64, 65, 130, 256, 257, 300, 700])


def with_gaps(x, share, seed):
    return np.where(np.random.default_rng(seed).random(x.shape) < share, np.nan, x)


@every_kernel
@settings(max_examples=20)
@given(length=lengths, count=st.integers(1, 37), share=st.sampled_from([0, 0.15]), seed=seeds)
def test_a_series_has_the_same_bits_alone_as_in_any_batch(kernel, length, count, share, seed):
    x = with_gaps(gev_sample((length, count), seed=seed), share, seed)
    batch = kernel(x)
    for column in {0, count // 2, count - 1}:
        assert_same_bits(kernel(x[:, column]), pick(batch, column))
    assert_same_bits(kernel(x[:, ::-1]), pick(batch, slice(None, None, -1)))


@every_kernel
@settings(max_examples=15)
@given(axis=st.integers(-3, 2), order=st.sampled_from("CF"), step=st.sampled_from([1, 2, -1]))
def test_axis_order_and_strides(kernel, axis, order, step):
    x = gev_sample((30, 5, 19))
    moved = np.moveaxis(x, 0, axis)
    view = np.empty([size * abs(step) for size in moved.shape], order=order)[::step, ::step, ::step]
    view[...] = moved
    assert_same_bits(kernel(view, axis=axis), kernel(x))


@every_kernel
@settings(max_examples=4)
@given(workers=st.integers(2, 9), seed=seeds)
def test_thread_count(kernel, workers, seed):
    x = with_gaps(gev_sample((40, 6001), seed=seed), 0.05, seed)
    assert_same_bits(kernel(x, workers=workers), kernel(x, workers=1))


@every_kernel
@pytest.mark.parametrize(
    "dtype", ["f2", "f4", ">f4", ">f8", "g", "i1", ">i2", "i4", "i8", "u1", "u2", ">u4", "u8", "O"]
)
@pytest.mark.parametrize("axis", [0, 1])
def test_dtype_and_byte_order(kernel, dtype, axis):
    x = gev_sample((35, 35), loc=20, scale=5).astype(dtype)
    assert_same_bits(kernel(x, axis=axis), kernel(x.astype(float), axis=axis))


@every_kernel
def test_float32_with_an_offset_is_computed_in_float64(kernel):
    x = (1e5 + np.random.default_rng(0).gumbel(size=50)).astype(np.float32)
    assert_same_bits(kernel(x), kernel(x.astype(float)))


@every_kernel
def test_unaligned_read_only_and_memory_mapped_input(kernel, tmp_path):
    x = gev_sample((30, 40))
    path = tmp_path / "grid"
    path.write_bytes(b"\0" + x.tobytes())
    assert_same_bits(kernel(np.memmap(path, "f8", "r", 1, x.shape)), kernel(x))


@every_kernel
def test_input_is_left_unchanged(kernel):
    x = with_gaps(gev_sample((300, 20)), 0.1, 0)
    before = x.copy()
    kernel(x)
    np.testing.assert_array_equal(x, before)


@pytest.mark.parametrize("dtype", ["f8", "f4", ">f4", "i2"])
def test_large_input_is_not_copied(dtype):
    x = np.ma.masked_greater(gev_sample((400, 4000)).astype(dtype), 3000)[::2]
    tracemalloc.start()
    hc.fit(x, "gev")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < x.size / 2


@every_kernel
def test_masks_and_none_mean_nan(kernel):
    x = with_gaps(gev_sample((30, 20)), 0.1, 0)
    masked = np.ma.masked_equal(np.nan_to_num(x, nan=-9999), -9999)
    assert_same_bits(kernel(masked), kernel(x))
    assert_same_bits(kernel(list(masked)), kernel(x))
    assert_same_bits(kernel([[row] for row in masked]), kernel(x[:, None]))
    assert_same_bits(kernel(np.where(np.isnan(x), None, x).tolist()), kernel(x))


@pytest.mark.parametrize("kernel", SAMPLE_KERNELS.values(), ids=SAMPLE_KERNELS)
@settings(max_examples=20)
@given(length=lengths, seed=seeds)
def test_gaps_are_omitted_and_the_order_is_immaterial(kernel, length, seed):
    x = with_gaps(gev_sample((length + 10, 9), seed=seed), 0.2, seed)
    present = x[~np.isnan(x[:, 0]), 0]
    values, n, status = kernel(present)
    assert n == present.size
    assert_same_bits(pick(kernel(x), 0), (values, n, status))
    shuffled = kernel(np.random.default_rng(seed).permutation(present))[0]
    np.testing.assert_allclose(shuffled, values, rtol=1e-9)


@every_kernel
@pytest.mark.parametrize("arrangement", ["sorted", "blocks", "interleaved"])
@pytest.mark.parametrize("kind", [int, float, str, object])
def test_groups_are_the_records_in_order_of_their_labels(kernel, arrangement, kind):
    rng = np.random.default_rng(1)
    names = np.arange(10, 47) if arrangement == "sorted" else rng.permutation(37) + 10
    labels = np.repeat(names, [*rng.integers(1, 90, 35), 300, 5000]).astype(kind)
    if arrangement == "interleaved":
        labels = rng.permutation(labels)
    x = gev_sample(labels.size)
    result = kernel(x, groups=labels)
    for index, label in enumerate(np.unique(labels)):
        if np.count_nonzero(labels == label) > 3:
            assert_same_bits(pick(result, index), kernel(x[labels == label]))
        else:
            assert result[1][index] == np.count_nonzero(labels == label)


def test_groups_make_the_first_batch_axis():
    x = gev_sample((19, 60))
    fit = hc.fit(x, "gev", axis=1, groups=["b"] * 25 + ["a"] * 35)
    assert fit.groups.tolist() == ["a", "b"]
    np.testing.assert_array_equal(fit.params["loc"][0], hc.fit(x[:, 25:].T, "gev").params["loc"])
    assert fit.return_level([2, 10, 100]).shape == (3, 2, 19)


@every_kernel
def test_an_empty_batch_gives_empty_results(kernel):
    assert kernel(np.empty((30, 0)))[1].shape == (0,)
    assert kernel([], groups=[])[1].shape == (0,)
