"""The window under Xvfb, beside mne-qt-browser and ephyviewer."""

import json
import statistics
import subprocess
import sys
import time

from tests.benchmarks.viewers import SIZE
from tests.benchmarks.work import DAY_S, USUAL_S, compared, compared_in_memory, crowded, repeated, write
from tests.desktop import virtual_screen

_TURNS = 3  # the viewers take turns, so that a busy spell hits all alike
_ZOOMS = {"30 s": (1 / 4, 1 / 10), "10 min": (1 / 8, 1 / 25), "nearly all": (1 / 50, 1 / 200)}  # target, goal


def measure(folder):
    usual = write(folder, "usual", *repeated(USUAL_S))
    with virtual_screen("{}x{}".format(*SIZE), managed=False) as screen:
        screen.pop("PYTHONDONTWRITEBYTECODE", None)  # or every launch would compile its libraries

        def run(task, path, **settings):
            for review in folder.glob("*.ctreview*"):
                review.unlink()
            environment = {**screen, "CTREVIEW_HOME": str(folder), "QT_API": "pyqt6", **settings}
            command, began = (
                [sys.executable, "-m", "tests.benchmarks.viewers", task, path],
                time.perf_counter(),
            )
            done = subprocess.run(command, env=environment, capture_output=True, text=True)
            assert done.returncode == 0, done.stderr
            return json.loads(done.stdout.splitlines()[-1]) | {"process": time.perf_counter() - began}

        cold = run("ours", usual, NUMBA_CACHE_DIR=str(folder / "nothing compiled"))
        launches = [[run(task, usual)["process"] for task in ("ours_launch", "mne_launch")] for _ in range(6)]
        paths = usual, write(folder, "day", *repeated(DAY_S)), write(folder, "full", *crowded(DAY_S, 10_000))
        turns = [
            [
                *(run("ours", path) for path in paths),
                run("mne_frames", usual),
                run("ephyviewer_frames", usual),
            ]
            for _ in range(_TURNS)
        ]
    ours, day, full, mne, ephyviewer = (
        {name: statistics.median(each[name] for each in runs) for name in runs[0]}
        for runs in zip(*turns, strict=True)
    )

    rows = []
    for zoom, limits in _ZOOMS.items():
        frame, forced = f"{zoom}, as needed", f"{zoom}, whole"
        rows += [
            compared(f"Frame, {zoom} in view: ours / mne-qt-browser", ours[frame], mne[frame], *limits),
            compared("… with every widget of both forced to repaint", ours[forced], mne[forced]),
            compared("… ours / ephyviewer", ours[frame], ephyviewer[frame]),
            compared(
                "… at 24 h with 10,000 intervals / at 7,500 s with 150", full[frame], ours[frame], 1.5, 1.1
            ),
        ]
    frame_s = ours["30 s, as needed"]
    return [
        *rows,
        compared("From an edit to the repainted window / a frame", ours["edit"], frame_s, 3, 1),
        compared("From a moved threshold to the repainted window, 24 h / a frame", day["drag"], frame_s),
        compared("Longest stall while loading 24 h / a frame", day["stall loading"], frame_s, 5, 2),
        compared(
            "Longest stall while detecting and sweeping 24 h / a frame", day["stall sweeping"], frame_s, 5, 2
        ),
        compared(
            "Longest stall at the first start, with nothing compiled / a frame",
            cold["stall loading"],
            frame_s,
        ),
        compared(
            "Launch to first trace / MNE", *map(statistics.median, zip(*launches[1:], strict=True)), 1, 0.5
        ),
        compared_in_memory(
            "Peak memory with 24 h open, above the empty window / the samples",
            day["memory"],
            day["samples"],
            1.5,
            1.2,
        ),
    ]
