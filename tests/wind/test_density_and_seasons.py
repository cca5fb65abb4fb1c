import numpy as np
import pandas as pd
import pytest

from windpipe.errors import InputError
from windpipe.wind.climate import Samples
from windpipe.wind.density import air_density, density_above, density_at_elevation, pressure_above
from windpipe.wind.seasons import seasonal_weights


@pytest.mark.parametrize(("elevation", "density"), [(0, 1.2250), (1000, 1.1116), (2000, 1.0065), (3000, 0.9091)])
def test_density_follows_the_standard_atmosphere(elevation, density):
    assert density_at_elevation(elevation) == pytest.approx(density, abs=1e-4)
    assert density_above(1.225, elevation) == pytest.approx(density, abs=1e-4)


def test_pressure_follows_the_standard_atmosphere():
    assert pressure_above(1013.25, 15, 1000) == pytest.approx(898.75, abs=0.01)


def test_johnsons_standard_air_is_at_the_freezing_point():
    assert density_at_elevation(0, 0) / 2 == pytest.approx(0.647, abs=1e-3)


def test_humid_air_is_lighter():
    # Saturated at 30 °C the vapour pressure is 42.46 hPa, and its molar mass is 0.622 of dry air's.
    assert air_density(30, 1013.25, 100) / air_density(30, 1013.25) == pytest.approx(
        1 - 0.378 * 42.46 / 1013.25, abs=1e-4
    )


def test_two_januaries_count_as_one():
    time = pd.date_range("2021-01-01", "2022-02-01", freq="h", inclusive="left")
    speed = np.where(time.month == 1, 10.0, 6.0)
    balanced = Samples.of(speed, seasonal_weights(time, speed))
    assert speed.mean() == pytest.approx(6.626, abs=5e-4)
    assert balanced.mean == pytest.approx(6.340, abs=5e-4)
    assert balanced.mean_cubed == pytest.approx((31 * 1000 + 334 * 216) / 365)


def test_half_a_year_cannot_be_balanced():
    time = pd.date_range("2021-01-01", "2021-07-01", freq="h")
    with pytest.raises(InputError, match="twelve calendar months"):
        seasonal_weights(time, np.ones(time.size))
