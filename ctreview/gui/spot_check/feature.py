"""Drawing a spot check of the recording or the project, marking it, and telling its result."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PyQt6.QtCore import pyqtSignal
from PyQt6.QtWidgets import QDialog, QDialogButtonBox, QPlainTextEdit

from ctreview.core.errors import InputError
from ctreview.gui.feature.actions import Action, Actions, Section
from ctreview.gui.feature.base import Feature, WindowParts
from ctreview.gui.opening.feature import OpeningFeature
from ctreview.gui.project.feature import ProjectFeature
from ctreview.gui.session.feed import Feed
from ctreview.gui.spot_check.dialog import SpotCheckDialog
from ctreview.gui.widgets.asking import ask_choice, form_dialog, show_dialog
from ctreview.gui.widgets.worker import Result
from ctreview.review.model.spot_checks import STRETCH_S, SpotCheck
from ctreview.review.review import Review
from ctreview.review.spot_check.marking import Marking
from ctreview.review.spot_check.subject import CheckedRecording, CheckSubject, StretchTrace

_JOB = "spot check"
_SIZES = (240, 60, 120, 480, 960)
_PURPOSE = (
    "You mark the seizures in random stretches, without the list. That shows how much of the true count and "
    "seizure time the list holds{}. More stretches narrow the intervals. Do it last: any later edit makes it "
    "stale."
)
_AGAIN = "A new check takes the place of the last one, which stays on record. Draw one?"


class SpotCheckFeature(Feature):
    checked = pyqtSignal()  # a check was drawn or finished

    def __init__(self, parts: WindowParts) -> None:
        super().__init__(parts)
        self._project = parts.feature(ProjectFeature)

    def actions(self) -> Actions:
        tip = "Check the count and the seizure time on random stretches"
        return {
            Section.PAGES: [
                Action("spot_check", "Spot chec&k…", self.begin, "", self._can_check, tip, "Spot check…")
            ]
        }

    def begin(self) -> None:
        """Check the open project, or else the recording on show."""
        self._session.save()
        if folder := self._project.folder:
            self._submit(partial(_checked_project, folder), self._go_on)
        else:
            path = self._session.audit.review.path
            self._go_on(CheckedRecording(self._session.audit, partial(self._review_at, path)))

    def _can_check(self, feed: Feed) -> bool:
        return bool(self._project.folder) or (
            feed.is_open and not (feed.view.is_partial or feed.view.is_preview)
        )

    def _review_at(self, path: Path) -> Review:
        if not self._session.is_showing(path):
            raise InputError("The recording that this spot check is of has been closed. Open it again.")
        return self._session.audit.review

    def _go_on(self, subject: CheckSubject) -> None:
        """Resume the check that is under way, show the result of one that holds, or else offer a new one."""
        standing = subject.standing
        if check := standing.under_way:
            self._submit(partial(subject.traces, check), partial(self._mark, subject, check))
        elif standing.checks and not standing.why_stale:
            dialog = self._result_dialog(subject.describe(standing.checks[-1]))
            buttons = dialog.findChild(QDialogButtonBox)
            again = buttons.addButton("Draw a new check…", QDialogButtonBox.ButtonRole.ActionRole)
            again.setAutoDefault(False)
            again.clicked.connect(dialog.accept)
            show_dialog(dialog, lambda _: self._offer(subject))
        else:
            self._offer(subject)

    def _offer(self, subject: CheckSubject) -> None:
        standing = subject.standing
        prompt = _PURPOSE.format(", in each group and period" if self._project.folder else "")
        if standing.checks:
            prompt = f"{standing.why_no_result} {_AGAIN}".strip()
        counts = {f"{count} stretches of {STRETCH_S} s": count for count in _SIZES}
        ask_choice(
            self._window,
            "Spot check",
            prompt,
            list(counts),
            lambda title: self._draw(subject, counts[title]),
            free=False,
        )

    def _draw(self, subject: CheckSubject, count: int) -> None:
        def work() -> tuple[SpotCheck, list[StretchTrace]]:
            check = subject.draw(count)
            return check, subject.traces(check)

        def drawn(made: tuple[SpotCheck, list[StretchTrace]]) -> None:
            try:
                subject.save(made[0])
            except InputError as error:
                self._tell(error)
            else:
                self._mark(subject, *made)

        self._submit(work, drawn)

    def _mark(self, subject: CheckSubject, check: SpotCheck, traces: list[StretchTrace]) -> None:
        marking = Marking(check, self._parts.feature(OpeningFeature).opener.reviewer, subject.save)
        dialog = SpotCheckDialog(marking, traces, self._state.theme, self._window)
        dialog.finished.connect(lambda: self.checked.emit())
        show_dialog(dialog, lambda _: show_dialog(self._result_dialog(subject.describe(marking.check))))

    def _result_dialog(self, sentences: list[str]) -> QDialog:
        text = QPlainTextEdit(
            "\n\n".join(sentences), readOnly=True, accessibleName="Result of the spot check"
        )
        text.setMinimumSize(680, min(90 + 50 * len(sentences), 480))
        return form_dialog(self._window, "Spot check", text, cancellable=False)

    def _submit(self, work: Callable[[], Result], done: Callable[[Result], None]) -> None:
        self._session.worker.submit(_JOB, work, done, self._tell)


def _checked_project(folder: Path) -> CheckSubject:
    from ctreview.study.cohort.executors import this_machine
    from ctreview.study.results.checking import CheckedProject

    return CheckedProject(folder, this_machine())
