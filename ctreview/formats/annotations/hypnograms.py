"""The rows of a hypnogram as bouts of wake, NREM and REM."""

import re
from collections.abc import Sequence
from itertools import pairwise

from ctreview.core.errors import ChoiceNeeded
from ctreview.core.shell import flag
from ctreview.core.states import LISTED, MANUAL, NREM, PROPOSED, REM, STATE_COLUMNS, STATES, WAKE
from ctreview.formats.annotations.epochs import join_runs
from ctreview.formats.annotations.kinds import fold, kind_of
from ctreview.formats.annotations.markers import TimedRow
from ctreview.formats.annotations.shapes import LAST_SECOND_S
from ctreview.formats.annotations.table import Table, quote_all
from ctreview.formats.words import (
    NO_EVENT,
    means_artefact,
    means_awake,
    means_seizure,
    means_unscored,
    words_of,
)

_NREM = re.compile(r"\b(nrem|nonrem|(non|n) rem|sws|slow wave)\b|^(sleep )?(stage )?(nr?|((nr?|s) )?[1-4])$")
_REM = re.compile(r"^(sleep )?(stage )?(rem|r|ps|paradoxical)( sleep| x)?$")
_ROUNDING_S = 0.011


class StatesUnclear(ChoiceNeeded):
    """A hypnogram has labels, such as codes, whose states must be named."""

    def __init__(self, source: str, labels: list[str]) -> None:
        example = ",".join(map(name_state, STATES, labels))
        self.problem = f"{source}: it is not clear which states the labels {quote_all(labels)} mean."
        super().__init__(f"{self.problem} Name them, in this form: {flag('--exclude-labels', example)}")
        self.labels = labels


def name_state(state: str, label: str) -> str:
    """Return the item of `--exclude-labels` that gives a label this state."""
    return f"{state}={label}"


def state_named(label: str) -> str | None:
    """Return the state that a label names. A bare code names none, and nor does plain "sleep"."""
    words = " ".join(words_of(label))
    if means_awake(label):
        return WAKE
    if _NREM.search(words) and not words.isdecimal():
        return NREM
    return REM if _REM.search(words) else None


def with_states_named(rows: list[TimedRow], wanted: Sequence[str]) -> tuple[list[TimedRow], list[str]]:
    """Relabel the rows by items such as `NREM=2`, and return them with the other items."""
    states = {fold(state): state for state in STATES}
    named = {}
    others = []
    for item in wanted:
        state, equals, label = item.partition("=")
        if equals and fold(state) in states:
            named[fold(kind_of(label))] = states[fold(state)]
        else:
            others.append(item)
    if named:
        rows = [row._replace(label=named.get(fold(kind_of(row.label)), row.label)) for row in rows]
    return rows, others


def choose_states(table: Table, rows: list[TimedRow]) -> list[TimedRow]:
    """Return the bouts, each with its state as its label and where it came from as its note."""
    states = {label: state_named(label) for label in dict.fromkeys(row.label for row in rows)}
    unknown = [label for label, state in states.items() if not (state or _names_no_state(label))]
    if unknown and not any(states.values()):
        raise StatesUnclear(table.source, unknown)
    table.report(
        (row.row for row in rows if row.label in unknown),
        f"labelled {quote_all(unknown)}, which is not wake, NREM or REM; that time has no state",
    )
    sources = _sources(table)
    bouts = [
        row._replace(label=state, note=sources.get(row.row, LISTED))
        for row in _end_to_end(table, rows)
        if (state := states[row.label])
    ]
    return bouts if sources else join_runs(bouts, by_label=True)


def warn_if_proposed(table: Table) -> None:
    if PROPOSED in _sources(table).values():
        table.warn("its sleep was proposed by ctreview, and not scored by a person.")


def _names_no_state(label: str) -> bool:
    return means_unscored(label) or means_artefact(label) or means_seizure(label) or fold(label) in NO_EVENT


def _sources(table: Table) -> dict[int, str]:
    """Return where each row came from, by its number, if ctreview wrote the hypnogram."""
    if tuple(table.header[: len(STATE_COLUMNS)]) != STATE_COLUMNS:
        return {}
    sources = {row.number: row.text(STATE_COLUMNS.index("source")).strip() for row in table.rows}
    return {number: source for number, source in sources.items() if source in (LISTED, PROPOSED, MANUAL)}


def _end_to_end(table: Table, rows: list[TimedRow]) -> list[TimedRow]:
    """End each row where the next begins, if they overlap or only its last second lies between them."""
    # A seizure or an artefact may be marked on top of a state, which goes on beneath it.
    ordered = sorted((row for row in rows if not _names_no_state(row.label)), key=lambda row: row.onset_s)
    overlapping = []
    for position, (row, following) in enumerate(pairwise(ordered.copy())):
        if row.offset_s > following.onset_s + _ROUNDING_S:
            overlapping.append(row.row)
        if row.offset_s > following.onset_s - LAST_SECOND_S:
            ordered[position] = row._replace(offset_s=following.onset_s)
    table.report(overlapping, "it overlaps the next row, and was ended where that begins")
    return ordered
