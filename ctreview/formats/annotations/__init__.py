"""Reading lists of seizures: file > tables > columns > rows > times > labels > repairs > intervals."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime, time
from pathlib import Path

from ctreview.core.errors import InputError
from ctreview.core.event_types import ByType, type_name
from ctreview.core.files import PathLike
from ctreview.core.intervals import Intervals
from ctreview.core.signal import Signal
from ctreview.formats.annotations.flags import ColumnChoice, Flags, texts_of
from ctreview.formats.annotations.loading import load_tables
from ctreview.formats.annotations.reading import Reading
from ctreview.formats.annotations.table import ListChoiceNeeded
from ctreview.formats.choices import AnnotationChoices


class ExclusionsUnclear(InputError):
    """A question about a list of excluded spans that the window can settle, and no flag."""


def read_intervals(
    path: PathLike,
    start: datetime | time | str | None = None,
    columns: str | Sequence[str | int] | None = None,
    time_unit: str | None = None,
    labels: str | Sequence[str] | None = None,
    *,
    signal: Signal | None = None,
    animal: str | int | None = None,
    epoch_s: float | None = None,
    event_type: str | None = None,
) -> Intervals:
    """Read the seizures from a text file, a workbook, a MATLAB file or a recording that holds them.

    A file with one sensible reading needs only `path`; otherwise `InputError` names what settles it.
    Every row that is repaired or left out is reported as an `InputWarning`.

    Args:
        path: The list's file.
        start: When the recording began, for clock times and date-times.
        columns: Names or 0-based numbers, such as `"begin,end"` or `"onset=1,duration=2,label=0"`.
            `table=NAME` picks a sheet or an array, and `only:Day=2` the rows with that value.
        time_unit: `s`, `ms`, `us`, `min`, `h`, `samples`, `elapsed` or `clock`.
        labels: Those that mean seizure; `"*"` for all, `"A..B"` for markers from A to B.
        signal: The recording, which supplies its start, rate, length and channel.
        animal: Whose rows to read, in a list of several animals.
        epoch_s: How long each row lasts, in a list with one label for each epoch.
        event_type: Read only the rows of this type, such as `seizure`, `convulsive` or `spike`. The labels
            say which those are, or `labels` does, as in `"SWD=seizure,stage 5=convulsive"`.

    Example:
        >>> ct.read_intervals("T2M.csv", signal=signal)[0]
        (10.1, 16.1)
    """
    choices = AnnotationChoices(
        None if start is None else str(start),
        ColumnChoice.parse(columns).text(),
        time_unit,
        texts_of(labels),
        ",".join(texts_of(animal)).strip() or None,
        epoch_s,
    )
    reading = Reading(str(path), load_tables(Path(path), signal), signal, choices)
    if event_type is None:
        seizures = reading.read()
    else:
        seizures = reading.read_by_type().get(type_name(event_type), Intervals())
    seizures.read_from = Path(path)
    return seizures


def read_events(path: Path, signal: Signal, choices: AnnotationChoices) -> ByType:
    """Read the events of each type that a list covers."""
    return Reading(str(path), load_tables(path, signal), signal, choices).read_by_type()


def read_excluded(path: PathLike, signal: Signal, choices: AnnotationChoices | None = None) -> Intervals:
    """Read spans to leave out of the scores: every row of a list, but not the waking ones of a hypnogram.

    Args:
        path: The list's file.
        signal: The recording.
        choices: How to read it. Its `labels` are those to exclude.

    Example:
        >>> read_excluded("T2M_sleep.csv", signal, AnnotationChoices(labels=["2", "3"], epoch_s=4))[0]
        (60.0, 152.0)
    """
    with _reading_spans(path, signal, choices) as reading:
        return reading.read()


def read_hypnogram(path: PathLike, signal: Signal, choices: AnnotationChoices | None = None) -> Intervals:
    """Read bouts whose labels are wake, NREM or REM, and whose notes say listed, proposed or manual.

    The `labels` of the choices name the states of codes, as in `NREM=2`. A list without labels has no states.
    """
    with _reading_spans(path, signal, choices) as reading:
        return reading.read_states()


@contextmanager
def _reading_spans(path: PathLike, signal: Signal, choices: AnnotationChoices | None) -> Iterator[Reading]:
    """Yield the reading of a list of spans, and reword any question that no flag could answer."""
    tables = load_tables(Path(path), signal)
    try:
        yield Reading(str(path), tables, signal, choices or AnnotationChoices(), for_exclusions=True)
    except ListChoiceNeeded as question:
        if Flags(for_exclusions=True).can_help(question.remedy):
            raise
        raise ExclusionsUnclear(
            f"{question.problem} Import it in the window, or list the spans to exclude under the header "
            "onset_s,offset_s, in seconds."
        ) from question
