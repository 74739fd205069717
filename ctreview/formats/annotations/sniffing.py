"""Telling a list of seizures from a recording by a quick look, since both come as CSV, EDF and MATLAB."""

from contextlib import suppress
from pathlib import Path

from ctreview.core.errors import InputError
from ctreview.formats.annotations.columns import ColumnChoice, find_layout
from ctreview.formats.annotations.delimited import read_delimited
from ctreview.formats.annotations.shapes import evenly_spaced, time_columns
from ctreview.formats.annotations.sources import LIST_SUFFIXES, TEXT_RECORDINGS, read_head
from ctreview.formats.annotations.table import Table
from ctreview.formats.annotations.words import role_of
from ctreview.formats.annotations.workbook import SIGNATURES
from ctreview.formats.recordings import mat_arrays
from ctreview.formats.text import decode

_HEAD_BYTES = 1 << 16
_FEWEST_SAMPLES = 100  # a shorter table is no signal
_SMALL_MAT_BYTES = 1 << 15
_MOST_LIST_ROWS = 1000  # in a small MATLAB file


def holds_list(path: Path) -> bool:
    """Whether the file looks like annotations and nothing else."""
    suffix = path.suffix.lower()
    with suppress(InputError, ValueError):
        head = read_head(path, _HEAD_BYTES)
        if suffix in (".edf", ".bdf"):
            labels = [head[at : at + 16] for at in range(256, len(head), 16)][: int(head[252:256])]
            return bool(labels) and all(label[1:].startswith(b"DF Annotations") for label in labels)
        if suffix == ".mat" and len(head) < _SMALL_MAT_BYTES:
            lengths = [max(array.shape, default=1) for array in mat_arrays(path).values()]
            return max(lengths, default=0) < _MOST_LIST_ROWS
        if suffix in LIST_SUFFIXES:
            return head.startswith(SIGNATURES) or _is_list(decode(head), whole=len(head) < _HEAD_BYTES)
    return False


def is_prose(path: Path) -> bool:
    """Whether it is a text file without a table of numbers, such as a README."""
    with suppress(InputError):
        text = decode(read_head(path, _HEAD_BYTES)) if path.suffix.lower() in LIST_SUFFIXES else None
        if text is not None and not text.lstrip().startswith(TEXT_RECORDINGS):
            table = read_delimited("", text)
            return len(table.rows) < 2 or not time_columns(table)
    return False


def _is_list(text: str, whole: bool) -> bool:
    if text.lstrip().startswith(TEXT_RECORDINGS):
        return False
    table = read_delimited("", text if whole else text[: max(text.rfind("\n"), text.rfind("\r"))])
    if any(role == ("onset", 0) for role in map(role_of, table.header)):
        return True
    if whole and len(table.rows) < _FEWEST_SAMPLES:
        return bool(time_columns(table))
    return _has_ends(table)


def _has_ends(table: Table) -> bool:
    layout = find_layout(table, ColumnChoice({}, []))
    if layout.offset is not None:
        return True
    # Times and samples can pass for onsets and durations, but a signal's times are evenly spaced.
    return not evenly_spaced(table, layout.onset)
