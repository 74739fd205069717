"""The action that corrects the recording's start or time zone."""

from ctreview.core.errors import InputError
from ctreview.formats.clock_file import read_correction, write_correction
from ctreview.gui.clock.dialog import ClockDialog
from ctreview.gui.feature.actions import Action, Actions, Section
from ctreview.gui.feature.base import Feature
from ctreview.gui.opening.feature import OpeningFeature
from ctreview.gui.widgets.asking import show_dialog
from ctreview.review.opening.request import Request


class ClockFeature(Feature):
    def actions(self) -> Actions:
        tip = "When the recording began, which lights, doses and videos go by."
        return {
            Section.IMPORT: [Action("start", "Start and time &zone…", self.ask, tip=tip, after="channel")]
        }

    def ask(self) -> None:
        """Ask for a correction, keep it beside the recording, and open that again."""
        audit = self._session.audit
        path = audit.signal.path
        if path is None:
            return
        again = Request(audit.review.path, recording=path)

        def answered(dialog: ClockDialog) -> None:
            try:
                write_correction(path, dialog.correction())
            except InputError as error:
                self._tell(error)
            else:
                self._parts.feature(OpeningFeature).opener.open(again)

        try:
            correction = read_correction(path)
        except InputError as error:
            self._tell(error)
        else:
            show_dialog(ClockDialog(path.name, audit.signal.start_time, correction, self._window), answered)
