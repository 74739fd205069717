"""The form of a montage: a row for each trace."""

from dataclasses import replace
from functools import partial

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import (
    QAbstractSpinBox,
    QCheckBox,
    QComboBox,
    QDialog,
    QGridLayout,
    QHBoxLayout,
    QPushButton,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from ctreview.core.channel_roles import ChannelRole, propose_role
from ctreview.core.errors import InputError
from ctreview.gui.widgets.buttons import DialogButtons
from ctreview.gui.widgets.fields import NumberField, Scrolling, bold, faint_label, plain_label, tooltip
from ctreview.review.model.montage import (
    GAIN_RANGE,
    HEIGHT_RANGE,
    MAIN,
    Montage,
    MontageTrace,
    TraceFilters,
)
from ctreview.review.montage.animal import AnimalChannels
from ctreview.review.montage.shown import channel_names

_HEADINGS = {
    "Channel": "Tick those to show",
    "Reference": "A channel to subtract. The difference is shown, and not detected on",
    "Role": "An EMG or a movement channel helps to order the cases",
    "High-pass": "In Hz. The detection channel's filters are under Settings",
    "Low-pass": "In Hz",
    "Notch": "In Hz: 50 or 60 removes mains hum",
    "Gain": "The wheel over a trace's scale changes it too",
    "Height": "Its share of the room",
    "Invert": "Draw negative upwards",
    "In tiles": "Show it in the gallery, under the detection channel",
}
_NUMBER_PX = 62
_NAME_PX = 170
_CENTRED = Qt.AlignmentFlag.AlignCenter


def _number(value: float | None, limits: tuple[float, float] | None = None) -> NumberField:
    field = NumberField("", lambda _: None, off="" if limits else "off")
    field.setButtonSymbols(QAbstractSpinBox.ButtonSymbols.NoButtons)
    field.setFixedWidth(_NUMBER_PX)
    if limits:
        field.setRange(*limits)
    field.display(value)
    return field


def _choice(titles: dict[object, str], chosen: object) -> QComboBox:
    box = QComboBox(focusPolicy=Qt.FocusPolicy.StrongFocus, maximumWidth=_NAME_PX)
    box.addItems(titles.values())
    box.setCurrentIndex(list(titles).index(chosen))
    return box


class TraceRow:
    """The fields of one trace, in the order of `_HEADINGS`."""

    def __init__(
        self, trace: MontageTrace, names: dict[str, str], *, is_shown: bool, is_unclear: bool
    ) -> None:
        self._trace = trace
        self._references = [None, *(name for name in names if name != trace.channel)]
        self._roles = [*ChannelRole, None]
        self.name = names[trace.channel]
        note = " (detected on)" if trace.is_main else " ?" if is_unclear else ""
        self.shown = QCheckBox((self.name + note).replace("&", "&&"), checked=is_shown)
        self.reference = _choice(
            {key: names[key] if key is not None else "none" for key in self._references}, trace.reference
        )
        self.role = _choice({role: str(role or "other") for role in self._roles}, trace.role)
        self.high_pass = _number(trace.filters.high_pass_hz)
        self.low_pass = _number(trace.filters.low_pass_hz)
        self.notch = _number(trace.filters.notch_hz)
        self.gain = _number(trace.gain, GAIN_RANGE)
        self.height = _number(trace.height, HEIGHT_RANGE)
        self.inverted = QCheckBox(checked=trace.is_inverted)
        self.in_tiles = QCheckBox(checked=trace.is_in_tiles)
        self.up = QToolButton(arrowType=Qt.ArrowType.UpArrow, accessibleName=f"Move {self.name} up")
        self.down = QToolButton(arrowType=Qt.ArrowType.DownArrow, accessibleName=f"Move {self.name} down")
        self.fields: list[QWidget] = [
            *(self.shown, self.reference, self.role, self.high_pass, self.low_pass, self.notch),
            *(self.gain, self.height, self.inverted, self.in_tiles, self.up, self.down),
        ]
        for heading, field in zip(_HEADINGS, self.fields, strict=False):
            field.setAccessibleName(f"{heading}, {self.name}")
        self.shown.toggled.connect(self._enable)
        self._enable()

    def trace(self) -> MontageTrace:
        filters = (field.value() or None for field in (self.high_pass, self.low_pass, self.notch))
        return replace(
            self._trace,
            reference=self._references[self.reference.currentIndex()],
            role=self._roles[self.role.currentIndex()],
            filters=TraceFilters(*filters),
            gain=self.gain.value(),
            height=self.height.value(),
            is_inverted=self.inverted.isChecked(),
            is_in_tiles=self.in_tiles.isChecked(),
        )

    def _enable(self) -> None:
        of_main = (self.gain, self.height, self.inverted, self.up, self.down)
        for field in self.fields:
            is_usable = field is self.shown or self.shown.isChecked()
            field.setEnabled(field in of_main if self._trace.is_main else is_usable)


class MontageDialog(QDialog):
    """The choice of traces. Once accepted, it holds the `montage`, and whether that `is_for_project`."""

    def __init__(
        self, parent: QWidget, montage: Montage, animal: AnimalChannels, *, blind: bool, in_project: bool
    ) -> None:
        super().__init__(parent, windowTitle="Channels")
        self.montage = montage
        self.rows: list[TraceRow] = []
        self._animal = animal
        self._names = channel_names(animal, blind=blind)
        self._panel = QWidget()
        self._grid = QGridLayout(self._panel)
        self._grid.setVerticalSpacing(3)
        for column, (heading, tip) in enumerate(_HEADINGS.items()):
            label = bold(plain_label(heading))
            label.setToolTip(tooltip(tip))
            self._grid.addWidget(label, 0, column)
        for trace in montage.traces:
            self._add_row(trace, is_shown=True)
        in_montage = {trace.channel for trace in montage.traces}
        for name in animal.further:
            if name not in in_montage:
                self._add_row(MontageTrace.usual(name, propose_role(name)), is_shown=False)
        self._for_project = QCheckBox("Use for every session of the project, by role")
        self.problem = bold(plain_label(wrap=True))
        self._build(in_project)
        self._place_rows()

    @property
    def is_for_project(self) -> bool:
        return self._for_project.isChecked()

    def accept(self) -> None:
        try:
            self.montage = Montage(tuple(row.trace() for row in self.rows if row.shown.isChecked()))
        except InputError as error:
            self.problem.setText(str(error))
            self.problem.show()
        else:
            super().accept()

    def _build(self, in_project: bool) -> None:
        self._repeated = _choice(dict(self._names.items()), MAIN)
        self._repeated.setAccessibleName("Channel to add again")
        add = QPushButton("&Add another trace of", autoDefault=False, clicked=self._add_again)
        add.setToolTip(tooltip("To see it with other filters, or minus another channel"))
        buttons = DialogButtons(self)
        last_row = QHBoxLayout()
        for widget in (add, self._repeated, self._for_project):
            last_row.addWidget(widget)
        last_row.addWidget(buttons, 1)
        column = QVBoxLayout(self)
        column.addWidget(Scrolling(self._panel), 1)
        if self._animal.unclear:
            column.addWidget(faint_label("A channel with a question mark may be another animal's."))
        column.addWidget(self.problem)
        column.addLayout(last_row)
        self.problem.hide()
        self._for_project.setVisible(in_project)

    def _add_row(self, trace: MontageTrace, *, is_shown: bool) -> None:
        is_unclear = trace.channel in self._animal.unclear
        row = TraceRow(trace, self._names, is_shown=is_shown, is_unclear=is_unclear)
        row.up.clicked.connect(partial(self._move, row, -1))
        row.down.clicked.connect(partial(self._move, row, 1))
        row.in_tiles.clicked.connect(partial(self._keep_one_in_tiles, row))
        self.rows.append(row)

    def _add_again(self) -> None:
        name = list(self._names)[self._repeated.currentIndex()]
        self._add_row(MontageTrace.usual(name, propose_role(name) or ChannelRole.EEG), is_shown=True)
        self._place_rows()
        self.rows[-1].reference.setFocus()

    def _move(self, row: TraceRow, step: int) -> None:
        position = max(0, self.rows.index(row) + step)
        self.rows.remove(row)
        self.rows.insert(position, row)
        self._place_rows()

    def _keep_one_in_tiles(self, chosen: TraceRow) -> None:
        for row in self.rows:
            if row is not chosen:
                row.in_tiles.setChecked(False)

    def _place_rows(self) -> None:
        for line, row in enumerate(self.rows, 1):
            self._grid.setRowStretch(line, 0)
            for column, field in enumerate(row.fields):
                self._grid.removeWidget(field)
                alignment = _CENTRED if field in (row.inverted, row.in_tiles) else Qt.AlignmentFlag(0)
                self._grid.addWidget(field, line, column, alignment)
        self._grid.setRowStretch(len(self.rows) + 1, 1)
        fields = [field for row in self.rows for field in row.fields]
        for field, following in zip(fields, [*fields[1:], self._repeated], strict=True):
            self.setTabOrder(field, following)
