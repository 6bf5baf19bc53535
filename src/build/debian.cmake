# Run by CPack on the files of the package: where Debian's ways differ from those of /usr/local.
set(share ${CPACK_TEMPORARY_DIRECTORY}/usr/share)
file(RENAME ${share}/zsh/site-functions ${share}/zsh/vendor-completions)
execute_process(COMMAND gzip -9nf ${share}/man/man1/kad.1 COMMAND_ERROR_IS_FATAL ANY)
