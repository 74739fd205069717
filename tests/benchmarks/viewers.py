"""Runs one viewer on one recording, in a process of its own, and prints what it measured as JSON.

python -m tests.benchmarks.viewers TASK RECORDING
"""

import json
import os
import statistics
import subprocess
import sys
import time
from pathlib import Path

SIZE = 1600, 900
SCREEN_S = 1 / 60
_FRAMES, _SPEND_S = 60, 3


def qt():
    """The binding that the viewer has loaded: ephyviewer runs on PySide6, the others on PyQt6."""
    return sys.modules["pyqtgraph"].Qt


def spans_s(duration_s):
    return {"30 s": 30, "10 min": 600, "nearly all": 0.9 * duration_s}


def montage_spans_s(duration_s):
    return {"2 s": 2, "10 s": 10, "30 s": 30, "2 min": 120, "10 min": 600, "nearly all": 0.9 * duration_s}


def median_s(step, finish):
    times, began = [], time.perf_counter()
    while len(times) < 6 or (len(times) < _FRAMES and time.perf_counter() - began < _SPEND_S):
        start = time.perf_counter()
        step(len(times))
        finish()
        times.append(time.perf_counter() - start)
    return statistics.median(times[1:])


def frame_times_s(window, duration_s, show, spans=None):
    """`show(start_s, span_s)` moves the view. Times painting where Qt sees a need, and all of it."""
    QApplication = qt().QtWidgets.QApplication

    def paint_all():
        for widget in (window, *window.findChildren(qt().QtWidgets.QWidget)):
            widget.update()
        QApplication.processEvents()

    results = {}
    for name, span_s in (spans or spans_s(duration_s)).items():
        step_s = min(span_s / 4, (duration_s - span_s) / (_FRAMES + 1))
        for manner, finish in (("as needed", QApplication.processEvents), ("whole", paint_all)):
            show(0, span_s)
            QApplication.processEvents()
            scroll = lambda turn, span_s=span_s, step_s=step_s: show((turn + 1) * step_s, span_s)  # noqa: E731
            results[f"{name}, {manner}"] = median_s(scroll, finish)
    return results


def wait(condition):
    QEventLoop, QApplication = qt().QtCore.QEventLoop, qt().QtWidgets.QApplication

    while not condition():
        QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
    QApplication.processEvents()


def own_window():
    from PyQt6.QtCore import Qt

    from ctreview.gui.application import prepare_application, spare_loading_the_collector
    from ctreview.gui.shell.window import MainWindow

    application, window = prepare_application(), MainWindow()
    window.setWindowState(Qt.WindowState.WindowNoState)
    window.resize(*SIZE)
    spare_loading_the_collector(window)
    window.show()
    wait(window.windowHandle().isExposed)
    return application, window


def longest_stall_s(window, start, is_over=None):
    """The longest that a timer has to wait while the worker is busy, and in taking in its result."""
    from PyQt6.QtCore import Qt, QTimer

    ticks = [time.perf_counter()]
    timer = QTimer(
        timerType=Qt.TimerType.PreciseTimer, interval=1, timeout=lambda: ticks.append(time.perf_counter())
    )
    timer.start()
    start()
    wait(is_over or (lambda: not window.busy))
    count = len(ticks)
    wait(lambda: len(ticks) > count + 2)
    timer.stop()
    return max(later - earlier for earlier, later in zip(ticks, ticks[1:], strict=False))  # noqa: RUF007


