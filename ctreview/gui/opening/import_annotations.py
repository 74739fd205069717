"""Choosing how a list is read, with the file on one side and the result on the other."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice, zip_longest
from pathlib import Path
from typing import Any

from PyQt6.QtCore import Qt, pyqtSignal
from PyQt6.QtWidgets import (
    QAbstractItemView,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QDoubleSpinBox,
    QFormLayout,
    QGridLayout,
    QHeaderView,
    QLabel,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QPlainTextEdit,
    QPushButton,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from ctreview.core.errors import InputError
from ctreview.core.event_types import ARTEFACT, BUILT_IN_TYPES, SEIZURE, counted_events, in_order
from ctreview.core.files import PathLike
from ctreview.core.signal import Signal
from ctreview.core.timetext import format_duration, format_time
from ctreview.core.words import counted
from ctreview.formats.annotations.epochs import LONGEST_EPOCH_S
from ctreview.formats.annotations.event_types import AS_TYPE
from ctreview.formats.annotations.flags import EVERY, ONLY, ColumnChoice
from ctreview.formats.annotations.markers import PAIR
from ctreview.formats.annotations.preview import Preview, Previewer
from ctreview.formats.choices import AnnotationChoices
from ctreview.formats.words import UNIT_WORDS, type_of_label
from ctreview.gui.widgets.fields import bold
from ctreview.gui.widgets.worker import Worker

_SHOWN_ROWS, _SHOWN_COLUMNS, _SHOWN_LETTERS = 200, 40, 60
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


class ImportAnnotationsDialog(QDialog):
    """Asks how a list is read. Import is enabled only while the choices on show give a list."""

    previewed = pyqtSignal()  # the dialog now shows the result of the latest choices

    def __init__(
        self,
        path: PathLike,
        signal: Signal | None,
        choices: AnnotationChoices,
        parent: QWidget | None = None,
        *,
        for_exclusions: bool = False,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(
            f"Import {'excluded spans' if for_exclusions else 'annotations'} from {Path(path).name}"
        )
        self._for_exclusions = for_exclusions
        self._choices, self._preview = choices, Preview()
        self._previewer = Previewer(Path(path), signal, for_exclusions=for_exclusions)
        self._worker = Worker(self)
        self._build(signal)
        self._change()

    def choices(self) -> AnnotationChoices:
        return self._choices

    def done(self, result: int) -> None:
        self._worker.close()
        super().done(result)

    def _build(self, signal: Signal | None) -> None:
        self._form = QFormLayout()
        self._form.setSpacing(6)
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
        self._unit = self._add_box("Times are &in")
        _fill(self._unit, _UNITS.items(), UNIT_WORDS.get((self._choices.time_unit or "").lower(), ""))
        self._unit.activated.connect(lambda: self._change(time_unit=self._unit.currentData() or None))
        self._epoch = QDoubleSpinBox()
        self._epoch.setDecimals(3)
        self._epoch.setRange(0, LONGEST_EPOCH_S)
        self._epoch.setSuffix(" s")
        self._epoch.setSpecialValueText("As the file says")
        self._epoch.setValue(self._choices.epoch_s or 0)
        self._epoch.setToolTip("How long each row lasts, in a list with one label for each epoch.")
        self._epoch.valueChanged.connect(lambda epoch_s: self._change(epoch_s=epoch_s or None))
        self._add("E&poch length", self._epoch)
        self._decimal = self._add_box("De&cimal mark")
        _fill(self._decimal, _DECIMALS.items(), self._given().keyed.get("decimal", ""))
        self._decimal.activated.connect(self._choose_decimal)
        self._start = QLineEdit(self._choices.start or "")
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
        self._markers = [self._add_box("S&tart marker"), self._add_box("&End marker")]
        for box in self._markers:
            box.activated.connect(self._choose_markers)
        self._labels = QListWidget()
        self._chosen_types: dict[str, str] = {}  # by the label
        self._labels.itemChanged.connect(self._choose_labels)
        self._add("Labels to e&xclude" if self._for_exclusions else "Sei&zure labels", self._labels)
        self._type = QComboBox(editable=True)
        self._type.setToolTip(
            "The type of event that the selected label means. Type a name for one of your own."
        )
        self._type.textActivated.connect(self._choose_type)
        self._add("Its t&ype", self._type)
        self._labels.currentRowChanged.connect(self._show_type)
        for control in (self._type, self._sheet, self._animal, *self._filters, self._epoch, *self._markers):
            self._form.setRowVisible(control, False)  # until a preview shows that the file needs it

        self._file_view = _table("The file")
        self._result_view = _table("The spans" if self._for_exclusions else "The seizures")
        self._outcome = QLabel("Reading…")
        self._messages = QPlainTextEdit()
        self._messages.setReadOnly(True)
        self._messages.setTabChangesFocus(True)
        self._messages.setAccessibleName("Messages")
        self._messages.setFixedHeight(4 * self.fontMetrics().lineSpacing())
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self._import = QPushButton("Import")
        buttons.addButton(self._import, QDialogButtonBox.ButtonRole.AcceptRole)
        for button in buttons.findChildren(QPushButton):
            button.setAutoDefault(False)  # or Enter would cancel while Import is disabled
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)

        grid = QGridLayout(self)
        for column, title in enumerate((QLabel("How to read it"), QLabel("The file"), self._outcome)):
            grid.addWidget(bold(title), 1, column)
        grid.addLayout(self._form, 2, 0)
        grid.addWidget(self._file_view, 2, 1)
        grid.addWidget(self._result_view, 2, 2)
        grid.addWidget(self._messages, 0, 0, 1, 3)
        grid.addWidget(buttons, 3, 0, 1, 3)
        grid.setSpacing(8)
        self._import.setDefault(True)
        grid.setColumnStretch(1, 6)
        grid.setColumnStretch(2, 5)
        self._columns["onset"].setFocus()
        self.resize(1180, 600)

    def _add(self, name: str, control: QWidget) -> None:
        control.setAccessibleName(name.replace("&", ""))
        control.setFixedWidth(32 * self.fontMetrics().averageCharWidth())
        self._form.addRow(name, control)

    def _add_box(self, name: str) -> QComboBox:
        box = QComboBox()
        self._add(name, box)
        return box

    def _given(self) -> ColumnChoice:
        with suppress(InputError):
            return ColumnChoice.parse(self._choices.columns)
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
            columns=ColumnChoice(items).text(), labels=None if role == "label" else self._choices.labels
        )

    def _choose_decimal(self) -> None:
        self._change(columns=self._given().changed({"decimal": self._decimal.currentData() or None}).text())

    def _choose_markers(self) -> None:
        first, last = (box.currentData() for box in self._markers)
        if first and last:
            self._change(labels=[f"{first}{PAIR}{last}"])
        elif self._pair():
            self._change(labels=None)

    def _choose_labels(self) -> None:
        items = filter(None, map(self._labels.item, range(self._labels.count())))
        ticked = [item for item in items if item.checkState() == Qt.CheckState.Checked]
        types = {
            label: self._type_of(label) for label in (item.data(Qt.ItemDataRole.UserRole) for item in ticked)
        }
        is_plain = self._for_exclusions or all(
            name == SEIZURE and type_of_label(label) in (SEIZURE, None) for label, name in types.items()
        )
        self._change(
            labels=[label if is_plain else f"{label}{AS_TYPE}{name}" for label, name in types.items()]
        )

    def _choose_type(self, name: str) -> None:
        if (item := self._labels.currentItem()) and name.strip():
            self._chosen_types[item.data(Qt.ItemDataRole.UserRole)] = name
            self._labels.blockSignals(True)
            item.setCheckState(Qt.CheckState.Checked)
            self._labels.blockSignals(False)
            self._choose_labels()

    def _type_of(self, label: str) -> str:
        name = self._chosen_types.get(label) or self._preview.label_types.get(label) or type_of_label(label)
        return SEIZURE if name in (None, ARTEFACT) else str(name)

    def _show_type(self) -> None:
        item = self._labels.currentItem()
        self._form.setRowVisible(self._type, item is not None and not self._for_exclusions)
        if item:
            self._type.clear()
            self._type.addItems(in_order([*BUILT_IN_TYPES, *self._preview.events]))
            self._type.setCurrentText(self._type_of(item.data(Qt.ItemDataRole.UserRole)))

    def _is_unticked(self) -> bool:
        """Return whether every label is unticked.

        The reader takes an empty list of labels for no answer, and would choose some itself.
        """
        return self._choices.labels == [] and any(self._preview.label_counts)

    def _pair(self) -> list[str]:
        return next((each.split(PAIR, 1) for each in self._choices.labels or () if PAIR in each), [])

    def _change(self, **answers: Any) -> None:
        self._choices = replace(self._choices, **answers)
        self._import.setEnabled(False)
        work = partial(self._previewer.preview, self._choices)
        self._worker.submit(
            "preview", work, self._show, lambda error: self._show(Preview(messages=[str(error)]))
        )

    def _show(self, preview: Preview) -> None:
        self._preview = preview
        self._show_rows(preview)
        self._show_columns(preview)
        self._show_labels(preview)
        self._show_file(preview)
        self._show_result(preview)
        self.previewed.emit()

    def _show_rows(self, preview: Preview) -> None:
        animal, animals = self._choices.animal or "", preview.animals
        given = [animal] if animal not in ("", EVERY, *animals) else []
        items = [("", "Not chosen"), *((each, each) for each in (*given, *animals)), (EVERY, "All, merged")]
        _fill(self._animal, items, animal)
        self._form.setRowVisible(self._animal, bool(animal) or len(animals) > 1)
        for box, column in zip_longest(self._filters, list(preview.kinds)[: len(self._filters)]):
            self._form.setRowVisible(box, column is not None)
            if column is not None:
                name, kinds = _column_name(preview, column), preview.kinds[column][:_SHOWN_ROWS]
                items = [(EVERY, f"{name}: any"), *((kind, f"{name}: {kind or 'blank'}") for kind in kinds)]
                _fill(box, items, preview.selection.get(column))
                box.setPlaceholderText(f"{name}: not chosen")
        self._form.setRowVisible(self._epoch, preview.may_be_epochs or self._epoch.value() > 0)

    def _show_columns(self, preview: Preview) -> None:
        table = preview.table
        _fill(self._sheet, ((name, name) for name in preview.table_names), table.name if table else None)
        self._form.setRowVisible(self._sheet, len(preview.table_names) > 1)
        names = {str(i): _column_name(preview, i) for i in range(preview.width)}
        for role, box in self._columns.items():
            column = getattr(preview.layout, role) if preview.layout else self._given().keyed.get(role)
            _fill(box, [("", "None"), *names.items()], str(column) if str(column) in names else "")
            box.setEnabled(table is not None)

    def _show_labels(self, preview: Preview) -> None:
        pair = self._pair()
        markers = list(dict.fromkeys([*pair, *filter(None, preview.marker_labels[:_SHOWN_ROWS])]))
        for i, box in enumerate(self._markers):
            current = pair[i] if pair else box.currentData() if box.currentData() in markers else ""
            _fill(box, [("", "None"), *((each, each) for each in markers)], current)
            self._form.setRowVisible(box, bool(markers))
        row = self._labels.currentRow()
        self._labels.blockSignals(True)
        self._labels.clear()
        # The ticked ones come first if there are too many, so that no tick is lost.
        labels = list(preview.label_counts)
        if len(labels) > _SHOWN_ROWS:
            labels.sort(key=lambda label: label not in preview.chosen_labels)
        for label in labels[: len(preview.chosen_labels) + _SHOWN_ROWS]:
            name = preview.label_types.get(label, SEIZURE)
            meaning = "" if name == SEIZURE else f": {name}"
            item = QListWidgetItem(
                f"{_short(label) or 'No label'} ({preview.label_counts[label]:,}){meaning}"
            )
            item.setData(Qt.ItemDataRole.UserRole, label)
            ticked = label in preview.chosen_labels and not self._is_unticked()
            item.setCheckState(Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked)
            self._labels.addItem(item)
        self._labels.setCurrentRow(row)
        self._labels.blockSignals(False)
        self._form.setRowVisible(self._labels, any(labels))
        self._show_type()

    def _show_file(self, preview: Preview) -> None:
        columns = range(min(preview.width, _SHOWN_COLUMNS))
        rows = preview.table.rows[:_SHOWN_ROWS] if preview.table else []
        headings = [_column_name(preview, column) for column in columns]
        _fill_table(self._file_view, headings, [[row.text(column) for column in columns] for row in rows])
        self._file_view.setVerticalHeaderLabels([str(row.number) for row in rows])

    def _show_result(self, preview: Preview) -> None:
        found, messages = preview.intervals, preview.messages
        if self._is_unticked():
            found = None
            messages = [f"Tick the labels {('to exclude' if self._for_exclusions else 'that mean seizure')}."]
        rows = [
            [format_time(onset_s), format_time(offset_s), f"{offset_s - onset_s:.3f} s"]
            for onset_s, offset_s in islice(found or (), _SHOWN_ROWS)
        ]
        _fill_table(self._result_view, ["Onset", "Offset", "Duration"], rows)
        if found is None:
            self._outcome.setText("No result yet")
        else:
            shown = f" ({_SHOWN_ROWS} shown)" if len(found) > _SHOWN_ROWS else ""
            count = counted(len(found), "span" if self._for_exclusions else "seizure")
            count = (
                ", ".join(counted_events(len(rows), name) for name, rows in preview.events.items()) or count
            )
            self._outcome.setText(f"{count}, {format_duration(found.total_s)} in all{shown}")
        self._messages.setPlainText("\n".join(messages) or "Every row was read as it stands.")
        self._import.setEnabled(found is not None)


def _column_name(preview: Preview, column: int) -> str:
    return _short(preview.table.heading(column) if preview.table else "") or f"Column {column + 1}"


def _short(text: str) -> str:
    return " ".join(text[:_SHOWN_LETTERS].split()) + "…" * (len(text) > _SHOWN_LETTERS)


def _fill(box: QComboBox, items: Iterable[tuple[str, str]], current: str | None) -> None:
    box.clear()
    for value, text in items:
        box.addItem(_short(text), value)
    box.setCurrentIndex(-1 if current is None else box.findData(current))


def _table(name: str) -> QTableWidget:
    table = QTableWidget()
    table.setAccessibleName(name)
    table.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
    table.setTabKeyNavigation(False)
    table.setAlternatingRowColors(True)
    across, down = table.horizontalHeader(), table.verticalHeader()
    if across is not None and down is not None:
        across.setStretchLastSection(True)
        across.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        down.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        down.setDefaultSectionSize(table.fontMetrics().lineSpacing() + 8)
    return table


def _fill_table(table: QTableWidget, headings: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    table.setColumnCount(len(headings))
    table.setRowCount(len(rows))
    table.setHorizontalHeaderLabels(headings)
    for i, row in enumerate(rows):
        for column, text in enumerate(row):
            table.setItem(i, column, QTableWidgetItem(_short(text)))
    table.resizeColumnsToContents()
