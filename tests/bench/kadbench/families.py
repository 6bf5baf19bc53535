"""The families. Each maps a size to a problem; `flip` gives a twin with the opposite answer."""

from collections.abc import Callable
from dataclasses import dataclass

from .outline import outline
from .problem import Problem, Variant
from .programs import collatz, counter, division, gcd, invariant, lfsr, sort, tiny
from .protocols import filter_lock, philosophers


@dataclass(frozen=True)
class Family:
    generate: Callable[[int, Variant, bool], Problem]
    sizes: tuple[int, ...]
    smoke_size: int


FAMILIES = {
    "tiny": Family(tiny, (8,), 3),
    "counter": Family(counter, (16, 32, 60), 3),
    "gcd": Family(gcd, (8, 10), 3),
    "division": Family(division, (8, 12), 3),
    "invariant": Family(invariant, (16, 30), 3),
    "philosophers": Family(philosophers, (50, 200), 4),
    "filter": Family(filter_lock, (3, 4, 5), 3),
    "sort": Family(sort, (6, 8, 10, 32), 3),
    "outline": Family(outline, (1_000, 10_000), 30),
    "lfsr": Family(lfsr, (16, 22), 5),
    "collatz": Family(collatz, (10, 16), 3),
}
