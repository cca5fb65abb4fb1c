import numpy as np
import pandas as pd
import pytest

import windpipe


def power(speed):
    return np.interp(speed, [3, 12, 25], [0, 2000, 2000], right=0)


def at(result, height):
    return result.table("wind").set_index("height_m").loc[height]


def energy(result):
    return result.table("energy").iloc[0]


def said(result, level, words):
    return any(words in note.text for note in result.notes if note.level == level)


@pytest.mark.parametrize("method", ["average", "sector", "month_hour", "time_step"])
def test_energy_at_the_hub_is_the_mean_of_the_curve_over_the_sheared_series(assess, mast, method):
    result = assess(mast, 120, shear={"method": method})
    hub = mast.Spd80m * 1.5**0.2
    assert at(result, 120).shear_alpha == pytest.approx(0.2)
    assert at(result, 120).mean_speed_ms == pytest.approx(hub.mean())
    assert at(result, 120).power_density_wm2 == pytest.approx(0.6125 * (hub**3).mean())
    assert energy(result).gross_aep_mwh == pytest.approx(power(hub).mean() * 8.76)
    assert energy(result).capacity_factor == pytest.approx(power(hub).mean() / 2000)
    assert energy(result).capture_coefficient == pytest.approx(
        1000 * power(hub).mean() / (1.225 * (220 / 3) ** 2 * hub.mean() ** 3)
    )
    assert result.table("shear_check").error.abs().max() < 1e-9


@pytest.mark.parametrize(
    ("shear", "ratio"),
    [
        ({"alpha": 0.3}, 1.5**0.3),
        ({"terrain": "wooded"}, 1.5**0.25),
        ({"roughness": 0.05}, np.log(2400) / np.log(1600)),
        ({"roughness_class": 0}, np.log(600_000) / np.log(400_000)),
        ({"alpha": 0.2, "displacement": 20}, (100 / 60) ** 0.2),
    ],
)
def test_given_shear_overrides_the_mast(assess, mast, shear, ratio):
    assert at(assess(mast, 120, shear=shear), 120).mean_speed_ms == pytest.approx(mast.Spd80m.mean() * ratio)


def test_one_height_takes_a_seventh_and_says_so(assess, mast):
    result = assess(mast[["Spd40m"]], 80)
    assert at(result, 80).mean_speed_ms == pytest.approx(mast.Spd40m.mean() * 2 ** (1 / 7))
    assert said(result, "warning", "1/7")
    assert said(result, "warning", "two thirds of hub height")


def test_no_record_is_dropped_by_extrapolation(assess, mast):
    expected = mast.Spd80m * 1.5**0.2
    mast.iloc[1000:2000, 0] = np.nan
    assert assess(mast, 120).table("series").hub_speed_120m_ms.to_numpy() == pytest.approx(expected.to_numpy())


def test_a_patchy_sensor_at_the_hub_does_not_displace_the_full_ones_around_it(assess, mast):
    expected = mast.Spd80m.mean() * (70 / 80) ** 0.2
    mast["Spd70m"] = 0.9 * mast.Spd80m[:"2021-02"]
    assert at(assess(mast, 70), 70).mean_speed_ms == pytest.approx(expected)


def test_losing_the_vane_leaves_the_mean_speed_and_leaves_out_the_rose(assess, mast):
    whole, without = assess(mast, 120), assess(mast.drop(columns="Dir78m"), 120)
    assert at(without, 120).mean_speed_ms == at(whole, 120).mean_speed_ms
    assert "rose" in whole.tables and "rose" not in without.tables
    assert said(without, "omission", "no wind rose")


def test_sectors_hold_their_own_records(assess, mast):
    north = mast.Spd80m[(mast.Dir78m >= 345) | (mast.Dir78m < 15)]
    sector = assess(mast).table("sectors").iloc[0]
    assert (sector.direction_deg, sector.share) == pytest.approx((0, north.size / 8760))
    assert sector.mean_speed_ms == pytest.approx(north.mean())
    assert sector.energy_share == pytest.approx((north**3).sum() / (mast.Spd80m**3).sum())


def test_the_tab_file_keeps_the_mean_though_half_the_directions_are_lost(assess, mast, tmp_path, linear):
    mast.loc[mast.Spd80m > 7, "Dir78m"] = np.nan
    (tmp_path / "hub.tab").write_bytes(assess(mast).files["wind_80m.tab"])
    again = windpipe.assess(tmp_path / "hub.tab", turbines=linear, hub_heights=80)
    assert at(again, 80).mean_speed_ms == pytest.approx(mast.Spd80m.mean(), rel=0.001)


