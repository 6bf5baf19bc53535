# A wrong call starts no server.
$ kad serve program.kad
kad: error: the playground reads no file, so 'program.kad' is one too many
see `kad serve --help`
[2]
$ kad serve --port 65536
kad: error: --port takes a whole number from 0 to 65535, not '65536'
see `kad serve --help`
[2]
$ kad serve --origin https://kad.example/play
kad: error: --origin takes a URL without a path, as in https://kad.example
see `kad serve --help`
[2]
$ kad serve --host ''
kad: error: --host takes an address or a name
see `kad serve --help`
[2]
