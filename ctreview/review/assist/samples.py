"""The record of each random sample by which a group of cases was, or was to be, settled."""

from dataclasses import asdict, dataclass
from typing import Any

from ctreview.review.assist.sampling import drawn_in
from ctreview.review.storage.stored import StoredReview

GROUP_OF = {"accept": "likely seizures", "reject": "likely false cases"}


@dataclass(frozen=True)
class Sample:
    """A review keeps it as the setting `sample NUMBER`, and logs its drawing and its end."""

    number: int
    verdict: str  # "accept" or "reject"
    tolerance: float  # the share of the unseen cases that may be wrong
    attempt: int  # counted from 1, since a group of this kind was last settled
    risk: float
    seed: int
    onsets_us: list[int]  # of the group's cases, the most certain first
    offsets_us: list[int]
    drawn: list[int]  # positions in the group
    wrong: int | None = None  # how many of those went against the verdict, once all were seen
    bound: float | None = None  # on the share of wrong ones among the unseen
    settled: int = 0  # how many cases were then decided unseen
    is_over: bool = False

    @property
    def drawing(self) -> str:
        return (
            f"draw sample {self.number}: {len(self.drawn):,} of {len(self.onsets_us):,} "
            f"{GROUP_OF[self.verdict]}, seed {self.seed}"
        )

    @property
    def settling(self) -> str:
        return f"{self.verdict} by sample {self.number}"

    def as_setting(self) -> dict[str, Any]:
        return {f"sample {self.number}": asdict(self)}


def samples_of(review: StoredReview) -> list[Sample]:
    return drawn_in(review, "sample", Sample)


def standing_samples(review: StoredReview) -> list[Sample]:
    """Those whose settling has not been undone."""
    edits = {entry.action for entry in review.history.undoable}
    return [sample for sample in samples_of(review) if sample.settling in edits]
