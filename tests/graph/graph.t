# The whole relation, with the counterexample marked.
$ kad graph -e 'var x : 0..2 {x <= 1} x := 2 / x {x = 1}'
digraph "main" {
  graph [rankdir=LR, ranksep=1.6, nodesep=0.12, splines=line, pad=0.2, fontname=Helvetica];
  node [shape=box, style="rounded,filled", fillcolor=white, height=0.32, fontname=Helvetica];
  edge [tailport=e, headport=w, arrowsize=0.7];
  subgraph cluster_p {
    label="p: x ≤ 1"; labelloc=t; style="rounded,filled"; color="#1565c0"; fillcolor="#e8f1fc";
    n0 [label="x = 0"];
    n2 [label="x = 1"];
  }
  n4 [label="x = 2", color=gray60, fontcolor=gray40];
  subgraph cluster_q {
    label="q: x = 1"; labelloc=t; style="rounded,filled"; color="#2e7d32"; fillcolor="#e9f6ea";
    n5 [label="x = 1", color=gray60, fontcolor=gray40];
  }
  n1 [label="a fault", shape=ellipse, color="#c62828", penwidth=2];
  n3 [label="x = 2", fillcolor="#ffe08a", color="#c62828", penwidth=2];
  n0 -> n1 [color="#c62828", penwidth=3];
  n2 -> n3 [color="#c62828"];
  n4 -> n5 [color=gray70, style=dashed];
  label="\nmain: refuted\nThe yellow states are the image p:a. The thick arrow is the counterexample.";
}

# Runs that never end are wrong only in a total triple.
$ kad graph -e 'var p : bool {p} while p do skip end {true}' | grep -- '->'
  n0 -> n1;
  n2 -> n3 [color=gray70, style=dashed];
$ kad graph --total -e 'var p : bool {p} while p do skip end {true}' | grep -- '->'
  n0 -> n1 [color="#c62828", penwidth=3];
  n2 -> n3 [color=gray70, style=dashed];

# Too large, with and without variables that fit.
$ kad graph -e 'var x : 0..99 var p : bool {true} x := 0; p := true {p}'
kad: 'main' is too large to draw: a column would have 200 states, and the limit is 32
  --vars p would fit: it shows only those variables
  --from ASSERTION shows only some start states, and --max-states N raises the limit
[3]
$ kad graph -e 'var a : array[40] of 0..9 {true} a[0] := 1 {true}'
kad: 'main' is too large to draw: a column would have at least 10^40 states, and the limit is 32
  --vars NAMES shows only those variables
  --from ASSERTION shows only some start states, and --max-states N raises the limit
[3]
$ kad graph -e 'var x : 0..99 var p : bool {true} x := 0; p := true {p}' --json 2>/dev/null
{"version": 1, "name": "main", "pre": "true", "post": "p", "variables": ["x", "p"], "too_large": true, "states": "200", "suggested_variables": "p"}
[3]
$ kad graph -e 'var x : 0..99 {true} x := x / 50 {x = 0}' --from 'x = 49 or x = 50' | grep -e '->' -e 'n. .label'
    n0 [label="x = 49"];
    n2 [label="x = 50"];
    n1 [label="x = 0", fillcolor="#ffe08a"];
  n3 [label="x = 1", fillcolor="#ffe08a", color="#c62828", penwidth=2];
  n0 -> n1;
  n2 -> n3 [color="#c62828", penwidth=3];

# Wrong options.
$ kad graph -e 'var x, y : 0..1 {true} x := 0 {x = 0}' --vars x,z
kad: error: --vars: 'main' uses no variable 'z'
[2]
$ kad graph -e 'var x, y : 0..1 {true} x := 0 {x = 0}' --from 'y = 0'
kad: error: --from: 'main' uses no variable 'y'
[2]
$ kad graph -e 'var x, y : 0..1 {true} x := 0 {x = 0}' --from 'x = '
--from:1:4: error: expected an expression, but the text ends here
    1 | x = 
      |    ^
[2]
$ PATH=/nowhere "$(command -v kad)" graph -e '{p} skip {p}' --format svg
kad: error: SVG needs the program 'dot': install Graphviz, or use --format dot
[2]

# Graphviz reads the output, and users' text stays text.
$ kad graph -e 'var größe : 0..1 {größe < 1} skip {größe < 1}' --format svg | grep -o '>p: .*<'
>p: größe &lt; 1<

# Laws.
$ kad graph -e 'action a, b law l: a b = b a' | dot -Tplain | grep -c '^edge'
2
$ kad graph -e 'action a law l: a <= a*'
kad: 'l' is proved, so there is no counter-model to draw
[1]
