"""One picture of a video, and the part of it that is looked at."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Pixels = NDArray[np.uint8]

_MOST_GREY_SCALE = 1 / 4  # the mean of sixteen pixels has little of a camera's noise


class Area(NamedTuple):
    """A part of the picture, in shares of its width and height."""

    left: float = 0.0
    top: float = 0.0
    right: float = 1.0
    bottom: float = 1.0

    def cut(self, pixels: Pixels) -> Pixels:
        """Return this area of a picture, at least one pixel large."""
        height, width = pixels.shape[:2]
        top, left = min(round(self.top * height), height - 1), min(round(self.left * width), width - 1)
        bottom, right = round(self.bottom * height), round(self.right * width)
        return pixels[top : max(bottom, top + 1), left : max(right, left + 1)]

    def part(self, inner: "Area") -> "Area":
        """Return `inner`, given in shares of this area, in shares of the whole picture."""
        width, height = self.right - self.left, self.bottom - self.top
        return Area(
            self.left + inner.left * width,
            self.top + inner.top * height,
            self.left + inner.right * width,
            self.top + inner.bottom * height,
        )


WHOLE = Area()


@dataclass(eq=False)
class Frame:
    """Times count from the file's first frame."""

    time_s: float
    until_s: float  # when it goes stale, unless the next frame comes sooner
    decoded: Any  # PyAV's frame
    pixel_aspect: float
    converter: Any  # one a file, since setting it up costs more than using it

    def colours(self) -> Pixels:
        """Return rows of blue, green, red and alpha, upright and with square pixels."""
        return self._converted("bgra", round(self.decoded.width * self.pixel_aspect), self.decoded.height)

    def greys(self, width_px: int) -> Pixels:
        """Return the picture in greys, upright, and averaged down to this width or less."""
        scale = min(_MOST_GREY_SCALE, width_px / self.decoded.width)
        return self._converted("gray", round(self.decoded.width * scale), round(self.decoded.height * scale))

    def _converted(self, pixel_format: str, width_px: int, height_px: int) -> Pixels:
        converted = self.converter.reformat(
            self.decoded, max(1, width_px), max(1, height_px), pixel_format, interpolation="AREA", threads=1
        )
        return np.rot90(converted.to_ndarray(), round(self.decoded.rotation / 90))
