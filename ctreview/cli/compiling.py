"""The command `compile`, which the start script and the installer run."""

import argparse
import compileall
from pathlib import Path
from typing import Any

import numpy as np

from ctreview.core.errors import collect_warnings
from ctreview.core.progress import report_progress
from ctreview.core.simulation import simulate
from ctreview.detection.detectors import DETECTORS
from ctreview.detection.transition.parameters import Parameters
from ctreview.formats.recordings.timeline.conversion import convert
from ctreview.review.cases.findings import find
from ctreview.sources.loader import check_signal
from ctreview.study.results.measures import measure_shapes

_SEED = 1
_DURATION_S = 600


def add_commands(subparsers: Any) -> None:
    parser = subparsers.add_parser("compile", description="Compile the detectors now, and not at first use.")
    parser.set_defaults(run=_compile)


def _compile(_: argparse.Namespace) -> str:
    """Do the usual work on a simulated recording, since numba compiles for the arguments that it meets."""
    simulation = simulate(_SEED, _DURATION_S, convulsion_count=1, spikes_per_hour=100)
    signal = simulation.signal
    with collect_warnings():
        check_signal(signal)
        calibrated = Parameters.calibrated(signal)
        following = calibrated.with_values(follow_noise=True)
        for parameters in (calibrated, following, *(detector() for detector in DETECTORS)):
            report_progress(f"Compiling {parameters.title}")
            find(signal, parameters, simulation.annotations)
        measure_shapes(signal, simulation.annotations)
    _compile_reading_of_edf()
    compileall.compile_dir(Path(__file__).parents[1], quiet=2)  # a bundle never keeps bytecode by itself
    return "The detectors are compiled."


def _compile_reading_of_edf() -> None:
    convert(np.zeros(1, np.int16), 1.0, 0.0, False, np.zeros(1, np.float32))
