"""Lists from MNE and BIDS, whose times leave out the pauses of a recording."""

import numpy as np

from ctreview.core.intervals import Intervals
from ctreview.core.signal import Signal
from ctreview.core.timetext import format_duration
from ctreview.formats.annotations.cells import parse_time
from ctreview.formats.annotations.markers import TimedRow
from ctreview.formats.annotations.table import Table
from ctreview.formats.pauses import pauses_unseen_by_mne, to_true_s
from ctreview.formats.words import PAUSE, UNSCORED

_BIDS_COLUMNS = {"trial_type", "eventType", "sample", "value"}
_ROUNDING_S = 0.011


def in_true_time(table: Table, marks: list[TimedRow], signal: Signal) -> list[TimedRow]:
    """Move the rows after each pause, if the list counts stored samples."""
    is_ours = any(mark.label == PAUSE for mark in marks)
    if not marks or not (is_ours or _is_from_mne_or_bids(table)):
        return marks
    pauses = pauses_unseen_by_mne(signal.path, signal.gaps)
    if not pauses or (not is_ours and _shows_true_time(table, marks, pauses, signal)):
        return marks
    onsets_s, offsets_s = np.array([(mark.onset_s, mark.offset_s) for mark in marks]).T
    true_onsets_s = to_true_s(onsets_s, pauses, are_ends=False)
    true_offsets_s = np.where(
        offsets_s == onsets_s, true_onsets_s, to_true_s(offsets_s, pauses, are_ends=True)
    )
    if not is_ours:
        table.report(
            (mark.row for mark, end_s in zip(marks, true_offsets_s, strict=True) if end_s > mark.offset_s),
            f"MNE and BIDS count stored samples, so the recording's pauses "
            f"({format_duration(pauses.total_s)} in all) were added to the times",
            "If this list counts the pauses already, give --time-unit elapsed",
        )
    return [
        mark._replace(onset_s=onset_s, offset_s=offset_s)
        for mark, onset_s, offset_s in zip(
            marks, true_onsets_s.tolist(), true_offsets_s.tolist(), strict=True
        )
    ]


def _is_from_mne_or_bids(table: Table) -> bool:
    if table.header[:2] != ["onset", "duration"] or table.recording_began:
        return False
    is_named_so = table.source.endswith("events.tsv")
    return is_named_so or table.header[2:3] == ["description"] or bool(_BIDS_COLUMNS & set(table.header))


def _shows_true_time(table: Table, marks: list[TimedRow], pauses: Intervals, signal: Signal) -> bool:
    """Return whether the list is seen to count the pauses.

    The signs are a row past the last stored sample, SzCORE's length, or unscored time over each pause.
    """
    stored_s = signal.duration_s - pauses.total_s
    if any(stored_s + _ROUNDING_S < mark.onset_s < signal.duration_s for mark in marks):
        return True
    if "recordingDuration" in table.header:
        stated = parse_time(table.rows[0].at(table.header.index("recordingDuration")))
        return bool(stated and abs(stated.value - signal.duration_s) < abs(stated.value - stored_s))
    unscored = [mark for mark in marks if mark.label == UNSCORED]
    return all(
        any(m.onset_s - _ROUNDING_S <= onset_s and offset_s <= m.offset_s + _ROUNDING_S for m in unscored)
        for onset_s, offset_s in pauses
    )
