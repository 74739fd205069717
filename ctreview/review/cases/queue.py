"""The order in which cases are put to the reviewer."""

import numpy as np

from ctreview.core.arrays import Flags, Floats, Ints
from ctreview.core.intervals import Intervals
from ctreview.review.cases.cases import KINDS, Cases
from ctreview.review.cases.verdicts import CASE_STATUSES, CHECK_EDGES, Verdicts
from ctreview.review.model.classifier import GROUPS, Model, in_group
from ctreview.review.storage.settings import ALL, Arrangement

DISAGREEMENTS, RATERS_DIFFER = "disagreements", "raters differ"
KIND_FILTERS = (ALL, DISAGREEMENTS, *KINDS, RATERS_DIFFER, *GROUPS)
STATUS_FILTERS = (ALL, *CASE_STATUSES, CHECK_EDGES)


def uses_model(arrangement: Arrangement) -> bool:
    return arrangement.order in ("learned", "clearness") or arrangement.kind in GROUPS


def sort_values(order: str, cases: Cases, verdicts: Verdicts, model: Model) -> np.ndarray:
    match order:
        case "time":
            return cases.spans.onsets_s
        case "duration":
            return cases.spans.durations_s
        case "kind":
            return cases.kind_codes
        case "status":
            return np.where(verdicts.needs_look, 0.5, verdicts.status_codes)  # just after those to do
        case "doubt":
            return cases.doubt
        case "learned":
            return model.log_odds(cases.model_inputs)
        case "clearness":
            return np.abs(model.log_odds(cases.model_inputs))
        case "looks":
            return _places_among_look_alikes(cases.model_inputs)
    return cases.evidence[order]


def _places_among_look_alikes(inputs: Floats) -> Ints:
    """Return each case's place among the leaves of a k-d tree, where like cases lie together."""
    from scipy.spatial import KDTree

    return (
        np.argsort(KDTree(np.nan_to_num(inputs), leafsize=2).indices)
        if len(inputs)
        else np.empty(0, np.int64)
    )


class Queue:
    """The cases on show, as `rows`. Edits leave their order and the filter's choice of them as they are."""

    def __init__(self, spans: Intervals, keys: Floats, shown: Flags, by_time: bool) -> None:
        self._spans = spans
        self._keys = keys
        self.shown = shown
        self._by_time = by_time
        visible = np.flatnonzero(shown)
        self.rows: Ints = visible[np.argsort(keys[visible], kind="stable")]

    @classmethod
    def arranged(cls, cases: Cases, verdicts: Verdicts, arrangement: Arrangement, model: Model) -> "Queue":
        shown = np.ones(len(cases), dtype=bool)
        if arrangement.kind == DISAGREEMENTS:
            shown &= ~cases.of_kind("match")
        elif arrangement.kind == RATERS_DIFFER:
            shown &= cases.raters_differ
        elif arrangement.kind in GROUPS:
            shown &= in_group(arrangement.kind, model.log_odds(cases.model_inputs))
        elif arrangement.kind != ALL:
            shown &= cases.of_kind(arrangement.kind)
        if arrangement.status == "to do":
            shown &= verdicts.to_do
        elif arrangement.status == CHECK_EDGES:
            shown &= verdicts.needs_look
        elif arrangement.status != ALL:
            shown &= verdicts.status_codes == CASE_STATUSES.index(arrangement.status)
        keys = sort_values(arrangement.order, cases, verdicts, model) * (
            -1.0 if arrangement.descending else 1.0
        )
        return cls(cases.spans, keys, shown, arrangement.order == "time" and not arrangement.descending)

    @classmethod
    def shuffled(cls, cases: Cases, seed: int) -> "Queue":
        keys = np.random.default_rng(seed).random(len(cases))
        return cls(cases.spans, keys, np.ones(len(cases), dtype=bool), by_time=False)

    def carried_to(self, spans: Intervals, current: int | None) -> "Queue":
        """Return the queue for changed cases. Each keeps its place, and new ones go beside the current."""
        old = self._spans
        if spans is old:
            return self
        before = old.offsets_us.searchsorted(spans.onsets_us, side="right")
        stop = old.onsets_us.searchsorted(spans.offsets_us)
        known = stop > before
        beside = 0.0 if current is None else self._keys[current]
        keys = spans.onsets_s if self._by_time else np.where(known, np.append(self._keys, 0)[before], beside)
        shown_before = np.concatenate(([0], np.cumsum(self.shown)))
        return Queue(spans, keys, ~known | (shown_before[stop] > shown_before[before]), self._by_time)

    def revealing(self, case: int) -> "Queue":
        """Return the same queue, with one case on show even if the filter hides it."""
        if self.shown[case]:
            return self
        shown = self.shown.copy()
        shown[case] = True
        return Queue(self._spans, self._keys, shown, self._by_time)

    def led_by(self, case: int) -> "Queue":
        """Return the same queue, with one case moved to its head."""
        keys = self._keys.copy()
        shown = self.shown.copy()
        keys[case] = -np.inf
        shown[case] = True
        return Queue(self._spans, keys, shown, self._by_time)

    def row_of(self, case: int | None) -> int | None:
        return None if case is None else next(iter(np.flatnonzero(self.rows == case).tolist()), None)

    def neighbour(self, case: int | None, step: int) -> int | None:
        row = self.row_of(case)
        row = 0 if row is None else row + step
        return int(self.rows[row]) if 0 <= row < len(self.rows) else None

    def next_among(self, wanted: Flags, case: int | None) -> int | None:
        """Return the first wanted case after this one, going round the end."""
        row = self.row_of(case)
        candidates = np.flatnonzero(wanted[self.rows])
        if not len(candidates):
            return None
        later = candidates.searchsorted(-1 if row is None else row, side="right")
        return int(self.rows[candidates[later % len(candidates)]])
