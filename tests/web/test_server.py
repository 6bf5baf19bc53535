"""kad serve as an HTTP server: answers, refusals, limits, and what becomes of its workers."""

import json
import os
import re
import resource
import select
import signal
import subprocess
import tempfile
import unittest
from pathlib import Path

from playground import ENDLESS, KAD, PATIENCE, ROOT, TEXTBOOK, Playground, reply_on, wait_for

SANITIZED = "KAD_SANITIZED" in os.environ
QUESTION = json.dumps({"source": TEXTBOOK})
FOREVER = ("--timeout", "3600")


class Case(unittest.TestCase):
    def assert_refused(self, reply, status, words):
        self.assertEqual(reply.status, status, reply.body)
        self.assertIn(words, reply.json()["error"])


class Requests(Case):
    @classmethod
    def setUpClass(cls):
        cls.home = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        (cls.home / "private.kad").write_text("triple private: {true} skip {true}")
        environment = os.environ | {"KAD_CACHE": str(cls.home / "cache.db")}
        cls.server = cls.enterClassContext(Playground(
            *FOREVER, "--origin", "https://kad.example", cwd=cls.home, env=environment))

    def post(self, body=QUESTION, **headers):
        named = {name.replace("_", "-"): value for name, value in headers.items()}
        return self.server.request("POST", "/api/verify", body, named)

    def test_listens_on_the_loopback_alone(self):
        host, port = self.server.authority.split(":")
        self.assertEqual(host, "127.0.0.1")
        rows = [line.split() for line in Path("/proc/net/tcp").read_text().splitlines()]
        listening = [row[1] for row in rows if row[3] == "0A"]
        self.assertIn(f"0100007F:{int(port):04X}", listening)

    def test_the_page_has_all_that_it_refers_to(self):
        page = self.server.request("GET", "/")
        self.assertIn("default-src 'none'", page.headers["Content-Security-Policy"])
        references = re.findall(r'(?:src|href)="([^"]*)"', page.body.decode())
        self.assertIn("codemirror/codemirror.js", references)
        for reference in references:
            self.assertEqual(self.server.request("GET", "/" + reference).status, 200, reference)
        again = self.server.request("GET", "/", headers={"If-None-Match": page.headers["ETag"]})
        self.assertEqual((again.status, again.body), (304, b""))

    def test_examples_are_those_of_programs_without_the_course(self):
        programs = ROOT / "programs"
        paths = self.server.request("GET", "/examples.json").json()
        self.assertEqual([programs / path for path in paths], sorted(programs.glob("[0-9]*/*.kad")))
        for path in paths:
            self.assertEqual(self.server.request("GET", f"/examples/{path}").body,
                             (programs / path).read_bytes())
        self.assertEqual(self.server.request("GET", "/examples/course/sheet.kad").status, 404)

    def test_each_operation(self):
        def output(operation, source, **fields):
            return self.server.ask(operation, source, **fields).json()["output"]

        step = "var x : 0..2 {x < 2} x := x + 1 {x = 1}"
        self.assertEqual(self.server.ask("verify", step).verdicts(), ["refuted"])
        self.assertEqual(output("hover", step, line=1, column=22)["predicate"]["formula"], "x = 0")
        self.assertEqual(len(output("graph", step, **{"from": "x < 2"})["edges"]), 2)
        self.assertIn("Theorem", output("proof", TEXTBOOK, format="html"))

    def test_options(self):
        loop = "var p : bool {true} while p do skip end {not p}"
        for fields, verdict in [({}, "proved"), ({"total": True}, "refuted"),
                                ({"require_invariants": True}, "unproved")]:
            self.assertEqual(self.server.ask("verify", loop, **fields).verdicts(), [verdict])

    def test_an_error_in_the_program_is_an_answer(self):
        answer = self.server.ask("verify", "var x :").json()
        self.assertEqual(answer["status"], 2)
        self.assertEqual(answer["output"]["files"][0]["errors"][0]["column"], 8)

    def test_no_file_is_read_or_written(self):
        for path in "/private.kad", "/examples/../private.kad", "/%2e/private.kad":
            self.assert_refused(self.server.request("GET", path), 404, "no such page")
        for field in "path", "cache", "smt", "timeout":
            self.assert_refused(self.server.ask("verify", "", **{field: "private.kad"}), 400, field)
        for source in "private.kad", "":
            self.assertEqual(self.server.ask("verify", source).verdicts(), [])
        self.assertEqual(self.post().verdicts(), ["proved"])
        self.assertEqual(os.listdir(self.home), ["private.kad"])

    def test_other_origins_are_refused(self):
        for origin in "http://other.example", "null", "http://127.0.0.1:1", "http://kad.example":
            self.assert_refused(self.post(Origin=origin), 403, "other origins")
        for site in "cross-site", "same-site":
            self.assert_refused(self.post(Sec_Fetch_Site=site), 403, "other origins")
        self.assert_refused(self.post(Content_Type="text/plain"), 415, "application/json")
        for host in "other.example", "localhost.other.example", "127.0.0.1:80@other", "[::1":
            self.assert_refused(self.post(Host=host, Origin=f"http://{host}"), 403, "--origin")

    def test_its_own_origins_are_answered(self):
        for host in self.server.authority, "localhost:9000", "[::1]:9000":
            self.assertEqual(self.post(Host=host, Origin=f"http://{host}").status, 200)
        for host in self.server.authority, "kad.example":
            self.assertEqual(self.post(Host=host, Origin="https://kad.example").status, 200)
        link = self.server.request("GET", "/", headers={"Sec-Fetch-Site": "cross-site"})
        self.assertEqual(link.status, 200)

    def test_malformed_requests(self):
        for body in (b"", b"{", b"[]", b"{}", b'{"source": 1}', b'{"source": "\xff"}', b"[" * 9999,
                     b'{"source": "", "line": 0}', b'{"source": "", "name": null}'):
            self.assert_refused(self.post(body), 400, "")
        self.assert_refused(self.server.request("GET", "/api/verify"), 405, "method")
        self.assert_refused(self.server.request("POST", "/", "{}"), 405, "method")
        self.assert_refused(self.server.ask("export", TEXTBOOK), 404, "no such page")

    def test_size_limit(self):
        longest = QUESTION.ljust(128 << 10).encode()
        self.assertEqual(self.post(longest).status, 200)
        self.assert_refused(self.post(longest + b" "), 413, "128 KiB")
        self.assert_refused(self.post(iter([longest] * 10)), 413, "128 KiB")
        self.assert_refused(self.post(b"", Content_Length=str(1 << 40)), 413, "128 KiB")

    def test_one_connection_serves_many_requests(self):
        connection = self.server.connect()
        self.addCleanup(connection.close)
        for body, status in (QUESTION, 200), ("{", 400), (QUESTION, 200):
            connection.request("POST", "/api/verify", body, {"Content-Type": "application/json"})
            response = connection.getresponse()
            self.assertEqual((response.status, response.will_close), (status, False))
            response.read()


