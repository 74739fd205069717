"""A typical seizure of each group in each period, all on one scale."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ctreview.core.signal import Signal
from ctreview.study.exhibits import SEIZURE_MARGIN_S, Exhibit, Pickers, TraceSpot
from ctreview.study.figures import common, traces
from ctreview.study.figures.traces import TraceStretch
from ctreview.study.results import lines, tables, tallies
from ctreview.study.results.experiment import MeasuredSession
from ctreview.study.results.measures import SHAPE_COLUMNS
from ctreview.study.results.numbers import Numbers
from ctreview.study.results.periods import Period
from ctreview.study.results.rereading import reread

_FEATURES = ["duration_s", "peak_hz", "amplitude_mv"]
_COLUMNS = ["group", "period", "session", "animal", "onset_s", "offset_s", *_FEATURES, "unseen"]
_LEAST_SPREAD = 0.02  # of a feature's logarithm; frequencies come in tenths, so most may be equal
_LONGEST_S = 120  # that is drawn of a seizure
_ROW_IN = 1.5
_ROOM = 1.06  # of the longest trace, so that neighbours do not read as one
_CAPTION = (
    "Each is the seizure nearest to its group's typical duration, frequency and amplitude in that period: "
    "the median over animals of each animal's median. The three weigh alike, since each distance is a log "
    "ratio divided by its usual size. The traces are as recorded, on one scale."
)


class _TypicalSeizure(NamedTuple):
    session: MeasuredSession
    period: str
    position: int  # among the session's seizures

    @property
    def span_s(self) -> tuple[float, float]:
        onset_s, offset_s = self.session.measured.seizures[self.position]
        return onset_s - SEIZURE_MARGIN_S, min(offset_s, onset_s + _LONGEST_S) + SEIZURE_MARGIN_S

    def pick(self, _x: float, _y: float) -> TraceSpot:
        return TraceSpot(self.session.name, self.session.measured.seizures[self.position])


def examples(numbers: Numbers) -> Exhibit:
    experiment = numbers.experiment
    periods = numbers.periods
    chosen = _examples_in(numbers)

    def take(session: MeasuredSession, signal: Signal) -> dict[_TypicalSeizure, TraceStretch]:
        return {each: TraceStretch.of(signal, *each.span_s) for each in chosen if each.session is session}

    by_session, remark = reread(experiment, list(dict.fromkeys(each.session for each in chosen)), take)
    shown = {example: trace for own in by_session.values() for example, trace in own.items()}
    width_s = max((example.span_s[1] - example.span_s[0] for example in shown), default=1)
    reach_mv = max((trace.reach for trace in shown.values()), default=1)

    def draw(figure: Figure) -> Pickers:
        grid = common.panels(figure, len(experiment.groups), len(periods))
        pickers: Pickers = {}
        for row, group in zip(grid, experiment.groups, strict=True):
            for axes, period in zip(row, periods, strict=True):
                title = f"{common.short(experiment.label(group))}, {period.name}"
                own = [each for each in shown if each.session.group == group and each.period == period.name]
                if own:
                    traces.draw_trace(axes, shown[own[0]], _ROOM * width_s, reach_mv)
                    pickers[axes] = own[0].pick
                    title += f" ({common.short(own[0].session.animal)})"
                else:
                    axes.set_axis_off()
                    common.say_empty(axes, "no seizure to show")
                axes.set_title(title, y=1, color=lines.style_of(experiment, group)[0])
        if shown:
            traces.draw_amplitude_bar(grid[-1, -1], "mV")
            traces.draw_time_bar(grid[-1, -1])
        return pickers

    exhibit = tables.exhibit_of(
        numbers, _CAPTION, lambda each: [pd.DataFrame(map(_row_of, _examples_in(each)), columns=_COLUMNS)]
    )
    size_in = (10, max(3, 0.8 + _ROW_IN * len(experiment.groups)))
    return replace(exhibit, draw=draw, size_in=size_in, scope=f"{lines.scope_of(*periods)} {remark}")


def _examples_in(numbers: Numbers) -> list[_TypicalSeizure]:
    found = (
        _typical([session for session in numbers.sessions if session.group == group], period)
        for group in numbers.experiment.groups
        for period in numbers.periods
    )
    return [example for example in found if example]


def _typical(sessions: list[MeasuredSession], period: Period) -> _TypicalSeizure | None:
    """Choose by the rule of the caption. A seizure that lacks a feature is chosen only if all do."""
    frames = {}
    for number, session in enumerate(sessions):
        features = _features_of(session).assign(animal=session.animal)
        frames[number] = features[period.holds(session, session.measured.seizures)]
    seizures = pd.concat(frames)
    if not len(seizures):
        return None
    logs = seizures[_FEATURES].where(seizures[_FEATURES] > 0).apply(np.log)
    typical = logs.groupby(seizures["animal"]).median().median()
    distances = (logs - typical).abs()
    scaled = distances / distances.median().clip(lower=_LEAST_SPREAD)
    best = np.lexsort(((scaled**2).sum(axis=1), scaled.isna().sum(axis=1)))[0]
    number, position = seizures.index[best]
    return _TypicalSeizure(sessions[number], period.name, int(position))


def _features_of(session: MeasuredSession) -> pd.DataFrame:
    shapes = pd.DataFrame(session.measured.shapes, columns=SHAPE_COLUMNS)
    return shapes.assign(duration_s=session.measured.seizures.durations_s)[_FEATURES]


def _row_of(example: _TypicalSeizure) -> tuple[object, ...]:
    session, period, position = example
    return (
        *(session.group, period, session.name, session.animal),
        *session.measured.seizures[position],
        *_features_of(session).iloc[position],
        int(tallies.are_unseen(session)[position]),
    )
