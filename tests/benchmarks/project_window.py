"""A project of 32 animals with a week each, in the window under Xvfb.

The hourly EDF files are symbolic links to the 24 hours of one simulated day at 100 Hz, placed by their names.
Every session is indexed, cached and reviewed as its own. Each task runs in a process of its own. Memory is
the window's highest private memory, with every session in the gallery and pages being decided; the
cohort's workers have ended by then. A page has 48 cases in the shuffled order of blind review, so that it
spans about 24 sessions.
"""

import json
import os
import statistics
import subprocess
import sys
import threading
import time
from datetime import datetime, timedelta
from pathlib import Path

from tests.benchmarks import viewers
from tests.benchmarks.timelines import private_bytes

_ANIMALS = 32
_HOURS = 7 * 24
_RATE_HZ = 100
_START = datetime(2026, 3, 2, 9)
_FRAME_S = 1 / 60
_PAGES = 9
_TURNS = 3


def measure(folder, animals=_ANIMALS, hours=_HOURS):
    from tests.benchmarks.work import Row, compared, compared_in_memory
    from tests.desktop import virtual_screen

    study, hour = _write_study(folder, animals, hours)
    with virtual_screen("{}x{}".format(*viewers.SIZE), managed=False) as screen:

        def run(task, path):
            command = [sys.executable, "-m", __name__, task, path, str(time.time())]
            environment = {**screen, "CTREVIEW_HOME": str(folder / "home")}
            environment.pop("PYTHONDONTWRITEBYTECODE", None)  # or every launch would compile its libraries
            done = subprocess.run(command, env=environment, capture_output=True, text=True)
            assert done.returncode == 0, done.stderr
            return json.loads(done.stdout.splitlines()[-1])

        gallery = run("review", study)
        run("open", hour)
        turns = [[run("open", path)["shown"] for path in (study, hour)] for _ in range(_TURNS)]
    project_s, hour_s = map(statistics.median, zip(*turns, strict=True))
    what = f"{animals} animals with {hours} h each"
    return [
        compared(f"Reopening {what}, to the page / opening one hour, from launch", project_s, hour_s, 2, 1.2),
        compared(
            f"A page across {gallery['sessions']} sessions is accepted, saved and turned / a 60 Hz frame",
            *(gallery["page"], _FRAME_S, 6, 2),
        ),
        compared_in_memory(f"Peak private memory with {what} / 1 GB", gallery["memory"], 1e9, 1.5, 0.7),
        Row("Cases in that gallery / sessions", gallery["cases"] / animals, behind=f"{gallery['cases']:,}"),
    ]


def _write_study(folder, animals, hours):
    from ctreview.core.simulation import simulate
    from ctreview.project.protocol import ProjectProtocol
    from ctreview.project.settings import ProjectSettings, write_settings
    from tests.timelines import write_file

    samples = simulate(1, 86_400, rate_hz=_RATE_HZ).signal.samples_mv.clip(-2.99, 2.99)
    day = [
        write_file(folder / "day" / f"{hour}.edf", part, None, rate_hz=_RATE_HZ)
        for hour, part in enumerate(samples.reshape(24, -1))
    ]
    study = folder / "study"
    for animal in range(animals):
        (study / f"rat{animal}").mkdir(parents=True)
        for hour in range(hours):
            name = f"{_START + timedelta(hours=hour):%Y-%m-%d_%H-%M-%S}.edf"
            (study / f"rat{animal}" / name).symlink_to(day[(hour + animal) % 24])
    rows = [f"rat{animal},{'WT' if animal % 2 else 'KO'}\n" for animal in range(animals)]
    (study / "animals.csv").write_text("".join(["Rat,Genotype\n", *rows]))
    protocol = ProjectProtocol().seeking("rat-absences")
    write_settings(study, ProjectSettings(flat=False, protocol=protocol))
    return study, day[0]


def _review(application, window):
    peak_bytes = [0]

    def watch():
        while True:
            peak_bytes[0] = max(peak_bytes[0], private_bytes())
            time.sleep(0.02)

    threading.Thread(target=watch, daemon=True).start()
    viewers.wait(lambda: not window.busy)
    window.menus.actions["review_project"].trigger()
    viewers.wait(lambda: not window.busy)
    window.session.project_gallery.audits[0].set_blind(True)
    window.feed.order_asked.emit("likely")
    times_s = []
    session_counts = []
    for _ in range(_PAGES):
        application.processEvents()
        viewers.wait(lambda: not (window.busy or window.gallery.tiles.is_drawing_ahead))
        session_counts.append(len({tile.source.name for tile in window.feed.page.tiles}))
        began_s = time.perf_counter()
        window.menus.actions["accept"].trigger()
        window.gallery.tiles.repaint()
        times_s.append(time.perf_counter() - began_s)
    cases = window.feed.page.progress[1]
    window.project.note_place("page")
    sessions = statistics.median_low(session_counts)
    return {"page": statistics.median(times_s), "sessions": sessions, "cases": cases, "memory": peak_bytes[0]}


def _in_window(task, path, launched_s):
    application, window = viewers.own_window()
    window.preferences.page_size = 48
    window.opener.open_path(Path(path))
    viewers.wait(lambda: window.feed.is_open or window.project.page.isVisible())
    results = {"shown": time.time() - float(launched_s)}
    if task == "review":
        results |= _review(application, window)
    window.close()
    return results


if __name__ == "__main__":
    print(json.dumps(_in_window(*sys.argv[1:])), flush=True)
    os._exit(0)
