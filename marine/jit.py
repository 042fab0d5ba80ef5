"""How the inner loops are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

_Function = TypeVar("_Function", bound=Callable[..., Any])


def compiled(function: _Function) -> _Function:
    """Compile on first use and keep the result on disk. Division by zero gives inf or NaN, as in numpy.

    A compiled function may call only those of its own file: numba's cache does not notice a change in another.
    """
    return cast(_Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))


def inlined(function: _Function) -> _Function:
    """Compile into each caller, for an inner loop where the cost of passing arrays would show."""
    return cast(_Function, numba.njit(inline="always", error_model="numpy")(function))
