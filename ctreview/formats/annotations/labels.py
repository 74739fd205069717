"""Choosing the rows by their labels: those that are seizures, or those to leave out of the scores."""

from collections import Counter
from collections.abc import Sequence
from difflib import get_close_matches
from typing import NamedTuple

from ctreview.formats.annotations.flags import EVERY
from ctreview.formats.annotations.kinds import fold, is_code, kind_of
from ctreview.formats.annotations.markers import PAIR, TimedRow
from ctreview.formats.annotations.shapes import fill_time
from ctreview.formats.annotations.table import ListChoiceNeeded, Table, ask, quote_all
from ctreview.formats.words import (
    NO,
    NO_EVENT,
    UNSCORED,
    YES,
    asks_if_seizure,
    means_artefact,
    means_asleep,
    means_awake,
    means_seizure,
    means_something_else,
    means_unscored,
    split_edge,
)

_MISSPELT_LIKENESS = 0.85  # one slip in a word of seven letters


class Labelling(NamedTuple):
    """What is known of the labels, beyond the rows at hand."""

    wanted: list[str]
    heading: str
    elsewhere: Sequence[str]  # the labels of other animals' rows, which show what the list calls a seizure
    are_epochs: bool


def split_labels(given: Sequence[str], marks: list[TimedRow]) -> list[str]:
    """Split the given labels at commas, unless the file has a label with that comma in it."""
    present = {fold(mark.label) for mark in marks} if given else set()
    if len(given) > 1 and fold(",".join(given)) in present:
        return [",".join(given)]
    return [part for each in given for part in ([each] if fold(each) in present else each.split(","))]


def choose_seizures(table: Table, marks: list[TimedRow], labelling: Labelling) -> list[TimedRow]:
    if not table.is_export and UNSCORED not in labelling.wanted:
        table.report(
            (mark.row for mark in marks if mark.label == UNSCORED),
            f"unscored time ({UNSCORED}), not seizures",
            "To keep it out of the scores, give this file to --exclude too, or import it as excluded spans.",
        )
    if table.is_export and not labelling.wanted:
        return marks
    if EVERY in labelling.wanted or not marks:
        return [mark for mark in marks if table.is_export or fold(mark.label) not in NO_EVENT]
    kept = (
        _asked_for(table, marks, labelling) if labelling.wanted else _seizure_labels(table, marks, labelling)
    )
    if kept is None:
        raise _which_labels(table, marks, "mean seizure")
    unremarkable = NO_EVENT | NO if labelling.are_epochs else NO_EVENT
    others = [mark for mark in marks if (key := fold(mark.label)) not in kept and key not in unremarkable]
    for key in dict.fromkeys(fold(mark.label) for mark in others):
        if not labelling.wanted and (meant := get_close_matches(key, kept, 1, _MISSPELT_LIKENESS)):
            table.report(
                (mark.row for mark in others if fold(mark.label) == key),
                f"labelled {quote_all([key])}, which is nearly {quote_all(meant)}",
                "If that was meant, correct it, since these rows are left out.",
            )
    table.report(
        (mark.row for mark in others),
        f"labelled {quote_all(mark.label for mark in others)}, not as seizures; left out",
    )
    return [mark for mark in marks if fold(mark.label) in kept]


def choose_excluded(table: Table, marks: list[TimedRow], labelling: Labelling) -> list[TimedRow]:
    """Return the rows to exclude: the unscored ones of our exports, a hypnogram's sleep, or else all."""
    if EVERY in labelling.wanted:
        return marks
    if labelling.wanted:
        kept = _asked_for(table, marks, labelling)
        return [mark for mark in marks if fold(mark.label) in kept]
    if unscored := [mark for mark in marks if mark.label == UNSCORED]:
        return unscored
    labels = {fold(mark.label): mark.label for mark in marks}
    is_hypnogram = labelling.are_epochs or (len(labels) > 1 and _fill_time(marks))
    if (
        is_hypnogram
        and labels.keys() <= YES | NO
        and labels.keys() & NO
        and not means_awake(labelling.heading)
    ):
        ticked = [mark for mark in marks if fold(mark.label) in YES]
        if ticked and not means_asleep(labelling.heading):
            table.warn(
                f"the epochs marked {quote_all(mark.label for mark in ticked)} were excluded.",
                f"For the others, give {table.flags.labels(labels[min(labels.keys() & NO)])}",
            )
        return ticked
    reasons = {"awake": means_awake}
    if is_hypnogram or table.in_recording or table.header[:3] == ["onset", "duration", "description"]:
        reasons["seizures"] = means_seizure  # in EDF+ and MNE files they stand among the other marks
    if is_hypnogram:
        reasons["given no stage"] = means_unscored
    spared = {key: why for key in labels for why, applies in reasons.items() if applies(labels[key])}
    rest = [label for key, label in labels.items() if key not in spared and key not in NO_EVENT]
    is_unknown = any(not (means_asleep(label) or means_artefact(label)) for label in rest)
    are_codes = len(labels) > 1 and any(is_code(kind_of(label)) for label in rest)
    if are_codes or (is_hypnogram and is_unknown and not labels.keys() & NO_EVENT):
        raise _which_labels(table, marks, "mean sleep, or other time to exclude")
    for why in reasons:
        table.report((m.row for m in marks if spared.get(fold(m.label)) == why), f"{why}; not excluded")
    kept = set(map(fold, rest))
    return [mark for mark in marks if fold(mark.label) in kept]


