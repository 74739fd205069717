"""Giving marks the edges of the trains of spikes that they lie on."""

from collections.abc import Callable, Sequence

from ctreview.core.intervals import Intervals
from ctreview.review.model.marks import FROM_SPIKES, PROGRAM_SOURCES, Mark, carrying_texts


def refitted(marks: Sequence[Mark], trains: Intervals, take_id: Callable[[], int]) -> list[Mark]:
    """Return one mark for each train, and those of the marks that lie on none.

    Marks on one train are joined, and a mark on several is parted. A train with no mark is left undecided.
    """
    fitted = [mark for mark in marks if not trains.overlapping(mark.onset_s, mark.offset_s)]
    used_ids = set()
    for onset_us, offset_us in zip(trains.onsets_us.tolist(), trains.offsets_us.tolist(), strict=True):
        parts = [mark for mark in marks if mark.onset_us < offset_us and onset_us < mark.offset_us]
        if parts:
            heir = carrying_texts(min(parts, key=lambda mark: mark.source != "expert"), parts)
        else:
            heir = Mark(
                take_id(), onset_us, offset_us, "unreviewed", "rhythm", event_type=marks[0].event_type
            )
        if heir.id in used_ids:
            heir = heir._replace(id=take_id())
        used_ids.add(heir.id)
        fitted.append(_with_edges(heir, onset_us, offset_us, parts))
    return fitted


def _with_edges(mark: Mark, onset_us: int, offset_us: int, parts: Sequence[Mark]) -> Mark:
    mark = mark._replace(
        onset_us=onset_us,
        offset_us=offset_us,
        onset_source=FROM_SPIKES,
        offset_source=FROM_SPIKES,
        edges_confirmed=False,
    )
    if mark.source in PROGRAM_SOURCES:  # these edges are now the program's proposal
        mark = mark._replace(original_onset_us=onset_us, original_offset_us=offset_us)
    if any(part.status == "unreviewed" for part in parts):
        return mark._replace(status="unreviewed", decided_how="")
    return mark._replace(status=mark.confirmed_status) if mark.status == "accepted" else mark