def test_seasonal_balance_weights_power_too(assess, weather):
    speed = weather["2020-12":] * np.where(weather["2020-12":].index.month == 12, 1.4, 1)
    monthly = pd.Series(power(speed), speed.index).groupby(speed.index.month).mean()
    frame = speed.to_frame("Spd80m")
    assert energy(assess(frame)).gross_aep_mwh == pytest.approx(
        monthly @ [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31] * 0.024
    )
    assert energy(assess(frame, seasonal_balance=False)).gross_aep_mwh == pytest.approx(power(speed).mean() * 8.76)


def test_monthly_and_hourly_production_add_up_to_the_year(assess, mast):
    result = assess(mast)
    assert result.table("monthly_energy").gross_mwh[0] == pytest.approx(power(mast.Spd80m["2021-01"]).sum() / 1000)
    for table in ("monthly_energy", "hourly_energy"):
        assert result.table(table).net_mwh.sum() == pytest.approx(energy(result).net_aep_mwh)


def test_two_days_of_a_month_do_not_stand_for_its_production(assess, mast):
    assert assess(mast[:"2021-02-02"]).table("monthly_energy").month.tolist() == [1]
    assert "monthly_energy" not in assess(mast[:"2021-01-04"]).tables


def test_a_few_months_are_marked_as_not_annual(assess, mast):
    short, whole = assess(mast[:"2021-03"]), assess(mast)
    assert said(short, "warning", "not annual") and not energy(short).annual
    assert not said(whole, "warning", "not annual") and whole.table("campaign").passed.all()
    assert short.table("campaign").passed.tolist() == [False, True, True]
    assert short.table("exceedance").energy_sigma[1] > 2 * whole.table("exceedance").energy_sigma[1]


def test_measured_density_is_carried_to_the_hub(assess, mast):
    # The standard atmosphere at 1,000 m, measured at 2 m; at 1,098 m its density is 1.1009.
    wobble = np.sin(np.arange(8760)) / 10
    result = assess(mast.assign(T2m=8.5 + wobble, P2m=898.75 + wobble), 100)
    assert at(result, 100).air_density_kgm3 == pytest.approx(1.1009, abs=2e-4)
    assert at(assess(mast, 100, elevation=998), 100).air_density_kgm3 == pytest.approx(1.1009, abs=2e-4)


def test_pressure_in_hpa_labelled_pa_is_refused(assess, mast):
    wobble = np.sin(np.arange(8760))
    with pytest.raises(windpipe.InputError, match="Pa"):
        assess(mast.assign(**{"T2m": 10 + wobble, "Pressure 2m (Pa)": 990 + wobble}))


def test_losses_and_uncertainty_follow_the_config(assess, mast):
    losses = {"wake": 0.1, "availability": "5%", "electrical": 0, "performance": 0, "environmental": 0}
    terms = {"measurement": 0.02, "long_term": 0.02, "shear": 0.02, "power_curve": 0.03, "losses": 0}
    row = energy(assess(mast, losses=losses, uncertainty=terms))
    slope = np.log(power(mast.Spd80m * 1.02).mean() / power(mast.Spd80m / 1.02).mean()) / np.log(1.02**2)
    assert row.net_aep_mwh == pytest.approx(row.gross_aep_mwh * 0.9 * 0.95)
    assert row.sensitivity == pytest.approx(slope, rel=0.005)
    for years, p90 in ((1, row.p90_1y_mwh), (10, row.p90_10y_mwh)):
        sigma = np.sqrt(row.sensitivity**2 * (0.0012 + 0.0036 / years) + 0.0009)
        assert p90 / row.net_aep_mwh == pytest.approx(1 - 1.2816 * sigma, abs=1e-5)


def test_losses_and_uncertainty_can_be_switched_off(assess, mast):
    row = energy(assess(mast, losses=False, uncertainty=False))
    assert row.net_aep_mwh == row.gross_aep_mwh
    assert np.isnan(row.p90_1y_mwh)


