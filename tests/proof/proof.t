# Every rule, as a tree and as a calculation.

$ kad proof statements.kad --ascii
all_rules: total correctness
  line 12: the invariant is inferred: x = old(x)
  line 12: the measure is inferred: x - y
  line 13: the invariant is inferred: x = old(x)
  line 13: the measure is inferred: y

start: [true] S5 [x = old(x) and y = 0]
|- true ==> (forall y in 0..3 : y <= 0 or x = x)
`- weakening: [forall y in 0..3 : y <= 0 or x = old(x)] S5 [x = old(x) and y = 0]
   |- composition: [forall y in 0..3 : y <= 0 or x = old(x)] S5 [x = old(x) and y <= 0]
   |  |- weakening: [forall y in 0..3 : y <= 0 or x = old(x)] havoc y [P1]
   |  |  |- (forall y in 0..3 : y <= 0 or x = old(x)) ==> P2
   |  |  `- havoc: [P2] havoc y [P1]
   |  |- assume: [P1] assume y > 0 [P3]
   |  |- assert: [P3] assert y != 0 [P4]
   |  |- choose, for each k in 1..2: [P4] choose k in 1..2 do y := k end [P5]
   |  |  `- weakening: [P4] y := k [P5]
   |  |     |- P4 ==> P6
   |  |     `- assignment: [P6] y := k [P5]
   |  |- conditional: [P5] if y = 0 then abort else skip end [(y = 1 -> x = old(x)) and (y = 2 -> y - 2 >= 0 and x = old(x)) and (y = 1 or y = 2)]
   |  |  |- weakening: [P5 and y = 0] abort [(y = 1 -> x = old(x)) and (y = 2 -> y - 2 >= 0 and x = old(x)) and (y = 1 or y = 2)]
   |  |  |  |- P5 and y = 0 ==> false
   |  |  |  `- abort: [false] abort [(y = 1 -> x = old(x)) and (y = 2 -> y - 2 >= 0 and x = old(x)) and (y = 1 or y = 2)]
   |  |  `- weakening: [P5 and y != 0] skip [(y = 1 -> x = old(x)) and (y = 2 -> y - 2 >= 0 and x = old(x)) and (y = 1 or y = 2)]
   |  |     |- P5 and y != 0 ==> (y = 1 -> x = old(x)) and (y = 2 -> y - 2 >= 0 and x = old(x)) and (y = 1 or y = 2)
   |  |     `- skip: [(y = 1 -> x = old(x)) and (y = 2 -> y - 2 >= 0 and x = old(x)) and (y = 1 or y = 2)] skip [(y = 1 -> x = old(x)) and (y = 2 -> y - 2 >= 0 and x = old(x)) and (y = 1 or y = 2)]
   |  |- alternative: [(y = 1 -> x = old(x)) and (y = 2 -> y - 2 >= 0 and x = old(x)) and (y = 1 or y = 2)] if y = 1 -> clear [] y = 2 -> y := y - 2 fi [x = old(x)]
   |  |  |- (y = 1 -> x = old(x)) and (y = 2 -> y - 2 >= 0 and x = old(x)) and (y = 1 or y = 2) ==> y = 1 or y = 2
   |  |  |- weakening: [P7] clear [x = old(x)]
   |  |  |  |- P7 ==> x = old(x)
   |  |  |  `- call: [x = old(x)] clear [x = old(x)]
   |  |  |     `- assignment: [x = old(x)] y := 0 [x = old(x)]
   |  |  `- weakening: [P8] y := y - 2 [x = old(x)]
   |  |     |- P8 ==> y - 2 >= 0 and x = old(x)
   |  |     `- assignment: [y - 2 >= 0 and x = old(x)] y := y - 2 [x = old(x)]
   |  |- while, for each Z in 0..3: [x = old(x)] while y < x do y := y + 1 end [x = old(x) and y >= x]
   |  |  |- weakening: [x = old(x) and y < x] y := y + 1 [x = old(x)]
   |  |  |  |- x = old(x) and y < x ==> y + 1 <= 3 and x = old(x)
   |  |  |  `- assignment: [y + 1 <= 3 and x = old(x)] y := y + 1 [x = old(x)]
   |  |  |- weakening: {x = old(x) and y < x and x - y = Z} y := y + 1 {x - y < Z}
   |  |  |  |- x = old(x) and y < x and x - y = Z ==> y + 1 <= 3 and x - (y + 1) < Z
   |  |  |  `- assignment: {y + 1 <= 3 and x - (y + 1) < Z} y := y + 1 {x - y < Z}
   |  |  `- x = old(x) and y < x ==> x - y >= 0
   |  `- weakening: [x = old(x) and y >= x] do y > 0 -> y := y - 1 od [x = old(x) and y <= 0]
   |     |- x = old(x) and y >= x ==> x = old(x)
   |     `- repetition, for each Z in 0..3: [x = old(x)] do y > 0 -> y := y - 1 od [x = old(x) and y <= 0]
   |        |- weakening: [x = old(x) and y > 0] y := y - 1 [x = old(x)]
   |        |  |- x = old(x) and y > 0 ==> y - 1 >= 0 and x = old(x)
   |        |  `- assignment: [y - 1 >= 0 and x = old(x)] y := y - 1 [x = old(x)]
   |        |- weakening: {x = old(x) and y > 0 and y = Z} y := y - 1 {y < Z}
   |        |  |- x = old(x) and y > 0 and y = Z ==> y - 1 >= 0 and y - 1 < Z
   |        |  `- assignment: {y - 1 >= 0 and y - 1 < Z} y := y - 1 {y < Z}
   |        `- x = old(x) and y > 0 ==> y >= 0
   `- x = old(x) and y <= 0 ==> x = old(x) and y = 0

