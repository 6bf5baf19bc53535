"""Wall time and peak memory of whole processes."""

import contextlib
import os
import shutil
import signal
import statistics
import subprocess
import tempfile
import threading
import time
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Literal

from .peers import Job

REPEAT_BELOW, REPEATS = 0.2, 5

Status = Literal["solved", "wrong", "timeout", "no answer", "presumed timeout"]


@dataclass(frozen=True)
class Result:
    status: Status
    label: str
    seconds: float
    last_command_seconds: float | None = None
    megabytes: float | None = None


@dataclass(frozen=True)
class Process:
    seconds: float
    status: int
    output: str
    megabytes: float | None


@cache
def gnu_time() -> str | None:
    """A child of Python inherits Python's peak memory; a child of GNU time does not."""
    path = shutil.which("time")
    works = path and subprocess.run([path, "-f", "%M", "true"], capture_output=True).returncode == 0
    return path if works else None


def _kill_group(leader: int) -> None:
    with contextlib.suppress(ProcessLookupError):
        os.killpg(leader, signal.SIGKILL)


def _execute(command: list[str], folder: Path, limit: float, weigh: bool) -> Process:
    report = folder / "peak-memory"
    report.write_text("")
    if weigh and (wrapper := gnu_time()):
        command = [wrapper, "-q", "-f", "%M", "-o", str(report), *command]
    environment = os.environ | {"TMPDIR": str(folder)}  # a killed compiler leaves files behind
    with tempfile.TemporaryFile() as output:
        watchdog = threading.Timer(limit, lambda: _kill_group(process.pid))
        begin = time.perf_counter()
        process = subprocess.Popen(
            command,
            cwd=folder,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
            start_new_session=True,
        )
        try:
            watchdog.start()
            status = process.wait()
            seconds = time.perf_counter() - begin
        finally:
            watchdog.cancel()
            if process.returncode is None:
                _kill_group(process.pid)
        output.seek(0)
        text = output.read().decode(errors="replace")
    kilobytes = report.read_text().strip()
    return Process(seconds, status, text, int(kilobytes) / 1024 if kilobytes.isdigit() else None)


def run_once(job: Job, folder: Path, limit: float, holds: bool, weigh: bool) -> Result:
    done: list[Process] = []
    spent = 0.0
    for command in job.commands:
        if done and done[-1].status != 0:
            return Result("no answer", job.label, spent)
        done.append(_execute(command, folder, limit - spent, weigh))
        spent += done[-1].seconds
        if spent >= limit:
            return Result("timeout", job.label, limit)
    answer = job.read(done[-1].status, done[-1].output)
    status: Status = "no answer" if answer is None else "solved" if answer == holds else "wrong"
    peak = max((p.megabytes for p in done if p.megabytes is not None), default=None)
    return Result(status, job.label, spent, done[-1].seconds, peak)


def measure(
    job: Job, folder: Path, limit: float, holds: bool, repeat_below: float = REPEAT_BELOW
) -> Result:
    """One run gives the answer and the memory; short runs are then timed again, unwrapped."""
    first = run_once(job, folder, limit, holds, weigh=True)
    if first.status != "solved" or first.seconds >= repeat_below:
        return first
    runs = [run_once(job, folder, limit, holds, weigh=False) for _ in range(REPEATS)]
    for run in runs:
        if run.status in ("wrong", "no answer"):
            return run
    median = statistics.median_low(run.seconds for run in runs)
    typical = next(run for run in runs if run.seconds == median)
    return replace(typical, megabytes=first.megabytes)


def seconds_text(seconds: float) -> str:
    return f"{seconds:.{4 if seconds < 0.01 else 3 if seconds < 1 else 2}f}"
