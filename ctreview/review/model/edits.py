"""What each edit does to the marks."""

from collections.abc import Iterable, Sequence
from numbers import Integral, Real
from operator import attrgetter
from typing import NamedTuple

from ctreview.core.errors import InputError, require_kind
from ctreview.core.event_types import HIGHEST_RACINE_STAGE, SEIZURE
from ctreview.core.intervals import MAX_TIME_S, NO_INTERVALS, US_PER_S, Intervals
from ctreview.review.model.marks import (
    CONFIRMED_STATUSES,
    DEFAULT_LABEL,
    PROGRAM_SOURCES,
    Conditions,
    Mark,
    carrying_texts,
    proposed_marks,
)
from ctreview.review.model.refitting import refitted
from ctreview.review.model.tracks import Layers, Tracks

MAX_TEXT_LENGTH = 10_000  # of a note or a label


class Stretch(NamedTuple):
    """What is decided as one. The `proposals`, from `source`, stand in where it has no interval."""

    onset_s: float
    offset_s: float
    proposals: Intervals
    source: str
    trains: Intervals = NO_INTERVALS  # of spikes, whose edges its intervals are to take
    confirms_edges: bool = False


class Signature(NamedTuple):
    """Who makes an edit, when, and under what."""

    reviewer: str
    at: str
    conditions: Conditions


