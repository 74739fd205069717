"""MATLAB files, v5 and v7.3: the exports of Spike2 and LabChart, and any other arrays."""

import math
from pathlib import Path

import numpy as np

from ctreview.core.files import PathLike
from ctreview.formats.recordings.matlab.labchart import LabChartMat, is_labchart_export
from ctreview.formats.recordings.matlab.spike2 import Spike2Mat, split_channels
from ctreview.formats.recordings.matlab.variables import FORMAT, read_variables
from ctreview.formats.recordings.parts.arrays import ArrayRecording, has_long_channel
from ctreview.formats.recordings.recording import Recording, file_errors

_SHORTEST_SIGNAL = 100
_LARGEST_LIST_BYTES = 1_000_000
_LARGEST_LIST_SIZE = 2_000_000


def open_file(path: Path) -> Recording:
    variables = read_variables(path)
    if is_labchart_export(variables):
        return LabChartMat(path, variables)
    channels, others = split_channels(variables)
    if channels:
        return Spike2Mat(path, channels, others)
    return ArrayRecording(path, FORMAT, variables, _SHORTEST_SIGNAL)


def holds_signal(path: Path) -> bool:
    if path.stat().st_size > _LARGEST_LIST_BYTES:
        return True
    return has_long_channel(open_file(path))


def small_arrays(path: PathLike) -> dict[str, np.ndarray]:
    with file_errors(Path(path)):
        variables = read_variables(Path(path))
    others = {} if is_labchart_export(variables) else split_channels(variables)[1]
    return {
        name: np.array(array, dtype=object) if isinstance(array, list) else np.asarray(array[...])
        for name, array in others.items()
        if isinstance(array, list) or math.prod(array.shape) <= _LARGEST_LIST_SIZE
    }