where
  P1 is y > 0 -> P3
  P2 is forall y in 0..3 : y > 0 -> y != 0 and P4
  P3 is y != 0 and P4
  P4 is forall k in 1..2 : k != 0 and (k != 0 -> (k = 1 -> x = old(x)) and (k = 2 -> k - 2 >= 0 and x = old(x)) and (k = 1 or k = 2))
  P5 is y != 0 and (y != 0 -> (y = 1 -> x = old(x)) and (y = 2 -> y - 2 >= 0 and x = old(x)) and (y = 1 or y = 2))
  P6 is k != 0 and (k != 0 -> (k = 1 -> x = old(x)) and (k = 2 -> k - 2 >= 0 and x = old(x)) and (k = 1 or k = 2))
  P7 is (y = 1 -> x = old(x)) and (y = 2 -> y - 2 >= 0 and x = old(x)) and (y = 1 or y = 2) and y = 1
  P8 is (y = 1 -> x = old(x)) and (y = 2 -> y - 2 >= 0 and x = old(x)) and (y = 1 or y = 2) and y = 2
  S1 is choose k in 1..2 do y := k end
  S2 is if y = 0 then abort else skip end
  S3 is if y = 1 -> clear [] y = 2 -> y := y - 2 fi
  S4 is while y < x do y := y + 1 end
  S5 is havoc y; assume y > 0; assert y != 0; S1; S2; S3; S4; do y > 0 -> y := y - 1 od

$ kad proof statements.kad --algebra
all_rules: total correctness
  line 12: the invariant is inferred: x = old(x)
  line 12: the measure is inferred: x - y
  line 13: the invariant is inferred: x = old(x)
  line 13: the measure is inferred: y

 (1) p₄:a₁ ≤ p₃   { havoc }
 (2) p₂:a₁ ≤ p₄:a₁ ≤ p₃   { weakening, by (1) }
 (3) p₃:b₁ ≤ p₅   { assume }
 (4) p₅:b₂ ≤ p₆   { assert }
 (5) p₈:a₂ ≤ p₇   { assignment }
 (6) p₆:a₂ ≤ p₈:a₂ ≤ p₇   { weakening, by (5) }
 (7) p₆:(Σ(k ∈ 1..2) a₂) = Σ(k ∈ 1..2) p₆:a₂ ≤ p₇   { choose, by (6) }
 (8) 0:0 ≤ p₉   { abort }
 (9) (p₇ b₂′):0 ≤ 0:0 ≤ p₉   { weakening, by (8) }
