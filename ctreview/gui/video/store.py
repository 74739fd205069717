"""The videos of the recording on show, and their settings, which are saved in its review."""

from dataclasses import replace
from pathlib import Path

from PyQt6.QtCore import QObject, pyqtSignal

from ctreview.core.errors import InputError
from ctreview.core.signal import Signal
from ctreview.formats.video.footage import VideoFile
from ctreview.formats.video.frames import Area
from ctreview.formats.video.library import load_av
from ctreview.gui.session.session import ReviewHandle, WindowSession
from ctreview.gui.widgets.worker import Worker
from ctreview.review.storage.video import VideoSettings
from ctreview.sources.videos import videos_of


class VideoStore(QObject):
    emptied = pyqtSignal()  # the files that were known no longer hold
    found = pyqtSignal()  # looking has ended, perhaps with no files
    failed = pyqtSignal(object)  # an InputError, after `found`
    adjusted = pyqtSignal()  # the clock or the area

    def __init__(self, session: WindowSession, parent: QObject) -> None:
        super().__init__(parent)
        self._session, self.worker = session, Worker(self)
        self.settings = VideoSettings()
        self.files: list[VideoFile] = []
        session.feed.opened.connect(self._start_afresh)

    def settings_of(self, handle: ReviewHandle) -> VideoSettings:
        return VideoSettings.from_stored(handle.audit.review.settings.video, recording_path(handle))

    def set_area(self, area: Area) -> None:
        self.save(self._session.handle, replace(self.settings, area=area))

    def save(self, handle: ReviewHandle, settings: VideoSettings) -> None:
        """Save the settings in the review of `handle`, which need not be on show any longer."""
        stored = settings.to_stored(recording_path(handle))
        self._session.do(lambda editor: editor.audit.review.remember(video=stored), handle=handle)
        if not self._session.is_showing(handle.audit.review.path):
            return
        if settings.files != self.settings.files:
            self._look()
        elif settings != self.settings:
            self.settings = settings
            self.adjusted.emit()

    def choose(self, handle: ReviewHandle, paths: list[Path] | None) -> None:
        """Use these videos, or with None find them by name. Either way the files are looked at anew."""
        self.save(handle, self.settings_of(handle).with_files(paths))
        if not self.worker.busy:
            self._look()

    def _start_afresh(self) -> None:
        self._empty()
        self._session.after_painting(self._find_files)

    def _look(self) -> None:
        self._empty()
        self._find_files()

    def _empty(self) -> None:
        self.worker.cancel("look")
        self.settings = self.settings_of(self._session.handle)
        self.files = []
        self.emptied.emit()

    def _find_files(self) -> None:
        signal = self._session.audit.signal
        chosen = self.settings.files
        self.worker.submit("look", lambda: _playable(signal, chosen), self._take, self._fail)

    def _take(self, files: list[VideoFile]) -> None:
        self.files = files
        self.found.emit()

    def _fail(self, error: InputError) -> None:
        self._take([])
        self.failed.emit(error)


def recording_path(handle: ReviewHandle) -> Path:
    return handle.audit.signal.path or handle.audit.review.path


def _playable(signal: Signal, chosen: tuple[Path, ...] | None) -> list[VideoFile]:
    files = videos_of(signal, chosen)
    if files:
        load_av()
    return files
