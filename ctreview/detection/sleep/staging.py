"""Wake, NREM and REM from each epoch's powers. Every level is relative to the recording's own.

Powers are log10, so a difference of 0.3 is a factor of two.
"""

import math
from itertools import pairwise

import numpy as np

from ctreview.core.arrays import Flags, Floats, Ints
from ctreview.core.errors import InputError, warn
from ctreview.core.intervals import Intervals
from ctreview.core.runs import run_edges
from ctreview.core.signal import Signal
from ctreview.core.states import STATES
from ctreview.core.timetext import DAY_S
from ctreview.detection.framing.thinning import LEAST_RATE_HZ
from ctreview.detection.rhythm.parameters import RhythmParameters
from ctreview.detection.sleep.powers import EPOCH_S, FrequencyBand, log_powers

NO_SLEEP_FOUND = (
    "No sleep was found, so no states are proposed. Sleep is told from waking in the same recording, "
    "so one that is asleep throughout, or under five minutes long, gets none either."
)

_DELTA = FrequencyBand(1, 4)
_THETA = FrequencyBand(6, 9)
_FAST = FrequencyBand(20, 45, is_broad=True)
_MUSCLE = FrequencyBand(20, 95, is_broad=True)
_FEWEST_EPOCHS = 75  # five minutes
_WAKE, _NREM, _REM = range(len(STATES))
_NO_STATE = -1

_BACKGROUND_EPOCHS = 225  # a quarter of an hour
_BACKGROUND_PERCENTILE = 25
_LOUD_FAST_RISE = 0.6
_LOUD_THETA_RISE = 1.3
_LONGEST_INTERRUPTION_EPOCHS = 7
_EEG_SMOOTHING_EPOCHS = 7
_EMG_SMOOTHING_EPOCHS = 3
_LEAST_SLOW_RISE = 0.35
_LEAST_MUSCLE_RISE = 0.1
_MOST_SLEEPING_MUSCLE_RISE = 0.3
_LEAST_REM_THETA_RISE = 0.4
_LASTING_EPOCHS = 7
_SHORTEST_SLEEP_EPOCHS = 5
_SHORTEST_REM_EPOCHS = 4


def propose_states(eeg: Signal, emg: Signal | None = None, emg_delay_s: float = 0) -> Intervals:
    """Propose bouts of wake, NREM and REM, or of NREM alone if there is no EMG that tells them apart.

    Gaps and flat stretches get no state, nor does a day in which no sleep is found.
    The EMG may have another rate, and begins `emg_delay_s` after the EEG.
    """
    for signal in filter(None, (eeg, emg)):
        if signal.rate_hz < LEAST_RATE_HZ:
            raise InputError(
                f"{signal.name}: {signal.rate_hz:g} samples a second are too few to stage sleep, which "
                f"needs {LEAST_RATE_HZ}. Check the rate, or choose another channel."
            )
    count = math.floor(eeg.duration_s / EPOCH_S)
    powers = log_powers(eeg, (_DELTA, _THETA, _FAST), count)
    muscle = log_powers(emg, (_MUSCLE,), count, emg_delay_s)[0] if emg else np.full(count, np.nan)
    has_discharge = _find_discharges(eeg, count)
    codes = np.full(count, _NO_STATE)
    # Electrodes change over days, so each day has its own levels.
    for day in np.array_split(np.arange(count), max(1, round(eeg.duration_s / DAY_S))):
        measured = day[np.isfinite(powers[:, day]).all(axis=0)]
        if len(measured) >= _FEWEST_EPOCHS:
            codes[measured] = _stage_day(powers[:, measured], muscle[measured], has_discharge[measured])
    if emg and _NREM in codes and _WAKE not in codes:
        warn(f"{emg.name} is flat, or no quieter in sleep than outside it, so only NREM is proposed.")
    return _as_bouts(codes)


def _find_discharges(eeg: Signal, count: int) -> Flags:
    """Flag the epochs with a spike-wave discharge, whose rhythm in a still animal would pass for REM."""
    if count < _FEWEST_EPOCHS:
        return np.zeros(count, dtype=bool)
    onsets_s = np.arange(count, dtype=float) * EPOCH_S
    epochs = Intervals.unchecked(onsets_s, onsets_s + EPOCH_S)
    return epochs.time_covered_us(RhythmParameters().run(eeg).seizures) > 0


def _stage_day(powers: Floats, muscle: Floats, has_discharge: Flags) -> Ints:
    """Return each epoch's code.

    Discharges and other loud epochs are not staged. They keep the state before them, or are waking if long.
    """
    delta, theta, fast = powers
    # Deep sleep raises theta too, but its delta stays the larger.
    has_loud_theta = (theta > _background(theta) + _LOUD_THETA_RISE) & (theta > delta)
    is_loud = has_discharge | has_loud_theta | (fast > _background(fast) + _LOUD_FAST_RISE)
    calm = np.flatnonzero(~is_loud)
    if len(calm) < 2 * _LASTING_EPOCHS:
        return np.full(len(delta), _NO_STATE)
    is_slow = _find_slow_waves(delta[calm], fast[calm])
    if not is_slow.any():
        return np.full(len(delta), _NO_STATE)
    is_still = _find_stillness(muscle[calm], is_slow)
    if is_still is None:
        calm_codes = np.where(is_slow, _NREM, _WAKE)
    else:
        calm_codes = _stage_with_muscle(is_slow, is_still, theta[calm] - delta[calm])
    latest_calm = np.maximum(np.cumsum(~is_loud) - 1, 0)
    codes = calm_codes[latest_calm]
    codes[_in_long_runs(is_loud, _LONGEST_INTERRUPTION_EPOCHS + 1)] = _WAKE
    codes[~_in_long_runs(codes != _WAKE, _SHORTEST_SLEEP_EPOCHS)] = _WAKE
    if _NREM not in codes:
        return np.full(len(delta), _NO_STATE)
    lacks_muscle = np.isnan(muscle) | (is_still is None)
    return np.where(lacks_muscle & (codes != _NREM), _NO_STATE, codes)


