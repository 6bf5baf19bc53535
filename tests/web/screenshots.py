#!/usr/bin/env python3
"""Photograph each view of the playground: light, dark and on a narrow screen."""

import argparse
from collections.abc import Iterator
from pathlib import Path

from browser import Browser
from playground import Playground, fragment

SCREENS = {"light": (1280, 720, "light"), "dark": (1280, 720, "dark"),
           "narrow": (390, 1100, "light")}
MIXED = """action a, b
var n : int
var k : 0..9

law commute: a b = b a
triple grow: { n >= 0 } n := n + 1 { n > 0 }
triple idle: { k > 9 } k := 0 { k = 1 }
"""


def scenes(page: Browser, url: str) -> Iterator[str]:
    def open_example(name: str, line: int = 1) -> None:
        page.visit(f"{url}#example={name}.kad")
        page.see(".verdict")
        page.evaluate(f"document.querySelector('.CodeMirror').CodeMirror.setCursor({line - 1})")
        page.see("#predicate code" if line > 1 else "#predicate")

    open_example("5-mistakes/04-weak-invariant", 7)
    yield "repair"
    open_example("5-mistakes/03-endless-search")
    for _ in range(6):
        page.click(".forward")
    yield "counterexample"
    open_example("2-loops/02-division")
    page.click("#tab-proof")
    page.see(".tree")
    yield "proof"
    page.choose("#proof-form", "algebra")
    page.see("#derivation li")
    yield "calculation"
    open_example("5-mistakes/01-lost-value", 7)
    page.click("#tab-graph")
    page.click("#graph-from")
    page.type("x < 3 and y < 3")
    page.see("#picture .node", "x = 2, y = 2")
    yield "graph"
    page.visit(url + fragment(MIXED))
    page.see(".verdict")
    yield "mixed"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    folder.mkdir(parents=True, exist_ok=True)
    with Playground() as server, Browser() as page:
        for screen, (width, height, scheme) in SCREENS.items():
            page.set_screen(width, height, scheme)
            for scene in scenes(page, server.url):
                page.photograph(folder / f"{scene}-{screen}.png")
        assert not page.complaints, page.complaints


if __name__ == "__main__":
    main()
