import os
import shlex
import sys
import threading
import time

import pytest
from hypothesis import HealthCheck, settings

from ctreview.cli.main import main
from tests.recordings import real_folder

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
if sys.platform == "win32":  # there, Qt finds no font by itself when it draws offscreen
    os.environ.setdefault("QT_QPA_FONTDIR", os.path.expandvars(r"%SystemRoot%\Fonts"))

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_terminal_summary(terminalreporter):
    """Say last of all, where it is seen, that the real recordings were asked for and not found."""
    yield
    if (named := os.environ.get("CTREVIEW_TEST_DATA")) and not real_folder():
        terminalreporter.section("NO TEST RAN ON REAL RECORDINGS", sep="!", red=True, bold=True)
        terminalreporter.line(f"CTREVIEW_TEST_DATA names {named}, which is no folder.")


@pytest.fixture(autouse=True)
def private_home(tmp_path_factory, monkeypatch):
    """Every test has its own settings, data and cache."""
    home = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("CTREVIEW_HOME", str(home))
    return home


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    """Runs a command line in `tmp_path`, checks its status, and gives what it printed as `out` and `err`."""
    monkeypatch.chdir(tmp_path)

    def run(line, status=0):
        words = shlex.shlex(line, posix=True)
        words.whitespace_split = True
        words.commenters = words.escape = ""  # a backslash is part of a path on Windows
        returned, printed = main(list(words)), capsys.readouterr()
        assert returned == status, printed.err
        return printed

    return run


@pytest.fixture
def no_leaked_threads():
    before = set(threading.enumerate())
    yield
    assert [thread for thread in threading.enumerate() if thread not in before and not thread.daemon] == []


@pytest.fixture(scope="session")
def real_data():
    """The folder of other people's recordings, which the project may not carry."""
    if not (folder := real_folder()):
        pytest.skip("CTREVIEW_TEST_DATA does not name a folder of real recordings")
    return folder


@pytest.fixture(scope="session")
def qapp_cls():
    from ctreview.gui.application import Application

    return Application


@pytest.fixture
def computer_zone():
    """Sets this computer's time zone, as the variable TZ spells it, until the test ends."""

    def move_to(zone):
        if not hasattr(time, "tzset"):
            pytest.skip("A process cannot change its time zone on this system")
        patch.setenv("TZ", zone)
        time.tzset()

    with pytest.MonkeyPatch.context() as patch:
        yield move_to
    if hasattr(time, "tzset"):
        time.tzset()
