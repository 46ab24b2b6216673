import json
import shutil
import threading
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

import pytest

from talud.workbench.bench import Bench
from talud.workbench.opened import ProjectFile
from talud.workbench.server import Server
from tests.cli.conftest import talud  # noqa: F401

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.fixture
def dike(tmp_path):
    (tmp_path / "project").mkdir()
    return Path(shutil.copy(EXAMPLES / "river-dike.toml", tmp_path / "project"))


class Client:
    """Asks a server as the page does, or with other headers."""

    def __init__(self, address):
        self.address, parts = address, urlsplit(address)
        self.port, (self.token,) = parts.port, parse_qs(parts.query)["token"]

    def request(self, path, body=None, headers=None):
        connection = HTTPConnection("127.0.0.1", self.port, timeout=300)
        connection.request("GET" if body is None else "POST", path, body, headers or {})
        response = connection.getresponse()
        content = response.read().decode()
        connection.close()
        return response.status, content

    def ask(self, action, **body):
        status, content = self.request(f"/{self.token}/{action}", json.dumps(body))
        return json.loads(content) | {"status": status}

    def end_of(self, draft):
        news = {"stage": "started"}
        while news["stage"] in ("started", "compiling", "checked"):
            news = self.ask(f"news?after={news['stage']}", draft=draft)
        return news


@pytest.fixture
def serve():
    """Gives a client of a new server on a file."""
    running = []

    def start(file):
        server = Server(Bench(ProjectFile(file) if isinstance(file, Path) else file))
        running.append((server, threading.Thread(target=server.run, daemon=True)))
        running[-1][1].start()
        return Client(server.address)

    yield start
    for server, thread in running:
        server.stop()
        thread.join()
