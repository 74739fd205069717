"""The place in a session's trace that a mark, a dot or a row of the results stands for."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes

from ctreview.study.exhibits import Picker, TraceSpot
from ctreview.study.results.experiment import MeasuredSession
from ctreview.study.results.individuals import Individual
from ctreview.study.results.numbers import Numbers

_REACH_SHARE = 0.01  # of the raster's width, within which a click takes the nearest seizure
_DOT_REACH_SHARE = 0.05  # of the axes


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
        sessions = [
            each for each in numbers.sessions if (each.group, each.animal) == (group, individual.name)
        ]
        for session in sessions:
            seizures = session.measured.seizures
            if counted := seizures.where(numbers.compared.holds(session, seizures)):
                return TraceSpot(session.name, counted[0])
        return TraceSpot(sessions[0].name, None)

    return pick
