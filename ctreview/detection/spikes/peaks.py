"""The one pass over the samples: the highest peak of each tenth of a second."""

from typing import NamedTuple

import numpy as np

from ctreview.core.arrays import Floats, Ints, Samples
from ctreview.core.jit import kernel
from ctreview.detection.framing.correlation import correlate
from ctreview.detection.framing.filters import band_pass_taps
from ctreview.detection.framing.kernels import frame_means, middle
from ctreview.detection.framing.reader import FrameMeter, Piece
from ctreview.detection.framing.thinning import Thinning

_FRAME_S = 0.1  # longer than any spike, and shorter than most discharges' period
_BAND_HZ = (7, 42)  # a spike lasts 20 to 70 ms, so its power lies above the slow waves, and under mains hum
_OWN_S = (
    0.07  # to either side: the longest spike, its ringing and a polyspike, but less than a spindle's cycle
)
_NEAR_FRAMES = 5  # to either side: any discharge, and chewing, repeats within half a second
_JUMP_S = 0.0025  # no spike rises in this time, while a loose contact and muscle do
_LEAST_JUMP_RATE_HZ = 250  # at lower rates a true spike rises between two samples too
_SPIKE_REACH_S = 0.035


class Peaks(NamedTuple):
    """The measures of the filtered signal, with one value for each frame."""

    size: Samples  # its mean magnitude; NaN in gaps and flat stretches
    height: Samples  # of its peak, if no frame near it has a higher one; else 0
    place: Samples  # of that peak, as a share of the frame
    isolation: Samples  # how far the highest other peak near it falls short, as a share of the height
    abruptness: Samples  # the largest jump in the recorded samples, as a share of their range there


class PeakMeter(FrameMeter):
    activity = "Looking for spikes"

    def __init__(self, rate_hz: float) -> None:
        self.thinning = Thinning(rate_hz)
        self.frame = round(_FRAME_S * self.thinning.working_hz)
        self._own = round(_OWN_S * self.thinning.working_hz)
        self._taps = band_pass_taps(self.thinning.working_hz, *_BAND_HZ)
        self._jump = max(1, int(_JUMP_S * rate_hz)) if round(rate_hz) >= _LEAST_JUMP_RATE_HZ else 0
        self._spike_reach = round(_SPIKE_REACH_S * rate_hz)
        self.reach = _NEAR_FRAMES * self.frame + len(self._taps) // 2

    def measure(self, piece: Piece) -> Peaks:
        length = piece.frame_count * self.frame
        magnitude = np.abs(correlate(piece.wave, self._taps))
        size = frame_means(middle(magnitude, length), middle(piece.wave, length), self.frame)
        height, place, isolation = _highest_peaks(magnitude, self.frame, self._own)
        abruptness = np.zeros_like(height)
        if self._jump:
            frames = np.flatnonzero(height)
            values = frames * self.frame + np.rint(place[frames] * self.frame).astype(np.int64)
            positions = piece.lead + values * self.thinning.step
            abruptness[frames] = _abruptness(piece.samples, positions, self._spike_reach, self._jump)
        return Peaks(size, height, place, isolation, abruptness)


@kernel
def _highest_peaks(magnitude: Samples, frame: int, own: int) -> Samples:
    """Return rows of height, place and isolation, without the `_NEAR_FRAMES` at each end.

    A peak near a gap has no height, since the gap's edge may be what made it.
    """
    highest = np.empty(len(magnitude) // frame, dtype=np.float32)
    for f in range(len(highest)):
        part = magnitude[f * frame : (f + 1) * frame]
        top = np.float32(0)
        total = np.float32(0)
        for i in range(frame):
            top = part[i] if part[i] > top else top
            total += part[i]
        highest[f] = top if np.isfinite(total) else np.inf
    rows = np.zeros((3, len(highest) - 2 * _NEAR_FRAMES), dtype=np.float32)
    for k in range(rows.shape[1]):
        f = k + _NEAR_FRAMES
        other = np.float32(0)
        for distance in range(2, _NEAR_FRAMES + 1):
            other = max(other, highest[f - distance], highest[f + distance])
        if max(other, highest[f - 1], highest[f + 1]) < highest[f] < np.inf:
            peak = f * frame + np.argmax(magnitude[f * frame : (f + 1) * frame])
            for i in range((f - 1) * frame, (f + 2) * frame):
                if abs(i - peak) >= own:
                    other = max(other, magnitude[i])
            rows[0, k] = highest[f]
            rows[1, k] = peak / frame - f
            rows[2, k] = 1 - other / highest[f]
    return rows


@kernel
def _abruptness(samples: Samples, positions: Ints, reach: int, jump: int) -> Floats:
    """Return the largest change over `jump` samples around each position, as a share of the range there."""
    shares = np.empty(len(positions))
    for k in range(len(positions)):
        part = samples[max(0, positions[k] - reach) : positions[k] + reach + jump]
        later = part[jump:]
        low = np.float32(np.inf)
        high = np.float32(-np.inf)
        largest = np.float32(0)
        for i in range(len(later)):
            # Written as comparisons, these pass over a lost sample.
            change = abs(later[i] - part[i])
            largest = change if change > largest else largest
            low = part[i] if part[i] < low else low
            high = part[i] if part[i] > high else high
        shares[k] = np.minimum(largest / (high - low), 1)
    return shares
