"""Keeping an open timeline whole: the rest of it after a quick start, and whatever is recorded meanwhile."""

import re
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PyQt6.QtCore import QObject, QTimer, pyqtSignal
from PyQt6.QtWidgets import QApplication

from ctreview.core.errors import InputError, collect_warnings
from ctreview.core.intervals import NO_INTERVALS
from ctreview.core.timetext import format_duration
from ctreview.core.words import counted
from ctreview.detection.interface import DetectorParameters
from ctreview.formats.annotations.table import quote_all
from ctreview.formats.recordings.timeline.placing import ClockUnclear
from ctreview.formats.recordings.timeline.signals import TimelineSignal
from ctreview.formats.recordings.timeline.text import write_clock_change
from ctreview.gui.session.session import WindowSession
from ctreview.gui.widgets.notices import Notice, Offer
from ctreview.gui.widgets.worker import Worker
from ctreview.review.audit.editor import Editor
from ctreview.review.opening.file_reviews import EarlierReviews, find_earlier_reviews, take_in, were_taken_in
from ctreview.review.opening.preparing import Prepared, prepare_to_follow
from ctreview.review.opening.request import ClockQuestion, Question, Request
from ctreview.review.opening.steps import Opened, follow
from ctreview.review.storage.store import ReviewLocked
from ctreview.sources.joining import state_of

_LOOK_EVERY_MS = 3000
_REST_FACTOR = 5  # a file that grows without pause takes no more than a share of the processor
_LOOKING, _REVIEWS = "looking", "earlier reviews"


