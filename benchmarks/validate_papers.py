"""Each value printed in the source papers, beside windpipe's. Prints the tables of docs/validation.md.

    python benchmarks/validate_papers.py

"Exact" values were worked out apart from windpipe, with scipy. The tests hold windpipe to every case here.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from windpipe.config.costs import CostsConfig
from windpipe.energy import rated_speed as criteria
from windpipe.energy.cost import capital_recovery, installed_cost, turbine_cost
from windpipe.energy.production import annual_energy, capacity_factor
from windpipe.turbines.mechanics import drive_train as train
from windpipe.turbines.mechanics import rayleigh_betz as carlin
from windpipe.turbines.mechanics import rotor
from windpipe.turbines.mechanics.cp_curve import CpTable
from windpipe.turbines.models.constant_cp import ConstantCpTurbine
from windpipe.turbines.models.johnson import JohnsonTurbine, johnson_capacity_factor
from windpipe.turbines.rerating import rerate
from windpipe.wind.climate import Bins, Weibull
from windpipe.wind.shear.laws import log_law, power_law

JOHNSON_DENSITY = 2 * 0.647  # his standard conditions are 0 °C
EXAMPLE_6_9 = Path(__file__).parents[1] / "data" / "example-6-9-hours.csv"


@dataclass(frozen=True)
class Case:
    """The exact and printed values are text, whose last digit says how finely each was rounded."""

    what: str
    value: float
    exact: str = ""
    printed: str = ""
    note: str = ""  # why the printed value is off by more than its rounding
    off_by: float = 0.0  # by how much, at most, as a share


def step(text: str) -> float:
    """One unit in the last digit. A ~ stands for a zero that is only a place holder."""
    return 10.0 ** (text.count("~") - len(text.partition(".")[2]))


def number(text: str) -> float:
    return float(text.replace(",", "").replace("~", "0"))


def birzeit() -> Iterator[Case]:
    rpm = rotor.rotor_rpm(4, 14, 40)
    rounded = ("worked from the rounded 26.7 rpm", 0.002)
    yield Case("6.7: rotor speed [rpm]", rpm, "26.74", "26.7")
    yield Case("6.7: tip speed [m/s]", rotor.tip_speed(rpm, 40), "56.0", "55.9", *rounded)
    yield Case("6.7: gear ratio", 1800 / rpm, "67.3", "67.4", *rounded)
    yield Case("6.7: power in the wind [kW]", float(rotor.wind_power(40, 14)), printed="2,112")
    yield Case("6.7: overall efficiency", rotor.overall_efficiency(600, 40, 14), "0.284", "0.284")
    hours = Bins.from_centres(*pd.read_csv(EXAMPLE_6_9, comment="#").to_numpy().T)
    yield Case("6.9: mean speed [m/s]", hours.mean, "6.9968", "7.0")
    short = ("its hours sum to 8,757, but are divided by 8,760", 0.0005)
    yield Case("6.9: mean v³ [m³/s³]", hours.mean_cubed, "653.49", "653.24", *short)
    yield Case("6.9: power density [W/m²]", hours.power_density, "400.26", "400")
    wind = Weibull.from_mean(float(power_law(6.0, 10, 50, 1 / 7)))
    yield Case("6.10: mean speed at 50 m [m/s]", wind.mean, "7.5510", "7.55")
    yield Case("6.10: power density [W/m²]", wind.power_density, "503.64", "504")
    wind = Weibull.from_mean(float(log_law(5.0, 10, 50, 0.03)))
    yield Case("6.11: mean speed at 50 m [m/s]", wind.mean, "6.3853", "6.39")
    yield Case("6.11: power density [W/m²]", wind.power_density, "304.54", "304.5")
    turbine = ConstantCpTurbine.of(0.30, 48, 750, power_limit=False)
    yield Case("6.11: annual energy [MWh]", annual_energy(turbine, wind), "1,448.2", "1,45~")
    yield Case("Betz's Cp, with the wind slowed to a third", float(rotor.betz_power_coefficient(1 / 3)), "", "0.593")


def johnson_energy() -> Iterator[Case]:
    wind = Weibull(9, 2.3)
    built = JohnsonTurbine(rated_power_kw=2500, cut_in=6.2, rated_speed=12.4, cut_out=24.8).for_wind(wind)
    rounded = ("worked with rounded figures", 0.002)
    yield Case("MOD-2: capacity factor", capacity_factor(built, wind), "0.31848", "0.319", *rounded)
    yield Case("MOD-2: annual energy [MWh]", annual_energy(built, wind), "6,974.7", "7,0~~")
    rerated = rerate(built, 14.4)
    yield Case("MOD-2 at 14.4 m/s: rated power [kW]", rerated.rated_power_kw, "3,915", "3,9~~")
    yield Case("MOD-2 at 14.4 m/s: capacity factor", capacity_factor(rerated, wind), "0.21163", "0.212")
    yield Case("MOD-2 at 14.4 m/s: annual energy [MWh]", annual_energy(rerated, wind), "7,258.5", "7,27~", *rounded)
    for part, c, k, exact in (("a", 5.0, 1.6, "0.26396"), ("b", 6.5, 2.0, "0.41348"), ("c", 8.0, 2.4, "0.57637")):
        factor = float(johnson_capacity_factor(Weibull(c, k), 4.3, 7.7, 17.9))
        yield Case(f"Problem 8{part}: capacity factor", factor, exact)
    for rating, cut_in, rated, exact in ((25, 5.0, 11.0, "48,108"), (60, 6.5, 15.5, "32,537")):
        energy = 8760 * rating * float(johnson_capacity_factor(Weibull(7, 2.6), cut_in, rated, 20))
        yield Case(f"Problem 9: the {rating} kW machine [kWh]", energy, exact)


def rated_speeds() -> Iterator[Case]:
    plot = ("read off a plot", 0.04)
    for name, find, ratio, exacts, prints in (
        ("Most energy", criteria.max_energy_speed, 0.5, "2.5480 1.7436 1.5676 1.4471", ("2.5", "1.8", "1.6", "1.5")),
        ("Most energy", criteria.max_energy_speed, 0.4, "2.9640 1.9798 1.7519 1.5893", ("3.0", "2.0", "", "1.6")),
        ("90% of it", criteria.ninety_percent_speed, 0.5, "1.9838 1.3980 1.2705 1.1841", ("",) * 4),
    ):
        for k, exact, printed in zip((1.4, 2.0, 2.3, 2.6), exacts.split(), prints, strict=True):
            what = f"{name}, cut-in {ratio} u_R, k {k}: u_R/c"
            yield Case(what, find(Weibull(1, k), ratio), exact, printed, *(plot if printed in ("1.8", "1.5") else ()))


def sedaghat() -> Iterator[Case]:
    """The paper judges by eye where each curve goes flat; windpipe asks for 99.99% of the limit."""
    eye = "judged by eye from a plot"
    value = float(criteria.capacity_value(Weibull.from_mean(4), 14))
    yield Case("Eq. 4, mean 4, k 2, rated 14 [m³/s³]", value, "120.658")
    for k, exact, printed, note, off_by in (
        (1.2, "24.5", "20", "the long tail looks flat at 20, where 1.4% is still to come", 0.23),
        (1.6, "20.41", "19", eye, 0.08),
        (2.0, "14.67", "14", eye, 0.05),
        (2.4, "11.74", "12", "", 0),
        (2.8, "10.01", "10", "", 0),
        (3.2, "8.89", "10", eye, 0.12),
        (3.6, "8.10", "9", eye, 0.11),
    ):
        speed = criteria.plateau_speed(Weibull.from_mean(4, k))
        yield Case(f"Plateau, mean 4, k {k} [m/s]", speed, exact, printed, note, off_by)
    for mean, k, exact, printed, note, off_by in (
        (4, 3.6, "2.025", "2.25", "the 9 m/s above", 0.11),
        (4, 1.2, "6.119", "5", "the 20 m/s above", 0.23),
        (5.5, 3.6, "2.025", "2.18", eye, 0.08),
        (5.5, 1.6, "4.381", "4.44", eye, 0.02),
        (7.5, 3.6, "2.025", "2.13", eye, 0.05),
        (7.5, 1.2, "3.309", "3.33", "both are set by the cut-out, 25 m/s", 0.01),
    ):
        ratio = criteria.plateau_speed(Weibull.from_mean(mean, k)) / mean
        yield Case(f"Plateau over the mean, mean {mean}, k {k}", ratio, exact, printed, note, off_by)
    for mean, exact, what in ((4, "0.986", ""), (5.5, "0.956", ", said not to converge")):
        at_20, limit = criteria.capacity_value(Weibull.from_mean(mean, 1.2), [20, 25])
        yield Case(f"Share of the limit at 20 m/s, mean {mean}, k 1.2{what}", float(at_20 / limit), exact)


def costs() -> Iterator[Case]:
    """The land-based reference project: 2,600 kW, with a 121 m rotor at 90.1 m."""
    model = ("the 2015 model's prices by the kilogram, unadjusted", 0.1)
    yield Case("Turbine [USD/kW]", float(turbine_cost(2600, 121, 90.1)) / 2600, "", "99~", *model)
    yield Case("Installed [USD/kW]", installed_cost(2600, 121, 90.1) / 2600, "", "1,436", *model)
    usual = CostsConfig()
    rate = capital_recovery(usual.discount_rate, usual.years)
    yield Case("Fixed charge rate", rate, "", "0.0655", "from a round discount rate", 0.003)


def rayleigh_betz() -> Iterator[Case]:
    watts = carlin.rayleigh_betz_power(18, 6)
    yield Case("18 m rotor at a mean of 6 m/s [W]", watts, "38,102.4", "38,1~~")
    yield Case("The same, in a year [kWh]", watts * 8.76, printed="334,~~~")
    for cut_out, exact, printed in ((1, "0.095242", "0.10"), (2, "0.720369", ""), (3, "0.985239", "")):
        coefficient = float(carlin.capture_coefficient(cut_out=cut_out))
        yield Case(f"Capture coefficient, cut-out {cut_out} × mean", coefficient, exact, printed)
    for rated, exact in ((1.4, "0.619136"), (2, "0.897817")):
        coefficient = float(carlin.capture_coefficient(rated=rated, cut_out=3))
        yield Case(f"Capture coefficient, rated {rated} and cut-out 3 × mean", coefficient, exact)
    speed = carlin.most_productive_speed(Weibull.from_mean(1))
    yield Case("Most productive speed over the mean", speed, "1.5958", "1.59", "cut short, not rounded", 0.004)


def drive_train() -> Iterator[Case]:
    yield Case("Problem 2: the free wind, with 10 m/s at the rotor [m/s]", float(rotor.undisturbed_speed(10)), "15.0")
    diameter = rotor.disc_diameter(187)
    for rating, speed, rpm, printed, stages in ((25, 11, 42, "0.155", "3"), (60, 15.5, 52.5, "0.133", "2")):
        efficiency = rotor.overall_efficiency(rating, diameter, speed, JOHNSON_DENSITY)
        yield Case(f"Sandia 17 m at {rating} kW: overall efficiency", efficiency, printed=printed)
        yield Case(f"Sandia 17 m at {rpm} rpm: gear stages", train.gear_stages(1800 / rpm), printed=stages)
    yield Case("Two-stage gearbox at full load", float(train.gearbox_efficiency(2)), printed="0.96")
    for rating, exact, printed in (
        (2, "0.8460", "0.85"),
        (20, "0.8975", "0.90"),
        (200, "0.9343", "0.93"),
        (2000, "0.9588", "0.96"),
    ):
        yield Case(f"{rating:,} kW generator at full load", float(train.generator_efficiency(rating)), exact, printed)
    low, high = train.shaft_torque(200 / 0.93 / 0.94, 40), train.shaft_torque(200 / 0.93, 1800)
    yield Case("200 kW: low-speed torque [N·m]", low, "", "54,65~", "worked from the rounded 229 kW", 0.001)
    yield Case("200 kW: high-speed torque [N·m]", high, printed="1,14~")
    yield Case("200 kW: low-speed shaft [m]", train.shaft_diameter(low), printed="0.172")
    yield Case("200 kW: high-speed shaft [m]", train.shaft_diameter(high), printed="0.0473")
    yield Case("A shaft 0.2 m by 0.8 m: its own inertia [kg·m²]", train.shaft_inertia(0.2, 0.8), printed="0.980")
    stiffness = train.shaft_stiffness(0.0473, 2)
    yield Case("2 m of that shaft: stiffness [N·m/rad]", stiffness, printed="20,4~~")
    yield Case("Its twist [rad]", train.shaft_twist(1140, stiffness), printed="0.0559")
    yield Case("Its stored energy [J]", train.twist_energy(1140, stiffness), printed="31.9")
    swing = 2 * math.pi * train.torsional_frequency(20400, 10.8)
    yield Case("The generator's swing on it [rad/s]", swing, printed="43.46")
    frequency = train.torsional_frequency(2.4e6, 130_000)
    yield Case("MOD-0: torsional frequency [Hz]", frequency, printed="0.684")
    margin = train.nearest_excitation(frequency, 40, 2)[1]
    yield Case("MOD-0: the nearest excitation, 1P [Hz]", frequency / (1 + margin), printed="0.667")
    yield Case("120 kW Darrieus: start [s]", train.start_time(51_800, 52, 23_900), printed="11.8")
    yield Case("The same by eq. 51 [s]", 52 / float(train.rotor_acceleration(23_900, 0, 51_800)), printed="11.8")
    peak = CpTable.of([2, 4, 6, 9], [0.05, 0.3, 0.35, 0])  # any Cp curve gives this ratio
    slow, fast = (rotor.rotor_torque(peak, 16.7, range(120), speed, swept_area_m2=187).max() for speed in (6, 12))
    yield Case("Peak torque at 12 m/s over that at 6 (10,600 and 2,650 N·m)", fast / slow, printed="4.0")
    energy = train.clutch_energy(51_800, 52)
    mass = train.clutch_mass(energy, 100)
    yield Case("Its clutch: energy [kJ]", energy / 1000, printed="768")
    yield Case("Its clutch: mass [kg]", mass, printed="14.57")
    yield Case("Its clutch: radius [m]", train.clutch_radius(mass, 0.0254), printed="0.153")


PAPERS = {
    "Birzeit University, ENEE5307: Power in the Wind": birzeit,
    "Johnson: capacity factor and energy": johnson_energy,
    "Johnson: rated speed": rated_speeds,
    "Sedaghat and others: Rated Wind Speed Reality or Myth for Optimization in Design of Wind Turbines": sedaghat,
    "Carlin: the Rayleigh-Betz machine": rayleigh_betz,
    "Johnson: drive train": drive_train,
    "NREL: 2019 Cost of Wind Energy Review": costs,
}


def main() -> None:
    for title, cases in PAPERS.items():
        print(f"### {title}\n\n| Case | Printed | windpipe |\n|---|---|---|")
        for case in (case for case in cases() if case.printed):
            decimals = len(case.exact.partition(".")[2]) if case.exact else len(case.printed.partition(".")[2]) + 1
            shown = f"{case.value:,.{0 if isinstance(case.value, int) else decimals}f}"
            print(f"| {case.what} | {case.printed.replace('~', '0')} | {shown}{case.note and f' ({case.note})'} |")
        print()


if __name__ == "__main__":
    main()
