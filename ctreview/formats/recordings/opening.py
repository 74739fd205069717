"""Which module reads which file. A module, and the libraries it needs, is imported on first use."""

import importlib
import re
from pathlib import Path
from types import ModuleType

import numpy as np

from ctreview.core.errors import InputError
from ctreview.core.files import PathLike, read_head
from ctreview.formats.recordings import limits
from ctreview.formats.recordings.described_binary import (
    description_of,
    open_described,
    refuse_if_channels_follow,
)
from ctreview.formats.recordings.headerless import Headerless, LayoutNeeded, may_be_samples
from ctreview.formats.recordings.recording import Recording, file_errors

# Each module has `open_file(path)`. One whose suffix lists of seizures share also has `holds_signal(path)`.
_MODULES = {
    "standard.edf": (".edf", ".bdf", ".rec"),
    "vendor.spike2": (".smr", ".smrx"),
    "matlab.files": (".mat",),
    "standard.nwb": (".nwb",),
    "standard.brainvision": (".vhdr",),
    "vendor.plexon": (".plx", ".pl2"),
    "vendor.abf": (".abf",),
    "vendor.open_ephys": (".oebin", ".continuous"),
    "vendor.intan": (".rhd", ".rhs"),
    "vendor.neuralynx": (".ncs",),
    "vendor.biopac": (".acq",),
    "vendor.ndf": (".ndf",),
    "vendor.pvfs": (".pvfs",),
    "vendor.tdt": (".tsq",),
    "standard.numpy_files": (".npy", ".npz"),
    "standard.plain_hdf5": (".h5", ".hdf5"),
    "text.files": (".csv", ".tsv", ".txt", ".asc"),
    "timeline.files": (".timeline",),
}
_SHARED_WITH_LISTS = {
    "standard.edf",
    "standard.numpy_files",
    "standard.plain_hdf5",
    "text.files",
    "matlab.files",
}
_FOLDER_HEADERS = ("info.rh[ds]", "*.ncs", "*.tsq", *("*/" * depth + "structure.oebin" for depth in range(4)))
_MODULE_OF = {suffix: name for name, suffixes in _MODULES.items() for suffix in suffixes}

_SUFFIX_OF_SIGNATURE = {
    b"0       ": ".edf",
    b"\xffBIOSEMI": ".bdf",
    b"MATLAB ": ".mat",
    b"\x89HDF": ".h5",
    b"\x93NUMPY": ".npy",
}
# Any other suffix is some program's own, whose header would be read as samples.
_SUGGESTS_SAMPLES = re.compile(r"|\.(?:lfp|eeg|pcm|data|binary|(?:u?int|float|[iuf])\d\d?)", re.IGNORECASE)
_TDT_PARTS = (".tev", ".sev", ".tbk", ".tdx", ".tin", ".tnt")
_CONTINUOUS = re.compile(r"\d+_.*?(?P<kind>CH|AUX|ADC)?(?P<number>\d+)(?:_(?P<experiment>\d+))?$")

RECORDING_SUFFIXES = tuple(_MODULE_OF)
HEADERLESS_SUFFIXES = (".dat", ".bin", ".raw")  # a file of any other name opens too, given its layout


def open_recording(path: PathLike, raw: str | None = None) -> Recording:
    """Read a recording's headers. `raw` is the layout of a file that has none, as in `int16,16`."""
    path = Path(path)
    with file_errors(path):
        path = header_of(path) if raw is None else path
        size = path.stat().st_size
        if not path.is_file():
            raise InputError(f"{path}: it is a folder or a device. Choose a recording's file.")
        if not size:
            raise InputError(f"{path.name}: the file is empty. Copy it again, or choose another.")
        if raw is not None and path.suffix.lower() in _MODULE_OF:
            raise InputError(f"{path.name}: a {path.suffix} file says how it is laid out. Leave out --raw.")
        if raw is None and (description := description_of(path)):
            return open_described(path, description)
        refuse_if_channels_follow(path)
        if raw is not None:
            return Headerless(path, raw, size)
        if path.suffix.lower() in HEADERLESS_SUFFIXES and may_be_samples(path):
            raise LayoutNeeded(path)
        if path.suffix.lower() not in _MODULE_OF:
            raise InputError(f"{path.name}: not a kind of recording that ctreview reads. {_remedy(path)}")
        recording: Recording = _module(path).open_file(path)
    limits.check_limit(path, len(recording.channels), limits.MAX_CHANNELS, "channels")
    return recording


