"""The table of cases, and the choice of their order and filter."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from PyQt6.QtGui import QResizeEvent
from PyQt6.QtWidgets import QHBoxLayout, QWidget

from ctreview.core.arrays import Floats
from ctreview.core.event_types import SEIZURE, event_type_named
from ctreview.gui.viewer.state import ViewerState
from ctreview.gui.widgets.fields import ChoiceBox
from ctreview.gui.widgets.table import TableColumn, TextTable
from ctreview.review.assist.activity import ACTIVITY_ROLES
from ctreview.review.assist.evidence import FEATURES
from ctreview.review.audit.view import Sighted
from ctreview.review.cases.cases import DETECTED_KIND, Cases
from ctreview.review.cases.queue import KIND_FILTERS, STATUS_FILTERS
from ctreview.review.storage.settings import ALL

# The evidence of long seizures and of spikes, which has columns only for those types
_OTHER_FEATURES = ("strength", "steadiness", "evolution", "flattening", "isolation", "abruptness", "unrest")
# The order that each column's heading sorts by
_ORDERS = (
    *("time", "kind", "status", "duration", "amplitude", "strength"),
    *_OTHER_FEATURES,
    *ACTIVITY_ROLES,
    *("agreement", "doubt", None, None),
)
_ASCENDING_FIRST = ("time", "kind", "status")
_SHOWN_BLIND = ("time", "status", None)
# In this order, where the table is narrow
_GIVING_WAY = (
    "How",
    "Found at",
    "Rhythm",
    "Amplitude",
    *map(str.capitalize, _OTHER_FEATURES[::-1]),
    "Movement",
    "Muscle",
    "Doubt",
)
_LEAST_NOTE_PX = 100


class CaseTable(TextTable):
    def __init__(self, state: ViewerState) -> None:
        self._state, self._feed = state, state.feed
        columns = self._columns()
        super().__init__("Cases", columns)
        self._titles = [column.title for column in columns]
        self._widths_px = [self.columnWidth(position) for position in range(len(columns) - 1)]
        header = self.horizontalHeader()
        header.setSectionsClickable(True)
        header.sectionClicked.connect(self._sort)
        self.pressed.connect(lambda index: self._go_to(index.row()))
        state.changed.connect(self._display)

    def _columns(self) -> list[TableColumn]:
        feed = self._feed

        def sighted(text: Callable[[Sighted, int], str]) -> Callable[[int], str]:
            return lambda row: text(seen, int(seen.rows[row])) if (seen := feed.view.sighted) else ""

        def figure(values: Callable[[Cases], Floats], pattern: str) -> Callable[[int], str]:
            def text(seen: Sighted, case: int) -> str:
                value = values(seen.cases)[case]
                return "–" if math.isnan(value) else pattern.format(value, len(seen.findings.swept))

            return sighted(text)

        def evidence(name: str, pattern: str) -> Callable[[int], str]:
            return figure(lambda cases: cases.evidence[name], pattern)

        def other_feature(name: str) -> TableColumn:
            title = name.capitalize()
            if name == "strength":
                return TableColumn(title, evidence(name, "{:.1f}"), f"{title}▾ ", "In the level's unit", True)
            pattern = "{:.1f} ×" if FEATURES[name].is_multiple else "{:.2f}"
            return TableColumn(title, evidence(name, pattern), f"{title}▾ ", FEATURES[name].meaning, True)

        def activity(name: str) -> TableColumn:
            title = name.capitalize()
            tip = f"The {ACTIVITY_ROLES[name]} channel's level during the case, as a multiple of its mean"
            return TableColumn(title, evidence(name, "{:.1f} ×"), f"{title}▾ ", tip, True)

        def extent(seen: Sighted, case: int) -> str:
            onset_s, offset_s = seen.cases.spans[case]
            return f"{offset_s - onset_s:.1f} s"

        def onset(row: int) -> str:
            return self._state.time_text(feed.view.row(row).onset_s, 1)

        return [
            TableColumn("Time", onset, "00 Mar 00:00:00.0", "Where the case begins"),
            TableColumn(
                "Kind",
                sighted(lambda seen, case: seen.cases.shown_kind(case)),
                "overlooked",
                "How the expert and the algorithm differ",
            ),
            TableColumn(
                "Status", lambda row: feed.view.row(row).status, "check edges", "What has been decided"
            ),
            TableColumn(
                "Extent",
                sighted(extent),
                "Extent▾ ",
                "From the first onset to the last offset, in any lane or in its train of spikes",
                True,
            ),
            TableColumn(
                "Amplitude",
                evidence("amplitude", "{:.1f} ×"),
                "Amplitude▾ ",
                "Of its spikes, as a multiple of the background",
                True,
            ),
            TableColumn(
                "Rhythm",
                evidence("strength", "{:.2f}"),
                "Rhythm▾ ",
                "The rhythm detector's strength; 1 is a perfect train of spikes",
                True,
            ),
            *map(other_feature, _OTHER_FEATURES),
            *map(activity, ACTIVITY_ROLES),
            TableColumn(
                "Found at",
                evidence("agreement", "{:.0f} of {}"),
                "Found at▾ ",
                "At how many of the ROC curve's thresholds it is found",
                True,
            ),
            TableColumn(
                "Doubt",
                figure(lambda cases: cases.doubt, "{:.2f}"),
                "Doubt▾ ",
                "From 0 to 1: how strongly the evidence suggests that the annotations are wrong here",
                True,
            ),
            TableColumn("How", lambda row: feed.view.row(row).how, "by a sample", "How it was decided"),
            TableColumn("Note", lambda row: feed.view.row(row).words, tip="Its label and its note"),
        ]

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self._feed.is_open:
            self._fit_columns()

    def _fit_columns(self) -> None:
        """Hide what blind review must not show, and then whatever would leave the notes no room."""
        view = self._feed.view
        hidden = {n for n, order in enumerate(_ORDERS) if view.blind and order not in _SHOWN_BLIND}
        hidden |= set(map(self._titles.index, self._titles_of_other_types()))
        hidden |= {_ORDERS.index(name) for name in ACTIVITY_ROLES if name not in view.montage.activity.levels}
        time_px = self.fontMetrics().horizontalAdvance(self._state.time_text(0, 1) + "0000")
        self._widths_px[0] = time_px
        for position in map(self._titles.index, _GIVING_WAY):
            used_px = sum(width_px for n, width_px in enumerate(self._widths_px) if n not in hidden)
            is_sorted_by = _ORDERS[position] == view.arrangement.order
            if used_px + _LEAST_NOTE_PX > self.viewport().width() and not is_sorted_by:
                hidden.add(position)
        self.setColumnWidth(0, time_px)
        for position in range(len(_ORDERS)):
            self.setColumnHidden(position, position in hidden)

    def _titles_of_other_types(self) -> set[str]:
        """Return the columns of evidence that do not suit the type under review."""
        seen = self._feed.view.sighted
        specialist = seen and seen.findings.opinion and seen.findings.opinion.specialist
        titles = {name.capitalize() for name in _OTHER_FEATURES}
        if not specialist:
            return titles
        return (titles | {"Rhythm", "Amplitude"}) - {each.name.capitalize() for each in specialist.features}

    def _go_to(self, row: int) -> None:
        self._feed.go_to_row(row)

    def _sort(self, position: int) -> None:
        order, arrangement = _ORDERS[position], self._feed.view.arrangement
        if order and not self._feed.view.blind:
            again = order == arrangement.order
            descending = not arrangement.descending if again else order not in _ASCENDING_FIRST
            self._feed.change_settings(arrangement=replace(arrangement, order=order, descending=descending))
        self._display()

    def _display(self) -> None:
        view = self._feed.view
        self._fit_columns()
        arrow = "▾ " if view.arrangement.descending else "▴ "
        is_by_column = not view.blind and view.arrangement.order in _ORDERS
        sorted_by = (
            n
            for n, order in enumerate(_ORDERS)
            if order == view.arrangement.order and not self.isColumnHidden(n)
        )
        self.mark_heading(next(sorted_by, None) if is_by_column else None, arrow)
        self.display(view.row_count, view.current_row)


class CaseFilters(QWidget):
    def __init__(self, state: ViewerState) -> None:
        super().__init__()
        self._feed = state.feed
        orders: dict[object, str] = {
            ("doubt", True): "likely mistakes first",
            ("time", False): "by time",
            ("looks", False): "look-alikes together",
            ("clearness", False): "unclear first",
            ("learned", True): "likely seizures first",
        }
        self.order = ChoiceBox(orders, lambda order: self._arrange(order=order[0], descending=order[1]))
        self.order.setPlaceholderText("by a column")
        self.kind = ChoiceBox(
            {k: "all kinds" if k == ALL else k for k in KIND_FILTERS}, lambda k: self._arrange(kind=k)
        )
        self.status = ChoiceBox(
            {s: "any status" if s == ALL else s for s in STATUS_FILTERS}, lambda s: self._arrange(status=s)
        )
        self.event_type = ChoiceBox({}, self._feed.type_asked.emit)
        self.event_type.setSizeAdjustPolicy(ChoiceBox.SizeAdjustPolicy.AdjustToContents)
        self._types: list[str] = []
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 1)
        row.setSpacing(3)
        for choice, name in (
            (self.event_type, "Type of event"),
            (self.kind, "Kind of case"),
            (self.status, "Status of case"),
            (self.order, "Order of cases"),
        ):
            choice.setAccessibleName(name)
            choice.setToolTip(name)
            row.addWidget(choice)
        state.changed.connect(self._display)

    def _arrange(self, **changes: Any) -> None:
        self._feed.change_settings(arrangement=replace(self._feed.view.arrangement, **changes))

    def _display(self) -> None:
        view = self._feed.view
        self.setVisible(not view.blind)
        if view.event_types != self._types:
            self._types = view.event_types
            self.event_type.offer({name: event_type_named(name).plural for name in self._types})
            self.event_type.setVisible(self._types != [SEIZURE])
        self.event_type.display(view.event_type)
        has_list = bool(view.sighted and view.sighted.expert)
        self.order.setItemText(0, "likely mistakes first" if has_list else "clearest first")
        self.kind.setItemText(KIND_FILTERS.index("extra"), "extra" if has_list else DETECTED_KIND)
        self.order.display((view.arrangement.order, view.arrangement.descending))
        self.kind.display(view.arrangement.kind)
        self.status.display(view.arrangement.status)
