"""Running tasks on a Dask cluster. A task carries its whole input, so no disk is shared."""

import pickle
import pkgutil
import time
from collections import deque
from contextlib import suppress
from importlib import metadata
from queue import Empty, SimpleQueue
from typing import Any

from talud.errors import InputError, TaludError
from talud.studies.runner.task import Outcome, Task, crash, execute, failure
from talud.threads import POLL_SECONDS
from talud.version import __version__

CONNECT_SECONDS = 10.0
WITHOUT_WORKERS_SECONDS = 60.0
_SURVEY_SECONDS = 2.0
_BULK = 64
# Dask takes a millisecond for a task, so those that are as short go in bundles of about this long.
_BUNDLE_SECONDS, _LARGEST_BUNDLE = 0.02, 16
_MEMORY = 100  # tasks, over which their time is averaged
_RESUME = "Then run again: what is stored is not computed twice."

_Reply = list[tuple[Outcome, float]]  # for each task, with its seconds


class ClusterPool:
    """Dask itself moves the tasks of a worker that dies to the others."""

    def __init__(self, address: str) -> None:
        self._address = address
        self._client = _connect(address)
        self._has_same_dask = True
        with suppress(Exception):
            theirs = self._client.get_versions()["scheduler"]["packages"]["distributed"]
            self._has_same_dask = theirs == metadata.version("distributed")
        self._in_flight: dict[Any, list[Task]] = {}
        self._task_seconds = _BUNDLE_SECONDS
        self._done: SimpleQueue[Any] = SimpleQueue()
        # Tasks go, and outcomes come, in bulk: a message for each would cap the whole cluster.
        self._unsent: list[Task] = []
        self._fetched: deque[tuple[str, Outcome]] = deque()
        # Dask blames a death on all the tasks of that worker. Each gets another try, alone.
        self._suspects: list[Task] = []
        self._on_trial: str | None = None
        self._checked: set[str] = set()
        self._threads = 0
        self._surveyed = -_SURVEY_SECONDS
        self._staffed = time.monotonic()

    def has_room(self, in_flight: int) -> bool:
        self._survey()
        return not (self._suspects or self._on_trial) and in_flight < 2 * max(self._threads, 1)

    def submit(self, task: Task) -> None:
        self._unsent.append(task)
        if len(self._unsent) > self._bulk:
            self._send()

    def finished(self, *, wait: bool) -> tuple[str, Outcome] | None:
        while not self._fetched and (wait or self._done.qsize() > self._bulk // self._bundle):
            self._survey()
            if self._suspects and not self._in_flight and not self._unsent:
                self._on_trial = self._suspects[-1].key
                self._unsent.append(self._suspects.pop())
            self._send()
            with suppress(Empty):
                first = self._done.get(timeout=POLL_SECONDS)
                self._fetch([first, *(self._done.get() for _ in range(self._done.qsize()))])
        return self._fetched.popleft() if self._fetched else None

    def close(self) -> None:
        self._client.close()

    @property
    def _bulk(self) -> int:
        """So many may wait for others, while each thread still has a task in hand."""
        return min(_BULK, self._threads // 4)

    @property
    def _bundle(self) -> int:
        fitting = int(_BUNDLE_SECONDS / max(self._task_seconds, 1e-6))
        return max(1, min(fitting, _LARGEST_BUNDLE))

    def _send(self) -> None:
        tasks, contents = [], []
        for task in self._unsent:
            try:
                contents.append(task.packed())
                tasks.append(task)
            except Exception as error:
                self._fetched.append((task.key, failure(error)))
        self._unsent = []
        if not tasks:
            return
        parts = [slice(n, n + self._bundle) for n in range(0, len(tasks), self._bundle)]
        # As bytes, since Dask would look into a list for its own keys.
        bundles = [pickle.dumps(contents[each]) for each in parts]
        try:
            futures = self._client.map(_execute_as, [__version__] * len(parts), bundles, pure=False)
        except Exception:
            raise self._lost() from None
        for future, part in zip(futures, parts, strict=True):
            self._in_flight[future] = tasks[part]
            future.add_done_callback(self._done.put)

    def _fetch(self, futures: list[Any]) -> None:
        good, replies = [each for each in futures if each.status == "finished"], {}
        with suppress(Exception):  # then each is asked by itself, which tells what is wrong
            found = self._client.gather(good) if len(good) > 1 else []
            replies = dict(zip(good, found, strict=False))
        for future in futures:
            tasks = self._in_flight.pop(future)
            if reply := replies.get(future) or self._reply(future, tasks):
                self._on_trial = None
                for task, (outcome, seconds) in zip(tasks, reply, strict=True):
                    self._fetched.append((task.key, outcome))
                    self._task_seconds += (seconds - self._task_seconds) / _MEMORY
            else:
                self._suspects += tasks
            future.release()

    def _reply(self, future: Any, tasks: list[Task]) -> _Reply | None:
        from distributed import KilledWorker

        try:
            reply: _Reply = future.result(timeout=WITHOUT_WORKERS_SECONDS)
        except KilledWorker:
            is_guilty = tasks[0].key == self._on_trial
            return [(crash("on each try"), self._task_seconds)] if is_guilty else None
        except Exception as error:
            if future.status != "error":
                raise self._lost() from None
            return [(failure(error), self._task_seconds)] * len(tasks)
        return reply

    def _survey(self) -> None:
        """Follow the workers, as they come and go."""
        if time.monotonic() < self._surveyed + _SURVEY_SECONDS:
            return
        try:
            threads = self._client.nthreads()
            self._check_versions(sorted(set(threads) - self._checked))
        except TaludError:
            raise
        except Exception:
            raise self._lost() from None
        self._surveyed, self._threads = time.monotonic(), sum(threads.values())
        if threads:
            self._staffed = self._surveyed
        elif self._surveyed > self._staffed + WITHOUT_WORKERS_SECONDS:
            raise TaludError(
                f"The scheduler at {self._address} has no workers. "
                f"Start some with 'dask worker {self._address}'. {_RESUME}"
            )

    def _check_versions(self, workers: list[str]) -> None:
        if not workers:
            return
        # A function of the standard library, as the worker may have no talud at all.
        versions = self._client.run(
            pkgutil.resolve_name, "talud.version:__version__", workers=workers, on_error="return"
        )
        for worker, version in versions.items():
            if isinstance(version, OSError):  # it has just left
                continue
            if version != __version__:
                found = f"talud {version}" if isinstance(version, str) else "no talud"
                raise InputError(f"The worker at {worker} has {found}. {_install(__version__)}")
            self._checked.add(worker)

    def _lost(self) -> TaludError:
        if not self._has_same_dask:
            return TaludError(f"Lost the scheduler at {self._address}. {_same_dask()} {_RESUME}")
        return TaludError(
            f"Lost the scheduler at {self._address}. "
            f"Check that it runs, with talud {__version__} installed. {_RESUME}"
        )


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "A scheduler needs Dask, which is not installed. "
            "Install talud with its extra 'cluster', or leave out the scheduler."
        ) from None
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(
            f"Cannot reach a Dask scheduler at '{address}' ({error}). "
            "Start one with 'dask scheduler', and give its address, such as tcp://HOST:8786."
        ) from None
    except Exception as error:  # it answers, but not in the words of this version
        raise InputError(
            f"The scheduler at '{address}' does not understand this Dask ({error}). {_same_dask()}"
        ) from None


def _same_dask() -> str:
    wanted = metadata.version("distributed")
    return (
        f"It probably has another version: install dask[distributed]=={wanted} on "
        "every machine of the cluster."
    )


def _execute_as(version: str, bundle: bytes) -> _Reply:
    """A worker that has just joined can get a task before its version is checked."""
    other = failure(TaludError(f"A worker has talud {__version__}. {_install(version)}"))
    reply = []
    for packed in pickle.loads(bundle):
        start = time.perf_counter()
        outcome = execute(packed) if version == __version__ else other
        reply.append((outcome, time.perf_counter() - start))
    return reply


def _install(version: str) -> str:
    return f"Install talud {version} on every machine of the cluster, and restart its workers."
