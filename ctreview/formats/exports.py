"""The reviewed seizures in other programs' formats, and as a summary.

The writers share one signature, so that a caller can choose among them by file name.
`unscored` is the time that nobody judged: gaps, sleep and other excluded spans.
"""

import math
import re
import unicodedata
from collections.abc import Iterable
from datetime import datetime

import numpy as np

from ctreview.core.files import PathLike, replacing, write_csv
from ctreview.core.intervals import US_PER_S, Intervals
from ctreview.core.timetext import iso_clock
from ctreview.formats.words import RECORDING_ENDS, UNSCORED, means_seizure

_HOUR_US = 3600 * US_PER_S
_SZCORE_HEADER = "onset\tduration\teventType\tconfidence\tchannels\tdateTime\trecordingDuration"
_SZCORE_SUBTYPE = re.compile(r"sz_(foc|gen|uo)(_[A-Za-z0-9]+)*")
_EDF_YEARS = range(1985, 2085)
_SUMMARY_HEADER = (
    *("period", "from_s", "to_s", "from_clock", "scored_s", "seizures", "total_duration_s"),
    *("mean_duration_s", "seizures_per_hour", "seizures_in_unscored_time"),
)

_Span = tuple[float, float, str]  # onset and duration in seconds, and a description


def write_events_tsv(
    path: PathLike, seizures: Intervals, *, duration_s: float, start: datetime | None, unscored: Intervals
) -> None:
    """BIDS `events.tsv` with SzCORE's columns. SzCORE has no event type for `unscored`, so it is left out."""
    kinds = [label if _SZCORE_SUBTYPE.fullmatch(label) else "sz" for label in _labels(seizures)]
    spans = _spans(seizures, kinds) or [(0, duration_s, "bckg")]
    began = start.replace(tzinfo=None).isoformat(" ", "seconds") if start else "n/a"
    rows = (
        "\t".join((_decimal(onset_s), _decimal(length_s), kind, "n/a", "n/a", began, _decimal(duration_s)))
        for onset_s, length_s, kind in spans
    )
    _write_lines(path, [_SZCORE_HEADER, *rows])


def write_mne_text(
    path: PathLike, seizures: Intervals, *, duration_s: float, start: datetime | None, unscored: Intervals
) -> None:
    """A file for `mne.read_annotations`."""
    lines = ["# MNE-Annotations"]
    # MNE cuts a recording's start to the second, so a finer origin would shift every seizure.
    # With no origin it counts from the first sample, as we do.
    if start and not start.microsecond:
        lines.append(f"# orig_time : {start.replace(tzinfo=None).isoformat(' ', 'microseconds')}")
    lines.append("# onset, duration, description")
    for onset_s, length_s, text in _described(seizures, unscored):
        lines.append(f"{_decimal(onset_s)},{_decimal(length_s)},{_for_mne(text)}")
    _write_lines(path, lines)


def write_edf_annotations(
    path: PathLike, seizures: Intervals, *, duration_s: float, start: datetime | None, unscored: Intervals
) -> None:
    """An EDF+ file that holds annotations and no signal."""
    import edfio

    annotations = [edfio.EdfAnnotation(*span) for span in _described(seizures, unscored)]
    annotations.append(edfio.EdfAnnotation(round(duration_s, 6), None, RECORDING_ENDS))
    edf = edfio.Edf(
        [],
        recording=edfio.Recording(startdate=start.date() if start and start.year in _EDF_YEARS else None),
        starttime=start.time() if start else None,
        annotations=annotations,
    )
    with replacing(path) as draft:
        edf.write(draft)


def write_summary(
    path: PathLike, seizures: Intervals, *, duration_s: float, start: datetime | None, unscored: Intervals
) -> None:
    """A CSV row for the recording, then one for each hour. A seizure belongs to the hour of its onset."""
    end_us = round(duration_s * US_PER_S)
    hours = max(1, math.ceil(end_us / _HOUR_US))
    lengths_us = seizures.offsets_us - seizures.onsets_us
    hidden_us = unscored.time_before_us(seizures.offsets_us) - unscored.time_before_us(seizures.onsets_us)
    is_scored = hidden_us < lengths_us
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
    write_csv(path, _SUMMARY_HEADER, rows)


def _labels(seizures: Intervals) -> tuple[str, ...]:
    return seizures.labels or ("",) * len(seizures)


def _spans(intervals: Intervals, texts: Iterable[str]) -> list[_Span]:
    onsets_s = (intervals.onsets_us / US_PER_S).tolist()
    return list(zip(onsets_s, intervals.durations_s.tolist(), texts, strict=True))


def _described(seizures: Intervals, unscored: Intervals) -> list[_Span]:
    spans = _spans(seizures, map(_description, _labels(seizures)))
    return sorted(spans + _spans(unscored, [UNSCORED] * len(unscored)))


def _description(label: str) -> str:
    """One line that says it is a seizure, and that no spreadsheet or MNE takes for anything else."""
    line = " ".join("".join(each if each.isprintable() else " " for each in label).split())
    plain = line[:1].isalpha() and means_seizure(line) and not line.lower().startswith(("bad", "edge"))
    return line if plain else f"seizure: {line}" if line else "seizure"


def _for_mne(text: str) -> str:
    """MNE's text reader has no quoting, takes # for a comment and fails on letters outside ASCII."""
    letters = "".join(each for each in unicodedata.normalize("NFKD", text) if not unicodedata.combining(each))
    return letters.encode("ascii", "replace").decode().replace(",", ";").replace("#", "no.")


def _decimal(time_s: float) -> str:
    text = f"{time_s:.6f}"
    return text[:-4] + text[-4:].rstrip("0")


def _write_lines(path: PathLike, lines: Iterable[str]) -> None:
    with replacing(path) as draft:
        draft.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8", newline="")
