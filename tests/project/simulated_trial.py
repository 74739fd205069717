"""A small simulated crossover in a lab's folders, with no lists, and its true seizures."""

from functools import cache, partial

import numpy as np

from ctreview.core.intervals import Intervals
from ctreview.core.signal import Signal
from ctreview.core.simulation import simulate
from ctreview.formats.demo import write_recording
from tests.project.studies import BOXES, DAYS, TREATMENTS, box_folder, log_rows, write_log

SESSION_S = 600
DOSE_S = 180
RATE_HZ = 200
GAINS = {"G17": 1, "G18": 3, "G19": 0.5, "G20": 1}


def group_of(day, channel):
    return TREATMENTS[(channel + day) % 2]


def _per_hour(group, time_s):
    return np.where((time_s > DOSE_S) & (group == "ETX"), 60.0, 150.0)


@cache
def simulations():
    """Return each session's simulation, by its rat, day and channel."""
    keys = [(rat, day, n) for day in (1, 2) for rats in BOXES.values() for n, rat in enumerate(rats, 1)]
    return {
        (rat, day, channel): simulate(
            seed,
            SESSION_S,
            GAINS[rat],
            rate_hz=RATE_HZ,
            seizures_per_hour=partial(_per_hour, group_of(day, channel)),
            easy=True,
        )
        for seed, (rat, day, channel) in enumerate(keys)
    }


def true_seizures():
    """Return the seizures of each session, by its name."""
    return {f"{rat} {DAYS[day - 1]:%Y-%m-%d}": each.seizures for (rat, day, _), each in simulations().items()}


def is_seizure(name, span_s):
    return bool(Intervals([span_s[0]], [span_s[1]]).time_covered_us(true_seizures()[name]).any())


def write_trial(root):
    for day, start in enumerate(DAYS, 1):
        for box, rats in BOXES.items():
            for from_s in (0, SESSION_S // 2):
                begun = start.replace(minute=from_s // 60)
                signals = [
                    Signal(
                        simulations()[rat, day, channel].signal.between(from_s, from_s + SESSION_S // 2),
                        RATE_HZ,
                        channel=f"EEG{channel}",
                        start=begun,
                    )
                    for channel, rat in enumerate(rats, 1)
                ]
                write_recording(
                    box_folder(root, day, box) / f"Box{box}_{begun:%Y-%m-%d_%H-%M-%S}.edf", *signals
                )
    write_log(root, [row.replace("09:01", "09:03") for row in log_rows()])
    return root
