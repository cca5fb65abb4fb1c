from datetime import datetime, timedelta

import numpy as np
import pytest

from windpipe.config.load import parse_config
from windpipe.config.reading import Reading
from windpipe.job import make_job
from windpipe.readers.files import read_file
from windpipe.steps.read import read


@pytest.fixture
def series_of(write):
    """Read a text as a file, with any of the config's keys."""
    return lambda content, name="mast.csv", **keys: read_file(write(content, name), Reading(**keys))


@pytest.fixture(scope="session")
def table():
    """A synthetic table: `row` is a format string of the stamp t, the speed v, the direction d and the row number i."""

    def table(header="Time,WS_80", row="{t:%Y-%m-%d %H:%M},{v}", rows=200, start="2021-03-14 00:00", step=600):
        first = datetime.fromisoformat(start)
        lines = (
            row.format(t=first + timedelta(seconds=step * i), v=speed, d=7 * i % 360, i=i)
            for i, speed in enumerate(speeds(rows).tolist())
        )
        return "\n".join([header, *lines, ""])

    def speeds(rows=200):
        return np.round(7 + 4 * np.sin(np.arange(rows) / 5), 2)

    table.speeds = speeds
    return table


@pytest.fixture
def read_site(tmp_path):
    """Run the reading step on a site's config keys."""

    def read_site(data="data", **keys):
        turbine = {"name": "V112", "catalogue": "V112/3000", "hub_heights": [94]}
        config = parse_config({"sites": [{"name": "ridge", "data": data, **keys}], "turbines": [turbine]})
        return read(make_job(config.for_site(config.sites[0]), tmp_path))

    return read_site
