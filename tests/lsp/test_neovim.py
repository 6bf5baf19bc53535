"""kad lsp and the Vim files in headless Neovim, set up as docs/editors.md says."""

import os
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

KAD = Path(os.environ.get("KAD", "build/kad")).resolve()
ROOT = Path.cwd()
PROGRAM = """var i, total : 0..40
triple count:
  i := 0; total := 0;
  WHILE i < 10 /* 𝑦 */ invariant total = 2 * i do
    /* 𝑦 */ total ≔ total + 2; i := i + 1
  end
  { total = 20 and i = 10 }
"""


class Neovim(unittest.TestCase):
    def test_session(self):
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        setup = re.search(r"```lua\n(.*?)```", (ROOT / "docs/editors.md").read_text(), re.S)[1]
        (folder / "init.lua").write_text(setup.replace("/usr/local/share/kad", str(ROOT / "src")))
        (folder / "count.kad").write_text(PROGRAM)
        homes = {f"XDG_{kind}_HOME": str(folder) for kind in ("CACHE", "CONFIG", "DATA", "STATE")}
        environment = os.environ | homes | {"PATH": f"{KAD.parent}:{os.environ['PATH']}"}
        run = subprocess.run(
            ["nvim", "--headless", "-n", "-u", "init.lua",
             "-c", f"lua dofile([[{ROOT}/tests/lsp/session.lua]])", "-c", "qall!"],
            cwd=folder, env=environment, stdin=subprocess.DEVNULL, capture_output=True, text=True)
        self.assertIn("session complete", run.stdout + run.stderr)
        verdict = subprocess.run([KAD, "verify", "--no-cache", "count.kad"], cwd=folder,
                                 capture_output=True, text=True)
        self.assertIn("count: proved", verdict.stdout)


if __name__ == "__main__":
    unittest.main()
