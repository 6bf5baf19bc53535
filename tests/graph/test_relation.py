"""The edges of a picture are exactly the runs that a model of the program in Python has."""

import itertools
import json
import os
import random
import subprocess

SIZE = 4
TESTS = ["x < y", "x + y != 3", "y >= 2", "x != 0", "x + y <= 4"]
VALUES = ["x + 1", "y - x", "(x + y) % 4", "x * y % 4", "3 - y"]


def runs(guard, values, x, y):
    if not eval(guard):
        return [("end", x, y)]
    results = [eval(value, {"x": x, "y": y}) for value in values]
    return [("end", new, y) if 0 <= new < SIZE else ("fault",) for new in results]


def check(seed):
    r = random.Random(seed)
    pre, guard, post = (r.choice(TESTS) for _ in range(3))
    values = r.sample(VALUES, 2)
    shown = r.choice(["x", "y", "x,y"]).split(",")
    text = (f"var x, y : 0..3 {{{pre}}} if {guard} then "
            f"if true -> x := {values[0]} [] true -> x := {values[1]} fi "
            f"else y := y end {{{post}}}")
    output = subprocess.run([os.environ["KAD"], "graph", "--json", "--vars", ",".join(shown),
                             "-e", text], capture_output=True, check=True).stdout
    picture = json.loads(output)

    def box(test, x, y):
        state = {"x": x, "y": y}
        return tuple(state[name] for name in shown), eval(test, {}, state)

    def drawn(number):
        node = picture["nodes"][number]
        if "state" not in node:
            return node["kind"]
        return tuple(node["state"][name] for name in shown), node.get("in_pre", node.get("in_post"))

    expected = set()
    for x, y in itertools.product(range(SIZE), repeat=2):
        for kind, *end in runs(guard, values, x, y):
            start, target = box(pre, x, y), box(post, *end) if end else kind
            expected.add((start, target, start[1] and (not end or not target[1])))
    edges = picture["edges"]
    assert {(drawn(e["from"]), drawn(e["to"]), e["bad"]) for e in edges} == expected, text
    wrong = any(bad for _, _, bad in expected)
    assert picture["verdict"] == ("refuted" if wrong else "proved"), text
    assert [e["bad"] for e in edges if e["counterexample"]] == [True] * wrong, text


for number in range(40 * int(os.environ.get("KAD_TEST_EFFORT", "1"))):
    check(number)
