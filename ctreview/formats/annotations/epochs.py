"""Lists with one label for each epoch: with its time, with its number, or with neither."""

import math
import re
from collections import Counter
from dataclasses import replace
from itertools import pairwise, takewhile

import numpy as np

from ctreview.core.arrays import Floats
from ctreview.core.errors import InputError
from ctreview.core.states import STATES
from ctreview.core.timetext import format_duration
from ctreview.formats.annotations.cells import is_time, parse_time
from ctreview.formats.annotations.header import SAMPLE_ROWS, is_header
from ctreview.formats.annotations.kinds import MOST_KINDS, fold, is_code, kind_of, kinds_in
from ctreview.formats.annotations.markers import TimedRow
from ctreview.formats.annotations.shapes import FEWEST_EPOCHS, time_columns
from ctreview.formats.annotations.table import ListChoiceNeeded, Table, TableRow
from ctreview.formats.words import (
    NO,
    YES,
    counts_epochs,
    describes_events,
    may_head_labels,
    means_asleep,
    means_awake,
    means_seizure,
    means_unscored,
    role_of,
    split_edge,
    words_of,
)

EPOCH_HEADING = "Epoch"
SHORTEST_EPOCH_S, LONGEST_EPOCH_S = 0.05, 3600
_MOST_TITLES = 20
_LARGEST_CODE = 255
_ROUNDING_S = 0.011
_MOST = 0.8  # of the rows; the rest may stand at a pause or at the end
_USUAL_EPOCH_S = 4
_STAGE_HEADINGS = {"stage", "state", "hypnogram"}
_COMMENT = re.compile(r"\s*(%|#(?!N/A|[A-Z/0]+[!?]))")  # but not a spreadsheet's #N/A or #DIV/0!


class EpochLengthNeeded(ListChoiceNeeded):
    """A list numbers its epochs, and does not say how long one is."""

    def __init__(self, source: str, count: int, fitting_s: float | None) -> None:
        self.likely_s = fitting_s or _USUAL_EPOCH_S
        self.problem = (
            f"{source}: it has a label for each of {count:,} epochs, and does not say how long an epoch is."
        )
        if fitting_s:
            self.problem += f" At {fitting_s:g} s they would fill the recording."
        self.remedy = f"Give their length in seconds, such as --epoch {self.likely_s:g}"
        super().__init__(f"{self.problem} {self.remedy}")


def bare_labels(table: Table) -> Table | None:
    """Return the table with its epochs numbered if it has labels and no times, or else None."""
    rows = [row for row in table.rows if not row.is_blank] if _may_repeat(table.rows) else []
    if len(rows) == 1 and len(rows[0].cells) > FEWEST_EPOCHS:  # written across
        rows = [TableRow(number, [cell]) for number, cell in enumerate(rows[0].cells, 1) if cell != ""]
    comments = list(takewhile(_is_comment, rows))
    rows = comments + [row for row in rows if not _is_comment(row)]
    lines = [tuple(map(kind_of, row.cells)) for row in rows]
    first = len(comments) + _count_titles(lines[len(comments) :])
    lines, distinct = lines[first:], set(lines[first:])
    columns = sorted({column for line in distinct for column, kind in enumerate(line) if kind})
    kinds = {kind for line in distinct for kind in line}
    if len(columns) == 1:
        are_labels = len(lines) > len(distinct) and all(map(_is_label, kinds))
    else:  # pairs of larger numbers are times, however often they repeat
        are_labels = len(lines) > max(FEWEST_EPOCHS, 2 * len(distinct))
        are_labels &= all(len(kind) == 1 or not is_time(kind) for kind in kinds)
    titles, rows = rows[:first], rows[first:]
    has_times = any(sum(map(is_time, row.cells)) > 1 for row in titles[len(comments) :])
    if not are_labels or has_times or any(map(is_header, titles[-1:] if comments else titles)):
        return None
    headings = [titles[-1].text(column).strip().lstrip("#% ") if titles else "" for column in columns]
    is_headed = all(may_head_labels(each) or _names_state(each) for each in headings)
    _refuse_empty_rows(table, [*titles[-1:], *rows] if is_headed and first > len(comments) else rows)
    return replace(
        table,
        header=[EPOCH_HEADING, *headings],
        rows=[TableRow(row.number, [float(n), *map(row.at, columns)]) for n, row in enumerate(rows, 1)],
        skipped=[]
        if is_headed or len(columns) > 1 or first == len(comments)
        else [row.number for row in titles[-1:]],
    )


