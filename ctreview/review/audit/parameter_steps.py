"""Changes of the detector's parameters, as steps that Undo and Redo take in turn with the edits."""

from typing import NamedTuple

from ctreview.detection.interface import DetectorParameters
from ctreview.review.model.history import Entry, History


class _Step(NamedTuple):
    before: DetectorParameters
    after: DetectorParameters
    edits: int  # how many stood when it was made


class ParameterSteps:
    """The changes made while the recording is open. They are not logged: each edit has its parameters."""

    def __init__(self, parameters: DetectorParameters) -> None:
        self.current = parameters
        self._done: list[_Step] = []
        self._undone: list[_Step] = []
        self._last_edit: Entry | None = None  # when a step was last undone

    def note(self, parameters: DetectorParameters, history: History) -> None:
        if parameters != self.current:
            self._done.append(_Step(self.current, parameters, len(history.undoable)))
            self._undone.clear()
            self.current = parameters

    def is_next(self, step: str, history: History) -> bool:
        """Return whether "undo" or "redo" would now take one of these steps, and not an edit."""
        if step == "undo":
            return bool(self._done) and self._done[-1].edits >= len(history.undoable)
        is_overtaken = _last_edit(history) is not self._last_edit
        return bool(self._undone) and not is_overtaken and self._undone[-1].edits <= len(history.undoable)

    def undo_or_redo(self, step: str, history: History) -> DetectorParameters:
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
