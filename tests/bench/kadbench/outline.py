"""A long random Boolean program with a valid proof outline.

Each block of ten statements works on a few of the variables. It is run on truth tables over
these, and the next assertion is drawn from the clauses that hold afterwards.
"""

import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, reduce
from itertools import product
from operator import and_, or_, xor
from typing import TypeVar

from .model import Expr, Obligations, all_of, any_of, boolean
from .problem import Problem, Promela, Variant, promela_main, promela_run

VARIABLES, WINDOW, BLOCK, CLAUSES = 64, 16, 10, 4

T = TypeVar("T", int, Expr)
Literal = tuple[int, bool]  # a variable, and whether it is positive
Clause = tuple[Literal, ...]


@dataclass(frozen=True)
class Assignment:
    target: int
    op: str
    left: Literal
    right: Literal


@dataclass(frozen=True)
class Conditional:
    guard: Literal
    then: Assignment
    otherwise: Assignment


Statement = Assignment | Conditional


@dataclass(frozen=True)
class Block:
    window: list[int]
    pre: list[Clause]
    body: list[Statement]
    post: list[Clause]


def _value(literal: Literal, state: dict[int, T]) -> T:
    return state[literal[0]] if literal[1] else ~state[literal[0]]


def _execute(body: Sequence[Statement], start: dict[int, T]) -> dict[int, T]:
    """Runs on truth tables or on formulas alike."""

    def assign(s: Assignment, state: dict[int, T]) -> dict[int, T]:
        op: Callable[[T, T], T] = {"and": and_, "or": or_, "xor": xor}[s.op]
        return state | {s.target: op(_value(s.left, state), _value(s.right, state))}

    state = start
    for s in body:
        if isinstance(s, Assignment):
            state = assign(s, state)
        else:
            guard, a, b = _value(s.guard, state), assign(s.then, state), assign(s.otherwise, state)
            state = state | {
                v: guard & a[v] | ~guard & b[v] for v in (s.then.target, s.otherwise.target)
            }
    return state


@cache
def _column(k: int) -> int:
    """The truth table of the k-th variable of the window."""
    return int(("1" * 2**k + "0" * 2**k) * 2 ** (WINDOW - k - 1), 2)


def _table(clause: Clause, state: dict[int, int]) -> int:
    return reduce(or_, (_value(literal, state) for literal in clause))


def _block(rng: random.Random, pre: list[Clause]) -> Block:
    kept = sorted({v for clause in pre for v, _ in clause})
    window = kept + rng.sample([v for v in range(VARIABLES) if v not in kept], WINDOW - len(kept))
    start = {v: _column(k) for k, v in enumerate(window)}
    rows = 2**2**WINDOW - 1
    allowed = reduce(and_, (_table(clause, start) for clause in pre), rows)

    def literal(v: int) -> Literal:
        return v, rng.random() < 0.6

    def assignment() -> Assignment:
        left, right = map(literal, rng.sample(window, 2))
        return Assignment(rng.choice(window), rng.choice(["and", "or", "xor"]), left, right)

    while True:
        body: list[Statement] = [
            Conditional(literal(rng.choice(window)), assignment(), assignment())
            if rng.random() < 0.3
            else assignment()
            for _ in range(BLOCK)
        ]
        end = _execute(body, start)
        false_in = {
            (v, sign): rows & _value((v, not sign), end) for v in window for sign in (True, False)
        }
        needs_pre: dict[Clause, bool] = {}
        for _ in range(60):
            chosen = sorted(rng.sample(window, 3))
            for clause in product(*([(v, True), (v, False)] for v in chosen)):
                fails = false_in[clause[0]] & false_in[clause[1]] & false_in[clause[2]]
                if not fails & allowed:
                    needs_pre[clause] = fails != 0
                    break
        if len(needs_pre) >= CLAUSES:  # half of them should rest on the previous assertion
            ranked, half = sorted(needs_pre, key=needs_pre.__getitem__), CLAUSES // 2
            return Block(window, pre, body, ranked[:half] + ranked[-half:])


