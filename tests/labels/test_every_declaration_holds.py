"""One sweep over every batched function and every member of its result."""

import functools
import inspect

import dask
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

import hydrocore as hc
from hydrocore._base.declared import Declared, output_of
from hydrocore._base.roles import Use
from hydrocore._base.units import DATA_SYMBOL, ONE, OTHER
from hydrocore._batch.result import Result
from hydrocore._fitting.custom.density import Density
from support.api import public_members
from support.sweep import CASES, GAPS, TIME, call, mapped, outcome

# Few resamples make the tests quick, and their limits doubtful.
pytestmark = pytest.mark.filterwarnings(
    "ignore:over .* of the simulated",
    "ignore::hydrocore.CautionWarning",
    "ignore:these are peaks",
    "ignore:.*numpy.ndarray size",
)
BY_NAME = {case.name: case for case in CASES}
every_case = pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)


@functools.cache
def reference(name):
    return outcome(BY_NAME[name])


def assert_same_values(found, expected, path, rtol=0):
    found, expected = np.asarray(found), np.asarray(expected)
    if expected.dtype.kind == "f":
        assert_allclose(found.reshape(expected.shape), expected, rtol, rtol, err_msg=path)
    else:
        assert_array_equal(found.reshape(expected.shape), expected, path)


def assert_same(found, expected, rtol=0, but=()):
    """Compare by label."""
    assert found.keys() == expected.keys()
    for path, (value, _) in expected.items():
        other = found[path][0]
        if path in but:
            continue
        if isinstance(value, Exception):
            assert type(other) is type(value), path
            continue
        assert not isinstance(other, Exception), (path, other)
        if isinstance(value, xr.DataArray):
            value = (
                value.sel({dim: other[dim] for dim in other.indexes}) if other.indexes else value
            )
            other = other.transpose(*value.dims)
        assert_same_values(other, value, path, rtol)


def shuffled(value, dims=None):
    rng = np.random.default_rng(value.size)
    if isinstance(value, pd.DataFrame):
        return value.iloc[rng.permutation(len(value)), rng.permutation(len(value))]
    orders = {
        dim: np.roll(rng.permutation(n), 0) if n > 3 else np.roll(range(n), 1)
        for dim, n in value.sizes.items()
    }
    return value.isel({dim: order for dim, order in orders.items() if dims is None or dim in dims})


def turned(value):
    return shuffled(value).T


@every_case
def test_permuting_and_transposing_changes_nothing(case):
    """The data have their rows shuffled too, and each other argument in an order of its own."""
    changed = mapped(turned, case.arguments)
    first = next(name for name, role in case.function.roles.items() if role.use is Use.SERIES)
    others = changed | {first: case.arguments[first]}
    for arguments in (changed, others) if len(case.function.roles) > 1 else (changed,):
        if (
            "f" in arguments and "x" not in arguments
        ):  # with no x, its ordinates lie at their positions
            arguments = mapped(lambda value: shuffled(value, ["site"]).T, case.arguments)
        found = outcome(case, arguments, lambda given, _: mapped(turned, given))
        assert_same(found, reference(case.name), 1e-6)


def bare(value, role, name):
    """Lay an argument out as the function takes it with no labels."""
    if isinstance(value, xr.DataArray) and role.use is Use.PER_VALUE and value.dims == ("site",):
        return value.values[None]
    return (
        value.transpose(..., "site").values
        if "site" in getattr(value, "dims", ())
        else value.to_numpy()
    )


@every_case
def test_xarray_and_pandas_give_the_numbers_of_bare_arrays(case):
    expected = reference(case.name)
    arguments = {name: value for name, value in case.arguments.items() if name != "dim"}
    times = {"time": TIME.to_numpy()} if "time" in case.function.roles else {}
    if case.function.__name__ == "sliding_maxima":
        times = {"time": arguments["x"].time.values}
    if case.name == "idf":
        times = {"durations": arguments["maxima"].duration.values}
    if case.function.__name__ == "harmonic" and "time" not in arguments:
        times = {}  # its period is in steps
    plain = outcome(case, mapped(bare, arguments, case.function.roles) | times, change=None)
    for path, (value, _) in plain.items():
        assert_same_values(expected[path][0], value, path)

    if case.name == "idf":  # a table holds one site
        return

    def to_pandas(given, _=None):
        return mapped(
            lambda value: value if isinstance(value, pd.DataFrame) else value.to_pandas(), given
        )

    for path, (value, _) in outcome(case, to_pandas(arguments), to_pandas).items():
        assert not isinstance(value, Exception) or isinstance(expected[path][0], Exception), value
        if not isinstance(value, Exception):
            assert_same_values(value, expected[path][0], path)


@every_case
def test_lazy_input_gives_the_same_in_true_shapes(case):
    def chunked(given, _=None):
        return mapped(lambda v: v.chunk(site=2) if "site" in getattr(v, "dims", ()) else v, given)

    with dask.config.set(scheduler="synchronous"):
        lazy = outcome(case, chunked(case.arguments), chunked)
        arrays = {path: each for path, (each, _) in lazy.items() if isinstance(each, xr.DataArray)}
        assert all(array.chunks is not None for array in arrays.values())
        (loaded,) = dask.compute(
            {path: each.data for path, each in arrays.items()}, optimize_graph=False
        )
        for path, array in arrays.items():
            assert (loaded[path].shape, loaded[path].dtype.kind) == (
                array.shape,
                array.dtype.kind,
            ), path
            lazy[path] = array.copy(data=loaded[path]), None
        assert_same(lazy, reference(case.name))
        if isinstance(result := call(case.function, chunked(case.arguments)), Declared):
            assert dask.is_dask_collection(result)
            joined = outcome(case._replace(function=_giving(result.compute(), case)), {})
            assert_same(joined, reference(case.name))


