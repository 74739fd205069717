"""The window that holds the chart of days, with its key and the hours of the lights."""

from PyQt6.QtCore import QPointF, Qt, QTime
from PyQt6.QtGui import QBrush, QColor, QPainter, QPixmap
from PyQt6.QtWidgets import QDialog, QFrame, QHBoxLayout, QLabel, QScrollArea, QTimeEdit, QVBoxLayout, QWidget

from ctreview.formats.clock_file import HOW_TO_CORRECT
from ctreview.gui.days.chart import DaysChart, dark_colour, gap_brush, progress_colours
from ctreview.gui.viewer.seizure_time import bar_colours
from ctreview.gui.viewer.state import ViewerState
from ctreview.gui.widgets.advice import for_window
from ctreview.gui.widgets.fields import ElidedLabel, faint_label, plain_label
from ctreview.review.audit.change import Change

_USUAL_LIGHTS = {"lights_on": "07:00", "lights_off": "19:00"}
_CLOCK = "HH:mm"
_HINT = "Click to go there. The arrow keys move by a quarter of an hour, and by a day."
_SWATCH_PX, _WIDTH_PX, _ROW_PX, _AROUND_PX = 12, 980, 46, 130


class DaysDialog(QDialog):
    """The chart of days, in a window that stays open beside the main one and follows the review."""

    def __init__(self, state: ViewerState, parent: QWidget) -> None:
        super().__init__(parent, windowTitle="Days and hours")
        self._state, self.chart = state, DaysChart(state)
        self.lights = {name: self._lights_field(name) for name in _USUAL_LIGHTS}
        self.read_out, self._scale = ElidedLabel(), faint_label()
        self._scrolling = QScrollArea(widgetResizable=True, frameShape=QFrame.Shape.NoFrame)
        self._scrolling.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._scrolling.setWidget(self.chart)
        top, key, self._swatches = QHBoxLayout(), QHBoxLayout(), list[QLabel]()
        for title, field in zip(("Lights on", "Lights off"), self.lights.values(), strict=True):
            top.addWidget(plain_label(title))
            top.addWidget(field)
        top.addStretch()
        top.addWidget(self._scale)
        for meaning in ("Detected", "Reviewed", "Dark phase", "No data", "Decided", "To do"):
            self._swatches.append(QLabel())
            key.addWidget(self._swatches[-1])
            key.addWidget(faint_label(meaning))
            key.addSpacing(8)
        key.addStretch()
        column = QVBoxLayout(self)
        column.addLayout(top)
        self.doubt = plain_label(wrap=True)
        column.addWidget(self.doubt)
        column.addWidget(self._scrolling, 1)
        column.addLayout(key)
        column.addWidget(self.read_out)
        self.chart.pointed.connect(lambda text: self.read_out.setText(text or _HINT))
        self.chart.cursor_moved.connect(self._keep_in_sight)
        state.feed.on_change(Change.CONTENT, self._show_scale)
        state.preferences.changed.connect(self._show_key)
        self.read_out.setText(_HINT)
        self._take_lights()
        self._show_key()

    def bring_up(self) -> None:
        if self.isHidden():
            room = self.screen().availableSize() * 0.85
            height_px = _AROUND_PX + _ROW_PX * len(self.chart.days)
            self.resize(min(_WIDTH_PX, room.width()), min(height_px, room.height()))
        self.show()
        self.raise_()
        self.activateWindow()
        self.chart.setFocus()
        self._show_scale()

    def _lights_field(self, name: str) -> QTimeEdit:
        stored = QTime.fromString(str(self._state.preferences.file.value(name)), _CLOCK)
        field = QTimeEdit(stored if stored.isValid() else QTime.fromString(_USUAL_LIGHTS[name], _CLOCK))
        field.setDisplayFormat(_CLOCK)
        field.setWrapping(True)
        field.setAccessibleName(name.replace("_", " ").capitalize())
        field.timeChanged.connect(
            lambda time: self._state.preferences.file.setValue(name, time.toString(_CLOCK))
        )
        field.timeChanged.connect(self._take_lights)
        return field

    def _take_lights(self) -> None:
        self.chart.set_lights(*(field.time().msecsSinceStartOfDay() / 1000 for field in self.lights.values()))

    def _keep_in_sight(self, point: QPointF) -> None:
        self._scrolling.ensureVisible(round(point.x()), round(point.y()))

    def _show_scale(self) -> None:
        if self.isHidden():
            return
        view, share = self._state.view, self.chart.days.seizure_time.full_share
        full = f"A full bar is {share:.0%} of a quarter of an hour in seizure."
        self._scale.setText("Blind review: seizure time is hidden." if view.blind else full)
        for field in self.lights.values():
            field.setEnabled(view.signal.start is not None)
        doubt = view.signal.start_time.doubt if view.signal.start and view.signal.start_time else ""
        self.doubt.setText(for_window(f"The start {doubt}, so check the dark phase. {HOW_TO_CORRECT}"))
        self.doubt.setVisible(bool(doubt))

    def _show_key(self) -> None:
        theme = self._state.theme
        fills: list[QColor | QBrush] = [*bar_colours(theme), dark_colour(theme), gap_brush(theme)]
        for swatch, fill in zip(self._swatches, [*fills, *progress_colours(theme)], strict=True):
            picture = QPixmap(_SWATCH_PX, _SWATCH_PX)
            picture.fill(theme.window)
            with QPainter(picture) as painter:
                painter.fillRect(picture.rect(), fill)
            swatch.setPixmap(picture)