class Workers(Case):
    def start(self, *options):
        self.server = self.enterContext(Playground(*options))

    def occupy(self):
        """Returns a connection with endless work, and the process that does it."""
        connection = self.server.send("verify", ENDLESS)
        self.addCleanup(connection.close)
        return connection, wait_for(self.server.groups, "a worker").pop()

    def assert_no_workers(self):
        wait_for(lambda: not self.server.workers(), "the workers to go")

    def test_time_limit_is_for_the_whole_request(self):
        self.start("--timeout", "1")
        more = "".join(ENDLESS[ENDLESS.index("\n"):].replace(" t:", f" t{i}:") for i in range(500))
        reply = self.server.ask("verify", ENDLESS + more)
        if reply.status == 200:
            self.assertEqual(reply.json()["stopped"], "time")
            self.assertLessEqual(set(reply.verdicts()), {"unknown"})
        else:
            self.assert_refused(reply, 422, "time limit")
        self.assert_no_workers()

    def test_a_worker_that_hangs_is_killed(self):
        self.start(*FOREVER, "--workers", "1")
        connection, worker = self.occupy()
        os.kill(worker, signal.SIGSTOP)
        waiting = self.server.send("verify", TEXTBOOK)
        self.assert_refused(reply_on(connection), 503, "busy")
        self.assertEqual(reply_on(waiting).verdicts(), ["proved"])
        self.assert_no_workers()

    def test_a_worker_that_dies_costs_one_request(self):
        self.start(*FOREVER)
        connection, worker = self.occupy()
        os.kill(worker, signal.SIGKILL)
        self.assert_refused(reply_on(connection), 500, "without an answer")
        self.assertEqual(self.server.ask("verify", TEXTBOOK).verdicts(), ["proved"])
        self.assert_no_workers()

    def test_memory_limit(self):
        self.start(*FOREVER, "--memory", "16")
        reply = self.server.ask("verify", "var x : 0..9 {true} skip "
                                          "{forall i in 0..999999 : x * i != 1000003 + i}")
        self.assertIn(b"memory limit", reply.body)

    @unittest.skipIf(SANITIZED, "the sanitizers' shadow memory defeats any cap")
    def test_the_kernel_keeps_the_limits(self):
        self.start(*FOREVER, "--memory", "128")
        _, worker = self.occupy()
        for limit, most in [(resource.RLIMIT_DATA, 256 << 20), (resource.RLIMIT_FSIZE, 8 << 20),
                            (resource.RLIMIT_CPU, 3605)]:
            wait_for(lambda: 0 < resource.prlimit(worker, limit)[1] <= most, f"limit {limit}")

    def test_a_full_queue_refuses_while_the_work_goes_on(self):
        self.start(*FOREVER, "--workers", "1", "--queue", "0")
        connection, _ = self.occupy()
        reply = self.server.ask("verify", TEXTBOOK)
        self.assert_refused(reply, 503, "busy")
        self.assertEqual(reply.headers["Retry-After"], "1")
        self.assertEqual(self.server.request("GET", "/").status, 200)
        self.assertEqual(select.select([connection.sock], [], [], 0)[0], [])

    def test_long_work_makes_room_for_those_who_wait(self):
        self.start(*FOREVER, "--workers", "1")
        connection, _ = self.occupy()
        self.assertEqual(self.server.ask("verify", TEXTBOOK).verdicts(), ["proved"])
        self.assertIn(b"busy", reply_on(connection).body)

    def test_work_ends_when_its_client_goes(self):
        self.start(*FOREVER)
        connection, _ = self.occupy()
        connection.close()
        self.assert_no_workers()

    def test_stopping_tells_the_clients_and_ends_the_workers(self):
        self.start(*FOREVER)
        connection, _ = self.occupy()
        self.server.process.send_signal(signal.SIGINT)
        self.assert_refused(reply_on(connection), 503, "stopping")
        self.assertEqual(self.server.process.wait(PATIENCE), 0)
        self.assertEqual(self.server.workers(), [])

    def test_workers_die_with_a_killed_server(self):
        self.start(*FOREVER)
        self.occupy()
        self.server.process.kill()
        self.server.process.wait()
        wait_for(lambda: not self.server.workers(zombies=False), "the workers to die")

    def test_a_port_in_use(self):
        self.start()
        second = subprocess.run([KAD, "serve", "--port", self.server.authority.split(":")[1]],
                                capture_output=True, text=True, timeout=PATIENCE)
        self.assertEqual((second.returncode, second.stdout), (2, ""))
        self.assertIn("--port 0 takes any free port", second.stderr)


if __name__ == "__main__":
    unittest.main()
