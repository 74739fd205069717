"""What the parts of the viewer draw from."""

from dataclasses import replace
from datetime import datetime
from typing import TYPE_CHECKING

from PyQt6.QtCore import QObject, pyqtSignal

from ctreview.core.event_types import event_type_named
from ctreview.core.intervals import NO_INTERVALS, Intervals
from ctreview.core.signal import Signal
from ctreview.core.timetext import DAY_S, format_dated_time, format_time
from ctreview.detection.interface import Threshold
from ctreview.detection.settings import Span
from ctreview.gui.session.feed import Feed
from ctreview.gui.viewer.lanes import Lane, build_lanes, states_lane
from ctreview.gui.viewer.type_lanes import lanes_of_other_types
from ctreview.gui.viewer.viewport import Viewport
from ctreview.gui.widgets.preferences import Preferences
from ctreview.gui.widgets.theme import Theme
from ctreview.review.audit.change import Change
from ctreview.review.audit.view import AuditView
from ctreview.review.model.montage import Montage
from ctreview.review.montage.shown import ShownTrace

if TYPE_CHECKING:
    from ctreview.project.doses import Dose

_HEADROOM = 1.35


class ViewerState(QObject):
    """What the viewer draws, from the feed and the preferences. Lanes are worked out when next drawn."""

    changed = pyqtSignal()

    def __init__(self, feed: Feed, preferences: Preferences, parent: QObject) -> None:
        super().__init__(parent)
        self.feed, self.preferences, self.viewport = feed, preferences, Viewport(self)
        self._lanes: list[Lane] | None = None
        self._traces: list[ShownTrace] | None = None
        self.hypnogram = NO_INTERVALS
        self.dose: Dose | None = None
        self.shows_hints = True  # which a saved picture has no use for
        feed.opened.connect(self._start_afresh)
        feed.changed.connect(self._rebuild)
        feed.moved.connect(self.frame_selection)
        preferences.changed.connect(lambda: self._rebuild(Change.CONTENT))

    @property
    def view(self) -> AuditView:
        return self.feed.view

    @property
    def lanes(self) -> list[Lane]:
        if self._lanes is None:
            self._lanes = build_lanes(self.view, self.theme, self.preferences["against_reviewed"])
            self._lanes[-1:-1] = lanes_of_other_types(self.view, self.theme)
            if self.hypnogram:
                self._lanes.insert(-1, states_lane(self.hypnogram, self.theme))  # Excluded stays last
        return self._lanes

    @property
    def traces(self) -> list[ShownTrace]:
        """Return the traces from top to bottom, the detection channel's among them."""
        if self._traces is None:
            self._traces = self.view.montage.traces(blind=self.view.blind)
        return self._traces

    @property
    def montage(self) -> Montage:
        """Return the montage on show, with the gains as they are now."""
        montage = self.view.montage.montage
        return montage.with_gain(montage.traces.index(montage.main), self.viewport.gain)

    @property
    def polarity(self) -> int:
        """Return -1 if the detection channel is drawn upside down, and otherwise 1."""
        return self.view.montage.montage.main.polarity

    @property
    def theme(self) -> Theme:
        return self.preferences.theme

    @property
    def signal(self) -> Signal:
        """Return the signal as the detector saw it, after any conditioning."""
        return self.view.trace

    @property
    def view_s(self) -> tuple[float, float]:
        return self.viewport.start_s, self.viewport.stop_s

    @property
    def reach_mv(self) -> float:
        return self.scaled_mv(self.view.reach_mv)

    def scaled_mv(self, seizure_reach_mv: float) -> float:
        """Return how far from zero a trace is shown, for seizures of this size and at the present gain."""
        return _HEADROOM * seizure_reach_mv / self.viewport.gain

    @property
    def clock_start(self) -> datetime | None:
        """Return the recording's start, if times are to be shown on the clock."""
        return self.view.start if self.preferences["clock"] else None

    def thresholds(self) -> list[Threshold]:
        """Return the threshold lines, which follow a drag at once.

        A value that may be refused, or is slow to measure, waits for the detector.
        """
        wanted, shown = self.feed.wanted, self.view.parameters
        if self.view.blind or wanted.method != shown.method:
            return []
        keeps_spans = all(
            getattr(wanted, each.name) == getattr(shown, each.name)
            for each in shown.settings
            if isinstance(each, Span)
        )
        return (wanted if keeps_spans and wanted.follow_noise == shown.follow_noise else shown).thresholds(
            self.signal
        )

    def frame_selection(self) -> None:
        if span_s := self.view.focus_s:
            self.viewport.frame(*span_s)

    def go_to(self, time_s: float) -> None:
        """Show the trace there, leaving the gallery if it is open."""
        if self.view.page:
            self.feed.close_gallery()
        self.viewport.centre_on(time_s)

    def time_text(self, time_s: float, decimals: int = 3) -> str:
        """Return the time as text, with its date where the clock alone could mean several days."""
        write = format_dated_time if self.view.signal.duration_s > DAY_S else format_time
        return write(time_s, self.clock_start, decimals)

    def amplify_trace(self, trace: ShownTrace, factor: float) -> None:
        montage = self.montage.with_gain(trace.position, trace.settings.gain * factor)
        self.feed.show_montage(replace(self.view.montage, montage=montage))

    def show_hypnogram(self, hypnogram: Intervals) -> None:
        if hypnogram or self.hypnogram:
            self.hypnogram = hypnogram
            self._lanes = None
            self.changed.emit()

    def show_dose(self, dose: "Dose | None") -> None:
        if dose != self.dose:
            self.dose = dose
            self.changed.emit()

    def _start_afresh(self) -> None:
        self.dose = None
        self.hypnogram = NO_INTERVALS
        self._traces = None
        self.viewport.reset(self.view.signal.duration_s)

    def _rebuild(self, change: Change) -> None:
        if not self.feed.is_open:
            return
        if change & (Change.CONTENT | Change.MONTAGE):
            self._traces = None
        if change & Change.CONTENT:
            self._lanes = None
            self.viewport.usual_span_s = event_type_named(self.view.event_type).view_s
            self.viewport.set_duration(self.view.signal.duration_s)
        self.changed.emit()
