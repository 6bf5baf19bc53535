$ cases=$ROOT/tests/cases/wlp
$ t() { kad "$1" --timeout 900 "$cases/$2.kad" "${@:3}"; }

# --steps: substitution, the iterates of a loop from above and from below, and forwards.
$ t wlp branch --steps
postcondition
    x = y
before line 2: x := x + y
    x + y = y
    ≡ x = 0
  before line 2: x := y + 100
      y + 100 = 0
      ≡ y = -100
  before line 2: x := x + y
      x + y = 0
before line 2: if y > 0 …
    (y > 0 ∧ x + y = 0) ∨ (y ≤ 0 ∧ y = -100)
    ≡ (y > 0 ∧ x + y = 0) ∨ y = -100
before line 2: x := y + 1
    (y > 0 ∧ y + 1 + y = 0) ∨ y = -100
    ≡ y = -100
wlp
    y = -100
$ t wlp transfer --steps --ascii
postcondition
    y = 20
before line 3: while x > 0 ...
    iterate 0: true
    iterate 1: y != 63 and (x != 0 or y = 20)
    iterate 2: (x >= 2 and y <= 61) or x + y = 20
    iterate 3: x + y = 20 or (x >= 3 and y <= 60)
    fixed point: x + y = 20
  before line 3: y := y + 1
      y + 1 <= 63 and x + (y + 1) = 20
      == x + y = 19
  before line 3: x := x - 1
      x - 1 >= 0 and x - 1 + y = 19
      == x > 0 and x + y = 20
wlp
    x + y = 20
$ t wp divides --steps
postcondition
    x = 0
before line 4: while x ≥ y …
    iterate 0: false
    iterate 1: x = 0 ∧ y > 0
    iterate 2: (x = 0 ∨ x = y) ∧ y > 0
    iterate 3: 3 · y > x ∧ x % y = 0
    fixed point: y > 0 ∧ x % y = 0
  before line 4: x := x - y
      x - y ≥ 0 ∧ y > 0 ∧ (x - y) % y = 0
      ≡ 0 < y ≤ x ∧ x % y = 0
wp
    y > 0 ∧ x % y = 0
$ t sp division --steps
precondition
    y > 0
after line 3: q, r := 0, x
    y > 0 ∧ q = 0 ∧ x = r
at line 3: while r ≥ y …
    iterate 0: false
    iterate 1: y > 0 ∧ q = 0 ∧ x = r
    iterate 2: y > 0 ∧ q ≤ 1 ∧ x = y · q + r
    iterate 3: y > 0 ∧ q ≤ 2 ∧ x = y · q + r
    fixed point: y > 0 ∧ x = y · q + r
  after line 3: r := r - y
      x > r ∧ x = y · q + y + r
  after line 3: q := q + 1
      x > r ∧ x = y · q + r
after line 3: while r ≥ y …
    r < y ∧ x = y · q + r
sp
    r < y ∧ x = y · q + r

# --compare: each of the answers, with a state to show it.
$ t wlp transfer --compare 'y = 20 - x'
the weakest precondition
$ t wlp transfer --compare 'x = 20 and y = 0'
sufficient, but too strong
  it rules out a state from which nothing goes wrong: x=0 y=20
[1]
$ t wlp transfer --compare 'y <= 20'
not sufficient
  it allows a state from which a run goes wrong: x=0 y=0
[1]
$ t wlp transfer --compare 'y <= 20' --json
{"version": 1, "comparison": "not-sufficient", "state": {"x": 0, "y": 0}, "partly_undecided": false}
[1]
$ t wp divides --compare 'y = 0 or x % y = 0'
not sufficient
  it allows a state from which a run goes wrong: x=0 y=0
[1]
$ t sp strongest --compare 'x = 0'
valid, but too weak
  it allows a state that no run reaches: x=0 y=1
[1]
$ t sp strongest --compare 'x = 0 and y = 3'
not valid
  it rules out a state that a run reaches: x=0 y=0
[1]

