"""Every true triple in programs/ has a derivation that checks, and an outline that verifies."""

import json
import os
import subprocess
import unittest
from pathlib import Path


def kad(*arguments, text=None):
    command = [os.environ["KAD"], *map(str, arguments), "--timeout", "1500"]
    return subprocess.run(command, input=text, capture_output=True, encoding="utf-8")


def triples():
    for file in sorted([*Path("programs").rglob("*.kad"), *Path("tests/proof").glob("*.kad")]):
        for item in json.loads(kad("verify", "--json", file).stdout)["files"][0]["items"]:
            if item["kind"] != "law":
                yield file, item["name"], item["verdict"]


class Programs(unittest.TestCase):
    def output(self, *arguments, text=None):
        done = kad(*arguments, text=text)
        self.assertEqual(done.returncode, 0, done.stdout[:2000] + done.stderr)
        return done.stdout

    def test_just_the_true_triples_have_proofs(self):
        verdicts = set()
        for file, name, verdict in triples():
            verdicts.add(verdict)
            with self.subTest(file=file, name=name):
                proof = ["proof", file, "--name", name, "--format"]
                if verdict == "refuted":
                    self.assertEqual(kad(*proof, "json").returncode, 1)
                    continue
                derivation = self.output(*proof, "json")
                self.output("check", "-", "--against", file, "--name", name, text=derivation)
                outline = self.output(*proof, "outline")
                self.output("verify", "-", "--require-invariants", "--no-cache", text=outline)
        self.assertEqual(verdicts, {"proved", "bounded", "unproved", "refuted"})

    def test_one_example_has_every_rule(self):
        steps = json.loads(self.output("proof", "tests/proof/statements.kad", "--json"))["steps"]
        self.assertEqual(len({step["rule"] for step in steps}), 15)


if __name__ == "__main__":
    unittest.main()
