"""Going to a time, and showing the chart of days."""

from typing import TYPE_CHECKING

from ctreview.core.errors import InputError
from ctreview.core.timetext import format_moment, parse_moment
from ctreview.gui.feature.actions import Action, Actions, Section
from ctreview.gui.feature.base import Feature
from ctreview.gui.widgets.asking import ask_choice

if TYPE_CHECKING:
    from ctreview.gui.days.dialog import DaysDialog


class DaysFeature(Feature):
    days: "DaysDialog | None" = None

    def actions(self) -> Actions:
        return {
            Section.MOVE: [
                Action("go_to", "&Go to a date and time…", self.go_to_time, "Ctrl+G", after="frame"),
                Action("days", "Days and &hours", self.show_days, "Ctrl+D", after="go_to"),
            ]
        }

    def show_days(self) -> None:
        from ctreview.gui.days.dialog import DaysDialog

        self.days = self.days or DaysDialog(self._state, self._window)
        self.days.bring_up()

    def go_to_time(self, typed: str | None = None, problem: str = "") -> None:
        """Ask for a time and go there. If it cannot be reached, ask again and state the `problem`."""
        state = self._state
        start, here_s = state.view.signal.start, sum(state.view_s) / 2

        def answered(text: str) -> None:
            duration_s = state.view.signal.duration_s
            try:
                time_s = parse_moment(text, start, here_s)
            except InputError as error:
                self.go_to_time(text, str(error))
                return
            if 0 <= time_s <= duration_s:
                state.go_to(time_s)
            else:
                first, last = (format_moment(each_s, start) for each_s in (0, duration_s))
                self.go_to_time(text, f"The recording runs from {first} to {last}. Type a time within that.")

        prompt = (
            "A date and time, a time of the day in view, or seconds from the start:"
            if start
            else "Hours, minutes and seconds from the start, or seconds alone:"
        )
        offered = format_moment(here_s, start) if typed is None else typed
        ask_choice(self._window, "Go to a time", problem or prompt, [offered], answered, free=True)
