$ for n in 1 2 3 4 5 6; do kad algebra count $n; done
1
1
3
20
149
1488

$ kad algebra count 4 --json
{"version": 1, "elements": 4, "count": 20}

$ kad algebra list 2
// K2_1
elements 0 1
tests    0 1
sum      0 1
         1 1
product  0 0
         0 1
star     1 1
dom      0 1
cod      0 1

$ kad algebra list 4 | grep -c '^// K4_'
20

$ kad algebra show A4_1
// A4_1
elements 0 a 1 b
tests    0 1
sum      0 a 1 b
         a a 1 b
         1 1 1 b
         b b b b
product  0 0 0 0
         0 0 a a
         0 a 1 b
         0 a b b
star     1 1 1 b
dom      0 1 1 1
cod      0 1 1 1

$ kad algebra show tropical
// tropical
elements inf 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 ...
zero     inf
one      0
tests    inf 0
// It has too many elements for tables.

# What `show` prints, `check` reads.

$ kad algebra show A2 --matrix 2 > relations.algebra
$ kad algebra check relations.algebra
idempotent semiring  yes
Kleene algebra       yes
tests                yes
predomain            yes
domain               yes
precodomain          yes
codomain             yes
converse             yes
integral             no
  `a b = 0 only if a = 0 or b = 0` fails at a := [[1,0],[0,0]], b := [[0,0],[1,0]]

$ kad algebra check A3_2 --json
{"version": 1, "classes": [{"name": "idempotent semiring", "member": true, "needs": null, "failures": []}, {"name": "Kleene algebra", "member": true, "needs": null, "failures": []}, {"name": "tests", "member": true, "needs": null, "failures": []}, {"name": "predomain", "member": true, "needs": null, "failures": []}, {"name": "domain", "member": false, "needs": null, "failures": [{"axiom": "dom(a dom(b)) <= dom(a b)", "witness": {"a": "a", "b": "a"}}]}, {"name": "precodomain", "member": true, "needs": null, "failures": []}, {"name": "codomain", "member": false, "needs": null, "failures": [{"axiom": "cod(cod(a) b) <= cod(a b)", "witness": {"a": "a", "b": "a"}}]}, {"name": "converse", "member": false, "needs": null, "failures": [{"axiom": "some map of the elements is a converse", "witness": {}}]}, {"name": "integral", "member": false, "needs": null, "failures": [{"axiom": "a b = 0 only if a = 0 or b = 0", "witness": {"a": "a", "b": "a"}}]}]}

# A table that breaks an axiom gets a witness.

$ echo 'elements 0 1  sum 0 1 1 0  product 0 0 0 1' > xor.algebra
$ kad algebra check xor.algebra
idempotent semiring  no
  `a + a = a` fails at a := 1
Kleene algebra       no (it needs: idempotent semiring)
tests                no (it needs: idempotent semiring)
predomain            no (it needs: idempotent semiring)
domain               no (it needs: idempotent semiring)
precodomain          no (it needs: idempotent semiring)
codomain             no (it needs: idempotent semiring)
converse             no (it needs: idempotent semiring)
integral             no (it needs: idempotent semiring)
[1]

$ kad algebra eval A3_2 'dom(a dom(a))' a=a
1

$ kad algebra eval language 'a b + b' 'a={x,e}' 'b={yz}'
{yz,xyz}

$ kad algebra eval path 'a a' 'a={12,23}'
{123}

$ kad algebra eval maxplus 'a b + a' a=2 b=3 --json
{"version": 1, "value": "5"}

$ kad algebra eval tropical 'a*' --matrix 2 'a=[[inf,3],[4,inf]]'
[[0,3],[4,0]]

$ echo 'action a, b  law commutes: a b = b a  law sliding: (a b)* a = a (b a)*' > laws.kad
$ kad algebra verify "$ROOT/programs/laws/max-min.algebra" laws.kad
laws.kad:1: commutes: proved
laws.kad:1: sliding: proved

$ kad algebra verify relations.algebra laws.kad
laws.kad:1: commutes: refuted
  Counter-model in relations.algebra:
    a := [[1,0],[0,0]]
    b := [[0,1],[0,0]]
  Then `a b` is [[0,1],[0,0]], which is not equal to [[0,0],[0,0]], the value of `b a`.
laws.kad:1: sliding: proved
[1]

# Wrong calls and wrong tables.

$ kad algebra verify xor.algebra laws.kad
kad: error: xor.algebra is not in the class 'idempotent semiring': `a + a = a` fails at a := 1
[2]

$ kad algebra count 9
kad: error: the number of elements must be from 1 to 8
[2]

$ kad algebra show A5
kad: error: 'A5' is neither a file nor one of A2, A3_1, A3_2, A3_3, A4_1, language, path, tropical, maxplus and the names that `kad algebra list` gives
[2]

$ kad algebra eval maxplus 'a*' a=1
kad: error: maxplus has no star
[2]

$ kad algebra eval A2 'a b' a=1
<term>:1:3: error: unknown name 'b'; did you mean 'a'?
    1 | a b
      |   ^
[2]

$ kad algebra eval A2 a a=7
kad: error: 'a=7' is not NAME=VALUE with an element of A2, as in a=1
[2]

$ echo 'elements 0 1  sum 0 1 1  product 0 0 0 1' > short.algebra
$ kad algebra check short.algebra
short.algebra:1:15: error: `sum` needs 4 entries, and has 3
    1 | elements 0 1  sum 0 1 1  product 0 0 0 1
      |               ^~~
[2]

$ kad algebra multiply
kad: error: say one of count, list, show, check, eval and verify
see `kad algebra --help`
[2]
