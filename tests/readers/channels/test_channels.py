import numpy as np
import pytest

from windpipe.errors import InputError
from windpipe.readers.words.names import read_name

ISO = "{t:%Y-%m-%d %H:%M}"


@pytest.mark.parametrize(
    ("name", "height", "unit"),
    [
        *[
            (name, 80, None)
            for name in ("Spd80mN", "SPD80MS", "WS_80", "V_80", "ws.80m.avg", "Anem 1 (80m)", "Vmoy 80")
        ],
        *[(name, 80, None) for name in ("WS_10min_80m", "a80T1_wind_speed_mean", "Vitesse moyenne à 80m", "风速80m")],
        *[(name, 80, None) for name in ("Velocidad a 80 metros", "Windsnelheid 80m", "Prędkość wiatru 80m", "WG_80")],
        ("Wind Speed (m/s) at 100m", 100, "m/s"),
        ("Windgeschwindigkeit 82,5 m [km/h]", 82.5, "km/h"),
        ("Wind speed at 100 feet (mph)", 30.48, "mph"),
        ("LiDAR - 132,5m Wind Speed Mean", 132.5, None),
        ("Spd_80mSE", 80, None),
        ("WS80 [kn]", 80, "knots"),
        ("Speed 80m (m s-1)", 80, "m/s"),
        ("WS_mph_Avg", None, "mph"),
        ("WS1", None, None),
        ("WS 10 min avg", None, None),
    ],
)
def test_names_of_mean_speeds(name, height, unit):
    channel = read_name(name).channel
    assert (channel.quantity, channel.statistic, channel.height_m, channel.unit) == ("speed", "mean", height, unit)


@pytest.mark.parametrize(
    "name",
    [
        *(
            "Spd80mNStd",
            "spd80mnmax",
            "WS80sd",
            "WS 80m σ",
            "WS80_rms",
            "Écart-type vitesse 50m",
            "Vel_80_DP",
            "Vmin80",
        ),
        *("windgusts_10m", "WS80_3s", "Böe 100m", "Peak Wind Speed @ 80m [m/s]", "WS80_TI", "TurbIntUID_80.0m"),
        *("Mast_WindSpeed_96m_Turbulence_Intensity", "Vertical Wind Speed (m/s) at 99m", "100m Z-wind (m/s)", "W_80"),
        *("Friction Velocity [m/s]", "Rotor speed", "Speed_80m_Count", "Wind speed variance 80m", "WS80_p90"),
        "Spd80M Nstd",
        *("Speed 60 m WPD [W/m2]", "Wind Spd Flag", "40m Dopp Spect Broad (m/s)", "Wind 80m dir", "Wind shear"),
    ],
)
def test_names_that_are_never_a_mean_speed(name):
    channel = read_name(name).channel
    assert (channel.quantity, channel.statistic) != ("speed", "mean")


@pytest.mark.parametrize(
    ("name", "value", "expected"),
    [
        *[("Temp (°F)", 50, 10), ("Temp_K", 283.15, 10), ("Temperature", 283.15, 10), ("Lufttemperatur", -5, -5)],
        *[
            ("Pressure (Pa)", 99_000, 990),
            ("Baro_kPa", 99, 990),
            ("Pressure (atm)", 1, 1013.25),
            ("Luftdruck", 99e3, 990),
        ],
        *[("Temp", "(2.5)", -2.5), ("Temp", "2.5-", -2.5), ("Temp", "−2.5", -2.5), ("Temp", "１２", 12)],
        *[("TI_80 (%)", 12, 0.12), ("RH", 0.5, 50), ("Dir_80", "SW", 225), ("Dir_80", 99, 99), ("Pressure", 999, 999)],
    ],
)
def test_values_come_in_windpipes_units(name, value, expected, table, series_of):
    series = series_of(table(f"Time,WS_80,{name}", f"{ISO},{{v}},{value}"))
    assert series.values[name] == pytest.approx(expected)


@pytest.mark.parametrize(
    "marker", ["", "NaN", "NAN", "-999", "9999", "99.0", "-99.99", "---", "#N/A", "null", "9.96921e36", "999.98999"]
)
def test_a_missing_marker_is_not_a_speed(marker, table, series_of):
    series = series_of(table("Time,WS_80,WD_80", ISO + ",{v},{d}") + f"2021-03-16 00:00,{marker},10\n")
    assert series.values["WS_80"] == pytest.approx([*table.speeds(), np.nan], nan_ok=True)
    assert not [note for note in series.notes if note.level == "warning"]


def test_the_config_adds_markers(table, series_of):
    text = table() + "2021-03-16 00:00,55.5\n2021-03-16 00:10,ice\n"
    series = series_of(text, missing=["55.5", "ice"])
    assert np.isnan(series.values["WS_80"][-2:]).all()
    assert not [note for note in series.notes if note.level == "warning"]


def test_the_config_overrides_a_name(table, series_of):
    series = series_of(table("Time,X1"), channels={"x1": {"quantity": "speed", "height": 80, "unit": "mph"}})
    assert series.channels[0].height_m == 80
    assert series.values["X1"] == pytest.approx(table.speeds() * 0.44704)


