"""Small synthetic sites, their reports, and a reader of PDFs."""

import io
import re
from functools import cache, cached_property
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from pypdf import PdfReader
from scipy import special

import windpipe
from windpipe.config.report import ReportConfig
from windpipe.report import Provenance, site_report

FOOT = 58  # the bottom margin [pt]
ROTOR = {2: 0.02, 3: 0.10, 4: 0.23, 5: 0.35, 6: 0.43, 7: 0.46, 8: 0.45, 9: 0.41, 10: 0.34, 12: 0.16, 13.5: 0}
MOD_2 = {
    "name": "MOD-2",
    "model": "johnson",
    "rated_power_kw": 2500,
    "cut_in": 6.2,
    "rated_speed": 12.4,
    "cut_out": 24.8,
    "rotor_diameter": 91.5,
    "hub_heights": [50],
}


class Pdf:
    """A report as a reader finds it. Runs of white space are single spaces."""

    def __init__(self, report):
        self.bytes, self.warnings = report.pdf, report.warnings
        self.reader = PdfReader(io.BytesIO(report.pdf))

    @cached_property
    def pieces(self):
        """For each page, its runs of text, each with its height above the foot of the page."""
        pages = []
        for page in self.reader.pages:
            pages.append([])
            page.extract_text(visitor_text=lambda text, cm, tm, *_: pages[-1].append((text, tm[5] * cm[3] + cm[5])))
        return pages

    @cached_property
    def pages(self):
        return [re.sub(r"[\s\u200b]+", " ", "".join(text for text, _ in page)) for page in self.pieces]

    @property
    def text(self):
        return " ".join(self.pages)

    @property
    def sections(self):
        """The bookmarks, each with the number of its page."""
        marks = (mark for mark in self.reader.outline if not isinstance(mark, list))
        return {mark.title.lstrip("0123456789 "): self.reader.get_destination_page_number(mark) + 1 for mark in marks}

    @property
    def blank_shares(self):
        """For each page, the share of its height that is unused below the last line."""
        lowest = (min(y for text, y in page if text.strip() and y > FOOT - 5) for page in self.pieces)
        return [(y - FOOT) / float(self.reader.pages[0].mediabox.height) for y in lowest]

    def says(self, phrase, page=None):
        """Whether the phrase is there, wherever its lines break."""
        return "".join(phrase.split()) in (self.text if page is None else self.pages[page - 1]).replace(" ", "")


def weather(start, end):
    """Hourly, persistent wind at 80 m with c 8 and k 2."""
    time = pd.date_range(start, end, freq="h", inclusive="left", name="Timestamp")
    noise = np.random.default_rng(3).normal(size=time.size + 23)
    return pd.Series(8 * np.sqrt(-special.log_ndtr(np.convolve(noise, np.ones(24) / 24**0.5, "valid"))), time)


def mast(top):
    """Three heights with a shear exponent of 0.2, a pair at the top of which one dies, a vane and a thermometer."""
    noise = np.random.default_rng(5).normal(size=(7, top.size))
    heights = {"Spd80mN": 80, "Spd80mS": 80, "Spd60mN": 60, "Spd40mN": 40}
    frame = pd.DataFrame(
        {name: top * (z / 80) ** 0.2 * (1 + 0.01 * e) for (name, z), e in zip(heights.items(), noise, strict=False)}
    )
    frame.iloc[-top.size // 8 :, 1] = 0
    return frame.assign(
        Spd80mNStd=top * (0.11 + 0.01 * noise[4]),
        Dir78m=(240 + 12 * noise[5].cumsum()) % 360,
        T2m=12 + noise[6] / 2,
    ).round(3)


@pytest.fixture(scope="session")
def assessed(tmp_path_factory):
    """A site's tables, by the name of its case."""
    folder = tmp_path_factory.mktemp("sites")
    wind = weather("2011-01-01", "2022-01-01")
    pair = {"turbines": ["V112/3000", "E-82/2300"], "hub_heights": [80, 100]}
    given = {"weibull": {"c": 9, "k": 2.3}, "height": 50, "air_density": 1.225}

    def written(name, frame):
        frame.to_csv(folder / name)
        return folder / name

    def year():
        reference = (0.9 * wind + np.random.default_rng(9).normal(0, 0.5, wind.size)).abs().round(2).rename("WS50m")
        data = written("synthetic-mast.csv", mast(wind["2021"]))
        return {"data": data, "reference": {"data": written("reference.csv", reference)}, **pair}

    def histogram():
        speeds = pd.Index(np.arange(0.5, 25), name="Wind speed (m/s)")
        hours = pd.DataFrame({"Hours": 8760 * -np.diff(np.exp(-((np.arange(26) / 7) ** 2)))}, speeds)
        return {"data": written("hours.csv", hours.round(1)), "height": 30, **pair}

    def rotor(name, **keys):
        fixed = {"model": "rotor", "cp_curve": ROTOR, "rated_power_kw": 750, "rotor_diameter": 48, "cut_out": 25}
        return {"name": name, "hub_heights": [50], **fixed, **keys}

    def forty():
        kind = {"model": "constant_cp", "cp": 0.42, "cut_in": 3, "cut_out": 25}
        sizes = [{"name": f"T{n:02}", "rated_power_kw": 900 + 70 * n, "rotor_diameter": 60 + n} for n in range(40)]
        return given | {"turbines": [kind | size for size in sizes], "hub_heights": [70, 90]}

    cases = {
        "year": year,
        "month": lambda: {"data": written("march.csv", mast(wind["2021-03"])), **pair},
        "one cup": lambda: {"data": written("cup.csv", wind["2021"].round(2).rename("Spd80m")), **pair},
        "histogram": histogram,
        "mod-2": lambda: given | {"turbines": [MOD_2]},
        "gross only": lambda: given | {"turbines": [MOD_2], "losses": False, "uncertainty": False},
        "design": lambda: given | {"turbines": [rotor("sized", design={"generator_rpm": 1800}), rotor("twin")]},
        "forty": forty,
    }
    return cache(lambda case: windpipe.assess(name=case, **cases[case]()).tables)


@pytest.fixture(scope="session")
def read_pdf():
    return Pdf


@pytest.fixture(scope="session")
def draw():
    """The report of these tables, with these settings."""

    def drawn(tables, base=Path(), **settings):
        provenance = Provenance((("mast.csv", "0123456789abcdef" * 4),), {"windpipe": "1.2.3"})
        return Pdf(site_report(tables, provenance, ReportConfig(**settings), base))

    return drawn


@pytest.fixture(scope="session")
def report(assessed, draw):
    """A case's report."""
    return cache(lambda case: draw(assessed(case)))


@pytest.fixture(scope="session")
def renamed():
    """Tables with a name replaced wherever it stands."""

    def rename(tables, old, new):
        def changed(column):
            if column.type != pa.string():
                return column
            return pa.array([text and text.replace(old, new) for text in column.to_pylist()], pa.string())

        return {name: pa.table(list(map(changed, table.columns)), table.column_names) for name, table in tables.items()}

    return rename
