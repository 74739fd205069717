"""Where the jobs run: in processes on this machine, or on a Dask cluster. Both are `Executor`s."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any

from ctreview.core.errors import InputError

MAX_WORKERS = 61  # what Windows can wait on
_USUAL_WORKERS = 4  # each holds a whole recording, and uses several threads
_CONNECT_TIMEOUT_S = 10


@dataclass(frozen=True)
class Venue:
    open: Callable[[], AbstractContextManager[Executor]]
    at_once: int | None  # how many jobs to hand over at a time; None is all


def this_machine(workers: int | None = None) -> Venue:
    if workers is None:
        workers = min(os.cpu_count() or 1, _USUAL_WORKERS)
    if not 1 <= workers <= MAX_WORKERS:
        raise InputError(f"{workers} workers cannot be used. Give a number from 1 to {MAX_WORKERS}.")
    return Venue(partial(_processes, workers), workers)


def cluster(address: str) -> Venue:
    return Venue(partial(_dask, address), None)


class _Pool(ProcessPoolExecutor):
    def submit(self, work: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Future[Any]:
        """A process that starts here inherits the mask, so Ctrl+C during its imports prints no traceback."""
        if sys.platform == "win32":
            return super().submit(work, *arguments, **keywords)
        before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            return super().submit(work, *arguments, **keywords)
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)

    def kill(self) -> None:
        """Python offers this only from 3.14, as `kill_workers`."""
        for process in list(self._processes.values()):
            process.kill()


@contextmanager
def _processes(workers: int) -> Iterator[Executor]:
    context = multiprocessing.get_context("spawn")  # a fork would copy Qt and half-held locks
    with _Pool(workers, context, _start_worker) as pool:
        try:
            yield pool
        except BaseException:
            pool.kill()
            raise


def _start_worker() -> None:
    def end_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C reaches every process of a terminal
    threading.Thread(target=end_with_parent, daemon=True).start()


@contextmanager
def _dask(address: str) -> Iterator[Executor]:
    try:
        from distributed import Client
    except ImportError as error:
        raise InputError("--scheduler needs Dask. Install ctreview with its extra `cluster`.") from error
    try:
        client = Client(address, timeout=_CONNECT_TIMEOUT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at “{address}” ({error}). Check the address, and that it is running."
        ) from error
    with client:
        yield client.get_executor(pure=False)
