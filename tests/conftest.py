import os
import threading
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def private_home(tmp_path_factory, monkeypatch):
    """Every test has its own settings, data and cache."""
    home = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("CTREVIEW_HOME", str(home))
    return home


@pytest.fixture
def no_leaked_threads():
    before = set(threading.enumerate())
    yield
    assert [thread for thread in threading.enumerate() if thread not in before and not thread.daemon] == []


@pytest.fixture(scope="session")
def real_data():
    """The folder of other people's recordings, which the project may not carry."""
    folder = os.environ.get("CTREVIEW_TEST_DATA")
    if not folder:
        pytest.skip("CTREVIEW_TEST_DATA does not name a folder of real recordings")
    return Path(folder).resolve()
