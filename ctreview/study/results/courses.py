"""The figures in which each animal is a thin line and each group a mean with its SEM."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from ctreview.core.arrays import Floats
from ctreview.core.words import counted
from ctreview.study.exhibits import Exhibit, Pickers
from ctreview.study.figures import common
from ctreview.study.results import tables, tallies
from ctreview.study.results.bin_length import format_bin
from ctreview.study.results.experiment import Experiment, Session
from ctreview.study.results.measures import SHAPE_COLUMNS
from ctreview.study.results.numbers import MEASURES, Numbers

_LINES = "Thin lines are animals; thick ones are each group's mean over animals, with its SEM."
_MARKERS = "osD^v"
_MOST_MARKED = 60  # points along a line; more get a band in place of markers and bars
_DURATION_BINS_A_DECADE = 8


def style_of(experiment: Experiment, group: str) -> tuple[str, str]:
    """Return the colour and the marker of a group, which are the same in every figure."""
    position = experiment.groups.index(group)
    return common.SERIES[position % len(common.SERIES)], _MARKERS[position % len(_MARKERS)]


def group_label(experiment: Experiment, group: str) -> str:
    """Name a group for a legend, with a leading space, or a name such as `_old` would be left out."""
    return (
        f" {common.short(experiment.label(group))} ({counted(len(experiment.animals_in(group)), 'animal')})"
    )


def time_course(numbers: Numbers) -> Exhibit:
    experiment, animals, (unit, unit_s) = numbers.experiment, numbers.animal_bins, numbers.time_unit
    starts_s = np.unique(animals["bin_start_s"])
    measures = numbers.measures if len(numbers.measures) == len(MEASURES) else numbers.measures[:2]
    columns = 1 if len(starts_s) > _MOST_MARKED else 2
    rows = len(measures) // columns

    def draw(figure: Figure) -> Pickers:
        grid = common.panels(figure, rows, columns, sharey=False)
        for axes, measure in zip(grid.flat, measures, strict=True):
            places = pd.Series((starts_s + numbers.bin_s / 2) / unit_s, starts_s)
            _draw_lines(axes, experiment, animals, "bin_start_s", measure, places)
            axes.set_ylabel(MEASURES[measure])
            if experiment.has_doses:
                axes.axvline(0, color=common.GREY, linestyle="--", linewidth=0.8)
            if measure == "percent_of_baseline":
                axes.axhline(100, color=common.GREY, linestyle=":", linewidth=0.8)
        for axes in grid[-1]:
            axes.set_xlabel(f"Time from {experiment.origin} ({unit})")
        common.legend_below(figure, grid[0, 0], columns=4)
        return {}

    caption = f"Bins of {format_bin(numbers.bin_s)}, each drawn at its middle. {_LINES}"
    means = _means(experiment, animals, "bin_start_s", numbers.measures)
    exhibit = tables.exhibit_of(numbers, caption, lambda: [means])
    return replace(exhibit, draw=draw, size_in=(10, max(4.2, 1.2 + 1.9 * rows)))


def daily_profile(numbers: Numbers) -> Exhibit:
    experiment, has_lights = numbers.experiment, len(numbers.zeitgeber_hours) > 0
    animals = numbers.zeitgeber_hours if has_lights else numbers.clock_hours
    key, measures = "zeitgeber_hour" if has_lights else "clock_hour", numbers.measures[:2]
    dusk_h = _shared_dusk_h(numbers.sessions) if has_lights else None

    def draw(figure: Figure) -> Pickers:
        row = common.panels(figure, 1, 2, sharey=False)[0]
        for axes, measure in zip(row, measures, strict=True):
            _draw_lines(axes, experiment, animals, key, measure, pd.Series(np.arange(24) + 0.5))
            label = "Zeitgeber time (h)" if has_lights else "Time of day (h)"
            axes.set(xlabel=label, ylabel=MEASURES[measure], xlim=(0, 24), xticks=range(0, 25, 3))
            if dusk_h is not None:
                axes.axvspan(dusk_h, 24, color=common.PALE, linewidth=0, zorder=0, label="dark")
            if not len(animals):
                common.say_empty(axes, "no recording says when it started")
        common.legend_below(figure, row[0], columns=5)
        return {}

    hours = "since the lights went on" if has_lights else "of the clock, as the design has no lights_on"
    caption = f"Each hour {hours}, pooled over an animal's days. {_LINES}"
    means = _means(experiment, animals, key, measures)
    scope = "The dose's effect is mixed into these hours." if experiment.has_doses else ""
    return replace(tables.exhibit_of(numbers, caption, lambda: [means]), draw=draw, scope=scope)


def distributions(numbers: Numbers) -> Exhibit:
    experiment = numbers.experiment
    histograms = {name: _histograms(numbers.sessions, name) for name in ("duration_s", "peak_hz")}

    def draw(figure: Figure) -> Pickers:
        row = common.panels(figure, 1, 2, sharex=False, sharey=False)[0]
        for axes, (animals, edges), label in zip(
            row, histograms.values(), ("Duration (s)", "Peak frequency (Hz)"), strict=True
        ):
            axes.set(xlabel=label, ylabel="Share of an animal's seizures (%)")
            if len(animals):
                places = pd.Series((edges[:-1] + edges[1:]) / 2, edges[:-1])
                _draw_lines(axes, experiment, animals, "from", "percent", places)
            else:
                common.say_empty(axes, "no seizures")
        if row[0].lines:
            row[0].set_xscale("log")
            row[0].xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
            row[0].xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
            row[0].xaxis.set_minor_formatter(NullFormatter())
        common.legend_below(figure, row[0], columns=4)
        return {}

    frames = [
        animals.assign(measure=name, period=experiment.period) for name, (animals, _) in histograms.items()
    ]
    columns = ["animal", "group", "measure", "from", "to", "count", "percent", "period"]
    caption = f"The seizures {experiment.period}. Each animal weighs the same, however many it had. {_LINES}"
    exhibit = tables.exhibit_of(numbers, caption, lambda: [each[columns] for each in frames])
    return replace(exhibit, draw=draw, scope=experiment.scope)


def _draw_lines(
    axes: Axes, experiment: Experiment, animals: pd.DataFrame, key: str, measure: str, places: pd.Series
) -> None:
    """Draw each animal and each group's mean. `places` gives the x of each key."""
    x, is_sparse = places.to_numpy(), len(places) <= _MOST_MARKED
    for group in experiment.groups:
        own = animals[animals["group"] == group]
        if not len(own):
            continue
        wide = own.pivot(index=key, columns="animal", values=measure).reindex(places.index)
        (colour, marker), label = style_of(experiment, group), group_label(experiment, group)
        mean, sem = wide.mean(axis=1).to_numpy(), wide.sem(axis=1).to_numpy()
        axes.plot(
            x, wide.to_numpy(), color=colour, alpha=0.35, linewidth=0.6, marker="." if is_sparse else ""
        )
        if is_sparse:
            axes.vlines(x, mean - sem, mean + sem, color=colour, linewidth=1.2, zorder=3)
        else:
            axes.fill_between(x, mean - sem, mean + sem, color=colour, alpha=0.3, linewidth=0)
        marked = {"marker": marker, "markersize": 4.5, "linewidth": 1.8} if is_sparse else {}
        axes.plot(x, mean, **marked, color=colour, label=label, zorder=3)  # type: ignore[arg-type]
    axes.set_ylim(bottom=-0.03 * axes.get_ylim()[1])  # so that a zero is not hidden by the axis