(10) p₉:1 ≤ p₉   { skip }
(11) (p₇ b₂):1 ≤ p₉:1 ≤ p₉   { weakening, by (10) }
(12) p₇:(b₂′ 0 + b₂) = (p₇ b₂′):0 + (p₇ b₂):1 ≤ p₉   { conditional, by (9), (11) }
(13) p₁:a₃ ≤ p₁   { assignment }
(14) (p₉ b₃):a₃ ≤ p₁:a₃ ≤ p₁   { weakening, by (13) }
(15) (p₁₀ p₁):a₄ ≤ p₁   { assignment }
(16) (p₉ b₄):a₄ ≤ (p₁₀ p₁):a₄ ≤ p₁   { weakening, by (15) }
(17) p₉:(b₃ a₃ + b₄ a₄) = (p₉ b₃):a₃ + (p₉ b₄):a₄ ≤ p₁   { alternative, by (14), (16) }
(18) (p₁₁ p₁):a₅ ≤ p₁   { assignment }
(19) (p₁ b₅):a₅ ≤ (p₁₁ p₁):a₅ ≤ p₁   { weakening, by (18) }
(20) p₁₄:a₅ ≤ p₁₃   { assignment }
(21) p₁₂:a₅ ≤ p₁₄:a₅ ≤ p₁₃   { weakening, by (20) }
(22) (p₁ b₅):a₅ ≤ p₁ ⇒ p₁:(b₅ a₅)* ≤ p₁ ⇒ p₁:((b₅ a₅)* b₅′) ≤ p₁ b₅′   { while, by (19); Noetherian by (21) }
(23) (p₁₅ p₁):a₆ ≤ p₁   { assignment }
(24) (p₁ b₁):a₆ ≤ (p₁₅ p₁):a₆ ≤ p₁   { weakening, by (23) }
(25) p₁₈:a₆ ≤ p₁₇   { assignment }
(26) p₁₆:a₆ ≤ p₁₈:a₆ ≤ p₁₇   { weakening, by (25) }
(27) (p₁ b₁):a₆ ≤ p₁ ⇒ p₁:(b₁ a₆)* ≤ p₁ ⇒ p₁:((b₁ a₆)* b₁′) ≤ p₁ b₁′   { repetition, by (24); Noetherian by (26) }
(28) (p₁ b₅′):((b₁ a₆)* b₁′) ≤ p₁:((b₁ a₆)* b₁′) ≤ p₁ b₁′   { weakening, by (27) }
(29) p₂:s₁ ≤ p₃:(b₁ ... (b₁ a₆)* b₁′)
       ≤ p₅:(b₂ (Σ(k ∈ 1..2) a₂) (b₂′ 0 + b₂) (b₃ a₃ + b₄ a₄) (b₅ a₅)* b₅′ (b₁ a₆)* b₁′)
       ≤ p₆:((Σ(k ∈ 1..2) a₂) (b₂′ 0 + b₂) (b₃ a₃ + b₄ a₄) (b₅ a₅)* b₅′ (b₁ a₆)* b₁′)
       ≤ p₇:((b₂′ 0 + b₂) (b₃ a₃ + b₄ a₄) (b₅ a₅)* b₅′ (b₁ a₆)* b₁′)
       ≤ p₉:((b₃ a₃ + b₄ a₄) (b₅ a₅)* b₅′ (b₁ a₆)* b₁′) ≤ p₁:((b₅ a₅)* b₅′ (b₁ a₆)* b₁′)
       ≤ (p₁ b₅′):((b₁ a₆)* b₁′) ≤ p₁ b₁′   { composition, by (2), (3), (4), (7), (12), (17), (22), (28) }
(30) p₂:s₁ ≤ p₁ b₁′ ≤ p₁ b₂′   { weakening, by (29) }
(31) 1:s₁ ≤ p₂:s₁ ≤ p₁ b₂′   { start, by (30) }

