"""kad lsp against a client that also sends what no editor should."""

import json
import os
import subprocess
import unittest

KAD = os.environ.get("KAD", "build/kad")
URI = "untitled:1"
DOCUMENT = {"textDocument": {"uri": URI}}
ENDLESS = ("var x : 0..2 ^ 62\ntotal triple t: { x = 1 }\n"
           "while x > 0 do x := (x * x + 12345) % (2 ^ 61 - 1) end { x = 0 }")


def position(line, character):
    return {"line": line, "character": character}


def at(line, character):
    return DOCUMENT | {"position": position(line, character)}


class Session(unittest.TestCase):
    def setUp(self):
        self.server = self.enterContext(subprocess.Popen(
            [KAD, "lsp", "--no-cache", "--timeout", "3600"],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE))
        self.version = 0

    def write(self, *bodies):
        for body in bodies:
            data = body if isinstance(body, bytes) else json.dumps(body).encode()
            self.server.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(data), data))
        self.server.stdin.flush()

    def read(self):
        length = int(self.server.stdout.readline().split(b":")[1])
        self.server.stdout.readline()
        return json.loads(self.server.stdout.read(length))

    def reply(self):
        while "id" not in (message := self.read()):
            pass
        return message

    def ask(self, method, params=None):
        self.write({"jsonrpc": "2.0", "id": method, "method": method, "params": params})
        return self.reply()

    def change(self, text):
        self.version += 1
        document = {"uri": URI, "version": self.version}
        if self.version == 1:
            self.ask("initialize", {"capabilities": {}})
            return {"method": "textDocument/didOpen",
                    "params": {"textDocument": document | {"text": text}}}
        return {"method": "textDocument/didChange",
                "params": {"textDocument": document, "contentChanges": [{"text": text}]}}

    def diagnose(self, text):
        self.write(self.change(text))
        while (params := self.read().get("params", {})).get("version") != self.version:
            pass
        return params["diagnostics"]

    def test_life_cycle(self):
        self.assertEqual(self.ask("textDocument/hover")["error"]["code"], -32002)
        self.assertTrue(self.ask("initialize")["result"]["capabilities"]["hoverProvider"])
        self.assertEqual(self.ask("no/such")["error"]["code"], -32601)
        self.assertIsNone(self.ask("shutdown")["result"])
        self.assertEqual(self.ask("textDocument/hover")["error"]["code"], -32600)
        self.write({"method": "exit"})
        self.assertEqual(self.server.wait(), 0)

    def test_bad_messages_do_not_end_the_session(self):
        self.diagnose("x := 1")
        for body, code in ((b"{", -32700), (b'"\xff"', -32700),
                           (b"[" * 10 ** 5, -32700), (b"3", -32600)):
            self.write(body)
            self.assertEqual(self.read()["error"]["code"], code)
        for params in (None, 3, {"textDocument": {"uri": 1, "text": []}},
                       at(2 ** 60, -5) | {"contentChanges": [], "range": 0}):
            for method in ("didOpen", "didChange"):
                self.write({"method": f"textDocument/{method}", "params": params})
            for method in ("hover", "definition", "codeAction"):
                self.assertIn("result", self.ask(f"textDocument/{method}", params))
        self.assertIn("NUL", self.diagnose("x := 1\0")[0]["message"])

    def test_lost_framing_ends_it(self):
        _, messages = self.server.communicate(b"Content-Length: many\r\n\r\n")
        self.assertEqual(self.server.returncode, 1)
        self.assertIn(b"Content-Length", messages)

    def test_positions_are_in_utf16_units(self):
        for start, line, character in (("", 0, 0), ("\ufeff", 0, 1), ("//\r//\r\n", 2, 0)):
            [error] = self.diagnose(start + "var 𝑥, é : bool triple t: 𝑥 := 𝑦")
            self.assertEqual(error["range"], {"start": position(line, character + 33),
                                              "end": position(line, character + 35)})
        self.diagnose("var 𝑥, é : bool triple t: 𝑥 := é")
        place = self.ask("textDocument/definition", at(0, 33))
        self.assertEqual(place["result"]["range"]["start"], position(0, 8))

    def test_definitions_respect_scopes(self):
        self.diagnose("const N = 2 var i : 0..N\ndef f(i) = i // i\n"
                      "triple t: { forall i in 0..1 : f(i) > 0 } i := 0")
        for use, declaration in (((0, 23), (0, 6)), ((1, 11), (1, 6)), ((1, 16), None),
                                 ((2, 31), (1, 4)), ((2, 33), (2, 19)), ((2, 43), (0, 16))):
            found = self.ask("textDocument/definition", at(*use))["result"]
            self.assertEqual(found and found["range"]["start"],
                             declaration and position(*declaration))

    def test_stale_work_is_cancelled(self):
        self.assertEqual([d["code"] for d in self.diagnose(ENDLESS)], ["working"])
        hover = {"id": 1, "method": "textDocument/hover", "params": at(2, 0)}
        self.write(hover, {"method": "$/cancelRequest", "params": {"id": 1}})
        self.assertEqual(self.reply()["error"]["code"], -32800)
        self.write(hover, self.change(ENDLESS + " "))
        self.assertEqual(self.reply()["error"]["code"], -32801)
        [error] = self.diagnose("var b : bool triple t: b := true { not b }")
        self.assertEqual(error["code"], "refuted")
        self.write({"method": "textDocument/didClose", "params": DOCUMENT})
        self.assertEqual(self.read()["params"]["diagnostics"], [])


if __name__ == "__main__":
    unittest.main()
