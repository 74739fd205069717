"""A review as scripts use it."""

import os
from dataclasses import replace
from numbers import Real
from pathlib import Path

from ctreview.core.errors import require_kind, warn
from ctreview.core.event_types import CONVULSIVE, POINT_S, SEIZURE, type_name
from ctreview.core.files import PathLike
from ctreview.core.intervals import Intervals, as_intervals
from ctreview.core.signal import Signal
from ctreview.formats.choices import AnnotationChoices
from ctreview.formats.detections import holds_detections
from ctreview.review.export import export_review
from ctreview.review.model.actions import LogAction
from ctreview.review.model.edits import Stretch
from ctreview.review.model.marks import DEFAULT_LABEL, Mark, labelled_intervals
from ctreview.review.outcome import outcomes_by_type, past_the_end
from ctreview.review.storage.covering import next_coverage
from ctreview.review.storage.own_reviews import blank_copy
from ctreview.review.storage.places import own_review
from ctreview.review.storage.review_file import ReviewFile, create_review_file, login_name
from ctreview.review.storage.settings import ReviewSettings
from ctreview.review.storage.stored import (
    SignalMatch,
    StoredReview,
    describe_recording,
    present_spans,
    read_review,
)
from ctreview.sources.joining import keep_places
from ctreview.sources.loader import Annotations


def open_review(
    path: PathLike,
    signal: Signal | None = None,
    expert: Intervals | None = None,
    reviewer: str | None = None,
    independent: bool = False,
) -> "Review":
    """Resume a review, or create it. Every edit is saved before its call returns.

    Args:
        path: The review's file. The window finds that of `T2M.edf` as `T2M.edf.ctreview`.
        signal: The recording. It is needed to create a review, and checked against one that exists.
        expert: The annotations that a new review begins from.
        reviewer: The name that goes with each edit; the login name unless it is given.
        independent: Open the reviewer's own review, which lies beside the one at `path` and has none of its
            decisions. A new one begins from the same recording and annotations, unless others are given.

    Example:
        >>> with ct.open_review("new.ctreview", signal, expert, reviewer="AB") as new:
        ...     new.accept(*expert[0])
    """
    path = Path(path)
    expert = None if expert is None else as_intervals("expert", expert)
    require_kind("signal", signal, Signal | None, "a Signal, or nothing to resume a review")
    require_kind("reviewer", reviewer, str | None, "a name")
    owner = (reviewer or login_name()) if independent else None
    if owner and os.path.lexists(path) and expert is None:
        path = begin_own_review(read_review(path), owner)
    elif owner:
        path = own_review(path, owner)
    if signal is not None and not os.path.lexists(path):
        read_from = None if expert is None else expert.read_from
        settings = ReviewSettings(
            recording=describe_recording(signal),
            owner=owner,
            coverage=next_coverage(
                None, present_spans(signal), signal.duration_s, _as_annotations(path, expert)
            ),
            expert_from=str(read_from.absolute()) if read_from else None,
            imported_source="algorithm" if read_from and holds_detections(read_from) else "expert",
        )
        create_review_file(path, settings, {SEIZURE: expert or Intervals()})
    review = Review(path, reviewer)
    try:
        review.event_type = next(iter(review.stored.expert_by_type))
        _check_against(review, signal, expert)
    except BaseException:  # a warning can be turned into an error
        review.close()
        raise
    return review


def begin_own_review(shared: StoredReview, owner: str) -> Path:
    """Return where a person's own review is. A new one has the session's source and list, and no decision."""
    path = own_review(shared.path, owner)
    if not os.path.lexists(path):
        blank = blank_copy(shared, owner, path)
        create_review_file(path, blank.settings, blank.expert_by_type)
    return path


def _as_annotations(review: Path, expert: Intervals | None) -> Annotations | None:
    if expert is None:
        return None
    return Annotations(expert.read_from or review, AnnotationChoices(), {SEIZURE: expert})