@pytest.mark.parametrize("keys", [{}, {"method": "least_squares"}, {"averaging": "daily"}])
def test_a_windy_year_is_corrected_to_the_long_term(assess, mast, weather, keys):
    reference = weather * np.where(weather.index.year == 2021, 0.8, 0.72)
    reference.index -= pd.Timedelta(hours=5)
    plain, result = assess(mast), assess(mast, reference=(reference, keys))
    factor = reference.mean() / 0.8 / mast.Spd80m.mean()
    assert factor < 0.95
    assert result.table("long_term").time_offset_hours[0] == 5
    assert at(result, 80).mean_speed_ms == pytest.approx(reference.mean() / 0.8, rel=5e-4)
    assert at(result, 80).weibull_c_ms == pytest.approx(at(plain, 80).weibull_c_ms * factor, rel=5e-4)
    assert energy(result).gross_aep_mwh == pytest.approx(power(mast.Spd80m * factor).mean() * 8.76, rel=0.001)
    rated = [each.table("rated_speed").set_index("criterion").rated_speed_ms["max_energy"] for each in (plain, result)]
    assert rated[1] == pytest.approx(rated[0] * factor, rel=0.002)


def test_a_reference_with_no_overlap_is_an_error(assess, mast, weather):
    with pytest.raises(windpipe.InputError, match=r"reference.csv \(2012-01-01 to 2019-12-31\) has no overlap"):
        assess(mast, reference=(weather[:"2019"], {}))


def test_a_poor_reference_is_refused_and_the_record_stands(assess, mast, weather):
    unrelated = pd.Series(weather.to_numpy()[::-1], weather.index)
    for reference, why in ((unrelated, "too poor"), (weather[:"2021-01-10"], "share only 10 whole days")):
        result = assess(mast, reference=(reference, {}))
        assert said(result, "warning", why)
        assert at(result, 80).mean_speed_ms == pytest.approx(mast.Spd80m.mean())


@pytest.mark.parametrize(
    ("change", "site", "message"),
    [
        (lambda m: m[:30], {}, "too short"),
        (lambda m: m[["Spd80m"]] * 0, {}, "calm"),
        (lambda m: m[["Spd80m"]] / 20, {}, "calm"),
        (lambda m: m[["Spd80m"]], {"shear": {"law": "log"}}, "Add roughness"),
        (
            lambda m: m[["Spd80m"]].set_axis(["Spd3m"], axis=1),
            {"shear": {"roughness_class": 4}},
            "does not hold at 3 m",
        ),
        (lambda m: m.assign(Spd80m=m.Spd80m * 1.94), {}, "not plausible"),
        (lambda m: m, {"shear": {"displacement": 80}}, "displacement"),
    ],
)
def test_a_record_that_cannot_be_assessed_says_why(assess, mast, change, site, message):
    with pytest.raises(windpipe.InputError, match=message):
        assess(change(mast), **site)


def test_two_histograms_give_a_measured_shear(tmp_path, linear):
    for height, factor in ((40, 1), (80, 2**0.2)):
        edges = np.arange(30) * factor
        hours = -8760 * np.diff(np.exp(-((edges / factor / 7) ** 2)))
        rows = "".join(f"{a},{b},{h}\n" for a, b, h in zip(edges, edges[1:], hours, strict=False))
        (tmp_path / f"h{height}.csv").write_text(f"Wind speed at {height} m\nFrom (m/s),To (m/s),Hours\n{rows}")
    result = windpipe.assess(tmp_path / "h*.csv", turbines=linear, hub_heights=160)
    assert at(result, 160).shear_alpha == pytest.approx(0.2)
    assert at(result, 160).mean_speed_ms == pytest.approx(7 * np.pi**0.5 / 2 * 4**0.2, rel=1e-3)


def test_given_weibull_parameters_give_the_reference_energy(linear):
    result = windpipe.assess(weibull={"c": 8, "k": 2}, height=80, turbines=linear, hub_heights=np.array([80]))
    assert energy(result).gross_aep_mwh == pytest.approx(7755.3, abs=0.05)
    assert all(table.column_names[0] == "site" for table in result.tables.values())
    assert all(table.schema.metadata[b"format_version"] == b"1" for table in result.tables.values())


def sigma(result, term):
    return result.table("uncertainty").set_index("term").sigma[term]


