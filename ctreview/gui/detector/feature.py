"""Saving and deleting named parameter sets, and taking the best threshold of a sweep."""

from collections.abc import Callable
from dataclasses import asdict, replace
from functools import partial

from ctreview.core.errors import InputError
from ctreview.detection.parameter_set import ParameterSet
from ctreview.gui.detector.settings import SettingsPanel
from ctreview.gui.feature.actions import Action, Actions, Section
from ctreview.gui.feature.base import Feature
from ctreview.gui.feature.conditions import sighted
from ctreview.gui.feature.menus import Menus
from ctreview.gui.widgets.asking import ask_choice
from ctreview.gui.widgets.fields import Scrolling
from ctreview.review.model.classifier import FIRST_MODEL
from ctreview.study.parameter_sets import delete_set, save_set, saved_names


class DetectorFeature(Feature):
    def actions(self) -> Actions:
        return {
            Section.THRESHOLDS: [
                Action(
                    "settings",
                    "Se&ttings",
                    lambda: self._parts.docks.switch("Settings"),
                    "Ctrl+,",
                    sighted,
                    "The detector's other settings, the filters and the rules of scoring",
                ),
                Action(
                    "calibrate",
                    "&Calibrate the thresholds",
                    self._session.detecting.calibrate,
                    enabled=lambda feed: sighted(feed) and self._session.detecting.can_calibrate,
                ),
                Action(
                    "best_original",
                    "Use the best threshold for the &original",
                    lambda: self.use_best(reviewed=False),
                    enabled=sighted,
                ),
                Action(
                    "best_reviewed",
                    "Use the best threshold for the &reviewed",
                    lambda: self.use_best(reviewed=True),
                    enabled=sighted,
                ),
            ],
            Section.PARAMETER_SETS: [
                Action("save_parameters", "&Save the parameters…", self.save),
                Action("delete_parameters", "&Delete saved parameters…", self.delete),
            ],
        }

    def add_widgets(self, menus: Menus) -> None:
        self.panel = SettingsPanel(self._session.feed, self._state.viewport)
        self._parts.docks.add("Settings", Scrolling(self.panel), menus.actions["settings"])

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
        self.panel.detector.list_presets()
