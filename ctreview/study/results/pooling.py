"""Counting several types of event as one, when the user asks for that."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from ctreview.core.intervals import Intervals
from ctreview.review.model.marks import Mark, carrying_texts
from ctreview.review.model.tracks import Layer
from ctreview.review.outcome import OpenCases, Outcome, total_cases


def with_pooled(outcomes: Mapping[str, Outcome], names: Sequence[str]) -> list[Outcome]:
    """Return the outcomes, with those of the named types as one. Its time is what all of them scored."""
    parts = [each for name, each in outcomes.items() if name in names]
    others = [each for name, each in outcomes.items() if name not in names]
    if not parts:
        return others
    first = parts[0]
    layers = first.layers._replace(
        seizures=Layer(_joined([mark for each in parts for mark in each.layers.seizures])),
        rejected=Layer([mark for each in parts for mark in each.layers.rejected]),
    )
    uncovered = Intervals.union(*(each.uncovered for each in parts))
    pooled = replace(
        first,
        layers=layers,
        uncovered=uncovered,
        find_open_cases=(lambda: OpenCases(uncovered, *total_cases(parts)))
        if first.find_open_cases
        else None,
        event_type=" or ".join(names),
    )
    return [pooled, *others]


def _joined(marks: list[Mark]) -> list[Mark]:
    """Make one event of those that overlap. It is unsure only if all of them are."""
    joined: list[Mark] = []
    for mark in sorted(marks, key=lambda mark: mark.onset_us):
        if joined and mark.onset_us < joined[-1].offset_us:
            earlier = joined.pop()
            heir = carrying_texts(mark if earlier.status == "unsure" else earlier, [earlier, mark])
            mark = heir._replace(onset_us=earlier.onset_us, offset_us=max(earlier.offset_us, mark.offset_us))
        joined.append(mark)
    return joined
