"""The rules by which detections are classed."""

from dataclasses import replace
from functools import partial
from typing import Any

from PyQt6.QtWidgets import QWidget

from ctreview.core.errors import InputError
from ctreview.gui.session.feed import Feed
from ctreview.gui.widgets.fields import NumberField, add_row, form_of, switch

_GUARD = "A result is misleading if the detections last {} than this many times the expert's. 0 is off."
_RHO_S = (
    "A detection that neither holds nor lies within an expert seizure is TP only if it covers more than "
    "this share of one. From 0 to 1; the paper uses 0 and 0.75."
)
_RHO_NS = "Likewise for TN and the stretches between detections, as a share of their own length."
# The name, unit, step, meaning of 0, and tooltip of each rule
_FIELDS = {
    "rho_s": ("TP overlap ρs", "", 0.25, "", _RHO_S),
    "rho_ns": ("TN overlap ρns", "", 0.25, "", _RHO_NS),
    "h_u": ("Upper guard hu", "×", 0.5, "off", _GUARD.format("more")),
    "h_l": ("Lower guard hl", "×", 0.05, "off", _GUARD.format("less")),
}


class ScoringPanel(QWidget):
    def __init__(self, feed: Feed) -> None:
        super().__init__()
        self._feed, form = feed, form_of(self)
        self.fields = {}
        for name, (title, unit, step, off, tip) in _FIELDS.items():
            self.fields[name] = NumberField(unit, partial(self._edit, name), step=step, off=off)
            add_row(form, title, self.fields[name], tip)
        self.tolerance = NumberField("s", lambda time_s: feed.change_settings(tolerance_s=time_s), step=0.1)
        add_row(form, "Match within", self.tolerance, "A case is a match if both edges agree this closely.")
        self.whole = switch(
            "Score the whole recording",
            "The paper scores only between the first and the last seizure. "
            "This adds the stretches before and after.",
            lambda on: self._edit("edges", "whole" if on else "paper"),
        )
        form.addRow(self.whole)
        feed.changed.connect(self._display)

    def _edit(self, name: str, value: float | str) -> None:
        changes: dict[str, Any] = {name: (value or None) if name == "h_u" else value}
        try:
            self._feed.change_settings(rules=replace(self._feed.view.rules, **changes))
        except InputError as error:
            self._feed.refused.emit(str(error))
            self._display()

    def _display(self) -> None:
        view = self._feed.view
        for name, field in self.fields.items():
            field.display(getattr(view.rules, name))
        self.tolerance.display(view.tolerance_s)
        self.whole.setChecked(view.rules.edges == "whole")
