"""The reviewed seizures in other programs' formats, and as a summary.

The writers share one signature, so that a caller can choose among them by file name.
`unscored` is the time that nobody judged: gaps, sleep and other excluded spans.
`pauses` is the time that MNE does not count, and that the files meant for it therefore leave out.
"""

import math
import unicodedata
from collections.abc import Iterable
from datetime import datetime
from pathlib import Path

import numpy as np

from ctreview.core.errors import warn
from ctreview.core.event_types import CONVULSIVE, SPIKE
from ctreview.core.files import write_csv
from ctreview.core.intervals import NO_INTERVALS, US_PER_S, Intervals
from ctreview.core.timetext import iso_clock
from ctreview.core.words import counted
from ctreview.formats.pauses import to_stored_us
from ctreview.formats.words import PAUSE, RECORDING_ENDS, UNSCORED, means_seizure

_HOUR_US = 3600 * US_PER_S
_EVENTS_HEADER = "onset\tduration\teventType\tconfidence\tchannels\tdateTime\trecordingDuration\ttrial_type"
_FOCAL_ENDINGS = (
    *("m", "m_automatisms", "m_atonic", "m_clonic", "m_spasms", "m_hyperkinetic", "m_myoclonic", "m_tonic"),
    *("nm", "nm_autonomic", "nm_behavior", "nm_cognitive", "nm_emotional", "nm_sensory", "um"),
)
_GENERALIZED_ENDINGS = (
    *("m", "m_tonicClonic", "m_clonic", "m_tonic", "m_myoTC", "m_myoAtonic", "m_atonic", "m_spasms"),
    *("nm", "nm_typical", "nm_atypical", "nm_myoclonic", "nm_eyelidMyio"),
)
SZCORE_SEIZURE_TYPES = {
    *("sz", "sz_foc", "sz_foc_a", "sz_foc_ia", "sz_foc_f2b", "sz_gen", "sz_uo"),
    *(f"sz_foc_{awareness}_{ending}" for awareness in ("a", "ia", "ua") for ending in _FOCAL_ENDINGS),
    *(f"sz_gen_{ending}" for ending in _GENERALIZED_ENDINGS),
    *(f"sz_uo_{ending}" for ending in ("m", "m_tonicClonic", "m_spasms", "nm", "nm_behavior")),
}
EDF_SIGNATURE = rb"(?s)\A.{88}Startdate \S+ X X ctreview "  # the equipment, which tells our own export
_EDF_YEARS = range(1985, 2085)
SUMMARY_HEADER = (
    *("period", "from_s", "to_s", "from_clock", "scored_s", "seizures", "total_duration_s"),
    *("mean_duration_s", "seizures_per_hour", "seizures_in_unscored_time"),
)

_Span = tuple[float, float, str]  # onset and duration in seconds, and a description


def write_events_tsv(
    draft: Path,
    seizures: Intervals,
    *,
    duration_s: float,
    start: datetime | None,
    unscored: Intervals,
    pauses: Intervals = NO_INTERVALS,
) -> None:
    """Write BIDS `events.tsv` with SzCORE's columns.

    SzCORE has no event type for `unscored`, so it is left out.
    """
    stored_s = duration_s - pauses.total_s
    began = start.replace(tzinfo=None).isoformat(" ", "seconds") if start else "n/a"

    def row(onset_s: float, length_s: float, event_type: str, trial_type: str) -> str:
        times = _decimal(onset_s), _decimal(length_s)
        return "\t".join((*times, event_type, "n/a", "n/a", began, _decimal(stored_s), trial_type))

    rows = [
        row(onset_s, length_s, label if label in SZCORE_SEIZURE_TYPES else "sz", _description(label))
        for onset_s, length_s, label in _seizure_spans(seizures, pauses)
    ]
    _write_lines(draft, [_EVENTS_HEADER, *(rows or [row(0, stored_s, "bckg", "background")])])


def write_mne_text(
    draft: Path,
    seizures: Intervals,
    *,
    duration_s: float,
    start: datetime | None,
    unscored: Intervals,
    pauses: Intervals = NO_INTERVALS,
) -> None:
    """Write a file for `mne.read_annotations`."""
    lines = ["# MNE-Annotations"]
    # MNE cuts a recording's start to the second, so a finer origin would shift every seizure.
    # With no origin it counts from the first sample, as we do.
    if start and not start.microsecond:
        lines.append(f"# orig_time : {start.replace(tzinfo=None).isoformat(' ', 'microseconds')}")
    lines.append("# onset, duration, description")
    for onset_s, length_s, text in _described(seizures, unscored, pauses):
        lines.append(f"{_decimal(onset_s)},{_decimal(length_s)},{_for_mne(text)}")
    _write_lines(draft, lines)


