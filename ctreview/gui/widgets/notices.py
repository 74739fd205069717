"""The strip above the viewer: what needs saying, with the next step beside it."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QPalette
from PyQt6.QtWidgets import QHBoxLayout, QPushButton, QWidget

from ctreview.gui.widgets.fields import plain_label, tooltip
from ctreview.gui.widgets.preferences import Preferences
from ctreview.gui.widgets.theme import mix

_MOST_CHARACTERS = 330


class Offer(NamedTuple):
    title: str
    take: Callable[[], object]


class Notice(NamedTuple):
    text: str
    offers: Sequence[Offer] = ()
    is_warning: bool = True
    holds: Callable[[], bool] | None = None  # a posted notice goes once this is false


class NoticeBar(QWidget):
    """A bar with one notice: the oldest that was posted, or else the one that the audit's state calls for."""

    def __init__(self, preferences: Preferences) -> None:
        super().__init__(autoFillBackground=True)
        self._preferences = preferences
        self.posted: list[Notice] = []
        self._standing: Notice | None = None
        self._dismissed: set[str] = set()
        self._drawn: tuple[object, ...] = ()
        self.label = plain_label(wrap=True)
        self.label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.label.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.buttons: list[QPushButton] = []
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(8, 4, 4, 4)
        self._row.addWidget(self.label, 1)
        self.hide()
        preferences.changed.connect(self._display)

    @property
    def notice(self) -> Notice | None:
        if self.posted:
            return self.posted[0]
        return self._standing if self._standing and self._standing.text not in self._dismissed else None

    def post(self, notice: Notice) -> None:
        self.posted.append(notice)
        self._display()

    def stand(self, notice: Notice | None) -> None:
        self._standing = notice
        self.posted[:] = [each for each in self.posted if each.holds is None or each.holds()]
        self._display()

    def clear(self) -> None:
        self.posted.clear()
        self._dismissed.clear()

    def _dismiss(self) -> None:
        if self.posted:
            self.posted.pop(0)
        elif self._standing:
            self._dismissed.add(self._standing.text)
        self._display()

    def _take(self, position: int) -> None:
        if notice := self.notice:
            if self.posted:
                self._dismiss()
            notice.offers[position].take()

    def _display(self) -> None:
        notice, theme = self.notice, self._preferences.theme
        self.setVisible(notice is not None)
        if notice is None:
            return
        titles = [offer.title for offer in notice.offers]
        titles.append(f"Next message ({len(self.posted) - 1} more)" if len(self.posted) > 1 else "Dismiss")
        if (notice.text, titles, theme) == self._drawn:
            return
        self._drawn = notice.text, titles, theme
        shortened = len(notice.text) > _MOST_CHARACTERS or notice.text.count("\n") > 2
        text = (
            " ".join(notice.text.split())[:_MOST_CHARACTERS] + "… (in full under Messages)"
            if shortened
            else notice.text
        )
        self.label.setText(text)
        self.label.setToolTip(tooltip(notice.text) if shortened else "")
        palette = QPalette()
        background = theme.caution_paper if notice.is_warning else mix(theme.paper, theme.accent, 0.14)
        palette.setColor(QPalette.ColorRole.Window, background)
        self.setPalette(palette)
        for button in self.buttons:
            button.hide()
            button.deleteLater()
        self.buttons = [
            QPushButton(title, focusPolicy=Qt.FocusPolicy.TabFocus, accessibleName=title) for title in titles
        ]
        for position, button in enumerate(self.buttons):
            button.clicked.connect(
                self._dismiss if position == len(notice.offers) else lambda _, p=position: self._take(p)
            )
            self._row.addWidget(button)
