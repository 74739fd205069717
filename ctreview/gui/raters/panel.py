"""How well each pair of raters agrees, with the reviewer among them."""

from collections.abc import Callable, Mapping, Sequence

from PyQt6.QtGui import QAction, QShowEvent
from PyQt6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from ctreview.gui.session.feed import Feed
from ctreview.gui.widgets.fields import action_button, faint_label
from ctreview.gui.widgets.table import TableColumn, TextTable
from ctreview.project.agreement_words import AGREEMENT_COLUMNS, AGREEMENT_NOTE
from ctreview.review.audit.change import Change
from ctreview.review.audit.opinions import agreement_of
from ctreview.scoring.agreement import Agreement

_NAME_COLUMNS = 2
_LATER_EDITS = (
    "These lanes hold edits made after a scorer could see another's answers. Review > Agreement of the "
    "scorers compares the independent ones."
)


class AgreementTable(TextTable):
    def __init__(self) -> None:
        self._pairs: Sequence[Agreement] = []
        columns = []
        for position, (title, text) in enumerate(AGREEMENT_COLUMNS.items()):
            is_figure = position >= _NAME_COLUMNS
            widest = f"{title}  " if is_figure else ""
            columns.append(TableColumn(title, self._by_row(text), widest, AGREEMENT_NOTE, is_figure))
        super().__init__("Agreement between raters", columns)

    def show_pairs(self, pairs: Sequence[Agreement]) -> None:
        self.display(0)
        self._pairs = pairs
        self.display(len(pairs))

    def _by_row(self, text: Callable[[Agreement], str]) -> Callable[[int], str]:
        return lambda row: text(self._pairs[row])


class RatersPanel(QWidget):
    def __init__(self, feed: Feed, actions: Mapping[str, QAction]) -> None:
        super().__init__()
        self._feed = feed
        self.table = AgreementTable()
        self.note = faint_label(_LATER_EDITS, wrap=True)
        self.note.hide()
        buttons = QVBoxLayout()
        for name in ("add_rater", "next_disagreement", "start_from_majority", "remove_rater"):
            button = action_button(actions[name])
            button.setSizePolicy(self.sizePolicy().horizontalPolicy(), button.sizePolicy().verticalPolicy())
            buttons.addWidget(button)
        buttons.setSpacing(2)
        buttons.addStretch()
        row = QHBoxLayout(self)
        row.setContentsMargins(4, 4, 4, 0)
        row.addLayout(buttons)
        row.addWidget(self.table, 1)
        row.addWidget(self.note, 1)
        feed.on_change(Change.CONTENT, self._display)

    def showEvent(self, event: QShowEvent) -> None:
        self._display()

    def _display(self) -> None:
        if self.isVisible() and self._feed.is_open:
            view = self._feed.view
            opinions = view.sighted.opinions() if view.sighted else []
            self.table.show_pairs(agreement_of(opinions, view.signal))
            is_withheld = bool(view.sighted and view.answers and not opinions)
            self.table.setVisible(not is_withheld)
            self.note.setVisible(is_withheld)
