"""A `kad serve` on a free port of the loopback, for the tests and the benchmark."""

import base64
import contextlib
import http.client
import json
import os
import subprocess
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple, TypeVar
from urllib.parse import urlsplit

ROOT = Path(__file__).resolve().parent.parent.parent
KAD = os.environ.get("KAD", str(ROOT / "build/kad"))
PATIENCE = 120  # seconds after which a test gives up; no test expects anything of the clock

TEXTBOOK = (ROOT / "programs/2-loops/02-division.kad").read_text()
ENDLESS = ("var x : 0..2 ^ 62\ntotal triple t: { x = 1 }\n"
           "while x > 0 do x := (x * x + 12345) % (2 ^ 61 - 1) end { x = 0 }")

T = TypeVar("T")


def wait_for(look: Callable[[], T], what: str) -> T:
    deadline = time.monotonic() + PATIENCE
    while not (found := look()):
        if time.monotonic() > deadline:
            raise AssertionError(f"gave up waiting for {what}")
        time.sleep(0.02)
    return found


def fragment(source: str) -> str:
    """The end of a link that carries the program."""
    return "#code=" + base64.urlsafe_b64encode(source.encode()).decode().rstrip("=")


class Reply(NamedTuple):
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    def json(self) -> Any:
        return json.loads(self.body)

    def verdicts(self) -> list[str]:
        return [item["verdict"] for item in self.json()["output"]["files"][0]["items"]]


def reply_on(connection: http.client.HTTPConnection) -> Reply:
    try:
        response = connection.getresponse()
        return Reply(response.status, response.headers, response.read())
    finally:
        connection.close()


class Playground:
    def __init__(self, *options: str, kad: str = KAD, **popen: Any) -> None:
        # In a session of its own, by which its workers are known even once they are orphans.
        self.process = subprocess.Popen([kad, "serve", "--port", "0", *options], text=True,
                                        stdout=subprocess.PIPE, start_new_session=True, **popen)
        assert self.process.stdout
        with self.process.stdout as output:
            self.url: str = output.readline().split()[-1]
        self.authority = urlsplit(self.url).netloc

    def __enter__(self) -> "Playground":
        return self

    def __exit__(self, *failure: object) -> None:
        if self.process.poll() is None:
            self.process.terminate()
            assert self.process.wait(PATIENCE) == 0

    def connect(self) -> http.client.HTTPConnection:
        return http.client.HTTPConnection(self.authority, timeout=PATIENCE)

    def request(self, method: str, path: str, body: Any = None,
                headers: dict[str, str] | None = None) -> Reply:
        connection = self.connect()
        connection.request(method, path, body,
                           {"Content-Type": "application/json"} | (headers or {}))
        return reply_on(connection)

    def send(self, operation: str, source: str, **fields: object) -> http.client.HTTPConnection:
        """Asks, and leaves the reply to `reply_on`."""
        connection = self.connect()
        connection.request("POST", f"/api/{operation}", json.dumps({"source": source} | fields),
                           {"Content-Type": "application/json"})
        return connection

    def ask(self, operation: str, source: str, **fields: object) -> Reply:
        return reply_on(self.send(operation, source, **fields))

    def workers(self, zombies: bool = True) -> list[int]:
        """Every process that descends from the server."""
        found = []
        for pid in (int(name) for name in os.listdir("/proc") if name.isdigit()):
            try:
                if pid == self.process.pid or os.getsid(pid) != self.process.pid:
                    continue
                if zombies or ") Z " not in Path(f"/proc/{pid}/stat").read_text():
                    found.append(pid)
            except OSError:
                continue
        return found

    def groups(self) -> set[int]:
        """For each request at work, the process that leads its group."""
        found = set()
        for pid in self.workers():
            with contextlib.suppress(ProcessLookupError):
                found.add(os.getpgid(pid))
        return found - {self.process.pid}