def epochs_beside_measures(whole: Table, table: Table) -> Table | None:
    """Return the epochs of a table whose numbers, such as probabilities, are no times; or else None.

    `whole` is the table as it stood before its header and its empty rows were taken out.
    """
    headings = table.header
    if len(table.rows) < FEWEST_EPOCHS or any(role_of(each) or counts_epochs(each) for each in headings):
        return None
    sample = replace(table, rows=[row for row in table.rows[:SAMPLE_ROWS] if not _is_comment(row)])
    labelled = [column for column in range(sample.width) if _holds_stages(sample, column)]
    measured = [column for column in time_columns(sample) if column not in labelled]
    if not labelled or not measured or any(_rises(sample, column) for column in measured):
        return None
    rows = [row for row in table.rows if not _is_comment(row)]
    # A first epoch that lacks its numbers was taken for a title.
    stages = set(filter(None, kinds_in(sample.rows, labelled[0])))
    for row in reversed([each for each in whole.rows[: rows[0].number - 1] if not each.is_blank]):
        stage = kind_of(row.at(labelled[0]))
        if stage not in stages and not (
            stage and (means_unscored(stage) or fold(stage) in map(fold, STATES))
        ):
            break
        rows.insert(0, row)
    _refuse_empty_rows(whole, rows)
    return replace(
        table,
        header=[EPOCH_HEADING, *map(table.heading, labelled)],
        rows=[TableRow(row.number, [float(n), *map(row.at, labelled)]) for n, row in enumerate(rows, 1)],
        skipped=[number for number in table.skipped if number < rows[0].number],
    )


def _holds_stages(table: Table, column: int) -> bool:
    """Return whether a column names states, or is headed as stages and holds a few labels."""
    kinds = list(filter(None, kinds_in(table.rows, column)))
    is_headed = bool(_STAGE_HEADINGS & set(words_of(table.heading(column))))
    if is_headed and not describes_events(table.heading(column)):
        return bool(kinds) and all(map(_is_label, kinds)) and 2 * len(kinds) <= len(table.rows)
    return any(map(means_awake, kinds)) and not any(map(is_time, kinds)) and _has_runs(table, column)


def _has_runs(table: Table, column: int) -> bool:
    repeats = sum(first.at(column) == second.at(column) for first, second in pairwise(table.rows))
    return 2 * repeats >= len(table.rows)


def _rises(table: Table, column: int) -> bool:
    """Return whether a column could be times: its values are no fractions, and mostly go up."""
    times = filter(None, (parse_time(row.at(column)) for row in table.rows))
    values = np.array([time.value for time in times])
    return bool(values.max(initial=0) > 1 and np.sum(np.diff(values) > 0) >= _MOST * (len(values) - 1))


def _is_comment(row: TableRow) -> bool:
    return bool(_COMMENT.match(row.text(0)))


def _refuse_empty_rows(table: Table, epochs: list[TableRow]) -> None:
    """Raise if a row of the table among these epochs is empty, unless such rows part all of them."""
    numbers = np.array([row.number for row in epochs])
    comment_numbers = [row.number for row in table.rows if _is_comment(row)]
    steps = np.diff(numbers - np.searchsorted(comment_numbers, numbers))
    for position in np.flatnonzero(steps > steps.min())[:1]:
        raise InputError(
            f"{table.source}, row {numbers[position] + 1}: it is empty, so the times of the epochs below it "
            "are not known. Give it a label, or delete it."
        )


def _may_repeat(rows: list[TableRow]) -> bool:
    """Return whether there are few enough different rows for them to be labels. This is a quick test."""
    return len({tuple(row.cells) for row in rows[:1000]}) <= min(len(rows), MOST_KINDS + _MOST_TITLES)


def _is_label(kind: str) -> bool:
    return not is_time(kind) or (is_code(kind) and abs(int(kind)) <= _LARGEST_CODE)


def _count_titles(lines: list[tuple[str, ...]]) -> int:
    """Count the titles, which end at a header or at the first row that repeats or looks like the rest."""
    counts = Counter(lines)
    usual = counts.most_common(1)[0][0] if lines else ()
    are_codes = all(map(_is_tick_or_code, filter(None, usual)))
    for position, line in enumerate(lines):
        kinds = list(filter(None, line))
        if counts[line] > 1 or all(map(_is_tick_or_code, kinds)):
            return position
        if all(may_head_labels(kind) and len(kind.split()) < 3 for kind in kinds):
            return position + 1
        if not are_codes and all(map(_names_state, kinds)):
            return position
    return 0


def _names_state(text: str) -> bool:
    return means_awake(text) or means_asleep(text) or means_seizure(text)


def _is_tick_or_code(kind: str) -> bool:
    return is_code(kind) or fold(kind) in YES | NO


def head_numbered_epochs(table: Table) -> Table:
    """Head the first of two columns "Epoch", if it counts the rows and the second holds a few labels."""
    rows = table.rows
    if len(rows) < FEWEST_EPOCHS or any(map(role_of, table.header)) or len(rows[0].cells) != 2:
        return table
    first = kind_of(rows[0].at(0))
    if is_code(first) and all(kind_of(row.at(0)) == str(n) for n, row in enumerate(rows, int(first))):
        kinds = kinds_in(rows, 1)
        if 0 < len(kinds) < len(rows) and all(map(_is_label, kinds)):
            return replace(table, header=[EPOCH_HEADING, table.heading(1)])
    return table


