"""The families of sequential programs."""

from itertools import pairwise

from .model import (
    FALSE,
    TRUE,
    Expr,
    Obligations,
    System,
    all_of,
    boolean,
    cases,
    ite,
    lift,
    natural,
)
from .problem import Problem, Promela, Variant, promela_choice, promela_main, promela_run


def tiny(bits: int, variant: Variant, flip: bool) -> Problem:
    top, compare = variant.top(bits), "<=" if flip else ">="
    kad = variant.source(
        {"x, y, m": f"0..{top}"},
        f"""
        triple maximum:
          {{ true }}
          if x {compare} y then m := x else m := y end
          {{ m >= x and m >= y and (m = x or m = y) }}""",
    )
    x, y = natural("x", top), natural("y", top)
    m = ite(x <= y if flip else x >= y, x, y)
    run = promela_run(
        {"x": bits, "y": bits},
        f"x <= {top} && y <= {top}",
        f"""
        m = (x {compare} y -> x : y);
        assert(m >= x && m >= y && (m == x || m == y))""",
        ["m"],
    )
    return Problem(
        kad,
        not flip,
        None,
        Obligations([(m >= x) & (m >= y) & (m.eq(x) | m.eq(y))]),
        Promela(promela_main("int x, y, m;", run)),
    )


def counter(bits: int, variant: Variant, flip: bool) -> Problem:
    top, by = variant.top(bits), variant.pick(2, 2, 5)
    factor = by + flip
    kad = variant.source(
        {"n, i": f"0..{top}", "s": f"0..{by * top}"},
        f"""
        triple counter:
          {{ true }}
          i := 0; s := 0;
          while i < n do i := i + 1; s := s + {by} end
          {{ s = {factor} * n }}""",
    )
    n, i, s = natural("n", top), natural("i", top), natural("s", by * top)
    go = i < n
    system = System(
        [n, i, s],
        {i: lift(0), s: lift(0)},
        {i: ite(go, i + 1, i), s: ite(go, s + by, s)},
        ~go & ~s.eq(n * factor),
    )
    run = promela_run(
        {"n": bits},
        f"n <= {top}",
        f"""
        do :: i < n -> i++; s = s + {by}; assert(s <= {by * top}) :: else -> break od;
        assert(s == {factor} * n)""",
        ["i", "s"],
    )
    promela = Promela(promela_main("int n, i, s;", run)) if factor * top < 2**31 else None
    return Problem(kad, not flip, system, promela=promela)


def gcd(bits: int, variant: Variant, flip: bool) -> Problem:
    top, rest = variant.top(bits), int(flip)
    kad = variant.source(
        {"x, y": f"0..{top}"},
        f"""
        triple euclid:
          {{ x > 0 and y > 0 }}
          while x != y do
            if x > y then x := x - y else y := y - x end
          end
          {{ old(x) % x = 0 and old(y) % x = {rest} }}""",
    )
    a, b, x, y = (natural(name, top) for name in "abxy")
    post = (x > 0) & (a % x).eq(0) & (b % x).eq(rest)
    system = System(
        [a, b, x, y],
        {x: a, y: b},
        {x: ite(x > y, x - y, x), y: ite(y > x, y - x, y)},
        x.eq(y) & ~post,
        pre=(a > 0) & (b > 0),
    )
    run = promela_run(
        {"a": bits, "b": bits},
        f"a > 0 && b > 0 && a <= {top} && b <= {top}",
        f"""
        x = a; y = b;
        do :: x > y -> x = x - y :: y > x -> y = y - x :: else -> break od;
        assert(a % x == 0 && b % x == {rest})""",
        ["x", "y"],
    )
    return Problem(kad, not flip, system, promela=Promela(promela_main("int a, b, x, y;", run)))


def _division_source(variant: Variant, top: int, guard: str, annotations: str) -> str:
    return variant.source(
        {"x, y, q, r": f"0..{top}"},
        f"""
        triple division:
          {{ y > 0 }}
          q := 0; r := x;
          while r {guard} y {annotations}do
            r := r - y; q := q + 1
          end
          {{ x = q * y + r and r < y }}""",
    )


def _division_promela(bits: int, top: int, guard: str, checks: str) -> Promela:
    run = promela_run(
        {"x": bits, "y": bits},
        f"y > 0 && x <= {top} && y <= {top}",
        f"""
        r = x;
        do :: r {guard} y -> {checks}r = r - y; q++; assert(q <= {top}) :: else -> break od;
        assert(x == q * y + r && r < y)""",
        ["q", "r"],
    )
    return Promela(promela_main("int x, y, q, r;", run))


