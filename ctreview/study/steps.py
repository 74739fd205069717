"""One steady progress bar over steps that each report their own."""

from collections.abc import Callable, Hashable, Sequence
from contextvars import copy_context
from typing import TypeVar

from ctreview.core.progress import listening, report_progress

Item = TypeVar("Item", bound=Hashable)
Result = TypeVar("Result")


def map_in_steps(
    activity: str, function: Callable[[Item], Result], items: Sequence[Item]
) -> dict[Item, Result]:
    """Apply a function to each item, and report each step's progress as its share of the whole."""
    results: dict[Item, Result] = {}
    outer = copy_context()

    def pass_on(_: str, fraction: float | None) -> None:
        outer.run(report_progress, activity, (len(results) + (fraction or 0)) / len(items))

    with listening(pass_on):
        for item in items:
            report_progress(activity)
            results[item] = function(item)
    return results
