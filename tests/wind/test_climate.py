import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from windpipe.errors import InputError
from windpipe.wind.climate import Bins, Samples, Weibull

scales, shapes = st.floats(4, 12), st.floats(1.3, 3.5)


def linear_turbine(speed, density=None):
    return np.where(speed <= 25, 2000 * np.clip((speed - 3) / 9, 0, 1), 0.0)


def quantiles(c, k, count=20_000):
    return stats.weibull_min.ppf((np.arange(count) + 0.5) / count, k, scale=c)


def histogram_of(c, k, width=1.0):
    edges = np.arange(0, 90, width)
    return Bins.from_edges(edges, 8760 * np.diff(stats.weibull_min.cdf(edges, k, scale=c)))


def test_example_6_9_is_normalised_by_the_sum_of_its_hours(example_6_9):
    assert example_6_9.mean == pytest.approx(6.9968, abs=5e-5)
    assert example_6_9.mean_cubed == pytest.approx(653.49, abs=5e-3)
    assert example_6_9.power_density == pytest.approx(400.26, abs=5e-3)
    assert (round(example_6_9.mean, 1), round(example_6_9.power_density)) == (7.0, 400)
    # The printed 653.24 divides by 8,760 h, though the hours sum to 8,757.
    assert example_6_9.mean_cubed * 8757 / 8760 == pytest.approx(653.24, abs=0.03)


def test_a_rayleigh_wind_has_an_energy_pattern_factor_of_six_over_pi():
    assert Weibull.from_mean(6).energy_pattern_factor == pytest.approx(6 / math.pi)


def test_one_turbine_gives_one_energy_from_three_kinds_of_input():
    wind = Weibull(8, 2)
    power = wind.mean_of(linear_turbine, [25])
    assert wind.mean_cubed == pytest.approx(680.62, abs=5e-3)
    assert power * 8.76 == pytest.approx(7755.3, abs=0.05)
    assert power / 2000 == pytest.approx(0.44265, abs=5e-6)
    for other in (Samples.of(quantiles(8, 2)), histogram_of(8, 2)):
        assert other.mean_of(linear_turbine, [25]) == pytest.approx(power, rel=0.005)


@given(scales, shapes)
def test_series_histogram_and_weibull_of_one_wind_agree(c, k):
    exact = Weibull(c, k)
    for other in (Samples.of(quantiles(c, k)), histogram_of(c, k, 0.25)):
        assert other.mean == pytest.approx(exact.mean, rel=0.001)
        assert other.mean_cubed == pytest.approx(exact.mean_cubed, rel=0.005)
        assert other.mean_of(linear_turbine, [25]) == pytest.approx(exact.mean_of(linear_turbine, [25]), rel=0.005)


@given(scales, st.floats(0.8, 6), st.floats(0, 4), st.floats(1, 30))
def test_weibull_closed_forms_equal_quadrature(c, k, order, limit):
    expected, _ = integrate.quad(lambda v: v**order * stats.weibull_min.pdf(v, k, scale=c), 0, limit)
    wind = Weibull(c, k)
    assert wind.moment_below(order, limit) == pytest.approx(expected, rel=1e-6)
    assert wind.mean_of(lambda v, _: v**order * (v <= limit), [limit]) == pytest.approx(expected, rel=1e-4)


def test_a_bin_across_cut_out_is_split():
    wind = Bins.from_edges([20, 24, 28], [1, 1])
    assert wind.mean_of(linear_turbine, [25]) == pytest.approx(2000 * (0.5 + 0.5 / 4))


def test_upper_edges_read_as_centres_would_add_a_sixth_to_the_cube():
    right = histogram_of(9, 2)
    wrong = Bins.from_centres(right.upper, right.weight)
    assert wrong.mean_cubed / right.mean_cubed == pytest.approx(1.13, abs=0.02)


def test_calms_count_as_time_and_gaps_do_not():
    assert Samples.of([0, 0, 9, np.nan]).mean == pytest.approx(3)


def test_power_density_pairs_each_speed_with_its_own_air():
    assert Samples.of([10, 2], density=[1.3, 1.0]).power_density == pytest.approx((650 + 4) / 2)


def test_a_speed_on_an_edge_falls_in_the_bin_above():
    assert Samples.of([0, 1, 1, 2.5]).shares(np.arange(4.0)).tolist() == [0.25, 0.5, 0.25]


def test_thinning_keeps_the_energy():
    wind = Samples.of(quantiles(8, 2))
    assert wind.thinned().speed.size < 1500
    assert wind.thinned().mean_of(linear_turbine) * 8.76 == pytest.approx(7755.3, rel=2e-4)


@pytest.mark.parametrize(
    "build",
    [
        lambda: Weibull(-1, 2),
        lambda: Weibull(8, np.nan),
        lambda: Samples.of([5, -999]),
        lambda: Samples.of([np.nan]),
        lambda: Bins.from_centres([1, 2], [5, -1]),
        lambda: Bins.from_centres([2, 1], [5, 1]),
    ],
)
def test_an_impossible_climate_is_refused(build):
    with pytest.raises(InputError):
        build()


@given(
    st.lists(st.sampled_from([0.0, -0.0, 5.0, np.nextafter(5, 6), np.nextafter(5, 4)]) | st.floats(0, 60), min_size=1)
)
def test_samples_rise_and_equal_ones_keep_their_order(speeds):
    assert Samples.of(speeds).position.tolist() == sorted(range(len(speeds)), key=speeds.__getitem__)
