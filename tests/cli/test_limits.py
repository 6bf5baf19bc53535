"""Past each limit the input is refused by name; just below it there is a verdict.

Every run is under caps on memory and processor time that work of quadratic cost would pass.
"""

import json
import os
import resource
import subprocess
import sys
import tempfile

SANITIZED = "KAD_SANITIZED" in os.environ
CAP_BYTES = 1500 << 20
CAP_SECONDS = 300 if SANITIZED else 20
LONG = 20_000 if SANITIZED else 100_000


def nest(before, middle, after, depth):
    return before * depth + middle + after * depth


def defs(count):
    chain = "".join(f"def d{i} = not d{i - 1}\n" for i in range(1, count))
    return f"var p : bool\ndef d0 = p\n{chain}{{true}} skip {{d{count - 1} or not d{count - 1}}}"


def programs(count, uses=1):
    chain = "".join(f"program s{i}: {f's{i - 1}; ' * uses} end\n" for i in range(1, count))
    return f"var p : bool\nprogram s0: p := not p end\n{chain}{{true}} s{count - 1} {{true}}"


def nested(depth):
    p, x = "var p : bool\n", "var x : 0..3\n"
    return {
        "brackets": p + "{p} skip {" + nest("(", "p", ")", depth) + "}",
        "negations": p + "{p} skip {" + "not " * (depth // 2 * 2) + "p}",
        "sums": x + "{true} skip {" + nest("x + (", "x", ")", depth - 2) + " >= 0}",
        "conditionals": p + "{p} skip {" + nest("if p then ", "p", " else false", depth) + "}",
        "quantifiers": p + "{p} skip {" + "forall k in 0..0 : " * depth + "p}",
        "indices": "var a : array[2] of 0..1\n{true} skip {"
                   + nest("a[", "0", "]", depth - 1) + " >= 0}",
        "ifs": p + "{p} " + nest("if p then ", "skip", " end", depth) + " {p}",
        "loops": p + "{true} " + nest("while p do ", "p := false", " end", depth) + " {not p}",
        "braces": p + "{p} " + nest("if p { ", "skip", " }", depth) + " {p}",
        "terms": "action a\nlaw l: " + nest("(", "a", ")", depth) + " = a",
        "stars": "action a\nlaw l: 1 <= a" + "*" * depth,
        "definitions": defs(depth),
        "programs": programs(depth),
    }


def long_inputs():
    names = [f"p{i}" for i in range(LONG)]
    many = f"var {', '.join(names)} : bool\n"
    x = "var x : 0..7\n"
    return {
        "sequence": x + "{x = 0} " + "x := (x + 1) % 8; " * (LONG // 8 * 8) + "{x = 0}",
        "and": many + "{" + " and ".join(names) + "} skip {p7}",
        "or": many + "{p7} skip {" + " or ".join(names) + "}",
        "implication": many + "{not p7} skip {" + " -> ".join(names) + "}",
        "xor": "var p : bool\n{true} skip {" + " xor ".join(["p"] * (LONG // 2 * 2)) + " xor true}",
        "plus": x + "{true} skip {" + " + ".join(["x"] * LONG) + " >= x}",
        "comparisons": x + "{true} skip {" + " <= ".join(["x"] * LONG) + "}",
        "elif": f"var x : 0..{LONG}\nvar p : bool\n{{true}} if x = 0 then p := true "
                + "".join(f"elif x = {i} then p := true " for i in range(1, LONG // 5))
                + "else p := true end {p}",
        "variables": many + "{true} " + "; ".join(f"{n} := true" for n in names) + " {p7}",
        "array": f"var a : array[{LONG}] of bool\n{{a[7]}} a[8] := false {{a[7]}}",
        "items": x + "".join(f"triple t{i}: {{x < 7}} x := x + 1 {{x > 0}}\n"
                             for i in range(LONG // 5)),
        "product": "action a\nlaw l: " + "a " * LONG + "<= a*",
        "comment": "/*" + "x" * (8 << 20) + "*/ var p : bool {p} skip {p}",
        "name": "var {0} : bool {{{0}}} skip {{{0}}}".format("n" * (1 << 20)),
        "shared": "var x : 0..1\ndef d0 = x\n"
                  + "".join(f"def d{i} = max(d{i - 1}, 1 - d{i - 1})\n" for i in range(1, 500))
                  + "{true} skip {d499 = 1}",
    }


def past_limits():
    x = "var x : 0..3\n"
    cases = {f"nested {name}": (text, "10,000") for name, text in nested(10_003).items()}
    return cases | {
        "very deep": ("{" + "(" * 3_000_000, "10,000"),
        "file": (" " * ((64 << 20) + 1), "64 MiB"),
        "variables": ("var a : array[100001] of bool {a[0]} skip {true}", "100,000"),
        "huge array": ("var a : array[2 ^ 62] of int {a[0] = 0} skip {true}", "100,000"),
        "literal": (x + "{x < " + "9" * 30_000 + "} skip {true}", "65,536"),
        "const": ("const N = 2 ^ 65536 {true} skip {true}", "65,536"),
        "factorial": (x + "{x < 1000000000!} skip {true}", "65,536"),
        "choose": (x + "{true} choose k in 1..10 ^ 12 do x := k % 4 end {true}", "10 million"),
        "quantifier": (x + "{forall k in 1..10 ^ 12 : x != k} skip {true}", "10 million"),
        "quantifiers": (x + "{forall i in 1..9999 : forall k in 1..9999 : x != i + k} skip {true}",
                        "10 million"),
        "doubling": (programs(60, 2), "10 million"),
    }


def caps():
    resource.setrlimit(resource.RLIMIT_CPU, (CAP_SECONDS, CAP_SECONDS))
    if not SANITIZED:
        resource.setrlimit(resource.RLIMIT_AS, (CAP_BYTES, CAP_BYTES))


def verify(name, text):
    with tempfile.NamedTemporaryFile("w", suffix=".kad") as file:
        file.write(text)
        file.flush()
        began = sum(os.times()[2:4])
        argv = [os.environ["KAD"], "verify", "--json", "--no-cache", "--timeout", "600", file.name]
        done = subprocess.run(argv, capture_output=True, preexec_fn=caps)
    if "-v" in sys.argv:
        print(f"{name}: status {done.returncode}, {sum(os.times()[2:4]) - began:.2f} s")
    return done.returncode, json.loads(done.stdout or '{"files": [{}]}')["files"][0]


def problems():
    for name, (text, limit) in past_limits().items():
        status, report = verify(name, text)
        if status != 2 or not any(limit in e["message"] for e in report.get("errors", [])):
            yield f"{name}: status {status} and no error that names {limit}: {str(report)[:300]}"
    for name, text in (nested(9_990) | long_inputs()).items():
        status, report = verify(name, text)
        if status != 0:
            yield f"{name}: status {status}: {str(report)[:300]}"
    status, report = verify("value", "var x : 2..3 {true} skip {(x ^ (x * 99999)) % 7 != 0}")
    if status != 3 or "65,536" not in report["items"][0]["reason"]:
        yield f"a value past 65,536 bits: status {status}: {report}"


found = list(problems())
print("\n".join(found))
sys.exit(bool(found))
