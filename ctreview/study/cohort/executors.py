"""Where the jobs run: in processes on this machine, or on a Dask cluster. Both are `Executor`s."""

import importlib
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any

from ctreview.core.errors import InputError
from ctreview.core.progress import report_progress
from ctreview.core.version import __version__

MAX_WORKERS = 61  # what Windows can wait on
_USUAL_WORKERS = 4  # each holds a whole recording, and uses several threads
_CONNECT_TIMEOUT_S = 10
_PATIENCE_S = 20  # with a scheduler that has no worker
_LOOK_EVERY_S = 1


Check = Callable[[], None]  # called while jobs are waited for; raises if they cannot finish


@dataclass(frozen=True)
class Workers:
    open: Callable[[], AbstractContextManager[tuple[Executor, Check]]]
    at_once: int | None  # how many jobs to hand over at a time; None is all


def this_machine(workers: int | None = None) -> Workers:
    if workers is None:
        workers = min(os.cpu_count() or 1, _USUAL_WORKERS)
    if not 1 <= workers <= MAX_WORKERS:
        raise InputError(f"{workers} workers cannot be used. Give a number from 1 to {MAX_WORKERS}.")
    return Workers(partial(_processes, workers), workers)


def cluster(address: str) -> Workers:
    return Workers(partial(_dask, address), None)


class _QuietProcessPool(ProcessPoolExecutor):
    def submit(self, work: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Future[Any]:
        """Submit a job with Ctrl+C masked, so that a new process prints no traceback while importing."""
        if sys.platform == "win32":
            return super().submit(work, *arguments, **keywords)
        before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            return super().submit(work, *arguments, **keywords)
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)

    def kill(self) -> None:
        """Kill the workers, as `kill_workers` does from Python 3.14."""
        for process in list(self._processes.values()):
            process.kill()


@contextmanager
def _processes(workers: int) -> Iterator[tuple[Executor, Check]]:
    context = multiprocessing.get_context("spawn")  # a fork would copy Qt and half-held locks
    with _QuietProcessPool(workers, context, _start_worker) as pool:
        try:
            yield pool, lambda: None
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
def _dask(address: str) -> Iterator[tuple[Executor, Check]]:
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
        watch = _ClusterWatch(client, address)
        watch.check()
        yield client.get_executor(pure=False), watch.check


class _ClusterWatch:
    """A watch that sees to it that the cluster has workers, and that each has this version of ctreview."""

    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address
        self._approved: set[str] = set()
        self._last_worker_s, self._next_look_s = time.monotonic(), 0.0

    def check(self) -> None:
        if time.monotonic() < self._next_look_s:
            return
        self._next_look_s = time.monotonic() + _LOOK_EVERY_S
        if workers := set(self._client.nthreads()):
            self._last_worker_s = time.monotonic()
            self._approve(workers - self._approved)
        elif time.monotonic() - self._last_worker_s > _PATIENCE_S:
            raise InputError(
                f"The Dask scheduler at “{self._address}” has had no worker for {_PATIENCE_S} s. "
                f"Start one with: dask worker {self._address}"
            )
        else:
            report_progress("Waiting for the cluster to get a worker")

    def _approve(self, workers: set[str]) -> None:
        def installed_version() -> str | None:  # local, so that it is sent whole to a worker that lacks it
            try:
                return importlib.import_module("ctreview").__version__
            except ImportError:
                return None

        versions = self._client.run(installed_version, workers=list(workers)) if workers else {}
        for worker, version in versions.items():
            if version != __version__:
                has = f"ctreview {version}" if version else "no ctreview"
                raise InputError(
                    f"The Dask worker {worker} has {has}, and this is {__version__}. "
                    "Install the same version on every worker."
                )
        self._approved |= workers