def checked_epoch_s(source: str, epoch_s: object) -> float | None:
    if epoch_s is None:
        return None
    if (
        not isinstance(epoch_s, int | float | np.number)
        or not SHORTEST_EPOCH_S <= float(epoch_s) <= LONGEST_EPOCH_S
    ):
        raise InputError(
            f"{source}: an epoch of {epoch_s!r} is impossible. Give its length in seconds, from "
            f"{SHORTEST_EPOCH_S} to {LONGEST_EPOCH_S:,}."
        )
    return float(epoch_s)


def numbered_epochs_s(
    table: Table, numbers: Floats, epoch_s: float | None, duration_s: float | None
) -> tuple[Floats, Floats]:
    """Return onsets and offsets. The first epoch, be it numbered 0 or 1, begins with the recording."""
    steps = np.diff(numbers)
    if numbers[0] not in (0, 1) or np.any(steps <= 0) or 2 * np.sum(steps == 1) < len(steps):
        raise InputError(
            f"{table.source}: it does not list every epoch in order from the first, so it is not clear "
            "whether they count from 0 or from 1. List them all, or add a column of times."
        )
    count = int(numbers[-1] - numbers[0]) + 1
    fitting_s = duration_s and _roundest_epoch_s(duration_s, count)
    if epoch_s is None:
        raise EpochLengthNeeded(table.source, count, fitting_s)
    if duration_s and abs(count * epoch_s - duration_s) >= epoch_s:
        table.warn(
            f"its {count:,} epochs of {epoch_s:g} s last {format_duration(count * epoch_s)}, and the "
            f"recording {format_duration(duration_s)}. Check their length, and that the first row is one."
        )
    return (numbers - numbers[0]) * epoch_s, (numbers - numbers[0] + 1) * epoch_s


def _roundest_epoch_s(duration_s: float, count: int) -> float:
    rounded = (float(f"{duration_s / count:.{digits}g}") for digits in range(1, 7))
    return next((each for each in rounded if abs(count * each - duration_s) < each), duration_s / count)


def with_epoch_ends(table: Table, marks: list[TimedRow], epoch_s: float | None) -> list[TimedRow] | None:
    """Return the rows as epochs, each with its end, or None if they are events."""
    if not marks or names_edges(marks):
        return None
    own_s = _own_epoch_s(marks)
    if not all(mark.is_marker for mark in marks):
        length_s = own_s or epoch_s or math.nan
        whole = sum(abs(mark.offset_s - mark.onset_s - length_s) < _ROUNDING_S for mark in marks)
        return marks if whole >= _MOST * len(marks) else None
    if own_s and not table.in_recording:  # whose evenly spaced marks are a stimulator's or a camera's
        if epoch_s and abs(epoch_s - own_s) > _ROUNDING_S:
            table.warn(f"its epochs were taken to last {own_s:g} s, as their times say, not {epoch_s:g} s.")
        epoch_s = own_s
    if not epoch_s:
        return None
    onsets_s = np.array([mark.onset_s for mark in marks])
    offsets_s, following_s = onsets_s + epoch_s, np.append(onsets_s[1:], math.inf)
    offsets_s = np.where(np.abs(following_s - offsets_s) < _ROUNDING_S, following_s, offsets_s)
    return [mark._replace(offset_s=end_s) for mark, end_s in zip(marks, offsets_s.tolist(), strict=True)]


def names_edges(marks: list[TimedRow]) -> bool:
    return any(split_edge(label)[1] for label in {mark.label for mark in marks})


def _own_epoch_s(marks: list[TimedRow]) -> float | None:
    """Return the length of an epoch as the onsets show it, or None if the rows are no epochs.

    Epochs follow at even steps but for a few pauses, neighbours share labels, and not all are seizures.
    """
    labels = {fold(kind_of(label)) for label in {mark.label for mark in marks}}
    if len(marks) < FEWEST_EPOCHS or all(label in ("", *YES) or means_seizure(label) for label in labels):
        return None
    steps_s = np.diff(np.sort([mark.onset_s for mark in marks]))
    step_s = round(float(np.median(steps_s)), 6)
    is_even = steps_s.min() > step_s - _ROUNDING_S and np.mean(steps_s < step_s + _ROUNDING_S) >= _MOST
    has_runs = any(first.label == second.label for first, second in pairwise(marks))
    return step_s if is_even and has_runs and step_s >= SHORTEST_EPOCH_S else None


def join_runs(marks: list[TimedRow], *, by_label: bool) -> list[TimedRow]:
    """Join epochs that follow one another into one span, with the first one's row and label."""
    runs: list[TimedRow] = []
    for mark in sorted(marks, key=lambda mark: mark.onset_s):
        follows = runs and mark.onset_s < runs[-1].offset_s + _ROUNDING_S
        if follows and not (by_label and fold(mark.label) != fold(runs[-1].label)):
            row, onset_s, offset_s, label, note = runs[-1]
            runs[-1] = TimedRow(row, onset_s, max(offset_s, mark.offset_s), label, note or mark.note)
        else:
            runs.append(mark)
    return runs