@dataclass(frozen=True)
class Syntax:
    negation: str
    ops: dict[str, str]
    assignment: str
    conditional: str

    def literal(self, literal: Literal) -> str:
        return f"v{literal[0]}" if literal[1] else f"({self.negation}v{literal[0]})"

    def assertion(self, clauses: Sequence[Clause]) -> str:
        parts = (self.ops["or"].join(map(self.literal, clause)) for clause in clauses)
        return self.ops["and"].join(f"({part})" for part in parts)

    def statement(self, s: Statement) -> str:
        if isinstance(s, Conditional):
            return self.conditional.format(
                self.literal(s.guard), self.statement(s.then), self.statement(s.otherwise)
            )
        value = self.literal(s.left) + self.ops[s.op] + self.literal(s.right)
        return self.assignment.format(f"v{s.target}", value)

    def body(self, block: Block) -> str:
        return "".join(f"  {self.statement(s)}\n" for s in block.body)


_C_OPS = {"and": " && ", "or": " || ", "xor": " != "}
_KAD = Syntax("not ", {op: f" {op} " for op in _C_OPS}, "{} := {};", "if {} then {} else {} end;")
_BOOGIE = Syntax("!", _C_OPS, "{} := {};", "if ({}) {{ {} }} else {{ {} }}")
_PROMELA = Syntax("!", _C_OPS, "{} = ({});", "if :: {} -> {} :: else -> {} fi;")


def _claim(block: Block, start: dict[int, Expr]) -> Expr:
    def holds(clauses: Sequence[Clause], state: dict[int, Expr]) -> Expr:
        return all_of(any_of(_value(literal, state) for literal in clause) for clause in clauses)

    return ~holds(block.pre, start) | holds(block.post, _execute(block.body, start))


def _boogie(blocks: Sequence[Block], names: str) -> dict[str, str]:
    def procedure(name: str, variables: str, parts: Sequence[Block]) -> str:
        stretches = (
            f"  havoc {', '.join(f'v{v}' for v in b.window)};\n"
            f"  assume {_BOOGIE.assertion(b.pre)};\n{_BOOGIE.body(b)}"
            f"  assert {_BOOGIE.assertion(b.post)};\n"
            for b in parts
        )
        return f"procedure {name}() {{\n  var {variables}: bool;\n{''.join(stretches)}}}\n"

    def grouped(size: int) -> str:
        starts = range(0, len(blocks), size)
        return "".join(procedure(f"part{k}", names, blocks[k:k + size]) for k in starts)

    return {"1-per-procedure": grouped(1), "10-per-procedure": grouped(10)}


def outline(statements: int, variant: Variant, flip: bool) -> Problem:
    rng = variant.random
    pre: list[Clause] = [
        tuple((v, rng.random() < 0.5) for v in rng.sample(range(VARIABLES), 3))
        for _ in range(CLAUSES)
    ]
    blocks: list[Block] = []
    for _ in range(statements // BLOCK + variant.pick(0, -1, 1)):
        blocks.append(_block(rng, blocks[-1].post if blocks else pre))
    if flip:  # deny a clause of the postcondition
        blocks[-1].post[:1] = [((v, not sign),) for v, sign in blocks[-1].post[0]]

    names = ", ".join(f"v{v}" for v in range(VARIABLES))
    text = "".join(f"{_KAD.body(b)}  {{ {_KAD.assertion(b.post)} }}\n" for b in blocks)
    kad = variant.source({names: "bool"}, f"triple steps:\n  {{ {_KAD.assertion(pre)} }}\n{text}")
    start = {v: boolean(f"v{v}") for v in range(VARIABLES)}
    runs = (
        promela_run(
            {f"v{v}": 1 for v in b.window},
            _PROMELA.assertion(b.pre),
            f"{_PROMELA.body(b)}  assert({_PROMELA.assertion(b.post)})",
        )
        for b in blocks
    )
    promela = promela_main(f"bool {names};", ";\n".join(runs))
    return Problem(
        kad,
        not flip,
        None,
        Obligations([_claim(b, start) for b in blocks]),
        Promela(promela),
        _boogie(blocks, names),
    )
