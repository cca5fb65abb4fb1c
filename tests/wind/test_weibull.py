import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from windpipe.errors import InputError
from windpipe.wind.climate import Bins, Samples, Weibull
from windpipe.wind.weibull import METHODS, fit_weibull, goodness_of_fit, wind_atlas_weibull

FREE_SHAPE = [method for method in METHODS if method != "rayleigh"]


def test_the_wind_atlas_fit_gives_the_reference_values():
    fit = wind_atlas_weibull(7, 600, 0.46)
    assert (fit.c, fit.k) == pytest.approx((7.8683, 2.1630), abs=5e-5)


def test_maximum_likelihood_on_the_bins_of_example_6_9(example_6_9):
    fit = fit_weibull(example_6_9, "mle_binned")
    assert (fit.c, fit.k) == pytest.approx((7.898, 2.011), abs=5e-4)


def test_maximum_likelihood_equals_scipys():
    speed = np.random.default_rng(1).gamma(4, 2, 3000)
    k, _, c = stats.weibull_min.fit(speed, floc=0)
    fit = fit_weibull(Samples.of(speed), "mle")
    assert (fit.c, fit.k) == pytest.approx((c, k), rel=1e-4)


def test_maximum_likelihood_with_calms_equals_scipys_censored_fit():
    speed = 7 * np.random.default_rng(2).weibull(1.8, 3000)
    speed[speed < 0.5] = 0
    censored = stats.CensoredData(uncensored=speed[speed > 0], left=np.full((speed == 0).sum(), 0.5))
    k, _, c = stats.weibull_min.fit(censored, floc=0)
    fit = fit_weibull(Samples.of(speed), "mle")
    assert (fit.c, fit.k) == pytest.approx((c, k), rel=1e-4)


@given(st.floats(4, 12), st.floats(1.3, 3.5), st.sampled_from(FREE_SHAPE))
def test_every_fit_recovers_the_wind_that_it_is_given(c, k, method):
    fit = fit_weibull(Samples.of(stats.weibull_min.ppf((np.arange(5000) + 0.5) / 5000, k, scale=c)), method)
    assert (fit.c, fit.k) == pytest.approx((c, k), rel=0.005)


def test_moments_keep_the_mean_and_the_deviation():
    speed = np.random.default_rng(3).gamma(3, 2, 1000)
    fit = fit_weibull(Samples.of(speed), "moments")
    fitted = stats.weibull_min(fit.k, scale=fit.c)
    assert (fitted.mean(), fitted.std()) == pytest.approx((speed.mean(), speed.std()))


@pytest.mark.parametrize("method", METHODS)
def test_calms_lower_every_fit_and_break_none(method):
    windy = 8 * np.random.default_rng(4).weibull(2, 4000)
    with_calms = fit_weibull(Samples.of(np.append(windy, np.zeros(1000))), method)
    assert 0.6 < with_calms.c / fit_weibull(Samples.of(windy), method).c < 0.95


@pytest.mark.parametrize("method", FREE_SHAPE)
@pytest.mark.parametrize("speed", [0.0, 5.0])
def test_a_constant_speed_has_no_fit(method, speed):
    with pytest.raises(InputError, match="hardly vary"):
        fit_weibull(Samples.of(np.full(50, speed)), method)


def test_goodness_of_fit_by_hand():
    # An exponential wind with c = 1/ln 2 puts a half and a quarter of its time in the first two bins.
    goodness = goodness_of_fit(Bins.from_edges([0, 1, 2], [0.8, 0.2]), Weibull(1 / np.log(2), 1))
    assert goodness.ks_distance == pytest.approx(0.3)
    assert goodness.r_squared == pytest.approx(1 - (0.3**2 + 0.05**2) / (2 * 0.3**2))


@pytest.mark.parametrize("shape", [1.2, 4, 12])
def test_maximum_likelihood_on_a_long_record_solves_the_likelihood_equations(shape):
    speed = np.random.default_rng(2).gamma(shape, 8 / shape, 100_000)
    logs = np.log(speed)
    k = optimize.brentq(lambda k: np.average(logs, weights=speed**k) - logs.mean() - 1 / k, 0.5, 10)
    fit = fit_weibull(Samples.of(speed), "mle")
    assert (fit.c, fit.k) == pytest.approx((np.mean(speed**k) ** (1 / k), k), rel=2e-6)
