"""The raster: a row for each session of each animal, with a mark for each seizure."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path

from ctreview.core.intervals import US_PER_S, Intervals
from ctreview.core.runs import joined_runs
from ctreview.review.outcome import REVIEWED
from ctreview.study.exhibits import Exhibit, Pickers
from ctreview.study.figures import common
from ctreview.study.results import tables, tallies
from ctreview.study.results.experiment import MeasuredSession
from ctreview.study.results.lines import group_label, style_of
from ctreview.study.results.numbers import Numbers
from ctreview.study.results.spots import raster_picker

_FINEST_SHARE = 1 / 4000  # of the width; marks that lie closer are drawn as one
_HALF_HEIGHT, _ROW_IN, _TALLEST_IN = 0.36, 0.24, 30


def raster(numbers: Numbers) -> Exhibit:
    experiment = numbers.experiment
    unit, unit_s = numbers.time_unit
    sessions = _in_rows(numbers)
    first_us = min(-session.origin_us for session in sessions)
    last_us = max(session.end_us - session.origin_us for session in sessions)

    def draw(figure: Figure) -> Pickers:
        axes = common.panels(figure, 1, 1)[0, 0]
        for row, session in enumerate(sessions):
            for spans, colour, edge_pt in (
                (Intervals([0], [session.measured.duration_s]), common.PALE, 0),
                (session.measured.unscored, "white", 0),
                (session.measured.seizures, style_of(experiment, session.group)[0], 0.2),
            ):
                edges_us = _joined_us(spans, (last_us - first_us) * _FINEST_SHARE) - session.origin_us
                _draw_marks(axes, row, edges_us / US_PER_S / unit_s, colour, edge_pt)
        if experiment.has_doses:
            axes.axvline(0, color="0.1", linestyle="--", linewidth=0.8)
        axes.set_yticks(range(len(sessions)), _labels(sessions))
        axes.tick_params(axis="y", length=0)
        axes.spines.left.set_visible(False)
        axes.set_xlim(first_us / US_PER_S / unit_s, last_us / US_PER_S / unit_s)
        axes.set(xlabel=f"Time from {experiment.origin} ({unit})", ylim=(len(sessions) - 0.4, -0.6))
        keys = [
            Patch(
                color=style_of(experiment, group)[0],
                label=group_label(experiment, group, len(experiment.animals_in(group))),
            )
            for group in experiment.groups
        ]
        figure.legend(handles=keys, loc="outside lower center", ncols=4)
        return {axes: raster_picker(sessions, unit_s, (last_us - first_us) / US_PER_S)}

    caption = "Each mark is a seizure, as wide as it lasted. Grey is scored time, and white is not scored."
    exhibit = tables.exhibit_of(numbers, caption, lambda each: map(_marks_of, _in_rows(each)))
    return replace(exhibit, draw=draw, size_in=(10, min(_TALLEST_IN, max(3, 1.4 + _ROW_IN * len(sessions)))))


def _in_rows(numbers: Numbers) -> list[MeasuredSession]:
    return [
        session
        for group in numbers.experiment.groups
        for animal in numbers.experiment.animals_in(group)
        for session in numbers.sessions
        if (session.group, session.animal) == (group, animal)
    ]


def _labels(sessions: list[MeasuredSession]) -> list[str]:
    """Label the rows. Where finished reviews are mixed with anything else, the others say what they are."""
    uses = Counter((session.animal, session.group) for session in sessions)
    is_mixed = len({session.measured.basis for session in sessions}) > 1
    return [
        common.short(each.animal)
        + (f", {common.short(each.name)}" if uses[each.animal, each.group] > 1 else "")
        + (f" ({each.measured.basis})" if is_mixed and each.measured.basis != REVIEWED else "")
        for each in sessions
    ]


def _joined_us(spans: Intervals, finest_us: float) -> np.ndarray:
    """Join spans that lie closer than `finest_us`, and return the onsets and offsets as two rows."""
    apart = spans.onsets_us[1:] - spans.offsets_us[:-1] > finest_us
    return np.array(joined_runs(spans.onsets_us, spans.offsets_us, apart))


def _draw_marks(axes: Axes, row: int, edges: np.ndarray, colour: str, edge_pt: float) -> None:
    """Draw a row's marks as one path, which keeps the file small and quick to edit."""
    x = edges[[0, 1, 1, 0]].T
    y = np.broadcast_to(row + _HALF_HEIGHT * np.array([-1, -1, 1, 1]), x.shape)
    if len(x):
        path = Path.make_compound_path_from_polys(np.stack((x, y), axis=2))
        axes.add_artist(PathPatch(path, color=colour, linewidth=edge_pt, snap=False, in_layout=False))


def _marks_of(session: MeasuredSession) -> pd.DataFrame:
    seizures = session.measured.seizures
    times_s = {
        "from_s": (seizures.onsets_us - session.origin_us) / US_PER_S,
        "to_s": (seizures.offsets_us - session.origin_us) / US_PER_S,
    }
    return pd.DataFrame(
        {"session": session.name, "animal": session.animal, "group": session.group, **times_s}
    ).assign(unseen=tallies.are_unseen(session).astype(int))
