"""The sentences on whether the reviewer knew who had proposed an interval."""

import math
from collections import Counter
from collections.abc import Iterator

from ctreview.review.methods.accounts import Accounts, SessionAccount
from ctreview.review.model.actions import LogAction
from ctreview.review.model.tracks import Layer

_SIGHTED = "sighted"
_BLIND = "blind"
_AFTER_SIGHT = "after sight"
_ADJUDICATED = "adjudicated"
_UNKNOWN = "unknown"


def blinding(accounts: Accounts) -> Iterator[str]:
    """Call a decision blind only if the log shows that blinding had held until it was made."""
    counts = Counter(blindness for account in accounts for blindness in _blindness_of_decisions(account))
    total = counts.total()
    if counts[_SIGHTED] == total:
        if total:
            yield "The review was not blind to who had proposed an interval."
        return
    share = {0: "None", total: "All"}.get(counts[_BLIND], f"{counts[_BLIND]:,}")
    verb = "is known to have been" if share == "None" else "were"
    yield f"{share} of these decisions {verb} made blind to who had proposed the interval."
    if counts[_ADJUDICATED]:
        yield f"For {counts[_ADJUDICATED]:,}, the adjudicator was shown each scorer's name and answer."
    if counts[_AFTER_SIGHT]:
        yield (
            f"For {counts[_AFTER_SIGHT]:,}, that was hidden at the time, but blinding had been lifted "
            "earlier, or the interval was also decided without it."
        )
    if counts[_UNKNOWN]:
        yield (
            f"For {counts[_UNKNOWN]:,} from an earlier review or release, that was hidden at the time, but "
            "the record does not show whether blinding had been lifted."
        )


def _blindness_of_decisions(account: SessionAccount) -> Iterator[str]:
    entries = account.whole_review.history.entries if account.whole_review else []
    began, lifted, adjudicated = (
        next((position for position, entry in enumerate(entries) if entry.action is action), math.inf)
        for action in (LogAction.BEGIN_BLIND, LogAction.END_BLIND, LogAction.ADJUDICATE)
    )
    decided_in_sight = Layer(
        [
            mark
            for entry in entries
            for mark in entry.after
            if mark.decided_how and not (mark.conditions and mark.conditions.blind)
        ]
    ).covered
    for mark, position in account.decisions:
        if not (mark.conditions and mark.conditions.blind):
            yield _SIGHTED
        elif position is None:
            yield _UNKNOWN
        elif adjudicated < position and entries[position].action is not LogAction.ADJUDICATE:
            yield _ADJUDICATED
        elif lifted < position or decided_in_sight.overlapping(mark.onset_s, mark.offset_s):
            yield _AFTER_SIGHT
        else:
            yield _BLIND if began < position or mark.conditions.blind_to_treatment else _UNKNOWN
