# Each error names its cause and says what to write.
$ e() { kad verify -e "$1" 2>&1 | grep -v '^ ' ; }

# Forms of other languages.
$ e '{true} for i := 0 to 3 do x := i end {true}'
<text>:1:8: error: 'for' is not a keyword here; write the loop as 'i := 0; while i < n do ...; i := i + 1 end'
$ e '{true} if x > 0 then x := 1 elseif x < 0 then x := 2 end {true}'
<text>:1:29: error: 'elseif' is not a keyword here; write 'elif'
$ e '{true} while x > 0 do x := x - 1 end while {x = 0}'
<text>:1:38: error: write 'end' alone, without the keyword after it
$ e '{true} if x > 0 then x := 1 endif {true}'
<text>:1:29: error: 'endif' is not a keyword here; close an 'if' with 'end' or 'fi'
$ e '{true} x += 1 {true}'
<text>:1:10: error: there is no '+='; write the assignment out, as in 'x := x + 1'
$ e '{true} x := x ** 2 {true}'
<text>:1:15: error: there is no '**'; write a power as 'x ^ 2'
$ e '{true} x := x² {true}'
<text>:1:14: error: the character '²' has no meaning here; write a power as 'x ^ 2'
$ e '{true} x := 1.5 {true}'
<text>:1:14: error: numbers are integers; a range is written 'LO..HI'
$ e '{true} x := 1 # one'
<text>:1:15: error: '#' means different things in different languages; write '//' for a comment and '!=' for 'not equal'
$ e "{true} x := x' {true}"
<text>:1:14: error: the character ''' has no meaning here; write 'not p' for a complement, and 'old(x)' for a start value
$ e '{true} while x > 0 do { x := x - 1 } {x = 0}'
<text>:1:23: error: these braces hold an assertion, not statements; write 'while B { S }' without 'do' and 'if B { S }' without 'then', and compare with '='
$ e '{true} if x > 0 then (x := 1) else x := 2 {true}'
<text>:1:36: error: the first branch of this 'if' is in brackets, so this one must be too

# Assignments and comparisons.
$ e '{true} x = 1 {x = 1}'
<text>:1:10: error: write ':=', or end an assignment with '=' with its ';'
$ e '{true} x == 1; {x = 1}'
<text>:1:10: error: '==' compares; assign with ':=', or assert with '{ ... }'
$ e '{true} p = x = y; {p}'
<text>:1:10: error: this line has '=' twice; write ':=' for the one that assigns
$ e '{true} x, y = 1, 2; {true}'
<text>:1:16: error: separate statements with ';', or assign at once with 'x, y := E, F'
$ e '{true} x, y := 1 {x = y}'
<text>:1:8: error: this assignment has 2 targets but 1 value
$ e '{x := 1} skip {true}'
<text>:1:1: error: these braces hold an assertion, not statements; write 'while B { S }' without 'do' and 'if B { S }' without 'then', and compare with '='
$ e '{true} if x := 1 then skip end {true}'
<text>:1:13: error: ':=' assigns; compare with '='

# Brackets and closing words.
$ e '{true} x := (1 + 2 {true}'
<text>:1:20: error: expected ')' before '{'
$ e '{true} x := 1 {x = 1'
<text>:1:15: error: this '{' is never closed
$ e '{true} while x > 0 do x := x - 1 fi {x = 0}'
<text>:1:34: error: 'fi' does not go with the 'while' on line 1; close that with 'end'
$ e '{true} x := 1 end {x = 1}'
<text>:1:15: error: nothing is open that this 'end' could belong to
$ e '{true} if x > 0 x := 1 end {true}'
<text>:1:17: error: expected 'then' before 'x'
$ e '{true} x := {true}'
<text>:1:13: error: expected an expression before '{'
$ e '{true} x := 1 + if p then 1 else 0 {true}'
<text>:1:17: error: here, an expression that starts with 'if' needs brackets around it
$ e '{true} if p -> q then skip end {true}'
<text>:1:18: error: 'then' cannot stand here: a guard with '->' or '<->' needs brackets around it
$ e '{true} while x > 0 do invariant x >= 0 x := x - 1 end {x = 0}'
<text>:1:23: error: 'invariant' stands between a loop's guard and its 'do'
$ e '{true} {inv: x > 0} x := 1 {x = 1}'
<text>:1:8: error: '{inv: ...}' and '{bound: ...}' stand directly before a 'while' or 'do'
$ e '{true} while x > 0 decreases x decreases x do x := x - 1 end {x = 0}'
<text>:1:42: error: a loop has at most one 'decreases' or 'bound'

# Names.
$ e 'var test : bool'
<text>:1:5: error: 'test' is a reserved word; choose another name
$ e '{true} end := 1 {true}'
<text>:1:8: error: 'end' is a reserved word; choose another name
$ e '{true} test := 1 {true}'
<text>:1:8: error: 'test' is a reserved word; choose another name
$ e 'var x : bool var x : 0..1 {x} skip {x}'
<text>:1:18: error: 'x' is already a variable, declared on line 1
$ e 'triple t: {x} skip {x} var x : bool'
<text>:1:12: error: 'x' is used before its declaration on line 1; move that up
$ e 'var p : bool program flip: flip end {p} flip {p}'
<text>:1:28: error: the program 'flip' cannot run itself; write a 'while' loop
$ e 'var p : bool program flip: p := not p end {p} flpi {p}'
<text>:1:47: error: unknown program 'flpi'; did you mean 'flip'?
$ e 'var p : bool triple t: skip triple t: skip'
<text>:1:36: error: there is already an item 't', on line 1
$ e 'var p : bool {p} skip {p} triple t: skip'
<text>:1:14: error: these statements belong to no triple; in a file with several items, start each triple with 'triple NAME:', and put no declaration inside one
$ e '{true} max := max(x, y) {max >= x}'
<text>:1:15: error: 'max' is a variable in this file, not a function
$ e 'const N = 3 {true} N := 4 {true}'
<text>:1:20: error: 'N' is a constant; only a variable can be changed

# Types and constants.
$ e 'var x : nat'
<text>:1:9: error: 'nat' is not a type; write 'bool', 'int', a range such as '0..7' or an enum's name
$ e 'var n : 0..3 var a : array[n] of bool'
<text>:1:28: error: an array's length must be constant, but 'n' depends on the state
$ e 'var a : array[2] of array[2] of bool'
<text>:1:9: error: an array's elements cannot be arrays; use one array and 'a[i * N + j]'
$ e 'var a, b : array[2] of bool {a = b} skip {true}'
<text>:1:30: error: 'a' is an array, which is used only element by element, as in 'a[i]'
<text>:1:34: error: 'b' is an array, which is used only element by element, as in 'b[i]'
$ e 'var x : 0..2 ^ 63'
<text>:1:12: error: a type's bounds and length must be within signed 64 bits
$ e 'const N = 1 / 0'
<text>:1:11: error: this constant has no value: the divisor is 0
$ e 'enum E { a, b } var e : E {e < b} skip {e = 1}'
<text>:1:28: error: 'e' is a value of 'E', which is compared only with '=' and '!='
<text>:1:41: error: 'e' is a value of 'E', but is compared with an integer
$ e 'var x : 0..3 {x} skip {true}'
<text>:1:15: error: 'x' is an integer, but a truth value (bool) is needed here; compare it, as in 'x != 0'
$ e 'var x : 0..3 def f(k) = k + 1 {f(true) = f(1, 2)} skip {true}'
<text>:1:34: error: 'true' is a truth value (bool), but an integer is needed here; write '(if true then 1 else 0)' to count it
<text>:1:42: error: 'f' takes 1 argument, but has 2 here
$ e 'var x : 0..3 {true} x := old(x) {true}'
<text>:1:26: error: 'old' stands only in a triple's assertions and in 'decreases'; copy the value to a variable
$ e 'var x : 0..3 def same = x = old(x) {true} skip {same}'
<text>:1:29: error: 'old' stands only in a triple's assertions and in 'decreases'; give the definition a parameter for the old value
$ e 'var x : 0..3 {true} choose k in 0..x do skip end {true}'
<text>:1:36: error: a bound of 'choose' must be constant, but 'x' depends on the state

# Laws.
$ e 'action a law l: a <= 2'
<text>:1:22: error: the only numbers in a term are 0 and 1; put a comparison in '[ ]'
$ e 'action a, b law l: a : b <= 1'
<text>:1:24: error: one side of ':' must be a test, but 'b' is not; 'dom(t)' is the test that t can run
$ e 'action a law l: {a} a {1}'
<text>:1:18: error: a precondition must be a test, but 'a' is not; 'dom(t)' is the test that t can run
$ e 'action a law l in kad: a^o <= a'
<text>:1:24: error: converse has a meaning only in 'rel'
$ e 'action a law l in maxplus: a <= a*'
<text>:1:33: error: 'maxplus' has no star, and so no '^+' or 'while'
$ e 'action a law l in groups: a <= a'
<text>:1:19: error: there are no models called 'groups'; write rel, kad, kap, A2, A3_1, A3_2, A3_3, A4_1, language, path, tropical or maxplus
$ e 'action a var p : bool law l: p a <= a'
<text>:1:30: error: a law cannot mix the concrete 'p' with the abstract 'a'
$ e 'var p : bool law l in kad: p <= 1'
<text>:1:23: error: this law is concrete, since it names 'p', and so has no 'in'; declare symbols with 'action' and 'test'
$ e 'action a law l: a a'
<text>:1:20: error: expected '<=', '>=' or '=', but the text ends here
$ e 'action a law l: a × a <= a'
<text>:1:19: error: '×' has no meaning in a law; write a product as 's t' and a star as 't*'

# Bytes that are no text.
$ printf 'var x : bool // caf\xe9\n{x} skip {x}' | kad verify -
<stdin>:2: main: proved
$ printf 'var caf\xe9 : bool' | kad verify - 2>&1 | head -n 1
<stdin>:1:8: error: the byte 0xE9 is not UTF-8; save the file as UTF-8
$ printf '{true}\0' | kad verify - 2>&1 | head -n 1
<stdin>:1:7: error: a NUL byte: this is a binary file, not text in UTF-8 or UTF-16

# Several errors come in one run, each once, in the order of the text.
$ cat > several.kad <<'END'
> var x, y : 0..7
> triple first:
>   while x > do
>     x := x - ;
>     y := 2
>   end
> triple second:
>   { z = 0 } x := true { z = 1 }
> END
$ kad verify several.kad
several.kad:3:13: error: expected an expression before 'do'
    3 |   while x > do
      |             ^~
several.kad:4:14: error: expected an expression before ';'
    4 |     x := x - ;
      |              ^
several.kad:8:5: error: unknown name 'z'; did you mean 'x'?
    8 |   { z = 0 } x := true { z = 1 }
      |     ^
several.kad:8:18: error: 'true' is a truth value (bool), but an integer is needed here; write '(if true then 1 else 0)' to count it
    8 |   { z = 0 } x := true { z = 1 }
      |                  ^~~~
[2]

# Warnings about the text.
$ e '{true} count := 1 {cuont = 1}'
<text>:1:8: warning: 'count' occurs only once; is it misspelt? [lone-name]
<text>:1:20: warning: 'cuont' occurs only once; is it misspelt? [lone-name]
<text>:1: main: refuted
$ e $'var x : 0..7 {true} x := x // 2\n{true}'
<text>:1:28: warning: '//' starts a comment; to divide, write '/ 2' [floor-division]
<text>:1: main: proved
