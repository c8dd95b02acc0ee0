import warnings

import pytest

from tests.service.rig import PASSWORD, Post


@pytest.fixture(scope="session", autouse=True)
def _apprise_loaded():
    """Its e-mail plugin imports a module that Python 3.11 warns of."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "'imghdr' is deprecated", DeprecationWarning)
        import apprise.plugins.email  # noqa: F401


@pytest.fixture
def post(monkeypatch):
    monkeypatch.setenv("SMTP_PASSWORD", PASSWORD)
    with Post() as server:
        yield server
