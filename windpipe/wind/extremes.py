"""The 50-year wind, and the wind classes of IEC 61400-1."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike
from scipy.special import gammaincinv

from ..core.arrays import Floats, run_starts
from .turbulence import REFERENCE_TURBULENCE

WIND_CLASSES = {"III": (37.5, 7.5), "II": (42.5, 8.5), "I": (50.0, 10.0)}  # 50-year and mean speeds [m/s]
_STORMS_A_YEAR = 12
_LEAST_STORMS = 10
_APART_DAYS = 2
_LEAST_SHARED_STORMS = 6
_PEAK_SCATTER = 0.1  # of one storm's ratio, site to reference
_RATIO_DRIFT = 0.1  # of that ratio, for each unit of ln(speed) beyond the storms that gave it
_LABEL = re.compile(r"(?:(?P<wind>I{1,3}|S)|TURBULENCE)[ /]?(?P<turbulence>A\+|[ABCS])?(?P<partly> OR STRONGER)?")


@dataclass(frozen=True)
class ExtremeWind:
    """The speed [m/s] that is passed once in 50 years, with its 90% interval."""

    v50: float
    low: float
    high: float
    storms: int


def storm_peaks(time: ArrayLike, speed: ArrayLike) -> Floats:
    """The peaks of separate storms, highest first: each is the highest speed within two days either side."""
    speeds = np.asarray(speed, dtype=float)
    valid = ~np.isnan(speeds)
    day = np.asarray(time, dtype="datetime64[s]").view(np.int64)[valid] // 86400
    starts = run_starts(day)
    daily = np.zeros(np.ptp(day) + 1)
    np.maximum.at(daily, day[starts] - day.min(), np.maximum.reduceat(speeds[valid], starts))
    around = sliding_window_view(np.pad(daily, _APART_DAYS), 2 * _APART_DAYS + 1)
    return np.sort(daily[around.argmax(axis=1) == _APART_DAYS])[::-1]


def fifty_year_wind(peaks: ArrayLike, years: float) -> ExtremeWind | None:
    """Peaks over a threshold: the excess of v² is exponential, as it is in the tail of a Rayleigh wind.

    The interval is that of the sample alone. None where there are too few storms.
    """
    peaks = np.sort(np.asarray(peaks, dtype=float))[::-1]
    storms = max(_LEAST_STORMS, round(_STORMS_A_YEAR * years))
    if peaks.size <= storms or peaks[0] == peaks[storms]:
        return None
    threshold = peaks[storms] ** 2
    excess = float((peaks[:storms] ** 2 - threshold).sum())
    # The excesses sum to a gamma variable, which gives the interval of their mean.
    scales = excess / np.array([storms, gammaincinv(storms, 0.95), gammaincinv(storms, 0.05)])
    v50, low, high = np.sqrt(threshold + scales * np.log(50 * storms / years)).tolist()
    return ExtremeWind(v50, low, high, storms)


def wind_from_reference(own: Floats, concurrent: Floats, long: ExtremeWind, years: float) -> ExtremeWind | None:
    """A reference's 50-year wind, times the ratio of the site's storm peaks to its own over the years that they share.

    The peaks are matched by rank, highest first. The interval adds the ratio's error, which grows with the distance
    from those storms to the 50-year one. None where there are too few storms.
    """
    storms = max(_LEAST_SHARED_STORMS, round(_STORMS_A_YEAR * years))
    if min(own.size, concurrent.size) < storms or not concurrent[storms - 1] > 0:
        return None
    ratio = float(own[:storms].mean() / concurrent[:storms].mean())
    reach = np.log(long.v50 / concurrent[:storms].mean())
    doubt = 1.645 * np.hypot(_PEAK_SCATTER / np.sqrt(storms), _RATIO_DRIFT * reach)
    low, high = np.exp([-1, 1] * np.hypot(np.log([long.low / long.v50, long.high / long.v50]), doubt)).tolist()
    return ExtremeWind(ratio * long.v50, ratio * long.v50 * low, ratio * long.v50 * high, long.storms)


def wind_class(v50: float, mean_speed: float) -> str:
    """The mildest class that covers both the 50-year and the mean speed [m/s]; S if none does."""
    mean_speed = round(mean_speed, 6)
    return next((name for name, (most, mean) in WIND_CLASSES.items() if v50 <= most and mean_speed <= mean), "S")


def class_label(wind: str | None, turbulence: str | None, whole: bool) -> str | None:
    """A site's class, as in IIA; "IIA or stronger" if its storms are not known; "turbulence A" if only that is."""
    if wind is None:
        return turbulence and f"turbulence {turbulence}"
    return wind if wind == "S" else f"{wind}{turbulence or ''}{'' if whole else ' or stronger'}"


def class_suits(turbine: str, site: str) -> bool | None:
    """Whether a turbine's class, such as IIA, covers a site's, as `class_label` writes it.

    False if any part that is known of both falls short. Otherwise None for a special design, or where the site's
    storms are not known.
    """
    built, needed = _LABEL.fullmatch(turbine.upper()), _LABEL.fullmatch(site.upper())
    if not (built and needed):
        return None
    for part, limits in (("wind", WIND_CLASSES), ("turbulence", REFERENCE_TURBULENCE)):
        mildest_first = [*limits, "S"]
        if built[part] in limits and needed[part] in mildest_first[mildest_first.index(built[part]) + 1 :]:
            return False
    return True if built["wind"] in WIND_CLASSES and needed["wind"] and not needed["partly"] else None
