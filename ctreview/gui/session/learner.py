"""Fitting the model again after decisions, in a thread of its own."""

from functools import partial

from PyQt6.QtCore import QObject, QTimer

from ctreview.gui.session.session import ReviewHandle, WindowSession
from ctreview.gui.widgets.worker import Worker
from ctreview.review.audit.change import Change
from ctreview.review.cases.learning import Learned, learn

_AFTER_MS = 150  # lets the window draw the next case first


class Learner(QObject):
    def __init__(self, session: WindowSession, parent: QObject) -> None:
        super().__init__(parent)
        self._session, self.worker = session, Worker(self)
        self._soon = QTimer(self, singleShot=True, interval=_AFTER_MS, timeout=self._learn)
        session.feed.on_change(Change.CONTENT, self._soon.start)
        session.feed.leaving.connect(self._soon.stop)

    @property
    def busy(self) -> bool:
        return self._soon.isActive() or self.worker.busy

    def _learn(self) -> None:
        handle = self._session.handle
        audit = handle.audit
        if audit.blind or audit.findings.is_preview or audit.findings.opinion is None:
            return
        log, review = list(audit.review.history.entries), audit.review
        work = partial(
            learn, audit.cases, audit.verdicts, log, review.reviewer, audit.settings.starting_model
        )
        self.worker.submit("learning", work, partial(self._take, handle), lambda _: None)

    def _take(self, handle: ReviewHandle, learned: Learned) -> None:
        if self._session.is_open and handle == self._session.handle and learned != handle.audit.learned:
            self._session.do(lambda editor: editor.audit.take_learned(learned))
