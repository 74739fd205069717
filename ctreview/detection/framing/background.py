"""The usual level of a measure in the minutes around each frame."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ctreview.core.arrays import Samples
from ctreview.core.jit import kernel

_ESTIMATES_A_SPAN = 10


class Background:
    """A low quantile of the means of short windows, over a span of minutes."""

    def __init__(self, frame_s: float, window_frames: int, span_s: float, share: float) -> None:
        self._window = window_frames
        self._share = share
        self._reach_windows = round(span_s / 2 / (window_frames * frame_s))
        self._stride_windows = max(1, 2 * self._reach_windows // _ESTIMATES_A_SPAN)
        self.grid = self._stride_windows * window_frames  # this many frames share one estimate
        self.context = self._reach_windows * window_frames + self.grid  # the frames that it depends on

    def of(self, values: Samples) -> Samples:
        """Return the background under each value. The first lies on the `grid`, and NaN is left out."""
        means = np.pad(_window_means(values, self._window), self._reach_windows, constant_values=np.nan)
        spans = np.sort(sliding_window_view(means, 2 * self._reach_windows + 1)[:: self._stride_windows])
        ranks = (np.isfinite(spans).sum(axis=1) * self._share).astype(np.int64)
        levels: Samples = spans[np.arange(len(spans)), ranks]
        return levels.repeat(self.grid)[: len(values)]


@kernel
def _window_means(values: Samples, window: int) -> Samples:
    """Average every `window` values, leaving out NaN."""
    means = np.empty((len(values) + window - 1) // window, dtype=np.float32)
    for k in range(len(means)):
        total = np.float32(0)
        count = np.float32(0)
        for value in values[k * window : (k + 1) * window]:
            if np.isfinite(value):
                total += value
                count += np.float32(1)
        means[k] = total / count
    return means
