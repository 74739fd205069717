"""Which module reads which file. A module, and the libraries it needs, is imported on first use."""

import importlib
from pathlib import Path
from types import ModuleType

import numpy as np

from ctreview.core.errors import InputError
from ctreview.core.files import PathLike
from ctreview.formats.recordings import limits
from ctreview.formats.recordings.recording import Recording, file_errors

# Each module has `open_file(path)`. One whose suffix lists of seizures share also has `holds_signal(path)`.
_MODULES = {
    "edf": (".edf", ".bdf", ".rec"),
    "spike2": (".smr", ".smrx"),
    "matlab": (".mat",),
    "nwb": (".nwb",),
    "brainvision": (".vhdr",),
    "plexon": (".plx", ".pl2"),
    "abf": (".abf",),
    "open_ephys": (".oebin", ".continuous"),
    "neo_files": (".rhd", ".rhs", ".ncs"),
    "numpy_files": (".npy", ".npz"),
    "text_files": (".csv", ".tsv", ".txt", ".asc"),
}
_SHARED_WITH_LISTS = {"edf", "numpy_files", "text_files", "matlab"}
_FOLDER_HEADERS = ("info.rh[ds]", "*.ncs", *("*/" * depth + "structure.oebin" for depth in range(4)))
_MODULE_OF = {suffix: name for name, suffixes in _MODULES.items() for suffix in suffixes}

RECORDING_SUFFIXES = tuple(_MODULE_OF)


def open_recording(path: PathLike) -> Recording:
    """Read a recording's headers."""
    path = Path(path)
    with file_errors(path):
        path = _file_meant(path)
        size = path.stat().st_size
        if not path.is_file():
            raise InputError(f"{path}: it is a folder or a device. Choose a recording's file.")
        if not size:
            raise InputError(f"{path.name}: the file is empty. Copy it again, or choose another.")
        if path.suffix.lower() not in _MODULE_OF:
            raise InputError(
                f"{path.name}: not a kind of recording that ctreview reads. "
                f"Choose or export one of {', '.join(RECORDING_SUFFIXES)}."
            )
        recording: Recording = _module(path).open_file(path)
    limits.check_limit(path, len(recording.channels), limits.MAX_CHANNELS, "channels")
    return recording


def is_recording(path: PathLike) -> bool:
    """Whether a file in a folder looks like a recording, and not like a list of seizures."""
    path = Path(path)
    name = _MODULE_OF.get(path.suffix.lower())
    try:
        if name is None or path.name.startswith(".") or not path.is_file():
            return False
        return name not in _SHARED_WITH_LISTS or bool(_module(path).holds_signal(path))
    except (InputError, OSError):
        return name == "edf"  # a damaged recording is listed, so that opening it can say what is wrong


def mat_arrays(path: PathLike) -> dict[str, np.ndarray]:
    """The arrays of a MATLAB file that may be lists, by dotted name. Text has the type `object`.

    Left out are long signals, and the parts of a Spike2 or LabChart export, whose marks are its `events`.
    """
    from ctreview.formats.recordings.matlab import small_arrays

    return small_arrays(path)


def _file_meant(path: Path) -> Path:
    """The header of a recording that is several files, from its folder or from one of the others."""
    if path.suffix.lower() in (".eeg", ".vmrk", ".dat"):
        headers = [path.with_suffix(".vhdr"), *(path.with_name(name) for name in ("info.rhd", "info.rhs"))]
    else:
        headers = (
            [each for pattern in _FOLDER_HEADERS for each in path.glob(pattern)] if path.is_dir() else []
        )
    found = [each for each in headers if each.is_file()]
    return found[0] if len(found) == 1 else path


def _module(path: Path) -> ModuleType:
    return importlib.import_module(f"{__package__}.{_MODULE_OF[path.suffix.lower()]}")
