"""How long work reports progress, and learns that it is no longer wanted."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

Item = TypeVar("Item")
Listener = Callable[[str, float | None], None]


class Cancelled(BaseException):
    """A listener raises this to abandon the work. It is no `Exception`, so that no reader swallows it."""


_listener: ContextVar[Listener | None] = ContextVar("progress_listener", default=None)


def report_progress(activity: str, fraction: float | None = None) -> None:
    """Say what this thread is doing and how far it is. May raise `Cancelled`, so call it often."""
    listener = _listener.get()
    if listener is not None:
        listener(activity, fraction)


def with_progress(activity: str, items: Sequence[Item]) -> Iterator[Item]:
    """Yield the items, and report before each."""
    for number, item in enumerate(items):
        report_progress(activity, number / len(items))
        yield item


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    """Send this thread's progress reports to `listener`."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


@contextmanager
def as_part_of(activity: str, fraction: float) -> Iterator[None]:
    """Replace progress reports from within by this one, so that the overall bar does not jump about."""
    outer = _listener.get()
    with listening(lambda *_: outer(activity, fraction) if outer else None):
        yield
