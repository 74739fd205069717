"""Tells the text formats apart."""

from pathlib import Path

from ctreview.formats.recordings.recording import Recording
from ctreview.formats.recordings.text_layout import find_layout, read_head
from ctreview.formats.recordings.text_table import TextTable


def open_file(path: Path) -> Recording:
    return TextTable(path, find_layout(path, read_head(path)))


def holds_signal(path: Path) -> bool:
    return find_layout(path, read_head(path)).looks_like_signal()