# LaTeX, which pdflatex must accept.
$ t wlp linear_search --format latex | tee body.tex
\[ \exists k \in 0 \mathbin{..} 4 : a[k] = x \]
$ t wlp transfer --steps --format latex | tee -a body.tex
\begin{align*}
& \text{postcondition} \\
& \quad \quad y = 20 \\
& \text{before line 3: }\mathbf{while}\ x > 0\ \ldots \\
& \quad \quad \text{iterate 0: }\mathbf{true} \\
& \quad \quad \text{iterate 1: }y \neq 63 \land (x \neq 0 \lor y = 20) \\
& \quad \quad \text{iterate 2: }(x \geq 2 \land y \leq 61) \lor x + y = 20 \\
& \quad \quad \text{iterate 3: }x + y = 20 \lor (x \geq 3 \land y \leq 60) \\
& \quad \quad \text{fixed point: }x + y = 20 \\
& \quad \text{before line 3: }y := y + 1 \\
& \quad \quad \quad y + 1 \leq 63 \land x + (y + 1) = 20 \\
& \quad \quad \quad {}\equiv x + y = 19 \\
& \quad \text{before line 3: }x := x - 1 \\
& \quad \quad \quad x - 1 \geq 0 \land x - 1 + y = 19 \\
& \quad \quad \quad {}\equiv x > 0 \land x + y = 20 \\
& \text{wlp} \\
& \quad \quad x + y = 20
\end{align*}
$ t wlp sum_of_rest --format latex | tee -a body.tex
\[ s + (\mathbf{if}\ i \leq 0\ \mathbf{then}\ a[0]\ \mathbf{else}\ 0) + (\mathbf{if}\ i \leq 1\ \mathbf{then}\ a[1]\ \mathbf{else}\ 0) + (\mathbf{if}\ i \leq 2\ \mathbf{then}\ a[2]\ \mathbf{else}\ 0) + (\mathbf{if}\ i \leq 3\ \mathbf{then}\ a[3]\ \mathbf{else}\ 0) = 9 \]
$ echo '\documentclass{article}\usepackage{amsmath,amssymb}\begin{document}\input body \end{document}' >page.tex
$ pdflatex -halt-on-error page.tex >/dev/null

# An error in an option's text points into that text.
$ t wlp transfer --post 'y = 20 and z > 1'
--post:1:12: error: unknown name 'z'; did you mean 'x'?
    1 | y = 20 and z > 1
      |            ^
[2]
$ t wlp transfer --post 'y + 1'
--post:1:1: error: 'y + 1' is an integer, but a truth value (bool) is needed here; compare it, as in 'y + 1 != 0'
    1 | y + 1
      | ^~~~~
[2]
$ t wlp transfer --post 'y ≤ (20'
--post:1:5: error: this '(' is never closed
    1 | y ≤ (20
      |     ^
[2]
$ t sp transfer --pre 'x = = 3'
--pre:1:5: error: expected an expression before '='
    1 | x = = 3
      |     ^
[2]
$ t wlp transfer --compare 'x +'
--compare:1:4: error: expected an expression, but the text ends here
    1 | x +
      |    ^
[2]

# A right --post, and its answer again from the store.
$ t wlp transfer --post 'y >= 60' --json
{"version": 1, "formula": "60 <= x + y <= 63", "states": "250", "of": "4096", "undecided": null, "cached": false}
$ t wlp transfer --post 'y >= 60' --json
{"version": 1, "formula": "60 <= x + y <= 63", "states": "250", "of": "4096", "undecided": null, "cached": true}

# A formula that is too long is not printed unasked.
$ walk='var x : 0..9999 while x > 2 do if x % 2 = 0 then x := x / 2 else x := x / 3 + x / 7 end end { x = 1 }'
$ kad wlp --timeout 900 -e "$walk"
kad: the formula has more than 2000 symbols; --full prints it
kad: it holds in 6480 of 10000 states, such as
  x=1
  x=7082
  x=2583
  x=1919
[3]
