"""The routes, on the loopback address."""

import asyncio
import json
import os
import secrets
import socket
import time
from collections.abc import Callable
from importlib.resources import files
from typing import Any

import uvicorn
from pydantic import ValidationError
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import HTMLResponse, Response
from starlette.routing import Route

from talud.errors import InputError, TaludError
from talud.results import plain
from talud.workbench.bench import Ask, Bench, OutdatedError, Reply
from talud.workbench.guard import Guard
from talud.workbench.opened import ChangedOnDiskError

# By suffix, as the registry of Windows may have another type for .js.
_TYPES = {"js": "text/javascript", "css": "text/css", "svg": "image/svg+xml"}
_ACTIONS = ("file", "edit", "view", "level", "probe", "save", "convert", "report")
_STATUS = {ChangedOnDiskError: 409, OutdatedError: 410}
_LONGEST_WAIT, _GLANCE = 20.0, 0.005  # s


class Server:
    """It listens from the moment that it is made, and answers once it runs."""

    def __init__(self, bench: Bench, port: int = 0) -> None:
        self._bench, self._token = bench, secrets.token_urlsafe(24)
        try:
            self._socket = socket.create_server(("127.0.0.1", port))
        except OSError as error:
            raise InputError(
                f"Cannot listen on port {port} ({os.strerror(error.errno or 0)}). "
                "Give another, or leave it out for a free one."
            ) from None
        port = self._socket.getsockname()[1]
        self.address = f"http://127.0.0.1:{port}/?token={self._token}"
        folder = files("talud.workbench") / "static"
        self._assets = {each.name: each.read_bytes() for each in folder.iterdir()}
        routes = [
            Route("/", self._page),
            Route("/{token}/news", self._news, methods=["POST"]),
            Route("/{token}/{action}", self._act, methods=["POST"]),
            Route("/{token}/static/{name}", self._asset),
        ]
        config = uvicorn.Config(
            Guard(Starlette(routes=routes), self._token, port),
            http="h11",
            ws="none",
            lifespan="off",
            log_level="error",
            proxy_headers=False,
            timeout_graceful_shutdown=2,
        )
        self._server = uvicorn.Server(config)
        # Or the body of each reply would wait 40 ms for the receipt of its head.
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)

    def run(self) -> None:
        """Until Ctrl-C, or `stop`."""
        try:
            self._server.run([self._socket])
        finally:
            self._bench.stop()
            self._socket.close()

    def stop(self) -> None:
        self._server.should_exit = True

    async def _page(self, _: Request) -> Response:
        return HTMLResponse(self._assets["index.html"].decode().replace("{token}", self._token))

    async def _asset(self, request: Request) -> Response:
        name = request.path_params["name"]
        if name not in self._assets or (kind := _TYPES.get(name.rpartition(".")[2])) is None:
            return _json({"message": "There is no such file."}, 404)
        return Response(self._assets[name], media_type=kind)

    async def _act(self, request: Request) -> Response:
        if (action := request.path_params["action"]) not in _ACTIONS:
            return _json({"message": "There is no such request."}, 404)
        body = await request.body()
        return await run_in_threadpool(_answer, getattr(self._bench, action), body)

    async def _news(self, request: Request) -> Response:
        """Waits until the job has passed the stage that the page knows."""
        body, known = await request.body(), request.query_params.get("after")
        end = time.monotonic() + _LONGEST_WAIT
        try:
            job = self._bench.draft(Ask.model_validate_json(body).draft).job
        except (OutdatedError, ValidationError):
            return _json({"stage": "stopped"})
        while job.news["stage"] == known and time.monotonic() < end:
            if self._server.should_exit:
                break
            await asyncio.sleep(_GLANCE)
        return _json(job.news)


def _answer(action: Callable[[Ask], Reply], body: bytes) -> Response:
    try:
        ask = Ask.model_validate_json(body)
    except ValidationError:
        return _json({"message": "This request is not one of the page. Load it again."}, 400)
    try:
        return _json(action(ask))
    except TaludError as error:
        return _json({"message": str(error)}, _STATUS.get(type(error), 422))


def _json(reply: Any, status: int = 200) -> Response:
    return Response(json.dumps(plain(reply)), status, media_type="application/json")
