"""The command line: generates the instances, runs the tools and prints the table."""

import argparse
import json
import shlex
import shutil
import signal
import statistics
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from pathlib import Path

from .families import FAMILIES
from .measure import REPEAT_BELOW, Result, gnu_time, measure, seconds_text
from .peers import PEERS, Job, Peer, kad_job
from .problem import Variant
from .scaling import measure_scaling


@dataclass
class Instance:
    family: str
    name: str
    holds: bool
    folder: Path
    jobs: dict[str, list[Job]]


@dataclass
class Row:
    instance: str
    holds: bool
    runs: dict[str, list[Result]] = field(default_factory=dict)  # by tool; empty if left out

    def result(self, tool: str) -> Result | None:
        """The tool's best run, unless one of its runs gave a wrong answer."""
        rank = ["wrong", "solved", "timeout", "presumed timeout", "no answer"]
        if not (runs := self.runs.get(tool)):
            return None
        return min(runs, key=lambda r: (rank.index(r.status), r.seconds))

    def solved_in(self, tool: str) -> float | None:
        result = self.result(tool)
        return result.seconds if result and result.status == "solved" else None

    def best_peer(self) -> str | None:
        times = {tool: t for tool in self.runs if tool != "kad" and (t := self.solved_in(tool))}
        return min(times, key=times.__getitem__) if times else None

    def charged(self, tool: str | None, timeout: float) -> float:
        return (self.solved_in(tool) if tool else None) or timeout

    def speed_up(self, timeout: float) -> float | None:
        if "kad" not in self.runs or not any(r for t, r in self.runs.items() if t != "kad"):
            return None
        return self.charged(self.best_peer(), timeout) / self.charged("kad", timeout)


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description="Runs kad and its peers side by side.")
    parser.add_argument("--kad", metavar="PATH", help="the program; without it, the peers alone")
    parser.add_argument(
        "--only",
        metavar="FAMILY,...",
        default=",".join(FAMILIES),
        type=lambda text: text.split(","),
        help="of: " + ", ".join(FAMILIES),
    )
    parser.add_argument("--timeout", metavar="S", type=float, default=10.0, help="default: 10")
    parser.add_argument("--variant", metavar="SEED", type=int, help="vary the instances")
    parser.add_argument("--emit", metavar="DIR", type=Path, help="only write the files")
    parser.add_argument("--no-peers", action="store_true", help="run kad alone")
    parser.add_argument("--json", action="store_true", help="print every run as JSON")
    parser.add_argument(
        "--exhaustive",
        action="store_true",
        help="run every configuration on every size up to the time-out",
    )
    parser.add_argument(
        "--smoke",
        action="store_true",
        help="very small sizes, each with a twin that has the opposite answer",
    )
    args = parser.parse_args()
    if unknown := [name for name in args.only if name not in FAMILIES]:
        parser.error(f"no family {unknown[0]!r}; there are {', '.join(FAMILIES)}")
    if not args.timeout > 0:
        parser.error("--timeout must be positive")
    if args.no_peers and not args.kad:
        parser.error("--no-peers needs --kad")
    if args.kad:
        if not (program := shutil.which(args.kad)):
            parser.error(f"cannot run {args.kad}")
        args.kad = str(Path(program).absolute())
    return args


def _peers(args: argparse.Namespace) -> list[Peer]:
    return [] if args.no_peers else PEERS


def _generate(args: argparse.Namespace, root: Path) -> Iterator[Instance]:
    for name in args.only:
        family = FAMILIES[name]
        forms = (
            [(family.smoke_size, False), (family.smoke_size, True)]
            if args.smoke
            else [(size, False) for size in family.sizes]
        )
        for size, flip in forms:
            title = f"{name}-{size}" + ("-twin" if flip else "")
            problem = family.generate(size, Variant(args.variant, title), flip)
            kad = kad_job(args.kad or "kad", title, problem, ["--no-cache"])
            jobs = {"kad": [kad]} | {peer.name: peer.jobs(problem) for peer in _peers(args)}
            instance = Instance(name, title, problem.holds, root / title, jobs)
            _write(instance)
            yield instance


def _write(instance: Instance) -> None:
    instance.folder.mkdir(parents=True, exist_ok=True)
    lines = [f"# the triple is {'true' if instance.holds else 'false'}"]
    for jobs in instance.jobs.values():
        for job in jobs:
            lines.append(" && ".join(map(shlex.join, job.commands)))
            for name, data in job.files.items():
                (instance.folder / name).write_bytes(
                    data.encode() if isinstance(data, str) else data
                )
    (instance.folder / "commands.txt").write_text("\n".join(lines) + "\n")


def _run(
    instance: Instance,
    tool: str,
    timeout: float,
    exhaustive: bool,
    history: dict[tuple[str, str, str], Result],
) -> list[Result]:
    """Runs a tool's configurations, the best on the previous size first."""

    def previous(job: Job) -> Result | None:
        return history.get((instance.family, tool, job.label))

    def promise(job: Job) -> tuple[bool, float]:
        result = previous(job)
        return (result.status != "solved", result.seconds) if result else (False, 0.0)

    results: list[Result] = []
    limit = timeout
    for job in sorted(instance.jobs[tool], key=promise):
        before = previous(job)
        if before and before.seconds >= timeout and tool != "kad" and not exhaustive:
            results.append(Result("presumed timeout", job.label, timeout))
            continue
        result = measure(job, instance.folder, limit, instance.holds)
        history[instance.family, tool, job.label] = result
        results.append(result)
        if result.status == "solved" and not exhaustive:  # the others only have to beat this
            limit = min(limit, max(result.seconds, REPEAT_BELOW))
    return results


