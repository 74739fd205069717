"""A week and a month of hourly EDF files at 1 kHz, each with its list, in the window under Xvfb.

The files are symbolic links to the 24 hours of one simulated day, and are placed by their names. So 170 MB of
disk do for 5 GB. Every file is read, indexed and cached as its own, and all are in the system's file cache,
as the one hour is that they are compared with. An opening is timed from the launch of a process of its own.
The month begins with the week, whose index it reuses. Memory is the highest private memory seen while the
month is indexed, reopened, reviewed and extended.
"""

import json
import os
import statistics
import subprocess
import sys
import threading
import time
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path

from tests.benchmarks import viewers

_HOUR_S, _WEEK_H, _MONTH_H = 3600, 7 * 24, 30 * 24
_START = datetime(2025, 1, 6, 10)
_TURNS = 3


def measure(folder):
    from tests.benchmarks.work import Row, compared, compared_in_memory
    from tests.desktop import virtual_screen

    _write_day(folder / "day")
    hour = _link(folder / "hour", range(1)).parent / _name(0)
    two_hours, long = _link(folder / "two", range(2)), _link(folder / "long", range(_MONTH_H + 1))
    later = folder / "later"
    later.mkdir()
    _move(long.parent, later, range(_WEEK_H, _MONTH_H + 1))
    with virtual_screen("{}x{}".format(*viewers.SIZE), managed=False) as screen:
        run = partial(run_in_window, screen)
        short = run("review", two_hours)  # which also compiles whatever is not compiled yet
        run("open", hour)
        first = run("fill", long)
        cache_bytes = sum(path.stat().st_size for path in (long.parent / "home/cache").rglob("*"))
        file_bytes = sum(path.stat().st_size for path in long.parent.glob("*.edf"))
        turns = [[run("open", path) for path in (hour, long)] for _ in range(_TURNS)]
        grown = run("grow", long, later, _WEEK_H)
        _move(later, long.parent, range(_WEEK_H + 1, _MONTH_H))
        month = run("review", long, later, _MONTH_H)
    one, again = (
        {name: statistics.median(x[name] for x in runs) for name in runs[0]}
        for runs in zip(*turns, strict=True)
    )
    return [
        compared(
            "Reopening a week, to the first case / opening one hour", again["shown"], one["shown"], 2, 1.2
        ),
        compared("… both in a window that is open already", again["opening"], one["opening"], 1.5, 1.1),
        compared(
            "First opening of a week, to a usable trace / the same", first["shown"], one["shown"], 2, 1.2
        ),
        compared("… until all of it is indexed", first["filled"], one["shown"], 5, 3),
        compared(
            "Taking one new hour into an open week / indexing it",
            grown["growing"],
            first["filling"],
            0.1,
            0.02,
        ),
        compared("… its longest stall / the screen", grown["stall"], viewers.SCREEN_S, 3, 1),
        compared_in_memory("Cache / the files", cache_bytes, file_bytes, 0.25, 0.1),
        compared_in_memory("Peak private memory with 30 days open / 1 GB", month["memory"], 1e9, 1, 0.5),
        *(
            compared(f"A frame, {zoom} in view: at 30 days / at 2 h", month[zoom], short[zoom], 1.5, 1.1)
            for zoom in ("30 s", "10 min", "nearly all")
        ),
        compared("A decision: at 30 days / at 2 h", month["decision"], short["decision"], 3, 1.5),
        Row(
            "Cases at 30 days / at 2 h",
            month["cases"] / short["cases"],
            behind=f"{month['cases']:,} / {short['cases']:,}",
        ),
    ]


def run_in_window(screen, task, path, *more):
    """Do a task in a process of its own, and return its figures."""
    command = [sys.executable, "-m", __name__, task, path, str(time.time()), *map(str, more)]
    environment = {**screen, "CTREVIEW_HOME": str(path.parent / "home")}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)  # or every launch would compile its libraries
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout.splitlines()[-1])


def _write_day(folder):
    from tests.benchmarks.work import DAY_S, RATE_HZ, repeated
    from tests.lab import write_list
    from tests.timelines import write_file

    samples, marked = repeated(DAY_S)
    for hour, part in enumerate(samples.reshape(24, -1)):
        path = write_file(folder / f"{hour}.edf", part.clip(-2.99, 2.99), None, rate_hz=RATE_HZ)
        spans = ((onset_s - hour * _HOUR_S, offset_s - hour * _HOUR_S) for onset_s, offset_s in marked)
        own = [(max(a, 0), min(b, _HOUR_S)) for a, b in spans if b > 0 and a < _HOUR_S]
        write_list(path.with_suffix(".csv"), own)


def _name(hour, suffix=".edf"):
    return f"rat_{_START + timedelta(hours=hour):%Y-%m-%d_%H-%M-%S}{suffix}"


def _link(folder, hours):
    from tests.timelines import write_timeline

    folder.mkdir()
    for hour in hours:
        for suffix in (".edf", ".csv"):
            (folder / _name(hour, suffix)).symlink_to(folder.parent / "day" / f"{hour % 24}{suffix}")
    return write_timeline(folder)


def _move(source, target, hours):
    for hour in hours:
        for suffix in (".csv", ".edf"):
            (source / _name(hour, suffix)).rename(target / _name(hour, suffix))


def private_bytes():
    return 1024 * int(Path("/proc/self/status").read_text().partition("RssAnon:")[2].split()[0])


def _in_window(task, path, launched_s, later=None, hour=None):
    application, window = viewers.own_window()
    peak_bytes, began_s = [0], time.time()

    def watch():
        while True:
            peak_bytes[0] = max(peak_bytes[0], private_bytes())
            time.sleep(0.02)

    def settle():
        viewers.wait(lambda: not window.busy)

    if task == "review":
        threading.Thread(target=watch, daemon=True).start()
    window.opener.open_path(Path(path))
    viewers.wait(lambda: window.feed.is_open and window.feed.view.current_row is not None)
    results = {"shown": time.time() - float(launched_s), "opening": time.time() - began_s}
    if task != "open":
        settle()
        assert not window.session.audit.is_partial
        results |= {"filled": time.time() - float(launched_s), "filling": time.time() - began_s}
    if later:
        _move(Path(later), Path(path).parent, [int(hour)])
        began_s = time.time()
        results["stall"] = viewers.longest_stall_s(
            window, window.opener.follower.look, lambda: window.viewport.duration_s > int(hour) * _HOUR_S
        )
        results["growing"] = time.time() - began_s
        settle()
    if task == "review":
        frames = viewers.frame_times_s(window, window.viewport.duration_s, window.viewport.show)
        results |= {name.removesuffix(", as needed"): time_s for name, time_s in frames.items()}
        reject = window.menus.actions["reject"]
        results["decision"] = viewers.median_s(lambda _: reject.trigger(), application.processEvents)
        settle()
        results |= {"cases": len(window.session.audit.cases), "memory": peak_bytes[0]}
    window.close()
    return results


if __name__ == "__main__":
    print(json.dumps(_in_window(*sys.argv[1:])), flush=True)
    os._exit(0)
