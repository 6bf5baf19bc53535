# Prints whether the item was cached, and how many of its obligations had to be solved.
$ solved() {
>   kad verify --json "$@" | python3 -c 'import json, sys
> for item in json.load(sys.stdin)["files"][0]["items"]:
>     print(item["verdict"], item["cached"], sum(not o["cached"] for o in item["obligations"]))'
> }

# An outline in which no two obligations are alike.
$ { echo 'var x, y : 0..999 { x = 0 }'; for i in $(seq 200); do echo "x := x + 1 { x = $i }"; done; } > long.kad
$ solved long.kad
proved False 400
$ solved long.kad
proved True 0

# One changed assertion costs the obligations on either side of it.
$ sed -i 's/{ x = 100 }/{ 100 <= x <= 100 }/' long.kad
$ solved long.kad
proved False 3

# Comments, layout and names change nothing.
$ sed -e 's/x/count/g' -e 's|$| // a remark\n|' long.kad > renamed.kad
$ solved renamed.kad
proved True 0

# Types and the window do.
$ sed 's/999/998/' long.kad | solved -
proved False 400
$ solved -e '{x > 0} x := x - 1 {x >= 0}'
bounded False 1
$ solved -e '{x > 0} x := x - 1 {x >= 0}' --int-bits 9
bounded False 1

# A counterexample comes back too.
$ solved "$ROOT/programs/5-mistakes/02-overflow.kad"
refuted False 2
$ solved "$ROOT/programs/5-mistakes/02-overflow.kad"
refuted True 0

# --recheck solves again.
$ solved --recheck long.kad
proved False 400
