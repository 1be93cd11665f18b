"""The addresses that the page calls."""

import asyncio
import json
from collections.abc import Awaitable, Callable
from functools import partial
from importlib import resources
from typing import Any

from starlette.applications import Starlette
from starlette.requests import ClientDisconnect, Request
from starlette.responses import HTMLResponse, Response
from starlette.routing import Route

from tryouts.settings.declaring import Stage
from tryouts.settings.situations import SITUATIONS
from tryouts.support.progress import Stopped
from tryouts.views import markup
from tryouts.web import uploads
from tryouts.web.controls import CONTROLS, Refusal, as_labels
from tryouts.web.desk import Desk
from tryouts.web.form import Form
from tryouts.web.guards import TooLargeError, body_within
from tryouts.web.jobs import Job, Queue

Endpoint = Callable[[Request], Awaitable[Response]]
_MOST_FORM_BYTES = 1 << 20
_ASSETS = {
    "parts.css": ("tryouts.views", "templates", "text/css"),
    "app.css": ("tryouts.web", "static", "text/css"),
    "app.js": ("tryouts.web", "static", "text/javascript"),
}
TOO_LARGE = (
    f"A file may take {uploads.MOST_BYTES >> 20} MB here, and this one is larger. Name it when you "
    "start the app, as in: tryouts app FILE"
)


def application(desk: Desk, queue: Queue, token: str) -> Starlette:
    async def home(_: Request) -> Response:
        start = {
            "named": [{"key": key, "name": file.name} for key, file in desk.uploads.named.items()],
            "mostBytes": uploads.MOST_BYTES,
            "tooLarge": TOO_LARGE,
        }
        values = {"controls": CONTROLS, "reading": Stage.READING, "situations": SITUATIONS}
        return HTMLResponse(
            markup.render("app.html", as_labels, token=token, start=start, **values)
        )

    async def upload(request: Request) -> Response:
        content = await body_within(request, uploads.MOST_BYTES)
        return _json({"key": desk.uploads.add(request.query_params.get("name", ""), content)})

    async def progress(_: Request) -> Response:
        return _json(queue.latest.progress)

    questions = (desk.guess, desk.columns, desk.team, desk.more, desk.report, desk.csv)
    routes = [
        Route("/", home),
        Route("/progress", progress),
        Route("/upload", upload, methods=["POST"]),
        *(Route(f"/{name}", _asset(name)) for name in _ASSETS),
        *(Route(f"/{one.__name__}", _queued(one, queue), methods=["POST"]) for one in questions),
    ]
    handled = (Refusal, TooLargeError, Stopped, ClientDisconnect)
    return Starlette(routes=routes, exception_handlers=dict.fromkeys(handled, _failure))


def _asset(name: str) -> Endpoint:
    package, folder, kind = _ASSETS[name]
    content = resources.files(package).joinpath(folder, name).read_bytes()

    async def serve(_: Request) -> Response:
        return Response(content, media_type=kind)

    return serve


def _queued(work: Callable[[Form, Job], dict[str, Any]], queue: Queue) -> Endpoint:
    async def serve(request: Request) -> Response:
        body = await body_within(request, _MOST_FORM_BYTES)
        try:
            sent = json.loads(body)
        except (ValueError, RecursionError):
            sent = None
        return _json(await asyncio.wrap_future(queue.start(partial(work, Form.parse(sent)))))

    return serve


async def _failure(_: Request, error: Exception) -> Response:
    if isinstance(error, Refusal):
        return _json({"error": str(error), "control": error.control}, 400)
    if isinstance(error, TooLargeError):
        return _json({"error": TOO_LARGE, "control": "files"}, 413)
    return _json(
        {
            "error": "Another tab of this app took over. Press See the team to try again.",
            "control": None,
        },
        409,
    )


def _json(content: dict[str, Any], status: int = 200) -> Response:
    return Response(json.dumps(content), status, media_type="application/json")
