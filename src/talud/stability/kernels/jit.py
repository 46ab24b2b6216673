"""How kernels are compiled."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

from talud.stability.kernels.cache import keep

Function = TypeVar("Function", bound=Callable[..., Any])

# All of fast math except the promise that there is no infinity: that marks an invalid plane.
_MATH = {"fastmath": {"nsz", "arcp", "contract", "afn", "reassoc"}, "error_model": "numpy"}
# Without numba's runtime a function cannot allocate, and counts no references to its arrays.
_OPTIONS = {**_MATH, "_nrt": False, "no_cfunc_wrapper": True}

# Numba's cache misses a change to a callee in another file. A kernel's name, which is also that
# of its cache, therefore follows all of them.
_FILES = sorted(Path(__file__).parent.glob("*.py"))
_SOURCES = hashlib.sha256(b"".join(each.read_bytes() for each in _FILES)).hexdigest()[:12]


def entry(function: Function) -> Function:
    """A kernel that Python calls."""
    function.__qualname__ += f"_{_SOURCES}"
    compiled = numba.njit(nogil=True, **_OPTIONS)(function)
    if compiled is not function:  # as it is with NUMBA_DISABLE_JIT
        keep(compiled)
    return cast(Function, compiled)


def kernel(function: Function) -> Function:
    """A function that only other kernels call."""
    return cast(Function, register_jitable(**_OPTIONS)(function))


def inline(function: Function) -> Function:
    """A kernel that runs per slice, where a call would cost more than its work."""
    return cast(Function, register_jitable(forceinline=True, **_OPTIONS)(function))


def pasted(function: Function) -> Function:
    """A short function around large kernels, which would be compiled once more along with it."""
    return cast(Function, register_jitable(inline="always", **_OPTIONS)(function))


@inline
def index(number: int) -> int:
    """The same number, known not to be negative, so that indexing with it needs no test."""
    return number & 0x7FFFFFFF
