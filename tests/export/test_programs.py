#!/usr/bin/env python3
"""Z3 and ABC confirm what kad says of each obligation in programs/.

They get a fixed amount of work for each. No answer may contradict kad, and most must come.
"""

import json
import os
import re
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Any, Iterator

EFFORT = int(os.environ.get("KAD_TEST_EFFORT", "1"))
LARGEST_EXPORT = 40_000 * EFFORT
LEAST_CONFIRMED = 0.6


def kad(*arguments: str) -> bytes:
    return subprocess.run([os.environ["KAD"], *arguments], capture_output=True).stdout


def triples() -> Iterator[tuple[str, dict[str, Any]]]:
    for file in json.loads(kad("verify", "--json", "programs"))["files"]:
        for item in file["items"]:
            if item["kind"] != "law":
                yield file["path"], item


def by_z3(path: str, item: dict[str, Any]) -> dict[int, str]:
    window = ["--int-bits", str(item["window"]["bits"])] if "window" in item else []
    script = kad("export", path, "--name", item["name"], *window)
    if len(script) > LARGEST_EXPORT:
        return {}
    claims = re.findall(rb"^; (\d+): .*: holds if (sat|unsat)$", script, re.MULTILINE)
    z3 = ["z3", "-in", f"-t:{2000 * EFFORT}", f"rlimit={100_000 * EFFORT}"]
    lines = subprocess.run(z3, input=script, capture_output=True).stdout.splitlines()
    assert len(lines) == len(claims), (path, lines)
    answers = {
        int(number): "holds" if line == good else "fails"
        for (number, good), line in zip(claims, lines)
        if line in (b"sat", b"unsat")
    }
    if item["verdict"] in ("proved", "bounded"):
        return answers
    # The window is not known here, and over all integers more can fail than inside it.
    return {
        number: status
        for number, status in answers.items()
        if status == "holds" or item["obligations"][number - 1]["status"] == "fails"
    }


def by_abc(path: str, item: dict[str, Any]) -> dict[int, str]:
    circuit = kad("export", path, "--name", item["name"], "--format", "aiger")
    if not 0 < len(circuit) <= LARGEST_EXPORT:
        return {}
    numbers = [int(number) for number in re.findall(rb"o\d+ (\d+): [a-z-]+, line \d+\n", circuit)]
    check = f"pdr -q -F {6 * EFFORT} -C {300 * EFFORT} -T {EFFORT}; print_status"
    script = "".join(f"read c.aig; cone -s -O {i}; {check}; " for i in range(len(numbers)))
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "c.aig").write_bytes(circuit)
        abc = subprocess.run(["berkeley-abc", "-s", "-c", script], cwd=folder, capture_output=True)
    statuses = re.findall(rb"Status = (-?\d)", abc.stdout)
    assert len(statuses) == len(numbers), (path, abc.stdout)
    return {
        number: "holds" if status == b"1" else "fails"
        for number, status in zip(numbers, statuses)
        if status != b"-1"
    }


class SecondOpinions(unittest.TestCase):
    def test_programs(self) -> None:
        decided = confirmed = 0
        for path, item in triples():
            opinions = [by_z3(path, item), by_abc(path, item)]
            for number, obligation in enumerate(item["obligations"], 1):
                if obligation["status"] == "unknown":
                    continue
                answers = {opinion[number] for opinion in opinions if number in opinion}
                self.assertLessEqual(answers, {obligation["status"]}, (path, item["name"], number))
                decided += 1
                confirmed += bool(answers)
        print(f"{confirmed} of {decided} obligations confirmed")
        self.assertGreater(confirmed, LEAST_CONFIRMED * decided)


if __name__ == "__main__":
    unittest.main()
