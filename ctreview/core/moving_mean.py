"""A centred moving mean over the samples present."""

import numpy as np

from ctreview.core.arrays import Samples
from ctreview.core.jit import kernel
from ctreview.core.progress import report_progress
from ctreview.core.sample_cache import allocate_samples

_CHUNK = 1 << 22


def moving_mean(samples: Samples, half_width: int) -> Samples:
    """The mean over `[i - half_width, i + half_width]`. Missing samples stay missing."""
    return _run(samples, half_width, subtract=False, stride=1)


def minus_moving_mean(samples: Samples, half_width: int, stride: int = 1) -> Samples:
    """Every `stride`-th sample, less its `moving_mean`."""
    return _run(samples, half_width, subtract=True, stride=stride)


def _run(samples: Samples, half_width: int, *, subtract: bool, stride: int) -> Samples:
    result = allocate_samples(-(-len(samples) // stride))
    # Starting afresh in each chunk keeps rounding from piling up in the running sum.
    for start in range(0, len(samples), _CHUNK):
        report_progress("Filtering", start / len(samples))
        _slide(samples, start, min(start + _CHUNK, len(samples)), half_width, subtract, stride, result)
    return result


@kernel
def _slide(
    samples: Samples, start: int, stop: int, half_width: int, subtract: bool, stride: int, result: Samples
) -> None:
    total, count = 0.0, 0
    for i in range(max(0, start - half_width - 1), min(len(samples), start + half_width)):
        if np.isfinite(samples[i]):
            total += samples[i]
            count += 1
    slot = -(-start // stride)
    for i in range(start, stop):
        entering, leaving, change = i + half_width, i - half_width - 1, 0.0
        if entering < len(samples) and np.isfinite(samples[entering]):
            change += samples[entering]
            count += 1
        if leaving >= 0 and np.isfinite(samples[leaving]):
            change -= samples[leaving]
            count -= 1
        total += change
        if i == slot * stride:
            if not np.isfinite(samples[i]):
                result[slot] = np.nan
            else:
                result[slot] = samples[i] - total / count if subtract else total / count
            slot += 1
