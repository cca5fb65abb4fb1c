import numpy as np
import pytest
from scipy import stats

from windpipe.wind.long_term.correlation import Pairs, WindRecord, correlate, cross_validated_error, detect_offset
from windpipe.wind.long_term.regression import least_squares, variance_ratio

START = np.datetime64("2021-01-01", "s")


def record(speed, step=3600, direction=None, start=START):
    return WindRecord(start + step * np.arange(len(speed)), np.full(len(speed), float(step)), speed, direction)


def weather(hours, seed=0):
    noise = np.random.default_rng(seed).normal(size=hours + 11)
    return np.abs(8 + np.convolve(noise, np.ones(12), "valid"))


def test_least_squares_equals_scipys():
    x, y = weather(500), weather(500) + weather(500, 1)
    line, peer = least_squares(x, y), stats.linregress(x, y)
    assert (line.slope, line.offset, line.r) == pytest.approx((peer.slope, peer.intercept, peer.rvalue))


def test_least_squares_loses_18_percent_of_the_cube_at_r_08_and_variance_ratio_keeps_it():
    normal = np.random.default_rng(5).multivariate_normal([0, 0], [[1, 0.805], [0.805, 1]], 200_000)
    x, y = stats.weibull_min.ppf(stats.norm.cdf(normal.T), 2, scale=8)
    assert least_squares(x, y).r == pytest.approx(0.8, abs=0.005)
    assert np.mean(least_squares(x, y)(x) ** 3) / np.mean(y**3) == pytest.approx(0.82, abs=0.005)
    assert np.mean(variance_ratio(x, y)(x) ** 3) / np.mean(y**3) == pytest.approx(1, abs=0.005)


def test_an_hour_with_a_missing_record_is_not_paired():
    speed = np.arange(12.0)
    speed[7] = np.nan
    pairs = Pairs.of(record(speed, 600), record(np.array([1.0, 2.0])), 3600)
    assert pairs.mast == pytest.approx([2.5, np.nan], nan_ok=True)


@pytest.mark.parametrize("hours", [-9, -1, 0, 5])
def test_a_clock_that_differs_is_found(hours):
    wind = weather(2000)
    mast = record(np.repeat(wind + 0.3 * weather(2000, 1), 6), 600, start=START + np.timedelta64(hours, "h"))
    assert detect_offset(Pairs.of(mast, record(wind), 3600)) == 3600 * hours


def test_each_sector_gets_its_own_line():
    wind, direction = weather(1000), np.tile([355.0, 180.0], 500)
    site = wind * np.where(direction == 180, 0.7, 1.3)
    pairs = Pairs.of(record(site), record(wind, direction=direction), 3600)
    assert correlate(pairs, "least_squares", by_sector=True).predict(pairs) == pytest.approx(site)


def test_cross_validation_never_sees_the_month_that_it_predicts():
    # Three months of one weather; the mast reads 10% high in the last, which the other two cannot foretell.
    time = np.concatenate([np.datetime64(m, "s") + 3600 * np.arange(600) for m in ("2021-01", "2021-02", "2021-03")])
    wind = np.tile(weather(600), 3)
    pairs = Pairs(time, 3600, wind, np.zeros(1800, dtype=int), wind * np.repeat([1, 1, 1.1], 600))
    expected = np.sqrt(np.mean(np.array([0.05, 0.05, 1 / 1.1 - 1]) ** 2))
    assert cross_validated_error(pairs, "least_squares") == pytest.approx(expected)