def is_recording(path: PathLike) -> bool:
    """Return whether a file in a folder looks like a recording, and not like a list of seizures."""
    path = Path(path)
    name = _MODULE_OF.get(path.suffix.lower())
    try:
        if path.name.startswith(".") or not path.is_file():
            return False
        if name is None:
            is_bare = path.suffix.lower() in HEADERLESS_SUFFIXES and not _has_header(path)
            return bool(description_of(path)) or (is_bare and may_be_samples(path))
        return name not in _SHARED_WITH_LISTS or bool(_module(path).holds_signal(path))
    except (InputError, OSError):
        return (
            name == "standard.edf"
        )  # a damaged recording is listed, so that opening it can say what is wrong


def belongs_to_recording(path: Path) -> bool:
    """Return whether it is a recording, or one of the files that a recording's header leads to."""
    return is_recording(path) or _has_header(path)


def one_file_each(paths: list[Path]) -> list[Path]:
    """Return those of a folder's recordings that should be listed, in their order.

    Any file of an Open Ephys experiment opens all its channels, so its first electrode's stands for it.
    A file with no header counts only where nothing else does, since other programs use those suffixes too.
    """
    experiments: dict[int, list[tuple[bool, int, Path]]] = {}
    for path in paths:
        if path.suffix.lower() == ".continuous":
            name = _CONTINUOUS.match(path.stem)
            kind, number, experiment = name.groups() if name else ("other", 0, 1)
            rank = (kind not in ("CH", None), int(number), path)
            experiments.setdefault(int(experiment or 1), []).append(rank)
    companions = {path for files in experiments.values() for *_, path in sorted(files)[1:]}
    described = [
        path
        for path in paths
        if (path.suffix.lower() in _MODULE_OF or description_of(path)) and path not in companions
    ]
    return described or paths


def mat_arrays(path: PathLike) -> dict[str, np.ndarray]:
    """Return the arrays of a MATLAB file that may be lists, by dotted name. Text has the type `object`.

    Left out are long signals, and the parts of a Spike2 or LabChart export, whose marks are its `events`.
    """
    from ctreview.formats.recordings.matlab.files import small_arrays

    return small_arrays(path)


def header_of(path: Path) -> Path:
    """Return the header of a recording that is several files, from its folder or from one of the others."""
    if path.suffix.lower() in (".eeg", ".vmrk", ".dat"):
        headers = [path.with_suffix(".vhdr"), *(path.with_name(name) for name in ("info.rhd", "info.rhs"))]
    elif path.suffix.lower() in _TDT_PARTS:
        headers = list(path.parent.glob("[!.]*.tsq"))
    else:
        headers = (
            [each for pattern in _FOLDER_HEADERS for each in path.glob(pattern)] if path.is_dir() else []
        )
    found = [each for each in headers if each.is_file()]
    return found[0] if len(found) == 1 else path


def _remedy(path: Path) -> str:
    """Return what to do with a file whose suffix is unknown."""
    head = read_head(path)
    for signature, suffix in _SUFFIX_OF_SIGNATURE.items():
        if head.startswith(signature):
            return f"It begins like a {suffix} file, so give it that ending."
    remedy = f"Choose or export one of {', '.join(RECORDING_SUFFIXES)}."
    if _SUGGESTS_SAMPLES.fullmatch(path.suffix) and may_be_samples(path):
        remedy += " If it holds bare samples, give their layout, as in --raw int16,16."
    return remedy


def _has_header(path: Path) -> bool:
    """Return whether another file says how to read this one."""
    if header_of(path) != path:
        return True
    is_open_ephys_data = path.suffix.lower() in (".dat", ".npy")
    return is_open_ephys_data and any((folder / "structure.oebin").exists() for folder in path.parents[:4])


def _module(path: Path) -> ModuleType:
    return importlib.import_module(f"{__package__}.{_MODULE_OF[path.suffix.lower()]}")