def write_edf_annotations(
    draft: Path,
    seizures: Intervals,
    *,
    duration_s: float,
    start: datetime | None,
    unscored: Intervals,
    pauses: Intervals = NO_INTERVALS,
) -> None:
    """Write an EDF+ file that holds annotations and no signal."""
    import edfio

    annotations = [edfio.EdfAnnotation(*span) for span in _described(seizures, unscored, pauses)]
    annotations.append(edfio.EdfAnnotation(round(duration_s - pauses.total_s, 6), None, RECORDING_ENDS))
    edf = edfio.Edf(
        [],
        recording=edfio.Recording(
            startdate=start.date() if start and start.year in _EDF_YEARS else None, equipment_code="ctreview"
        ),
        starttime=start.time() if start else None,
        annotations=annotations,
    )
    edf.write(draft)


def write_summary(
    draft: Path,
    seizures: Intervals,
    *,
    duration_s: float,
    start: datetime | None,
    unscored: Intervals,
    pauses: Intervals = NO_INTERVALS,
) -> None:
    """Write a CSV row for the recording, then one for each hour. A seizure belongs to the hour of its onset.

    Hours are true time, so `pauses` count only as part of `unscored`.
    """
    end_us = round(duration_s * US_PER_S)
    hours = max(1, math.ceil(end_us / _HOUR_US))
    lengths_us = seizures.offsets_us - seizures.onsets_us
    is_scored = ~seizures.lie_within(unscored)
    hour_of = np.clip(seizures.onsets_us // _HOUR_US, 0, hours - 1)

    def row(period: str, from_us: int, to_us: int, within: np.ndarray) -> list[object]:
        edges_us = np.array([from_us, to_us])
        scored_s = int(np.diff(edges_us - unscored.time_before_us(edges_us))[0]) / US_PER_S
        count = int(np.sum(within & is_scored))
        total_s = int(lengths_us[within & is_scored].sum()) / US_PER_S
        return [
            *(period, from_us / US_PER_S, to_us / US_PER_S, iso_clock(from_us / US_PER_S, start), scored_s),
            *(count, total_s, round(total_s / count, 6) if count else None),
            round(count * 3600 / scored_s, 6) if scored_s else None,
            int(np.sum(within & ~is_scored)),
        ]

    rows = [row("recording", 0, end_us, np.ones(len(seizures), dtype=bool))]
    for hour in range(hours):
        rows.append(
            row(f"hour {hour + 1}", hour * _HOUR_US, min((hour + 1) * _HOUR_US, end_us), hour_of == hour)
        )
    write_csv(draft, SUMMARY_HEADER, rows)


def _stored_spans(intervals: Intervals, texts: Iterable[str], pauses: Intervals) -> list[_Span]:
    """Return the intervals in stored time, without those that lie wholly in a pause."""
    onsets_us, offsets_us = (
        to_stored_us(each, pauses) for each in (intervals.onsets_us, intervals.offsets_us)
    )
    onsets_s, lengths_s = (onsets_us / US_PER_S).tolist(), ((offsets_us - onsets_us) / US_PER_S).tolist()
    return [span for span in zip(onsets_s, lengths_s, texts, strict=True) if span[1]]


def _seizure_spans(seizures: Intervals, pauses: Intervals) -> list[_Span]:
    spans = _stored_spans(seizures, seizures.labels or [""] * len(seizures), pauses)
    if pauses:
        warn(
            f"The exported times leave out the recording's {counted(len(pauses), 'pause')}, as MNE and BIDS "
            "count only stored samples. The CSV export has the true times."
        )
    if lost := len(seizures) - len(spans):
        warn(f"The export leaves out {counted(lost, 'seizure')} wholly within a pause.")
    return spans


def _described(seizures: Intervals, unscored: Intervals, pauses: Intervals) -> list[_Span]:
    spans = [
        (at_s, length_s, _description(label)) for at_s, length_s, label in _seizure_spans(seizures, pauses)
    ]
    joins = [(at_us / US_PER_S, 0.0, PAUSE) for at_us in to_stored_us(pauses.onsets_us, pauses).tolist()]
    return sorted(spans + joins + _stored_spans(unscored, [UNSCORED] * len(unscored), pauses))


def _description(label: str) -> str:
    """Return one line that says what it is, and that no spreadsheet or MNE takes for anything else."""
    line = " ".join("".join(each if each.isprintable() else " " for each in label).split())
    names_event = means_seizure(line) or line in (CONVULSIVE, SPIKE)
    plain = line[:1].isalpha() and names_event and not line.lower().startswith(("bad", "edge"))
    return line if plain else f"seizure: {line}" if line else "seizure"


def _for_mne(text: str) -> str:
    """Return a text that MNE can read: it has no quoting, takes # for a comment and needs ASCII."""
    letters = "".join(each for each in unicodedata.normalize("NFKD", text) if not unicodedata.combining(each))
    return letters.encode("ascii", "replace").decode().replace(",", ";").replace("#", "no.")


def _decimal(time_s: float) -> str:
    text = f"{time_s:.6f}"
    return text[:-4] + text[-4:].rstrip("0")


def _write_lines(draft: Path, lines: Iterable[str]) -> None:
    draft.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8", newline="")
