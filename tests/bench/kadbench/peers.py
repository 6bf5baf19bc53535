"""For each peer: the files it reads, the ways to run it, and how to read its answer."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

from . import aiger, smv
from .model import variables_of
from .problem import Problem
from .smt import Smt

Reader = Callable[[int, str], bool | None]  # exit status and output -> holds, fails or no answer


@dataclass(frozen=True)
class Job:
    """One way to run a tool. Its commands run in the instance's folder; the last one answers."""

    label: str
    commands: list[list[str]]
    read: Reader
    files: dict[str, str | bytes] = field(default_factory=dict)


@dataclass(frozen=True)
class Peer:
    name: str
    programs: tuple[str, ...]
    jobs: Callable[[Problem], list[Job]]
    limits: str  # why it has no job for some problems


def kad_job(program: str, title: str, problem: Problem, options: list[str]) -> Job:
    return Job(
        "verify",
        [[program, "verify", *options, f"{title}.kad"]],
        lambda status, _: {0: True, 1: False}.get(status),
        {f"{title}.kad": problem.kad},
    )


def _matching(holds: str, fails: str, doubt: str = r"(?!)") -> Reader:
    def read(status: int, output: str) -> bool | None:
        if re.search(fails, output, re.MULTILINE):
            return False
        if status != 0 or re.search(doubt, output, re.MULTILINE):
            return None
        return True if re.search(holds, output, re.MULTILINE) else None

    return read


def _z3(problem: Problem) -> list[Job]:
    jobs = []
    doubt = r"^unknown|^\(error"
    sorts = {"int": Smt(bit_vectors=False), "bv": Smt(bit_vectors=True)}

    def add(kind: str, sort: str, text: str, read: Reader) -> None:
        name = f"{kind}-{sort}.smt2"
        jobs.append(Job(f"{kind}-{sort}", [["z3", name]], read, {name: text}))

    def encodings(all_boolean: bool) -> dict[str, Smt]:
        return {"bool": sorts["int"]} if all_boolean else sorts

    if obligations := problem.obligations:
        for sort, smt in encodings(
            all(v.is_bool for v in variables_of(obligations.claims))
        ).items():
            add("smt", sort, smt.queries(obligations), _matching("^unsat$", "^sat$", doubt))
    if (system := problem.system) and system.goal is None:
        for sort, smt in encodings(all(v.is_bool for v in system.state)).items():
            add("horn", sort, smt.horn(system), _matching("^sat$", "^unsat$", doubt))
    return jobs


def _spin(problem: Problem) -> list[Job]:
    if not (model := problem.promela):
        return []
    compiler = [
        "cc",
        "-O2",
        "-w",
        "-DNOFAIR",
        "-DNOBOUNDCHECK",
        "-DMEMLIM=4096",
        f"-DVECTORSZ={model.vector}",
        *([] if model.cycles else ["-DSAFETY"]),
        "-o",
        "pan",
        "pan.c",
    ]
    pan = ["./pan", "-n", "-E", f"-m{model.depth}", f"-w{model.hash_bits}"]
    read = _matching(
        r"errors: 0$",
        r"^pan:\d+: (assertion violated|acceptance cycle)",
        "max search depth too small|Search not completed|MEMLIM|out of memory",
    )
    commands = [["spin", "-a", "model.pml"], compiler, pan + (["-a"] if model.cycles else [])]
    return [Job("pan", commands, read, {"model.pml": model.text})]


def _abc(problem: Problem) -> list[Job]:
    jobs = []

    def add(name: str, data: bytes, scripts: dict[str, str], read: Reader) -> None:
        for label, script in scripts.items():
            command = ["berkeley-abc", "-s", "-c", f"read_aiger {name}; {script}"]
            jobs.append(Job(label, [command], read, {name: data}))

    if problem.obligations:
        scripts = {"iprove": "iprove", "dsat": "dsat", "collapse": "collapse; strash; dsat"}
        add(
            "obligations.aig",
            aiger.combinational(problem.obligations),
            scripts,
            _matching("^UNSATISFIABLE", "^SATISFIABLE"),
        )
    if problem.system and problem.system.goal is None:
        scripts = {"pdr": "pdr -F 1000000000", "reach": "reach -B 1000000000 -F 1000000000"}
        add(
            "system.aig",
            aiger.sequential(problem.system),
            scripts,
            _matching("Property proved|proved unreachable", "was asserted in frame"),
        )
    return jobs


def _nusmv(problem: Problem) -> list[Job]:
    models = []
    if problem.obligations:
        models.append(
            (
                "obligations",
                smv.obligations_model(problem.obligations),
                smv.order(problem.obligations),
            )
        )
    if problem.system:
        models.append(("system", smv.system_model(problem.system), smv.order(problem.system)))
    orders: dict[str, list[str]] = {"static": [], "dynamic": ["-dynamic"], "mono": ["-mono"]}
    read = _matching(r"^-- .* is true$", r"^-- .* is false$")
    return [
        Job(
            f"{name}-{order}",
            [["NuSMV", "-dcx", *flags, "-i", f"{name}.ord", f"{name}.smv"]],
            read,
            {f"{name}.smv": text, f"{name}.ord": bits},
        )
        for name, text, bits in models
        for order, flags in orders.items()
        if order != "mono" or name == "system"
    ]


def _boogie(problem: Problem) -> list[Job]:
    read = _matching(r"with [1-9]\d* verified, 0 errors$", r"verified, [1-9]\d* error")
    return [
        Job(label, [["boogie", f"{label}.bpl"]], read, {f"{label}.bpl": text})
        for label, text in problem.boogie.items()
    ]


PEERS = [
    Peer("z3", ("z3",), _z3, "Horn clauses do not state termination"),
    Peer("spin", ("spin", "cc"), _spin, "Promela's integers have 32 bits, signed"),
    Peer("abc", ("berkeley-abc",), _abc, "pdr and reach do not check termination"),
    Peer("NuSMV", ("NuSMV",), _nusmv, ""),
    Peer("boogie", ("boogie",), _boogie, "it is run on annotated programs only"),
]
