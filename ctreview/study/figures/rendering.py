"""Turning an exhibit into a file or into pixels. Any thread may do so."""

import io
import textwrap
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.backends.backend_pdf import FigureCanvasPdf
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox, Transform
from numpy.typing import NDArray

from ctreview.study.exhibits import Choice, Exhibit, Picker, Pickers, TraceSpot, printable
from ctreview.study.figures.fonts import add_fallback_fonts

_STYLE: dict[str, Any] = {
    "text.parse_math": False,  # a file's name may hold $
    "font.size": 9,
    "axes.titlesize": 9.5,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
    "legend.fontsize": 8,
    "legend.title_fontsize": 8,
    "legend.frameon": False,
    "lines.linewidth": 1.2,
    "lines.markersize": 3,
    "svg.fonttype": "none",  # text stays editable
    "pdf.fonttype": 42,  # likewise
    "svg.hashsalt": "ctreview",  # the same numbers give the same file
}
FILE_FORMATS: dict[str, tuple[Any, dict[str, str | None]]] = {  # the canvas and the metadata of each
    "svg": (FigureCanvasSVG, {"Date": None, "Creator": "ctreview"}),
    "pdf": (FigureCanvasPdf, {"CreationDate": None, "Creator": "ctreview"}),
    "png": (FigureCanvasAgg, {"Software": "ctreview"}),
}
_PRINT_DPI = 600
_CHARACTERS_AN_INCH = 15
_RASTER_DPI = 200  # of the heat maps inside an SVG file
_drawing = threading.Lock()  # matplotlib's settings are global


@dataclass(frozen=True)
class Picture:
    rgba: NDArray[np.uint8]
    _regions: list[tuple[Bbox, Transform, Picker]]

    def choice_at(self, x_px: float, y_px: float) -> Choice | TraceSpot | None:
        """Return what lies at a pixel, counted from the top left."""
        point = (x_px, len(self.rgba) - y_px)
        for box, to_data, picker in self._regions:
            if box.contains(*point):
                return picker(*to_data.transform(point))
        return None


def to_svg(exhibit: Exhibit, source: str) -> bytes:
    with drawn(exhibit, source, exhibit.size_in, _RASTER_DPI) as (figure, _):
        return _saved(figure, "svg")


def to_file(draw: Callable[[Figure], Pickers], size_in: tuple[float, float], file_format: str) -> bytes:
    """Return a figure for print, without a heading, as the content of a file in one of `FILE_FORMATS`."""
    with _new_figure(size_in, _PRINT_DPI) as figure:
        draw(figure)
        add_fallback_fonts(figure)
        return _saved(figure, file_format)


def to_picture(exhibit: Exhibit, source: str, width_px: int, height_px: int) -> Picture:
    """Draw the figure at the largest scale that fits, stretched a little to use the room."""
    width_in, height_in = exhibit.size_in
    dpi = min(width_px / width_in, height_px / height_in)
    size_in = (min(width_px / dpi, 1.3 * width_in), min(height_px / dpi, 1.15 * height_in))
    with drawn(exhibit, source, size_in, dpi) as (figure, pickers):
        canvas = FigureCanvasAgg(figure)
        canvas.draw()
        regions = [(axes.bbox.frozen(), axes.transData.inverted(), each) for axes, each in pickers.items()]
        return Picture(np.array(canvas.buffer_rgba()), regions)


@contextmanager
def drawn(
    exhibit: Exhibit, source: str, size_in: tuple[float, float], dpi: float
) -> Iterator[tuple[Figure, Pickers]]:
    with _new_figure(size_in, dpi) as figure:
        heading = textwrap.fill(
            printable(f"{exhibit.source or source} {exhibit.scope}".strip()),
            int(size_in[0] * _CHARACTERS_AN_INCH),
        )
        figure.suptitle(heading, x=0.006, ha="left", size=8, color="0.3")
        pickers = exhibit.draw(figure) if exhibit.draw else {}
        add_fallback_fonts(figure)
        yield figure, pickers


@contextmanager
def _new_figure(size_in: tuple[float, float], dpi: float) -> Iterator[Figure]:
    with _drawing, matplotlib.style.context(["default", _STYLE]):
        # A name that no installed font can draw is still text in the SVG file.
        warnings.filterwarnings(
            "ignore", "Glyph .* missing|Matplotlib currently does not support", UserWarning
        )
        yield Figure(size_in, dpi, layout="constrained")


def _saved(figure: Figure, file_format: str) -> bytes:
    file = io.BytesIO()
    canvas, metadata = FILE_FORMATS[file_format]
    canvas(figure).print_figure(file, format=file_format, metadata=metadata)
    return file.getvalue()
