"""The actions that move the viewer and switch its bands and colours."""

from ctreview.gui.feature.actions import Action, Actions, Section
from ctreview.gui.feature.base import Feature
from ctreview.gui.feature.conditions import always, in_trace, sighted

_ZOOM = 1.5


class NavigationFeature(Feature):
    def actions(self) -> Actions:
        viewport = self._state.viewport
        return {
            Section.MOVE: [
                Action("left", "A quarter page back", lambda: viewport.pan(-0.25), "Left", repeats=True),
                Action("right", "A quarter page on", lambda: viewport.pan(0.25), "Right", repeats=True),
                Action("page_back", "A page back", lambda: viewport.pan(-1), "PgUp", repeats=True),
                Action("page_on", "A page on", lambda: viewport.pan(1), "PgDown", repeats=True),
                Action(
                    "zoom_in",
                    "Zoom in",
                    lambda: viewport.zoom(_ZOOM),
                    "Ctrl++ Ctrl+=",
                    in_trace,
                    repeats=True,
                ),
                Action(
                    "zoom_out", "Zoom out", lambda: viewport.zoom(1 / _ZOOM), "Ctrl+-", in_trace, repeats=True
                ),
                Action(
                    "show_all",
                    "The whole recording",
                    lambda: viewport.show(0, viewport.duration_s),
                    "Ctrl+0",
                    in_trace,
                ),
                Action("frame", "Back to the case", self._state.frame_selection, "F", in_trace),
                Action("more_gain", "More gain", lambda: viewport.amplify(_ZOOM), "+ =", repeats=True),
                Action("less_gain", "Less gain", lambda: viewport.amplify(1 / _ZOOM), "-", repeats=True),
            ],
            Section.BANDS: [
                Action("strength", "&Rhythm strength", enabled=sighted),
                Action("spectrogram", "&Spectrogram"),
                Action("variance", "&Variance"),
                Action("autocorrelation", "&Autocorrelation"),
            ],
            Section.APPEARANCE: [
                Action(
                    "clock",
                    "Clock &time",
                    keys="T",
                    enabled=lambda feed: feed.is_open and feed.view.signal.start is not None,
                ),
                Action("against_reviewed", "Class the Algorithm lane against Reviewed", enabled=sighted),
                Action("colour_blind", "&Colour-blind palette", enabled=always),
                Action("dark", "&Dark", enabled=always),
            ],
        }
