# Faults in a solution are the teacher's to mend, so they stop the marking.

$ kad grade --handout -e 'triple t: skip'
kad: error: <text> has no exercise; put `// exercise: KIND POINTS` before a triple
[2]

$ printf '// exercise: prove 1\ntriple a: skip\n// exercise: program many\ntriple b: skip\n' > bad.kad
$ printf '// exercise: program 1\n// exercise: program 2\ntriple c: skip\n' >> bad.kad
$ printf '// Exercise: this is prose.\n// exercise: annotate 1\n' >> bad.kad
$ kad grade bad.kad bad.kad
bad.kad:1:1: error: an exercise's kind is annotate, precondition or program, as in `// exercise: annotate 3`
    1 | // exercise: prove 1
      | ^~~~~~~~~~~~~~~~~~~~
bad.kad:3:1: error: the points must follow the kind, as in `// exercise: program 2.5`
    3 | // exercise: program many
      | ^~~~~~~~~~~~~~~~~~~~~~~~~
bad.kad:6:1: error: 'c' is an exercise already
    6 | // exercise: program 2
      | ^~~~~~~~~~~~~~~~~~~~~~
bad.kad:9:1: error: this comment must stand before a triple
    9 | // exercise: annotate 1
      | ^~~~~~~~~~~~~~~~~~~~~~~
[2]

# A solution that is wrong itself gets a warning.

$ printf 'var x : 0..3\n// exercise: precondition 2.5\n{ x = 1 } x := x - 1 { true }\n' > strong.kad
$ kad grade strong.kad strong.kad --format gradescope
{"score": 1.25, "output": "", "output_format": "text", "tests": [{"name": "main", "score": 1.25, "max_score": 2.5, "status": "failed", "output": "Your precondition is sufficient, but not the weakest. It excludes this state, from which nothing goes wrong:\n  x = 2\n", "output_format": "text"}]}
strong.kad:3:1: warning: the solution's own answer would not get full points; mark the solution as a submission to see why [solution]
    3 | { x = 1 } x := x - 1 { true }
      | ^

# A file that is not there is a wrong call, but the others are marked.

$ kad grade --handout strong.kad | sed 's/false/x > 0/' > right.kad
$ kad grade strong.kad absent.kad right.kad --format csv 2>/dev/null
submission,main,total,remarks
absent.kad,0,0,"error: 1"
right.kad,2.5,2.5,
[2]

$ kad grade strong.kad right.kad right.kad --format gradescope
kad: error: the format gradescope is for one submission, and there are 2
[2]

$ kad grade strong.kad
kad: error: name the submissions after the solution, or give --handout
see `kad grade --help`
[2]

# A handout keeps declarations, and says when one may give an answer away.

$ printf 'var x : 0..3 def hint = x > 0\n// exercise: precondition 1\ntriple t: { hint } x := x - 1 /* why */ { true }\n' > hint.kad
$ kad grade --handout hint.kad
var x : 0..3 def hint = x > 0
// exercise: precondition 1
triple t:
  { false } // replace this
  x := x - 1
  { true }
hint.kad:1:18: warning: only an answer uses 'hint', and it stays in the handout [handout]
    1 | var x : 0..3 def hint = x > 0
      |                  ^~~~

$ kad grade --handout hint.kad --name t
kad: error: a handout of one exercise would keep the answers of the others
[2]
