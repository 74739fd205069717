"""The status bar: the cursor's read-out, refusals, the worker's progress, and whether all is saved."""

from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtWidgets import QSizePolicy, QStatusBar

from ctreview.gui.session.feed import Feed
from ctreview.gui.widgets.advice import for_window
from ctreview.gui.widgets.fields import ElidedLabel, plain_label, tint, tooltip
from ctreview.gui.widgets.preferences import Preferences
from ctreview.gui.widgets.progress import ProgressStrip
from ctreview.gui.widgets.worker import Worker

_MESSAGE_MS = 9000


class StatusBar(QStatusBar):
    def __init__(self, feed: Feed, worker: Worker, preferences: Preferences) -> None:
        super().__init__(sizeGripEnabled=False)
        self._feed, self._preferences = feed, preferences
        self.message, self.decided, self.saved = ElidedLabel(), ElidedLabel(faint=True), plain_label()
        self.decided.setFixedWidth(self.fontMetrics().horizontalAdvance("88,888 of 88,888 decided  "))
        self.decided.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Preferred)
        self.decided.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.progress = ProgressStrip(worker)
        self._holding = QTimer(self, singleShot=True, interval=_MESSAGE_MS, timeout=lambda: self.read_out(""))
        self.addWidget(self.message, 1)
        for widget in (self.progress, self.decided, self.saved):
            self.addPermanentWidget(widget)
        self.setContentsMargins(6, 0, 8, 0)
        self.setFixedHeight(self.progress.sizeHint().height() + 4)
        self._is_in_use = False  # the start page shows the progress itself
        self.progress.shown.connect(lambda shown: self.progress.setVisible(shown and self._is_in_use))
        feed.refused.connect(lambda text: self.say(text, is_warning=True))
        feed.saved.connect(self._show_saved)
        feed.changed.connect(self._show_decided)
        feed.project_page_changed.connect(self._show_decided)
        preferences.changed.connect(
            lambda: self._show_saved(self.saved.text() == "Saved") if feed.is_open else None
        )

    def say(self, text: str, *, is_warning: bool = False) -> None:
        """Show a message that stays a while, even if the mouse moves."""
        theme = self._preferences.theme
        self.message.setText(for_window(text))
        tint(self.message, theme.caution if is_warning else theme.ink)
        self._holding.start()

    def start_afresh(self) -> None:
        """Clear what was said of the last review, for another or for a project."""
        self._is_in_use = True
        self.decided.setText("")
        self.saved.clear()

    def read_out(self, text: str) -> None:
        if not self._holding.isActive():
            self.message.setText(text)
            tint(self.message, self._preferences.theme.ink)

    def _show_saved(self, saved: bool) -> None:
        theme = self._preferences.theme
        self.saved.setText("Saved" if saved else "Not saved")
        review = self._feed.view.review_path if self._feed.is_open else "its session's review"
        self.saved.setToolTip(tooltip(f"Every edit goes straight into {review}"))
        tint(self.saved, theme.ink if saved else theme.caution)

    def _show_decided(self) -> None:
        decided, cases = (self._feed.project_page or self._feed.view).progress
        if self._feed.project_page and self._feed.sessions_to_come:
            self.decided.setText(f"{decided:,} decided  ")
            return
        self.decided.setText(f"{decided:,} of {cases:,} decided  " if decided < cases else "Done  ")
