"""Telling the text formats apart."""

from pathlib import Path

from ctreview.formats.recordings.recording import Recording
from ctreview.formats.recordings.text import biopac, labchart, sirenia, spike2
from ctreview.formats.recordings.text.layout import TableLayout, find_layout, read_head
from ctreview.formats.recordings.text.table import TextRecording


def open_file(path: Path) -> Recording:
    head = read_head(path)
    if match := labchart.SIGNATURE.match("\n".join(head)):
        return labchart.LabChartText(path, match[1])
    if match := spike2.SIGNATURE.search("\n".join(head)):
        return spike2.Spike2Text(path, match[1])
    return TextRecording(path, _table_layout(path, head))


def holds_signal(path: Path) -> bool:
    head = read_head(path)
    text = "\n".join(head)
    if spike2.SIGNATURE.search(text):
        return '"Waveform"' in text or '"RealWave"' in text
    return bool(labchart.SIGNATURE.match(text)) or _table_layout(path, head).looks_like_signal()


def _table_layout(path: Path, head: list[str]) -> TableLayout:
    return sirenia.find_layout(head) or biopac.find_layout(head) or find_layout(path, head)
