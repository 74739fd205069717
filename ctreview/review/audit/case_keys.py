"""One number for a case among several sessions. In the first or only session, it is the case's own."""

from collections.abc import Sequence
from time import time_ns

import numpy as np

from ctreview.core.arrays import Ints
from ctreview.review.audit.editor import Editor

_CASES_A_SESSION = 1 << 32


def key_of(session: int, case: int) -> int:
    return session * _CASES_A_SESSION + case


def keys_of(session: int, cases: Ints) -> Ints:
    return session * _CASES_A_SESSION + cases.astype(np.int64)


def session_and_case(key: int) -> tuple[int, int]:
    return divmod(int(key), _CASES_A_SESSION)


def by_session(keys: Ints) -> dict[int, Ints]:
    """Return the cases of each session, in the order that they have among the keys."""
    sessions, cases = np.divmod(keys, _CASES_A_SESSION)
    return {session: cases[sessions == session] for session in np.unique(sessions).tolist()}


def batch_details(editors: Sequence[Editor]) -> dict[str, int]:
    """Return the details by which edits in several reviews are known as one step, to be undone together."""
    return {"batch": time_ns()} if len(editors) > 1 else {}