def _means(experiment: Experiment, animals: pd.DataFrame, key: str, measures: Sequence[str]) -> pd.DataFrame:
    means = pd.concat(tallies.by_group(animals, key, measure).assign(measure=measure) for measure in measures)
    ordered = means.sort_values(
        "group", key=lambda groups: groups.map(experiment.groups.index), kind="stable"
    )
    return ordered[["group", "measure", key, "animals", "mean", "sem"]]


def _shared_dusk_h(sessions: Sequence[Session]) -> float | None:
    """Return the Zeitgeber time of lights off, if all sessions with a light cycle agree."""
    lights_s = [(each.design.lights_on_s, each.design.lights_off_s) for each in sessions]
    dusks_h = {
        (off_s - on_s) / 3600 % 24 for on_s, off_s in lights_s if on_s is not None and off_s is not None
    }
    return dusks_h.pop() if len(dusks_h) == 1 else None


def _histograms(sessions: Sequence[Session], measure: str) -> tuple[pd.DataFrame, Floats]:
    """Return a row for each bin of each animal that had seizures, and the edges of the bins."""
    values = {session: each for session in sessions if len(each := _compared_values(session, measure))}
    low = min((each.min() for each in values.values()), default=1)
    high = max((each.max() for each in values.values()), default=1)
    if measure == "duration_s":
        first, last = np.floor(np.log10([low, high]) * _DURATION_BINS_A_DECADE)
        edges = 10 ** (np.arange(first - 1, last + 3) / _DURATION_BINS_A_DECADE)
    else:  # edges lie between the tenths that frequencies come in
        step_hz = 0.2 if high - low < 6 else 0.5
        edges = np.arange(np.floor(low / step_hz) - 1, np.floor(high / step_hz) + 4) * step_hz - 0.05
    counts: dict[tuple[str, str], np.ndarray] = {}
    for session, each in values.items():
        animal = (session.animal, session.group)
        counts[animal] = counts.get(animal, 0) + np.histogram(each, edges)[0]
    rows = [
        (*animal, edges[i], edges[i + 1], int(count), 100 * count / own.sum())
        for animal, own in counts.items()
        for i, count in enumerate(own)
    ]
    return pd.DataFrame(rows, columns=["animal", "group", "from", "to", "count", "percent"]), edges


def _compared_values(session: Session, measure: str) -> Floats:
    measured = session.measured
    is_duration = measure == "duration_s"
    values = (
        measured.seizures.durations_s if is_duration else measured.shapes[:, SHAPE_COLUMNS.index(measure)]
    )
    return values[(measured.seizures.onsets_us >= session.origin_us) & np.isfinite(values)]
