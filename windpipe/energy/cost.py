"""What a turbine on land costs to install, and what its energy then costs.

The turbine is NREL's Cost and Scaling Model of 2015, as WISDEM implements it: the mass of each part from rating, rotor
and tower, times a price by the kilogram. The balance of plant scales as in that model's 2006 edition (Fingersh, Hand
and Laxson), at the level of the reference project in NREL's 2019 Cost of Wind Energy Review, which also gives the
financial costs. The result stands for US dollars of 2019.
"""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from ..core.arrays import Floats, Values
from ..errors import InputError
from ..turbines.checks import require_positive
from ..turbines.mechanics.rotor import swept_area

SOURCE = "NREL's Cost and Scaling Model, at the level of its 2019 Cost of Wind Energy Review"
RANGES = {"rating": (600.0, 10_000.0, "kW"), "rotor": (40.0, 200.0, "m"), "hub height": (30.0, 180.0, "m")}

_REFERENCE = (2600.0, 121.0, 90.1)  # the review's turbine: rating, rotor and hub height
_PLANT_PER_KW = 326.0  # of that project
_FINANCIAL_SHARE = 120 / (1436 - 120)  # its construction finance and contingency, over the rest
_TIP_SPEED, _DRIVE_EFFICIENCY = 80.0, 0.9
_PLANT_FLAT_FROM_KW = 3200.0  # the fits for each kW are lowest here, and run away at ratings that 2006 did not know


def outside_range(rated_power_kw: float, rotor_diameter_m: float | None, hub_height_m: float) -> str | None:
    """Why the model gives no cost for this turbine; None where it gives one."""
    if rotor_diameter_m is None:
        return "the cost model needs the rotor's diameter"
    sizes = (rated_power_kw, rotor_diameter_m, hub_height_m)
    for (name, (low, high, unit)), size in zip(RANGES.items(), sizes, strict=True):
        if not low <= size <= high:
            return f"its {name} of {size:,.5g} {unit} is outside the cost model's range, {low:,g} to {high:,g} {unit}"
    return None


def installed_cost(rated_power_kw: float, rotor_diameter_m: float, hub_height_m: float) -> float:
    """One turbine of a wind farm on land, with its share of the balance of plant [US dollars of 2019]."""
    if why := outside_range(rated_power_kw, rotor_diameter_m, hub_height_m):
        raise InputError(f"There is no default cost for this turbine: {why}.")
    return float(scaled_cost(rated_power_kw, rotor_diameter_m, hub_height_m))


def scaled_cost(rating: ArrayLike, diameter: float, height: float) -> Floats:
    """`installed_cost` for many ratings [kW] of one rotor, with no check of range."""
    kw = rating if isinstance(rating, float) else np.asarray(rating, dtype=float)
    plant = _plant_level() * _plant(kw, diameter, height)
    return np.asarray((turbine_cost(kw, diameter, height) + plant) * (1 + _FINANCIAL_SHARE))


def turbine_cost(kw: Values, diameter: float, height: float) -> Values:
    """Rotor, nacelle and tower [US dollars]: three glass blades, for class II or III, and a gearbox."""
    blade, bedplate = 0.5 * (diameter / 2) ** 2.5, diameter**2.2
    torque_knm = kw / _DRIVE_EFFICIENCY * diameter / 2 / _TIP_SPEED
    parts = {  # kilograms, and dollars for each
        "blades": (3 * blade, 14.6),
        "hub": (2.3 * blade + 1320, 3.9),
        "pitch system": (1.328 * (0.1295 * 3 * blade + 491.31) + 555, 22.1),
        "spinner": (max(15.5 * diameter - 980, 0), 11.1),
        "main shaft": (13 * (blade * kw / 1000) ** 0.65 + 775, 11.9),
        "main bearings": (2 * 1e-4 * diameter**3.5, 4.5),
        "gearbox": (113 * torque_knm**0.71, 12.9),
        "brake": (1.22 * torque_knm, 3.6254),
        "fast shaft": (0.19894 * kw, 6.8),
        "generator": (2.3 * kw + 3400, 12.4),
        "transformer": (1.915 * kw + 1910, 18.8),
        "cooling": (0.08 * kw, 124.0),
        "cover": (1.2817 * kw + 428.19, 5.7),
        "bedplate": (bedplate, 2.9),
        "platforms": (0.125 * bedplate, 17.1),
        "yaw system": (1.5 * 9e-4 * diameter**3.314, 8.3),
        "tower": (19.828 * height**2.0282, 2.9),
    }
    connections_and_controls = (41.85 + 21.15) * kw
    return sum((mass * price for mass, price in parts.values()), connections_and_controls)


def _plant(kw: Values, diameter: float, height: float) -> Values:
    """The balance of plant, in dollars of 2002. Transport is left to the turbine's price."""
    foundation = 303.23 * (height * swept_area(diameter)) ** 0.4037
    erection = 1.965 * (height * diameter) ** 1.1736
    size = np.minimum(kw, _PLANT_FLAT_FROM_KW)
    cables = 3.49e-6 * size**2 - 0.0221 * size + 109.7
    roads = 2.17e-6 * size**2 - 0.0145 * size + 69.54
    permits = 9.94e-4 * size + 20.31
    return foundation + erection + kw * (cables + roads + permits)


@cache
def _plant_level() -> float:
    return float(_PLANT_PER_KW * _REFERENCE[0] / _plant(*_REFERENCE))


def capital_recovery(discount_rate: float, years: float) -> float:
    """The share of a price that, paid at the end of each year, repays it with interest."""
    require_positive(years=years)
    if not 0 <= discount_rate < 1:
        raise InputError(f"discount_rate must be a fraction from 0 to under 1, not {discount_rate:g}.")
    return float(discount_rate / -np.expm1(-years * np.log1p(discount_rate))) if discount_rate else 1 / years


def cost_of_energy(
    price: float, operating_per_year: float, net_mwh: float, discount_rate: float, years: float
) -> float:
    """The levelised cost of a MWh, in the price's currency, before tax and subsidy."""
    require_positive(net_mwh=net_mwh)
    return (price * capital_recovery(discount_rate, years) + operating_per_year) / net_mwh
