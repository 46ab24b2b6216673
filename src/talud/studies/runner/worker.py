"""A worker process: tasks come in on standard input, and outcomes leave on standard output.

It is a fresh interpreter that never imports the caller's script, unlike one of multiprocessing.
So a script needs no `__main__` guard.
"""

import gc
import os
import pickle
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from queue import SimpleQueue
from typing import IO, NoReturn

from talud.studies.runner.task import Outcome, crash, execute

_THREAD_SETTINGS = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
    "NUMBA_NUM_THREADS",
)


class Worker:
    """The parent's end of one worker process."""

    def __init__(self) -> None:
        search_path = os.pathsep.join(each or os.curdir for each in map(str, sys.path))
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, **dict.fromkeys(_THREAD_SETTINGS, "1"), "PYTHONPATH": search_path},
            start_new_session=True,  # Ctrl-C is for the parent, which ends its workers
        )

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def compute(self, packed: bytes) -> Outcome:
        assert self._process.stdin
        assert self._process.stdout
        try:
            _send(packed, self._process.stdin)
            outcome: Outcome = pickle.load(self._process.stdout)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            self.stop()
            return crash(f"exit code {self._process.returncode}")
        return outcome

    def stop(self) -> None:
        self._process.kill()
        self._process.wait()
        for pipe in filter(None, (self._process.stdin, self._process.stdout)):
            with suppress(OSError):
                pipe.close()


def serve() -> NoReturn:
    """Compute tasks until the parent is gone."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Windows has no sessions
    gc.set_threshold(100_000)  # as the command line does, for the objects that importing leaves
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # What a calculation reads or prints must not touch the pipes.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    tasks: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_receive, args=(incoming, tasks), daemon=True).start()
    try:
        while True:
            _send(execute(tasks.get()), outgoing)
    finally:
        os._exit(1)


def _receive(incoming: IO[bytes], tasks: SimpleQueue[bytes]) -> None:
    """The pipe closes however the parent ends, and then so do we, also in mid-calculation."""
    try:
        while True:
            tasks.put(pickle.load(incoming))
    finally:
        os._exit(0)


def _send(message: object, pipe: IO[bytes]) -> None:
    pickle.dump(message, pipe)
    pipe.flush()
