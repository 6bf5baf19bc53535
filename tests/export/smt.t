$ kad verify integers.kad --name division
integers.kad:6: division: bounded
  It holds with `int` in -32..31, which no run leaves.
  `--smt z3` may prove it for all integers.

# A loop without an invariant gives the solver nothing to work on.
$ kad verify integers.kad --name bare
integers.kad:31: bare: bounded
  It holds with `int` in -32..31, which no run leaves.
$ kad verify integers.kad --name bare --smt z3
integers.kad:31: bare: bounded
  It holds with `int` in -32..31, which no run leaves.
  Over all integers it is open: a proof needs an `invariant` for each loop.

$ kad verify integers.kad --name division --smt z3 --strict
integers.kad:6: division: proved by z3
$ kad verify integers.kad --name division --smt z3 --json | grep -o '"solver": *"z3"'
"solver": "z3"
$ kad verify integers.kad --name guarded --smt z3
integers.kad:29: guarded: proved by z3
$ kad verify integers.kad --name euclid --smt z3
integers.kad:14: euclid: proved by z3

# The inner loop has no measure, so nothing says that it ends.
$ kad verify integers.kad --name nested --smt z3 | head -1
integers.kad:21: nested: bounded
$ sed 's/invariant true do/invariant true decreases i - j do/' integers.kad | kad verify - --name nested --smt z3
<stdin>:21: nested: proved by z3

# Models are replayed. Their values are the solver's choice, so only the verdicts are shown.
$ for name in apart chosen stuck weak; do
>   kad verify integers.kad --name $name --int-bits 6 2>/dev/null | head -1
>   kad verify integers.kad --name $name --int-bits 6 --smt z3 2>/dev/null | head -1
> done
integers.kad:34: apart: bounded
integers.kad:34: apart: refuted
integers.kad:36: chosen: bounded
integers.kad:36: chosen: refuted
integers.kad:38: stuck: bounded
integers.kad:38: stuck: refuted
integers.kad:40: weak: bounded
integers.kad:40: weak: unproved
$ kad verify --smt z3 --int-bits 6 -e 'var x, y : int { x = y + y and y = 30 } y := x + 1 { y = x }' 2>/dev/null
<text>:1: main: refuted
  This run meets the precondition and breaks the postcondition:
    line  step         x   y
          start       60  30
       1  y := x + 1      61
    line 1: y = x is false: 61 = 60
[1]

# None of these is true, though no run that can be replayed may show it.
$ for name in huge too_deep endless; do
>   kad verify integers.kad --name $name --int-bits 6 --smt z3 --timeout 3 2>/dev/null | grep -c proved
> done
0
0
0
[1]

# Only answers count: not an error, a model that is no run, or silence.
$ mkdir fake; with_solver() {
>   printf '#!/bin/sh\n%s\n' "$1" > fake/z3; chmod +x fake/z3
>   PATH=$PWD/fake:$PATH kad verify --smt z3 -e '{ x > 0 } y := x + x { y > x }' | head -1
> }
$ with_solver 'echo unsat'
<text>:1: main: proved by z3
$ with_solver 'echo "(error \"no\")"; echo unsat'
<text>:1: main: bounded
$ with_solver 'echo sat; echo "((x.now 5))"'
<text>:1: main: bounded
$ with_solver 'exit 1'
<text>:1: main: bounded

$ program=$(command -v kad); PATH=/nonexistent "$program" verify --smt z3 -e '{ x > 0 } x := x - 1 { x >= 0 }'
<text>:1:1: warning: cannot run z3: No such file or directory; --smt needs it on the PATH [no-solver]
    1 | { x > 0 } x := x - 1 { x >= 0 }
      | ^
<text>:1: main: bounded
  It holds with `int` in -32..31, which no run leaves.
  Over all integers it is open: the solver gave neither a proof nor a run that can be replayed.
$ kad verify --smt yices integers.kad
kad: error: kad knows no solver 'yices'; the one choice is z3
[2]
