"""Listen on this computer alone, until Ctrl-C."""

import secrets
import socket
from collections.abc import Iterable
from types import FrameType

import uvicorn

from tryouts.errors import OptionError
from tryouts.messages import N, setting
from tryouts.tables.formats.files.decoding import File
from tryouts.web.desk import Desk
from tryouts.web.guards import Guard
from tryouts.web.jobs import Queue
from tryouts.web.routes import application
from tryouts.web.uploads import Uploads

_LOOPBACK = "127.0.0.1"
_PARTING_SECONDS = 2


class Server(uvicorn.Server):
    """It listens once it is made, so its address can be opened before it runs."""

    def __init__(self, files: Iterable[File] = (), port: int = 0) -> None:
        try:
            self.listener = socket.create_server((_LOOPBACK, port))
        except OSError as error:
            raise OptionError(
                f"The app cannot listen on port {port}: {error.strerror}. Choose another with ",
                setting("port", N),
                ", or leave that out to get a free one.",
                code="port_in_use",
            ) from error
        port, token = self.listener.getsockname()[1], secrets.token_urlsafe(24)
        self.address = f"http://{_LOOPBACK}:{port}/?token={token}"
        self.queue = Queue()
        app = Guard(application(Desk(Uploads(files)), self.queue, token), port=port, token=token)
        config = uvicorn.Config(
            app,
            ws="none",
            lifespan="off",
            log_config=None,
            access_log=False,
            proxy_headers=False,
            timeout_graceful_shutdown=_PARTING_SECONDS,
        )
        super().__init__(config)

    def serve_until_stopped(self) -> None:
        with self.listener:
            self.run([self.listener])

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        self.queue.stop()
        super().handle_exit(sig, frame)