def test_each_statistic_goes_with_its_own_sensor(table, series_of):
    series = series_of(table("Time,Spd80mN,Spd80mS,Spd80mSStd,Spd80mNStd,WS40,SD,Max80", ISO + ",{v}" * 7))
    parents = {channel.column: channel.parent for channel in series.channels if channel.statistic == "sd"}
    assert parents == {"Spd80mSStd": "Spd80mS", "Spd80mNStd": "Spd80mN", "SD": "WS40"}
    assert series.channels[-1].height_m == 80


def test_numbers_that_count_sensors_are_not_heights(table, series_of):
    series = series_of(table("Time," + ",".join(f"WS{n}" for n in range(8, 13)), ISO + ",{v}" * 5))
    assert {channel.height_m for channel in series.channels} == {None}


def test_use_keeps_a_column_with_its_statistics(table, series_of):
    series = series_of(table("Time,WS_80,WS_80_SD,WS_60,WS_60_SD,Temp", ISO + ",{v}" * 5), use=["ws_80"])
    assert list(series.values) == ["WS_80", "WS_80_SD"]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"use": ["WS80"]}, 'use names "WS80", but there is no such column.\nDid you mean "WS_80"'),
        ({"channels": {"WS80": {"height": 80}}}, 'channels names "WS80".*\nDid you mean "WS_80"'),
        ({"use": ["zzz"]}, "The columns are: WS_80, WD_80, X1"),
        ({"use": ["WS_80", "X1"]}, "nothing says what that column measures"),
        ({"use": ["WD_80"]}, "use names no mean wind speed"),
        ({"channels": {"X1": {"height": 80}}}, "does not say what it measures"),
        ({"channels": {"WS_80": {"unit": "hPa"}}}, "hPa is not a unit of that"),
        ({"time_columns": ["When"]}, 'no column is named "When"'),
    ],
)
def test_a_key_that_fits_no_column_is_refused(keys, message, table, series_of):
    with pytest.raises(InputError, match=message):
        series_of(table("Time,WS_80,WD_80,X1", ISO + ",{v},{d},1"), **keys)


@pytest.mark.parametrize(
    ("name", "statistic"),
    [
        *[(name, "sd") for name in ("Turbulence 80m (m/s)", "WS80 S.D.", "SPD80MNSTDV", "Standardabw. 80m (m/s)")],
        *[(name, "max") for name in ("Ráfaga 80m (m/s)", "Windböe 80m", "Vindkast 80m", "Highest wind speed 80m")],
        ("Vitesse mini 80m", "min"),
    ],
)
def test_statistics_in_other_words_are_no_means(name, statistic):
    channel = read_name(name).channel
    assert (channel.quantity, channel.statistic, channel.height_m) == ("speed", statistic, 80)


@pytest.mark.parametrize(
    ("name", "height", "unit"),
    [
        ("Velocidad 100 pies (nudos)", 30.48, "knots"),
        ("Vento 80m (nós)", 80, "knots"),
        ("WS80kt", 80, "knots"),
        ("Speed 80m (m.p.h.)", 80, "mph"),
        ("Wind 80m (km/Std)", 80, "km/h"),
        ("Wind Speed (z=60)", 60, None),
    ],
)
def test_heights_and_units_in_other_spellings(name, height, unit):
    channel = read_name(name).channel
    assert (channel.quantity, channel.statistic, channel.height_m, channel.unit) == ("speed", "mean", height, unit)


def test_a_unit_in_the_config_holds_for_its_column_only(table, series_of):
    text = table("Time,V1,Spd60m,Temp", ISO + ",{v},{v},20")
    series = series_of(text, channels={"V1": {"quantity": "speed", "height": 80, "unit": "mph"}})
    assert series.values["V1"] == pytest.approx(0.44704 * table.speeds())
    assert series.values["Spd60m"] == pytest.approx(table.speeds())
    assert (series.values["Temp"] == 20).all()


@pytest.mark.parametrize(
    ("title", "factor"),
    [("Wind data in knots", 1852 / 3600), ("Mast 3 (mph)", 0.44704), ("Einheit: km/h", 1 / 3.6), ("Site KN", 1)],
)
def test_a_title_gives_the_unit_and_that_is_stated(table, series_of, title, factor):
    series = series_of(f"{title}\n{table()}")
    assert series.values["WS_80"] == pytest.approx(factor * table.speeds())
    assert any("No unit is stated" in note.text for note in series.notes)


@pytest.mark.parametrize(
    ("line", "height"),
    [("Height: 320 m a.s.l.", None), ("Height 320m above sea level", None), ("Height (feet): 100", 30.48)],
)
def test_only_a_height_above_ground_is_the_sensors(table, series_of, line, height):
    assert series_of(f"{line}\n{table('Time,Speed')}").channels[0].height_m == height


def test_minus_one_is_no_speed_but_is_a_temperature(table, series_of):
    series = series_of(table("Time,WS_80,Temp", ISO + ",{v},-1") + "2021-03-15 09:20,-1,-1\n")
    assert np.nanmean(series.values["WS_80"]) == pytest.approx(table.speeds().mean())
    assert (series.values["Temp"] == -1).all()
