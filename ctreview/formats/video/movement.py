"""How much of the picture changes from one moment to the next."""

import numpy as np

from ctreview.core.arrays import Floats
from ctreview.formats.video.footage import Footage, FootageReader
from ctreview.formats.video.frames import Area, Frame, Pixels

STEP_S = 0.125
_AREA_WIDTH_PX = 160
_LEAST_CHANGE = 10  # of 255 greys


def measure_movement(
    reader: FootageReader, footage: Footage, area: Area, start_s: float, count: int
) -> Floats:
    """Return the share of the area that changes in each of `count` steps of `STEP_S`.

    NaN where there is no video.

    Args:
        reader: Is left at the end of the stretch, where the next stretch finds it.
        footage: The video.
        area: The part of the picture that counts.
        start_s: The recording's second at which the first step starts.
        count: How many steps.

    Example:
        >>> is_still = measure_movement(reader, footage, WHOLE, 750, 32) < 0.001
    """
    width_px = round(_AREA_WIDTH_PX / (area.right - area.left))
    latest: dict[Frame, Pixels] = {}

    def greys(frame: Frame) -> Pixels:
        if frame not in latest:
            latest.clear()
            latest[frame] = area.cut(frame.greys(width_px))
        return latest[frame]

    shares = np.full(count, np.nan)
    for step in range(count):
        time_s = start_s + step * STEP_S
        first = reader.at(footage, time_s).frame
        if first is None:
            continue
        before, last = greys(first), reader.at(footage, time_s + STEP_S).frame
        if last is first:  # a slow camera, or dropped frames, must not pass for stillness
            next_s = reader.next_frame_s(footage, time_s)
            is_soon = next_s is not None and next_s - time_s <= first.until_s - first.time_s + STEP_S
            last = reader.at(footage, next_s).frame if next_s is not None and is_soon else None
        if last is not None and (after := greys(last)).shape == before.shape:
            shares[step] = np.mean(np.abs(after.astype(np.int16) - before) >= _LEAST_CHANGE)
    return shares
