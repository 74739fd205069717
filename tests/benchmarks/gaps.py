"""Two ten-minute files at 1 kHz, 300 days apart and adjoining, in the window under Xvfb.

Each opening is a first one, in a process of its own with an empty cache. It is timed until the window is
idle: indexing, noise, detection, the sweep, the second opinion and the overview are all done.
"""

import statistics
from datetime import datetime, timedelta

from tests.benchmarks import viewers
from tests.benchmarks.timelines import run_in_window
from tests.benchmarks.work import RATE_HZ, compared, repeated
from tests.desktop import virtual_screen
from tests.lab import write_list
from tests.timelines import write_file, write_timeline

_FILE_S = 600
_START = datetime(2025, 1, 6, 10)
_TURNS = 3


def write_pair(folder, apart):
    samples, marked = repeated(_FILE_S)
    for number in range(2):
        path = folder / f"{number}.edf"
        write_file(path, samples.clip(-2.99, 2.99), _START + number * apart, rate_hz=RATE_HZ)
        write_list(path.with_suffix(".csv"), marked)
    return write_timeline(folder)


def measure(folder):
    far, near = [], []
    with virtual_screen("{}x{}".format(*viewers.SIZE), managed=False) as screen:
        for turn in range(_TURNS + 1):  # the first compiles whatever is not compiled yet
            far.append(run_in_window(screen, "fill", write_pair(folder / f"far{turn}", timedelta(days=300))))
            adjoining = write_pair(folder / f"near{turn}", timedelta(seconds=_FILE_S))
            near.append(run_in_window(screen, "fill", adjoining))

    def medians_s(name):
        return [statistics.median(run[name] for run in runs[1:]) for runs in (far, near)]

    return [
        compared("Opening two ten-minute files: 300 days apart / adjoining", *medians_s("filled"), 2, 1.2),
        compared("… both in a window that is open already", *medians_s("filling"), 2),
    ]