def ours(path):
    from dataclasses import replace

    import psutil

    application, window = own_window()
    session, empty_bytes = window.session, psutil.Process().memory_info().rss
    results = {"stall loading": longest_stall_s(window, lambda: window.opener.open_path(path))}
    audit = session.audit
    # getrusage would give the peak of the process that started this one.
    peak_bytes = 1024 * int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0])
    results |= {"memory": peak_bytes - empty_bytes, "samples": 4 * audit.signal.length}
    results |= frame_times_s(window, audit.signal.duration_s, window.viewport.show)
    results["edit"] = median_s(lambda _: window.menus.actions["reject"].trigger(), application.processEvents)
    first = audit.parameters

    def drag(turn):
        session.feed.set_parameters(first.with_level(first.alpha * (1 + turn / 500)), preview=True)

    results["drag"] = median_s(drag, lambda: wait(lambda: not session.worker.busy))
    sweeps = [lambda n=n: session.feed.set_parameters(replace(first, tau_ns=3 + n / 10)) for n in range(1, 6)]
    results["stall sweeping"] = max(longest_stall_s(window, start) for start in sweeps)
    results["stall exporting"] = export_stall_s(window, path.with_name(f"{os.getpid()}-exported.csv"))
    return results


def ours_montage(path):
    """With every channel of the file on show."""
    from ctreview.gui.channels.dialog import MontageDialog
    from ctreview.review.opening.request import Request

    _, window = own_window()
    window.opener.open(Request(path, {"channel": 0}))
    wait(lambda: window.feed.is_open and not window.busy)
    window.menus.actions["montage"].trigger()
    dialog = window.findChild(MontageDialog)
    for row in dialog.rows:
        row.shown.setChecked(True)
    dialog.accept()
    wait(lambda: len(window.state.traces) > 1 and not window.busy)
    duration_s = window.viewport.duration_s
    times_s = frame_times_s(window, duration_s, window.viewport.show, montage_spans_s(duration_s))
    return times_s | {"channels": len(window.state.traces)}


def export_stall_s(window, path):
    """From the answer to the file dialog on."""
    from PyQt6.QtWidgets import QFileDialog

    window.menus.actions["export"].trigger()
    dialog = window.findChild(QFileDialog)
    dialog.selectFile(str(path))
    wait(dialog.windowHandle().isExposed)
    return longest_stall_s(window, dialog.accept, lambda: path.exists() and not window.busy)


def ours_study(path):
    _, window = own_window()
    window.opener.open_path(path)
    wait(lambda: not window.busy)

    def is_over():
        return window.analyses.study is not None and window.analyses.study.apply_button.isEnabled()

    return {"stall": longest_stall_s(window, window.menus.actions["study"].trigger, is_over)}


def ours_touched(path):
    """A review with a log of 50,000 edits gains one from another program, and the window looks at it."""
    from contextlib import closing

    from ctreview.review.storage.store import connect
    from ctreview.review.storage.tables import add_to
    from tests.lab import accept_first, open_and_close

    opened, _ = open_and_close(path, accept_first, lambda editor: editor.undo_or_redo("undo"))
    review = opened.audit.review
    with closing(connect(review.path, 0)) as connection:
        connection.execute("BEGIN")
        add_to(connection, {}, review.history.entries[-2:] * 24_999)
        connection.execute("COMMIT")
    _, window = own_window()
    window.opener.open_path(path)
    wait(lambda: not window.busy)
    script = (
        "import sys, ctreview as ct; ct.open_review(sys.argv[1], ct.read_signal(sys.argv[2])).reject(0, 600)"
    )
    subprocess.run([sys.executable, "-c", script, review.path, path], check=True)
    stall_s = longest_stall_s(window, window.session.save)
    assert len(window.session.audit.review.history.entries) == 50_001
    return {"stall": stall_s}


def ours_pages(path):
    """From the key to the painted page of 48, after a pause in which the reviewer has looked at the last."""
    application, window = own_window()
    window.preferences.page_size = 48
    window.opener.open_path(path)
    wait(lambda: not window.busy)
    window.menus.actions["gallery"].trigger()

    def turn_s(*names, pauses=True):
        times = []
        for name in names:
            while pauses and (window.busy or window.gallery.tiles.is_drawing_ahead):
                application.processEvents()
            began = time.perf_counter()
            window.menus.actions[name].trigger()
            window.gallery.tiles.repaint()
            times.append(time.perf_counter() - began)
            application.processEvents()
        return statistics.median(times)

    application.processEvents()
    return {
        "cases": len(window.session.audit.cases),
        "turn": turn_s(*["page_on"] * 15),
        "held": turn_s(*["page_on"] * 15, pauses=False),
        "decide": turn_s(*["accept"] * 3),
    }


