"""The scores that stay in sight: one sentence, the main figures and the ROC curve."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from PyQt6.QtCore import QEvent, Qt, QTimer
from PyQt6.QtGui import QAction, QResizeEvent
from PyQt6.QtWidgets import QHBoxLayout, QToolButton, QVBoxLayout, QWidget

from ctreview.core.event_types import worded_for
from ctreview.gui.scores import words
from ctreview.gui.scores.figures import FURTHER_FIGURES, MAIN_FIGURES, ends_decide_a_grade
from ctreview.gui.scores.roc import RocPlot
from ctreview.gui.scores.sweep import SweepPlot
from ctreview.gui.scores.table import ScoreTable
from ctreview.gui.session.feed import Feed
from ctreview.gui.viewer.drawing import small_font
from ctreview.gui.widgets.fields import Paragraph, Scrolling, action_button, switch
from ctreview.gui.widgets.preferences import Preferences
from ctreview.gui.widgets.worker import Worker
from ctreview.review.audit.change import Change
from ctreview.review.audit.scores import Comparison, Scores
from ctreview.review.audit.view import AuditView

_MOST_SCORED_AT_ONCE = 3000  # cases
_RESCORE_AFTER_MS = 150
_PLOT_SHARE = 0.42  # of the width, at most
_LEAST_PX, _LEAST_TEXT_PX = (520, 130), 300


def _ends_matter(comparison: Comparison) -> bool:
    """Return whether scoring the whole recording would change a class or a grade."""
    return ends_decide_a_grade(comparison) or bool(comparison.score.detail.edge_remarks)


def _figures_of(scores: Scores) -> list[object]:
    """Work out the scores' cached figures, so that the window's thread finds them ready."""
    figures = (*MAIN_FIGURES, *FURTHER_FIGURES)
    return [(_ends_matter(each), [figure.text(each) for figure in figures]) for each in scores]


class ScoresPanel(QWidget):
    """The panel of the main scores. It also fills `further`, the table of the others, for a side panel."""

    def __init__(self, feed: Feed, preferences: Preferences, actions: Mapping[str, QAction]) -> None:
        super().__init__()
        self._feed, self._preferences = feed, preferences
        self.plot, self.sweep = RocPlot(feed, preferences), SweepPlot(feed, preferences)
        self.sentence, self.remarks = Paragraph(), Paragraph()
        self.remarks.setFont(small_font())
        self.main = ScoreTable(MAIN_FIGURES, "0.888 misleading")
        self.further = ScoreTable(FURTHER_FIGURES, "88888 / 88888")
        self.further.setContentsMargins(8, 4, 8, 4)
        self.further.installEventFilter(self)
        self.closer = switch(
            "Closer view", "Show only the corner in which the curve's points crowd.", self.plot.look_closer
        )
        self.closer.setChecked(True)
        self.whole_button = QToolButton(text="Score it whole", focusPolicy=Qt.FocusPolicy.TabFocus)
        self.whole_button.setToolTip(
            "Score the whole recording: also the time before the first and after the last seizure"
        )
        self.whole_button.clicked.connect(
            lambda: feed.change_settings(rules=replace(feed.view.rules, edges="whole"))
        )
        self._import_button = action_button(actions["import"])
        self._further_button = action_button(actions["scores"])
        self._lay_out()
        self.worker = Worker(self)
        self._soon = QTimer(self, singleShot=True, interval=_RESCORE_AFTER_MS, timeout=self._score_in_worker)
        feed.on_change(Change.CONTENT, self._follow)
        preferences.changed.connect(self._follow)

    @property
    def is_behind(self) -> bool:
        return self._soon.isActive() or self.worker.busy

    def _lay_out(self) -> None:
        text, buttons = QWidget(), QHBoxLayout()
        buttons.setSpacing(4)
        for button in (self.whole_button, self._import_button, self._further_button):
            button.setFont(small_font())
            button.hide()
            buttons.addWidget(button)
        buttons.addStretch(1)
        column = QVBoxLayout(text)
        column.setContentsMargins(8, 2, 4, 1)
        column.setSpacing(2)
        column.addWidget(self.sentence)
        column.addWidget(self.main)
        column.addWidget(self.remarks)
        column.addStretch(1)
        column.addLayout(buttons)
        self.closer.setFont(small_font())
        buttons.addWidget(self.closer)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(0)
        scrolling = Scrolling(text)
        scrolling.setMinimumWidth(_LEAST_TEXT_PX)
        row.addWidget(scrolling, 1)
        row.setSizeConstraint(QHBoxLayout.SizeConstraint.SetNoConstraint)
        self.setMinimumSize(*_LEAST_PX)
        for plot in (self.plot, self.sweep):
            row.addWidget(plot)

    def resizeEvent(self, event: QResizeEvent) -> None:
        for plot in (self.plot, self.sweep):
            plot.setFixedWidth(min(self.height() + 8, round(self.width() * _PLOT_SHARE)))

    def eventFilter(self, watched: QWidget, event: QEvent) -> bool:
        """Bring the further figures up to date as they come into sight."""
        if event.type() == QEvent.Type.Show:
            self._follow()
        return False

    def _follow(self) -> None:
        """Show the new scores; those of a very long list a moment later, so that no key waits for them."""
        self.worker.cancel()
        if not self._feed.is_open:
            return
        view = self._feed.view
        self.setVisible(not view.blind)
        if view.sighted and len(view.sighted.cases) > _MOST_SCORED_AT_ONCE:
            self._soon.start()
        else:
            self._soon.stop()
            self._display(view)

    def _score_in_worker(self) -> None:
        if self._feed.is_open and (seen := self._feed.view.sighted):
            show = partial(self._display, self._feed.view)
            self.worker.submit("scores", partial(_figures_of, seen.scores), lambda _: show(), lambda _: None)

    def _display(self, view: AuditView) -> None:
        seen, theme = view.sighted, self._preferences.theme
        if seen is None:
            return
        is_scored = words.has_something_to_score(view, seen)
        self.sentence.setText(worded_for(view.event_type, words.sentence(view, seen)))
        self.remarks.setText(worded_for(view.event_type, words.remarks(view, seen)))
        self.plot.display(seen.scores if is_scored else None)
        self.sweep.display(None if is_scored else seen.findings)
        for widget in (self.plot, self.main, self._further_button):
            widget.setVisible(is_scored)
        for widget in (self.sweep, self._import_button):
            widget.setVisible(not is_scored)
        if is_scored:
            self.main.display(seen, theme)
        if self.further.isVisible():
            self.further.display(seen, theme)
        self.closer.setVisible(is_scored and self.plot.is_crowded)
        self.whole_button.setVisible(is_scored and any(map(_ends_matter, seen.scores)))
