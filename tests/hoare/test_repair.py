"""Take a conjunct out of a working invariant: nearly always a repair comes, and each one verifies.

The repairs are applied as a script would apply them, from the JSON positions alone.
"""

import json
import os
import random
import subprocess
import sys

ROUNDS = 120 * int(os.environ.get("KAD_TEST_EFFORT", "1"))


def linear(r):
    a, b, c = r.randint(1, 4), r.randint(1, 3), r.randint(0, 5)
    return ("var i, n : 0..15\nvar x, y : 0..127", f"n <= {r.randint(8, 14)}",
            f"i := 0; x := {c}; y := 0", "i < n", f"x := x + {a}; y := y + {b}; i := i + 1",
            ["i <= n", f"x = {a} * i + {c}", f"y = {b} * i"], f"x + y = {a + b} * n + {c}")


def countdown(r):
    k, s = r.randint(3, 12), r.randint(1, 9)
    return ("var i, j : int", "true", f"i := 0; j := {s}", f"i < {k}", "i := i + 1; j := j - 1",
            [f"i + j = {s}", f"i <= {k}"], f"j = {s - k}")


def stride(r):
    k, m = r.randint(2, 5), r.randint(3, 9)
    return ("var x : 0..63\nvar p : bool", "p", "x := 0", f"x < {k * m}", f"x := x + {k}",
            [f"x % {k} = 0", f"x <= {k * m}", "p"], f"x = {k * m} and p")


def division(r):
    return (f"var x, y, q, r : 0..{2 ** r.randint(4, 6) - 1}", "y > 0", "q := 0; r := x", "r >= y",
            "r := r - y; q := q + 1", ["x = q * y + r", "y > 0"], "x = q * y + r and r < y")


def product(r):
    top = r.randint(5, 9)
    return (f"var a, b, i : 0..{top}\nvar p : 0..{top * top}", "true", "i := 0; p := 0", "i < b",
            "p := p + a; i := i + 1", ["p = a * i", "i <= b"], "p = a * b")


def transfer(r):
    top = r.randint(10, 30)
    return ("var x, y, z : 0..31", f"x + y <= {top}", "skip", "x > 0", "x := x - 1; y := y + 1",
            ["x + y = old(x) + old(y)", f"x + y <= {top}", "z = old(z)"],
            "y = old(x) + old(y) and z = old(z)")


def toggle(r):
    top = r.randint(5, 20)
    return (f"var i, n : 0..{top}\nvar odd : bool", "true", "i := 0; odd := false", "i < n",
            "odd := not odd; i := i + 1", ["(odd <-> i % 2 = 1)", "i <= n"], "odd <-> n % 2 = 1")


def fill(r):
    n, v = r.randint(3, 5), r.randint(0, 3)
    return (f"var a : array[{n}] of 0..3\nvar i : 0..7", "true", "i := 0", f"i != {n}",
            f"a[i] := {v}; i := i + 1", [f"(forall k in 0..i - 1 : a[k] = {v})", "i >= 0"],
            f"forall k in 0..{n - 1} : a[k] = {v}")


def maximum(r):
    n = r.randint(3, 4)
    return (f"var a : array[{n}] of 0..3\nvar m : 0..3\nvar i : 0..{n}", "true",
            "m := a[0]; i := 1", f"i < {n}", "if a[i] > m then m := a[i] end; i := i + 1",
            ["(forall k in 0..i - 1 : a[k] <= m)", "(exists k in 0..i - 1 : a[k] = m)"],
            f"(forall k in 0..{n - 1} : a[k] <= m) and (exists k in 0..{n - 1} : a[k] = m)")


def triangle(r):
    top = r.randint(5, 10)
    return (f"var i, n : 0..{top}\nvar s : 0..63", "true", "i := 0; s := 0", "i < n",
            "i := i + 1; s := s + i", ["2 * s = i * (i + 1)", "i <= n"], "2 * s = n * (n + 1)")


def race(r):
    k = r.randint(2, 3)
    return ("var x, y : 0..40", "x = 0 and y = 0", "skip", "x < 10",
            f"x := x + 1; if * then y := y + 1 else y := y + {k} end",
            ["x <= y", f"y <= {k} * x", "x <= 10"], f"10 <= y and y <= {10 * k}")


def euclid(r):
    return (f"var x, y, a, b : 0..{r.randint(7, 12)}", "a > 0 and b > 0", "x := a; y := b",
            "x != y", "if x > y then x := x - y else y := y - x end",
            ["gcd(x, y) = gcd(a, b)", "x > 0"], "x = gcd(a, b) and x > 0")


KINDS = [linear, countdown, stride, division, product, transfer, toggle, fill, maximum, triangle,
         race, euclid]


def source(parts, conjuncts):
    declarations, pre, start, guard, body, _, post = parts
    return (f"{declarations}\n{{ {pre} }}\n{start};\nwhile {guard}\n"
            f"  invariant {' and '.join(conjuncts)}\ndo {body} end\n{{ {post} }}\n")


def verify(text, *more):
    argv = [os.environ["KAD"], "verify", "--json", "--no-cache", "--timeout", "900", "-", *more]
    report = json.loads(subprocess.run(argv, input=text.encode(), capture_output=True).stdout)
    return report["files"][0]["items"][0]


def repaired(text, repairs):
    lines = text.split("\n")
    for repair in repairs:
        line, column = lines[repair["line"] - 1], repair["column"] - 1
        rest = "" if repair.get("replace") else f" and {line[column:]}"
        lines[repair["line"] - 1] = f"{line[:column]}({repair['assertion']}){rest}"
    return "\n".join(lines)


def main():
    broken = mended = 0
    for seed in range(ROUNDS):
        r = random.Random(seed)
        parts = KINDS[seed % len(KINDS)](r)
        whole = verify(source(parts, parts[5]))
        assert whole["verdict"] in ("proved", "bounded"), source(parts, parts[5])
        window = ["--int-bits", str(whole["window"]["bits"])] if "window" in whole else []
        gone = r.randrange(len(parts[5]))
        text = source(parts, parts[5][:gone] + parts[5][gone + 1:])
        item = verify(text, *window)
        if item["verdict"] != "unproved":
            continue
        broken += 1
        assert "repair" not in verify(text, "--no-hints", *window)
        if "repair" in item:
            mended += 1
            fixed = repaired(text, item["repair"])
            assert verify(fixed, *window)["verdict"] == whole["verdict"], fixed
        if "-v" in sys.argv:
            print(parts[5][gone], "=>", [repair["assertion"] for repair in item.get("repair", [])])
    print(f"{mended} of {broken} broken proofs got a repair")
    assert broken >= ROUNDS // 2 and mended >= 0.9 * broken


main()
