"""The table of cases, and the choice of their order and filter."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from PyQt6.QtWidgets import QHBoxLayout, QWidget

from ctreview.core.arrays import Floats
from ctreview.core.timetext import format_time
from ctreview.gui.panels.fields import Choice, faint_label
from ctreview.gui.panels.table import Column, Table
from ctreview.gui.viewer.stage import Stage
from ctreview.review.audit import Audit
from ctreview.review.marks import DEFAULT_LABEL
from ctreview.review.queue import ALL, KIND_FILTERS, STATUS_FILTERS

# The order that each column's heading sorts by
_ORDERS = ("time", "kind", "status", "duration", "amplitude_mv", "rhythm", "agreement", "suspicion", None)
_ASCENDING_FIRST = ("time", "kind", "status")
_SHOWN_BLIND = ("time", "status", None)
_BLIND_STATUSES = {"accepted": "seizure", "edited": "seizure", "added": "seizure", "rejected": "no seizure"}


def status_of(audit: Audit, case: int) -> str:
    """In blind review, "added" would tell who proposed the case."""
    status = audit.verdicts.status(case)
    return _BLIND_STATUSES.get(status, status) if audit.blind else status


class CaseTable(Table):
    def __init__(self, stage: Stage) -> None:
        self._stage, self._session = stage, stage.session
        super().__init__("Cases", self._columns())
        header = self.horizontalHeader()
        header.setSectionsClickable(True)
        header.sectionClicked.connect(self._sort)
        self.pressed.connect(lambda index: self._go_to(index.row()))
        stage.changed.connect(self._display)

    def _columns(self) -> list[Column]:
        session = self._session

        def of_case(text: Callable[[Audit, int], str]) -> Callable[[int], str]:
            return lambda row: text(session.audit, int(session.audit.queue.rows[row]))

        def figure(values: Callable[[Audit], Floats], pattern: str) -> Callable[[int], str]:
            def text(audit: Audit, case: int) -> str:
                value = values(audit)[case]
                return "–" if math.isnan(value) else pattern.format(value, len(audit.findings.swept))

            return of_case(text)

        def evidence(name: str, pattern: str) -> Callable[[int], str]:
            return figure(lambda audit: audit.cases.evidence[name], pattern)

        def length(audit: Audit, case: int) -> str:
            onset_s, offset_s = audit.cases.spans[case]
            return f"{offset_s - onset_s:.1f} s"

        def onset(audit: Audit, case: int) -> str:
            # Blind, a start that differed from the interval's own would show that both lanes have it.
            marks = audit.verdicts.marks(case) if audit.blind else []
            return format_time(
                marks[0].onset_s if marks else audit.cases.spans[case][0], self._stage.clock_start, 1
            )

        def words(audit: Audit, case: int) -> str:
            label = audit.text(case, "label")
            return ": ".join(
                filter(None, ("" if label == DEFAULT_LABEL else label, audit.text(case, "note")))
            )

        return [
            Column("Time", of_case(onset), "000:00:00.0", "Where the case begins"),
            Column(
                "Kind",
                of_case(lambda audit, case: audit.cases.kind(case)),
                "boundary",
                "How the expert and the algorithm differ",
            ),
            Column("Status", of_case(status_of), "no seizure", "What has been decided"),
            Column("Length", of_case(length), "Length▾ ", "From its first onset to its last offset", True),
            Column(
                "Amplitude", evidence("amplitude_mv", "{:.3g} mV"), "Amplitude▾ ", "Root mean square", True
            ),
            Column(
                "Rhythm",
                evidence("rhythm", "{:.2f}"),
                "Rhythm▾ ",
                "Autocorrelation at 5–12 Hz; 1 is a perfect spike-wave rhythm",
                True,
            ),
            Column(
                "Sweep",
                evidence("agreement", "{:.0f} of {}"),
                "88 of 88▾",
                "How many thresholds of the ROC sweep detect it",
                True,
            ),
            Column(
                "Doubt",
                figure(lambda audit: audit.cases.suspicion, "{:.2f}"),
                "Doubt▾ ",
                "From 0 to 1: how strongly the evidence suggests that the annotations are wrong here",
                True,
            ),
            Column("Note", of_case(words), tip="Its label and its note"),
        ]

    def _go_to(self, row: int) -> None:
        case = int(self._session.audit.queue.rows[row])
        self._session.do(lambda editor: editor.go_to(case), frame=True)

    def _sort(self, position: int) -> None:
        order, arrangement = _ORDERS[position], self._session.audit.arrangement
        if order and not self._session.audit.blind:
            again = order == arrangement.order
            descending = not arrangement.descending if again else order not in _ASCENDING_FIRST
            self._session.adjust(arrangement=replace(arrangement, order=order, descending=descending))
        self._display()

    def _display(self) -> None:
        audit = self._session.audit
        for position, order in enumerate(_ORDERS):
            self.setColumnHidden(position, audit.blind and order not in _SHOWN_BLIND)
        arrow = "▾ " if audit.arrangement.descending else "▴ "
        self.mark_heading(None if audit.blind else _ORDERS.index(audit.arrangement.order), arrow)
        self.display(len(audit.queue.rows), audit.queue.row_of(audit.current))


class CaseFilters(QWidget):
    def __init__(self, stage: Stage) -> None:
        super().__init__()
        self._session = stage.session
        orders: dict[object, str] = {("suspicion", True): "likely mistakes first", ("time", False): "by time"}
        self.order = Choice(orders, lambda order: self._arrange(order=order[0], descending=order[1]))
        self.order.setPlaceholderText("by a column")
        self.kind = Choice(
            {k: "all kinds" if k == ALL else k for k in KIND_FILTERS}, lambda k: self._arrange(kind=k)
        )
        self.status = Choice(
            {s: "any status" if s == ALL else s for s in STATUS_FILTERS}, lambda s: self._arrange(status=s)
        )
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 1)
        row.addWidget(faint_label("Show"))
        for choice, name in (
            (self.kind, "Kind of case"),
            (self.status, "Status of case"),
            (self.order, "Order of cases"),
        ):
            choice.setAccessibleName(name)
            choice.setToolTip(name)
            row.addWidget(choice)
        stage.changed.connect(self._display)

    def _arrange(self, **changes: Any) -> None:
        self._session.adjust(arrangement=replace(self._session.audit.arrangement, **changes))

    def _display(self) -> None:
        audit = self._session.audit
        self.setVisible(not audit.blind)
        self.order.display((audit.arrangement.order, audit.arrangement.descending))
        self.kind.display(audit.arrangement.kind)
        self.status.display(audit.arrangement.status)