def _cell(row: Row, tool: str) -> str:
    result = row.result(tool)
    if result is None:
        return "n/a"
    if result.status != "solved":
        return {
            "wrong": "**WRONG**",
            "no answer": "no answer",
            "timeout": f">{result.seconds:g}",
            "presumed timeout": f"(>{result.seconds:g})",
        }[result.status]
    details = [result.label] if len(row.runs[tool]) > 1 else []
    details += [] if result.megabytes is None else [f"{result.megabytes:.0f} MB"]
    return seconds_text(result.seconds) + (f" ({', '.join(details)})" if details else "")


def _columns(row: Row, timeout: float) -> dict[str, str]:
    columns = {"instance": row.instance}
    for tool in row.runs:
        columns[tool] = _cell(row, tool)
        if tool == "spin":
            result = row.result(tool)
            pan = result.last_command_seconds if result and result.status == "solved" else None
            columns["pan alone"] = "-" if pan is None else seconds_text(pan)
    if list(row.runs) == ["kad"]:
        return columns
    best = row.best_peer()
    columns["best peer"] = f"{best} {seconds_text(row.charged(best, timeout))}" if best else "none"
    if "kad" in row.runs:
        ratio = row.speed_up(timeout)
        columns["speed-up"] = (
            "-" if ratio is None else f"{ratio:.1f}x" if ratio >= 1 else f"{ratio:.2g}x"
        )
    return columns


def _wrong(rows: list[Row]) -> list[tuple[str, str, str]]:
    return [
        (tool, result.label, row.instance)
        for row in rows
        for tool, runs in row.runs.items()
        for result in runs
        if result.status == "wrong"
    ]


def _notes(rows: list[Row], absent: list[Peer]) -> list[str]:
    notes = [f"{p.name} is skipped: it needs {' and '.join(p.programs)} on PATH" for p in absent]
    notes += [
        f"n/a for {p.name}: {p.limits}"
        for p in PEERS
        if any(row.runs.get(p.name) == [] for row in rows)
    ]
    if any(r.status == "presumed timeout" for row in rows for rs in row.runs.values() for r in rs):
        notes.append("(>S): not run, as it timed out on a smaller size; see --exhaustive")
    if not gnu_time():
        notes.append("peak memory is not shown: it needs GNU time on PATH")
    return notes + [f"{tool} ({label}) is WRONG on {name}" for tool, label, name in _wrong(rows)]


def _summary(rows: list[Row], timeout: float) -> str:
    if "kad" not in rows[0].runs:
        mean = statistics.geometric_mean(row.charged(row.best_peer(), timeout) for row in rows)
        unsolved = sum(row.best_peer() is None for row in rows)
        return (
            f"best peer: geometric mean {seconds_text(mean)} s, "
            f"{unsolved} unsolved, {len(_wrong(rows))} wrong"
        )
    wrong = sum(tool == "kad" for tool, _, _ in _wrong(rows))
    unsolved = sum(row.solved_in("kad") is None for row in rows) - wrong
    counts = f"{unsolved} unsolved, {wrong} wrong"
    ratios = {row.instance: ratio for row in rows if (ratio := row.speed_up(timeout))}
    if not ratios:
        return f"no peer to compare with, {counts}"
    worst = min(ratios, key=ratios.__getitem__)
    return (
        f"geometric mean {statistics.geometric_mean(ratios.values()):.1f}x, "
        f"worst {ratios[worst]:.1f}x ({worst}), {counts}"
    )


def main() -> int:
    args = _arguments()
    for stop in (signal.SIGINT, signal.SIGTERM):  # unwind, so that no tool or file is left behind
        signal.signal(stop, lambda number, _: sys.exit(128 + number))
    if args.emit:
        for instance in _generate(args, args.emit):
            print(instance.folder)
        return 0

    absent = [peer for peer in _peers(args) if not all(map(shutil.which, peer.programs))]
    tools = ["kad"] if args.kad else []
    tools += [peer.name for peer in _peers(args) if peer not in absent]
    history: dict[tuple[str, str, str], Result] = {}
    rows: list[Row] = []
    table = sys.stderr if args.json else sys.stdout  # with --json it shows the progress
    with tempfile.TemporaryDirectory(prefix="kad-bench-") as scratch:
        for instance in _generate(args, Path(scratch)):
            row = Row(instance.name, instance.holds)
            for tool in tools:
                row.runs[tool] = _run(
                    instance, tool, args.timeout, args.exhaustive or args.smoke, history
                )
            columns = _columns(row, args.timeout)
            if not rows:
                print(f"| {' | '.join(columns)} |\n|{' --- |' * len(columns)}", file=table)
            print(f"| {' | '.join(columns.values())} |", file=table, flush=True)
            rows.append(row)

    notes, summary = _notes(rows, absent), _summary(rows, args.timeout)
    scaling = None
    if args.kad and "outline" in args.only and not args.smoke:
        scaling = measure_scaling(args.kad, args.variant)
        print("\n" + scaling.report(), file=table)
    if args.json:
        instances = [
            asdict(row) | {"best_peer": row.best_peer(), "speed_up": row.speed_up(args.timeout)}
            for row in rows
        ]
        print(
            json.dumps(
                {
                    "timeout": args.timeout,
                    "variant": args.variant,
                    "instances": instances,
                    "scaling": asdict(scaling) if scaling else None,
                    "notes": notes,
                    "summary": summary,
                },
                indent=1,
            )
        )
    else:
        print("".join(f"\n- {note}" for note in notes) + ("\n\n" if notes else "\n") + summary)
    return 1 if _wrong(rows) or (scaling and not scaling.is_linear()) else 0
