"""Spreading kernels over the cores. numba's own `parallel` can abort when two threads use it."""

import os
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from ctreview.core.progress import as_part_of, report_progress

Item = TypeVar("Item")
Result = TypeVar("Result")

_MAX_THREADS = 8  # the kernels wait on memory, so more gain nothing


def map_on_cores(activity: str, function: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
    """Apply `function` to each item, with progress. The first runs alone, to fill shared caches."""
    results: dict[int, Result] = {}
    waiting = deque(enumerate(items))

    def take_one() -> bool:
        try:
            position, item = waiting.popleft()
        except IndexError:
            return False
        with as_part_of(activity, len(results) / len(items)):
            results[position] = function(item)
        return True

    def take_all() -> None:
        while take_one():
            pass

    report_progress(activity, 0)
    take_one()
    helper_count = min(os.cpu_count() or 1, _MAX_THREADS, len(waiting)) - 1
    # This thread works too, since waking it for each result would cost as much as a short item.
    with ThreadPoolExecutor(max(1, helper_count)) as pool:
        helpers = [pool.submit(take_all) for _ in range(helper_count)]
        try:
            while take_one():
                report_progress(activity, len(results) / len(items))
        finally:
            waiting.clear()
    for helper in helpers:
        helper.result()
    return [results[position] for position in range(len(items))]
