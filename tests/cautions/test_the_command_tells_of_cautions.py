import json

import numpy as np
import pytest
import xarray as xr

import hydrocore as hc
from hydrocore._cli import main

pytestmark = pytest.mark.python_only


def test_each_site_is_told_of_its_own(discharges, tmp_path, capsys):
    sites = {"sound": discharges, "odd": np.r_[np.linspace(0.1, 3, 14), discharges[14:]]}
    rows = (f"{k},{1950 + i},{q}\n" for k, flows in sites.items() for i, q in enumerate(flows))
    (tmp_path / "peaks.csv").write_text("site,year,flow\n" + "".join(rows))
    output = tmp_path / "levels.json"
    main(["frequency", str(tmp_path / "peaks.csv"), "--method", "mle", "--output", str(output)])
    notes = capsys.readouterr().err
    assert notes.count("has no mean") == notes.count("site odd: the fitted tail") == 1
    found = {row["site"]: row["cautions"] for row in json.loads(output.read_text())["results"]}
    assert found["sound"] == ""
    assert "NO_MEAN" in found["odd"]


def test_a_grid_has_its_cautions_counted_and_saved(discharges, tmp_path, capsys):
    flows = np.c_[discharges, np.r_[np.linspace(0.1, 3, 14), discharges[14:]]]
    grid = xr.DataArray(flows, {"year": 1950 + np.arange(36), "x": [0, 1]}, name="flow")
    grid.to_netcdf(tmp_path / "in.nc")
    main(
        [
            "frequency",
            str(tmp_path / "in.nc"),
            "--method",
            "mle",
            "--output",
            str(tmp_path / "o.nc"),
        ]
    )
    assert "1 of 2 series have the caution NO_MEAN" in capsys.readouterr().err
    saved = xr.load_dataset(tmp_path / "o.nc")
    assert (saved.cautions & hc.Caution.NO_MEAN.value > 0).values.tolist() == [False, True]