def division(bits: int, variant: Variant, flip: bool) -> Problem:
    top, guard = variant.top(bits), ">" if flip else ">="
    x, y, q, r = (natural(name, top) for name in "xyqr")
    go = r > y if flip else r >= y
    system = System(
        [x, y, q, r],
        {q: lift(0), r: x},
        {q: ite(go, q + 1, q), r: ite(go, r - y, r)},
        ~go & ~(x.eq(q * y + r) & (r < y)),
        pre=y > 0,
    )
    return Problem(
        _division_source(variant, top, guard, ""),
        not flip,
        system,
        promela=_division_promela(bits, top, guard, ""),
    )


def invariant(bits: int, variant: Variant, flip: bool) -> Problem:
    top, guard = variant.top(bits), ">" if flip else ">="
    kad = _division_source(variant, top, guard, "invariant x = q * y + r and y > 0 decreases r ")
    x, y, q, r = (natural(name, top) for name in "xyqr")

    def holds_for(quotient: Expr, remainder: Expr) -> Expr:
        return x.eq(quotient * y + remainder) & (y > 0)

    go, inv = r > y if flip else r >= y, holds_for(q, r)
    claims = [
        ~(y > 0) | holds_for(lift(0), x),
        ~(inv & go) | (q + 1 <= top),
        ~(inv & go) | holds_for(q + 1, r - y),
        ~(inv & go) | (r - y < r),
        ~(inv & ~go) | (x.eq(q * y + r) & (r < y)),
    ]
    boogie = f"""\
procedure division(x: int, y: int) returns (q: int, r: int)
  requires 0 <= x && x <= {top} && 0 < y && y <= {top};
  ensures x == q * y + r && r < y;
{{
  var before: int;
  q := 0; r := x;
  while (r {guard} y)
    invariant x == q * y + r && y > 0;
    invariant 0 <= q && q <= {top} && 0 <= r && r <= {top};
  {{
    before := r; r := r - y; q := q + 1;
    assert r < before;
  }}
}}
"""
    promela = _division_promela(bits, top, guard, "assert(x == q * y + r && r - y < r); ")
    return Problem(kad, not flip, None, Obligations(claims), promela, {"int": boogie})


def sort(n: int, variant: Variant, flip: bool) -> Problem:
    top, stop = variant.pick(7, 6, 7), int(flip)
    kad = variant.source(
        {"a": f"array[N] of 0..{top}", "i, j": "0..N-1"},
        f"""
        triple bubble:
          {{ true }}
          i := N - 1;
          while i > {stop} do
            j := 0;
            while j < i do
              if a[j] > a[j + 1] then a[j], a[j + 1] := a[j + 1], a[j] end;
              j := j + 1
            end;
            i := i - 1
          end
          {{ forall k in 0..N-2 : a[k] <= a[k + 1] }}""",
        f"const N = {n}",
    )

    def is_sorted(array: list[Expr]) -> Expr:
        return all_of(x <= y for x, y in pairwise(array))

    i, j = natural("i", n - 1), natural("j", n - 1)
    a = [natural(f"a{k}", top) for k in range(n)]
    go, wraps = i > stop, (j + 1).eq(i)
    swaps = [go & j.eq(k) & (a[k] > a[k + 1]) for k in range(n - 1)]
    step = {i: ite(go & wraps, i - 1, i), j: ite(go, ite(wraps, 0, j + 1), j)}
    for k in range(n):
        step[a[k]] = cases([(swaps[min(k, m)], a[m]) for m in (k - 1, k + 1) if 0 <= m < n], a[k])
    system = System(
        list(step), {i: lift(n - 1), j: lift(0)}, step, ~go & ~is_sorted(a), interleave=False
    )

    unrolled = list(a)  # the loops' bounds are constant, so the peers may also do without them
    for end in range(n - 1, stop, -1):
        for k in range(end):
            x, y = unrolled[k], unrolled[k + 1]
            unrolled[k], unrolled[k + 1] = ite(x > y, y, x), ite(x > y, x, y)

    run = promela_run(
        {f"a[{k}]": 3 for k in range(n)},
        " && ".join(f"a[{k}] <= {top}" for k in range(n)),
        f"""
        i = {n - 1};
        do
        :: i > {stop} ->
           j = 0;
           do
           :: j < i ->
              if :: a[j] > a[j + 1] -> t = a[j]; a[j] = a[j + 1]; a[j + 1] = t :: else fi;
              j++
           :: else -> break
           od;
           i--
        :: else -> break
        od;
        assert({" && ".join(f"a[{k}] <= a[{k + 1}]" for k in range(n - 1))})""",
        ["i", "j", "t"],
    )
    return Problem(
        kad,
        not flip,
        system,
        Obligations([is_sorted(unrolled)]),
        Promela(promela_main(f"byte a[{n}], i, j, t;", run)),
    )