def _check_against(review: "Review", signal: Signal | None, expert: Intervals | None) -> None:
    stored = review.stored
    if signal is not None and stored.check(signal) in (SignalMatch.SAME, SignalMatch.GROWN):
        keep_places(signal)
        coverage = next_coverage(stored, present_spans(signal), signal.duration_s, None)
        # New time counts only once the script has decided something in it.
        coverage = replace(coverage, initial=stored.coverage.initial)
        if coverage != stored.coverage:
            recording = describe_recording(signal, stored.files)
            review.remember(recording=recording, expert_until_s=stored.expert_until_s, coverage=coverage)
            stored = review.stored
    if expert is None or expert == stored.expert:
        return
    unlisted = stored.coverage.shown.without(stored.coverage.listed)
    unknown = Intervals.union(unlisted, past_the_end(signal.duration_s if signal else stored.duration_s))
    if not stored.coverage.listed or expert.without(unknown) != stored.expert.without(unknown):
        warn(
            f"{review.path.name} began from other annotations. It keeps those; the ones given now "
            "are not used."
        )
    elif unlisted:
        coverage = next_coverage(
            stored, stored.coverage.shown, stored.duration_s, _as_annotations(review.path, expert)
        )
        review.extend_expert(
            {stored.event_type: expert.before(stored.duration_s)}, stored.duration_s, coverage
        )


