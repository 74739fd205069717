"""Tells the text formats apart."""

from pathlib import Path

from ctreview.formats.recordings import labchart_text, spike2_text
from ctreview.formats.recordings.recording import Recording
from ctreview.formats.recordings.text_layout import find_layout, read_head
from ctreview.formats.recordings.text_table import TextTable


def open_file(path: Path) -> Recording:
    head = read_head(path)
    if match := labchart_text.SIGNATURE.match("\n".join(head)):
        return labchart_text.LabChartText(path, match[1])
    if match := spike2_text.SIGNATURE.search("\n".join(head)):
        return spike2_text.Spike2Text(path, match[1])
    return TextTable(path, find_layout(path, head))


def holds_signal(path: Path) -> bool:
    head = read_head(path)
    text = "\n".join(head)
    if spike2_text.SIGNATURE.search(text):
        return '"Waveform"' in text or '"RealWave"' in text
    return bool(labchart_text.SIGNATURE.match(text)) or find_layout(path, head).looks_like_signal()
