"""Saving and deleting named parameter sets, and taking the best threshold of a sweep."""

from collections.abc import Callable
from dataclasses import asdict, replace
from functools import partial

from PyQt6.QtCore import pyqtSignal

from ctreview.core.errors import InputError
from ctreview.detection.parameter_set import ParameterSet
from ctreview.gui.commands.base import Commands
from ctreview.gui.dialogs.asking import ask_choice
from ctreview.review.assist.classifier import FIRST_MODEL
from ctreview.study.parameter_sets import delete_set, save_set, saved_names


class ParameterCommands(Commands):
    presets_changed = pyqtSignal()

    def save(self) -> None:
        audit = self._session.audit
        model = None if audit.model is FIRST_MODEL else asdict(audit.model)
        chosen = replace(ParameterSet.of(self._session.feed.wanted, audit.signal), model=model)
        save = partial(save_set, parameters=chosen)
        prompt = "A name for these parameters. It will be among the presets of every recording."
        prompt += " What was learned from your decisions is kept with them." if model else ""
        ask_choice(
            self._window,
            "Save the parameters",
            prompt,
            ["", *saved_names()],
            partial(self._change, save),
            free=True,
        )

    def delete(self) -> None:
        if names := saved_names():
            ask_choice(
                self._window,
                "Delete saved parameters",
                "Which set?",
                names,
                partial(self._change, delete_set),
                free=False,
            )
        else:
            self._session.said.emit("No parameters have been saved.")

    def use_best(self, *, reviewed: bool) -> None:
        scores, feed = self._session.audit.scores, self._session.feed
        curve = (scores.reviewed if reviewed else scores.original).curve
        if curve.best is None:
            feed.refused.emit(curve.warning)
        else:
            feed.set_parameters(curve.variants[curve.best])

    def _change(self, change: Callable[[str], None], name: str) -> None:
        try:
            change(name)
        except InputError as error:
            self._tell(error)
        self.presets_changed.emit()