where
  b₁ is y > 0
  b₂ is y ≠ 0
  b₃ is y = 1
  b₄ is y = 2
  b₅ is y < x
  p₁ is x = old(x)
  p₂ is ∀y ∈ 0..3 : y ≤ 0 ∨ x = old(x)
  p₃ is y > 0 → y ≠ 0 ∧ ∀k ∈ 1..2 : k ≠ 0 ∧ (k ≠ 0 → (k = 1 → x = old(x)) ∧ (k = 2 → k - 2 ≥ 0 ∧ x = old(x)) ∧ (k = 1 ∨ k = 2))
  p₄ is ∀y ∈ 0..3 : y > 0 → y ≠ 0 ∧ ∀k ∈ 1..2 : k ≠ 0 ∧ (k ≠ 0 → (k = 1 → x = old(x)) ∧ (k = 2 → k - 2 ≥ 0 ∧ x = old(x)) ∧ (k = 1 ∨ k = 2))
  p₅ is y ≠ 0 ∧ ∀k ∈ 1..2 : k ≠ 0 ∧ (k ≠ 0 → (k = 1 → x = old(x)) ∧ (k = 2 → k - 2 ≥ 0 ∧ x = old(x)) ∧ (k = 1 ∨ k = 2))
  p₆ is ∀k ∈ 1..2 : k ≠ 0 ∧ (k ≠ 0 → (k = 1 → x = old(x)) ∧ (k = 2 → k - 2 ≥ 0 ∧ x = old(x)) ∧ (k = 1 ∨ k = 2))
  p₇ is y ≠ 0 ∧ (y ≠ 0 → (y = 1 → x = old(x)) ∧ (y = 2 → y - 2 ≥ 0 ∧ x = old(x)) ∧ (y = 1 ∨ y = 2))
  p₈ is k ≠ 0 ∧ (k ≠ 0 → (k = 1 → x = old(x)) ∧ (k = 2 → k - 2 ≥ 0 ∧ x = old(x)) ∧ (k = 1 ∨ k = 2))
  p₉ is (y = 1 → x = old(x)) ∧ (y = 2 → y - 2 ≥ 0 ∧ x = old(x)) ∧ (y = 1 ∨ y = 2)
  p₁₀ is y - 2 ≥ 0
  p₁₁ is y + 1 ≤ 3
  p₁₂ is x = old(x) ∧ y < x ∧ x - y = Z
  p₁₃ is x - y < Z
  p₁₄ is y + 1 ≤ 3 ∧ x - (y + 1) < Z
  p₁₅ is y - 1 ≥ 0
  p₁₆ is x = old(x) ∧ y > 0 ∧ y = Z
  p₁₇ is y < Z
  p₁₈ is y - 1 ≥ 0 ∧ y - 1 < Z
  a₁ is havoc y
  a₂ is y := k
  a₃ is y := 0
  a₄ is y := y - 2
  a₅ is y := y + 1
  a₆ is y := y - 1
  s₁ is a₁ b₁ b₂ (Σ(k ∈ 1..2) a₂) (b₂′ 0 + b₂) (b₃ a₃ + b₄ a₄) (b₅ a₅)* b₅′ (b₁ a₆)* b₁′

# Annotations that are no proof give way, and a note says so.

$ kad proof --format outline -e 'var x : 0..9 triple t: x := 0; {x = 1} while x < 5 invariant x = 0 do x := x + 1 end {x = 5}'
// line 1: the assertion does not fit and is left out
// line 1: the invariant does not suffice and is replaced: x <= 5
var x : 0..9

triple t:
  { true }
  { 0 <= 5 }
  x := 0;
  { x <= 5 }
  while x < 5
    invariant x <= 5
  do
    { x <= 5 and x < 5 }
    { x + 1 <= 9 and x + 1 <= 5 }
    x := x + 1;
    { x <= 5 }
  end;
  { x <= 5 and x >= 5 }
  { x = 5 }

# The window is part of what is proved.

$ kad proof -e '{x > 0} y := x {y > 0}'
main: partial correctness, only for runs that keep each int within -32..31

assignment: {x > 0} y := x {y > 0}

# There is no proof of a false triple, and none of a law.

$ kad proof -e 'var x : 0..3 triple t: x := x + 1'
kad: no proof of 't': the triple is false
<text>:1: t: refuted
  This run meets the precondition and faults:
    line  step   x
          start  3
    line 1: x := x + 1 faults: 4 does not fit x, which holds 0..3
[1]

$ kad proof -e 'action a law l: a = a'
kad: error: <text> has no triple
[2]

$ kad proof -e 'triple s: skip triple t: skip'
kad: error: <text> has several items; choose one with --name: s, t
[2]

$ kad proof statements.kad --format pdf
kad: error: there is no format 'pdf' here; the choices are: text outline latex html json
[2]
