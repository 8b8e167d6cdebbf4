import numpy as np
import pytest
from statsmodels.tsa.arima.model import ARIMA

import hydrocore as hc


@pytest.fixture
def log_flow(shared_data):
    table = hc.io.read(shared_data / "records/daily/03331500_tippecanoe.rdb")
    return np.log(table.set_index("date").value.resample("MS").mean().to_numpy()[:480])


@pytest.mark.parametrize(("seasonal_p", "of_r"), [(0, -331.0441), (1, -330.1521)])
def test_seasonal_models_reach_the_likelihood_of_r(log_flow, seasonal_p, of_r):
    fit = hc.timeseries.arima(log_flow, (1, 0, 1), (seasonal_p, 1, 1, 12))
    assert fit.loglik == pytest.approx(of_r, abs=5e-5)


@pytest.mark.parametrize("gaps", [[], [1, 200], list(range(300, 324))])
@pytest.mark.filterwarnings("ignore::hydrocore.CautionWarning")
def test_the_likelihood_is_that_of_a_kalman_filter(log_flow, gaps):
    log_flow[gaps] = np.nan
    fit = hc.timeseries.arima(log_flow, (1, 0, 1), (1, 0, 1, 12))
    values = np.r_[fit.mean, fit.ar, fit.ma, fit.seasonal_ar, fit.seasonal_ma, fit.sigma2]
    twin = ARIMA(log_flow, order=(1, 0, 1), seasonal_order=(1, 0, 1, 12))
    assert fit.loglik == pytest.approx(twin.loglike(values), abs=1e-5)
