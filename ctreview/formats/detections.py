"""The list that `ctreview detect` writes."""

from pathlib import Path

from ctreview.core.files import read_head
from ctreview.detection.result import Detection
from ctreview.formats.text import decode

COLUMNS = ("onset_s", "offset_s", "duration_s", "open_start", "open_end")


def detection_rows(found: Detection) -> list[tuple[float, float, float, bool, bool]]:
    last = len(found.seizures) - 1
    return [
        (
            round(onset_s, 6),
            round(offset_s, 6),
            round(offset_s - onset_s, 6),
            found.open_start and position == 0,
            found.open_end and position == last,
        )
        for position, (onset_s, offset_s) in enumerate(found.seizures)
    ]


def holds_detections(path: Path) -> bool:
    """Return whether `ctreview detect` wrote a list, by its headings, which a spreadsheet keeps."""
    first_line = decode(read_head(path)).partition("\n")[0]
    return all(column in first_line for column in COLUMNS)
