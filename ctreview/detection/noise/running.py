"""A running level of the background, from the logarithms of the epochs' sizes."""

import math

import numpy as np

from ctreview.core.arrays import Floats, Ints
from ctreview.detection.noise.epochs import Epochs

_WINDOW_S = 90  # its lower quartile is background beside a seizure of up to a minute
_LOUD_RATIO = 2  # over that quartile: background seldom reaches it, and a seizure that can be found does
_STEP_RATIO = 1.5
_WEIGHT_BELOW = 2  # a seizure explains an epoch above its level, but nothing explains one below


def running_level(epochs: Epochs) -> Floats:
    """Return the logarithm of the background's size in each usable epoch. No window crosses a step."""
    log_sizes = epochs.log_sizes
    width = epochs.count_in(_WINDOW_S)
    pieces = np.split(log_sizes, _steps(log_sizes, width))
    return np.concatenate([_level_between_steps(piece, width) for piece in pieces if len(piece)])


def _level_between_steps(log_sizes: Floats, width: int) -> Floats:
    quiet = _quiet_epochs(log_sizes, width)
    medians = _window_percentiles(log_sizes[quiet], width, 50)
    centred = medians.take(np.arange(len(quiet)) - width // 2, mode="clip")
    return np.interp(np.arange(len(log_sizes)), quiet, centred)


def _quiet_epochs(log_sizes: Floats, width: int) -> Ints:
    """Return the epochs that are not loud against both sides. Beside a step, background is against one."""
    before, after = _on_either_side(_window_percentiles(log_sizes, width, 25), len(log_sizes), width)
    return np.flatnonzero(log_sizes <= np.maximum(before, after) + math.log(_LOUD_RATIO))


def _steps(log_sizes: Floats, width: int) -> list[int]:
    """Return the first epoch after each sudden change of level."""
    quiet = _quiet_epochs(log_sizes, width)
    before, after = _on_either_side(_window_percentiles(log_sizes[quiet], width, 50), len(quiet), width)
    change = np.abs(after - before)
    candidates = np.flatnonzero(change > math.log(_STEP_RATIO))
    steps = set()
    is_explained = np.zeros(len(quiet), dtype=bool)
    for near in candidates[np.argsort(-change[candidates], kind="stable")]:
        if is_explained[near]:
            continue
        first = max(0, near - width)
        step = first + _best_split(log_sizes[quiet[first : near + width]], before[near], after[near])
        is_explained[max(0, step - width) : step + width] = is_explained[near] = True
        steps.add(int(quiet[step]))
    return sorted(steps)


def _best_split(log_sizes: Floats, before: float, after: float) -> int:
    """Return where to change from one level to the other, so that the epochs lie nearest to theirs."""

    def misfit(level: float) -> Floats:
        return np.maximum(log_sizes - level, _WEIGHT_BELOW * (level - log_sizes))

    cost_of_waiting = misfit(before) - misfit(after)
    return int(np.argmin(np.cumsum(cost_of_waiting) - cost_of_waiting))


def _window_percentiles(values: Floats, width: int, percentile: int) -> Floats:
    """Return the percentile of each whole window, by its start. Fewer values than a window count as one."""
    from scipy.ndimage import percentile_filter

    if len(values) <= width:
        return np.percentile(values, [percentile])
    return percentile_filter(values, percentile, width)[width // 2 :][: len(values) - width + 1]


def _on_either_side(by_start: Floats, count: int, width: int) -> tuple[Floats, Floats]:
    """Return the values of the windows that end and start at each position, moved inwards at the ends."""
    positions = np.arange(count)
    return by_start.take(positions - width, mode="clip"), by_start.take(positions, mode="clip")
