# The transcript runner fails on a wrong output or status, and mends both on request.
$ printf '%s\n' '$ echo one' 'two' '' '# next' '$ false' > wrong.t
$ "$ROOT/tests/transcript" wrong.t | grep '^[-+][^-+]'; echo "${PIPESTATUS[0]}"
-two
+one
+[1]
1
$ "$ROOT/tests/transcript" --update wrong.t && "$ROOT/tests/transcript" wrong.t && sed 's/^/|/' wrong.t
wrong.t: updated
|$ echo one
|one
|
|# next
|$ false
|[1]

# Commands share a shell, and may go on over several lines.
$ word=kept
$ if true
> then printf '%s' "$word"; fi
kept (no-eol)
$ echo "$KAD_CACHE" "$ROOT/run"
$KAD_CACHE $ROOT/run

# A file that hangs, ends its shell or runs nothing fails.
$ echo '$ sleep 60' > slow.t; echo '$ exit 0' > short.t; echo '# nothing' > empty.t
$ "$ROOT/tests/transcript" --timeout 1 slow.t
slow.t: the command at line 1 was still running after 1 s
[1]
$ "$ROOT/tests/transcript" short.t empty.t
short.t: the command at line 1 ended the shell
empty.t: it has no command
[1]

# A document saves files, skips lines, and may leave out a status unless it is a crash's.
$ page() { printf '%s\n' '```kad a.kad' 1 2 3 '```' '```sh' 'exit' '```' '```console' "$@" '```' > page.md
>   "$ROOT/tests/transcript" page.md > /dev/null; }
$ page '$ cat a.kad; false' … 3
$ page '$ cat a.kad' … 2
[1]
$ page '$ false' '[2]'
[1]
$ page '$ (exit 139)' …
[1]
