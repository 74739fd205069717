"""The sentences on the spot check, and on the searches for missed seizures that came before it."""

from collections.abc import Iterator

from ctreview.core.timetext import format_duration
from ctreview.core.words import counted
from ctreview.review.methods.accounts import Accounts
from ctreview.review.model.spot_checks import STRETCH_S
from ctreview.review.spot_check.standing import CheckStanding


def spot_check(standing: CheckStanding) -> Iterator[str]:
    if not standing.checks:
        return
    *earlier, check = standing.checks
    if standing.why_no_result:
        yield standing.why_no_result
    else:
        within = " within each group and period" if len(check.cells) > 1 else ""
        hidden = "the list, the animal or the group" if len(check.digests) > 1 else "the list"
        yield (
            f"As a spot check, {counted(len(check.stretches), 'stretch', 'stretches')} of up to {STRETCH_S} "
            f"s were drawn at random{within}, stratified by whether they held a listed event, a rhythm or "
            f"neither (seed {check.seed}), and were marked by {' and '.join(check.reviewers)} without being "
            f"shown {hidden}."
        )
        shares = "; ".join(result.describe(check.event_type) for result in standing.results)
        yield (
            "By the difference estimator, with a Bayesian bootstrap interval that allows for errors that "
            f"were not drawn and assumes a reviewer who never errs, {shares}."
        )
    if earlier:
        finished = sum(each.is_done for each in earlier)
        yield f"It replaced {counted(len(earlier), 'earlier check')} ({finished:,} finished)."


def searches(accounts: Accounts) -> Iterator[str]:
    """Report each search with the time that it covered, which may be less than there is now."""
    unfinished = 0
    for account in accounts:
        for search in account.review.settings.searches.values() if account.review else ():
            if (rate := search.per_hour) is None:
                unfinished += 1
                continue
            yield (
                f"When {'the recording' if len(accounts) == 1 else 'one session'}, which now lasts "
                f"{format_duration(account.duration_s)}, had {format_duration(search.scored_s)} to search, "
                f"{len(search.spans_s):,} random stretches that no candidate covered were inspected (seed "
                f"{search.seed}): {len(search.found):,} held a seizure, which made {rate.value:.2g} missed "
                f"an hour (95% interval {rate.low:.2g} to {rate.high:.3g}) in that time, for the candidates "
                "of that day."
            )
    if unfinished:
        yield (
            f"{counted(unfinished, 'search', 'searches')} for missed seizures remained unfinished, with no "
            "result."
        )
