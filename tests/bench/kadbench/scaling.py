"""How kad's time and memory grow with the length of an outline, and what the store saves."""

import tempfile
from dataclasses import dataclass
from pathlib import Path

from .measure import Result, measure, run_once, seconds_text
from .outline import outline
from .peers import kad_job
from .problem import Variant

SHORT, LONG, MOST_GROWTH, TIMEOUT = 10_000, 100_000, 15.0, 120.0


@dataclass(frozen=True)
class Length:
    statements: int
    uncached: Result
    storing: Result
    cached: Result


@dataclass(frozen=True)
class Scaling:
    short: Length
    long: Length

    def growth(self) -> dict[str, float]:
        before, after = self.short.uncached, self.long.uncached
        ratios = {"time": after.seconds / before.seconds}
        if before.megabytes and after.megabytes:
            ratios["memory"] = after.megabytes / before.megabytes
        return ratios

    def is_linear(self) -> bool:
        runs = [r for n in (self.short, self.long) for r in (n.uncached, n.storing, n.cached)]
        solved = all(r.status == "solved" for r in runs)
        return solved and max(self.growth().values()) <= MOST_GROWTH

    def report(self) -> str:
        lines = ["| statements | no store | empty store | cached re-run |", "|" + " --- |" * 4]
        for length in (self.short, self.long):
            cells = map(_cell, (length.uncached, length.storing, length.cached))
            lines.append(f"| {length.statements:,} | {' | '.join(cells)} |")
        growth = " and ".join(f"{ratio:.1f}x the {what}" for what, ratio in self.growth().items())
        verdict = "within" if self.is_linear() else "**NOT** within"
        return "\n".join([*lines, "", f"10x the length: {growth}, {verdict} {MOST_GROWTH:g}x"])


def _cell(result: Result) -> str:
    if result.status != "solved":
        return result.status
    memory = "" if result.megabytes is None else f" ({result.megabytes:.0f} MB)"
    return seconds_text(result.seconds) + memory


def _measure_length(program: str, statements: int, seed: int | None, folder: Path) -> Length:
    title = f"outline-{statements}"
    problem = outline(statements, Variant(seed, title), False)
    (folder / f"{title}.kad").write_text(problem.kad)
    plain = kad_job(program, title, problem, ["--no-cache"])
    stored = kad_job(program, title, problem, ["--cache", f"{title}.db"])
    # Both lengths are timed as medians, or a cold run would be compared with warm ones.
    return Length(
        statements,
        measure(plain, folder, TIMEOUT, problem.holds, repeat_below=TIMEOUT),
        run_once(stored, folder, TIMEOUT, problem.holds, weigh=True),
        measure(stored, folder, TIMEOUT, problem.holds, repeat_below=TIMEOUT),
    )


def measure_scaling(program: str, seed: int | None) -> Scaling:
    with tempfile.TemporaryDirectory(prefix="kad-bench-") as scratch:
        return Scaling(*(_measure_length(program, n, seed, Path(scratch)) for n in (SHORT, LONG)))
