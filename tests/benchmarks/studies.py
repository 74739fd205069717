"""The studies of a simulated recording of 2 h at 1 kHz, against one pass over it; and a cohort's memory."""

import os
import timeit
import tracemalloc
from unittest.mock import patch

import ctreview as ct
from ctreview.core.simulation import simulate
from ctreview.scoring.curves import reference_for
from ctreview.scoring.rules import Rules
from ctreview.study.cohort.members import members_of
from ctreview.study.cohort.running import run_cohort
from ctreview.study.cohort.sweeps import Plan
from ctreview.study.parameter_sets import set_named
from ctreview.study.recording import RecordingStudy
from tests.benchmarks.work import compared, compared_in_memory
from tests.study.cohorts import IN_A_THREAD, write_recording


def measure(folder):
    simulation = simulate(1, 7200)
    samples = simulation.signal.samples_mv

    def fresh_study():
        signal = ct.Signal(samples, 1000)  # so that building the index counts too
        reference = reference_for(signal, simulation.annotations)
        return RecordingStudy("simulated", signal, ct.Parameters(), reference, "original", Rules())

    overlaps_s = min(timeit.repeat(lambda: fresh_study().overlaps, number=1, repeat=5))
    durations_s = timeit.timeit(lambda: fresh_study().durations, number=1)
    pass_s = min(timeit.repeat(samples.max, number=1, repeat=50))
    _, few, many = (cohort_peak_bytes(folder / f"cohort-of-{count}", count) for count in (1, 2, 12))
    return [
        compared("216 detections and 18 overlap grids of 41x41, 2 h / a pass", overlaps_s, pass_s, 600),
        compared("3,128 detections for the duration maps, 2 h / a pass", durations_s, pass_s),
        compared_in_memory(
            "Peak memory of a cohort's worker: with 12 recordings of 1 h / with 2", many, few, 1.25
        ),
    ]


def cohort_peak_bytes(folder, count):
    """The worker is a thread here, so that one measure covers it and the results that are gathered."""
    for day in range(count):
        write_recording(folder, f"T{day}M", day, 3600)
    with patch.dict(os.environ, CTREVIEW_HOME=str(folder / "home")):
        tracemalloc.start()
        try:
            run = run_cohort(members_of(folder), Plan(set_named("auto")), IN_A_THREAD)
            assert len(run.outcomes) == count
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()
            for path in folder.glob("*.edf"):
                path.unlink()
