"""The filters that come before the detector."""

from dataclasses import replace
from typing import Any

from PyQt6.QtWidgets import QWidget

from ctreview.core.conditioning import TARGET_RATE_HZ
from ctreview.core.errors import InputError
from ctreview.gui.session.feed import Feed
from ctreview.gui.widgets.fields import NumberField, add_row, form_of, switch

_USUAL_BAND_HZ = 1.0, 40.0


class FiltersPanel(QWidget):
    def __init__(self, feed: Feed) -> None:
        super().__init__()
        self._feed, form = feed, form_of(self)
        self.baseline = switch(
            "Remove the baseline",
            "Subtract a centred 1 s moving mean.",
            lambda on: self._edit(remove_baseline=on),
        )
        self.downsample = switch(
            "Average down to 1 kHz",
            "The paper's thresholds are for 1 kHz.",
            lambda on: self._edit(downsample=on),
        )
        self.band = switch("Band-pass", "A zero-phase filter, so that no onset moves.", self._switch_band)
        self.notch = NumberField("Hz", lambda hz: self._edit(notch_hz=hz or None), step=10, off="off")
        self.low, self.high = (NumberField("Hz", self._edit_band, step=step) for step in (0.5, 5))
        form.addRow(self.baseline)
        form.addRow(self.downsample)
        add_row(form, "Notch", self.notch, "Removes mains hum: 50 or 60 Hz. 0 is off.")
        form.addRow(self.band)
        add_row(form, "High-pass", self.low, "The band-pass removes what is slower than this.")
        add_row(form, "Low-pass", self.high, "The band-pass removes what is faster than this.")
        feed.wanted_changed.connect(self._display)

    def _switch_band(self, on: bool) -> None:
        self._edit(band_hz=(self.low.value(), self.high.value()) if on else None)

    def _edit_band(self, _: float) -> None:
        self._switch_band(True)

    def _edit(self, **steps: Any) -> None:
        wanted = self._feed.wanted
        try:
            self._feed.set_parameters(replace(wanted, conditioning=replace(wanted.conditioning, **steps)))
        except InputError as error:
            self._feed.refused.emit(str(error))
            self._display()

    def _display(self) -> None:
        conditioning = self._feed.wanted.conditioning
        self.baseline.setChecked(conditioning.remove_baseline)
        self.downsample.setChecked(conditioning.downsample)
        self.downsample.setEnabled(conditioning.downsample or self._feed.view.signal.rate_hz > TARGET_RATE_HZ)
        self.notch.display(conditioning.notch_hz)
        self.band.setChecked(conditioning.band_hz is not None)
        for field, edge_hz in zip((self.low, self.high), conditioning.band_hz or _USUAL_BAND_HZ, strict=True):
            field.display(edge_hz)