class Draft:
    """An edit in the making: any number of changes, which are saved and undone as one."""

    def __init__(
        self, tracks: Tracks, expert: Sequence[Mark], next_id: int, duration_s: float, signature: Signature
    ) -> None:
        self.event_type = SEIZURE  # of the track that new marks and decisions go to
        self._tracks = tracks
        self._expert = expert
        self._next_id = next_id
        self._duration_us = round(duration_s * US_PER_S)
        self.signature = signature
        self.details: dict[str, object] = {}  # for the log, of what is only known once the edit is made
        self._before: dict[int, Mark] = {}
        self._after: dict[int, Mark] = {}
        self._pending: list[tuple[Sequence[Mark], Sequence[Mark]]] = []

    @property
    def tracks(self) -> Tracks:
        """The tracks with the changes so far. Most edits make one change, and never ask again."""
        while self._pending:
            self._tracks = self._tracks.changed(*self._pending.pop(0))
        return self._tracks

    @property
    def layers(self) -> Layers:
        return self.tracks.layers(self.event_type)

    def changes(self) -> tuple[tuple[Mark, ...], tuple[Mark, ...]]:
        """Return the marks before and after, without those that differ in nothing but the time of day."""
        same = {
            number
            for number, mark in self._after.items()
            if number in self._before and self._before[number]._replace(reviewed_at=mark.reviewed_at) == mark
        }
        before, after = (
            [m for m in marks.values() if m.id not in same] for marks in (self._before, self._after)
        )
        return tuple(before), tuple(after)

    def decide(self, verdict: str, stretches: Iterable[Stretch], how: str = "singly") -> None:
        """Accept, reject or doubt stretches of time that do not overlap."""
        subjects: dict[int, Mark] = {}
        gone: dict[int, Mark] = {}
        for stretch in stretches:
            marks, replaced = self._subjects_in(stretch)
            if stretch.trains:
                marks = refitted(marks, stretch.trains, self._take_id)
            if stretch.confirms_edges:
                marks = [mark._replace(edges_confirmed=True) for mark in marks]
            subjects.update((mark.id, mark) for mark in marks)
            gone.update((mark.id, mark) for mark in replaced)
        self._judge(verdict, list(subjects.values()), list(gone.values()), how)

    def accept_as(self, event_type: str, stretches: Sequence[Stretch], how: str = "singly") -> list[int]:
        """Accept stretches as events of a type, and return their ids.

        For another type than this track's, they are rejected here. Where that type has an event already, the
        event is confirmed instead, unless it has been.
        """
        if event_type == self.event_type:
            self.decide("accept", stretches, how)
            spans_us = [(_time_us(each.onset_s), _time_us(each.offset_s)) for each in stretches]
            marks = [mark for span_us in spans_us for mark in self.layers.seizures.overlapping(*span_us)]
            self._replace(marks, [mark.as_type(event_type) for mark in marks])
            return [mark.id for mark in marks]
        other = self.tracks.layers(event_type).seizures
        accepted: dict[int, Mark] = {}
        gone: dict[int, Mark] = {}
        for stretch in stretches:
            marks = self._subjects_in(stretch)[0]
            if stretch.trains:
                marks = refitted(marks, stretch.trains, self._take_id)
            there = other.overlapping(_time_us(stretch.onset_s), _time_us(stretch.offset_s))
            gone.update((each.id, each) for each in there)
            new = [mark.as_type(event_type)._replace(id=self._take_id()) for mark in marks]
            accepted.update((each.id, each) for each in there or new)
        self.decide("reject", [stretch._replace(trains=NO_INTERVALS) for stretch in stretches], how)
        settled = {number for number, mark in gone.items() if mark.status in CONFIRMED_STATUSES}
        self._judge(
            "accept",
            [mark for mark in accepted.values() if mark.id not in settled],
            [mark for mark in gone.values() if mark.id not in settled],
            how,
        )
        return list(accepted)

    def set_racine(self, mark_id: int, stage: int | None) -> None:
        """Give an event a Racine stage, or with None take it away. Its status stays."""
        if isinstance(stage, bool) or stage not in (None, *range(HIGHEST_RACINE_STAGE + 1)):
            raise InputError(
                f"{stage!r} is no Racine stage. Give a whole number from 0 to {HIGHEST_RACINE_STAGE}."
            )
        mark = self.find(mark_id)
        if mark.layer != "seizures":
            raise InputError("An excluded span has no Racine stage. Choose a seizure.")
        if stage != mark.racine:
            self._replace([mark], [mark.with_racine(None if stage is None else int(stage))])

    def refit(self, marks: Sequence[Mark], trains: Intervals) -> None:
        """Give marks the edges of the trains of spikes that they lie on. That decides nothing."""
        self._replace(marks, refitted(marks, trains, self._take_id))

    def _subjects_in(self, stretch: Stretch) -> tuple[list[Mark], list[Mark]]:
        """Return the marks that get the verdict, and those that give way to them."""
        span = _time_us(stretch.onset_s), _time_us(stretch.offset_s)
        if reviewed := self.layers.seizures.overlapping(*span):
            return reviewed, reviewed
        rejected, noted = self.layers.rejected.overlapping(*span), self.layers.noted.overlapping(*span)
        subjects = [
            carrying_texts(m, rejected + noted) for m in self._propose(stretch.proposals, stretch.source)
        ]
        for mark in subjects:
            self._check_span(mark)
        # An interval that was rejected comes back as itself.
        by_span = {(mark.onset_us, mark.offset_us): mark for mark in rejected}
        subjects = [by_span.get((mark.onset_us, mark.offset_us), mark) for mark in subjects]
        return subjects, noted + [
            mark for mark in rejected if mark.source in PROGRAM_SOURCES or mark in subjects
        ]

    def _judge(self, verdict: str, marks: Sequence[Mark], gone: Sequence[Mark], how: str = "singly") -> None:
        statuses = {"reject": "rejected", "unsure": "unsure"}
        self._replace(gone, [self._signed(m, statuses.get(verdict, m.confirmed_status), how) for m in marks])

    def add(self, onset_s: float, offset_s: float, label: str = DEFAULT_LABEL, note: str = "") -> int:
        mark = self._new(onset_s, offset_s, "added", label, note)
        self._require_room(mark)
        self._replace([], [mark])
        return mark.id

    def exclude(self, onset_s: float, offset_s: float, label: str = "excluded") -> int:
        """Exclude a span, and return its id. Spans that it overlaps become part of it."""
        mark = self._new(onset_s, offset_s, "excluded", label, "")
        return self._join([*self.layers.excluded.overlapping(mark.onset_us, mark.offset_us)], mark)

    def move(
        self, mark_id: int, onset_s: float | None, offset_s: float | None, source: str = "manual"
    ) -> None:
        """Move one edge or both. `source` says where the new times came from."""
        old = mark = self.find(mark_id)
        if onset_s is not None and _time_us(onset_s) != old.onset_us:
            mark = mark._replace(onset_us=_time_us(onset_s), onset_source=source)
        if offset_s is not None and _time_us(offset_s) != old.offset_us:
            mark = mark._replace(offset_us=_time_us(offset_s), offset_source=source)
        if mark != old:
            self._check_span(mark, old)
            self._require_room(mark)
            self._replace([old], [self._reshaped(mark)])

    def split(self, mark_id: int, at_s: float) -> int:
        mark, at_us = self.find(mark_id), _time_us(at_s)
        if not mark.onset_us < at_us < mark.offset_us:
            raise InputError(f"{at_s:.3f} s is not inside {_describe(mark)}. Split it between its edges.")
        first = mark._replace(offset_us=at_us, offset_source="manual")
        second = mark._replace(id=self._take_id(), onset_us=at_us, onset_source="manual")
        self._replace([mark], [self._reshaped(first), self._reshaped(second)])
        return second.id

    def merge(self, first_id: int, last_id: int) -> int:
        """Join two intervals, and any between them."""
        first, last = sorted(map(self.find, (first_id, last_id)), key=lambda mark: mark.onset_us)
        if self.tracks.layer_of(first) is not self.tracks.layer_of(last) or first == last:
            raise InputError("Only two seizures, or two excluded spans, can be merged. Choose two of a kind.")
        parts = self.tracks.layer_of(first).overlapping(first.onset_us, last.offset_us)
        return self._join(
            parts, min(parts, key=lambda mark: (mark.source != "expert", mark.source == "manual"))
        )

    def delete(self, mark_id: int) -> None:
        """Remove an interval. One that was imported stays on record as rejected."""
        mark = self.find(mark_id)
        self._judge("reject", [mark] if self._was_imported(mark) else [], [mark])

    def describe(self, marks: Sequence[Mark], **texts: str) -> None:
        """Set the `label` or the `note` of marks, whose status stays."""
        _check_texts(*texts.values())
        changes = {**texts, "type_confirmed": False} if "label" in texts else texts
        self._replace(marks, [Mark(**{**mark._asdict(), **changes}) for mark in marks])  # type: ignore[arg-type]

    def note_stretch(self, onset_s: float, offset_s: float) -> Mark:
        """Add a mark that only holds the texts of a stretch with no reviewed interval."""
        mark = self._new(onset_s, offset_s, "noted", DEFAULT_LABEL, "")
        self._replace([], [mark])
        return mark

    def start_from(self, intervals: Intervals, source: str) -> None:
        """Replace the Reviewed layer with a new draft, all of it still to be reviewed."""
        self._replace(self.layers.seizures.marks, self._propose(intervals, source))

    def take_in(self, proposals: Sequence[Mark]) -> None:
        """Add unreviewed marks, or lengthen those with the same ids, wherever nothing has been decided."""
        gone, new = [], []
        for mark in proposals:
            span = mark.onset_us, mark.offset_us
            layers = self.tracks.layers(mark.event_type)
            there = layers.seizures.overlapping(*span) + layers.rejected.overlapping(*span)
            is_free = all(other.id == mark.id and other.status == "unreviewed" for other in there)
            if is_free and (there or self.tracks.find(mark.id) is None):
                gone += there
                new.append(mark._replace(label=there[0].label, note=there[0].note) if there else mark)
        self._replace(gone, new)

    def adopt(self, marks: Sequence[Mark], gone: Sequence[Mark]) -> None:
        """Put in marks as another review has them, with who decided them and when."""
        self._replace(gone, [mark._replace(id=self._take_id()) for mark in marks])

    def _was_imported(self, mark: Mark) -> bool:
        """Return whether a mark came from a list, which may be one that `ctreview detect` wrote."""
        proposed = attrgetter("source", "original_onset_us", "original_offset_us")
        return mark.source in ("expert", "majority") or proposed(mark) in map(proposed, self._expert)

    def _join(self, parts: list[Mark], heir: Mark) -> int:
        everything = [*parts, heir]
        onsets = [m.original_onset_us for m in everything if m.original_onset_us is not None]
        offsets = [m.original_offset_us for m in everything if m.original_offset_us is not None]
        first = min(everything, key=attrgetter("onset_us"))
        last = max(everything, key=attrgetter("offset_us"))
        joined = carrying_texts(heir, everything)._replace(
            onset_us=first.onset_us,
            offset_us=last.offset_us,
            onset_source=first.edge_sources[0],
            offset_source=last.edge_sources[1],
            original_onset_us=min(onsets, default=None),
            original_offset_us=max(offsets, default=None),
        )
        joined = self._reshaped(joined)
        self._replace(parts, [joined._replace(status="edited") if joined.status == "accepted" else joined])
        return joined.id

    def _replace(self, gone: Sequence[Mark], new: Sequence[Mark]) -> None:
        self._pending.append((gone, new))
        for mark in gone:
            if self._after.pop(mark.id, None) is None:
                self._before[mark.id] = mark
        self._after.update((mark.id, mark) for mark in new)

    def find(self, mark_id: int) -> Mark:
        require_kind("mark_id", mark_id, Integral, "the id of one of the review's marks")
        mark = self.tracks.find(mark_id)
        if mark is None or mark.layer not in ("seizures", "excluded"):
            raise InputError(f"The review has no interval with the id {mark_id}. Take one from its marks.")
        return mark

    def _take_id(self, count: int = 1) -> int:
        self._next_id += count
        return self._next_id - count

    def _propose(self, intervals: Intervals, source: str) -> list[Mark]:
        return proposed_marks(intervals, source, self._take_id(len(intervals)), self.event_type)

    def _new(self, onset_s: float, offset_s: float, status: str, label: str, note: str) -> Mark:
        _check_texts(label, note)
        mark = Mark(
            *(self._take_id(), _time_us(onset_s), _time_us(offset_s), status, "manual", label),
            note=note,
            event_type=self.event_type,
        )
        self._check_span(mark)
        return self._signed(mark, status=status)

    def _signed(self, mark: Mark, status: str, how: str = "singly") -> Mark:
        is_decision = status not in ("excluded", "noted", "state")
        return mark._replace(
            status=status,
            reviewer=self.signature.reviewer,
            reviewed_at=self.signature.at,
            decided_how=how if is_decision else "",
            conditions=self.signature.conditions if is_decision else None,
        )

    def _reshaped(self, mark: Mark) -> Mark:
        status = mark.status if mark.status in ("unsure", "excluded") else mark.confirmed_status
        return self._signed(mark._replace(edges_confirmed=False), status)

    def _check_span(self, mark: Mark, old: Mark | None = None) -> None:
        if mark.offset_us <= mark.onset_us:
            raise InputError(
                f"An interval cannot run from {mark.onset_s:.3f} to {mark.offset_s:.3f} s. "
                "Put its offset after its onset."
            )
        kept = (old.onset_us, old.offset_us) if old else ()
        for edge_us in (mark.onset_us, mark.offset_us):
            if edge_us not in kept and not 0 <= edge_us <= self._duration_us:
                raise InputError(
                    f"{edge_us / US_PER_S:.3f} s is outside the recording. "
                    f"Give a time from 0 to {self._duration_us / US_PER_S:.3f} s."
                )

    def _require_room(self, mark: Mark) -> None:
        for other in self.tracks.layer_of(mark).overlapping(mark.onset_us, mark.offset_us):
            if other.id != mark.id:
                raise InputError(f"That would overlap {_describe(other)}. Move its edge, or merge the two.")


def _describe(mark: Mark) -> str:
    return f"the interval from {mark.onset_s:.3f} to {mark.offset_s:.3f} s"


def _time_us(time_s: object) -> int:
    if not isinstance(time_s, Real) or not abs(float(time_s)) <= MAX_TIME_S:
        raise InputError(f"{time_s!r} is not a time. Give seconds from the recording's first sample.")
    return round(float(time_s) * US_PER_S)


def _check_texts(*texts: object) -> None:
    if not all(isinstance(text, str) and len(text) <= MAX_TEXT_LENGTH for text in texts):
        raise InputError(
            f"A note or label must be text of at most {MAX_TEXT_LENGTH:,} characters. Shorten it."
        )
