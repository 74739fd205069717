import os
import subprocess
import sys


def test_the_summary_ends_by_saying_that_the_real_recordings_are_not_there(pytestconfig, tmp_path):
    command = [
        sys.executable,
        "-m",
        "pytest",
        "-q",
        "-o",
        "addopts=",
        "-W",
        "ignore",
        "tests/core/test_stamps.py",
    ]
    environment = os.environ | {
        "CTREVIEW_TEST_DATA": str(tmp_path / "absent"),
        "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1",
    }
    done = subprocess.run(command, cwd=pytestconfig.rootpath, env=environment, capture_output=True, text=True)
    heading, reason, _counts = done.stdout.splitlines()[-3:]
    assert "NO TEST RAN ON REAL RECORDINGS" in heading
    assert reason.endswith("absent, which is no folder.")
