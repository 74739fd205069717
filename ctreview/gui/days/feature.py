"""Going to a time, and showing the chart of days."""

from typing import TYPE_CHECKING

from ctreview.core.errors import InputError
from ctreview.core.timetext import DAY_S, format_moment, has_date, parse_moment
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
        here_s = sum(state.view_s) / 2

        def answered(text: str) -> None:
            try:
                state.go_to(self._time_in_recording(text, here_s))
            except InputError as error:
                self.go_to_time(text, str(error))

        prompt = (
            "A date and time, a time of the day in view, or seconds from the start:"
            if state.clock_start
            else "Hours, minutes and seconds from the start, or seconds alone:"
        )
        offered = format_moment(here_s, state.clock_start) if typed is None else typed
        ask_choice(self._window, "Go to a time", problem or prompt, [offered], answered, free=True)

    def _time_in_recording(self, text: str, here_s: float) -> float:
        """Read a time as the ruler shows it, elapsed or on the clock. With a date it is on the clock."""
        signal = self._state.view.signal
        start = self._state.view.start if has_date(text) else self._state.clock_start
        for days in (0, 1, -1):  # the ruler may run over midnight
            time_s = parse_moment(text, start, here_s + days * DAY_S)
            if 0 <= time_s <= signal.duration_s:
                return time_s
        first = format_moment(0, start)
        last = format_moment(signal.duration_s, start)
        raise InputError(f"The recording runs from {first} to {last}. Type a time within that.")
