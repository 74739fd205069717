"""What ctreview raises and warns about."""

import reprlib
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import UnionType


class InputError(ValueError):
    """Bad input. The message names the file, the place and the remedy."""


class ChoiceNeeded(InputError):
    """The file has several readings. The window asks; the message names the flag that settles it."""


class SaveError(InputError):
    """A file could not be written. What it held before is intact."""


class InputWarning(UserWarning):
    """Something was repaired on the way in, or deserves a second look."""


def require_kind(name: str, value: object, kind: type | UnionType, wanted: str) -> None:
    """Refuse a public argument of the wrong type, which would otherwise fail far from its cause."""
    if not isinstance(value, kind):
        raise InputError(f"{name} is {reprlib.repr(value)}, of type {type(value).__name__}. Give {wanted}.")


_collector: ContextVar[list[str] | None] = ContextVar("input_warnings", default=None)


def warn(message: str) -> None:
    """Hand the message to the enclosing `collect_warnings`, or else issue an `InputWarning`."""
    collected = _collector.get()
    if collected is None:
        warnings.warn(message, InputWarning, stacklevel=3)
    elif message not in collected:
        collected.append(message)


@contextmanager
def collect_warnings() -> Iterator[list[str]]:
    """Gather this thread's `warn` messages; `warnings.catch_warnings` is not safe across threads."""
    collected: list[str] = []
    token = _collector.set(collected)
    try:
        yield collected
    finally:
        _collector.reset(token)
