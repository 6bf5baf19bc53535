$ cp "$ROOT"/programs/5-mistakes/* "$ROOT"/programs/2-loops/02-division.kad .

# The exit status is the first that fits: 2, 1, 3, 0.
$ kad verify 02-division.kad
02-division.kad:5: division: proved
$ kad verify --no-cache 01-lost-value.kad missing.kad 02-division.kad
01-lost-value.kad:5: swap: refuted
  This run meets the precondition and breaks the postcondition:
    line  step    x  y
          start   0  1
       7  x := y  1
       8  y := x     1
    line 9: y = old(x) is false: 1 = 0
kad: error: cannot read missing.kad: No such file or directory
02-division.kad:5: division: proved
1 proved, 1 refuted
[2]
$ kad verify --strict -e '{x > 0} x := x - 1 {x >= 0}'
<text>:1: main: bounded
  It holds with `int` in -32..31, which no run leaves.
  `--smt z3` may prove it for all integers.
[3]
$ kad verify -e 'var x : bool'
kad: error: <text> has no triple and no law
[2]
$ kad verify --name nobody 02-division.kad
kad: error: 02-division.kad has no item 'nobody'
[2]
$ kad verify --int-bits 1 02-division.kad
kad: error: --int-bits takes a whole number from 2 to 64, not '1'
see `kad verify --help`
[2]
$ kad verify --frobnicate 02-division.kad
kad: error: there is no option --frobnicate
see `kad verify --help`
[2]

# A fault, a run that never ends, and a long run by its two ends.
$ kad verify 02-overflow.kad
02-overflow.kad:5: midpoint: refuted
  This run meets the precondition and faults:
    line  step   low  high  sum  middle
          start  128   128    0       0
    line 7: sum := low + high faults: 256 does not fit sum, which holds 0..255
[1]
$ kad verify --total -e 'var x : 0..3 {x = 1} while x > 0 do x := x % 3 + 1 end {true}'
<text>:1:15: warning: no run from the precondition ends, so the postcondition is never put to the test [vacuous]
    1 | var x : 0..3 {x = 1} while x > 0 do x := x % 3 + 1 end {true}
      |               ^~~~~
<text>:1: main: refuted
  This run meets the precondition and never ends:
    line  step               x
          start              1
          these steps repeat for ever:
       1  while x > 0: true
       1  x := x % 3 + 1     2
       1  while x > 0: true
       1  x := x % 3 + 1     3
       1  while x > 0: true
       1  x := x % 3 + 1     1
    line 1: the loop never ends
[1]
$ kad verify -e 'var x : 0..9999999 {x = 0} while x < 3000000 do x := x + 1 end {x = 0}' | sed -n '1,5p;23,25p;$p'
<text>:1: main: refuted
  This run meets the precondition and breaks the postcondition:
    line  step                            x
          start                           0
       1  while x < 3000000: true
       1  while x < 3000000: true
       1  x := x + 1                     10
          ... 5999961 more steps ...
    line 1: x = 0 is false: 3000000 = 0

# JSON.
$ kad verify --json 01-lost-value.kad
{"version": 1, "files": [{"path": "01-lost-value.kad", "errors": [], "warnings": [], "items": [{"name": "swap", "kind": "triple", "line": 5, "column": 1, "end_line": 9, "end_column": 32, "verdict": "refuted", "cached": false, "warnings": [], "obligations": [{"kind": "postcondition", "line": 9, "column": 5, "end_line": 9, "end_column": 30, "from": 6, "rule": "composition", "status": "fails", "cached": false, "text": "[true] : (x := y) (y := x) ≤ [x = old(y) ∧ y = old(x)]", "witness": {"x": 0, "y": 1}, "reachable": true, "diagnosis": "false", "message": "the postcondition is false: a real run breaks it", "run": {"reason": "postcondition", "line": 9, "column": 5, "end_line": 9, "end_column": 30, "message": "line 9: y = old(x) is false: 1 = 0", "conjunct": "y = old(x)", "start": {"x": 0, "y": 1}, "end": {"x": 1, "y": 1}, "steps": 2, "trace": [{"line": 7, "step": 0, "text": "x := y", "state": {"x": 1, "y": 1}}, {"line": 8, "step": 1, "text": "y := x", "state": {"x": 1, "y": 1}}]}}], "truth": "fails", "counterexample": {"reason": "postcondition", "line": 9, "column": 5, "end_line": 9, "end_column": 30, "message": "line 9: y = old(x) is false: 1 = 0", "conjunct": "y = old(x)", "start": {"x": 0, "y": 1}, "end": {"x": 1, "y": 1}, "steps": 2, "trace": [{"line": 7, "step": 0, "text": "x := y", "state": {"x": 1, "y": 1}}, {"line": 8, "step": 1, "text": "y := x", "state": {"x": 1, "y": 1}}]}}]}]}
[1]
$ kad verify --json 04-weak-invariant.kad
{"version": 1, "files": [{"path": "04-weak-invariant.kad", "errors": [], "warnings": [], "items": [{"name": "countdown", "kind": "triple", "line": 5, "column": 1, "end_line": 13, "end_column": 13, "verdict": "unproved", "cached": false, "warnings": [], "obligations": [{"kind": "invariant-established", "line": 9, "column": 15, "end_line": 9, "end_column": 24, "from": 6, "rule": "while", "status": "holds", "cached": false, "text": "[true] : (i := 0) (j := 9) ≤ [i + j = 9]"}, {"kind": "invariant-kept", "line": 9, "column": 15, "end_line": 9, "end_column": 24, "from": 9, "rule": "while", "status": "holds", "cached": false, "text": "[i + j = 9] : [i < 10] (i := i + 1) (j := j - 1) ≤ [i + j = 9]"}, {"kind": "postcondition", "line": 13, "column": 5, "end_line": 13, "end_column": 11, "from": 9, "rule": "while", "status": "fails", "cached": false, "text": "[i + j = 9] : [i < 10]′ ≤ [j = -1]", "witness": {"i": 11, "j": -2}, "reachable": false, "diagnosis": "too-weak", "message": "the invariant on line 9 is too weak to show the postcondition", "run": {"reason": "postcondition", "line": 13, "column": 5, "end_line": 13, "end_column": 11, "message": "line 13: j = -1 is false: -2 = -1", "conjunct": "j = -1", "start": {"i": 11, "j": -2}, "end": {"i": 11, "j": -2}, "steps": 1, "trace": [{"line": 8, "step": 0, "text": "while i < 10: false", "state": {"i": 11, "j": -2}}]}}], "truth": "holds", "truth_in_window": true, "repair": [{"line": 9, "column": 15, "end_line": 9, "end_column": 24, "assertion": "i <= 10"}], "edits": [{"line": 9, "column": 24, "end_line": 9, "end_column": 24, "text": " and i <= 10", "message": "add `i <= 10` to the invariant on line 9"}]}]}]}
[1]
$ kad verify --json -e '{true} x := {true}'
{"version": 1, "files": [{"path": "<text>", "errors": [{"line": 1, "column": 13, "end_line": 1, "end_column": 14, "message": "expected an expression before '{'"}], "warnings": [], "items": []}]}
<text>:1:13: error: expected an expression before '{'
    1 | {true} x := {true}
      |             ^
[2]

# A loop without an invariant, where one is required.
$ kad verify --require-invariants -e 'var x, y : 0..7 {true} x := 0; while x < y do x := x + 1 end {x = y}'
<text>:1: main: unproved
  The program is right, but its annotations are not a proof.
  The loop on line 1 has no invariant, and one is required.
  Repair: give the loop on line 1 `invariant x <= y`
[1]

# Terms, obligations and single runs.
$ kad term 02-division.kad
division: [y > 0] : (q := 0) (r := x) ([r ≥ y] (r := r - y) (q := q + 1))* [r ≥ y]′ ≤ [x = q · y + r ∧ r < y]
$ kad obligations --ascii 02-division.kad
division:
  invariant-established, line 9
    [y > 0] : (q := 0) (r := x) <= [x = q * y + r and y > 0]
  no-fault, line 9
    [x = q * y + r and y > 0] : f(([r >= y] (r := r - y) (q := q + 1) 0 + [r >= y]')) <= 0
  invariant-kept, line 9
    [x = q * y + r and y > 0] : [r >= y] (r := r - y) (q := q + 1) <= [x = q * y + r and y > 0]
  postcondition, line 14
    [x = q * y + r and y > 0] : [r >= y]' <= [x = q * y + r and r < y]
  measure-bounded, line 10
    [x = q * y + r and y > 0] [r >= y] : 1 <= [r >= 0]
  measure-decreases, line 10
    [x = q * y + r and y > 0] [r >= y] [r = <before>] : (r := r - y) (q := q + 1) <= [r < <before>]
  termination, line 5
    (q := 0) (r := x) ([r >= y] (r := r - y) (q := q + 1))* [r >= y]' is Noetherian from [y > 0]
$ kad run 02-division.kad x=7 y=3
line  step                x  y  q  r
      start               7  3  0  0
   7  q := 0                    0
   7  r := x                       7
   8  while r ≥ y: true
  12  r := r - y                   4
  12  q := q + 1                1
   8  while r ≥ y: true
  12  r := r - y                   1
  12  q := q + 1                2
   8  while r ≥ y: false
the run ends, and the postcondition holds
$ kad run 02-division.kad x=300
kad: error: 'x' cannot hold '300': it takes a number in 0..255
[2]
$ kad run 03-endless-search.kad 'a=[0,1,2,3]' key=1
line  step                                   a  key  low  high  middle
      start                       [0, 1, 2, 3]    1    0     0       0
  10  low := 0                                         0
  10  high := N                                              4
  11  while low < high: true
  12  middle := (low + high) / 2                                     2
  13  if a[middle] < key: false
  13  high := middle                                         2
  11  while low < high: true
  12  middle := (low + high) / 2                                     1
  13  if a[middle] < key: false
  13  high := middle                                         1
  11  while low < high: true
  12  middle := (low + high) / 2                                     0
  13  if a[middle] < key: true
  13  low := middle                                    0
      these steps repeat for ever:
  11  while low < high: true
  12  middle := (low + high) / 2                                     0
  13  if a[middle] < key: true
  13  low := middle                                    0
line 11: the loop never ends
[1]
