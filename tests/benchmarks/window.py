"""The window under Xvfb, beside mne-qt-browser and ephyviewer."""

import json
import statistics
import subprocess
import sys
import time

import numpy as np

import ctreview as ct
from tests.benchmarks.viewers import SCREEN_S, SIZE
from tests.benchmarks.work import DAY_S, USUAL_S, compared, compared_in_memory, crowded, repeated, write
from tests.desktop import virtual_screen

_TURNS = 3  # the viewers take turns, so that a busy spell hits all alike
_PAGE_TURNS = (
    ("A page of 48 is turned", "turn", 2),
    ("… with the key held down", "held", 1.5),
    ("… by accepting it, saved", "decide", 2),
)
_ZOOMS = {"30 s": (1 / 4, 1 / 10), "10 min": (1 / 8, 1 / 25), "nearly all": (1 / 50, 1 / 200)}  # target, goal


def _against_screen(what, own_s, target=None):
    return compared(f"{what} / the screen", own_s, SCREEN_S, target)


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
        touched = run("ours_touched", usual)
        study = run("ours_study", usual)
        onsets_s = np.arange(0, DAY_S - 1, 0.65)
        dense = write(folder, "dense", repeated(DAY_S)[0], ct.Intervals(onsets_s, onsets_s + 0.3))
        pages = [run("ours_pages", path) for path in (usual, dense)]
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
    return [
        *rows,
        _against_screen(
            "A scroll, at the slowest zoom", max(ours[f"{zoom}, as needed"] for zoom in _ZOOMS), 0.5
        ),
        _against_screen("From an edit to the repainted window", ours["edit"], 1.5),
        _against_screen("From a moved threshold to the repainted window, 24 h", day["drag"]),
        _against_screen("Longest stall while loading 24 h", day["stall loading"], 3),
        _against_screen("Longest stall while detecting and sweeping 24 h", day["stall sweeping"], 3),
        _against_screen("Longest stall when another program adds to 50,000 edits", touched["stall"], 3),
        _against_screen("Longest stall while opening a study", study["stall"], 3),
        _against_screen("Longest stall while exporting 10,000 intervals", full["stall exporting"], 3),
        _against_screen("Longest stall at the first start, with nothing compiled", cold["stall loading"]),
        *(
            _against_screen(f"{what}, {each['cases']:,} cases", each[name], target)
            for each in pages
            for what, name, target in _PAGE_TURNS
        ),
        compared(
            "Launch to first trace / MNE", *map(statistics.median, zip(*launches[1:], strict=True)), 0.5
        ),
        compared_in_memory(
            "Peak memory with 24 h open, above the empty window / the samples",
            day["memory"],
            day["samples"],
            1.5,
            1.2,
        ),
    ]
