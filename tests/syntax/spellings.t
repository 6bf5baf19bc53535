# Each spelling gives the term of the plain form, so each group prints one line.
$ same() { for text in "$@"; do kad term --ascii -e "var x, y : 0..7 var p, q : bool $text"; done | uniq; }

$ same '{p} x := 1 {q}' '{{p}} x ≔ 1 {{q}}' '(|p|) x ← 1; (|q|)' '⦃p⦄ ->> x = 1; ⦇q⦈' \
>   '{p} /* a */ x (* b *) := 1 (**) {q} // c'
main: [p] : (x := 1) <= [q]
$ same 'while p do x := 1 end' 'WHILE p DO x := 1 OD' 'while (p) { x := 1 }' 'while p do ( x := 1 )' \
>   'while p do begin x := 1; end' '{inv: q} {bd: x} while p do x := 1 end' \
>   'while p invariant q decreases x { x := 1 }'
main: 1 : ([p] (x := 1))* [p]' <= 1
$ same 'if p then x := 1 elif q then x := 2 else x := 3 end' \
>   'if p { x := 1 } else if q { x := 2 } else { x := 3 }' \
>   'if p then (x := 1) else (if q then begin x := 2 end else begin x := 3 end)' \
>   'if p then x := 1 else if q then x := 2 else x := 3 fi fi'
main: 1 : ([p] (x := 1) + [p]' ([q] (x := 2) + [q]' (x := 3))) <= 1
$ same 'if p then if q then x := 1 else x := 2 end end' 'if p then if q then (x := 1) else (x := 2) end'
main: 1 : ([p] ([q] (x := 1) + [q]' (x := 2)) + [p]') <= 1
$ same 'if * then havoc x end' 'if (*) { x := * }'
main: 1 : ((havoc x) + 1) <= 1
$ same 'do p -> x := 1 [] q -> x := 2 od' 'do p → x := 1 □ q → x := 2 od' 'do p => x := 1 ▯ q ⇒ x := 2 od'
main: 1 : ([p] (x := 1) + [q] (x := 2))* [p]' [q]' <= 1
$ same '{p and not q or q} skip' '{p && !q || q} skip' '{p & ~q | q} skip' '{p /\ ¬q \/ q} skip' '{p ∧ NOT q ∨ q} skip'
main: [p and not q or q] : 1 <= 1
$ same '{(p -> q) <-> true} skip' '{(p ==> q) <==> ⊤} skip' '{(p ⟹ q) ⇔ TRUE} skip' '{(p → q) ↔ ⊤} skip'
main: [p -> q <-> true] : 1 <= 1
$ same '{x * 2 / 3 % 4 - y != 0} skip' '{x × 2 div 3 mod 4 − y <> 0} skip' '{x · 2 / 3 % 4 – y ≠ 0} skip'
main: [x * 2 / 3 % 4 - y != 0] : 1 <= 1
$ same '{forall k in 1..2 : x >= k} skip' '{∀ k ∈ 1..2 :: x ≥ k} skip' '{FORALL k IN 1..2 . x >= k} skip'
main: [forall k in 1..2 : x >= k] : 1 <= 1

# `total`, `of`, `inv` and `dom` are names where they are no keywords.
$ kad verify -e 'var total, of, inv, dom : bool total triple t: {inv} total := inv {total or of or dom}'
<text>:1: t: proved

# An accent is the same letter whether it is stored composed or as a mark.
$ printf 'var gr\xc3\xb6\xc3\x9fe : bool {gro\xcc\x88\xc3\x9fe} skip {gr\xc3\xb6\xc3\x9fe}' | kad verify -
<stdin>:1: main: proved

# However a file was saved, the report is that of the clean file, positions included.
$ cp "$ROOT/programs/5-mistakes/05-forgotten-fact.kad" clean
$ report() { kad verify --json --no-cache - | md5sum; }
$ {
>   report < clean
>   sed 's/$/\r/' clean | report
>   tr '\n' '\r' < clean | report
>   { printf '\xef\xbb\xbf'; cat clean; } | report
>   { printf '\xff\xfe'; iconv -t UTF-16LE clean; } | report
>   { printf '\xfe\xff'; iconv -t UTF-16BE clean; } | report
>   tr ' ' '\t' < clean | report
>   sed 's/ /\xc2\xa0/g' clean | report
>   sed 's/ /\xe3\x80\x80/g' clean | report
>   head -c -1 clean | report
> } | uniq -c | cut -c 1-7
     10
