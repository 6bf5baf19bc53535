$ echo 'var x : 0..9 triple up: {x < 5} while x < 5 invariant x <= 5 do x := x + 1 end {x = 5}' > up.kad
$ kad proof up.kad --json > up.json
$ kad check up.json
valid: partial correctness (4 steps)

var x : 0..9
triple up:
  { x < 5 }
  while x < 5 do
    x := x + 1
  end
  { x = 5 }

$ kad check up.json --against up.kad --json
{"version": 1, "valid": true, "name": "up", "total": false, "int_bits": null, "steps": 4, "triple": "var x : 0..9\ntriple up:\n  { x < 5 }\n  while x < 5 do\n    x := x + 1\n  end\n  { x = 5 }\n"}

# A valid derivation of another triple is no proof of this one.

$ kad check up.json --against up.kad --total
invalid: it is a derivation, but not of 'up' in up.kad: that triple is total, and only partial correctness is proved
[1]

$ for edit in 's/{x < 5}/{true}/' 's/x + 1/x + 2/' 's/{x = 5}/{x = 4}/' 's/0..9/0..8/'; do
>   sed "$edit" up.kad > other.kad; kad check up.json --against other.kad | tail -n 1
> done
invalid: it is a derivation, but not of 'up' in other.kad: the preconditions differ
invalid: it is a derivation, but not of 'up' in other.kad: the programs differ
invalid: it is a derivation, but not of 'up' in other.kad: the postconditions differ
invalid: it is a derivation, but not of 'up' in other.kad: 'x' is not declared alike

$ echo '{x > 0} y := x {y > 0}' > int.kad
$ kad proof int.kad --json --int-bits 3 | kad check - --against int.kad
invalid: it is a derivation, but not of 'main' in int.kad: that triple's window has 6 bits, and the derivation's only 3
[1]

# An invalid derivation: the step is named, with a state where a side condition fails.

$ sed 's/"post": "x = 5"/"post": "x = 4"/' up.json | kad check -
invalid: step 4 (weakening): the postcondition of the premise does not imply this one, as at x = 5
[1]

$ sed 's/x := x + 1/x := x + 2/g' up.json | kad check -
invalid: step 1 (assignment): the postcondition can be false after the statement, as at x = 4
[1]

$ sed 's/"while"/"skip"/' up.json | kad check -
invalid: step 3 (skip): the rule for its program is "while"
[1]

$ sed 's/false/true/g' up.json | kad check -
invalid: step 3 (while): it has 1 premise(s) and needs 2
[1]

$ sed 's/"premises": \[1\]/"premises": [2]/' up.json | kad check - --json
{"version": 1, "valid": false, "reason": "step 2: each premise must be an earlier step that no other step uses"}
[1]

# What cannot be read.

$ echo '{"version": 1' | kad check -
kad: error: <stdin>: not JSON, at line 2, column 0: '}' expected near end of file
[2]

$ sed 's/"version": 1/"version": 2/' up.json | kad check -
kad: error: <stdin>: this kad reads derivations of version 1 only
[2]

$ sed 's/"post": "x = 5"/"post": "y = 5"/' up.json | kad check -
kad: error: <stdin>: step 4: in `y = 5`: unknown name 'y'; did you mean 'x'?
[2]

$ kad check missing.json
kad: error: cannot read missing.json: No such file or directory
[2]

# A remainder is small however large its dividend is, so the call has few cases.

$ kad proof --json -e 'var x, y : 0..3  def sum(n) = if n <= 0 then 0 else n + sum(n - 1)
>   triple t: x := sum(x ^ y % 4) % 4' | kad check - | head -n 1
valid: partial correctness (2 steps)

# Powers and factorials reach their bounds, and no further.

$ kad proof --json -e 'var x : -3..2  var y : 0..3
>   triple t: {true} skip {-27 <= x ^ y and x ^ y <= 9 and y! <= 6}' > growth.json
$ for edit in s/-27/-27/g s/-27/-26/g 's/<= 9/<= 8/g' 's/<= 6/<= 5/g'; do
>   sed "$edit" growth.json | kad check - | head -n 1
> done
valid: partial correctness (2 steps)
invalid: step 2 (weakening): the precondition does not imply that of the premise, as at x = -3, y = 3
invalid: step 2 (weakening): the precondition does not imply that of the premise, as at x = -3, y = 2
invalid: step 2 (weakening): the precondition does not imply that of the premise, as at y = 3