class Review(ReviewFile):
    """An open review. Times are seconds from the first sample, and intervals go by the ids in `marks`."""

    @property
    def marks(self) -> list[Mark]:
        """The events of every type in order of time, with `id`, `status`, `event_type` and `racine`."""
        tracks = self.history.tracks
        marks = (mark for name in tracks.event_types for mark in tracks.layers(name).seizures)
        return sorted(marks, key=lambda mark: mark.onset_us)

    @property
    def intervals(self) -> Intervals:
        """The reviewed seizures; if its list had none, the events of that list's first type."""
        return labelled_intervals(self.stored.layers.seizures.marks)

    @property
    def excluded(self) -> Intervals:
        return self.history.layers.excluded.intervals

    def accept(self, onset_s: float, offset_s: float, event_type: str | None = None) -> None:
        """Confirm the intervals in a stretch. If it has none, add it as a detection.

        Args:
            onset_s: Where the stretch begins.
            offset_s: Where it ends.
            event_type: As for `add`.

        Example:
            >>> review.accept(30, 36)
        """
        self._decide("accept", onset_s, offset_s, event_type)

    def reject(self, onset_s: float, offset_s: float, event_type: str | None = None) -> None:
        """Remove the intervals in a stretch. If it has none, record the refusal.

        Args:
            onset_s: Where the stretch begins.
            offset_s: Where it ends.
            event_type: As for `add`.

        Example:
            >>> review.reject(50, 54)
        """
        self._decide("reject", onset_s, offset_s, event_type)

    def unsure(self, onset_s: float, offset_s: float, event_type: str | None = None) -> None:
        """Mark the intervals in a stretch `unsure`. If it has none, add it so marked.

        Args:
            onset_s: Where the stretch begins.
            offset_s: Where it ends.
            event_type: As for `add`.

        Example:
            >>> review.unsure(90, 105)
        """
        self._decide("unsure", onset_s, offset_s, event_type)

    def add(
        self,
        onset_s: float,
        offset_s: float,
        label: str = DEFAULT_LABEL,
        note: str = "",
        event_type: str | None = None,
        racine: int | None = None,
    ) -> int:
        """Add an interval, and return its id.

        Args:
            onset_s: Where it begins.
            offset_s: Where it ends. It may not overlap another of its type. A point ends at its onset.
            label: Any text. A seizure labelled as another type counts as that, and an artefact as none.
            note: Any text.
            event_type: `seizure`, `convulsive`, `spike` or your own name; by default that of `intervals`.
            racine: Its Racine stage.

        Example:
            >>> added = review.add(40.5, 44, note="brief")
            >>> convulsion = review.add(40.5, 95, event_type="convulsive", racine=4)
        """
        with self.editing(LogAction.ADD) as draft:
            draft.event_type = self._type_named(event_type)
            is_number = isinstance(onset_s, Real)
            if is_number and onset_s == offset_s and draft.event_type not in (SEIZURE, CONVULSIVE):
                offset_s = onset_s + POINT_S
            added = draft.add(onset_s, offset_s, label, note)
            if racine is not None:
                draft.set_racine(added, racine)
            return added

    def exclude(self, onset_s: float, offset_s: float) -> int:
        """Leave a span out of the scores, and return its id.

        Args:
            onset_s: Where it begins.
            offset_s: Where it ends. Spans that it overlaps become part of it.

        Example:
            >>> asleep = review.exclude(170, 180)
        """
        with self.editing(LogAction.EXCLUDE) as draft:
            return draft.exclude(onset_s, offset_s)

    def move(self, mark_id: int, onset_s: float | None = None, offset_s: float | None = None) -> None:
        """Move one edge, or both.

        Args:
            mark_id: The id of a seizure or an excluded span.
            onset_s: The new onset; None keeps it.
            offset_s: Likewise.

        Example:
            >>> review.move(review.marks[0].id, onset_s=9.5)
        """
        with self.editing(LogAction.MOVE) as draft:
            draft.move(mark_id, onset_s, offset_s)

    def split(self, mark_id: int, at_s: float) -> int:
        """Cut an interval in two, and return the id of the later part.

        Args:
            mark_id: The id of a seizure or an excluded span.
            at_s: A time inside it.

        Example:
            >>> later = review.split(review.marks[0].id, 13)
        """
        with self.editing(LogAction.SPLIT) as draft:
            return draft.split(mark_id, at_s)

    def merge(self, first_id: int, last_id: int) -> int:
        """Join two intervals and any between them, and return the id of the whole.

        Args:
            first_id: The id of a seizure or an excluded span.
            last_id: That of another of the same kind.

        Example:
            >>> whole = review.merge(review.marks[4].id, review.marks[5].id)
        """
        with self.editing(LogAction.MERGE) as draft:
            return draft.merge(first_id, last_id)

    def delete(self, mark_id: int) -> None:
        """Remove an interval. One that was imported stays on record as rejected.

        Args:
            mark_id: The id of a seizure or an excluded span.

        Example:
            >>> review.delete(review.marks[1].id)
        """
        with self.editing(LogAction.DELETE) as draft:
            draft.delete(mark_id)

    def set_note(self, mark_id: int, note: str) -> None:
        """Replace an interval's note. That decides nothing.

        Args:
            mark_id: The id of a seizure or an excluded span.
            note: Up to 10,000 characters.

        Example:
            >>> review.set_note(review.marks[0].id, "chewing?")
        """
        with self.editing(LogAction.NOTE) as draft:
            draft.describe([draft.find(mark_id)], note=note)

    def set_label(self, mark_id: int, label: str) -> None:
        """Replace an interval's label. That decides nothing.

        Args:
            mark_id: The id of a seizure or an excluded span.
            label: Up to 10,000 characters.

        Example:
            >>> review.set_label(review.marks[0].id, "absence")
        """
        with self.editing(LogAction.LABEL) as draft:
            draft.describe([draft.find(mark_id)], label=label)

    def set_racine(self, mark_id: int, stage: int | None) -> None:
        """Give an event its Racine stage. That decides nothing.

        Args:
            mark_id: The id of an event.
            stage: From 0 to 8; None takes it away.

        Example:
            >>> review.set_racine(review.marks[0].id, 3)
        """
        with self.editing(LogAction.SET_RACINE, stage=str(stage).lower()) as draft:
            draft.set_racine(mark_id, stage)

    def undo(self) -> bool:
        """Take back the last edit. False if there is none.

        Example:
            >>> review.reject(50, 54)
            >>> review.undo()
            True
        """
        return self.undo_or_redo("undo")

    def redo(self) -> bool:
        """Make the last undone edit again. False if there is none.

        Example:
            >>> review.redo()
            False
        """
        return self.undo_or_redo("redo")

    def export_csv(self, path: PathLike, *, include_rejected: bool = False) -> None:
        """Write the Reviewed layer as CSV, one row an interval.

        Args:
            path: An earlier export is replaced, an input is refused, and any other file is set aside.
            include_rejected: List the rejected intervals too.

        Example:
            >>> review.export_csv("T2M-reviewed.csv")
        """
        self._export(path, "csv-with-rejected" if include_rejected else "csv")

    def export_history(self, path: PathLike) -> None:
        """Write the audit trail as CSV, one row for each interval that an edit touched.

        Args:
            path: As for `export_csv`.

        Example:
            >>> review.export_history("T2M-reviewed-history.csv")
        """
        self._export(path, "history")

    def _export(self, path: PathLike, format_name: str) -> None:
        review = self.caught_up()
        export_review(review, outcomes_by_type(review), path, format_name)

    def _type_named(self, typed: str | None) -> str:
        return self.event_type if typed is None else type_name(typed)

    def _decide(self, verdict: str, onset_s: float, offset_s: float, event_type: str | None) -> None:
        stretch = Intervals([onset_s], [offset_s])
        with self.editing(LogAction(verdict)) as draft:
            draft.event_type = self._type_named(event_type)
            proposals = draft.layers.once_rejected(stretch.onsets_us[0], stretch.offsets_us[0]) or stretch
            draft.decide(verdict, [Stretch(onset_s, offset_s, proposals, "algorithm")])
