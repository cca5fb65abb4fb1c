import pytest
from workbench import Bench


@pytest.fixture(scope="session")
def prefect_home(tmp_path_factory):
    """Setting up Prefect's database is slow, so the tests of one process take turns with one home."""
    return tmp_path_factory.mktemp("prefect")


@pytest.fixture
def bench(tmp_path, prefect_home):
    bench = Bench(tmp_path, prefect_home)
    yield bench
    bench.close()
