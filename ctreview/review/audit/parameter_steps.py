"""Changes of the parameters and the scoring, as steps that Undo and Redo take in turn with the edits."""

from typing import Any, NamedTuple

from ctreview.detection.interface import DetectorParameters
from ctreview.review.model.history import Entry, History
from ctreview.scoring.rules import Rules


class Setup(NamedTuple):
    parameters: DetectorParameters
    rules: Rules
    tolerance_s: float


class _ParameterStep(NamedTuple):
    before: Setup
    after: Setup
    edits: int  # how many stood when it was made


class ParameterSteps:
    """The changes made while the recording is open. They are not logged: each edit has its parameters."""

    def __init__(self, setup: Setup) -> None:
        self.current = setup
        self._done: list[_ParameterStep] = []
        self._undone: list[_ParameterStep] = []
        self._last_edit: Entry | None = None  # when a step was last undone

    def note(self, history: History, **changes: Any) -> None:
        """Add a step, if these fields of the `Setup` differ from the current ones."""
        setup = self.current._replace(**changes)
        if setup != self.current:
            self._done.append(_ParameterStep(self.current, setup, len(history.undoable)))
            self._undone.clear()
            self.current = setup

    def is_next(self, step: str, history: History) -> bool:
        """Return whether "undo" or "redo" would now take one of these steps, and not an edit."""
        if step == "undo":
            return bool(self._done) and self._done[-1].edits >= len(history.undoable)
        is_overtaken = _last_edit(history) is not self._last_edit
        return bool(self._undone) and not is_overtaken and self._undone[-1].edits <= len(history.undoable)

    def undo_or_redo(self, step: str, history: History) -> Setup:
        if step == "undo":
            if _last_edit(history) is not self._last_edit:
                self._undone.clear()
            self._undone.append(self._done.pop())
            self.current = self._undone[-1].before
            self._last_edit = _last_edit(history)
        else:
            self._done.append(self._undone.pop())
            self.current = self._done[-1].after
        return self.current


def _last_edit(history: History) -> Entry | None:
    return next((entry for entry in reversed(history.entries) if entry.step == "do"), None)
