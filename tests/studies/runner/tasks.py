"""Calculations for the runner's tests, in a module that workers can import."""

import os
import subprocess
import sys
import threading
import time
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from talud.errors import CalculationError, InputError

ROOT = Path(__file__).parents[3]
ENVIRONMENT = {**os.environ, "PYTHONPATH": os.pathsep.join(map(str, [ROOT, ROOT / "src"]))}


@dataclass(frozen=True)
class Draw:
    seed: int
    seconds: float = 0.0
    trace: str = ""  # a folder in which each start leaves a file named SEED-PID

    @cached_property
    def unpicklable(self):
        return threading.Lock()


def draw(job):
    if job.trace:
        Path(job.trace, f"{job.seed}-{os.getpid()}").touch()
    time.sleep(job.seconds)
    samples = np.random.default_rng(job.seed).normal(size=100)
    return {"seed": job.seed, "mean": samples.mean(), "first": samples[:2], "index": np.inf}


def whereabouts(job):
    time.sleep(job.seconds)
    return {"pid": os.getpid(), "threads": os.environ.get("OMP_NUM_THREADS")}


def busy_in_compiled_code(job):
    import hashlib

    draw(Draw(job.seed, trace=job.trace))
    hashlib.pbkdf2_hmac("sha256", b"", b"", 200_000_000)  # like a kernel: no GIL, no signals


def misbehave(how):
    match how:
        case "input":
            raise InputError("no such soil")
        case "calculation":
            raise CalculationError("no convergence")
        case "bug":
            raise KeyError("oops")
        case "exit":
            sys.exit(3)
        case "crash":
            os._exit(7)
        case "no json":
            return {"value": object()}
        case "print":
            print("noise", flush=True)
    return {"how": how}


def python(*arguments, **options):
    return subprocess.Popen([sys.executable, *map(str, arguments)], env=ENVIRONMENT, **options)


def started(trace):
    """The seed and the process of each calculation that has begun."""
    return [tuple(map(int, each.name.split("-"))) for each in Path(trace).iterdir()]


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.01)
