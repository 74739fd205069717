"""Remake the pictures of the docs, and the README's animation, from the demo's simulated recordings."""

import os
import sys
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont, ImageQt
from PyQt6.QtCore import Qt
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QApplication

from ctreview.core.intervals import Intervals
from ctreview.core.simulation import simulate
from ctreview.formats.demo import write_recording
from ctreview.gui.application import prepare_application, wait_until_idle
from ctreview.gui.shell.window import MainWindow
from ctreview.project.demo_trial import TrialSession
from ctreview.review.audit.gallery import Gallery

_MARK = "mark those that are no seizure"
# What is done, and the caption of the frame that follows it
_STORY = (
    ((), "Open a recording (this one is simulated). The likeliest mistake in its list comes first."),
    (("accept",), "The list lacks this seizure. A accepts it, R would reject it, and the next case appears."),
    (("accept", "accept", "accept"), "The scores follow, and every step is saved."),
    (("gallery",), "G shows a page of cases at once."),
    ((_MARK,), "Click the odd ones out..."),
    (("accept",), "...and one key decides the rest of the page."),
    ((_MARK, "accept", _MARK), "Page by page, to the end. Ctrl+E exports the list."),
)
_FIRST_OF_DEMO = 11, 3600  # its seed and its seconds
_FRAME_MS, _CAPTION_PX = 2600, 44


def make_pictures(folder: Path) -> None:
    window = MainWindow()
    window.setWindowState(Qt.WindowState.WindowNoState)
    window.resize(1366, 740)
    window.show()

    def do(*actions: str) -> None:
        for action in actions:
            if action == _MARK:
                window.session.browse(_mark_look_alikes)
            else:
                window.menus.actions[action].trigger()
            wait_until_idle(window)

    def save(name: str, *actions: str) -> None:
        do(*actions)
        window.grab().save(str(folder / f"{name}.png"))

    save("window", "demo")
    measures = "spectrogram", "variance", "autocorrelation", "dark"
    window.resize(1366, 960)  # so that no lane's title covers its curve
    save("evidence", *measures)
    window.resize(1366, 740)
    do(*measures)
    frames = []
    for actions, caption in _STORY:
        do(*actions)
        frames.append(_captioned(ImageQt.fromqpixmap(window.grab()), caption))
        if actions == (_MARK,):
            save("gallery")
    frames[0].save(folder / "review.gif", save_all=True, append_images=frames[1:], duration=_FRAME_MS, loop=0)
    save("blind", "gallery", "blind")
    save("project", "blind", "trial")
    do("review_project")
    while window.feed.page.tiles:
        _decide_as_simulated(window)
    do("results")
    results = window.analyses.results
    results.resize(1366, 740)
    _wait_until(lambda: results.analysis is not None and not results.worker.busy)
    results.grab().save(str(folder / "results.png"))
    results.close()
    window.opener.open_path(_three_days(Path(os.environ["CTREVIEW_HOME"])))
    wait_until_idle(window)
    do("days")
    QApplication.activeWindow().grab().save(str(folder / "days.png"))
    window.close()


def _mark_look_alikes(gallery: Gallery) -> None:
    seizures = simulate(*_FIRST_OF_DEMO).seizures
    for position, slot in enumerate(gallery.page.slots):
        if not Intervals([slot.span_s[0]], [slot.span_s[1]]).time_covered_us(seizures).any():
            gallery.switch_mark(position)


def _decide_as_simulated(window: MainWindow) -> None:
    """Accept a page's true seizures, or reject it if it has none."""
    are_true = [
        Intervals([tile.span_s[0]], [tile.span_s[1]]).time_covered_us(_seizures_of(tile.source.name)).any()
        for tile in window.feed.page.tiles
    ]
    for position, is_true in enumerate(are_true):
        if any(are_true) and not is_true:
            window.feed.switch_mark(position)
    window.menus.actions["accept" if any(are_true) else "reject"].trigger()


@cache
def _seizures_of(session: str) -> Intervals:
    _, rat, date = session.split()
    return TrialSession(int(rat), day=1 if date == "2025-01-06" else 2).simulate().seizures


def _wait_until(is_done: Callable[[], bool]) -> None:
    while not is_done():
        QTest.qWait(50)


def _three_days(folder: Path) -> Path:
    signal = simulate(21, 3 * 86_400, rate_hz=100).signal
    write_recording(folder / "simulated-days.edf", signal)
    return folder / "simulated-days.edf"


def _captioned(picture: Image.Image, caption: str) -> Image.Image:
    frame = Image.new("RGB", (picture.width, picture.height + _CAPTION_PX), "#1f2937")
    frame.paste(picture, (0, _CAPTION_PX))
    place, font = (frame.width / 2, _CAPTION_PX / 2), ImageFont.load_default(24)
    ImageDraw.Draw(frame).text(place, caption, "white", font, "mm")
    return frame.quantize(128, dither=Image.Dither.NONE)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ.update(CTREVIEW_HOME=home, QT_QPA_PLATFORM="offscreen")
        prepare_application()
        make_pictures(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent / "pictures")
