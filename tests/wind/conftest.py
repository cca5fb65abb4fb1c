import pandas as pd
import pytest

from windpipe.wind.climate import Bins


@pytest.fixture(scope="session")
def example_6_9(root):
    table = pd.read_csv(root / "data" / "example-6-9-hours.csv", comment="#")
    return Bins.from_centres(table.iloc[:, 0], table.iloc[:, 1])
