#!/usr/bin/env python3
"""The program on work that does not end: its progress line, Ctrl-C, and the limits."""

import json
import os
import pty
import re
import signal
import subprocess
import tempfile
import time
import unittest
from pathlib import Path
from typing import Any

# `endless` is true, since the number is a prime, and beyond every strategy.
SOURCE = """
var x, y : 2..2^60
triple quick: { x < 5 } x := x + 1 { x <= 5 }
triple endless: { true } skip { x * y != 2^89 - 1 }
triple later: { x < 7 } x := x + 1 { x <= 7 }
"""
PATIENCE = 120


def living(session: int) -> list[int]:
    """The processes of a session, but for those that have died and wait to be reaped."""
    found = []
    for stat in Path("/proc").glob("[0-9]*/stat"):
        try:
            state, _, _, their_session = stat.read_text().rpartition(")")[2].split()[:4]
        except (OSError, ValueError):
            continue
        if int(their_session) == session and state != "Z":
            found.append(int(stat.parent.name))
    return found


class Limits(unittest.TestCase):
    def setUp(self) -> None:
        self.store = Path(self.enterContext(tempfile.TemporaryDirectory())) / "cache.db"

    def start(self, *options: str, stderr: int = subprocess.PIPE) -> "subprocess.Popen[str]":
        kad = subprocess.Popen(
            [os.environ["KAD"], "verify", "--json", "--cache", str(self.store), *options],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=stderr,
            text=True,
            env=os.environ | {"TERM": "xterm"},
            start_new_session=True,
        )
        self.enterContext(kad)
        self.addCleanup(kad.kill)
        return kad

    def items(self, kad: "subprocess.Popen[str]") -> dict[str, Any]:
        output, self.messages = kad.communicate(timeout=PATIENCE)
        self.assertEqual(living(kad.pid), [])
        return {item["name"]: item for item in json.loads(output)["files"][0]["items"]}

    def wait_for_processes(self, kad: "subprocess.Popen[str]", workers: bool) -> None:
        deadline = time.monotonic() + PATIENCE
        while bool(set(living(kad.pid)) - {kad.pid}) != workers:
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.01)

    def test_control_c_keeps_what_is_finished(self) -> None:
        kad = self.start("--timeout", "1000", "-e", SOURCE)
        self.wait_for_processes(kad, workers=True)
        os.killpg(kad.pid, signal.SIGINT)  # as a terminal does
        verdicts = {name: item["verdict"] for name, item in self.items(kad).items()}
        self.assertEqual(verdicts, {"quick": "proved", "endless": "unknown"})
        self.assertEqual(kad.returncode, -signal.SIGINT)
        self.assertIn("interrupted", self.messages)
        self.assertTrue(self.items(self.start("--name", "quick", "-e", SOURCE))["quick"]["cached"])

    def test_workers_die_with_a_killed_program(self) -> None:
        kad = self.start("--timeout", "1000", "-e", SOURCE)
        self.wait_for_processes(kad, workers=True)
        kad.kill()
        self.wait_for_processes(kad, workers=False)

    def test_a_terminal_gets_a_progress_line(self) -> None:
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        self.addCleanup(os.close, terminal)
        kad = self.start("--timeout", "1000", "-e", SOURCE, stderr=terminal)
        shown = b""
        while not re.search(rb"\rendless: \d+ s, \w+/\w+", shown):
            shown += os.read(screen, 4096)
        kad.send_signal(signal.SIGINT)
        while b"interrupted" not in shown:
            shown += os.read(screen, 4096)
        self.assertIn(b"\r\x1b[Kkad: interrupted", shown)

    def test_the_time_limit_costs_one_item(self) -> None:
        kad = self.start("--timeout", "1.3", "-e", SOURCE)
        verdicts = [item["verdict"] for item in self.items(kad).values()]
        self.assertEqual(verdicts, ["proved", "unknown", "proved"])
        self.assertEqual((kad.returncode, self.messages), (3, ""))

    def test_the_memory_limit_holds_for_libraries(self) -> None:
        kad = self.start("--memory", "20", "--engine", "bdd", "--name", "endless", "-e", SOURCE)
        self.assertIn("memory", self.items(kad)["endless"]["reason"])


if __name__ == "__main__":
    unittest.main()
