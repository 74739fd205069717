"""How the latest spot check stands to the list as it is now, and the words for that."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from ctreview.core.words import counted
from ctreview.review.model.spot_checks import SpotCheck
from ctreview.review.spot_check.listings import Listing, why_stale
from ctreview.review.spot_check.shares import CheckedResult, results_of

HIDDEN_RESULT = "The spot check is done. Its result names the groups, and so is hidden while they are."


@dataclass(frozen=True)
class CheckStanding:
    """The spot checks of one type of event. Only the latest counts, so nobody can choose the best."""

    checks: Sequence[SpotCheck]
    listings: Sequence[Listing]
    hides_groups: bool = False

    @classmethod
    def of(
        cls,
        checks: Iterable[SpotCheck],
        event_type: str,
        listings: Sequence[Listing],
        hides_groups: bool = False,
    ) -> "CheckStanding":
        return cls([check for check in checks if check.event_type == event_type], listings, hides_groups)

    @cached_property
    def why_stale(self) -> str:
        return why_stale(self.checks[-1], self.listings) if self.checks else ""

    @property
    def under_way(self) -> SpotCheck | None:
        return next((check for check in self.checks[-1:] if not (check.is_done or self.why_stale)), None)

    @cached_property
    def results(self) -> list[CheckedResult]:
        """The latest check's; none unless it is done, still holds and may be shown."""
        return results_of(self.checks[-1]) if self.checks and not self.why_no_result else []

    @property
    def why_no_result(self) -> str:
        """A sentence on a check that has no result to show; nothing if it has one, or there is no check."""
        if not self.checks:
            return ""
        check = self.checks[-1]
        if self.why_stale:
            return (
                f"The spot check of {check.drawn_at[:10]} is stale, and says nothing of this list: since it "
                f"was drawn, {self.why_stale}."
            )
        if not check.is_done:
            return (
                f"The spot check is unfinished, and has no result: {check.seen_count:,} of "
                f"{counted(len(check.stretches), 'stretch', 'stretches')} were inspected."
            )
        return HIDDEN_RESULT if self.hides_groups else ""

    @property
    def findings(self) -> list[str]:
        """A sentence for each group and period."""
        return [
            f"By the spot check, {result.describe(self.checks[-1].event_type)}." for result in self.results
        ]
