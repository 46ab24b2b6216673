"""Only the page at the printed address gets an answer."""

import secrets

from starlette.datastructures import Headers, MutableHeaders, QueryParams
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from talud.io.access import limits

# Room for the largest project file, with the escapes of JSON.
LARGEST_REQUEST = 8 * limits.MEGABYTE

_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; "
    "img-src 'self'; connect-src 'self'; frame-ancestors 'none'; base-uri 'none'; "
    "form-action 'none'",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


class Guard:
    """The page has the token in its query, and all else has it as the first part of its path.

    The Host keeps out a foreign name that points at this machine, and the Origin a foreign page.
    """

    def __init__(self, app: ASGIApp, token: str, port: int) -> None:
        self._app, self._token = app, token.encode()
        self._hosts = {f"{name}:{port}" for name in ("127.0.0.1", "localhost")}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        if scope["type"] == "http":
            refusal = self._refusal(scope)
            answer = PlainTextResponse(*refusal) if refusal else self._app
            await answer(scope, receive, with_headers)

    def _refusal(self, scope: Scope) -> tuple[str, int] | None:
        headers = Headers(scope=scope)
        if (host := headers.get("host", "").lower()) not in self._hosts:
            return "This is not the address that talud serve printed.", 403
        if headers.get("origin", f"http://{host}") != f"http://{host}":
            return "Only the workbench's own page may ask this.", 403
        in_query = QueryParams(scope["query_string"]).get("token", "")
        given = scope["path"][1:].partition("/")[0] or in_query
        if not secrets.compare_digest(given.encode(errors="replace"), self._token):
            return "Open the whole address that talud serve printed, with its token.", 403
        if "transfer-encoding" in headers:
            return "A request must state its length.", 411
        if int(headers.get("content-length", 0)) > LARGEST_REQUEST:
            return f"A request may be {LARGEST_REQUEST // limits.MEGABYTE} MB at most.", 413
        return None