def _find_slow_waves(delta: Floats, fast: Floats) -> Flags:
    """Flag the lasting stretches in which delta power is raised, both in itself and against fast power."""
    slowness = _smoothed(delta - fast, _EEG_SMOOTHING_EPOCHS)
    is_slow = slowness > _split_level(slowness)
    if is_slow.all() or not is_slow.any():
        return np.zeros_like(is_slow)
    # Any recording splits in two. Sleep shows as two parts that are far apart.
    rises = [np.median(each[is_slow]) - np.median(each[~is_slow]) for each in (slowness, delta)]
    return _in_long_runs(is_slow, _LASTING_EPOCHS) & (min(rises) >= _LEAST_SLOW_RISE)


def _find_stillness(muscle: Floats, is_slow: Flags) -> Flags | None:
    """Flag the epochs whose muscle is as quiet as in sleep. Return None if the EMG does not tell."""
    is_measured = np.isfinite(muscle)
    if not (is_measured & is_slow).any() or not (is_measured & ~is_slow).any():
        return None
    sleeping = np.median(muscle[is_measured & is_slow])
    # The upper quartile, since REM is among the epochs without slow waves.
    waking = np.percentile(muscle[is_measured & ~is_slow], 75)
    if sleeping > waking + _MOST_SLEEPING_MUSCLE_RISE:  # the slow waves are the sway of a moving animal
        return np.zeros_like(is_slow)
    if waking < sleeping + _LEAST_MUSCLE_RISE:
        return None
    # The tone differs between bouts of sleep, so it takes a larger rise to overrule the slow waves.
    halfway = min((waking - sleeping) / 2, _MOST_SLEEPING_MUSCLE_RISE)
    level = sleeping + np.where(is_slow, _MOST_SLEEPING_MUSCLE_RISE, halfway)
    return _smoothed(np.where(is_measured, muscle, sleeping), _EMG_SMOOTHING_EPOCHS) < level


def _stage_with_muscle(is_slow: Flags, is_still: Flags, theta_over_delta: Floats) -> Ints:
    """Return the codes. In a still stretch, sleep begins with the slow waves, so REM only follows NREM."""
    theta_over_delta = _smoothed(theta_over_delta, _EEG_SMOOTHING_EPOCHS)
    has_theta = theta_over_delta > np.median(theta_over_delta[is_slow]) + _LEAST_REM_THETA_RISE
    is_rem = _in_long_runs(is_still & has_theta & ~is_slow, _SHORTEST_REM_EPOCHS)
    is_quiet_waking = _in_long_runs(~is_slow & ~is_rem, _LASTING_EPOCHS)
    codes = np.full(len(is_slow), _WAKE)
    for start, stop in run_edges(is_still & ~is_quiet_waking).reshape(-1, 2):
        if is_slow[start:stop].any():
            asleep = slice(start + is_slow[start:stop].argmax(), stop)
            codes[asleep] = np.where(is_rem[asleep], _REM, _NREM)
    return codes


def _split_level(values: Floats) -> float:
    """Return the level that parts the values into the two tightest groups (Otsu's method)."""
    ordered = np.sort(values)
    counts_below = np.arange(1, len(ordered))
    sums_below = np.cumsum(ordered - ordered.mean())[:-1]
    separations = sums_below**2 / (counts_below * (len(ordered) - counts_below))
    return float(ordered[separations.argmax()])


def _background(power: Floats) -> Floats:
    from scipy.ndimage import percentile_filter  # slow to import

    return percentile_filter(power, _BACKGROUND_PERCENTILE, min(_BACKGROUND_EPOCHS, len(power)))


def _smoothed(values: Floats, epochs: int) -> Floats:
    from scipy.ndimage import median_filter  # slow to import

    return median_filter(values, epochs)


def _in_long_runs(flags: Flags, least_epochs: int) -> Flags:
    """Return the flags without their shorter runs."""
    kept = np.zeros_like(flags)
    for start, stop in run_edges(flags).reshape(-1, 2):
        kept[start:stop] = stop - start >= least_epochs
    return kept


def _as_bouts(codes: Ints) -> Intervals:
    changes = np.flatnonzero(np.diff(codes, prepend=_NO_STATE, append=_NO_STATE))
    bouts = [(start, stop) for start, stop in pairwise(changes) if codes[start] != _NO_STATE]
    return Intervals(
        [start * EPOCH_S for start, _ in bouts],
        [stop * EPOCH_S for _, stop in bouts],
        labels=[STATES[codes[start]] for start, _ in bouts],
    )
