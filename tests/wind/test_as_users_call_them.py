"""The formulas take what a notebook holds, and refuse the usual slips."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import windpipe


@pytest.mark.parametrize("c", [7.8, 8.0, 8.2, 8.4])
def test_speeds_logged_in_whole_units_keep_their_shape(c):
    speeds = stats.weibull_min.ppf((np.arange(20_000) + 0.5) / 20_000, 2, scale=c).round()
    fit = windpipe.fit_weibull(windpipe.Samples.of(speeds))
    assert (fit.c, fit.k) == pytest.approx((c, 2), rel=0.01)


def test_pandas_objects_and_lists_are_taken_in_any_order():
    series = pd.Series(8 * np.random.default_rng(1).weibull(2, 8760), pd.date_range("2021", periods=8760, freq="h"))
    peaks = windpipe.storm_peaks(series.index[::-1], series[::-1])
    assert peaks[0] == series.max()
    assert windpipe.fifty_year_wind(peaks[::-1], 1) == windpipe.fifty_year_wind(peaks, 1)
    assert windpipe.turbulence_by_speed(series, series / 10).mean == pytest.approx(0.1)
    assert windpipe.power_law([1, 2], 10, 40, 0.5).tolist() == [2, 4]
    assert windpipe.log_law(series, 10, 100, 0.1).equals(series * (np.log(1000) / np.log(100)))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: windpipe.exceedance(100, 0.1, 0.9), "P90 is 90"),
        (lambda: windpipe.air_density(15, 101325), "hPa"),
        (lambda: windpipe.air_density(288, 1013), "°C"),
        (lambda: windpipe.Weibull(8, 2, density=1225), "kg/m³"),
        (lambda: windpipe.Samples.of([5, 6], density=[1.2, np.nan]), "known wherever"),
        (lambda: windpipe.Samples.of([5, 6], density=[1.2, 1.2, 1.2]), "as many"),
        (lambda: windpipe.Samples.of(pd.DataFrame({"a": [5, 6]})), "one column"),
        (lambda: windpipe.Bins.from_edges([0, 5, np.inf], [1, 1]), "finite"),
        (lambda: windpipe.iec_turbulence(15, "D"), "Choose from"),
        (lambda: windpipe.assess(turbines=windpipe.CurveTurbine.from_catalogue("V112/3000")), "catalogue name"),
    ],
)
def test_a_slip_is_refused(call, message):
    with pytest.raises(windpipe.WindpipeError, match=message):
        call()
