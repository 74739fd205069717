"""The place in a session's trace that a mark, a dot or a row of the results stands for."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes

from ctreview.study.exhibits import Picker, TraceSpot
from ctreview.study.results import tallies
from ctreview.study.results.experiment import MeasuredSession
from ctreview.study.results.individuals import Individual
from ctreview.study.results.numbers import Numbers

_REACH_SHARE = 0.01  # of the raster's width, within which a click takes the nearest seizure
_DOT_REACH_SHARE = 0.05  # of the axes
_QUIET_S = 10  # that are shown where there is no seizure


def raster_picker(sessions: Sequence[MeasuredSession], unit_s: float, width_s: float) -> Picker:
    def pick(time: float, row: float) -> TraceSpot | None:
        if not 0 <= round(row) < len(sessions):
            return None
        session = sessions[round(row)]
        seizures = session.measured.seizures
        time_s = time * unit_s + (session.dose_s or 0)
        distances_s = np.maximum(seizures.onsets_s - time_s, time_s - seizures.offsets_s)
        if not len(seizures) or distances_s.min() > _REACH_SHARE * width_s:
            return None
        return TraceSpot(session.name, seizures[int(distances_s.argmin())])

    return pick


def dot_picker(
    axes: Axes, numbers: Numbers, dots: Sequence[Mapping[Individual, tuple[float, float]]]
) -> Picker:
    """Return a picker for the dots of each group's animals. A dot leads to its first seizure that counts."""
    width = len(dots)
    height = float(np.ptp(axes.get_ylim()))
    places = [
        (place, group, individual)
        for group, own in zip(numbers.experiment.groups, dots, strict=True)
        for individual, place in own.items()
    ]

    def pick(x: float, y: float) -> TraceSpot | None:
        distances = [np.hypot((x - place[0]) / width, (y - place[1]) / height) for place, _, _ in places]
        if not places or min(distances) > _DOT_REACH_SHARE:
            return None
        _, group, individual = places[int(np.argmin(distances))]
        window = numbers.compared.window
        return _first_seizure(numbers, group, individual.name, window.from_s, window.duration_s)

    return pick


def bin_picker(axes: Axes, numbers: Numbers, measure: str) -> Picker:
    """Return a picker for each animal's points in a time course. One leads to its bin's first seizure."""
    bins = tallies.without_slivers(numbers.animal_bins, measure).dropna(subset=measure)
    times = (bins["bin_start_s"].to_numpy() + numbers.bin_s / 2) / numbers.time_unit[1]
    values = bins[measure].to_numpy(float)
    width = float(np.ptp(axes.get_xlim()))
    height = float(np.ptp(axes.get_ylim()))

    def pick(x: float, y: float) -> TraceSpot | None:
        distances = np.hypot((x - times) / width, (y - values) / height)
        if not len(bins) or distances.min() > _DOT_REACH_SHARE:
            return None
        row = bins.iloc[int(distances.argmin())]
        return _first_seizure(numbers, row["group"], row["animal"], row["bin_start_s"], numbers.bin_s)

    return pick


def _first_seizure(numbers: Numbers, group: str, animal: str, from_s: float, length_s: float) -> TraceSpot:
    """Return an animal's first seizure in a stretch from the dose; with none, the start of the stretch."""
    sessions = [each for each in numbers.sessions if (each.group, each.animal) == (group, animal)]
    for session in sessions:
        seizures = session.measured.seizures
        into_s = seizures.onsets_s - (session.dose_s or 0) - from_s
        if inside := seizures.where((into_s >= 0) & (into_s < length_s)):
            return TraceSpot(session.name, inside[0])
    start_s = max(0, (sessions[0].dose_s or 0) + from_s)
    return TraceSpot(sessions[0].name, (start_s, start_s + _QUIET_S))
