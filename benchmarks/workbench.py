"""The workbench, from an edit to its answers, over HTTP as the page asks them."""

import json
import threading
import time
from collections.abc import Iterator
from http.client import HTTPConnection
from typing import Any
from urllib.parse import urlsplit

from benchmarks.pages import ROOT
from benchmarks.timing import REPEATS, Figure, duration, floor_circle
from talud import assess, read_project
from talud.workbench.bench import Bench
from talud.workbench.opened import ProjectFile
from talud.workbench.server import Server

EXAMPLE = ROOT / "examples" / "river-dike.toml"
EDIT = {"surface[4]": [3.5, 6.0]}


def workbench() -> Iterator[Figure]:
    server = Server(Bench(ProjectFile(EXAMPLE)))
    threading.Thread(target=server.run, daemon=True).start()
    rounds = [(floor_circle(), _assessment(), *_edit(server.address)) for _ in range(REPEATS)]
    server.stop()
    circle, alone, drawing, factor, verdict = map(min, zip(*rounds, strict=True))
    measured = f"{duration(factor)}, the drawing {duration(drawing)}, floor {duration(circle)}"
    yield Figure("From an edit to the new F", measured, factor / circle, 100_000, "floor circles")
    measured = f"{duration(verdict)}, the assessment alone {duration(alone)}"
    yield Figure("From an edit to the verdict", measured, verdict / alone, 1.3, "× the assessment")


def _assessment() -> float:
    project, start = read_project(EXAMPLE, changes=EDIT), time.perf_counter()
    assess(project)
    return time.perf_counter() - start


def _edit(address: str) -> list[float]:
    """Wall seconds to the drawing, to F and to the verdict."""
    parts = urlsplit(address)
    connection = HTTPConnection(parts.netloc)

    def ask(action: str, **body: Any) -> dict[str, Any]:
        connection.request("POST", f"/{parts.query.partition('=')[2]}/{action}", json.dumps(body))
        return json.load(connection.getresponse())

    text, start = EXAMPLE.read_text(encoding="utf-8"), time.perf_counter()
    draft, times = ask("edit", text=text, changes=EDIT)["draft"], [time.perf_counter() - start]
    for known, expected in (("started", "checked"), ("checked", "done")):
        if (stage := ask(f"news?after={known}", draft=draft)["stage"]) != expected:
            raise RuntimeError(f"The workbench came to '{stage}', not to '{expected}'.")
        times.append(time.perf_counter() - start)
    connection.close()
    return times