def _fill_time(marks: list[TimedRow]) -> bool:
    return fill_time((mark.onset_s, mark.offset_s) for mark in marks)


def _asked_for(table: Table, marks: list[TimedRow], labelling: Labelling) -> set[str]:
    """Return the folded labels that the user named."""
    # "seizure start" names the pair that it opens, and "seizure" names a start with no partner.
    names = {each: {fold(each), fold(split_edge(each)[0]), fold(kind_of(each))} for each in labelling.wanted}
    asked = set().union(*names.values())
    kept = {
        fold(label) for label in {*(m.label for m in marks), *labelling.elsewhere} if fold(label) in asked
    }
    kept |= {fold(m.label) for m in marks if m.is_marker and fold(split_edge(m.label)[0]) in asked}
    if marks and not kept:
        present = [mark.label for mark in marks]
        raise ask(
            table.source,
            f"no row has the label {quote_all(names)}; the labels are {quote_all(present)}.",
            f"Name some of those, such as {table.flags.labels(_likeliest(table, present))}",
        )
    if marks and (unused := [each for each in names if not names[each] & kept]):
        table.warn(f"no row has the label {quote_all(unused)}.")
    return kept


def _seizure_labels(table: Table, marks: list[TimedRow], labelling: Labelling) -> set[str] | None:
    """Return the folded labels that mean seizure, or None if that takes a question."""
    labels = {fold(label): label for label in (*labelling.elsewhere, *{mark.label for mark in marks})}
    labels = {key: label for key, label in labels.items() if key not in NO_EVENT}
    heading = labelling.heading
    ticks_seizures = asks_if_seizure(heading) or (labelling.are_epochs and not means_something_else(heading))
    if not labels or (ticks_seizures and labels.keys() <= YES | NO):
        return YES
    spans = {fold(mark.label) for mark in marks if not mark.is_marker} & labels.keys()
    if plain := {key for key, label in labels.items() if means_seizure(label)}:
        is_unlabelled = "" in spans and not table.in_recording and not labelling.are_epochs
        return None if is_unlabelled else plain
    if not spans and all(map(means_something_else, labels.values())):  # such as "Started Recording"
        return set()
    kinds = spans if spans == {""} else set(labels)  # the rest are starts or ends with no partner
    if len(kinds) == 1 and not (table.in_recording or labelling.are_epochs):
        return None if means_something_else(labels[min(kinds)]) else set(labels)
    return None


def _which_labels(table: Table, marks: list[TimedRow], meaning: str) -> ListChoiceNeeded:
    present = list(dict.fromkeys(mark.label for mark in marks))
    spans = [mark.label for mark in marks if not mark.is_marker]
    if _fill_time(marks):  # seizures are then the exception, so the rarest label goes first
        spans = [label for label, _ in reversed(Counter(spans).most_common())]
    moments = list(dict.fromkeys(mark.label for mark in marks if mark.is_marker and mark.label))
    remedies = []
    if spans:
        remedies.append(f"Name them, such as {table.flags.labels(_likeliest(table, spans))}")
        if len(set(spans)) > 1 and not _fill_time(marks):
            remedies.append(f"take all with {table.flags.labels(EVERY)}")
    if moments and (pair := marker_pair(marks)):
        remedies.append(
            f"{'name' if spans else 'Name'} a start and an end, such as {table.flags.labels(pair)}"
        )
    remedy = " or ".join(remedies) or "No row has an end or a length, so add those to the list."
    return ask(table.source, f"it is not clear which of the labels {quote_all(present)} {meaning}.", remedy)


def marker_pair(marks: list[TimedRow]) -> str | None:
    """Return two labels that would pair up, as an example."""
    moments = [mark.label for mark in sorted(marks, key=lambda m: m.onset_s) if mark.is_marker and mark.label]
    likely = [label for label in moments if not means_something_else(label)]
    moments = likely if len(likely) > 1 else moments
    return PAIR.join(moments[:2]) if len(moments) > 1 else None


def _likeliest(table: Table, labels: list[str]) -> str:
    distinct = list(dict.fromkeys(labels))
    if table.flags.for_exclusions:
        return max(distinct, key=lambda label: (means_asleep(label), not means_awake(label), label))
    return max(
        distinct,
        key=lambda label: (
            means_seizure(label),
            not (means_something_else(label) or means_unscored(label)),
            bool(label),
        ),
    )
