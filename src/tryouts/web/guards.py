"""Only the person who started the app may use it: no other user, and no other page in a browser."""

import hmac

from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; "
        "img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "Cache-Control": "no-store",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


class Guard:
    def __init__(self, app: ASGIApp, *, port: int, token: str) -> None:
        self.app, self.token = app, token.encode()
        # A browser leaves out the usual port.
        self.hosts = {f"{name}:{port}".removesuffix(":80") for name in ("127.0.0.1", "localhost")}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        fault = self._fault(Request(scope))
        app = self.app if fault is None else PlainTextResponse(fault, 403)
        await app(scope, receive, send_with_headers)

    def _fault(self, request: Request) -> str | None:
        # Another site can point its own name at this computer, but that name is then the Host.
        if (host := request.headers.get("host")) not in self.hosts:
            return "This app answers only at the address that it printed."
        if request.headers.get("origin", f"http://{host}") != f"http://{host}":
            return "This app answers only its own page."
        if not hmac.compare_digest(request.query_params.get("token", "").encode(), self.token):
            return "Open the whole address that tryouts app printed, with its token."
        return None


class TooLargeError(Exception):
    pass


async def body_within(request: Request, most: int) -> bytes:
    """The stated length may be absent or false, so the bytes are counted too."""
    if int(request.headers.get("content-length", 0)) > most:
        raise TooLargeError
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > most:
            raise TooLargeError
    return bytes(body)
