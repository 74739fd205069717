"""Spreading kernels over the cores. numba's own `parallel` can abort when two threads use it."""

import os
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from ctreview.core.progress import report_progress

Item = TypeVar("Item")
Result = TypeVar("Result")

_WORTH_THREADS_S = 0.002  # starting threads costs a good part of a millisecond
_MAX_THREADS = 8  # the kernels wait on memory, so more gain nothing


def map_on_cores(activity: str, function: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
    """`map` with progress. The first item runs alone: it fills the caches that the others share."""
    results: list[Result] = []
    began = time.perf_counter()
    while len(results) < len(items):
        if len(results) > 1 and time.perf_counter() - began > _WORTH_THREADS_S:
            break
        report_progress(activity, len(results) / len(items))
        results.append(function(items[len(results)]))
    else:
        return results
    pool = ThreadPoolExecutor(min(os.cpu_count() or 1, _MAX_THREADS))
    try:
        for result in pool.map(function, items[len(results) :]):
            report_progress(activity, len(results) / len(items))
            results.append(result)
    finally:
        pool.shutdown(cancel_futures=True)
    return results
