"""A synthetic mast whose true wind is known, and the means to clean it without a file."""

import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import signal, special

from windpipe.config.job import make_job
from windpipe.config.load import parse_config
from windpipe.core.mast import Mast
from windpipe.core.measurements import Channel, Series
from windpipe.steps.base import Said
from windpipe.steps.clean.step import clean

DAY = 144  # records
ALPHA = 0.16
ONE_CUP = ["Spd80N", "Dir78", "Temp"]
SINGLE_CUPS = ["Spd80N", "Spd60N", "Spd40N", "Dir78", "Temp"]
_QUANTITIES = {"Spd": "speed", "Dir": "direction", "Temp": "temperature", "Pres": "pressure", "Hum": "humidity"}
_QUANTITIES["Avail"] = "availability"
_TURBINE = {"name": "V112", "catalogue": "V112/3000", "hub_heights": [94]}


def wander(random, size, records):
    """Standard normal values that persist for about so many records."""
    memory = np.exp(-1 / records)
    start = [memory * random.normal()]
    return signal.lfilter([(1 - memory**2) ** 0.5], [1, -memory], random.normal(size=size), zi=start)[0]


@cache
def weather(days=120, seed=0, scale=8.5):
    """The true speed at 80 m, Weibull with k 2, and the true direction."""
    random, size = np.random.default_rng([seed, 1]), days * DAY
    normal = 0.98 * wander(random, size, 150) + 0.2 * wander(random, size, 3)
    speed = scale * np.sqrt(-np.log(special.ndtr(-normal)))
    direction = (200 + 110 * wander(random, size, 300) + 3 * random.normal(size=size)) % 360
    return pd.DataFrame(
        {"speed": speed, "direction": direction}, pd.date_range("2023-01-01", periods=size, freq="10min", unit="us")
    )


def sound_mast(days=120, seed=0, scale=8.5, wake=0.2, temperature=10.0):
    """Cups on north and south booms at 80, 60 and 40 m, each `wake` low straight behind the mast; and three vanes."""
    true = weather(days, seed, scale)
    random, size = np.random.default_rng([seed, 2]), len(true)
    alpha = ALPHA + 0.05 * wander(random, size, 30)
    columns = {}
    for height in (80, 60, 40):
        for boom, lee in (("N", 180), ("S", 0)):
            shadow = 1 - wake * np.exp(-((((true.direction - lee + 180) % 360 - 180) / 12) ** 2))
            speed = true.speed * (height / 80) ** alpha * shadow + 0.03 * random.normal(size=size)
            columns[f"Spd{height}{boom}"] = np.maximum(speed, 0.2).round(3)
        columns[f"Dir{height - 2}"] = ((true.direction + random.normal(size=size)) % 360).round(1)
    columns["Temp"] = (temperature + 2 * wander(random, size, 300)).round(2)
    columns["Pres"] = (990 + 8 * wander(random, size, 900)).round(1)
    return pd.DataFrame(columns)


def as_series(frame, **details):
    """`details` gives, by column, the fields of its Channel that its name does not."""
    channels = []
    for column in frame:
        sensor, kind, height, statistic = re.fullmatch(r"(([A-Z][a-z]+)_?(\d*)\w*?)(?:_(sd|max))?", column).groups()
        fields = {"height_m": float(height or 2), "parent": sensor if statistic else None} | details.get(column, {})
        channels.append(Channel(column, _QUANTITIES[kind], statistic or "mean", **fields))
    time = frame.index.to_numpy().astype("datetime64[s]")
    step_s = float(np.median(np.diff(time).astype(float))) if len(time) > 1 else 600.0
    values = {column: frame[column].to_numpy(float, copy=True) for column in frame}
    for array in values.values():
        array.flags.writeable = False
    return Series(time, np.full(len(time), step_s), step_s, tuple(channels), values)


@dataclass(frozen=True)
class Result:
    """The cleaning step's outcome, on the frame's own index."""

    mast: Mast
    said: Said
    index: pd.DatetimeIndex

    def table(self, name):
        return self.said.tables[name].to_pandas()

    def flagged(self, column, action="removed", rule=None):
        marks, flags = np.zeros(len(self.index), dtype=bool), self.table("flags")
        chosen = flags[(flags.channel == column) & (flags.action == action) & (rule is None or flags.rule == rule)]
        for start, end in zip(*map(self.index.searchsorted, (chosen.start, chosen.end)), strict=True):
            marks[start:end] = True
        return pd.Series(marks, self.index)

    def level(self, height=80):
        return next(level for level in self.mast.levels if level.height_m == height)

    def speed(self, height=80):
        return pd.Series(self.level(height).speed, self.index)

    def notes(self, level):
        return " ".join(note.text for note in self.said.notes if note.level == level)

    @property
    def removed(self):
        """How many values each channel lost, where it lost any."""
        return self.table("channels").query("removed > 0").set_index("channel").removed.to_dict()

    @property
    def failed(self):
        return set(self.table("channels").query("failed").channel)


def job_for(**site):
    config = parse_config({"sites": [{"name": "ridge", **site}], "turbines": [_TURBINE]})
    return make_job(config.for_site(config.sites[0]), Path.cwd())


def cleaned(data, **cleaning):
    series = data if isinstance(data, Series) else as_series(data)
    job = job_for(data=[__file__], cleaning=cleaning)
    return Result(*clean(series, job.site.cleaning, job.measured), pd.DatetimeIndex(series.time).as_unit("us"))


def days(frame, first, length):
    """The stamps of so many days, from so many days in."""
    return frame.index[round(first * DAY) : round((first + length) * DAY)]


def windy_spell(frame, records, least=6.0):
    """The first stretch of so many records, after the first week, with wind of `least` or more throughout."""
    windy = frame.filter(like="Spd").min(axis=1).rolling(records + 12).min().to_numpy()[7 * DAY :] >= least
    last = 7 * DAY + np.flatnonzero(windy)[0] - 5
    return frame.index[last - records : last]


def energy(speed):
    """Mean power, as a share of rated, of a turbine that is cubic from 3 to 11.5 m/s and stops at 25."""
    speed = speed.dropna()
    return (np.clip((speed**3 - 27) / (11.5**3 - 27), 0, 1) * (speed <= 25)).mean()
