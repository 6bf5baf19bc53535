"""The LaTeX of a derivation compiles and fits its page, and the HTML stands alone."""

import os
import re
import subprocess
import tempfile
import unittest
from html.parser import HTMLParser
from pathlib import Path

FILES = [
    "tests/proof/names.kad",
    "tests/proof/statements.kad",
    "programs/1-first-steps/03-maximum.kad",
    "programs/2-loops/02-division.kad",
    "programs/3-arrays/02-binary-search.kad",
    "programs/4-protocols/01-peterson.kad",
]
CASES = [[file, *view] for file in FILES for view in ([], ["--algebra"])]
TAGS = "html head meta title style body header main section h1 h2 p div span a dl dt dd ol li"


def proof(case, form):
    command = [os.environ["KAD"], "proof", *case, "--format", form, "--timeout", "600"]
    return subprocess.run(command, stdout=subprocess.PIPE, encoding="utf-8", check=True).stdout


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.open, self.ids, self.links, self.text = set(), [], set(), set(), ""
        self.feed(text)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.open += [tag] * (tag != "meta")
        self.ids |= {"#" + value for name, value in attrs if name == "id"}
        self.links |= {value for name, value in attrs if name in ("href", "src")}

    def handle_endtag(self, tag):
        assert self.open.pop() == tag

    def handle_data(self, data):
        self.text += data


class Pages(unittest.TestCase):
    def test_latex_compiles(self):
        for case in CASES:
            with self.subTest(case), tempfile.TemporaryDirectory() as folder:
                Path(folder, "proof.tex").write_text(proof(case, "latex"), encoding="utf-8")
                command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "proof.tex"]
                done = subprocess.run(command, cwd=folder, capture_output=True)
                log = Path(folder, "proof.log").read_text(errors="replace")
                self.assertEqual(done.returncode, 0, log[-2000:])
                self.assertEqual(re.findall("(?:Overfull|Missing character).*", log), [])

    def test_html_is_whole_and_links_only_to_itself(self):
        for case in CASES:
            with self.subTest(case):
                page = Page(proof(case, "html"))
                self.assertEqual(page.open, [])
                self.assertLessEqual(page.tags, set(TAGS.split()))
                self.assertLessEqual(page.links, page.ids)

    def test_comparisons_and_names_stay_text_in_html(self):
        html = proof(["-e", "var größe, b : 0..3 triple t: {größe<b} skip {b>0}"], "html")
        self.assertIn("größe &lt; b", html)
        self.assertIn("{größe < b} skip", Page(html).text)


if __name__ == "__main__":
    unittest.main()
