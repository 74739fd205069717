"""The tables of an experiment. Every row says what it rests on."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice

import numpy as np
import pandas as pd

from ctreview.core.intervals import US_PER_S
from ctreview.core.timetext import iso_clock, seconds_into_day
from ctreview.study.exhibits import Cell, Exhibit, ExhibitTable
from ctreview.study.results import latencies, tallies
from ctreview.study.results.bin_length import format_bin
from ctreview.study.results.experiment import MeasuredSession, basis_of
from ctreview.study.results.factors import factor_columns
from ctreview.study.results.measures import SHAPE_COLUMNS, on_the_clock, since_previous_s
from ctreview.study.results.numbers import WAVEFORM, Numbers
from ctreview.study.results.tallies import UNCHECKED

TALLY_COLUMNS = ("scored_s", "count", "total_s", "mean_duration_s", "per_hour")
TOTALS_COLUMNS = (
    *(*TALLY_COLUMNS, "percent_time", "baseline_per_hour", "after_dose_per_hour", "percent_of_baseline"),
    *("time_percent_of_baseline", "median_peak_hz", "median_amplitude_mv"),
    *("baseline_percent_time", "after_dose_percent_time"),
    *("baseline_mean_duration_s", "after_dose_mean_duration_s"),
)
NEWER_TOTALS_COLUMNS = (
    *(*UNCHECKED, "baseline_mean_peak_hz", "after_dose_mean_peak_hz"),
    *("baseline_mean_amplitude_mv", "after_dose_mean_amplitude_mv"),
)
PERIOD_COLUMNS = (
    *(*TALLY_COLUMNS, "percent_time", "percent_of_baseline", "time_percent_of_baseline"),
    *(*WAVEFORM, *UNCHECKED),
)
NEEDS_LIGHTS = "It needs lights_on and lights_off in the design, and recordings that say when they started."
_UNSOUGHT = "Nothing shows that anyone looked for this type of event in it."
_MOST_SHOWN = 200  # rows, in the window and on the page
_BATCH_ROWS = 10_000

# Gives a table's rows as one or more frames with the same columns, among which is `unseen`.
Frames = Callable[[Numbers], Iterable[pd.DataFrame]]


def exhibit_of(numbers: Numbers, caption: str, frames: Frames) -> Exhibit:
    """Make a table whose first rows are shown, rounded. The file gets them all, a few at a time.

    `basis` and `undecided` go in before `unseen`, so that every released column keeps its place.
    """
    columns = list(next(iter(frames(numbers))).columns)
    place = columns.index("unseen")
    basis_of_row = _basis_finder(columns, numbers.sessions)
    header = [*columns[:place], "basis", "undecided", *columns[place:]]
    factors = factor_columns(numbers.experiment, header) if "group" in columns else {}
    header += factors

    def all_rows() -> Iterator[Sequence[Cell]]:
        for frame in frames(numbers):
            for row in cells_of(frame):
                levels = [each.get(row[columns.index("group")]) for each in factors.values()]
                yield (*row[:place], *basis_of_row(row), *row[place:], *levels)

    first_columns = zip(*islice(all_rows(), _MOST_SHOWN + 1), strict=True)
    shown = [list(row) for row in zip(*map(_rounded, first_columns), strict=True)]
    table = ExhibitTable(header, shown[:_MOST_SHOWN], len(shown) > _MOST_SHOWN)
    return Exhibit(caption, table, all_rows=all_rows)


def cells_of(frame: pd.DataFrame) -> Iterator[list[Cell]]:
    """Yield the rows, with None for what is missing."""
    for first in range(0, len(frame), _BATCH_ROWS):
        batch = frame.iloc[first : first + _BATCH_ROWS]
        yield from batch.astype(object).where(batch.notna(), None).to_numpy().tolist()


def totals(numbers: Numbers) -> Exhibit:
    caption = "Each animal in each of its groups, over all its scored time there."
    if numbers.dosed:
        caption += f" “Baseline” is the time {numbers.baseline}, and “after dose” is {numbers.compared}."
    columns = ["animal", "group", "sessions", *TOTALS_COLUMNS, *NEWER_TOTALS_COLUMNS]
    return exhibit_of(numbers, caption, lambda each: [each.totals[columns]])


def periods(numbers: Numbers) -> Exhibit:
    columns = ["animal", "group", "period", "from_s", "to_s", "sessions", *PERIOD_COLUMNS]

    def frames(numbers: Numbers) -> Iterator[pd.DataFrame]:
        for period in numbers.periods:
            yield numbers.in_period[period.name].assign(**vars(period.window))[columns]

    windows = " and ".join(map(str, numbers.periods))
    caption = f"Each animal in the time {windows}. The differences between groups are made of these values."
    return exhibit_of(numbers, caption, frames)


def bins(numbers: Numbers) -> Exhibit:
    columns = [
        *("session", "animal", "group", "bin_start_s", "bin_end_s", *TALLY_COLUMNS),
        *("percent_of_baseline", "percent_time", "time_percent_of_baseline", *UNCHECKED, *WAVEFORM),
    ]
    caption = (
        f"Bins of {format_bin(numbers.bin_s)} from {numbers.experiment.origin}. A seizure is counted in "
        "the bin of its onset, and its time is split between bins. Zero is a value, and a blank is missing."
    )
    return exhibit_of(
        numbers,
        caption,
        lambda each: [each.bins.assign(bin_end_s=each.bins["bin_start_s"] + each.bin_s)[columns]],
    )


def light_and_dark(numbers: Numbers) -> Exhibit:
    caption = "Each animal in the light and in the dark."
    return _by_light(numbers, caption, lambda each: each.light_and_dark, "phase")


def zeitgeber_hours(numbers: Numbers) -> Exhibit:
    caption = "Each animal in each hour since the lights went on, pooled over its days."
    return _by_light(numbers, caption, lambda each: each.zeitgeber_hours, "zeitgeber_hour")


def latency(numbers: Numbers) -> Exhibit:
    caption = (
        "From the dose to the first onset after it. Where no seizure came, the latency is blank and "
        "“had seizure” is 0; the time observed then suits a survival analysis."
    )
    needs = "" if numbers.dosed else " It needs dose_s or dose_at in the design."
    return exhibit_of(numbers, caption + needs, lambda each: [latencies.by_session(each.dosed)])


def seizures(numbers: Numbers) -> Exhibit:
    caption = (
        "Every seizure that counts. The peak frequency is the fundamental; the amplitude is peak to peak."
    )
    return exhibit_of(numbers, caption, lambda each: map(_seizures_of, each.sessions))


def recordings(numbers: Numbers) -> Exhibit:
    run = numbers.experiment.run
    sessions = {session.name: session for session in numbers.sessions}
    header = (
        *("session", "file", "animal", "group", "channel", "start", "duration_s", "unscored_s", "dose_s"),
        *("basis", "undecided", "note", *UNCHECKED),
    )
    rows: list[Sequence[Cell]] = []
    for member in run.members:
        cells: dict[str, Cell] = {"session": member.name, "file": member.path.name}
        if session := sessions.get(member.name):
            cells |= _about_recording(session)
        else:
            cells |= {
                "animal": member.animal,
                "basis": "left out",
                "note": run.failures.get(member, _UNSOUGHT),
            }
        rows.append([cells.get(name) for name in header])
    for each in numbers.experiment.left_out:
        cells = {"session": each.name, "file": each.files[0], "animal": each.animal, "basis": "left out"}
        cells |= {"group": each.design.group, "note": each.left_out}
        rows.append([cells.get(name) for name in header])
    return Exhibit("What became of each recording.", ExhibitTable(header, rows))


def _about_recording(session: MeasuredSession) -> dict[str, Cell]:
    measured = session.measured
    return {
        "animal": session.animal,
        "group": session.group,
        "channel": measured.channel,
        "start": iso_clock(0, measured.dated_start)[:19],
        "duration_s": measured.duration_s,
        "unscored_s": measured.unscored.total_s,
        "dose_s": session.dose_s,
        "basis": measured.basis,
        "undecided": measured.undecided,
        "note": " ".join(measured.warnings),
        "unseen": int(tallies.are_unseen(session).sum()),
        "left_out": len(measured.left_out),
        "dismissed": len(measured.dismissed),
    }


def _seizures_of(session: MeasuredSession) -> pd.DataFrame:
    """Return a row for each seizure of one session. A whole study's are never all in one frame."""
    measured = session.measured
    seizures = measured.seizures
    frame = seizures.to_frame()
    frame.insert(0, "session", session.name)
    frame.insert(1, "animal", session.animal)
    frame.insert(2, "group", session.group)
    frame[list(SHAPE_COLUMNS)] = measured.shapes
    frame["since_previous_s"] = since_previous_s(seizures, measured.unscored)
    from_origin_s = (seizures.onsets_us - session.origin_us) / US_PER_S
    frame["from_dose_s"] = np.nan if session.dose_s is None else from_origin_s
    clock = np.datetime_as_string(on_the_clock(seizures, measured.start), "ms")
    frame["onset_clock"] = clock if measured.dated_start else None
    frame["light_phase"] = tallies.keys_at(tallies.into_light_and_dark(session), seizures.onsets_us)
    frame["zeitgeber_h"] = np.nan
    if measured.start and session.design.lights_on_s is not None:
        first_s = seconds_into_day(measured.start) - session.design.lights_on_s
        frame["zeitgeber_h"] = (first_s + seizures.onsets_s) / 3600 % 24
    for name in ("label", "status", "decided_how"):
        frame[name] = [getattr(verdict, name) for verdict in measured.verdicts]
    frame["unseen"] = tallies.are_unseen(session).astype(int)
    states, sources = measured.hypnogram.before_onsets(seizures)
    frame["state"] = states
    frame["state_source"] = sources
    frame["racine"] = pd.array([verdict.racine for verdict in measured.verdicts], dtype="Int64")
    return frame


