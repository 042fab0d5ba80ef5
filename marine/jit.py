"""How the inner loops are compiled. Division by zero gives inf or NaN, as in numpy, and no sum is reordered."""

import hashlib
import pickle
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import serialize, sigutils
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys

from marine import code_store

_Function = TypeVar("_Function", bound=Callable[..., Any])


def compiled(function: _Function) -> _Function:
    """Compile on first use and keep the result on disk."""
    dispatcher = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True)(function)
    dispatcher._cache = _Cache(dispatcher)
    return cast(_Function, dispatcher)


def inlined(function: _Function) -> _Function:
    """Compile into each caller, for an inner loop where the cost of passing arrays would show."""
    return cast(_Function, numba.njit(inline="always", error_model="numpy")(function))


def inner(function: _Function) -> _Function:
    """For compiled callers only, and it may make no array. It counts no references, and what goes unused is dropped."""
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "forceinline": True, "_nrt": False}
    return cast(_Function, numba.njit(error_model="numpy", **options)(function))


class _Cache(NullCache):
    """In place of numba's own cache.

    That one has no lock, fails where it cannot write or a file is damaged, misses a change in another file, and
    imports the whole compiler, with scipy, just to load.
    """

    def __init__(self, dispatcher: Any) -> None:
        self._dispatcher = dispatcher

    def load_overload(self, signature: Any, context: Any) -> Any:
        function, fresh = self._dispatcher.py_func, []
        arguments, result = sigutils.normalize_signature(signature)
        variant = (function.__code__.co_filename, arguments, context.codegen().magic_tuple(), sys.version_info[:2])
        name = f"{function.__name__}-{hashlib.sha256(str(variant).encode()).hexdigest()[:16]}"
        tools = f"{numba.__version__} {np.__version__} {numba.config.BOUNDSCHECK}".encode()
        source = b"".join([tools, Path(__file__).read_bytes(), *_ingredients(function, set())])

        def compile_now() -> bytes:
            fresh.append(code := self._dispatcher._compiler.compile(arguments, result))
            return b"" if code.library.has_dynamic_globals else serialize.dumps(code._reduce())

        stored = code_store.fetch(name, source, compile_now)
        if fresh:
            return fresh[0]
        rtsys.initialize(context)
        return CompileResult._rebuild(context, *pickle.loads(stored))


def _ingredients(function: Any, seen: set[Any]) -> Iterator[bytes]:
    """All that goes into a function's machine code: its file, the constants that it names, and what it calls."""
    seen.add(function)
    code = function.__code__
    yield f"{function.__qualname__}:{code.co_firstlineno}".encode() + Path(code.co_filename).read_bytes()
    enclosed = [cell.cell_contents for cell in function.__closure__ or ()]
    for value in [*map(function.__globals__.get, _names(code)), *enclosed]:
        if isinstance(value, int | float | tuple | np.ndarray):
            yield repr(np.asarray(value, dtype=object).tolist()).encode()
        elif type(value).__module__.startswith("numba.") and getattr(value, "__wrapped__", function) not in seen:
            yield from _ingredients(value.__wrapped__, seen)


def _names(code: Any) -> list[str]:
    return [*code.co_names, *(name for part in code.co_consts if hasattr(part, "co_names") for name in _names(part))]
