"""The detectors that measure frames against one pass over the same samples, `samples.max()`."""

import timeit

import numpy as np

import ctreview as ct
from tests.benchmarks.work import RATE_HZ, USUAL_S, compared, repeated, times_s


def rows_of(name, parameters):
    samples, long = repeated(USUAL_S)[0], repeated(10 * USUAL_S)[0]
    kept = ct.Signal(samples, RATE_HZ)
    pass_s = min(timeit.repeat(samples.max, number=1, repeat=15))
    (first_s,) = times_s(lambda turn: ct.detect(ct.Signal(samples, RATE_HZ), parameters))
    (again_s,) = times_s(lambda turn: ct.detect(kept, parameters.with_level(parameters.level + turn / 100)))
    (long_s,) = times_s(lambda turn: ct.detect(ct.Signal(long, RATE_HZ), parameters), rounds=5)
    onsets_s = np.linspace(0, USUAL_S - 3, 100_000)
    stretches = ct.Intervals.unchecked(onsets_s, onsets_s + 3)
    (features_s,) = times_s(lambda turn: parameters.weigh(kept, stretches), rounds=5)
    return [
        compared(f"{name}: first detection / a pass, 7,500 s", first_s, pass_s, 12, 6),
        compared(f"{name}: a new level / a pass, 7,500 s", again_s, pass_s, 0.1),
        compared(f"{name}: first detection of 75,000 s / 10 times that of 7,500 s", long_s, 10 * first_s, 2),
        compared(f"{name}: features of 100,000 stretches of 3 s / a pass, 7,500 s", features_s, pass_s),
    ]


def measure(folder):
    return [
        *rows_of("Rhythm", ct.RhythmParameters()),
        *rows_of("Long seizures", ct.LongSeizureParameters()),
        *rows_of("Spikes", ct.SpikeParameters()),
    ]
