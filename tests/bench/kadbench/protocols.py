"""The families of concurrent protocols."""

from itertools import combinations

from .model import FALSE, TRUE, System, all_of, any_of, boolean, cases, element, lift, natural
from .problem import Problem, Promela, Variant


def _enum(variant: Variant, name: str, values: str) -> str:
    return f"enum {name} {{ {', '.join(variant.shuffled(values.split()))} }}"


def philosophers(size: int, variant: Variant, flip: bool) -> Problem:
    n = size + variant.pick(0, -1, 1)
    head = f"const N = {n}\n" + _enum(variant, "Phase", "thinking hungry holding eating")
    kad = variant.source(
        {"phase": "array[N] of Phase", "fork": "array[N] of bool"},
        f"""
        triple philosophers:
          {{ forall k in 0..N-1 : phase[k] = thinking and not fork[k] }}
          while * do
            choose i in 0..N-1 do
              if phase[i] = thinking then
                phase[i] := hungry
              elif phase[i] = hungry and not fork[i] then
                fork[i] := true; phase[i] := holding
              elif phase[i] = holding{"" if flip else " and not fork[(i + 1) % N]"} then
                fork[(i + 1) % N] := true; phase[i] := eating
              elif phase[i] = eating then
                fork[i] := false; fork[(i + 1) % N] := false; phase[i] := thinking
              end
            end
          end
          {{ forall k in 0..N-1 : not (phase[k] = eating and phase[(k + 1) % N] = eating) }}""",
        head,
    )

    who = natural("who", n - 1)
    phase = [natural(f"phase{i}", 3) for i in range(n)]
    fork = [boolean(f"fork{i}") for i in range(n)]
    moves = []  # of each philosopher: gets hungry, takes left, takes right, puts both down
    for i in range(n):
        may = [TRUE, ~fork[i], TRUE if flip else ~fork[(i + 1) % n], TRUE]
        moves.append([all_of([who.eq(i), phase[i].eq(p), may[p]]) for p in range(4)])
    step = {}
    for i in range(n):
        step[fork[i]] = (fork[i] | moves[i][1] | moves[i - 1][2]) & ~moves[i][3] & ~moves[i - 1][3]
        step[phase[i]] = cases([(moves[i][p], (p + 1) % 4) for p in range(4)], phase[i])
    system = System(
        list(step),
        {v: FALSE if v.is_bool else lift(0) for v in step},
        step,
        any_of(phase[i - 1].eq(3) & phase[i].eq(3) for i in range(n)),
        inputs=[who],
        interleave=False,
    )

    promela = f"""\
#define N {n}
#define LEFT _pid
#define RIGHT ((_pid + 1) % N)
byte phase[N];
bool taken[N];
active [N] proctype philosopher() {{
  do
  :: d_step {{ phase[_pid] == 0 -> phase[_pid] = 1 }}
  :: d_step {{ phase[_pid] == 1 && !taken[LEFT] -> taken[LEFT] = 1; phase[_pid] = 2 }}
  :: d_step {{ phase[_pid] == 2{"" if flip else " && !taken[RIGHT]"} ->
       taken[RIGHT] = 1; phase[_pid] = 3;
       assert(phase[RIGHT] != 3 && phase[(_pid + N - 1) % N] != 3) }}
  :: d_step {{ phase[_pid] == 3 -> taken[LEFT] = 0; taken[RIGHT] = 0; phase[_pid] = 0 }}
  od
}}
"""
    return Problem(
        kad, not flip, system, promela=Promela(promela, min(4**n, 2_000_000), 24, 1024 + 16 * n)
    )


def filter_lock(n: int, variant: Variant, flip: bool) -> Problem:
    last = n - 1 - flip  # the level that leads into the critical section
    head = f"const N = {n}\n" + _enum(variant, "Place", "idle yielding scanning critical")
    variables = {"pc": "array[N] of Place", "level, other, victim": "array[N] of 0..N-1"}
    kad = variant.source(
        variables,
        f"""
        triple peterson:
          {{ forall k in 0..N-1 : pc[k] = idle and level[k] = 0
              and other[k] = 0 and victim[k] = 0 }}
          while * do
            choose i in 0..N-1 do
              if pc[i] = idle then
                level[i] := 1; pc[i] := yielding
              elif pc[i] = yielding then
                victim[level[i]] := i; pc[i] := scanning
              elif pc[i] = critical then
                level[i] := 0; pc[i] := idle
              elif other[i] = i or level[other[i]] < level[i] or victim[level[i]] != i then
                if other[i] < N - 1 then
                  other[i] := other[i] + 1
                elif level[i] < {last} then
                  other[i] := 0; level[i] := level[i] + 1; pc[i] := yielding
                else
                  other[i] := 0; pc[i] := critical
                end
              end
            end
          end
          {{ forall k in 0..N-2 : forall m in k+1..N-1 :
              not (pc[k] = critical and pc[m] = critical) }}
        """,
        head,
    )

    who = natural("who", n - 1)
    pc = [natural(f"pc{i}", 3) for i in range(n)]
    level, other, victim = (
        [natural(f"{name}{i}", n - 1) for i in range(n)] for name in ("level", "other", "victim")
    )
    at = [[who.eq(i) & pc[i].eq(p) for p in range(4)] for i in range(n)]
    step = {
        victim[k]: cases([(at[i][1] & level[i].eq(k), i) for i in range(n)], victim[k])
        for k in range(1, n)
    }
    for i in range(n):
        passes = at[i][2] & any_of(
            [
                other[i].eq(i),
                element(level, other[i]) < level[i],
                ~element(victim[1:], level[i] - 1).eq(i),
            ]
        )
        done = passes & other[i].eq(n - 1)
        climbs = done & (level[i] < last)
        step[pc[i]] = cases(
            [(at[i][0] | climbs, 1), (at[i][1], 2), (done, 3), (at[i][3], 0)], pc[i]
        )
        step[level[i]] = cases(
            [
                (at[i][0], 1),
                (at[i][3], 0),
                *((climbs & level[i].eq(k), k + 1) for k in range(1, last)),
            ],
            level[i],
        )
        step[other[i]] = cases([(passes & other[i].eq(k), (k + 1) % n) for k in range(n)], other[i])
    system = System(
        list(step),
        {v: lift(0) for v in step},
        step,
        any_of(a.eq(3) & b.eq(3) for a, b in combinations(pc, 2)),
        inputs=[who],
        interleave=False,
    )

    promela = f"""\
#define N {n}
#define PASSES (other == _pid || level[other] < level[_pid] || victim[level[_pid]] != _pid)
byte level[N], victim[N], inside;
active [N] proctype process() {{
  byte other;
idle:
  level[_pid] = 1;
yielding:
  victim[level[_pid]] = _pid;
  do
  :: d_step {{ PASSES && other < N - 1 -> other++ }}
  :: atomic {{ PASSES && other == N - 1 && level[_pid] < {last} -> other = 0; level[_pid]++ }};
     goto yielding
  :: atomic {{ PASSES && other == N - 1 && level[_pid] >= {last} ->
       other = 0; inside++; assert(inside == 1) }};
     break
  od;
  atomic {{ inside--; level[_pid] = 0 }};
  goto idle
}}
"""
    depth, hash_bits = {3: (10_000, 16), 4: (30_000, 18)}.get(n, (1_000_000, 23))
    return Problem(kad, not flip, system, promela=Promela(promela, depth, hash_bits))
