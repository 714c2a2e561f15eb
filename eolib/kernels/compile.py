"""The decorators that every kernel is compiled with."""

from collections.abc import Callable
from typing import Any

import numba
from numba import extending

# Unsigned indices skip numba's check for negative ones. Mixed with signed numbers they lose that.
u64: Any = numba.uint64

intrinsic: Any = extending.intrinsic  # its own annotations count the typing context as an argument


def _compile(function: Callable[..., Any], **options: Any) -> Any:
    options |= {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:  # no writable folder for the cache: compile in every process instead
        return numba.njit(**options)(function)


def kernel(function: Callable[..., Any]) -> Any:
    return _compile(function)


def loop(function: Callable[..., Any]) -> Any:
    """A kernel that allocates nothing, so that numba need not count references to its arrays."""
    return _compile(function, _nrt=False)


def inline(function: Callable[..., Any]) -> Any:
    """A piece of a `loop`, which LLVM pastes into its callers.

    Python must not call it: it has no wrapper for that, which halves the time to compile.
    """
    return _compile(function, _nrt=False, forceinline=True, no_cpython_wrapper=True)
