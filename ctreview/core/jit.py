"""The one way functions are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile on first use, without the GIL, and keep the result on disk where that is possible.

    numba's cache misses changes in other files, so a kernel calls only kernels of its own file.
    """
    try:
        return cast(Function, numba.njit(nogil=True, cache=True, error_model="numpy")(function))
    except RuntimeError:  # no cache folder can be written to
        return cast(Function, numba.njit(nogil=True, error_model="numpy")(function))