def _giving(result, case):
    def function():
        return result

    function.returns = case.function.returns
    return function


def has_gappy_rows(case):
    found = []
    mapped(lambda value: found.append(value), case.arguments)
    gappy = any(
        "time" in getattr(v, "dims", ()) and v.isnull().all("site").any()
        for v in found
        if "site" in getattr(v, "dims", ())
    )
    # A gap that is known to lie between bounds is data.
    return gappy and not {"censored", "intervals", "perception"} & set(case.arguments)


@pytest.mark.parametrize("case", list(filter(has_gappy_rows, CASES)), ids=lambda case: case.name)
def test_dropping_empty_rows_changes_nothing(case):
    def dropped(value):
        if isinstance(value, pd.DataFrame):
            return value.drop(index=TIME[GAPS], columns=TIME[GAPS])
        return value.drop_sel(time=TIME[GAPS], errors="ignore") if "time" in value.dims else value

    found = outcome(case, mapped(dropped, case.arguments), lambda given, _: mapped(dropped, given))
    found.pop(".fill().time", None)  # it has every step, and so says which
    # A position counts rows. A gap cannot be filled once its regressors have gone with its row.
    lost = [path for path in found if ".fill()" in path and "exog" in case.arguments]
    assert_same(found, reference(case.name), 1e-6, but=[".index", *lost])


def _check_pure_numbers(case):
    """A function of any quantities gives pure numbers, unless it says otherwise."""

    def change(value, role, name):
        return value * 4.0 if name in ("x", "y", "rain", "runoff") else value

    found = outcome(case, mapped(change, case.arguments, case.function.roles))
    for path, (value, units) in reference(case.name).items():
        if units == ONE:
            assert_same_values(found[path][0], value, path, 1e-7)


@every_case
def test_each_array_scales_as_its_units_say(case):
    factor = 4.0
    if not any(role.in_data_units for role in case.function.roles.values()):
        _check_pure_numbers(case)
        return

    def scaled(given, roles):
        def change(value, role, name):
            in_units = role.in_data_units or (role.use is Use.AHEAD and role.names is None)
            return value * factor if in_units else value

        found = mapped(change, given, roles)
        if "shape" in found.get("fixed", ()):
            found["fixed"] = given["fixed"]
        return found

    def for_methods(given, roles):
        # Standardised values and coefficients have units that the role does not state.
        if "values" in given and case.function.__name__ != "standardize":
            return mapped(lambda value: value * factor, given)
        if "expected" in given:
            return mapped(lambda value: value * factor, given)
        return scaled(given, roles)

    arguments = scaled(case.arguments, case.function.roles)
    found = outcome(case, arguments, for_methods)
    for path, (value, units) in reference(case.name).items():
        each = units if isinstance(units, list) else [units]
        if (
            units is None
            or value.dtype.kind != "f"
            or any(OTHER.powers[0] in u.powers for u in each)
        ):
            continue
        powers = np.array([dict(u.powers).get(DATA_SYMBOL, 0) for u in each])
        if isinstance(units, list):
            dim = next(dim for dim in value.dims if dim in ("order", "term"))
            powers = xr.DataArray(powers, dims=dim)
        if case.function.__name__ == "nonlinear" and "t_test" in path:
            continue
        expected = (value * factor ** (powers if isinstance(units, list) else powers[0])).transpose(
            *value.dims
        )
        assert_allclose(found[path][0], expected, 2e-4, 1e-7, err_msg=path)


@every_case
def test_saving_and_loading_changes_nothing(case, tmp_path):
    result = call(case.function, case.arguments)
    if not isinstance(result, Declared):
        return
    for data in (True, False):
        saved = result.to_dataset(data=data)
        assert all(
            "long_name" in each.attrs
            for name, each in saved.data_vars.items()
            if name in result.to_frame()
        )
        saved.to_netcdf(tmp_path / f"{data}.nc")
        again = hc.load(tmp_path / f"{data}.nc")
        assert type(again) is type(result)
        found = outcome(case._replace(function=_giving(again, case)), {})
        refused = {path for path, (value, _) in found.items() if isinstance(value, ValueError)}
        for path in refused:
            if not isinstance(reference(case.name).get(path, [None])[0], Exception):
                assert "Python code" in str(found[path][0]) or (
                    "data=True" in str(found[path][0]) and not data
                ), found[path][0]
        kept = [
            {path: each for path, each in seen.items() if not path.startswith(tuple(refused))}
            for seen in (found, reference(case.name))
        ]
        assert_same(*kept)


def test_every_result_declares_every_member():
    classes = [
        each
        for each in public_members().values()
        if inspect.isclass(each) and hasattr(each, "__dataclass_fields__")
    ]
    for kind in set(classes) - {hc.Config}:
        assert issubclass(kind, Result), kind
        names = {name for name in dir(kind) if not name.startswith("_")} - set(dir(Result))
        # A density by quadrature is one distribution, with no batch.
        for name in () if issubclass(kind, Density) else names:
            assert output_of(kind, name) is not None, f"{kind.__name__}.{name}"


def test_every_array_argument_of_a_batched_function_has_a_role():
    shared = {"groups", "classes"}
    for path, function in public_members().items():
        parameters = inspect.signature(function).parameters if inspect.isfunction(function) else {}
        if "nan_policy" in parameters:
            arrays = {
                name
                for name, each in parameters.items()
                if "ArrayLike" in str(each.annotation) or "_SupportsArray" in str(each.annotation)
            }
            assert arrays - shared - {"model"} <= set(function.roles), path