def ours_launch(path):
    """As the command does it, until the trace has been painted."""
    from PyQt6.QtWidgets import QApplication

    from ctreview.cli.main import main

    def run_until_painted(application, run=QApplication.exec):
        from ctreview.gui.viewer.trace import TraceBand  # only now, so that the command does its own imports

        draw = TraceBand.draw
        TraceBand.draw = lambda band, painter: (draw(band, painter), finish({}))
        run()

    QApplication.exec = run_until_painted
    main([str(path)])


def mne_figure(path, **options):
    import mne
    import numpy as np

    mne.set_log_level("ERROR")
    mne.viz.set_browser_backend("qt")
    raw = mne.io.read_raw_edf(path, preload=bool(options))
    onsets_s, offsets_s = np.loadtxt(path.with_suffix(".csv"), delimiter=",", skiprows=1).T
    raw.set_annotations(mne.Annotations(onsets_s, offsets_s - onsets_s, "seizure"))
    figure = raw.plot(duration=30, splash=False, use_opengl=False, **options)
    figure.resize(*SIZE)
    wait(figure.windowHandle().isExposed)
    return raw, figure


def mne_frames(path, spans_of=spans_s, longest_whole_s=None):
    """At each zoom, the quicker of its downsampling off and on."""
    from PyQt6.QtWidgets import QApplication

    raw, figure = mne_figure(path, precompute=True, remove_dc=False, clipping=None, n_channels=32)
    while not figure.mne.data_precomputed:
        QApplication.processEvents()

    def show(start_s, span_s):
        figure.mne.plt.setXRange(start_s, start_s + span_s, padding=0)

    runs = []
    for figure.mne.downsampling in (1, "auto"):
        spans = spans_of(raw.times[-1])
        if longest_whole_s and figure.mne.downsampling == 1:
            spans = {name: span_s for name, span_s in spans.items() if span_s <= longest_whole_s}
        runs.append(frame_times_s(figure, raw.times[-1], show, spans))
    finish({name: min(run[name] for run in runs if name in run) for name in runs[-1]})


def mne_montage(path):
    """Past 30 s in view it takes seconds a frame without downsampling, so that is not tried."""
    mne_frames(path, montage_spans_s, longest_whole_s=30)


def mne_launch(path):
    mne_figure(path)[1].repaint()
    return {}


def ephyviewer_frames(path):
    import ephyviewer
    import numpy as np

    import ctreview as ct

    application, signal, marked = (
        ephyviewer.mkQApp(),
        ct.read_signal(path),
        ct.read_intervals(path.with_suffix(".csv")),
    )
    window = ephyviewer.MainViewer()
    trace = ephyviewer.TraceViewer.from_numpy(signal.samples_mv[:, None].copy(), signal.rate_hz, 0.0, "EEG")
    epochs = {
        "time": marked.onsets_s,
        "duration": marked.durations_s,
        "label": np.full(len(marked), "seizure"),
        "name": "Expert",
    }
    lane = ephyviewer.EpochViewer(source=ephyviewer.InMemoryEpochSource([epochs]), name="Expert")
    window.add_view(trace)
    window.add_view(lane)
    window.resize(*SIZE)
    window.show()
    trace.auto_scale()
    wait(window.windowHandle().isExposed)
    shown = []
    trace.datagrabber.data_ready.connect(lambda time_s, *_: shown.append(time_s))

    def show(start_s, span_s):
        if trace.params["xsize"] != span_s:
            window.set_xsize(span_s)
        time_s = start_s + span_s * trace.params["xratio"]
        shown.clear()
        window.seek(time_s)
        while time_s not in shown:  # it fetches the samples in a thread
            application.processEvents()

    finish(frame_times_s(window, signal.duration_s, show))  # here, while its threads' owners still live


def finish(results):
    print(json.dumps(results), flush=True)
    os._exit(0)


if __name__ == "__main__":
    finish(globals()[sys.argv[1]](Path(sys.argv[2])))
