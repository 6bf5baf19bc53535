$ v() { kad verify --timeout 900 -e "var x, y : 0..15 var p : bool $1" "${@:2}" 2>&1; }

# False, although the triple holds: the run that breaks it starts at the precondition.
$ v '{true} x := 0; while x < 4 invariant x <= 2 do x := x + 1 end {x >= 4}'
<text>:1: main: unproved
  The program is right, but its annotations are not a proof.
  The invariant on line 1 is false: a real run breaks it (while rule).
    line  step               x
          start              0
       1  x := 0             0
       1  while x < 4: true
       1  x := x + 1         1
       1  while x < 4: true
       1  x := x + 1         2
       1  while x < 4: true
       1  x := x + 1         3
    line 1: x ≤ 2 is false: 3 ≤ 2
  Repair: replace the invariant on line 1 by `x <= 4`
[1]

# True but not inductive.
$ v '{true} x := 0; while x < 10 invariant x != 7 do x := x + 2 end {x >= 10}'
<text>:1: main: unproved
  The program is right, but its annotations are not a proof.
  The invariant on line 1 is true on every run, but not inductive: a round of the loop does not keep it (while rule).
  No run gets to this state, but the proof does not rule it out:
    line  step                x
          start               5
       1  while x < 10: true
       1  x := x + 2          7
    line 1: x ≠ 7 is false: 7 ≠ 7
  Repair: add `x % 2 = 0` to the invariant on line 1
[1]

# Too weak, and without the hint.
$ v '{true} x := 0; while x < y invariant true do x := x + 1 end {x = y}' --no-hints
<text>:1: main: unproved
  The program is right, but its annotations are not a proof.
  The invariant on line 1 is too weak to show the postcondition (while rule).
  No run gets to this state, but the proof does not rule it out:
    line  step                x  y
          start               1  0
       1  while x < y: false
    line 1: x = y is false: 1 = 0
[1]

# A fact that must be carried through several assertions.
$ v '{p} x := 1; {x = 1} y := x; {y = 1} x := 2; {x > y} skip {p and x > y}'
<text>:1: main: unproved
  The program is right, but its annotations are not a proof.
  The assertion on line 1 is too weak to show the postcondition (consequence rule).
  No run gets to this state, but the proof does not rule it out:
    line  step   x  y      p
          start  1  0  false
    line 1: p is false
  Repair: add `p` to the assertion on line 1
     and: add `p` to the assertion on line 1
     and: add `p` to the assertion on line 1
[1]

# A disjunction gets brackets before a conjunct is added.
$ v '{p} x := 0; {x = 0 or x = 1} skip {p}' --json | grep -o '"repair".*'
"repair": [{"line": 1, "column": 44, "end_line": 1, "end_column": 58, "assertion": "p"}], "edits": [{"line": 1, "column": 44, "end_line": 1, "end_column": 58, "text": "(x = 0 or x = 1) and p", "message": "add `p` to the assertion on line 1"}]}]}]}

# Measures: wrong, and right but for a missing invariant.
$ v 'total triple t: {true} while x < 9 decreases 5 - x do x := x + 1 end {true}'
<text>:1: t: unproved
  The program is right, but its annotations are not a proof.
  The measure on line 1 is wrong: on a real run it is negative or undefined while the loop goes on (termination rule).
    line  step               x
          start              3
       1  while x < 9: true
       1  x := x + 1         4
       1  while x < 9: true
       1  x := x + 1         5
       1  while x < 9: true
       1  x := x + 1         6
       1  while x < 9: true
    line 1: decreases 5 - x: it is -1, and the loop goes on
  Repair: replace the measure on line 1 by `9 - x`
[1]
$ v 'total triple t: {y > 0} while x >= y decreases x do x := x - y end {true}'
<text>:1: t: unproved
  The program is right, but its annotations are not a proof.
  The loop's guard, with no invariant, is too weak to show that the measure decreases (termination rule).
  No run gets to this state, but the proof does not rule it out:
    line  step        x  y
          start       0  0
       1  x := x - y  0
    line 1: decreases x: it goes from 0 to 0
  Repair: give the loop on line 1 `invariant y > 0`: the loop does not change it, but the rule forgets it
[1]

# A repair does not depend on the width of the variables.
$ sed 's/0\.\.255/0..2 ^ 30/; s/total //; /decreases/d' "$ROOT/programs/5-mistakes/05-forgotten-fact.kad" |
>   kad verify --timeout 900 - | tail -n 1
  Repair: add `y > 0` to the invariant on line 9: the loop does not change it, but the rule forgets it

# Warnings.
$ v '{x > 3} if x < 2 then y := 1 else y := 2 end {y = 2}'
<text>:1:53: warning: no run from the precondition gets here [unreachable]
    1 | var x, y : 0..15 var p : bool {x > 3} if x < 2 then y := 1 else y := 2 end {y = 2}
      |                                                     ^~~~~~
<text>:1: main: proved
$ v '{x > 3} if x < 2 then assert false end {true}'
<text>:1: main: proved
$ v '{true} while x > 0 invariant true do x := x - 1 end {x = 0}'
<text>:1:60: warning: the proof also needs `x >= 0` here, which only the range 0..15 supplies; over the integers it would have to be added [range]
    1 | var x, y : 0..15 var p : bool {true} while x > 0 invariant true do x := x - 1 end {x = 0}
      |                                                            ^~~~
<text>:1: main: proved
$ v '{true} while x > 0 invariant x >= 0 do x := x - 1 end {x = 0}'
<text>:1: main: proved (cached)
$ v '{x > y and y > x} x := 0 {false}'
<text>:1:32: warning: no state meets the precondition, so any postcondition would hold [vacuous]
    1 | var x, y : 0..15 var p : bool {x > y and y > x} x := 0 {false}
      |                                ^~~~~~~~~~~~~~~
<text>:1: main: proved
