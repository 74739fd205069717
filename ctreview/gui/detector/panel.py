"""The choice of a detector and its threshold, and the form that is built from the settings it declares."""

from functools import partial
from typing import Any

import numpy as np
from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QComboBox, QHBoxLayout, QWidget

from ctreview.core.errors import InputError
from ctreview.detection.detectors import DETECTORS
from ctreview.detection.parameter_set import presets
from ctreview.detection.settings import Band, Number, Setting, Span
from ctreview.gui.session.feed import Feed
from ctreview.gui.viewer.state import ViewerState
from ctreview.gui.viewer.viewport import Viewport
from ctreview.gui.widgets.fields import (
    BandField,
    ChoiceBox,
    NumberField,
    add_row,
    faint_label,
    form_of,
    switch,
    tooltip,
)
from ctreview.review.audit.change import Change
from ctreview.study.parameter_sets import saved_names

_FOLLOWING_CAPTION = "Threshold here"
_FOLLOWING_TIP = " It follows the noise: this is its height in the middle of the view."


class DetectorBar(QWidget):
    """The two choices that stay in sight. A threshold that follows the noise is given as it is drawn."""

    def __init__(self, state: ViewerState) -> None:
        super().__init__()
        self._state = state
        self._feed = state.feed
        self._noise_factor = 1.0  # in the middle of the view
        self.method = ChoiceBox(
            {detector: detector.title for detector in DETECTORS}, self._feed.detector_asked.emit
        )
        self.method.setToolTip("Which detector fills the Algorithm lane")
        self.threshold = NumberField("", self._set_threshold)
        self.caption = faint_label(_FOLLOWING_CAPTION)
        self.caption.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.caption.setFixedWidth(self.caption.sizeHint().width())
        self.method.setAccessibleName("Detector")
        self.threshold.setAccessibleName("Threshold")
        row = QHBoxLayout(self)
        row.setContentsMargins(4, 0, 0, 0)
        row.setSpacing(4)
        for widget in (faint_label("Detector"), self.method, self.caption, self.threshold):
            row.addWidget(widget)
        self._feed.wanted_changed.connect(self._display)
        self._feed.on_change(Change.FINDINGS, self._display)
        state.viewport.changed.connect(self._follow_view)

    def _set_threshold(self, level: float) -> None:
        _edit(self._feed, self._feed.wanted.swept.name, level / self._noise_factor)

    def _display(self) -> None:
        wanted = self._feed.wanted
        setting = next(each for each in wanted.settings if each.name == wanted.swept.name)
        self.method.display(type(wanted))
        self.caption.setText(_FOLLOWING_CAPTION if wanted.follow_noise else "Threshold")
        self.threshold.setSuffix(f" {wanted.swept.unit}".rstrip())
        self.threshold.setToolTip(tooltip(setting.meaning + _FOLLOWING_TIP * wanted.follow_noise))
        self._show_threshold()

    def _follow_view(self) -> None:
        if self._feed.is_open and self._feed.wanted.follow_noise:
            self._show_threshold()

    def _show_threshold(self) -> None:
        wanted = self._feed.wanted
        lines = self._state.thresholds() if wanted.follow_noise and self._feed.is_open else []
        middle_s = np.array([sum(self._state.view_s) / 2])
        self._noise_factor = float(lines[0].factors_at(middle_s)[0]) if lines else 1.0
        self.threshold.display(wanted.level * self._noise_factor)


class DetectorPanel(QWidget):
    def __init__(self, feed: Feed, viewport: Viewport) -> None:
        super().__init__()
        self._feed, self._viewport, self._form = feed, viewport, form_of(self)
        self.preset = ChoiceBox({}, feed.preset_asked.emit)
        self.preset.setPlaceholderText("Own values; choose a preset…")
        self.preset.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.preset.setAccessibleName("Preset")
        self.preset.setToolTip("Replaces the values below. auto scales the paper's set to this recording.")
        self._form.addRow(self.preset)
        settings = dict.fromkeys(setting for detector in DETECTORS for setting in detector.settings)
        self._all_fields = {setting: self._add_field(setting) for setting in settings}
        # Where detectors share a name, it stands for the field of the one in use.
        self.fields = {setting.name: field for setting, field in self._all_fields.items()}
        self.list_presets()
        feed.wanted_changed.connect(self._display)

    def list_presets(self) -> None:
        titles = {name: f"{name}: {preset.meaning}" for name, preset in presets().items()}
        self.preset.offer(titles | {name: name for name in saved_names()})
        self.preset.display(None)

    def _add_field(self, setting: Setting) -> QWidget:
        edit = partial(_edit, self._feed, setting.name)
        if isinstance(setting, Number):
            typed = (lambda value: edit(value or None)) if setting.when_none else edit
            field = NumberField(setting.unit, typed, step=setting.step, off=setting.when_none)
            zero = f" 0 is {setting.when_none}." if setting.when_none else ""
            add_row(self._form, setting.title, field, setting.meaning + zero)
            return field
        if isinstance(setting, Band):
            band = BandField(setting.title, edit)
            add_row(self._form, setting.title, band, setting.meaning)
            return band
        if isinstance(setting, Span):
            view = self._viewport
            box = switch(
                setting.title, setting.meaning, lambda on: edit((view.start_s, view.stop_s) if on else None)
            )
        else:
            box = switch(setting.title, setting.meaning, edit)
        self._form.addRow(box)
        return box

    def _display(self) -> None:
        wanted = self._feed.wanted
        self.preset.display(self._feed.preset)
        for setting, field in self._all_fields.items():
            is_in_use = setting in wanted.settings
            if field.isHidden() == is_in_use:
                self._form.setRowVisible(field, is_in_use)
            if is_in_use:
                self.fields[setting.name] = field
                _show_value(field, setting, getattr(wanted, setting.name))


def _edit(feed: Feed, name: str, value: Any) -> None:
    try:
        feed.set_parameters(feed.wanted.with_values(**{name: value}))
    except InputError as error:
        feed.refused.emit(str(error))
        feed.wanted_changed.emit()


def _show_value(field: QWidget, setting: Setting, value: Any) -> None:
    if isinstance(setting, Number | Band):
        field.display(value)
        return
    field.setChecked(bool(value))
    if isinstance(setting, Span):
        span = "{:.0f}–{:.0f} s".format(*value) if value else "this view"
        field.setText(f"{setting.title} from {span}")
