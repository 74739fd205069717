"""The thread that does whatever might take longer than a frame."""

import sys
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from PyQt6.QtCore import QObject, pyqtSignal

from ctreview.core.errors import InputError, collect_warnings
from ctreview.core.progress import Cancelled, listening

Result = TypeVar("Result")

_PROGRESS_EVERY_S = 0.05


@dataclass(eq=False)
class _SubmittedJob:
    name: str
    work: Callable[[], Any]
    done: Callable[[Any], None]
    failed: Callable[[InputError], None]
    dropped: Callable[[Any], None] | None
    wanted: bool = True
    result: Any = None
    error: Exception | None = None
    warnings: list[str] = field(default_factory=list)


class Worker(QObject):
    """A runner of jobs in order. One that is overtaken or cancelled is stopped, and its result dropped."""

    progressed = pyqtSignal(str, object)  # the activity, and the fraction done or None
    warned = pyqtSignal(list)  # a finished job's InputWarnings, after its `done`
    idle = pyqtSignal()
    _finished = pyqtSignal(object)
    _reported = pyqtSignal(object, str, object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._wanted: dict[str, _SubmittedJob] = {}
        self._waiting: list[_SubmittedJob] = []
        self._undelivered: list[_SubmittedJob] = []
        self._lock = threading.Lock()
        self._thread: threading.Thread | None = None
        self._running = False
        self._finished.connect(self._deliver)
        self._reported.connect(self._show_progress)

    @property
    def busy(self) -> bool:
        return bool(self._wanted)

    def is_doing(self, name: str) -> bool:
        return name in self._wanted

    def submit(
        self,
        name: str,
        work: Callable[[], Result],
        done: Callable[[Result], None],
        failed: Callable[[InputError], None],
        dropped: Callable[[Result], None] | None = None,
    ) -> None:
        """Queue a job, overtaking any of the same name. `dropped` cleans up an unwanted result."""
        if name in self._wanted:
            self._wanted[name].wanted = False
        job = self._wanted[name] = _SubmittedJob(name, work, done, failed, dropped)
        self._undelivered.append(job)
        with self._lock:
            self._waiting.append(job)
            if not self._running:
                self._running = True
                self._thread = threading.Thread(target=self._run, name="ctreview worker")
                self._thread.start()

    def cancel(self, name: str | None = None) -> None:
        """Abandon the job of this name, or every job."""
        jobs = [job for job in self._wanted.values() if name in (None, job.name)]
        for job in jobs:
            self._wanted.pop(job.name).wanted = False
        if jobs and not self.busy:
            self.idle.emit()

    def finish(self) -> None:
        """Wait for every job, and deliver its result."""
        if self._thread:
            self._thread.join()
        for job in self._undelivered.copy():
            self._deliver(job)

    def close(self) -> None:
        """Cancel everything, and wait for the thread to end."""
        self.cancel()
        self.finish()

    def _run(self) -> None:
        while True:
            with self._lock:
                if not self._waiting:
                    self._running = False
                    return
                job = self._waiting.pop(0)
            if job.wanted:
                self._perform(job)
            self._finished.emit(job)

    def _perform(self, job: _SubmittedJob) -> None:
        last_report_s = 0.0

        def listen(activity: str, fraction: float | None) -> None:
            nonlocal last_report_s
            if not job.wanted:
                raise Cancelled
            if fraction is None or time.monotonic() - last_report_s > _PROGRESS_EVERY_S:
                last_report_s = time.monotonic()
                self._reported.emit(job, activity, fraction)

        try:
            with listening(listen), collect_warnings() as job.warnings:
                job.result = job.work()
        except Cancelled:
            pass
        except MemoryError:
            job.error = InputError(
                "There is not enough memory for that. Close other programs, and try again."
            )
        except Exception as error:
            job.error = error

    def _show_progress(self, job: _SubmittedJob, activity: str, fraction: float | None) -> None:
        if job.wanted:
            self.progressed.emit(activity, fraction)

    def _deliver(self, job: _SubmittedJob) -> None:
        if job not in self._undelivered:
            return
        self._undelivered.remove(job)
        if not job.wanted:
            if job.dropped and job.result is not None:
                job.dropped(job.result)
            return
        del self._wanted[job.name]
        try:
            if job.error is None:
                job.done(job.result)
                if job.warnings:
                    self.warned.emit(job.warnings)
            elif isinstance(job.error, InputError):
                job.failed(job.error)
            else:
                sys.excepthook(type(job.error), job.error, job.error.__traceback__)
        finally:
            if not self.busy:
                self.idle.emit()
