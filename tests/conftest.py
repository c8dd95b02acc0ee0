import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=30,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def _places(tmp_path_factory):
    from tests.workspaces import PLACES, new_bench

    return new_bench(tmp_path_factory.mktemp("places"), PLACES)


@pytest.fixture
def bench(_places, tmp_path):
    """A workspace at revision 1, with the two rivers and sites of `PLACES`."""
    return _places.copy(tmp_path / "workspace")


@pytest.fixture(scope="session")
def published_bench(tmp_path_factory):
    """The published CSV files, loaded. Shared, so copy it before changing anything."""
    from tests.tables import PUBLISHED
    from tests.workspaces import new_bench

    files = {p.name: p.read_bytes() for p in PUBLISHED.iterdir() if p.name.endswith(".csv")}
    return new_bench(tmp_path_factory.mktemp("published"), files)
