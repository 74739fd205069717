import configparser
import os
import subprocess
import sys

import pytest
from PyQt6.QtGui import QIcon

from ctreview.core.folders import resource


def test_qt_can_draw_the_icon(qapp):
    image = QIcon(str(resource("ctreview.svg"))).pixmap(16).toImage()
    assert image.pixelColor(8, 12).name() == "#ff9410"  # the mark under the discharge


@pytest.mark.skipif(sys.platform != "linux", reason="desktop entries are Linux's")
def test_the_desktop_entry_comes_and_goes(tmp_path):
    data = tmp_path / "data"

    def run(argument):
        command = ["sh", resource("add-to-desktop.sh"), argument]
        variables = os.environ | {"XDG_DATA_HOME": str(data)}
        return subprocess.run(command, cwd=tmp_path, env=variables, capture_output=True).returncode

    assert run("absent") == 2
    assert not data.exists()

    (tmp_path / "my $ program").touch(0o755)
    assert run("my $ program") == 0
    entry = configparser.ConfigParser(interpolation=None)
    entry.read(data / "applications/ctreview.desktop")
    assert entry["Desktop Entry"]["Exec"] == rf'"{tmp_path.resolve()}/my \\$ program" %f'
    assert {path.suffix for path in data.rglob("ctreview.*")} == {".desktop", ".svg", ".xml"}

    assert run("--remove") == 0
    assert list(data.rglob("ctreview.*")) == []
