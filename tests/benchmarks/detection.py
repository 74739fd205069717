"""The detector against one pass over the same samples, `samples.max()`."""

import timeit

import numpy as np

import ctreview as ct
from tests.benchmarks import framing
from tests.benchmarks.work import DAY_S, RATE_HZ, USUAL_S, Row, in_ms, repeated, times_s


def moved(parameters, turn):
    """New thresholds each turn, so that no remembered answer counts."""
    return parameters.with_level(parameters.alpha * (1 + turn / 500))


def costs_s(samples, marked, parameters):
    """A pass, a first detection, another, and a ROC curve."""
    indexed = ct.Signal(samples, RATE_HZ)
    alphas = np.array(ct.Parameters().sweep_levels())
    # The pass is timed alone, at its best: taking turns with the others would empty its cache.
    pass_s = min(timeit.repeat(samples.max, number=1, repeat=15))
    (first_s,) = times_s(lambda turn: ct.detect(ct.Signal(samples, RATE_HZ), moved(parameters, turn)))
    (again_s,) = times_s(lambda turn: ct.detect(indexed, moved(parameters, turn)))
    (roc_s,) = times_s(lambda turn: ct.roc(indexed, marked, ct.Parameters(), alphas + turn / 1e5).auc)
    return pass_s, first_s, again_s, roc_s


def bad_cases(samples):
    yield "a threshold inside the noise", samples, ct.Parameters(0.02, 0.01, tau_s=1, tau_ns=0.05, tau_w=0.02)
    jumpy = samples.copy()
    jumpy[::1500] = 1
    yield "an artefact every 1.5 s", jumpy, ct.Parameters()
    yield "one endless seizure", samples, ct.Parameters(0.005, 0.004)


def measure(folder):
    rows, firsts = [], {}
    for name, duration_s in (("7,500 s", USUAL_S), ("24 h", DAY_S)):
        pass_s, first_s, again_s, roc_s = costs_s(*repeated(duration_s), ct.Parameters())
        firsts[duration_s] = first_s / pass_s
        rows += [
            Row(
                f"First detection, index included / a pass, {name}",
                first_s / pass_s,
                3,
                1.2,
                in_ms(first_s, pass_s),
            ),
            Row(
                f"Detection with new thresholds / a pass, {name}", again_s / pass_s, 0.5, 0.1, in_ms(again_s)
            ),
            Row(f"17-point ROC, scoring included / a pass, {name}", roc_s / pass_s, 12, 3, in_ms(roc_s)),
        ]
    # Both lengths are far past the processor's cache, which would flatter the shorter.
    short, long = repeated(4 * USUAL_S)[0], repeated(40 * USUAL_S)[0]
    usual_case = [("the usual recording", samples, ct.Parameters()) for samples in (short, long)]
    for pair in (usual_case, *zip(bad_cases(short), bad_cases(long), strict=True)):
        works = [
            lambda turn, case=case: ct.detect(ct.Signal(case[1], RATE_HZ), moved(case[2], turn))
            for case in pair
        ]
        short_s, long_s = (times_s(work, rounds=3)[0] for work in works)
        what = f"First detection of 83 h / 10 times that of 8.3 h, {pair[0][0]}"
        rows.append(Row(what, long_s / short_s / 10, 2, None, in_ms(long_s, short_s)))
    return rows + framing.measure(folder)
