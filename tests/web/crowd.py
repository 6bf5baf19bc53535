"""Many clients at once, some with endless problems, for the load test and the benchmark."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

from playground import ENDLESS, TEXTBOOK, Playground, Reply

ENDLESS_SHARE = 5  # one client in so many


class Outcome(NamedTuple):
    endless: bool
    kind: str
    seconds: float


def kind_of(reply: Reply, endless: bool) -> str:
    """Fails on anything but the right answer or a clear refusal."""
    body = reply.json()
    if reply.status in (422, 503):
        assert "busy" in body["error"] or "time limit" in body["error"], body
        return "refused"
    assert reply.status == 200, body
    if "stopped" in body:
        return "stopped"
    assert reply.verdicts() == ["unknown" if endless else "proved"], body
    return "answered"


def crowd(server: Playground, clients: int, rounds: int, pause: float = 0) -> list[Outcome]:
    """All start at the same moment. Each waits for its reply, pauses, and asks again."""
    together = threading.Barrier(clients)

    def client(number: int) -> list[Outcome]:
        endless = number % ENDLESS_SHARE == 0
        outcomes = []
        together.wait()
        for _ in range(rounds):
            began = time.monotonic()
            reply = server.ask("verify", ENDLESS if endless else TEXTBOOK)
            outcomes.append(Outcome(endless, kind_of(reply, endless), time.monotonic() - began))
            time.sleep(pause)
        return outcomes

    with ThreadPoolExecutor(clients) as threads:
        return [each for outcomes in threads.map(client, range(clients)) for each in outcomes]
