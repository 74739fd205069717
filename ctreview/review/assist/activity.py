"""Muscle and movement during a case, as multiples of the animal's own mean level."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from functools import partial

import numpy as np

from ctreview.core.arrays import Flags, Floats, Samples
from ctreview.core.channel_roles import ChannelRole
from ctreview.core.event_types import CONVULSIVE, SEIZURE
from ctreview.core.intervals import Intervals
from ctreview.core.progress import with_progress
from ctreview.core.signal import CHUNK_SAMPLES, Signal
from ctreview.detection.hum import are_clear_of_hum
from ctreview.detection.sought import LARGE_ACTIVITY

MUSCLE, MOVEMENT = "muscle", "movement"
ACTIVITY_ROLES = {MUSCLE: ChannelRole.EMG, MOVEMENT: ChannelRole.MOVEMENT}

_FRAME_S = 0.5
_FEWEST_FRAME_SAMPLES = 4
_MUSCLE_FROM_HZ = 20  # slower waves are the cable's, the heart's and the EEG's
_HUM_WIDTH_HZ = 4.5  # the main lobe of a frame's window
_CLIPPED_PERCENTILE = 99.5  # so that a few artefacts do not set the mean
_STILL_UP_TO = 1.25  # times the mean level
# How fast a higher level tells. Any twitch is many times the mean of a channel that is mostly zero.
_STEEPNESS = {MUSCLE: 3, MOVEMENT: 1}


class Behaviour(Enum):
    """What the animal does during the events that are sought."""

    STILL = auto()
    MOVING = auto()
    UNKNOWN = auto()


_BEHAVIOUR_OF_TYPE = {SEIZURE: Behaviour.STILL, CONVULSIVE: Behaviour.MOVING}


@dataclass(frozen=True, eq=False)
class ActivityLevel:
    """One channel's level in each frame that has all its samples."""

    centres_s: Floats
    sums: Floats  # of the levels before each frame, with the total last. Their mean is about 1
    frame_s: float

    def during(self, spans: Intervals) -> Floats:
        """Return the mean level in each span, or NaN where the channel has no samples."""
        short_s = np.maximum(0, self.frame_s - spans.durations_s) / 2  # so that each holds a frame's centre
        firsts = self.centres_s.searchsorted(spans.onsets_s - short_s)
        stops = self.centres_s.searchsorted(spans.offsets_s + short_s, side="right")
        with np.errstate(invalid="ignore"):
            return (self.sums[stops] - self.sums[firsts]) / (stops - firsts)


@dataclass(frozen=True)
class Activity:
    """The levels of an animal's channels, under `MUSCLE` and `MOVEMENT`. False when it has neither."""

    levels: Mapping[str, Sequence[ActivityLevel]] = field(default_factory=dict)
    expected: Behaviour = Behaviour.UNKNOWN

    def __bool__(self) -> bool:
        return bool(self.levels)

    def during(self, spans: Intervals) -> dict[str, Floats]:
        """Return both measures of each span. Of several channels, the most active one counts."""
        missing = np.full(len(spans), np.nan)
        return {
            name: np.fmax.reduce([missing, *(level.during(spans) for level in self.levels.get(name, ()))])
            for name in ACTIVITY_ROLES
        }

    def seeking(self, event_type: str, sought: str | None) -> "Activity":
        """Return it with the behaviour that goes with a type of event, and with a key of `SOUGHT`."""
        is_any_kind = event_type == SEIZURE and sought == LARGE_ACTIVITY
        expected = None if is_any_kind else _BEHAVIOUR_OF_TYPE.get(event_type)
        return replace(self, expected=expected or Behaviour.UNKNOWN)

    def weigh(self, likeness: Floats, measures: Mapping[str, Floats]) -> Floats:
        """Return each case's likeness, given its `measures`. Only more activity than usual changes it."""
        if not self or self.expected is Behaviour.UNKNOWN:
            return likeness
        stillness = _stillness(measures)
        if self.expected is Behaviour.STILL:
            return likeness * stillness
        # A seizure of a low stage has no convulsion, and grooming is no seizure, so it at most doubles.
        return np.minimum(likeness * (2 - stillness), 1 - (1 - likeness) * stillness)


