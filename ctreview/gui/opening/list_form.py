"""The form that says how a list is read. It shows only the fields that the file needs."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from itertools import zip_longest
from typing import Any

from PyQt6.QtCore import pyqtSignal
from PyQt6.QtWidgets import (
    QComboBox,
    QDoubleSpinBox,
    QFormLayout,
    QLineEdit,
    QWidget,
)

from ctreview.core.errors import InputError
from ctreview.core.signal import Signal
from ctreview.formats.annotations.epochs import LONGEST_EPOCH_S
from ctreview.formats.annotations.flags import EVERY, ONLY, ColumnChoice
from ctreview.formats.annotations.markers import PAIR
from ctreview.formats.annotations.preview import Preview
from ctreview.formats.choices import AnnotationChoices
from ctreview.formats.words import UNIT_WORDS
from ctreview.gui.opening.list_labels import LabelFields
from ctreview.gui.opening.list_tables import SHOWN_ROWS, column_name, shortened

_FILTER_NAMES = ("Keep ro&ws", "and of those", "and of those")
_ROLES = {"onset": "&Onset", "offset": "O&ffset", "duration": "&Duration", "label": "&Label"}
_UNITS = {
    "": "As the file says",
    "s": "Seconds",
    "ms": "Milliseconds",
    "us": "Microseconds",
    "min": "Minutes",
    "h": "Hours",
    "samples": "Samples",
    "elapsed": "Time elapsed, h:mm:ss",
    "clock": "Clock time",
}
_DECIMALS = {"": "As the file says", "point": "Point: 1,234.5", "comma": "Comma: 1.234,5"}


class ListForm(QFormLayout):
    changed = pyqtSignal()  # its `choices` have

    def __init__(self, choices: AnnotationChoices, signal: Signal | None, *, for_exclusions: bool) -> None:
        super().__init__()
        self.choices = choices
        self._preview = Preview()
        self.setSpacing(6)
        self._add_table_fields()
        self._add_time_fields(signal)
        self._add_label_fields(for_exclusions)
        rare = (self._labels.type_box, self._sheet, self._animal, *self._filters, self._epoch, *self._markers)
        for control in rare:
            self.setRowVisible(control, False)  # until a preview shows that the file needs it

    @property
    def is_unticked(self) -> bool:
        """Whether every label is unticked.

        The reader takes an empty list of labels for no answer, and would choose some itself.
        """
        return self.choices.labels == [] and any(self._preview.label_counts)

    def focus_on_onset(self) -> None:
        self._columns["onset"].setFocus()

    def display(self, preview: Preview) -> None:
        self._preview = preview
        self._show_rows(preview)
        self._show_columns(preview)
        self._show_markers(preview)
        self._labels.display(preview, is_unticked=self.is_unticked)
        self.setRowVisible(self._labels.ticks, any(preview.label_counts))
        self._show_type_row()

    def _add_table_fields(self) -> None:
        self._sheet = self._add_box("&Sheet or array")
        self._sheet.activated.connect(self._choose_sheet)
        self._animal = self._add_box("&Animal")
        self._animal.activated.connect(lambda: self._change(animal=self._animal.currentData() or None))
        self._filters = [self._add_box(name) for name in _FILTER_NAMES]
        for position, box in enumerate(self._filters):
            box.activated.connect(lambda _, position=position: self._choose_rows(position))
        self._columns = {role: self._add_box(f"{name} column") for role, name in _ROLES.items()}
        for role, box in self._columns.items():
            box.activated.connect(lambda _, role=role: self._choose_column(role))

    def _add_time_fields(self, signal: Signal | None) -> None:
        self._unit = self._add_box("Times are &in")
        _fill(self._unit, _UNITS.items(), UNIT_WORDS.get((self.choices.time_unit or "").lower(), ""))
        self._unit.activated.connect(lambda: self._change(time_unit=self._unit.currentData() or None))
        self._epoch = QDoubleSpinBox()
        self._epoch.setDecimals(3)
        self._epoch.setRange(0, LONGEST_EPOCH_S)
        self._epoch.setSuffix(" s")
        self._epoch.setSpecialValueText("As the file says")
        self._epoch.setValue(self.choices.epoch_s or 0)
        self._epoch.setToolTip("How long each row lasts, in a list with one label for each epoch.")
        self._epoch.valueChanged.connect(lambda epoch_s: self._change(epoch_s=epoch_s or None))
        self._add("E&poch length", self._epoch)
        self._decimal = self._add_box("De&cimal mark")
        _fill(self._decimal, _DECIMALS.items(), self._given().keyed.get("decimal", ""))
        self._decimal.activated.connect(self._choose_decimal)
        self._start = QLineEdit(self.choices.start or "")
        own_start = signal and signal.start
        self._start.setPlaceholderText(
            f"{own_start:%Y-%m-%d %H:%M:%S}" if own_start else "[yyyy-mm-dd] hh:mm:ss"
        )
        self._start.setToolTip(
            "When the recording began. Only clock times and dates need it. "
            "For Unix times, add its time zone, such as +02:00."
        )
        self._start.textEdited.connect(lambda text: self._change(start=text.strip() or None))
        self._add("&Recording began", self._start)

    def _add_label_fields(self, for_exclusions: bool) -> None:
        self._markers = [self._add_box("S&tart marker"), self._add_box("&End marker")]
        for box in self._markers:
            box.activated.connect(self._choose_markers)
        self._labels = LabelFields(lambda labels: self._change(labels=labels), for_exclusions=for_exclusions)
        self._labels.ticks.currentRowChanged.connect(self._show_type_row)
        self._add("Labels to e&xclude" if for_exclusions else "Sei&zure labels", self._labels.ticks)
        self._add("Its t&ype", self._labels.type_box)

    def _add(self, name: str, control: QWidget) -> None:
        control.setAccessibleName(name.replace("&", ""))
        control.setFixedWidth(32 * control.fontMetrics().averageCharWidth())
        self.addRow(name, control)

    def _add_box(self, name: str) -> QComboBox:
        box = QComboBox()
        self._add(name, box)
        return box

    def _given(self) -> ColumnChoice:
        with suppress(InputError):
            return ColumnChoice.parse(self.choices.columns)
        return ColumnChoice()

    def _choose_sheet(self) -> None:
        self._unit.setCurrentIndex(0)
        self._decimal.setCurrentIndex(0)
        columns = ColumnChoice({"table": self._sheet.currentData()}).text()
        self._change(columns=columns, time_unit=None, labels=None, animal=None)

    def _choose_rows(self, position: int) -> None:
        column, table = list(self._preview.kinds)[position], self._preview.table
        names = (table.key_of(column), table.heading(column).lower()) if table else ()
        earlier = dict.fromkeys(ONLY + name for name in names)
        chosen = {f"{ONLY}{column}": self._filters[position].currentData()}
        self._change(columns=self._given().changed(earlier | chosen).text())

    def _choose_column(self, role: str) -> None:
        chosen = self._columns[role].currentData()
        for other, box in self._columns.items():
            # A column has one role, and a seizure one end.
            rival = {role, other} == {"offset", "duration"}
            if chosen and other != role and (rival or box.currentData() == chosen):
                box.setCurrentIndex(0)
        keyed = self._given().keyed
        items = keyed | {each: box.currentData() for each, box in self._columns.items()}
        if role != "label" and not items["label"] and "label" not in keyed:
            del items["label"]  # nobody has said that there is none, so it is still looked for
        if self._sheet.count() > 1:
            items["table"] = self._sheet.currentData()
        self._change(
            columns=ColumnChoice(items).text(), labels=None if role == "label" else self.choices.labels
        )

    def _choose_decimal(self) -> None:
        self._change(columns=self._given().changed({"decimal": self._decimal.currentData() or None}).text())

    def _choose_markers(self) -> None:
        first, last = (box.currentData() for box in self._markers)
        if first and last:
            self._change(labels=[f"{first}{PAIR}{last}"])
        elif self._pair():
            self._change(labels=None)

    def _pair(self) -> list[str]:
        return next((each.split(PAIR, 1) for each in self.choices.labels or () if PAIR in each), [])

    def _change(self, **answers: Any) -> None:
        self.choices = replace(self.choices, **answers)
        self.changed.emit()

    def _show_rows(self, preview: Preview) -> None:
        animal, animals = self.choices.animal or "", preview.animals
        given = [animal] if animal not in ("", EVERY, *animals) else []
        items = [("", "Not chosen"), *((each, each) for each in (*given, *animals)), (EVERY, "All, merged")]
        _fill(self._animal, items, animal)
        self.setRowVisible(self._animal, bool(animal) or len(animals) > 1)
        for box, column in zip_longest(self._filters, list(preview.kinds)[: len(self._filters)]):
            self.setRowVisible(box, column is not None)
            if column is not None:
                name, kinds = column_name(preview, column), preview.kinds[column][:SHOWN_ROWS]
                items = [(EVERY, f"{name}: any"), *((kind, f"{name}: {kind or 'blank'}") for kind in kinds)]
                _fill(box, items, preview.selection.get(column))
                box.setPlaceholderText(f"{name}: not chosen")
        self.setRowVisible(self._epoch, preview.may_be_epochs or self._epoch.value() > 0)

    def _show_columns(self, preview: Preview) -> None:
        table = preview.table
        _fill(self._sheet, ((name, name) for name in preview.table_names), table.name if table else None)
        self.setRowVisible(self._sheet, len(preview.table_names) > 1)
        names = {str(i): column_name(preview, i) for i in range(preview.width)}
        for role, box in self._columns.items():
            column = getattr(preview.layout, role) if preview.layout else self._given().keyed.get(role)
            _fill(box, [("", "None"), *names.items()], str(column) if str(column) in names else "")
            box.setEnabled(table is not None)

    def _show_markers(self, preview: Preview) -> None:
        pair = self._pair()
        markers = list(dict.fromkeys([*pair, *filter(None, preview.marker_labels[:SHOWN_ROWS])]))
        for i, box in enumerate(self._markers):
            current = pair[i] if pair else box.currentData() if box.currentData() in markers else ""
            _fill(box, [("", "None"), *((each, each) for each in markers)], current)
            self.setRowVisible(box, bool(markers))

    def _show_type_row(self) -> None:
        self.setRowVisible(self._labels.type_box, self._labels.asks_for_type)


def _fill(box: QComboBox, items: Iterable[tuple[str, str]], current: str | None) -> None:
    box.clear()
    for value, text in items:
        box.addItem(shortened(text), value)
    box.setCurrentIndex(-1 if current is None else box.findData(current))
