"""The tables of an experiment. Every row says what it rests on."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice

import pandas as pd

from ctreview.core.timetext import iso_clock
from ctreview.study.exhibits import Cell, Exhibit, ExhibitTable
from ctreview.study.results.bin_length import format_bin
from ctreview.study.results.experiment import Session, basis_of
from ctreview.study.results.numbers import Numbers, seizures_of

TALLY_COLUMNS = ("scored_s", "count", "total_s", "mean_duration_s", "per_hour")
TOTALS_COLUMNS = (
    *(*TALLY_COLUMNS, "percent_time", "baseline_per_hour", "after_dose_per_hour", "percent_of_baseline"),
    *("time_percent_of_baseline", "median_peak_hz", "median_amplitude_mv"),
    *(
        "baseline_percent_time",
        "after_dose_percent_time",
        "baseline_mean_duration_s",
        "after_dose_mean_duration_s",
    ),
)
NEEDS_LIGHTS = "It needs lights_on and lights_off in the design, and recordings that say when they started."
_MOST_SHOWN = 200  # rows, in the window and on the page
_BATCH_ROWS = 10_000

Frames = Callable[[], Iterable[pd.DataFrame]]  # one or more, with the same columns


def exhibit_of(numbers: Numbers, caption: str, frames: Frames) -> Exhibit:
    """Make a table whose first rows are shown, rounded. The file gets them all, a few at a time."""
    columns = list(next(iter(frames())).columns)
    header, basis_of_row = [*columns, "basis", "undecided"], _basis_finder(columns, numbers.sessions)

    def all_rows() -> Iterator[Sequence[Cell]]:
        for frame in frames():
            yield from ((*row, *basis_of_row(row)) for row in cells_of(frame))

    shown = [list(map(_rounded, row)) for row in islice(all_rows(), _MOST_SHOWN + 1)]
    return Exhibit(
        caption, ExhibitTable(header, shown[:_MOST_SHOWN], len(shown) > _MOST_SHOWN), all_rows=all_rows
    )


def cells_of(frame: pd.DataFrame) -> Iterator[list[Cell]]:
    """With None for what is missing."""
    for first in range(0, len(frame), _BATCH_ROWS):
        batch = frame.iloc[first : first + _BATCH_ROWS]
        yield from batch.astype(object).where(batch.notna(), None).to_numpy().tolist()


def totals(numbers: Numbers) -> Exhibit:
    caption = (
        "Each animal in each of its groups, over all its scored time there, unless a column says “baseline” "
        "(before the dose) or “after dose”. Groups are compared on the time after the dose, if there is one."
    )
    return _of_frame(numbers, caption, numbers.totals[["animal", "group", "sessions", *TOTALS_COLUMNS]])


def bins(numbers: Numbers) -> Exhibit:
    frame = numbers.bins.assign(bin_end_s=numbers.bins["bin_start_s"] + numbers.bin_s)
    columns = [
        *("session", "animal", "group", "bin_start_s", "bin_end_s", *TALLY_COLUMNS),
        *("percent_of_baseline", "percent_time", "time_percent_of_baseline"),
    ]
    caption = (
        f"Bins of {format_bin(numbers.bin_s)} from {numbers.experiment.origin}. A seizure is counted in "
        "the bin of its onset, and its time is split between bins. Zero is a value, and a blank is missing."
    )
    return _of_frame(numbers, caption, frame[columns])


def light_and_dark(numbers: Numbers) -> Exhibit:
    return _by_key(numbers, "Each animal in the light and in the dark.", numbers.light_and_dark, "phase")


def zeitgeber_hours(numbers: Numbers) -> Exhibit:
    caption = "Each animal in each hour since the lights went on, pooled over its days."
    return _by_key(numbers, caption, numbers.zeitgeber_hours, "zeitgeber_hour")


def latencies(numbers: Numbers) -> Exhibit:
    caption = (
        "From the dose to the first onset after it. Where no seizure came, the latency is blank and "
        "“had seizure” is 0; the time observed then suits a survival analysis."
    )
    needs = "" if len(numbers.latencies) else " It needs dose_s or dose_at in the design."
    return _of_frame(numbers, caption + needs, numbers.latencies)


def seizures(numbers: Numbers) -> Exhibit:
    caption = (
        "Every seizure that counts. The peak frequency is the fundamental; the amplitude is peak to peak."
    )
    return exhibit_of(numbers, caption, lambda: map(seizures_of, numbers.sessions))


def recordings(numbers: Numbers) -> Exhibit:
    run, sessions = numbers.experiment.run, {session.name: session for session in numbers.sessions}
    rows: list[Sequence[Cell]] = []
    for member in run.members:
        if session := sessions.get(member.session):
            measured = session.measured
            known = (session.animal, session.group, measured.channel, iso_clock(0, measured.start)[:19])
            times_s = (measured.duration_s, measured.unscored.total_s, session.dose_s)
            state = (measured.basis, measured.undecided, " ".join(measured.warnings))
            rows.append((member.session, member.path.name, *known, *times_s, *state))
        else:
            reason = run.failures[member]
            rows.append(
                (member.session, member.path.name, member.animal, *[None] * 6, "left out", None, reason)
            )
    header = ("session", "file", "animal", "group", "channel", "start", "duration_s", "unscored_s", "dose_s")
    return Exhibit(
        "What became of each recording.", ExhibitTable((*header, "basis", "undecided", "note"), rows)
    )


def _by_key(numbers: Numbers, caption: str, frame: pd.DataFrame, key: str) -> Exhibit:
    chosen = frame[["animal", "group", key, *TALLY_COLUMNS, "percent_time"]]
    return _of_frame(numbers, caption if len(frame) else f"{caption} {NEEDS_LIGHTS}", chosen)


def _of_frame(numbers: Numbers, caption: str, frame: pd.DataFrame) -> Exhibit:
    return exhibit_of(numbers, caption, lambda: [frame])


def _basis_finder(columns: list[str], sessions: Sequence[Session]) -> Callable[[list[Cell]], tuple[str, int]]:
    """Return a function that says what a row rests on, by its session, animal and group."""
    names = (
        [] if "reference" in columns else [name for name in ("session", "animal", "group") if name in columns]
    )
    behind: dict[tuple[Cell, ...], list[Session]] = defaultdict(list)
    for session in sessions:
        known = {"session": session.name, "animal": session.animal, "group": session.group}
        behind[tuple(known[name] for name in names)].append(session)
    bases = {key: basis_of(each) for key, each in behind.items()}
    positions = [columns.index(name) for name in names]
    return lambda row: bases[tuple(row[position] for position in positions)]


def _rounded(cell: Cell) -> Cell:
    """To two decimals, or three digits of a small number."""
    if not isinstance(cell, float):
        return cell
    return round(cell, 2) if abs(cell) >= 1 else float(f"{cell:.3g}")
