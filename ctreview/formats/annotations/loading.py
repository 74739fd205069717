"""Loading the tables of a file, whatever its kind. The contents decide, since lists are often misnamed."""

import re
from pathlib import Path

from ctreview.core.errors import InputError
from ctreview.core.signal import Signal
from ctreview.formats.annotations.delimited import read_delimited
from ctreview.formats.annotations.programs import (
    EDFBROWSER_XML,
    ELAN_HYPNOGRAM,
    edfbrowser_table,
    elan_table,
    misleep_table,
    spaced_table,
)
from ctreview.formats.annotations.table import MAX_BYTES, Table
from ctreview.formats.annotations.workbook import SIGNATURES, read_workbook
from ctreview.formats.text import decode, decode_file

LIST_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")
_TEXT_RECORDINGS = ("Interval=", '"INFORMATION"', "Brain Vision", "BrainVision")
_JSON_OR_XML = re.compile(r"\s*(\[\s*[\[{]|\{\s*\"|<\?xml|<!doctype|<html)", re.IGNORECASE)
_HEAD_BYTES = 4096


def load_tables(path: Path, signal: Signal | None) -> list[Table]:
    """Load one table or more: the file's text, its sheets, its arrays or its events."""
    if _is_recording(path, signal):
        # Lists are read at launch, which should not wait for the readers of recordings.
        from ctreview.formats.annotations.embedded import embedded_tables

        return embedded_tables(path, signal)
    data = _read_head(path, MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise InputError(
            f"{path}: a list may take up to {MAX_BYTES >> 20} MB, and this takes more. Check that it is the "
            "list of seizures and not the recording."
        )
    if data.startswith(SIGNATURES):
        return read_workbook(str(path), data)
    text = decode_file(path, data).rstrip("\0\x1a")
    if not text.strip():
        raise InputError(
            f"{path}: the file is empty. For a recording without seizures, give a list with only the header "
            "onset_s,offset_s."
        )
    if EDFBROWSER_XML.match(text):
        return [edfbrowser_table(str(path), text)]
    if head := ELAN_HYPNOGRAM.match(text):
        return [elan_table(str(path), text, head)]
    if "\0" in text or _JSON_OR_XML.match(text):
        raise InputError(f"{path}: not a table of times in text or a workbook. Save the list as CSV.")
    return [
        misleep_table(str(path), text) or spaced_table(str(path), text) or read_delimited(str(path), text)
    ]


def _read_head(path: Path, count: int) -> bytes:
    try:
        if path.exists() and not path.is_file():  # a pipe or a device would never end
            raise OSError(0, "it is not a file")
        with path.open("rb") as file:
            return file.read(count)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(
            f"{path}: cannot be read ({reason}). Check the name, and that you may open it."
        ) from error


def _is_recording(path: Path, signal: Signal | None) -> bool:
    head = _read_head(path, _HEAD_BYTES)
    if (signal and signal.is_from(path)) or decode(head).lstrip().startswith(_TEXT_RECORDINGS):
        return True
    if not head or path.suffix.lower() in LIST_SUFFIXES:
        return False
    from ctreview.formats.recordings import RECORDING_SUFFIXES

    return path.suffix.lower() in RECORDING_SUFFIXES