class Follower(QObject):
    """The follower keeps the open timeline up to date, in its own thread so that the reviewer never waits."""

    noticed = pyqtSignal(object)

    def __init__(self, session: WindowSession, parent: QObject) -> None:
        super().__init__(parent)
        self._session, self.worker = session, Worker(self)
        self._next_look = QTimer(self, singleShot=True, timeout=self.look)
        self._signal: TimelineSignal | None = None
        self._request: Request
        self._state: str | None = None
        self._first_parameters: DetectorParameters  # after a quick start, those fitted to the beginning
        self._ready: tuple[DetectorParameters, Prepared] | None = None  # with the parameters of that moment
        self._told: set[str] = set()
        self._asked_about = NO_INTERVALS
        self._began_s = 0.0
        session.feed.leaving.connect(self._stop)
        session.worker.idle.connect(self._apply_update_when_idle)
        session.worker.warned.connect(lambda texts: self._told.update(map(_gist, texts)))
        self.worker.warned.connect(self._warn)
        self.worker.progressed.connect(self._show_progress)

    def start(self, request: Request, opened: Opened) -> None:
        """Begin following the recording, once it is on show."""
        self._stop()
        self._told.clear()
        self._asked_about = NO_INTERVALS
        if not isinstance(opened.signal, TimelineSignal):
            return
        self._signal, self._state, self._request = opened.signal, opened.state, request
        self._first_parameters = opened.audit.parameters
        if not were_taken_in(opened.audit.review.history):
            self._session.after_painting(partial(self._find_reviews, asked=False))
        if opened.audit.is_partial:
            self.look()
        else:
            self._ask_about_unlisted()
            self._next_look.start(_LOOK_EVERY_MS)

    def resume(self) -> None:
        """Go on following the recording on show, after another failed to replace it."""
        if isinstance(signal := self._session.audit.signal, TimelineSignal):
            self._signal = signal
            self._next_look.start(_LOOK_EVERY_MS)

    def take_in_reviews(self) -> None:
        self._find_reviews(asked=True)

    def look(self) -> None:
        """Look for changes to the timeline's files."""
        if self._signal is None or self.worker.is_doing(_LOOKING):
            return
        self._began_s = time.monotonic()
        if self._ready:
            self._apply_update_when_idle()
            return
        audit, path, known = self._session.audit, self._signal.timeline.path, self._state
        parameters, first = audit.parameters, self._request
        request = Request(
            audit.review.path, recording=path, without_annotations=first.without_annotations, name=first.name
        )
        if audit.is_partial and parameters == self._first_parameters:
            request = replace(request, parameters=first.parameters)
        else:
            request = replace(request, parameters=lambda _: parameters)
        is_partial, review = audit.is_partial, audit.review.stored.as_it_is_now()

        def work() -> Prepared | Question | None:
            return prepare_to_follow(request, review) if is_partial or state_of(path) != known else None

        self.worker.submit(_LOOKING, work, partial(self._keep_update, parameters), self._fail)

    def _stop(self) -> None:
        self._signal = self._ready = None
        self._next_look.stop()
        self.worker.cancel()

    def _rest(self) -> None:
        busy_ms = 1000 * (time.monotonic() - self._began_s)
        self._next_look.start(round(min(max(_LOOK_EVERY_MS, _REST_FACTOR * busy_ms), 20 * _LOOK_EVERY_MS)))

    def _keep_update(self, parameters: DetectorParameters, prepared: Prepared | Question | None) -> None:
        if isinstance(prepared, Question):
            self._fail(prepared.cause if isinstance(prepared, ClockQuestion) else InputError(prepared.text))
            return
        self._ready = (parameters, prepared) if prepared else None
        self._rest()
        self._apply_update_when_idle()

    def _apply_update_when_idle(self) -> None:
        """Apply the waiting update, unless a drag, a detection or a sample is under way."""
        if self._ready is None:
            return
        view = self._session.feed.view
        if self._session.worker.busy or view.is_preview or view.sample or QApplication.mouseButtons():
            self._next_look.start(_LOOK_EVERY_MS)
            return
        (parameters, prepared), self._ready = self._ready, None
        if parameters == view.parameters:
            self._session.do(partial(self._take, prepared), is_long=True)
        else:
            self.look()

    def _take(self, prepared: Prepared, editor: Editor) -> None:
        audit, count = editor.audit, len(editor.audit.cases)
        was_partial, news = audit.is_partial, list[str]()
        try:
            with collect_warnings() as warnings:
                follow(audit, prepared, self._session.handle.tag, news.append)
        except ReviewLocked:
            return
        except InputError as error:
            self._tell(Notice(f"{audit.signal.name} has changed, but its review cannot follow. {error}"))
            return
        assert isinstance(prepared.loaded.signal, TimelineSignal)
        self._signal, self._state = prepared.loaded.signal, prepared.state
        self._session.detecting.start(audit)
        self._warn(warnings)
        self._ask_about_unlisted()
        if was_partial:
            self._session.said.emit("The whole timeline is indexed, and on show.")
        elif news:
            self._session.said.emit(
                f"{news[0]} It has {counted(max(0, len(audit.cases) - count), 'new case')}."
            )

    def _ask_about_unlisted(self) -> None:
        """Ask what it means that some files have a list and others have none, unless that is known."""
        handle = self._session.handle
        spans = handle.audit.review.stored.coverage.unanswered
        if not (spans and self._signal) or spans == self._asked_about:
            return
        self._asked_about = spans

        def answer(is_free: bool) -> None:
            self._session.do(
                lambda editor: editor.audit.take_unlisted_as(spans, free_of_seizures=is_free), handle=handle
            )

        def is_still_open() -> bool:
            return handle.audit.review.stored.coverage.unanswered == spans

        text = (
            f"There is no list for {quote_all(self._signal.names_in(spans), most=3)} "
            f"({format_duration(spans.total_s)}). Were there no seizures, or has nobody scored that time? "
            "Unscored time counts once you have decided its cases."
        )
        offers = [Offer("No seizures", partial(answer, True)), Offer("Not scored", partial(answer, False))]
        self.noticed.emit(Notice(text, offers, holds=is_still_open))

    def _fail(self, error: InputError) -> None:
        self._rest()
        if isinstance(error, ClockUnclear):
            self._tell(Notice(error.question, clock_offers(error, self._answer)))
        else:
            self._tell(Notice(f"The timeline stays as it is for now. {error}"))

    def _answer(self, question: ClockUnclear, has_changed: bool) -> None:
        try:
            write_clock_change(question.timeline, question.day, has_changed)
        except InputError as error:
            self._tell(Notice(str(error)))
        self.look()

    def _warn(self, warnings: list[str]) -> None:
        for warning in warnings:
            self._tell(Notice(warning))

    def _tell(self, notice: Notice) -> None:
        """Post a notice once, though every look finds the same cause."""
        if _gist(notice.text) not in self._told:
            self._told.add(_gist(notice.text))
            self.noticed.emit(notice)

    def _show_progress(self, activity: str, fraction: float | None) -> None:
        if self._signal and self._session.audit.is_partial and fraction:
            self._session.said.emit(f"{activity}, in the whole timeline: {fraction:.0%}")

    def _find_reviews(self, *, asked: bool) -> None:
        handle = self._session.handle

        def take(earlier: EarlierReviews) -> None:
            def command(editor: Editor) -> None:
                text = take_in(editor.audit.review, earlier)
                editor.audit.follow_log()
                self.noticed.emit(Notice(f"{text} Undo takes that back.", is_warning=False))

            self._session.do(command, handle=handle)

        def found(earlier: EarlierReviews) -> None:
            if earlier.review_count and asked:
                take(earlier)
            elif earlier.review_count:
                text = f"These files hold decisions from {counted(earlier.review_count, 'earlier review')}."
                self.noticed.emit(Notice(text, [Offer("Take them in", self.take_in_reviews)], False))
            elif asked:
                self._session.said.emit("No earlier review of these files holds a decision on this channel.")

        if self._signal:
            work = partial(find_earlier_reviews, self._signal, self._session.audit.review.settings.owner)
            worker = self._session.worker if asked else self.worker
            worker.submit(_REVIEWS, work, found, lambda error: self._tell(Notice(str(error))))


def clock_offers(question: ClockUnclear, answered: Callable[[ClockUnclear, bool], object]) -> list[Offer]:
    otherwise = "An hour is missing" if question.is_forward else "They overlap"
    return [
        Offer("The clock changed", partial(answered, question, True)),
        Offer(otherwise, partial(answered, question, False)),
    ]


def _gist(text: str) -> str:
    """Return the text without its counts, which change as a file grows."""
    return re.sub(r"(?<= )[\d,.]+(?=[ .])", "", text)
