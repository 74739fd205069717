"""A centred moving mean over the samples present."""

from functools import partial

import numpy as np

from ctreview.core.arrays import Samples
from ctreview.core.jit import kernel
from ctreview.core.parallel import map_on_cores
from ctreview.core.signal import Processing, Signal

_PAGE_SAMPLES = 1 << 18  # starting afresh in each keeps rounding from piling up in the running sum
_FEWEST_THINNED_PAGES = 128


def moving_mean(signal: Signal, half_width: int) -> Signal:
    """Return the mean over `[i - half_width, i + half_width]`. Missing samples stay missing."""
    return signal.processed(_processing(signal, half_width, subtract=False))


def minus_moving_mean(signal: Signal, half_width: int) -> Signal:
    """Return each sample less its `moving_mean`."""
    return signal.processed(_processing(signal, half_width, subtract=True))


def thinned_minus_moving_mean(signal: Signal, half_width: int, stride: int) -> Samples:
    """Return every `stride`-th sample of `minus_moving_mean`, leaving out long gaps between files.

    Of a long recording, evenly spaced pages stand for the whole.
    """
    thin = partial(_page, signal, half_width, True, stride)
    # Pages begin where they would in one file, since the running sum's rounding depends on that.
    pages = signal.trimmed_spans(_PAGE_SAMPLES, _PAGE_SAMPLES)
    pages = pages[:: max(1, len(pages) // _FEWEST_THINNED_PAGES)]
    return np.concatenate(map_on_cores("Measuring the noise", lambda page: thin(*page), pages))


def _processing(signal: Signal, half_width: int, *, subtract: bool) -> Processing:
    page = partial(_page, signal, half_width, subtract, 1)
    step = "Removing slow waves" if subtract else "Smoothing"
    return Processing(step, half_width, signal.length, signal.rate_hz, _PAGE_SAMPLES, half_width + 1, page)


def _page(signal: Signal, half_width: int, subtract: bool, stride: int, start: int, stop: int) -> Samples:
    lead, skipped = min(start, half_width + 1), -start % stride
    samples = signal.stretch(start - lead, stop + half_width + 1)
    result = np.empty(len(range(start + skipped, stop, stride)), dtype=np.float32)
    _slide(samples, lead, lead + stop - start, half_width, subtract, lead + skipped, stride, result)
    return result


@kernel
def _slide(
    samples: Samples,
    start: int,
    stop: int,
    half_width: int,
    subtract: bool,
    first_kept: int,
    stride: int,
    result: Samples,
) -> None:
    total, count = 0.0, 0
    for i in range(max(0, start - half_width - 1), min(len(samples), start + half_width)):
        if np.isfinite(samples[i]):
            total += samples[i]
            count += 1
    slot = 0
    for i in range(start, stop):
        entering, leaving, change = i + half_width, i - half_width - 1, 0.0
        if entering < len(samples) and np.isfinite(samples[entering]):
            change += samples[entering]
            count += 1
        if leaving >= 0 and np.isfinite(samples[leaving]):
            change -= samples[leaving]
            count -= 1
        total += change
        if i == first_kept + slot * stride:
            if not np.isfinite(samples[i]):
                result[slot] = np.nan
            else:
                result[slot] = samples[i] - total / count if subtract else total / count
            slot += 1
