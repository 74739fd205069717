"""The current case in words, its edges, and the buttons that decide it."""

from collections.abc import Mapping
from functools import partial

from PyQt6.QtGui import QAction
from PyQt6.QtWidgets import QHBoxLayout, QLineEdit, QSizePolicy, QVBoxLayout, QWidget

from ctreview.core.timetext import format_time, parse_time
from ctreview.core.words import counted
from ctreview.gui.panels.case_table import status_of
from ctreview.gui.panels.fields import ElidedLabel, action_button, faint_label
from ctreview.gui.viewer.stage import Stage
from ctreview.review.cases import KINDS
from ctreview.review.editor import Edge, Editor

_EDGES: tuple[Edge, Edge] = ("onset", "offset")


class CaseBar(QWidget):
    def __init__(self, stage: Stage, actions: Mapping[str, QAction]) -> None:
        super().__init__()
        self._stage, self._session = stage, stage.session
        self.headline, self.detail = ElidedLabel(), ElidedLabel(faint=True)
        font = self.headline.font()
        font.setBold(True)
        self.headline.setFont(font)
        top, bottom = QHBoxLayout(), QHBoxLayout()
        top.addWidget(self.headline, 1)
        for name in ("accept", "reject", "unsure"):
            button = action_button(actions[name])
            button.setMinimumSize(
                button.fontMetrics().horizontalAdvance("Unsure (U)") + 20, button.sizeHint().height() + 4
            )
            top.addWidget(button)
        bottom.addWidget(self.detail, 1)
        self.fields: dict[Edge, QLineEdit] = {}
        for edge in _EDGES:
            field = self.fields[edge] = QLineEdit(accessibleName=edge.capitalize())
            field.setToolTip(f"Type the {edge} as seconds or h:mm:ss, and press Enter")
            field.setFixedWidth(field.fontMetrics().horizontalAdvance("000:00:00.000") + 8)
            field.editingFinished.connect(partial(self._typed, edge))
            for widget in (faint_label(edge.capitalize()), field, action_button(actions[f"take_{edge}"])):
                bottom.addWidget(widget)
        column = QVBoxLayout(self)
        column.setContentsMargins(6, 2, 4, 2)
        column.setSpacing(3)
        column.addLayout(top)
        column.addLayout(bottom)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        stage.changed.connect(self._display)

    def _typed(self, edge: Edge) -> None:
        field, target = self.fields[edge], self._session.editor.target
        if not (field.isModified() and target):
            return
        text, start = field.text(), self._stage.clock_start
        field.setModified(False)

        def move(editor: Editor) -> None:
            editor.move_edge(edge, parse_time(text, start, near_s=target.onset_s), target)

        self._session.do(move)

    def _display(self) -> None:
        target = self._session.editor.target
        for position, field in enumerate(self.fields.values()):
            field.setEnabled(target is not None)
            if not field.isModified():  # a result that arrives must not wipe what is being typed
                field.setText(format_time(target[:2][position], self._stage.clock_start) if target else "")
        headline, detail = self._words()
        self.headline.setText(headline)
        self.detail.setText(detail)

    def _words(self) -> tuple[str, str]:
        audit, target = self._session.audit, self._session.editor.target
        case, row, shown = audit.current, audit.queue.row_of(audit.current), len(audit.queue.rows)
        if target and target.mark and target.mark.layer == "excluded":
            return "A span that is left out of the scores.", "Drag its edges, or press Del."
        if case is None or row is None:
            if not len(audit.cases):
                return "There is nothing to review.", "Lower α, or Shift+drag to add a seizure."
            if not shown:
                return "No case passes the filter.", "Choose all kinds and any status to see them."
            return f"{counted(shown, 'case')} on show.", "Press Down, or click one."
        details = [status_of(audit, case).capitalize()]
        if audit.blind:
            return f"{row + 1} of {shown}. Is this a seizure?", details[0]
        kind = audit.cases.kind(case)
        onset_s, offset_s = audit.cases.edge_errors_s[:, case]
        if kind in ("match", "boundary", "split", "merge"):
            details.append(f"algorithm's onset {onset_s:+.2f} s, offset {offset_s:+.2f} s".replace("-", "−"))
        if audit.raters and audit.cases.raters_differ[case]:
            details.append("the raters differ")
        sentence = KINDS[kind] if audit.expert or kind != "extra" else "The algorithm found a seizure here."
        return f"{row + 1} of {shown}. {sentence}", "; ".join(details)
