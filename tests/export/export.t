$ kad export -e 'var x, y : 0..9 var ok : bool { x < 5 } y := x / 2; ok := y < x { ok }'
; 1: postcondition, line 1: holds if unsat
(set-logic ALL)
(declare-const x.now Int) (assert (<= 0 x.now 9))
(assert
  (and (< x.now 5) (not (< (div x.now 2) x.now))))
(check-sat)

$ kad export integers.kad --name bare
; 1: postcondition, line 31: holds if sat
(set-logic HORN)
(declare-fun reached (Int Int Int) Bool)
(assert (forall ((n.now Int))
  (=> (and true
           (not (< n.now 0)))
      (reached 0 0 n.now))))
(assert (forall ((i.now Int) (n.now Int))
  (=> (and (reached 0 i.now n.now)
           (< i.now n.now))
      (reached 0 (+ i.now 1) n.now))))
(assert (forall ((i.now Int) (n.now Int))
  (=> (and (reached 0 i.now n.now)
           (and (not (< i.now n.now)) (not (= i.now n.now))))
      false)))
(check-sat)
$ kad export integers.kad --name bare | z3 -in
sat
$ kad export integers.kad --name division | grep '^;'
; 1: invariant-established, line 9: holds if unsat
; 2: invariant-kept, line 9: holds if unsat
; 3: postcondition, line 12: holds if unsat
; 4: measure-bounded, line 9: holds if unsat
; 5: measure-decreases, line 9: holds if unsat
; 6: termination, line 6: holds if the others do
$ kad export integers.kad --name division | z3 -in
unsat
unsat
unsat
unsat
unsat
$ kad export integers.kad --name division --obligation 2 | grep '^;'
; 2: invariant-kept, line 9: holds if unsat
$ kad export integers.kad --name division --obligation 9
kad: error: there is no obligation 9; 'division' has 6
[2]

# An `int` is any integer, unless a window is asked for.
$ kad export integers.kad --name apart | z3 -in
sat
$ kad export integers.kad --name apart --int-bits 6 | z3 -in
unsat
$ kad export integers.kad --name bare --total > /dev/null
integers.kad:31:8: warning: Horn clauses cannot say that a loop over all integers ends; --int-bits exports the runs inside a window [not-exported]
   31 | triple bare: { n >= 0 } i := 0; while i < n do i := i + 1 end { i = n }
      |        ^~~~
[3]
$ kad export integers.kad --name bare --total --int-bits 3 | z3 -in
sat
sat

# The annotations fail, but the triple is true.
$ kad export integers.kad --name weak | z3 -in
unsat
sat
$ kad export integers.kad --name weak --truth | z3 -in
unsat

# Names stay apart from the standard's own.
$ kad export -e 'var ite, let, größe : 0..3 var abs : array[2] of bool { abs[ite] } let := größe { old(let) >= 0 and abs[ite] }' | z3 -in
unsat

# A recursive definition keeps its meaning.
$ for value in 10 11; do
>   kad export -e "var x : int def s(k) = if k <= 0 then 0 else k + s(k - 1) { 3 < x < 5 } skip { s(x) = $value }" | z3 -in
> done
unsat
sat

$ kad export --format aag -e 'var p, q : bool { not p and not q } while * do p, q := not p, p end { not (p and q) }'
aag 8 1 3 1 4
2
4 5
6 4
8 15
16
10 6 4
12 10 3
14 9 2
16 12 9
o0 1: postcondition, line 1
$ for bound in 12 11; do
>   kad export --format aiger -e "var x : 0..15 { x = 0 } while x < 10 do x := x + 3 end { x <= $bound }" > count.aig
>   berkeley-abc -s -c 'read count.aig; pdr' | grep -o 'Property proved\|was asserted'
> done
Property proved
was asserted
$ kad export --format aiger -e 'var x : 0..99999 def s(k) = if k <= 0 then 0 else k + s(k - 1) { true } skip { s(x) >= x }'
<text>:1:80: warning: this has a recursion or a number that is too large for a circuit; narrow the ranges, or use --format smt2 [not-exported]
    1 | var x : 0..99999 def s(k) = if k <= 0 then 0 else k + s(k - 1) { true } skip { s(x) >= x }
      |                                                                                ^~~~~~~~~
[3]

$ kad export integers.kad
kad: error: integers.kad has several items; choose one with --name: division, euclid, nested, guarded, bare, apart, chosen, stuck, weak, huge, too_deep, endless
[2]
$ kad export integers.kad --name bare --format dimacs
kad: error: there is no format 'dimacs' here; the choices are: smt2 aiger aag
[2]
$ kad export -e 'action a law twice: a <= a a'
kad: error: <text> has no triple
[2]
