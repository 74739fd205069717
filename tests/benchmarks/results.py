"""Measuring seizures against one pass over their recording, and the memory that an experiment takes."""

import os
import timeit
import tracemalloc
from unittest.mock import patch

import ctreview as ct
from ctreview.study.report import write_report
from tests.benchmarks.work import (
    DAY_S,
    RATE_HZ,
    compared,
    compared_in_memory,
    crowded,
    repeated,
    times_s,
    write,
)
from tests.study.results.experiments import analysis_in, rows_of

_SEIZURES = 10_000
_HOUR_S = 3600


def measure(folder):
    samples, marked = repeated(7 * DAY_S)
    end_s = marked.offsets_s[_SEIZURES - 1]
    usual = samples[: round(end_s * RATE_HZ)], marked.before(end_s)
    _, few, many = (_peak_bytes(folder / f"{count} animals", count) for count in (1, 4, 32))
    return [
        _measuring(*usual),
        _measuring(*crowded(DAY_S, _SEIZURES)),
        compared_in_memory("Peak memory of the results: 32 animals of 6 h / 4", many, few, 1.25),
        compared_in_memory(
            "Peak memory of the spectra: 4,000 seizures / 100",
            *(_spectra_bytes(folder / f"{count} seizures", count) for count in (4000, 100)),
            1.02,  # keeping every spectrum would give over 1.05
        ),
    ]


def _measuring(samples, seizures):
    signal = ct.Signal(samples, RATE_HZ)
    pass_s = min(timeit.repeat(samples.max, number=1, repeat=5))
    (measuring_s,) = times_s(lambda turn: ct.measure(signal, seizures), rounds=3)
    what = f"Measuring {len(seizures):,} seizures in {signal.duration_s / _HOUR_S:.0f} h / a pass"
    return compared(what, measuring_s, pass_s, 20)


def _spectra_bytes(folder, count):
    folder.mkdir()
    samples, marked = crowded(6 * _HOUR_S, 4000)
    write(folder, "rat", samples, marked.before(marked.offsets_s[count - 1]))
    with patch.dict(os.environ, CTREVIEW_HOME=str(folder / "home")):
        analysis = analysis_in(folder, _HOUR_S)
        return _traced_bytes(lambda: rows_of(analysis, "spectra")[0])


def _traced_bytes(work):
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def _peak_bytes(folder, count):
    """The worker is a thread here, so that one measure covers it, the tables and the figures."""
    folder.mkdir()
    recording = write(folder, "rat0", *repeated(6 * _HOUR_S))
    for animal in range(1, count):
        for suffix in (".edf", ".csv"):
            (folder / f"rat{animal}{suffix}").hardlink_to(recording.with_suffix(suffix))

    def report():
        analysis = analysis_in(folder, _HOUR_S)
        assert f"{count} animal" in analysis.source
        write_report(analysis, folder / "results")

    with patch.dict(os.environ, CTREVIEW_HOME=str(folder / "home")):
        return _traced_bytes(report)
