"""What the parts of the viewer draw from."""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

from PyQt6.QtCore import QObject, pyqtSignal
from PyQt6.QtGui import QColor

from ctreview.core.signal import Signal
from ctreview.detection.detectors import AnyParameters
from ctreview.detection.parameters import Parameters
from ctreview.detection.spike_wave import SpikeWaveParameters
from ctreview.gui.preferences import Preferences
from ctreview.gui.session import Session
from ctreview.gui.theme import Theme
from ctreview.gui.viewer.lanes import Lane, build_lanes
from ctreview.gui.viewer.viewport import Viewport

_HEADROOM = 1.35
_LEAST_SD, _LEAST_BETA_SHARE = 0.1, 0.01


class Threshold(NamedTuple):
    name: str
    level_mv: float
    colour: QColor
    moved_to: Callable[[float], AnyParameters]


class Stage(QObject):
    """Follows the session and the preferences. The lanes are worked out once for each change."""

    changed = pyqtSignal()

    def __init__(self, session: Session, preferences: Preferences, parent: QObject) -> None:
        super().__init__(parent)
        self.session, self.preferences, self.viewport = session, preferences, Viewport(self)
        self.lanes: list[Lane] = []
        session.opened.connect(lambda: self.viewport.reset(session.audit.signal.duration_s))
        session.changed.connect(self._rebuild)
        session.moved.connect(self.frame_selection)
        preferences.changed.connect(self._rebuild)

    @property
    def theme(self) -> Theme:
        return self.preferences.theme

    @property
    def signal(self) -> Signal:
        """As the detector saw it, after any conditioning."""
        return self.session.audit.findings.detection.signal

    @property
    def view_s(self) -> tuple[float, float]:
        return self.viewport.start_s, self.viewport.stop_s

    @property
    def reach_mv(self) -> float:
        return _HEADROOM * self.session.audit.findings.reach_mv / self.viewport.gain

    @property
    def clock_start(self) -> datetime | None:
        """The recording's start, if times are to be shown on the clock."""
        return self.session.audit.signal.start if self.preferences["clock"] else None

    def thresholds(self) -> list[Threshold]:
        wanted, shown = self.session.wanted, self.session.audit.parameters
        if self.session.audit.blind or wanted.method != shown.method:
            return []
        if isinstance(wanted, Parameters):
            return _transition_thresholds(wanted, self.theme)
        assert isinstance(shown, SpikeWaveParameters)
        centre_mv, step_mv = shown.baseline_mv(self.signal)

        def with_sd(level_mv: float) -> AnyParameters:
            return wanted.with_level(max(round((level_mv - centre_mv) / step_mv, 2), _LEAST_SD))

        return [Threshold("sd", centre_mv + wanted.sd * step_mv, self.theme.alpha, with_sd)]

    def frame_selection(self) -> None:
        audit, targets = self.session.audit, self.session.editor.targets
        is_excluded = targets and targets[0].mark and targets[0].mark.layer == "excluded"
        if targets and (audit.blind or is_excluded):
            self.viewport.frame(targets[0].onset_s, targets[-1].offset_s)
        elif audit.current is not None:
            self.viewport.frame(*audit.cases.spans[audit.current])

    def _rebuild(self) -> None:
        if self.session.is_open:
            self.lanes = build_lanes(self.session.audit, self.theme, self.preferences["against_reviewed"])
            self.changed.emit()


def _transition_thresholds(parameters: Parameters, theme: Theme) -> list[Threshold]:
    least_mv = _LEAST_BETA_SHARE * parameters.alpha

    def with_alpha(level_mv: float) -> AnyParameters:
        return parameters.with_level(max(_rounded(abs(level_mv)), parameters.gap + least_mv))

    def with_beta(level_mv: float) -> AnyParameters:
        return replace(parameters, beta=min(max(_rounded(abs(level_mv)), least_mv), parameters.alpha))

    alphas = [Threshold("α", sign * parameters.alpha, theme.alpha, with_alpha) for sign in (1, -1)]
    return alphas + [Threshold("β", sign * parameters.beta, theme.beta, with_beta) for sign in (1, -1)]


def _rounded(level_mv: float) -> float:
    """A dragged threshold is one that can be typed again from its display."""
    return float(f"{level_mv:.4g}")
