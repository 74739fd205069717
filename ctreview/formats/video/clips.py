"""Writing a clip, and knowing one again, so that it is never taken for a recording's video."""

import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from ctreview.formats.video.frames import Pixels
from ctreview.formats.video.library import load_av

CLIP_RATE_HZ = 30
_MARK = "A clip saved by ctreview"
_TAIL_BYTES = 1024  # MP4 ends with its comments


def write_clip(draft: Path, pictures: Iterable[Pixels]) -> None:
    """Fill a draft with H.264 in MP4, which presentation programs play.

    Args:
        draft: From `sources.guard.writing`.
        pictures: `CLIP_RATE_HZ` a second, in blue, green, red and alpha, all of one even width and height.

    Example:
        >>> write_clip(draft, [np.zeros((90, 160, 4), np.uint8)] * CLIP_RATE_HZ)
    """
    av = load_av()
    with draft.open("wb") as file, av.open(file, "w", format="mp4") as container:
        container.metadata["comment"] = _MARK
        stream = container.add_stream("libx264", CLIP_RATE_HZ, options={"crf": "20", "preset": "veryfast"})
        for number, pixels in enumerate(pictures):
            if number == 0:
                stream.codec_context.height, stream.codec_context.width = pixels.shape[:2]
            frame = av.VideoFrame.from_ndarray(pixels, format="bgra")
            frame.pts = number
            container.mux(stream.encode(frame))
        container.mux(stream.encode())


def is_clip(path: Path) -> bool:
    """Return whether `write_clip` wrote the file."""
    with suppress(OSError), path.open("rb") as file:
        file.seek(-_TAIL_BYTES, os.SEEK_END)
        return _MARK.encode() in file.read()
    return False
