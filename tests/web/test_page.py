"""The playground in headless Chromium, used with keys and the mouse as a student would."""

import unittest

from browser import CONTROL, SHIFT, Browser
from playground import ENDLESS, ROOT, TEXTBOOK, Playground, fragment, wait_for

EVENS = """var x : 0..15
triple evens:
  { true }
  x := 0;
  while x < 10
    invariant INVARIANT
  do
    x := x + 2
  end
  { x >= 10 }"""
SWAP = "var x, y : 0..1\ntriple swap: { true }\nx := y;\ny := x\n{ x = old(y) and y = old(x) }"


class Page(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.server = cls.enterClassContext(Playground("--timeout", "3600", "--workers", "16"))
        cls.page = cls.enterClassContext(Browser())

    def setUp(self):
        self.page.set_screen(1280, 720)

    def tearDown(self):
        self.assertEqual(self.page.complaints, [])
        self.assertEqual([url for url in self.page.requests
                          if not url.startswith((self.server.url, "data:"))], [])

    def open(self, source):
        self.page.visit(self.server.url + fragment(source))
        self.page.see("#verdicts > *")

    def text(self):
        return self.page.evaluate("document.querySelector('.CodeMirror').CodeMirror.getValue()")

    def go_to_end_of_line(self, line):
        self.page.click(".CodeMirror-line")
        self.page.press("Home", CONTROL)
        for _ in range(line - 1):
            self.page.press("ArrowDown")
        self.page.press("End")

    def tab_to(self, selector):
        for _ in range(40):
            self.page.press("Tab")
            if self.page.evaluate(f"document.activeElement.matches('{selector}')"):
                return
        self.fail(f"Tab does not get to {selector}")

    def test_a_wrong_invariant_is_diagnosed_and_repaired(self):
        self.open(EVENS.replace("INVARIANT", ""))
        self.page.see(".remark.error")
        self.go_to_end_of_line(6)
        self.page.type("x != 7")
        self.page.see(".diagnosis", "on line 6 is true on every run, but not inductive")
        self.assertEqual(self.page.texts(".verdict"), ["unproved"])
        self.assertEqual("".join(self.page.texts(".underline-fails")), "x != 7")
        self.assertEqual(self.page.texts(".sign"), ["✗", "✓"])

        self.page.click(".apply")
        self.page.see(".proved .verdict")
        self.assertEqual(self.text(), EVENS.replace("INVARIANT", "x != 7 and x % 2 = 0"))
        self.assertEqual(self.page.texts(".sign"), ["✓", "✓"])
        self.page.click("#tab-proof")
        self.page.see(".tree .rule", "while")

    def test_the_keyboard_is_enough(self):
        source = EVENS.replace("INVARIANT", "/* 😀𝑥 */ x != 7")
        self.open(source)
        self.tab_to(".CodeMirror textarea")
        self.tab_to(".apply")
        self.page.press("Enter")
        self.page.see(".proved .verdict")
        self.assertEqual(self.text(), source.replace("!= 7", "!= 7 and x % 2 = 0"))
        self.page.press("z", CONTROL)
        self.page.see(".unproved .verdict")
        self.page.press(".", CONTROL)
        self.page.see(".proved .verdict")
        self.tab_to("#tab-verdicts")
        self.page.press("ArrowRight")
        self.page.see(".tree")
        self.page.press("Tab", SHIFT)
        self.assertEqual(self.page.evaluate("document.activeElement.id"), "predicate")

    def test_what_holds_only_in_the_window_is_said_to(self):
        self.open(EVENS.replace("0..15", "int").replace("INVARIANT", "x != 7"))
        self.page.see(".unproved", "The program is right inside the window")

    def test_a_repair_for_an_older_text_is_not_applied(self):
        self.open(EVENS.replace("INVARIANT", "x != 7"))
        self.page.evaluate("""document.querySelector('.CodeMirror').CodeMirror.setValue('skip');
                              document.querySelector('.apply').click()""")
        self.assertEqual(self.text(), "skip")

    def test_stepping_through_a_counterexample(self):
        self.open(SWAP.replace("true", "x < y"))
        self.page.click(".forward")
        self.assertEqual(self.page.texts("tr.current td"), ["3", "x := y", "1", "1"])
        self.assertEqual(self.page.texts(".current-state"), ["x = 1, y = 1"])
        self.page.press("End")
        self.assertEqual(self.page.texts("tr.current td"), ["5", "y = old(x) is false: 1 = 0"])
        self.page.click(".restart")
        self.assertEqual(self.page.texts("tr.current td"), ["", "start", "0", "1"])

    def test_long_runs_and_long_numbers(self):
        self.open("var x : 0..2 ^ 62 { x = 2 ^ 60 + 1 }\n"
                  "while x < 2 ^ 60 + 1001 do x := x + 1 end { false }")
        self.assertEqual(self.page.texts("tr.current td")[2], str(2 ** 60 + 1))
        self.page.see("tr.gap", "steps are left out")

    def test_the_predicate_follows_the_cursor(self):
        self.open("var x : int\n{ x = 3 }\nx := x + 1; skip;\nx := x + 2\n{ x = 6 }")
        self.go_to_end_of_line(4)
        self.page.see("#predicate", "wlp before line 4x = 4")
        self.page.press("ArrowUp")
        self.page.press("Home")
        self.page.see("#predicate", "wlp before line 3x = 3")

    def test_the_graph(self):
        self.open(SWAP + "\ntriple other: { x = 0 } skip { x = 0 }")
        self.page.click("#tab-graph")
        self.page.see(".edge.counterexample")
        self.assertEqual([len(self.page.texts(part)) for part in (".pre .node", ".edge.bad")],
                         [4, 2])
        self.page.choose("#triple", "other")
        self.page.see(".legend code", "x = 0")
        self.page.click("#graph-from")
        self.page.type("x +")
        self.page.see("#picture .notice", "Expected")

    def test_a_graph_that_is_too_large(self):
        self.open(TEXTBOOK)
        self.page.click("#tab-graph")
        self.page.see("#picture", "too many states")

    def test_laws(self):
        self.open("action a, b\nlaw wrong: a b = b a\nlaw right: a* a* = a*")
        self.assertEqual(self.page.texts(".verdict"), ["refuted", "proved"])
        self.page.see(".refuted pre", "a = {(")

    def test_every_example_is_shown(self):
        self.page.visit(self.server.url)
        self.page.see(".verdict")
        for path in sorted((ROOT / "programs").glob("[0-9]*/*.kad")):
            self.page.choose("#examples", f"{path.parent.name}/{path.name}")
            first_line = path.read_text().splitlines()[0]
            wait_for(lambda: self.text().startswith(first_line), path.name)
            self.page.see(".verdict")

    def test_a_link_carries_the_program_and_its_options(self):
        self.open("var p : bool { ¬p ∨ p } while p do skip end { ¬p }")
        self.go_to_end_of_line(1)
        self.page.type(" // 😀?>>")
        self.page.click("#total")
        self.page.see(".refuted .verdict")
        text, link = self.text(), self.page.evaluate("location.href")
        self.page.visit(link)
        self.page.see(".refuted .verdict")
        self.assertEqual(self.text(), text)

    def test_a_damaged_link(self):
        for damage in "#code=%", "#example=../main.js":
            self.page.visit(self.server.url + damage)
            self.page.see(".notice", "damaged")

    def test_a_program_stays_text(self):
        self.open("var a, b : 0..1 // <img src=x onerror=alert(1)>\n{ a<b } skip { a<b }")
        self.page.see(".CodeMirror", "<img src=x onerror=alert(1)>")
        self.page.click("#tab-proof")
        self.page.see(".tree", "a < b")
        self.assertEqual(self.page.texts("main img, #verdicts b, #derivation b"), [])

    def test_typing_ends_the_work_on_the_old_text(self):
        self.page.visit(self.server.url + fragment(ENDLESS))
        wait_for(self.server.workers, "a worker")
        self.page.click(".CodeMirror-line")
        self.page.press("a", CONTROL)
        self.page.type("{p} skip {p}")
        self.page.see(".proved .verdict")
        wait_for(lambda: not self.server.workers(), "the workers to go")

    def test_a_refusal_is_shown(self):
        self.open("// " + "long " * 30000)
        self.page.see(".notice", "too long for the playground")

    def test_narrow_and_dark(self):
        self.page.set_screen(360, 640, "dark")
        self.open(SWAP + "\ntriple other: { x = 0 } skip { x = 0 }")
        self.page.choose("#triple", "other")
        for tab, content in ("verdicts", ".stepper"), ("proof", ".tree"), ("graph", ".node"):
            self.page.click(f"#tab-{tab}")
            self.page.see(content)
            self.assertLessEqual(self.page.evaluate("document.documentElement.scrollWidth"), 360)
        scheme = "getComputedStyle(document.body).colorScheme"
        self.assertEqual(self.page.evaluate(scheme), "dark")
        self.page.click("#theme")
        self.assertEqual(self.page.evaluate(scheme), "light")


if __name__ == "__main__":
    unittest.main()
