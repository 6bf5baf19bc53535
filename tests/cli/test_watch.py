"""kad verify --watch follows edits, renames and new files, and drops stale work."""

import os
import signal
import subprocess
import tempfile
import unittest
from pathlib import Path

KAD = os.environ.get("KAD", "build/kad")
ENDLESS = ("var x : 0..2 ^ 62 triple quick: skip total triple slow: { x = 1 }\n"
           "while x > 0 do x := (x * x + 12345) % (2 ^ 61 - 1) end { x = 0 }")


class Watch(unittest.TestCase):
    def test_changes(self):
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        file = folder / "a.kad"
        file.write_text("triple first: b := true { b }")
        kad = self.enterContext(subprocess.Popen(
            [KAD, "verify", "--watch", "--no-cache", "--timeout", "3600", folder],
            stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True))
        self.addCleanup(kad.kill)

        def see(words):
            self.assertTrue(any(words in line for line in kad.stdout), words)

        see("first: proved")
        file.write_text("triple first: b := true { !b }")
        see("first: refuted")
        (folder / ".saving").write_text(ENDLESS)
        (folder / ".saving").rename(file)
        see("quick: proved")
        file.write_text("triple broken: b :=")
        see("error:")
        (folder / "b.kad").write_text("triple added: skip")
        see("added: proved")
        kad.send_signal(signal.SIGINT)
        self.assertEqual(kad.wait(), -signal.SIGINT)

    def test_standard_input_cannot_be_watched(self):
        run = subprocess.run([KAD, "verify", "--watch", "-"], capture_output=True, text=True)
        self.assertEqual(run.returncode, 2)
        self.assertIn("--watch needs files", run.stderr)


if __name__ == "__main__":
    unittest.main()
