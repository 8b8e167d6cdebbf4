"""NetCDF as a table and as a grid, by the CF conventions."""

import gzip

import netCDF4
import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose

import hydrocore as hc
from hydrocore._cli import main
from hydrocore.io import ReadError, ReadWarning

DAYS = "days since 1990-01-01"
FLOWS = np.random.default_rng(0).gamma(4, 20, (120, 3))


@pytest.fixture
def write(tmp_path):
    def as_stored(
        values, dtype="f4", time=None, units=DAYS, calendar=None, form="NETCDF4", **attrs
    ):
        values = np.asarray(values)
        with netCDF4.Dataset(tmp_path / "in.nc", "w", format=form) as file:
            dims = ("time", "station")[: values.ndim]
            for dim, size in zip(dims, values.shape, strict=True):
                file.createDimension(dim, size)
            times = file.createVariable("time", "f8", ["time"])
            times[:] = np.arange(len(values)) if time is None else time
            times.setncatts({k: v for k, v in {"units": units, "calendar": calendar}.items() if v})
            flow = file.createVariable("dis", dtype, dims)
            flow[:] = values
            flow.setncatts(attrs)
        return tmp_path / "in.nc"

    return as_stored


def grid(path, *flags):
    output = path.with_name("out.nc")
    command = ["frequency", str(path), "-o", str(output), "--interval", "none", *flags]
    return xr.load_dataset(output) if main([*command, "--return-periods", "100"]) == 0 else None


def test_stations_keep_their_names_and_places_through_gzip(read, tmp_path):
    coords = {
        "time": np.arange("2000-01-01", "2000-01-04", dtype="M8[D]").astype("M8[ns]"),
        "code": ("station", [b"007", b"008"], {"cf_role": "timeseries_id"}),
        "station_name": ("station", ["Upper", "Lower"]),
        "lat": ("station", np.float32([49.1, 50])),
    }
    attrs = {"units": "m3 s-1", "long_name": "River discharge"}
    flow = xr.DataArray([[1.0, 2, 3], [4, 5, 6]], coords, ("station", "time"), "x", attrs)
    flow.to_netcdf(tmp_path / "in.nc")
    table = read(gzip.compress((tmp_path / "in.nc").read_bytes()), "packed.nc.gz")
    assert (table.site.tolist(), table.line.tolist()) == (["007"] * 3 + ["008"] * 3, [1, 2, 3] * 2)
    assert table.attrs["stations"]["007"] == {"name": "Upper", "latitude": 49.1}
    assert (table.attrs["quantity"], table.attrs["units"]) == ("flow", "m3 s-1")
    assert hc.io.read(tmp_path / "in.nc", site="008").value.tolist() == [4, 5, 6]


@pytest.mark.parametrize(
    ("dtype", "stored", "attrs", "expected"),
    [
        ("f4", [1, 6000, 5000], {"valid_range": [0.0, 5000.0]}, [1, np.nan, 5000]),
        ("f4", [1, 2, 3], {"valid_min": 2, "valid_max": 2}, [np.nan, 2, np.nan]),
        ("f4", [1, 9.969209968386869e36, 3], {}, [1, np.nan, 3]),
        ("f4", [1, -999.9, 3], {"missing_value": -999.9}, [1, np.nan, 3]),
        ("f4", [1, -7, 3], {"missing_value": "-7"}, [1, np.nan, 3]),
        ("i2", [2, -32767, 4], {"scale_factor": 0.5, "add_offset": 10.0}, [11, np.nan, 12]),
        ("i2", [2, 8, 4], {"scale_factor": 0.5, "valid_max": np.int16(5)}, [1, np.nan, 2]),
        ("i2", [2, 8, 12], {"scale_factor": 0.5, "valid_max": 5.0}, [1, 4, np.nan]),
        ("i1", [1, -127, 3], {"_Unsigned": "true"}, [1, 129, 3]),
        ("f8", [-1e-18, 5, -1e-18], {}, [-1e-18, 5, -1e-18]),
    ],
)
def test_values_follow_cf(write, dtype, stored, attrs, expected):
    assert_allclose(hc.io.read(write(stored, dtype, **attrs)).value, expected)


