"""Frames with many channels under Xvfb, beside mne-qt-browser."""

import json
import subprocess
import sys

import numpy as np

from tests.benchmarks.viewers import SIZE, montage_spans_s
from tests.benchmarks.work import RATE_HZ, compared, repeated
from tests.desktop import virtual_screen
from tests.formats.recordings.writers import edf_header
from tests.lab import write_list

_DURATION_S = 1800
_RANGE_MV = 3
_SCREEN_S = 1 / 60
_SCREENS_ALLOWED = {8: 1, 32: 2}  # by the number of channels


def write_channels(folder, count):
    """The simulated EEG in every channel, each shifted by some seconds."""
    samples, marked = repeated(_DURATION_S)
    counts = (samples * (32767 / _RANGE_MV)).astype("<i2").reshape(-1, RATE_HZ)
    records = np.stack([np.roll(counts, 7 * n, axis=0) for n in range(count)], axis=1)
    signals = [(f"EEG {n + 1}", "mV", -_RANGE_MV, _RANGE_MV, RATE_HZ) for n in range(count)]
    path = folder / f"{count}-channels.edf"
    path.write_bytes(edf_header(signals, _DURATION_S) + records.tobytes())
    write_list(path.with_suffix(".csv"), marked)
    return path


def measure(folder):
    rows = []
    with virtual_screen("{}x{}".format(*SIZE), managed=False) as screen:

        def run(task, path):
            environment = {**screen, "CTREVIEW_HOME": str(folder), "QT_API": "pyqt6"}
            command = [sys.executable, "-m", "tests.benchmarks.viewers", task, path]
            done = subprocess.run(command, env=environment, capture_output=True, text=True)
            assert done.returncode == 0, done.stderr
            return json.loads(done.stdout.splitlines()[-1])

        for count, allowed in _SCREENS_ALLOWED.items():
            path = write_channels(folder, count)
            ours = run("ours_montage", path)
            mne = run("mne_montage", path)
            assert ours["channels"] == count
            for zoom in montage_spans_s(_DURATION_S):
                frame = f"{zoom}, as needed"
                what = f"Frame of {count} channels, {zoom} in view / the screen"
                rows.append(compared(what, ours[frame], _SCREEN_S, allowed))
                rows.append(compared("… ours / mne-qt-browser", ours[frame], mne[frame], goal=0.2))
    return rows
