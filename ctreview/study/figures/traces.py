"""Traces as a paper shows them: lines and scale bars, with no axes."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ctreview.core.arrays import Floats
from ctreview.core.errors import InputError
from ctreview.core.signal import Signal
from ctreview.review.montage.shown import ShownTrace
from ctreview.sources.guard import OutputKind, writing
from ctreview.study.exhibits import Pickers
from ctreview.study.figures import common
from ctreview.study.figures.rendering import FILE_FORMATS, to_file

_MM_AN_INCH = 25.4
_NARROWEST_MM, _WIDEST_MM = 40, 500
_TRACE_MM, _BELOW_MM = 20, 6
_MOST_SAMPLES = 40_000  # of more, only the extremes are drawn
_TIME_UNITS_S = {"h": 3600, "min": 60, "s": 1, "ms": 0.001}
_BAR: dict[str, Any] = {"color": "black", "linewidth": 1, "solid_capstyle": "butt", "clip_on": False}
_FIGURE = OutputKind("figure", rb"<dc:title>ctreview</dc:title>|tEXtSoftware\0ctreview")


class TraceStretch(NamedTuple):
    name: str
    unit: str
    times_s: Floats  # from the start of the stretch
    values: Floats  # about their middle, and NaN in gaps

    @classmethod
    def of(cls, signal: Signal, from_s: float, to_s: float, unit: str = "mV") -> "TraceStretch":
        start, stop = (min(max(0, signal.sample_count(each)), signal.length) for each in (from_s, to_s))
        if stop - start > _MOST_SAMPLES:
            positions, samples = signal.outline(start, stop, _MOST_SAMPLES // 8)
        else:
            positions = np.arange(start, stop, dtype=float)
            samples = signal.stretch(start, stop)
        values = np.where(np.isfinite(samples), samples, np.nan).astype(float)
        if np.isfinite(values).any():
            values -= (np.nanmin(values) + np.nanmax(values)) / 2
        return cls(signal.channel or "", unit, positions / signal.rate_hz - from_s, values)

    @property
    def reach(self) -> float:
        """Return how far it goes to either side."""
        return float(np.nan_to_num(self.values).max(initial=0))


def save_traces(
    path: Path, signal: Signal, shown: Sequence[ShownTrace], span_s: tuple[float, float], width_mm: float
) -> None:
    """Save a stretch of the channels, each with its own scale bar, in the format that the name ends in."""
    file_format = path.suffix.lower().lstrip(".")
    if file_format not in FILE_FORMATS:
        raise InputError(f"{path}: a figure's name ends in .svg, .pdf or .png. Choose such a name.")
    if not _NARROWEST_MM <= width_mm <= _WIDEST_MM:
        raise InputError(f"A figure is {_NARROWEST_MM} to {_WIDEST_MM} mm wide. Give such a width.")
    from_s = max(span_s[0], 0)
    to_s = min(span_s[1], signal.duration_s)
    if not to_s - from_s >= 2 / signal.rate_hz:
        raise InputError(
            f"{signal.name}: it has nothing from {span_s[0]:g} to {span_s[1]:g} s. Give a start and then an "
            f"end between 0 and {signal.duration_s:g} s."
        )
    traces = [_stretch_of(each, signal, from_s, to_s) for each in shown]

    def draw(figure: Figure) -> Pickers:
        column = common.panels(figure, len(traces), 1, sharey=False)[:, 0]
        for axes, trace in zip(column, traces, strict=True):
            draw_trace(axes, trace, to_s - from_s, trace.reach)
            axes.set_title(common.short(trace.name), y=1, pad=1, size=7)
            draw_amplitude_bar(axes, trace.unit)
        draw_time_bar(column[-1])
        return {}

    size_in = (width_mm / _MM_AN_INCH, (_TRACE_MM * len(traces) + _BELOW_MM) / _MM_AN_INCH)
    content = to_file(draw, size_in, file_format)
    with writing(path, _FIGURE, [signal.path] if signal.path else []) as draft:
        draft.write_bytes(content)


def _stretch_of(trace: ShownTrace, main: Signal, from_s: float, to_s: float) -> TraceStretch:
    if channel := trace.channel:
        stretch = TraceStretch.of(
            channel.signal, from_s - channel.delay_s, to_s - channel.delay_s, channel.unit
        )
    else:
        stretch = TraceStretch.of(main, from_s, to_s)
    name = trace.name or stretch.name
    if trace.settings.is_inverted:
        name += ", inverted"
    return stretch._replace(name=name, values=trace.settings.polarity * stretch.values)


def draw_trace(axes: Axes, trace: TraceStretch, width_s: float, reach: float) -> None:
    axes.plot(trace.times_s, trace.values, color="black", linewidth=0.4, solid_joinstyle="round", gid="trace")
    limit = 1.03 * reach or 1
    axes.set(xlim=(0, width_s), ylim=(-limit, limit), xticks=[], yticks=[])
    axes.spines[:].set_visible(False)


def draw_amplitude_bar(axes: Axes, unit: str) -> None:
    """Draw an upright bar of a round size, to the right of the trace."""
    low, high = axes.get_ylim()
    size = _round_down((high - low) * 0.6)
    text = f"{size * 1000:g} µV" if unit == "mV" and size < 0.1 else f"{size:g} {unit}".strip()
    where = axes.get_yaxis_transform()
    axes.plot([1.015] * 2, [low, low + size], transform=where, gid="amplitude-bar", **_BAR)
    axes.annotate(text, (1.015, low + size / 2), (3, 0), where, "offset points", va="center", size=7)


def draw_time_bar(axes: Axes) -> None:
    """Draw a level bar of a round length, under the right end of the trace."""
    end_s = axes.get_xlim()[1]
    unit = next((unit for unit, unit_s in _TIME_UNITS_S.items() if end_s / 4 >= unit_s), "ms")
    count = _round_down(end_s / 4 / _TIME_UNITS_S[unit])
    length_s = count * _TIME_UNITS_S[unit]
    where = axes.get_xaxis_transform()
    axes.plot([end_s - length_s, end_s], [-0.06] * 2, transform=where, gid="time-bar", **_BAR)
    middle = (end_s - length_s / 2, -0.06)
    axes.annotate(f"{count:g} {unit}", middle, (0, -3), where, "offset points", ha="center", va="top", size=7)


def _round_down(most: float) -> float:
    """Return the largest of 1, 2 and 5 times a power of ten that is not over `most`."""
    power = 10.0 ** np.floor(np.log10(most))
    return float(power * next((step for step in (5, 2) if step * power <= most), 1))
