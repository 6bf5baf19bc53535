"""A hundred clients at once each get an answer or a clear refusal, and leave nothing behind."""

import os
import unittest

from crowd import crowd
from playground import TEXTBOOK, Playground, wait_for


class Load(unittest.TestCase):
    def test_a_hundred_clients(self):
        with Playground("--workers", "4", "--queue", "16", "--timeout", "5") as server:
            def files():
                return len(os.listdir(f"/proc/{server.process.pid}/fd"))

            at_first = files()
            outcomes = crowd(server, clients=100, rounds=3)
            self.assertEqual(len(outcomes), 300)
            self.assertTrue(any(outcome.kind != "refused" for outcome in outcomes))
            wait_for(lambda: not server.workers(), "the workers to go")
            wait_for(lambda: files() == at_first, "the files to be closed")
            self.assertEqual(server.ask("verify", TEXTBOOK).verdicts(), ["proved"])


if __name__ == "__main__":
    unittest.main()
