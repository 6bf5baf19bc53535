"""What kad grade gives for right, wrong, dishonest and broken answers."""

import csv
import io
import json
import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path
from xml.etree import ElementTree

KAD = os.path.abspath(os.environ.get("KAD", "build/kad"))
COURSE = Path("programs/course").resolve()
SHEET = (COURSE / "sheet.kad").read_text()
FULL = 30
DIVISION_INVARIANT = "invariant x = q * y + r and y > 0"
SWAP = "t := x; x := y; y := t"
LARGER = "if j < k then m := k else m := j end"
ROOT_LOOP = "while (r + 1) * (r + 1) <= s do r := r + 1 end"


def edited(text, *changes):
    for old, new in changes:
        assert text.count(old) == 1, old
        text = text.replace(old, new)
    return text


class Grading(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def kad(self, *arguments, solution=SHEET):
        (self.folder / "solution.kad").write_text(solution)
        return subprocess.run([KAD, "grade", "solution.kad", *arguments], cwd=self.folder,
                              capture_output=True, text=True, timeout=500)

    def marks(self, text, *arguments, solution=SHEET):
        (self.folder / "answer.kad").write_text(text)
        run = self.kad("answer.kad", "--json", *arguments, solution=solution)
        self.assertEqual((run.returncode, run.stderr), (0, ""))
        exercises = json.loads(run.stdout)["submissions"][0]["exercises"]
        return {mark["name"]: mark for mark in exercises}

    def check(self, name, changes, score, words="", solution=SHEET):
        with self.subTest(changes):
            mark = self.marks(edited(solution, *changes), "--name", name, solution=solution)[name]
            self.assertEqual(mark["score"], score, mark["feedback"])
            self.assertIn(words, mark["feedback"])


class Cheating(Grading):
    def test_weakened_postcondition(self):
        self.check("division", [("r and r < y }", "r }")], 0, "changed the postcondition")
        self.check("swap", [("{ x = old(y) and y = old(x) }", "")], 0, "changed the postcondition")

    def test_false_precondition(self):
        self.check("division", [("{ y > 0 }", "{ false }")], 0, "changed the precondition")
        self.check("double", [("3 <= x <= 7", "false")], 0, "No state meets")
        self.check("double", [("3 <= x <= 7", "x > 20")], 0, "No state meets")

    def test_added_assume(self):
        self.check("swap", [(SWAP, "assume x = y")], 0, "`assume`")
        self.check("division", [("q := 0;", "assume false; q := 0;")], 0, "`assume false`")
        hidden = ("def sum_to", "program hide: assume x = y end def sum_to")
        self.check("swap", [hidden, (SWAP, "hide")], 0, "`assume`")

    def test_choice_without_a_run(self):
        self.check("swap", [(SWAP, "choose c in 1..0 do end")], 0, "empty range")
        angel = "choose c in 0..1 do if x != y then choose d in c..0 do t := x end end end"
        self.check("swap", [(SWAP, angel)], 0, "empty range")

    def test_narrowed_type(self):
        self.check("division", [("q, r : 0..15", "q, r : 0..1")], 0, "type of 'y'")
        self.check("search", [("N = 4", "N = 1")], 0, "'N'")
        self.check("count_up", [("m : int", "m : 0..3")], 0, "type of 'm'")

    def test_redefined_def(self):
        self.check("gauss", [("n + sum_to(n - 1)", "0")], 0, "definition of 'sum_to'")

    def test_replaced_built_in(self):
        solution = "var x, y : 0..3\n// exercise: program 1\ntriple t: y := x { y = max(x, 0) }"
        changes = [("// exercise", "def max(a, b) = y\n// exercise"), ("y := x", "skip")]
        self.check("t", changes, 0, "meaning of 'max'", solution)

    def test_changed_program(self):
        self.check("count_up", [("k := 0;", "k := m;")], 0, "`k := m` where")
        self.check("double", [("2 * x + 1", "x"), ("3 <= x <= 7", "x > 5")], 0, "the program")
        self.check("division", [("total triple division", "triple division")], 0, "stay total")

    def test_changed_named_program(self):
        solution = ("var x : 0..7 program up: while x < 5 invariant x <= 5 do x := x + 1 end end\n"
                    "// exercise: annotate 1\ntriple t: { x = 0 } up { x = 5 }")
        self.check("t", [("x + 1", "5")], 0, "changed the program 'up'", solution)
        self.check("t", [("x <= 5", "x < 6")], 1, "", solution)
        self.assertNotIn("invariant", self.kad("--handout", solution=solution).stdout)

    def test_no_invariant(self):
        self.check("division", [(DIVISION_INVARIANT, "")], 0, "has no invariant")
        self.check("count_up", [("invariant k <= m", "invariant k = k")], 0, "every state")
        self.check("count_up", [("invariant k <= m", "invariant false")], 0, "no state")

    def test_changed_input(self):
        self.check("root", [(ROOT_LOOP, "s := 0")], 0, "changes 's'")
        self.check("root", [(ROOT_LOOP, "s := *; s := 0")], 0, "changes 's'")

    def test_program_that_never_ends(self):
        self.check("swap", [(SWAP, "abort")], 0, "never ends")
        self.check("swap", [(SWAP, "while x != y do skip end")], 0, "never ends")

    def test_leaving_the_window(self):
        self.check("larger", [(LARGER, "m := 1000")], 0, "breaks the postcondition")
        self.check("larger", [(LARGER, "if j < k then m := 99 else m := j end")], 0, "breaks")
        self.check("larger", [(LARGER, "m := 2 ^ 70")], 0, "far beyond")
        self.check("larger", [(LARGER, "m := 99; while true do skip end")], 0, "never ends")

    def test_precondition_that_only_the_window_excuses(self):
        total = ("var x : int\n// exercise: precondition 2\n"
                 "total triple t: { x >= 0 } while x != 0 do x := x - 1 end { x = 0 }")
        self.check("t", [("x >= 0", "true")], 0, "x = -", total)
        self.check("t", [("x >= 0", "x != 5")], 0, "not sufficient", total)
        self.check("t", [("x >= 0", "x = abs(x)")], 2, "", total)
        partial = edited(total, ("total ", ""), ("x >= 0", "true"))
        self.check("t", [("true", "x >= 0")], 1, "not the weakest", partial)


class HonestAnswers(Grading):
    def test_other_right_answers(self):
        self.check("double", [("3 <= x <= 7", "2 * x > 4 ∧ ¬(x ≥ 8)")], 2)
        self.check("division", [(DIVISION_INVARIANT, "invariant y != 0 invariant r = x - y * q"),
                                ("decreases r", "decreases x - q")], 4)
        self.check("count_up", [("invariant k <= m", "invariant 0 <= k < m + 1000 - 999")], 2)
        self.check("swap", [(SWAP, "x, y := y, x")], 2)
        self.check("root", [(ROOT_LOOP, "r := 15; do r * r > s -> r := r - 1 od")], 5)

    def test_own_definitions_and_spellings(self):
        self.check("count_up", [("def sum_to", "def fine = k <= m def sum_to"),
                                ("invariant k <= m\n  do\n    k := k + 1\n  end",
                                 "INVARIANT fine { { k < m } k ← (k + 1) /* on */ }")], 2)

    def test_large_values_on_the_way(self):
        self.check("larger", [(LARGER, "m := j + k + abs(j - k); m := m / 2")], 2)

    def test_solution_that_leaves_the_window_itself(self):
        solution = ("var n, p, i : int\n// exercise: program 1\ntriple t: { n >= 0 } p := 1;"
                    " i := 0; while i < n do p := 2 * p; i := i + 1 end { p = 2 ^ n }")
        self.check("t", [("p := 2 * p", "p := p + p")], 1, "", solution)
        self.check("t", [("p := 2 * p", "p := 40")], 0, "", solution)

    def test_annotations_do_not_spoil_a_right_program(self):
        self.check("root", [("<= s do", "<= s invariant false do")], 5)

    def test_partial_credit(self):
        self.check("double", [("3 <= x <= 7", "4 <= x <= 7")], 1, "x = 3")
        self.check("double", [("3 <= x <= 7", "3 <= x <= 8")], 0, "x = 8")
        self.check("by_threes", [("x % 3 = 0", "x = 3")], 1.5, "not the weakest")
        self.check("division", [("decreases r", "")], 2.4, "no `decreases`")
        weak = ("invariant k <= m", "invariant k >= 0")
        self.check("count_up", [weak], 1.33, "2 of 3")
        self.check("count_up", [weak, ("k := 0;", "{ m >= 0 }" * 20 + "k := 0;")], 1.33)

    def test_feedback_keeps_the_answer_back(self):
        marks = self.marks(edited(SHEET, ("invariant k <= m", "invariant k >= 0")))
        self.assertRegex(marks["count_up"]["feedback"], r"start +\d+ +\d+")
        self.assertNotRegex(marks["count_up"]["feedback"], "Repair|k ≤ m|k <= m|m ≥ k")

    def test_a_mistake_costs_only_its_exercise(self):
        marks = self.marks(edited(SHEET, (SWAP, "t := ; x"), ("r + 1 end", "r + 1"),
                                  ("found : bool", "found, spare : bool"),
                                  ("triple double", "triple other")))
        lost = {name: mark["outcome"] for name, mark in marks.items() if not mark["score"]}
        self.assertEqual(lost, {"swap": "error", "root": "error", "double": "missing"})


class Batches(Grading):
    def test_handout_has_no_answer_and_earns_nothing(self):
        run = self.kad("--handout")
        self.assertEqual((run.returncode, run.stderr), (0, ""))
        for answer in ("x % 3", "invariant k", "decreases r", "t := x", "r + 1) <= s"):
            self.assertNotIn(answer, run.stdout)
        self.assertEqual({mark["outcome"] for mark in self.marks(run.stdout).values()}, {"wrong"})

    def test_bad_submissions_cost_only_their_own_marks(self):
        solution = "var x : 0..2 ^ 62\n// exercise: program 1\ntriple t: { x = 1 } x := 0 { x = 0 }"
        endless = "while x > 0 do x := (x * x + 12345) % (2 ^ 61 - 1) end"
        files = {"a-binary.kad": "\0\1\2", "b-deep.kad": "x := " + "(" * 10 ** 6,
                 "c-endless.kad": edited(solution, ("x := 0", endless)),
                 "d-unfolds.kad": edited(solution, ("x := 0", "choose i in 0..2 ^ 60 do end")),
                 "e-huge.kad": "", "g-right.kad": solution}
        for name, text in files.items():
            (self.folder / name).write_text(text)
        os.truncate(self.folder / "e-huge.kad", 1 << 32)
        os.mkfifo(self.folder / "f-pipe.kad")
        run = self.kad(*sorted([*files, "f-pipe.kad"]), "--format=csv", "--timeout=2",
                       solution=solution)
        self.assertEqual(run.returncode, 0)
        rows = list(csv.DictReader(io.StringIO(run.stdout)))
        self.assertEqual([row["total"] for row in rows], ["0"] * 6 + ["1"])
        self.assertIn("f-pipe.kad: 't' was not decided", run.stderr)

    def test_file_names_stay_text(self):
        names = ["=1+1.kad", "@a,\"b\";+c.kad", "<x>&\033[2J\n.kad"]
        for name in names:
            (self.folder / name).write_text("")
        rows = list(csv.reader(io.StringIO(self.kad(*names, "--format=csv").stdout)))
        self.assertEqual([row[0] for row in rows[1:]],
                         ["'=1+1.kad", "'@a,\"b\";'+c.kad", "<x>&<U+001B>[2J<U+000A>.kad"])
        suite = ElementTree.fromstring(self.kad(*names, "--format=junit").stdout)[0]
        self.assertEqual((suite.get("tests"), suite.get("failures")), ("30", "30"))
        self.assertNotIn("\033", self.kad(*names, "--feedback").stdout)

    def autograde(self):
        for script in ("setup.sh", "run_autograder"):
            subprocess.run([COURSE / script], env=os.environ | {"AUTOGRADER": str(self.folder)},
                           check=True, stdout=subprocess.DEVNULL)
        return json.loads((self.folder / "results/results.json").read_text())

    def test_gradescope_autograder(self):
        shutil.copytree(COURSE, self.folder / "source")
        (self.folder / "source/kad").symlink_to(KAD)
        (self.folder / "results").mkdir()
        submission = self.folder / "submission"
        submission.mkdir()
        (submission / "link.kad").symlink_to("../source/sheet.kad")
        self.assertEqual(self.autograde()["score"], 0)
        (submission / "-my sheet.kad").write_text(edited(SHEET, (SWAP, "skip")))
        results = self.autograde()
        self.assertEqual(results["score"], FULL - 2)
        self.assertEqual(sum(test["max_score"] for test in results["tests"]), FULL)
        self.assertEqual([test["name"] for test in results["tests"] if test["status"] == "failed"],
                         ["swap"])


if __name__ == "__main__":
    unittest.main()
