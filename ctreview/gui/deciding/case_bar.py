"""The current case in words, its edges, and the buttons that decide it."""

from collections.abc import Mapping
from functools import partial

from PyQt6.QtGui import QAction, QResizeEvent
from PyQt6.QtWidgets import QHBoxLayout, QLineEdit, QSizePolicy, QVBoxLayout, QWidget

from ctreview.core.errors import InputError
from ctreview.core.event_types import event_type_named, worded_for
from ctreview.core.timetext import format_time, parse_time
from ctreview.core.words import counted
from ctreview.gui.edges.words import describe_misfit
from ctreview.gui.raters.words import describe_answers
from ctreview.gui.viewer.state import ViewerState
from ctreview.gui.widgets.fields import ElidedLabel, action_button, bold, faint_label
from ctreview.review.audit.editor import Edge
from ctreview.review.cases.cases import KINDS
from ctreview.review.cases.verdicts import CHECK_EDGES, OTHER_TYPE

_EDGES: tuple[Edge, Edge] = ("onset", "offset")
_ROOMY_PX = 1300


class CaseBar(QWidget):
    def __init__(self, state: ViewerState, actions: Mapping[str, QAction]) -> None:
        super().__init__()
        self._state, self._feed = state, state.feed
        self.headline, self.detail = bold(ElidedLabel()), ElidedLabel(faint=True)
        words, row = QVBoxLayout(), QHBoxLayout(self)
        words.setSpacing(0)
        words.addWidget(self.headline)
        words.addWidget(self.detail)
        row.setContentsMargins(8, 1, 6, 2)
        row.setSpacing(4)
        row.addLayout(words, 1)
        self.fields: dict[Edge, QLineEdit] = {}
        self._spare: list[QWidget] = []  # in a narrow window, they give way to the words
        for edge in _EDGES:
            field = self.fields[edge] = QLineEdit(accessibleName=edge.capitalize())
            field.setToolTip(f"Type the {edge} as seconds or h:mm:ss, and press Enter")
            field.setFixedWidth(field.fontMetrics().horizontalAdvance("000:00:00.000") + 8)
            field.editingFinished.connect(partial(self._typed, edge))
            label, button = faint_label(edge.capitalize()), action_button(actions[f"take_{edge}"])
            self._spare.append(button)
            for widget in (label, field, button):
                row.addWidget(widget)
        row.addSpacing(12)
        for name in ("accept", "reject", "unsure", "edge_mode", "gallery"):
            button = action_button(actions[name])
            button.setMinimumSize(
                button.fontMetrics().horizontalAdvance("Unsure (U)") + 8, button.sizeHint().height() + 4
            )
            row.addWidget(button)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        state.changed.connect(self._display)

    def resizeEvent(self, event: QResizeEvent) -> None:
        for widget in self._spare:
            widget.setVisible(self.width() >= _ROOMY_PX)

    def _typed(self, edge: Edge) -> None:
        field, target = self.fields[edge], self._feed.view.target
        if not (field.isModified() and target):
            return
        text, start = field.text(), self._state.clock_start
        field.setModified(False)
        try:
            self._feed.move_edge(edge, parse_time(text, start, near_s=target[0]), target)
        except InputError as error:
            self._feed.refused.emit(str(error))
            self._display()

    def _display(self) -> None:
        target = self._feed.view.target
        for position, field in enumerate(self.fields.values()):
            field.setEnabled(target is not None)
            if not field.isModified():  # a result that arrives must not wipe what is being typed
                field.setText(format_time(target[position], self._state.clock_start) if target else "")
        headline, detail = self._words()
        self.headline.setText(worded_for(self._feed.view.event_type, headline))
        self.detail.setText(detail)

    def _words(self) -> tuple[str, str]:
        view = self._feed.view
        row, shown, seen = view.current_row, view.row_count, view.sighted
        if view.target_is_excluded:
            return "A span that is left out of the scores.", "Drag its edges, or press Del."
        if row is None and view.is_visiting:
            return "A stretch that no case covers.", "Shift+drag adds a seizure. Enter returns to the page."
        if row is None:
            if not view.progress[1]:
                return "There is nothing to review.", "Lower the threshold, or Shift+drag to add a seizure."
            if not shown:
                return "No case passes the filter.", "Choose all kinds and any status to see them."
            return f"{counted(shown, 'case')} on show.", "Press Down, or click one."
        case_row = view.row(row)
        details = [case_row.status.capitalize() + (f" ({case_row.how})" if case_row.how else "")]
        if case_row.words:
            details.append(f"“{' '.join(case_row.words.splitlines())}”")
        if case_row.status == CHECK_EDGES:
            keys = "W takes the proposed edges; K keeps the Reviewed ones"
            return f"{row + 1} of {shown}. {describe_misfit(view)}", keys
        if case_row.status == OTHER_TYPE:
            return f"{row + 1} of {shown}. This lies in an event of another type.", "It needs no decision."
        if view.is_visiting:
            details[0] += " (Enter returns to the page)"
        if answers := view.answers_here:
            return f"{row + 1} of {shown}. {describe_answers(answers)}", details[0]
        if seen is None:
            return f"{row + 1} of {shown}. Is this a seizure?", "; ".join(details)
        case = seen.rows[row]
        if view.target and not event_type_named(view.event_type).is_point:
            details.insert(1, f"lasts {view.target[1] - view.target[0]:.1f} s")
        if seen.findings.opinion is None:
            details.append("the order is provisional while the rhythm is measured")
        if view.misfit and view.targets != view.trains:
            details.append("the dashed edges fit the discharge better (W)")
        kind = seen.cases.kind(case)
        onset_s, offset_s = seen.cases.edge_errors_s[:, case]
        if kind in ("match", "boundary", "split", "merge"):
            details.append(f"detector's onset {onset_s:+.2f} s, offset {offset_s:+.2f} s".replace("-", "−"))
        if seen.raters and seen.cases.raters_differ[case]:
            details.append("the raters differ")
        sentence = KINDS[kind] if seen.expert or kind != "extra" else "The detector found a seizure here."
        return f"{row + 1} of {shown}. {sentence}", "; ".join(details)
