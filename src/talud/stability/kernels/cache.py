"""numba's cache of a kernel, made to survive a damaged file and a folder that takes no writes."""

import logging
from functools import cache
from typing import Any

from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys


class _Cache(FunctionCache):  # type: ignore[misc]
    def load_overload(self, signature: Any, context: Any) -> Any:
        # numba would first load all that it can compile, which takes longer than importing it.
        # A kernel that is compiled already needs none of that.
        try:
            rtsys.initialize(context)
            return self._load_overload(signature, context)
        except Exception:  # a file that is cut short can raise anything
            _say(f"The compiled kernels in {self.cache_path} are damaged, so they are made anew.")
            self._try(self.flush)
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        self._try(super().save_overload, signature, compiled)

    def _try(self, write: Any, *arguments: Any) -> None:
        try:
            write(*arguments)
        except Exception:
            _say_not_kept()


class _NoCache:
    cache_path = None

    def load_overload(self, *_: Any) -> None:
        _say_not_kept()

    def save_overload(self, *_: Any) -> None:
        pass


def keep(dispatcher: Any) -> None:
    try:
        dispatcher._cache = _Cache(dispatcher.py_func)
    except (RuntimeError, OSError):  # no folder to write in
        dispatcher._cache = _NoCache()


def _say_not_kept() -> None:
    _say(
        "The compiled kernels cannot be kept, so every run compiles them again. "
        "Set NUMBA_CACHE_DIR to a folder that you may write in."
    )


@cache
def _say(message: str) -> None:
    logging.getLogger("talud").warning(message)
