"""Tabled curves, the catalogue, and air density."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from windpipe.core.small_tables import CurveTable
from windpipe.energy.production import annual_energy, capacity_factor
from windpipe.errors import InputError
from windpipe.turbines import catalogue
from windpipe.turbines.air import iec_speed, svenningsen_speed
from windpipe.turbines.power_curve import CurveTurbine
from windpipe.wind.climate import Bins, Samples, Weibull


def linear(**options):
    return CurveTurbine.from_points([3, 12, 25], [0, 2000, 2000], **options)


def test_a_linear_curve_gives_the_reference_energy():
    assert annual_energy(linear(), Weibull(8, 2)) == pytest.approx(7755.3, abs=0.05)
    assert capacity_factor(linear(), Weibull(8, 2)) == pytest.approx(0.44265, abs=5e-6)
    assert (linear().cut_in, linear().rated_speed, linear().cut_out) == (3, 12, 25)


def test_a_series_and_a_histogram_of_that_wind_agree_with_it():
    speeds = 8 * np.sqrt(-np.log((np.arange(50_000) + 0.5) / 50_000))
    histogram = Bins.from_edges(np.arange(41), np.histogram(speeds, np.arange(41))[0])
    assert annual_energy(linear(), Samples.of(speeds)) == pytest.approx(7755.3, rel=0.005)
    assert annual_energy(linear(), histogram) == pytest.approx(7755.3, rel=0.005)


def test_thin_air_shifts_a_pitch_curve_and_leaves_rated_power_and_cut_out():
    assert linear().power([8, 20, 26], 1.0) == pytest.approx([994.8, 2000, 0], abs=0.05)


@pytest.mark.parametrize("correction", ["iec", "svenningsen"])
@pytest.mark.parametrize("density", [0.9, 1.4])
def test_cut_out_does_not_move_with_density(correction, density):
    assert linear(correction=correction).power([24.99, 25, 25.01], density).tolist() == [2000, 2000, 0]


def test_a_stall_curve_scales_with_density():
    assert linear(correction="stall").power([7.5, 20], 0.98) == pytest.approx([800, 1600])


@pytest.mark.parametrize("density", [1.0, 1.35])
def test_a_storm_ramp_stays_where_the_controller_puts_it(density):
    turbine = CurveTurbine.from_points([3, 12, 24, 30], [0, 2000, 2000, 500])
    assert turbine.power(27, density) == pytest.approx(1250)


@given(st.floats(0.5, 30), st.floats(0.6, 1.6))
def test_svenningsens_shift_is_undone_exactly(on_curve, density):
    exponent = np.interp(on_curve, [7.5, 12.5], [1 / 3, 2 / 3])
    at_site = on_curve * (1.225 / density) ** exponent
    assert svenningsen_speed(np.array(at_site), density / 1.225) == pytest.approx(on_curve, rel=1e-6)


def test_density_tables_are_interpolated_and_corrected_only_beyond_their_range():
    speed = np.array([3.0, 12, 25])
    thin, dense = CurveTable(speed, np.array([0.0, 900, 900]), 1.0), CurveTable(speed, np.array([0.0, 1800, 1800]), 1.2)
    turbine = CurveTurbine.from_tables([dense, thin])
    power = turbine.power(np.full(4, 10.0), np.array([1.0, 1.05, 1.2, 0.729]))
    assert power == pytest.approx([700, 875, 1400, 600])
    assert turbine.power(10, 1.1) == pytest.approx(1050)


def test_a_missing_speed_gives_a_missing_power():
    assert np.isnan(linear().power([np.nan], 1.1)).all()


@pytest.mark.parametrize(("zero_at", "cut_out"), [(25, 25), (25.5, 25), (26, 25), (30, 30)])
def test_a_quick_fall_to_zero_is_a_cut_out_and_a_slow_one_a_ramp(zero_at, cut_out):
    assert CurveTurbine.from_points([0, 3, 12, 25, zero_at, 40], [0, 0, 9, 9, 0, 0]).cut_out == cut_out


def test_a_curve_that_starts_with_a_step_reports_it():
    assert CurveTurbine.from_points([4, 12, 25], [75, 2000, 2000]).breaks == (4, 25)
    assert linear().breaks == (25,)


@pytest.mark.parametrize(
    ("speed", "power"), [([5], [1]), ([5, 4], [1, 2]), ([4, 5], [0, 0]), ([4, 5], [1, np.nan]), ([4, 5, 6], [1, 2])]
)
def test_what_is_no_curve_is_refused(speed, power):
    with pytest.raises(InputError, match="A power curve needs"):
        CurveTurbine.from_points(speed, power)


def test_every_catalogue_curve_gives_what_windpowerlib_gives():
    from windpowerlib import WindTurbine
    from windpowerlib.power_output import power_curve

    speeds = np.arange(0.05, 25, 0.1)
    assert len(catalogue.search()) == 67
    for entry in catalogue.search():
        peer = WindTurbine(hub_height=150, turbine_type=entry.name)
        expected = power_curve(speeds, peer.power_curve.wind_speed, peer.power_curve.value) / 1000
        turbine = CurveTurbine.from_catalogue(entry.name)
        assert turbine.power(speeds) == pytest.approx(expected), entry.name
        assert (turbine.rated_power_kw, turbine.rotor_diameter_m) == (peer.nominal_power / 1000, peer.rotor_diameter)


def test_the_v112_gives_the_reference_energy_on_the_demo_mast(real_data):
    mast = pd.read_csv(real_data / "demo_mast" / "demo_data.csv", usecols=[0, 1], index_col=0, parse_dates=True)
    speed = mast["Spd80mN"]
    for entry in pd.read_csv(real_data / "demo_mast" / "demo_cleaning_file.csv").itertuples():
        if entry.Sensor in ("All", "Spd", "Spd80mN"):
            speed = speed[(speed.index < pd.Timestamp(entry.Start)) | (speed.index >= pd.Timestamp(entry.Stop))]
    assert speed.size == 95_180
    energy = annual_energy(CurveTurbine.from_catalogue("V112/3000"), Samples.of(speed))
    assert energy == pytest.approx(11_494.3, abs=0.05)


@pytest.mark.parametrize(
    ("typed", "name"), [("v112-3000", "V112/3000"), ("E-48/800", "E48/800"), ("e82 2000", "E-82/2000")]
)
def test_a_name_is_found_whatever_its_case_and_punctuation(typed, name):
    assert catalogue.find(typed).name == name


def test_thrust_keeps_in_step_with_a_curve_that_is_cut_at_both_ends():
    table = CurveTable(np.array([3.0, 5, 12, 25, 25.5]), np.array([0.0, 9, 90, 90, 0]), None, np.linspace(0.9, 0.1, 5))
    [kept] = CurveTurbine.from_tables([table], cut_in=4).tables
    assert dict(zip(kept.speed, kept.thrust, strict=True)) == pytest.approx({4: 0.8, 5: 0.7, 12: 0.5, 25: 0.3})


def test_a_search_takes_every_word():
    assert [entry.name for entry in catalogue.search("vestas 164")] == ["V164/8000", "V164/9500"]
    assert catalogue.search("nordex 164") == []


@pytest.mark.parametrize(
    ("name", "iec_class"),
    [
        ("V126/3300", "IIIA"),
        ("MM100/2000", "IIB"),
        ("E-70/2300", "IA"),
        ("N117/2400", "III"),
        ("E-53/800", "SA"),
        ("V90/2000", None),
        ("V112/3000", None),
    ],
)
def test_a_class_is_the_strongest_that_the_catalogue_lists(name, iec_class):
    assert catalogue.find(name).iec_class == iec_class


def test_towers_are_read_in_each_of_the_catalogues_styles():
    assert catalogue.find("MM92/2050").hub_heights == (68.5, 80, 100)
    assert catalogue.find("GE100/2500").hub_heights == (75, 85)


def test_checking_a_catalogue_name_imports_nothing_heavy():
    code = (
        "import sys; from windpipe.config.turbine import TurbineConfig as T;"
        "T(name='a', catalogue='V112/3000', hub_heights=94);"
        "print({'numpy', 'pandas', 'windpowerlib'} & set(sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout.strip() == "set()"


def test_a_long_series_of_densities_shifts_each_speed_by_the_cube_root():
    root = np.append(np.linspace(0.4, 2.1, 5000), np.nan)
    np.testing.assert_allclose(iec_speed(np.full(root.size, 10.0), root**3), 10 * root, rtol=1e-15)