def _by_light(
    numbers: Numbers, caption: str, rows_of: Callable[[Numbers], pd.DataFrame], key: str
) -> Exhibit:
    columns = ["animal", "group", key, *TALLY_COLUMNS, "percent_time", *UNCHECKED]
    needs = "" if len(rows_of(numbers)) else f" {NEEDS_LIGHTS}"
    return exhibit_of(numbers, caption + needs, lambda each: [rows_of(each)[columns]])


def _basis_finder(
    columns: list[str], sessions: Sequence[MeasuredSession]
) -> Callable[[list[Cell]], tuple[str, int]]:
    """Return a function that says what a row rests on, by its session, animal and group."""
    names = (
        [] if "reference" in columns else [name for name in ("session", "animal", "group") if name in columns]
    )
    behind: dict[tuple[Cell, ...], list[MeasuredSession]] = defaultdict(list)
    for session in sessions:
        known = {"session": session.name, "animal": session.animal, "group": session.group}
        behind[tuple(known[name] for name in names)].append(session)
    bases = {key: basis_of(each) for key, each in behind.items()}
    positions = [columns.index(name) for name in names]
    return lambda row: bases[tuple(row[position] for position in positions)]


def _rounded(column: Sequence[Cell]) -> list[Cell]:
    """Round to two decimals, or to three digits of the smallest number.

    A column is shown with one number of decimals, so cells rounded apart would gain false zeros.
    """
    smallest = min((abs(cell) for cell in column if isinstance(cell, float) and cell), default=1)
    decimals = 2 - math.floor(math.log10(min(smallest, 1)))
    return [round(cell, decimals) if isinstance(cell, float) else cell for cell in column]
