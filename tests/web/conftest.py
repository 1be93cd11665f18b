import json
import threading
from http.client import HTTPConnection
from typing import NamedTuple
from urllib.parse import urlsplit

import pytest

from tryouts.web.server import Server


class Reply(NamedTuple):
    status: int
    body: bytes
    headers: dict

    @property
    def json(self):
        return json.loads(self.body)


class App:
    def __init__(self, address):
        self.address = address
        _, self.host, _, self.query, _ = urlsplit(address)

    def send(self, method, target, body=None, **headers):
        connection = HTTPConnection(self.host, timeout=120)
        connection.request(method, target, body, headers)
        reply = connection.getresponse()
        return Reply(reply.status, reply.read(), dict(reply.getheaders()))

    def upload(self, text, name="t.csv"):
        return self.send("POST", f"/upload?{self.query}&name={name}", text.encode()).json["key"]

    def ask(self, path, key="example", costs=None, **flags):
        listed = {
            name.replace("_", "-"): v if type(v) is list else [v] for name, v in flags.items()
        }
        form = {"files": [key], "costs": costs, "flags": listed}
        return self.send("POST", f"/{path}?{self.query}", json.dumps(form))


@pytest.fixture
def app():
    server = Server()
    thread = threading.Thread(target=server.serve_until_stopped)
    thread.start()
    yield App(server.address)
    server.should_exit = True
    thread.join()