@pytest.mark.parametrize(
    ("sensors", "keys"),
    [
        (["T2m", "P2m"], {"elevation": 2000}),
        (["T2m"], {"elevation": 2000}),
        (["P2m"], {"temperature": 27}),
        ([], {"elevation": 2000, "temperature": 27}),
    ],
)
def test_elevation_and_temperature_each_stand_in_for_one_sensor(assess, mast, sensors, keys):
    wobble = np.sin(np.arange(8760)) / 10
    air = {"T2m": 27 + wobble, "P2m": 795 + wobble}
    result = assess(mast.assign(**{name: air[name] for name in sensors}), **keys)
    assert at(result, 80).air_density_kgm3 == pytest.approx(79500 / 287.05 / 300.15 * np.exp(-80 / 10_800), rel=0.002)


def test_an_elevation_that_the_barometer_contradicts_is_warned_of(assess, mast):
    wobble = np.sin(np.arange(8760)) / 10
    assert said(assess(mast.assign(T2m=5 + wobble, P2m=795 + wobble), elevation=200), "warning", "795 hPa")


def test_a_few_days_of_each_month_are_less_certain_than_a_year(assess, mast):
    # 60 days are 20 of the year's 122 spells of weather.
    assert sigma(assess(mast), "long_term") == pytest.approx(0.06)
    expected = np.hypot(0.06, 0.35 * np.sqrt((1 - 60 / 365) / 20))
    assert sigma(assess(mast[mast.index.day <= 5]), "long_term") == pytest.approx(expected)


def test_shear_from_one_season_is_warned_of(assess, mast):
    two = mast[["Spd80m", "Spd40m"]]
    result = assess(two.assign(Spd40m=two.Spd40m["2021-07-01":"2021-07-10"]), 120)
    assert said(result, "warning", "only 10 days")
    assert sigma(result, "shear") > sigma(assess(two, 120), "shear")


def test_filled_speeds_at_the_hub_carry_shear_uncertainty(assess, mast):
    assert sigma(assess(mast), "shear") == 0
    mast.iloc[::3, 0] = np.nan
    assert sigma(assess(mast, cleaning={"auto": False, "fill_gaps": True}), "shear") > 0


def test_a_dead_year_in_the_reference_is_left_out(assess, mast, weather):
    result = assess(mast, reference=(weather.mask(weather.index.year == 2014, 0), {}))
    assert said(result, "warning", "365 days, the first on 2014-01-01")
    assert at(result, 80).mean_speed_ms == pytest.approx(weather[weather.index.year != 2014].mean(), rel=5e-4)


def test_a_step_in_the_reference_is_warned_of_and_widens_the_uncertainty(assess, mast, weather):
    steady = assess(mast, reference=(weather, {}))
    stepped = assess(mast, reference=(weather * np.where(weather.index.year < 2017, 0.85, 1), {}))
    assert said(stepped, "warning", "from 2017 on") and not said(steady, "warning", "more than weather")
    assert sigma(stepped, "long_term") > 0.07 > 2 * sigma(steady, "long_term")


def test_a_station_that_once_logged_only_by_day_is_balanced_over_the_hours(assess, weather):
    wind = weather * np.where((weather.index.hour >= 6) & (weather.index.hour < 18), 1.2, 0.8)
    logged = wind[(wind.index.year >= 2018) | ((wind.index.hour >= 6) & (wind.index.hour < 18))]
    result = assess(wind["2021"].to_frame("Spd80m"), reference=(logged, {}))
    assert logged.mean() > 1.05 * wind.mean()
    assert at(result, 80).mean_speed_ms == pytest.approx(wind.mean(), rel=0.01)


def test_a_monthly_reference_is_refused_for_its_step(assess, mast, weather):
    with pytest.raises(windpipe.InputError, match="steps of over a day"):
        assess(mast, reference=(weather.resample("MS").mean(), {}))


def test_wide_bins_are_warned_of_and_can_be_spread(tmp_path, linear):
    edges = np.arange(0, 33, 4)
    hours = -8760 * np.diff(np.exp(-((edges / 8) ** 2)))
    rows = "".join(f"{a},{b},{h}\n" for a, b, h in zip(edges, edges[1:], hours, strict=False))
    (tmp_path / "h.csv").write_text(f"From (m/s),To (m/s),Hours\n{rows}")
    site = {"data": tmp_path / "h.csv", "height": 80, "turbines": linear, "hub_heights": 80}
    excess = hours @ (edges[1:] - 2.0) ** 3 / 8760 / 680.62 - 1
    assert said(windpipe.assess(**site), "warning", f"overstates the power in the wind by about {excess:.0%}")
    assert energy(windpipe.assess(**site, spread_bins=True)).gross_aep_mwh == pytest.approx(7755.3, rel=0.001)
