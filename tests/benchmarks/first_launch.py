"""The first launch after installing, against later ones, to the final order of the queue.

The package is copied without what was compiled, and `ctreview compile` is run on it, as the start script and
the installer do. Each launch opens a recording of its own, offscreen, and waits for all its results.
"""

import os
import shutil
import statistics
import subprocess
import sys
import time

from tests.benchmarks.work import USUAL_S, compared, repeated, write

_LATER_COUNT = 3


def measure(folder):
    for name in ("ctreview", "resources"):
        shutil.copytree(name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    environment = {**os.environ, "CTREVIEW_HOME": str(folder), "QT_QPA_PLATFORM": "offscreen"}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)  # or every launch would compile its libraries

    def run_s(*arguments):
        command = [sys.executable, "-m", "ctreview", *arguments]
        began_s = time.perf_counter()
        subprocess.run(command, cwd=folder, env=environment, capture_output=True, check=True)
        return time.perf_counter() - began_s

    def launch_s(name):
        return run_s(write(folder, name, *repeated(USUAL_S)), "--screenshot", f"{name}.png")

    compiling_s = run_s("compile")
    first_s = launch_s("first")
    later_s = statistics.median(launch_s(f"later{number}") for number in range(_LATER_COUNT))
    return [
        compared("The first launch after installing / a later one", first_s, later_s, 2, 1.2),
        compared("`ctreview compile`, while installing / a later launch", compiling_s, later_s),
    ]