@pytest.mark.parametrize(
    ("units", "calendar", "time", "dates"),
    [
        ("day as %Y%m%d.%f", None, [19900131, 19900201.5], ["1990-01-31", "1990-02-01T12"]),
        ("months since 1960-01-01", "360_day", [0.5, 13.5], ["1960-01-01", "1961-02-01"]),
        ("years since 1990-7-1", None, [0, 1], ["1990-07-01", "1991-07-01"]),
        ("hours since 1-1-1 00:00:0.0", None, [17067072, 17067096], ["1948-01-01", "1948-01-02"]),
        ("hours since 2000-01-01 00:00 +02:00", None, [2, 3], ["2000-01-01", "2000-01-01T01"]),
        ("days since 2000-01-01", "noleap", [58, 59], ["2000-02-28", "2000-03-01"]),
        ("days since 2000-01-01", "360_day", [15, 45], ["2000-01-16", "2000-02-16"]),
        ("days since 2300-01-01", None, [0, 1], ["2300-01-01", "2300-01-02"]),
    ],
)
def test_times_become_real_dates(write, units, calendar, time, dates):
    table = hc.io.read(write([1, 2], time=time, units=units, calendar=calendar))
    assert table.date.to_numpy("M8[s]").tolist() == np.array(dates, "M8[s]").tolist()


@pytest.mark.parametrize("calendar", ["360_day", "all_leap"])
def test_days_that_do_not_exist_are_refused(write, calendar):
    with pytest.raises(ReadError, match=r"real date.*xarray"):
        hc.io.read(write(FLOWS, calendar=calendar))


def test_months_never_pass_for_years(write, capsys):
    found = grid(write(FLOWS, "f8", units="months since 1990-01-01", long_name="Discharge"))
    annual = FLOWS.reshape(10, 12, 3).max(axis=1)
    assert_allclose(found.return_level.squeeze(), hc.fit(annual, "gev").return_level(100))
    told = "read: dis (flow), steps of 1 month, 1990-01-01 to 1999-12-01, 3 series"
    assert told in capsys.readouterr().err
    for units in ("months", None):
        assert grid(write(FLOWS, units=units)) is None
        assert "give it units" in capsys.readouterr().err


@pytest.mark.parametrize("code", [-999999, -999.9, 9999.9, 1e20])
def test_an_undeclared_code_stops_one_series_but_not_a_network(write, code):
    flows = FLOWS.copy()
    flows[:12, 0] = code
    with pytest.warns(ReadWarning, match="site 1: line 1.*missing-value code"):
        assert hc.io.read(write(flows)).value.isna().sum() == 12
    with pytest.raises(ReadError, match="missing=") as error:
        hc.io.read(path := write(flows[:, 0]))
    advised = str(error.value).split("'")[1]
    assert hc.io.read(path, missing=[advised]).value.isna().sum() == 12
    assert hc.io.read(path, keep_suspect=True).value.count() == 120


def test_a_grid_judges_codes_by_each_series(write, capsys):
    flows, years = FLOWS[:30].copy(), {"time": 1950 + np.arange(30), "units": None}
    flows[:, 1] += 900
    flows[0] = [999.9, 999.9, -999999]
    assert grid(write(flows, **years)).n.values.tolist() == [29, 30, 29]
    assert "2 such values in 2 of 3 series" in capsys.readouterr().err
    assert grid(write(flows[:, 2], **years)) is None


def test_other_files_are_refused_in_a_line(write, read, tmp_path):
    with pytest.raises(ReadError, match="HDF5 but not NetCDF"):
        read(b"\x89HDF\r\n\x1a\n" + bytes(600), "other.h5")
    with pytest.raises(ReadError, match="cut short"):
        read(write(FLOWS, form="NETCDF3_CLASSIC").read_bytes()[:1000], "cut.nc")
    with pytest.raises(ReadError, match=r"20,000 series.*xarray"):
        hc.io.read(write(np.ones((2, 20_001))))


@pytest.mark.parametrize(
    ("name", "facts", "largest", "unit"),
    [
        ("era5_pr", (11000, 0, "2006-10-28"), 22.90853, "mm"),
        ("hysets", (11000, 2024, "1999-05-10"), 2050, "m3 s-1"),
        ("cmip5_flow", (14600, 4, "2082-05-10"), 13.37299, "m3 s-1"),
        ("cmip6_prsn", (29200, 0, "2008-12-28"), 0.0003793367, "kg m-2 s-1"),
        ("ahccd", (14600, 202, "2007-07-21"), 120.8, "mm day-1"),
    ],
)
def test_published_files(shared_data, name, facts, largest, unit):
    table = hc.io.read(shared_data / f"records/agencies/{name}.nc")
    top = table.loc[table.value.idxmax()]
    assert (len(table), table.value.isna().sum(), str(top.date.date())) == facts
    assert (top.value, table.attrs["units"]) == (pytest.approx(largest, rel=1e-6), unit)


def test_a_grid_keeps_to_its_valid_range(shared_data, tmp_path):
    (path := tmp_path / "in.nc").write_bytes(
        (shared_data / "records/made/valid_range.nc").read_bytes()
    )
    assert round(grid(path).return_level.values.ravel()[0]) == 457
