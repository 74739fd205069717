"""The audit on show. Widgets read it and send their intents here; it tells them when to redraw."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from PyQt6.QtCore import QLockFile, QObject, QTimer, pyqtSignal

from ctreview.core.errors import InputError, SaveError
from ctreview.core.signal import Signal
from ctreview.detection.detectors import AnyParameters
from ctreview.detection.parameters import PRESETS, Parameters
from ctreview.gui.worker import Worker
from ctreview.review.audit import Audit
from ctreview.review.editor import Editor
from ctreview.review.findings import Findings, find
from ctreview.review.stored import note_review_place
from ctreview.study.parameter_sets import parameters_named

_REMEMBER_AFTER_MS = 1500
_DETECTION = "detection"


class Session(QObject):
    opened = pyqtSignal()  # another audit is on show; `changed` follows
    changed = pyqtSignal()
    moved = pyqtSignal()  # the reviewer went to a case, which the view should frame
    wanted_changed = pyqtSignal()
    refused = pyqtSignal(str)
    cautioned = pyqtSignal(str)
    save_failed = pyqtSignal(str, object)  # the message, and how to try the edit again
    saved = pyqtSignal(bool)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.worker = Worker(self)
        self.is_open = False
        self.audit: Audit
        self.editor: Editor
        self.wanted: AnyParameters  # those that the controls show; the findings may not have caught up
        self._presets: dict[str, AnyParameters] = {}
        self._lock: QLockFile | None = None
        self._remembering = QTimer(self, singleShot=True, interval=_REMEMBER_AFTER_MS, timeout=self.remember)
        self.worker.idle.connect(self._settle)

    def show(self, audit: Audit) -> None:
        self.worker.cancel()  # whatever is under way is about the recording that is leaving
        self._release(remember=self.is_open and audit.review.path != self.audit.review.path)
        self.audit, self.editor, self.wanted, self.is_open = audit, Editor(audit), audit.parameters, True
        self._presets = {name: Parameters.preset(name) for name in reversed(PRESETS) if name != "auto"}
        if isinstance(self.wanted, Parameters) and self.wanted.scale:
            rate_hz = audit.findings.detection.signal.rate_hz
            self._presets["auto"] = Parameters.scaled(self.wanted.scale, rate_hz, self.wanted.conditioning)
        self.wanted_changed.emit()
        self.opened.emit()
        self.saved.emit(True)
        self._claim()
        self._announce()
        self.moved.emit()

    def close(self) -> None:
        self.worker.close()
        self._release(remember=True)

    def do(self, command: Callable[[Editor], object], *, frame: bool = False) -> None:
        """Carry out an edit or a move between cases. With `frame`, the view follows."""
        edits = len(self.audit.review.history.entries)
        try:
            command(self.editor)
        except SaveError as error:
            self.saved.emit(False)
            self.save_failed.emit(str(error), partial(self.do, command, frame=frame))
            frame = False
        except InputError as error:
            self.refused.emit(str(error))
            frame = False
        else:
            if len(self.audit.review.history.entries) > edits:
                self.saved.emit(True)
        self._announce()
        if frame:
            self.moved.emit()

    def adjust(self, **attributes: Any) -> None:
        """Set the audit's rules, tolerance_s, raters or arrangement."""
        for name, value in attributes.items():
            setattr(self.audit, name, value)
        self.audit.refresh(rearrange="rules" not in attributes)
        if "arrangement" in attributes:
            self.editor.go_to(self.audit.first_to_do())
        self._announce()
        if "arrangement" in attributes:
            self.moved.emit()

    def set_blind(self, blind: bool) -> None:
        self.do(lambda _: self.audit.set_blind(blind), frame=True)
        self.remember()

    def set_parameters(self, parameters: AnyParameters, *, hasty: bool = False) -> None:
        """With `hasty`, for a drag: one quick detection follows another, each with the latest values."""
        self.wanted = parameters
        self.wanted_changed.emit()
        if not (hasty and self.worker.is_doing(_DETECTION)):
            self._detect(lambda _: parameters, hasty)

    def use_preset(self, name: str) -> None:
        """A preset or a saved set. Calibrating takes time, so the worker does it."""
        presets = self._presets

        def derive(signal: Signal) -> AnyParameters:
            presets.pop(name, None)  # of two names for the same values, the later chosen is shown
            presets[name] = parameters_named(name, signal)
            return presets[name]

        self._detect(derive, hasty=False)

    def calibrate(self) -> None:
        """Fit the thresholds to the noise, after whatever conditioning is on."""
        if conditioning := self.wanted.conditioning:
            self._detect(lambda signal: Parameters.calibrated(signal, conditioning), hasty=False)
        else:
            self.use_preset("auto")

    @property
    def preset(self) -> str | None:
        """The name of the wanted parameters, if they have one."""
        return next(
            (name for name, each in reversed(self._presets.copy().items()) if each == self.wanted), None
        )

    def continue_in(self, path: Path) -> None:
        """Keep the review in another file from now on."""
        review = self.audit.review
        review.continue_in(path)
        self._claim()
        self.saved.emit(True)
        if self.audit.signal.path:
            try:
                note_review_place(self.audit.signal.path, path)
            except SaveError:
                self.cautioned.emit(f"To resume this review, open {path} itself, and not the recording.")

    def remember(self) -> None:
        """Save the parameters and the place in the queue. Edits do not wait for this."""
        self._remembering.stop()
        try:
            self.audit.review.remember(**self.audit.settings())
        except SaveError:
            self.saved.emit(False)

    def _detect(self, derive: Callable[[Signal], AnyParameters], hasty: bool) -> None:
        signal, expert, previous = self.audit.signal, self.audit.expert, self.audit.findings

        def work() -> Findings:
            return find(signal, derive(signal), expert, previous, hasty=hasty)

        self.worker.submit(_DETECTION, work, self._take_findings, self._refuse_parameters)

    def _take_findings(self, findings: Findings) -> None:
        if not findings.hasty:
            self.wanted = findings.parameters
            self.wanted_changed.emit()
        elif self.wanted != findings.parameters:
            self.set_parameters(self.wanted, hasty=True)
        self.audit.findings = findings
        self.audit.refresh(rearrange=not findings.hasty)
        self._announce()

    def _refuse_parameters(self, error: InputError) -> None:
        self.refused.emit(str(error))
        self._settle()

    def _settle(self) -> None:
        """After a cancelled or refused detection, the controls go back to what is on show."""
        if self.is_open and not self.worker.is_doing(_DETECTION):
            self.wanted = self.audit.parameters
            self.wanted_changed.emit()

    def _announce(self) -> None:
        self.changed.emit()
        self._remembering.start()

    def _claim(self) -> None:
        """The lock only serves to warn: the log itself keeps two windows' edits in order."""
        path = self.audit.review.path
        self._unlock()
        self._lock = QLockFile(f"{path}.lock")
        self._lock.setStaleLockTime(0)
        if not self._lock.tryLock(0) and self._lock.error() == QLockFile.LockError.LockFailedError:
            self.cautioned.emit(
                f"{path.name} is also open in another window, on "
                f"{self._lock.getLockInfo()[2] or 'some computer'}. "
                "The edits of both are kept, and each sees the other's when it next edits."
            )

    def _unlock(self) -> None:
        if self._lock:
            self._lock.unlock()

    def _release(self, *, remember: bool) -> None:
        self._remembering.stop()
        if self.is_open:
            if remember:
                self.remember()
            self.audit.review.close()
            self._unlock()
            self.is_open = False
