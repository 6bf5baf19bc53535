"""The program with a store under stress: no verdict may change, and no committed result be lost."""

import json
import os
import resource
import shutil
import signal
import sqlite3
import subprocess
import tempfile
import time
import unittest
from contextlib import closing
from pathlib import Path
from typing import Any

NOBODY = 65534


def program(first: int, count: int) -> str:
    """Triples that all differ. Those with an odd number are false."""
    return "var x : 0..9999\n" + "".join(
        f"triple t{n}: {{ x <= {n} }} x := x + {1 + n % 2} {{ x <= {n + 1} }}\n"
        for n in range(first, first + count)
    )


class Stress(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.store = self.folder / "store" / "cache.db"
        self.store.parent.mkdir()
        self.kad = os.environ["KAD"]

    def start(self, first: int, count: int, *options: str, **how: Any) -> "subprocess.Popen[str]":
        command = [self.kad, "verify", "--json", "--cache", str(self.store), *options]
        return subprocess.Popen(
            [*command, "-e", program(first, count)],
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            **how,
        )

    def finish(self, process: "subprocess.Popen[str]", warning: str = "") -> list[Any]:
        """Checks the verdicts and the warning, and returns the items."""
        output, messages = process.communicate(timeout=300)
        self.assertEqual(process.returncode, 1, messages)
        self.assertRegex(messages, rf"\A.*warning.*{warning}.*\n\Z" if warning else r"\A\Z")
        items: list[Any] = json.loads(output)["files"][0]["items"]
        for item in items:
            self.assertEqual(item["verdict"], "refuted" if int(item["name"][1:]) % 2 else "proved")
        return items

    def cached(self, first: int, count: int, warning: str = "", **how: Any) -> int:
        items = self.finish(self.start(first, count, **how), warning)
        self.assertEqual(len(items), count)
        return sum(item["cached"] for item in items)

    def cache(self, *arguments: str) -> int:
        command = [self.kad, "cache", *arguments, "--cache", str(self.store)]
        return subprocess.run(command, capture_output=True).returncode

    def sql(self, statement: str) -> list[Any]:
        with closing(sqlite3.connect(self.store, isolation_level=None)) as database:
            return database.execute(statement).fetchall()

    def test_sixteen_processes_at_once(self) -> None:
        for process in [self.start(10 * n, 30) for n in range(16)]:
            self.finish(process)
        self.assertEqual(self.cached(0, 180), 180)
        self.assertEqual(self.sql("PRAGMA integrity_check"), [("ok",)])

    def test_kill_during_a_write(self) -> None:
        self.cached(0, 20)
        journal = Path(f"{self.store}-journal")
        # A reader keeps the writer from committing, so the kill is sure to hit its transaction.
        with closing(sqlite3.connect(self.store, isolation_level=None)) as reader:
            reader.execute("BEGIN")
            reader.execute("SELECT count(*) FROM results").fetchall()
            with self.start(20, 20) as process:
                while not journal.exists():
                    self.assertIsNone(process.poll())
                    time.sleep(0.005)
                process.kill()
        self.assertEqual(process.returncode, -signal.SIGKILL)
        self.assertEqual(self.cached(0, 40), 20)
        self.assertEqual(self.cached(0, 40), 40)

    def test_no_room(self) -> None:
        self.cached(0, 20)
        size = self.store.stat().st_size

        def limit() -> None:
            resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))

        self.assertEqual(self.cached(0, 300, "store", preexec_fn=limit), 20)
        self.assertEqual(self.cached(0, 20), 20)
        self.assertEqual(self.sql("PRAGMA integrity_check"), [("ok",)])

    def test_read_only_folder(self) -> None:
        self.cached(0, 20)
        self.sql("UPDATE results SET used = 0")
        how: dict[str, Any] = {}
        if os.geteuid() == 0:  # whom permissions do not stop
            self.kad = shutil.copy(self.kad, self.folder)
            self.folder.chmod(0o755)
            how = {"user": NOBODY, "group": NOBODY, "extra_groups": [], "cwd": self.folder}
        self.store.parent.chmod(0o555)
        for mode in 0o666, 0o444:
            self.store.chmod(mode)
            self.assertEqual(self.cached(0, 20, **how), 20)
            self.assertEqual(self.cached(0, 30, "read-only", **how), 20)
        self.store = self.store.parent / "new" / "cache.db"
        self.assertEqual(self.cached(0, 20, "Permission denied", **how), 0)

    def test_damaged_file(self) -> None:
        self.cached(0, 100)
        sound = self.store.read_bytes()
        for damaged in sound[:5000], sound[:100] + b"\xee" * (len(sound) - 100):
            self.store.write_bytes(damaged)
            self.assertEqual(self.cached(0, 100, "damaged"), 0)
            self.assertEqual(self.cache("stats"), 2)
            self.assertEqual(self.cache("clear"), 0)
            self.assertEqual(self.cached(0, 100), 0)
            self.assertEqual(self.cached(0, 100), 100)

    def test_altered_results(self) -> None:
        self.cached(0, 20)
        self.sql("UPDATE results SET result = 'holds', evidence = x''")
        self.assertLessEqual(self.cached(0, 20, "damaged"), 10)
        self.assertEqual(self.cached(0, 20), 20)

    def assert_left_alone(self, warning: str) -> None:
        before = self.store.read_bytes(), self.store.stat().st_mtime_ns
        self.assertEqual(self.cached(0, 20, warning), 0)
        other = self.folder / "other.db"
        self.finish(self.start(0, 2, "--cache", str(other)))
        for arguments in ["stats"], ["list"], ["prune"], ["clear"], ["merge", str(other)]:
            self.assertEqual(self.cache(*arguments), 2)
        self.assertEqual((self.store.read_bytes(), self.store.stat().st_mtime_ns), before)
        self.assertEqual(list(self.store.parent.iterdir()), [self.store])

    def test_another_programs_database(self) -> None:
        self.sql("CREATE TABLE results (student, mark)")
        self.assert_left_alone("another program")

    def test_newer_format(self) -> None:
        self.cached(0, 20)
        self.sql("PRAGMA user_version = 99")
        self.assert_left_alone("newer")

    def test_shards_under_gnu_parallel(self) -> None:
        (self.folder / "all.kad").write_text(program(0, 42))
        share = '"$KAD" verify --json --shard {}/4 --cache share-{}.db all.kad > share-{}.json'

        def names_by_share() -> list[list[str]]:
            subprocess.run(
                ["parallel", "--plain", share, ":::", *"1234"],
                cwd=self.folder,
                env=os.environ | {"HOME": str(self.folder)},
            )
            reports = [json.loads((self.folder / f"share-{n}.json").read_text()) for n in "1234"]
            return [[item["name"] for item in report["files"][0]["items"]] for report in reports]

        shares = names_by_share()
        self.assertCountEqual(sum(shares, []), [f"t{n}" for n in range(42)])
        self.assertEqual(sorted(map(len, shares)), [10, 10, 11, 11])
        self.assertEqual(names_by_share(), shares)
        self.assertEqual(self.cache("merge", *map(str, self.folder.glob("share-*.db"))), 0)
        self.assertEqual(self.cached(0, 42), 42)


if __name__ == "__main__":
    unittest.main()
