#!/usr/bin/env python3
"""kad answers every family of the benchmark, and each one's twin, at a very small size."""

import json
import os
import subprocess
import sys
import unittest
from pathlib import Path


class Smoke(unittest.TestCase):
    def test_all_are_solved(self) -> None:
        run = [sys.executable, str(Path(__file__).with_name("run")), "--kad", os.environ["KAD"]]
        options = ["--no-peers", "--smoke", "--json", "--timeout", "60", "--variant", "1"]
        done = subprocess.run(run + options, capture_output=True, check=True)
        instances = json.loads(done.stdout)["instances"]
        self.assertEqual({row["holds"] for row in instances}, {True, False})
        for row in instances:
            self.assertEqual(row["runs"]["kad"][0]["status"], "solved", row["instance"])


if __name__ == "__main__":
    unittest.main()