_TAPS = {5: (5, 3), 16: (16, 15, 13, 4), 22: (22, 21)}  # of primitive polynomials


def lfsr(bits: int, variant: Variant, flip: bool) -> Problem:
    """A Galois shift register that meets a forbidden value near the end of its full period."""
    taps = _TAPS[bits]
    if variant.pick(0, 0, 1):  # the reciprocal polynomial is primitive too
        taps = (bits, *(bits - tap for tap in taps[1:]))
    mask = sum(1 << (tap - 1) for tap in taps)
    target = seed = variant.pick(1, 1, 2**bits - 1)
    for _ in range(variant.pick(10, 2, 20)):  # run backwards from the start
        target = (target ^ mask) << 1 | 1 if target >> (bits - 1) else target << 1
    if flip:
        target = 0  # the one value that is never met

    def spelled(value: int) -> str:
        return " and ".join(f"b{k}" if value >> k & 1 else f"not b{k}" for k in range(bits))

    shifted = [f"b{k + 1} xor b0" if mask >> k & 1 else f"b{k + 1}" for k in range(bits - 1)]
    names = ", ".join(f"b{k}" for k in range(bits))
    kad = variant.source(
        {names: "bool"},
        f"""
        triple register:
          {{ {spelled(seed)} }}
          while * do
            {names} :=
              {", ".join(shifted)}, b0
          end
          {{ not ({spelled(target)}) }}""",
    )
    b = [boolean(f"b{k}") for k in range(bits)]
    step = {b[k]: b[k + 1] ^ b[0] if mask >> k & 1 else b[k + 1] for k in range(bits - 1)}
    system = System(
        b,
        {v: TRUE if seed >> k & 1 else FALSE for k, v in enumerate(b)},
        step | {b[-1]: b[0]},
        all_of(v if target >> k & 1 else ~v for k, v in enumerate(b)),
    )
    # The register is deterministic, so 2^bits steps meet every value that is ever met.
    promela = promela_main(
        f"int x = {seed}, steps;",
        f"""
        d_step {{
          do
          :: steps < {2**bits} -> x = (x >> 1) ^ ((x & 1) * {mask}); assert(x != {target}); steps++
          :: else -> break
          od;
          skip
        }}""",
    )
    return Problem(kad, flip, system, promela=Promela(promela))


def _collatz_peak(limit: int) -> int:
    peak = limit
    for start in range(2, limit + 1):
        x = start
        while x >= start:
            x = 3 * x + 1 if x % 2 else x // 2
            peak = max(peak, x)
    return peak


def collatz(bits: int, variant: Variant, flip: bool) -> Problem:
    limit, first = variant.top(bits), 0 if flip else 1  # from zero the loop never ends
    top = variant.top(_collatz_peak(limit).bit_length())
    kad = variant.source(
        {"x": f"0..{top}"},
        f"""
        total triple collatz:
          {{ {first} <= x and x <= {limit} }}
          while x != 1 do
            if x % 2 = 0 then x := x / 2 else x := 3 * x + 1 end
          end
          {{ x = 1 }}""",
    )
    x = natural("x", top)
    system = System(
        [x],
        {},
        {x: cases([(x.eq(1), x), (x.odd(), x * 3 + 1)], x.half())},
        FALSE,
        pre=(x >= first) & (x <= limit),
        goal=x.eq(1),
    )
    promela = promela_main(
        "int x;",
        f"""\
atomic {{
{promela_choice("x", bits)}
if :: {first} <= x && x <= {limit} :: else -> x = 1 fi
}};
accept:
do
:: d_step {{ x % 2 == 0 -> x = x / 2 }}
:: d_step {{ x % 2 == 1 && x != 1 -> assert(x <= {(top - 1) // 3}); x = 3 * x + 1 }}
:: x == 1 -> break
od""",
    )
    return Problem(kad, not flip, system, promela=Promela(promela, hash_bits=bits + 4, cycles=True))
