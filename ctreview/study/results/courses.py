"""The figures of a measure along time, and the distributions of duration and frequency."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from ctreview.core.arrays import Floats
from ctreview.study.exhibits import Exhibit, Pickers
from ctreview.study.figures import common
from ctreview.study.results import lines, tables, tallies
from ctreview.study.results.bin_length import format_bin
from ctreview.study.results.experiment import MeasuredSession
from ctreview.study.results.measures import SHAPE_COLUMNS
from ctreview.study.results.numbers import MEASURES, Numbers
from ctreview.study.results.spots import bin_picker

_POINTS = (
    f"{lines.CAPTION} An animal with under {tallies.SLIVER_SHARE:.0%} of a bin scored is left out of that "
    "point; n is the number that remain, and a point with under half of its group is hollow."
)
_DISTRIBUTED = {"duration_s": "Duration (s)", "peak_hz": "Peak frequency (Hz)"}
_DURATION_BINS_A_DECADE = 8


def time_course(of: dict[str, str], numbers: Numbers) -> Exhibit:
    """Draw one set of measures bin by bin."""
    experiment = numbers.experiment
    unit, unit_s = numbers.time_unit
    starts_s = np.unique(numbers.animal_bins["bin_start_s"])
    places = pd.Series((starts_s + numbers.bin_s / 2) / unit_s, starts_s)
    measures = numbers.available(of)
    drawn = measures if len(measures) == len(of) else measures[:2]
    columns = 1 if len(starts_s) > lines.MOST_MARKED else 2
    rows = len(drawn) // columns

    def draw(figure: Figure) -> Pickers:
        grid = common.panels(figure, rows, columns, sharey=False)
        for axes, measure in zip(grid.flat, drawn, strict=True):
            counts = lines.draw_lines(axes, experiment, numbers.animal_bins, "bin_start_s", measure, places)
            lines.draw_counts(axes, experiment, places.to_numpy(), counts)
            axes.set_ylabel(MEASURES[measure])
            if measure.endswith("of_baseline"):
                axes.axhline(100, color=common.GREY, linestyle=":", linewidth=0.8)
            _mark_periods(axes, numbers)
        for axes in grid[-1]:
            axes.set_xlabel(f"Time from {experiment.origin} ({unit})")
        common.legend_below(figure, grid[0, 0], columns=5)
        return {
            axes: bin_picker(axes, numbers, measure) for axes, measure in zip(grid.flat, drawn, strict=True)
        }

    caption = f"Bins of {format_bin(numbers.bin_s)}, each drawn at its middle. {_POINTS}"
    exhibit = tables.exhibit_of(
        numbers, caption, lambda each: [_means(each, each.animal_bins, "bin_start_s", measures)]
    )
    row_in = 1.9 + len(experiment.groups) * lines.COUNTS_ROW_PT / 72
    return replace(exhibit, draw=draw, size_in=(10, max(4.2, 1.2 + row_in * rows)))


def daily_profile(numbers: Numbers) -> Exhibit:
    experiment = numbers.experiment
    has_lights = len(numbers.zeitgeber_hours) > 0
    key = "zeitgeber_hour" if has_lights else "clock_hour"
    measures = ("per_hour", "percent_time")
    dusk_h = _shared_dusk_h(numbers.sessions) if has_lights else None
    places = pd.Series(np.arange(24) + 0.5)

    def hours_of(numbers: Numbers) -> pd.DataFrame:
        return numbers.zeitgeber_hours if has_lights else numbers.clock_hours

    def draw(figure: Figure) -> Pickers:
        row = common.panels(figure, 1, 2, sharey=False)[0]
        for axes, measure in zip(row, measures, strict=True):
            counts = lines.draw_lines(axes, experiment, hours_of(numbers), key, measure, places)
            lines.draw_counts(axes, experiment, places.to_numpy(), counts)
            label = "Zeitgeber time (h)" if has_lights else "Time of day (h)"
            axes.set(xlabel=label, ylabel=MEASURES[measure], xlim=(0, 24), xticks=range(0, 25, 3))
            if dusk_h is not None:
                axes.axvspan(dusk_h, 24, color=common.PALE, linewidth=0, zorder=0, label="dark")
            if not counts:
                common.say_empty(axes, "no recording says when it started")
        common.legend_below(figure, row[0], columns=5)
        return {}

    hours = "since the lights went on" if has_lights else "of the clock, as the design has no lights_on"
    caption = f"Each hour {hours}, pooled over an animal's days. {_POINTS}"
    exhibit = tables.exhibit_of(numbers, caption, lambda each: [_means(each, hours_of(each), key, measures)])
    scope = "The dose's effect is mixed into these hours." if experiment.has_doses else ""
    return replace(exhibit, draw=draw, scope=scope)


def distributions(numbers: Numbers) -> Exhibit:
    histograms = [_histograms(numbers, measure) for measure in _DISTRIBUTED]

    def draw(figure: Figure) -> Pickers:
        row = common.panels(figure, 1, 2, sharex=False, sharey=False)[0]
        for axes, (animals, edges), label in zip(row, histograms, _DISTRIBUTED.values(), strict=True):
            axes.set(xlabel=label, ylabel="Share of an animal's seizures (%)")
            if len(animals):
                places = pd.Series((edges[:-1] + edges[1:]) / 2, edges[:-1])
                lines.draw_lines(axes, numbers.experiment, animals, "from", "percent", places)
            else:
                common.say_empty(axes, "no seizures")
        if row[0].lines:
            row[0].set_xscale("log")
            row[0].xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
            row[0].xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
            row[0].xaxis.set_minor_formatter(NullFormatter())
        common.legend_below(figure, row[0], columns=4)
        return {}

    caption = f"The seizures {numbers.compared}. Each animal weighs the same, however many it had."
    exhibit = tables.exhibit_of(
        numbers,
        f"{caption} {lines.CAPTION}",
        lambda each: (_histograms(each, measure)[0] for measure in _DISTRIBUTED),
    )
    return replace(exhibit, draw=draw, scope=lines.scope_of(numbers.compared))


def _mark_periods(axes: Axes, numbers: Numbers) -> None:
    """Draw the dose as a line, and the windows as bars along the axis."""
    unit_s = numbers.time_unit[1]
    if numbers.dosed:
        axes.axvline(0, color=common.GREY, linestyle="--", linewidth=0.8)
    if not (numbers.dosed or numbers.differences):
        return
    limits = axes.get_xlim()  # a chosen window may reach far past the recordings
    for period in numbers.periods:
        is_baseline = period is numbers.baseline
        axes.axvspan(
            period.window.from_s / unit_s,
            period.window.to_s / unit_s,
            ymax=0.02,
            color="0.75" if is_baseline else "0.3",
            linewidth=0,
            label=f"{'baseline' if is_baseline else 'compared'}: {period}",
        )
    axes.set_xlim(limits)


def _means(numbers: Numbers, animals: pd.DataFrame, key: str, measures: Sequence[str]) -> pd.DataFrame:
    means = pd.concat(tallies.by_group(animals, key, measure).assign(measure=measure) for measure in measures)
    ordered = means.sort_values(
        "group", key=lambda groups: groups.map(numbers.experiment.groups.index), kind="stable"
    )
    return ordered[["group", "measure", key, "animals", "mean", "sem", *tallies.UNCHECKED, "slivers"]]


def _shared_dusk_h(sessions: Sequence[MeasuredSession]) -> float | None:
    """Return the Zeitgeber time of lights off, if all sessions with a light cycle agree."""
    lights_s = [(each.design.lights_on_s, each.design.lights_off_s) for each in sessions]
    dusks_h = {
        (off_s - on_s) / 3600 % 24 for on_s, off_s in lights_s if on_s is not None and off_s is not None
    }
    return dusks_h.pop() if len(dusks_h) == 1 else None


def _histograms(numbers: Numbers, measure: str) -> tuple[pd.DataFrame, Floats]:
    """Return a row for each bin of each animal that had seizures, and the edges of the bins."""
    counted = {session: _counted_values(numbers, session, measure) for session in numbers.sessions}
    counted = {session: (values, unseen) for session, (values, unseen) in counted.items() if len(values)}
    low = min((values.min() for values, _ in counted.values()), default=1)
    high = max((values.max() for values, _ in counted.values()), default=1)
    if measure == "duration_s":
        first, last = np.floor(np.log10([low, high]) * _DURATION_BINS_A_DECADE)
        edges = 10 ** (np.arange(first - 1, last + 3) / _DURATION_BINS_A_DECADE)
    else:  # edges lie between the tenths that frequencies come in
        step_hz = 0.2 if high - low < 6 else 0.5
        edges = np.arange(np.floor(low / step_hz) - 1, np.floor(high / step_hz) + 4) * step_hz - 0.05
    counts: dict[tuple[str, str], np.ndarray] = {}
    for session, (values, unseen) in counted.items():
        animal = (session.animal, session.group)
        both = np.array([np.histogram(each, edges)[0] for each in (values, unseen)])
        counts[animal] = counts.get(animal, 0) + both
    rows = [
        (
            *animal,
            measure,
            *edges[i : i + 2],
            count,
            100 * count / own.sum(),
            numbers.compared.name,
            unseen[i],
        )
        for animal, (own, unseen) in counts.items()
        for i, count in enumerate(own)
    ]
    columns = ["animal", "group", "measure", "from", "to", "count", "percent", "period", "unseen"]
    return pd.DataFrame(rows, columns=columns), edges


def _counted_values(numbers: Numbers, session: MeasuredSession, measure: str) -> tuple[Floats, Floats]:
    """Return the values of the session's seizures in the window, and those of the unseen among them."""
    measured = session.measured
    is_duration = measure == "duration_s"
    values = (
        measured.seizures.durations_s if is_duration else measured.shapes[:, SHAPE_COLUMNS.index(measure)]
    )
    counts = numbers.compared.holds(session, measured.seizures) & np.isfinite(values)
    return values[counts], values[counts & tallies.are_unseen(session)]
