import os
import shutil
import socket
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest

from ctreview.gui import display

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")


@pytest.fixture(autouse=True)
def no_desktop(monkeypatch):
    for name in ("QT_QPA_PLATFORM", "DISPLAY", "WAYLAND_DISPLAY", "XDG_SESSION_TYPE"):
        monkeypatch.delenv(name, raising=False)


@contextmanager
def x_server(monkeypatch):
    if not shutil.which("Xvfb"):
        pytest.skip("Xvfb is not installed")
    command = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            monkeypatch.setenv("DISPLAY", f"unix/:{server.stdout.readline().strip()}")
            yield
        finally:
            server.terminate()


def run_without(library, *arguments):
    """Run Python where an empty file is mounted over the library, for that process alone."""
    private = ["unshare", "--map-root-user", "--mount"]
    if not shutil.which("unshare") or subprocess.run([*private, "true"], capture_output=True).returncode:
        pytest.skip("this system gives no private mount namespace")
    path = next(
        path
        for pattern in ("lib/*-linux-*", "lib64", "lib")
        for path in Path("/usr").glob(f"{pattern}/{library}")
    )
    hide = ["sh", "-c", 'mount --bind /dev/null "$0" && exec "$@"', path.resolve()]
    command = [*private, *hide, sys.executable, *arguments]
    return subprocess.run(command, capture_output=True, text=True, timeout=120)


WINDOW = "-c", "import sys; from ctreview.cli.main import main; sys.exit(main(['demo']))"
CHECK = "-c", "from ctreview.gui.display import require_qt_libraries; require_qt_libraries()"


def test_there_is_no_display_where_none_is_named():
    assert not display.has_display()


def test_an_x_server_counts_only_while_it_runs(monkeypatch):
    with x_server(monkeypatch):
        assert display.has_display()
    assert not display.has_display()


@pytest.mark.parametrize("platform", ["offscreen", "offscreen:size=800x600", "Offscreen;xcb", "wayland"])
def test_the_chosen_platform_overrides_a_running_server(monkeypatch, platform):
    with x_server(monkeypatch):
        monkeypatch.setenv("QT_QPA_PLATFORM", platform)
        assert not display.has_display()


def test_a_wayland_socket_counts_only_while_it_listens(monkeypatch):
    with tempfile.TemporaryDirectory() as folder:  # pytest's own are too long for a socket's name
        monkeypatch.setenv("XDG_RUNTIME_DIR", folder)
        monkeypatch.setenv("WAYLAND_DISPLAY", "wayland-test")
        with socket.socket(socket.AF_UNIX) as server:
            server.bind(f"{folder}/wayland-test")
            server.listen()
            assert display.platforms() == ["wayland"]
        assert not display.has_display()


@pytest.mark.parametrize("library", ["libxcb-cursor.so.0", "libEGL.so.1"])
def test_a_missing_library_gets_a_message_and_no_abort(monkeypatch, library):
    with x_server(monkeypatch):
        result = run_without(library, *WINDOW)
    assert result.returncode == 2
    assert f"it lacks {library}." in result.stderr
    assert "Traceback" not in result.stderr


def test_drawing_offscreen_needs_no_library_of_the_x_plugin():
    assert run_without("libxcb-cursor.so.0", *CHECK).returncode == 0


@pytest.mark.parametrize(
    ("manager", "user", "ending"),
    [
        ("apt-get", 1000, "sudo apt-get install -y --no-install-recommends libegl1"),
        ("dnf", 0, "\n  dnf install -y 'libEGL.so.1()(64bit)'"),
        ("another", 0, "that Debian calls libegl1."),
    ],
)
def test_the_advice_fits_the_system(monkeypatch, tmp_path, manager, user, ending):
    (tmp_path / manager).touch(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(os, "geteuid", lambda: user)
    assert display.advice({"libEGL.so.1": "libegl1"}).endswith(ending)