NO_ACTIVITY = Activity()


def _stillness(measures: Mapping[str, Floats]) -> Floats:
    """Return 1 for each case in which the animal is no more active than usual, falling towards 0."""
    factors = [
        (_STILL_UP_TO / np.fmax(measures[name], _STILL_UP_TO)) ** steepness
        for name, steepness in _STEEPNESS.items()
    ]
    return np.min(factors, axis=0)


def measure_level(
    signal: Signal, role: ChannelRole, delay_s: float, *, is_rectified: bool
) -> ActivityLevel | None:
    """Measure a channel that begins `delay_s` into the recording. Return None if it is flat throughout.

    A rectified channel, such as a transmitter's count of activity, is a level already.
    """
    length = max(1 if is_rectified else _FEWEST_FRAME_SAMPLES, round(_FRAME_S * signal.rate_hz))
    variant = (length, str(role), is_rectified)
    centres_s = []
    levels = []
    for start, stop in with_progress("Measuring activity", signal.trimmed_spans(_chunk(length), length)):
        measure = partial(_frame_levels, signal, start, stop, length, role, is_rectified)
        (chunk,) = signal.kept(f"activity-{start}", start, stop, measure, variant)
        present = np.flatnonzero(np.isfinite(chunk))
        centres_s.append(delay_s + (start + (present + 0.5) * length) / signal.rate_hz)
        levels.append(chunk[present])
    level = np.concatenate(levels, dtype=np.float64)
    if not level.any():
        return None
    usual = np.minimum(level, np.percentile(level[level > 0], _CLIPPED_PERCENTILE)).mean()
    return ActivityLevel(
        np.concatenate(centres_s), np.cumsum(np.append(0, level / usual)), length / signal.rate_hz
    )


def _chunk(frame_samples: int) -> int:
    return CHUNK_SAMPLES // frame_samples * frame_samples


def _frame_levels(
    signal: Signal, start: int, stop: int, length: int, role: ChannelRole, is_rectified: bool
) -> list[Samples]:
    samples = signal.stretch(start, stop)
    frames = samples[: len(samples) // length * length].reshape(-1, length)
    levels = np.full(len(frames), np.nan, dtype=np.float32)
    is_whole = np.isfinite(frames).all(axis=1)
    frames = frames[is_whole]
    band = _muscle_band(length, signal.rate_hz)
    if is_rectified:
        levels[is_whole] = np.abs(frames).mean(axis=1)
    elif role is ChannelRole.EMG and band.any():
        levels[is_whole] = _amplitudes_in(band, frames)
    else:
        levels[is_whole] = (frames - frames[:, :1]).std(axis=1)
    if role is ChannelRole.EMG and not is_rectified:
        levels[levels == 0] = np.nan  # no muscle is that still: the lead is off, or the amplifier saturated
    return [levels]


def _muscle_band(length: int, rate_hz: float) -> Flags:
    """Return the bins of a frame's spectrum that hold muscle and no hum."""
    frequencies_hz = np.fft.rfftfreq(length, 1 / rate_hz)
    return (frequencies_hz >= _MUSCLE_FROM_HZ) & are_clear_of_hum(frequencies_hz, rate_hz, _HUM_WIDTH_HZ)


def _amplitudes_in(band: Flags, frames: Samples) -> Samples:
    from scipy.fft import rfft  # slow to import

    frames = frames - frames[:, :1]  # exact where the mean is not, so a flat frame keeps no rounding noise
    frames -= frames.mean(axis=1, keepdims=True)
    spectra = rfft(frames * np.hanning(frames.shape[1]).astype(np.float32))
    return np.linalg.norm(spectra[:, band], axis=1)
