"""When simulated seizures and their look-alikes happen."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ctreview.core.arrays import Floats
from ctreview.core.simulation.waves import Animal
from ctreview.core.timetext import DAY_S, HOUR_S

SeizureRate = Callable[[Floats], ArrayLike]  # seizures an hour, at these seconds from the start

_SEIZURES_A_DAY = 2000
_CLEAR_S = 4  # between any two events, so that each can be told from the next
_LONGEST_S = 30
_BRIEF_SHARE = 0.1
_BRIEF_S = (1.2, 2.2)
_SLEEP_S = (50, 300)
_SLEEP_SHARE = 0.4  # of the pauses between seizures that are long enough
_MEAN_WAIT_S = 14  # for the next look-alike
_CONVULSION_S = (20, 60)
FLATTENING_S = 40  # after a convulsive seizure, the background takes this long to come back
_SPIKE_SLOT_S = 3  # each holds at most one spike, in its first second


class LookAlike(NamedTuple):
    weight: float  # how common it is
    length_s: tuple[float, float]


EASY_LOOK_ALIKES = {
    "interictal spikes": LookAlike(4, (0.15, 0.6)),
    "slow burst": LookAlike(2, (2.2, 4.5)),
    "knock": LookAlike(1, (1.5, 2)),
}
LOOK_ALIKES = EASY_LOOK_ALIKES | {
    "spindle": LookAlike(1, (0.6, 2.5)),
    "theta": LookAlike(1.5, (3, 15)),
    "chewing": LookAlike(0.7, (3, 10)),
    "scratching": LookAlike(0.7, (1.5, 5)),
}


class PlannedEvent(NamedTuple):
    onset_s: float
    offset_s: float
    label: str = ""


def daily_rhythm(time_s: Floats) -> Floats:
    """Return seizures an hour: 2,000 a day, three times as many 18 h after the start as 6 h after it.

    Args:
        time_s: Seconds from the start of the recording, which is when the lights go on.

    Example:
        >>> daily_rhythm(np.array([0, 6, 18]) * 3600).round().tolist()
        [83.0, 42.0, 125.0]
    """
    return _SEIZURES_A_DAY / 24 * (1 - 0.5 * np.sin(2 * np.pi * time_s / DAY_S))


def plan_seizures(
    random: np.random.Generator, duration_s: float, per_hour: SeizureRate, animal: Animal, easy: bool
) -> list[PlannedEvent]:
    """Draw the seizures' times. One that falls due during another waits, so that the rate holds."""
    seconds = np.arange(0.0, duration_s)
    due_by = np.cumsum(np.broadcast_to(per_hour(seconds), seconds.shape)) / HOUR_S
    regularity = 30 if easy else 2  # 1 would be a Poisson process
    seizures = []
    due = random.uniform(0, 0.5)
    free_s = float(_CLEAR_S)
    while due < due_by[-1]:
        onset_s = max(free_s, due_by.searchsorted(due) + random.random())
        length_s = np.clip(
            random.lognormal(np.log(animal.typical_length_s), 0.5), animal.shortest_s, _LONGEST_S
        )
        if not easy and random.random() < _BRIEF_SHARE:
            length_s = random.uniform(*_BRIEF_S)
        free_s = onset_s + length_s + _CLEAR_S
        if free_s > duration_s:
            break
        seizures.append(PlannedEvent(onset_s, onset_s + length_s))
        due += random.gamma(regularity, 1 / regularity)
    return seizures


def plan_convulsions(random: np.random.Generator, duration_s: float, count: int) -> list[PlannedEvent]:
    """Draw one convulsive seizure in each of `count` equal parts of the recording."""
    part_s = duration_s / max(1, count)
    room_s = part_s - _CONVULSION_S[1] - FLATTENING_S - 2 * _CLEAR_S
    if count and room_s < 0:
        raise ValueError(f"{count} convulsive seizures do not fit in {duration_s:g} s.")
    convulsions = []
    for part in range(count):
        onset_s = part * part_s + _CLEAR_S + random.uniform(0, room_s)
        convulsions.append(PlannedEvent(onset_s, onset_s + random.uniform(*_CONVULSION_S)))
    return convulsions


def plan_spikes(random: np.random.Generator, duration_s: float, per_hour: float) -> list[PlannedEvent]:
    """Draw isolated spikes at random times, each as the 0.1 s around its peak."""
    slots = np.arange(_CLEAR_S, duration_s - _CLEAR_S, _SPIKE_SLOT_S)
    count = min(len(slots), round(per_hour * duration_s / HOUR_S))
    if not count:
        return []
    peaks_s = np.sort(random.choice(slots, count, replace=False)) + random.random(count)
    return [PlannedEvent(peak_s - 0.05, peak_s + 0.05) for peak_s in peaks_s.tolist()]


def clear_of(events: list[PlannedEvent], others: list[PlannedEvent]) -> list[PlannedEvent]:
    """Return the events that keep their distance from all the others."""
    onsets_s = np.sort([other.onset_s - _CLEAR_S for other in others])
    offsets_s = np.sort([other.offset_s + _CLEAR_S for other in others])
    return [
        event
        for event in events
        if onsets_s.searchsorted(event.offset_s) == offsets_s.searchsorted(event.onset_s)
    ]


def plan_look_alikes(
    random: np.random.Generator,
    duration_s: float,
    seizures: list[PlannedEvent],
    kinds: dict[str, LookAlike],
    easy: bool,
) -> list[PlannedEvent]:
    """Fill the pauses between seizures with look-alikes."""
    labels = list(kinds)
    weights = np.array([kind.weight for kind in kinds.values()])
    starts_s = [_CLEAR_S] + [seizure.offset_s + _CLEAR_S for seizure in seizures]
    stops_s = [seizure.onset_s - _CLEAR_S for seizure in seizures] + [duration_s - _CLEAR_S]
    events = []
    for free_s, stop_s in zip(starts_s, stops_s, strict=True):
        while True:
            if not easy and stop_s - free_s > _SLEEP_S[0] and random.random() < _SLEEP_SHARE:
                event = PlannedEvent(free_s, min(stop_s, free_s + random.uniform(*_SLEEP_S)), "sleep")
            else:
                label = labels[random.choice(len(labels), p=weights / weights.sum())]
                onset_s = free_s + random.exponential(_MEAN_WAIT_S)
                event = PlannedEvent(onset_s, onset_s + random.uniform(*kinds[label].length_s), label)
            if event.offset_s > stop_s:
                break
            events.append(event)
            free_s = event.offset_s + _CLEAR_S
    return events
