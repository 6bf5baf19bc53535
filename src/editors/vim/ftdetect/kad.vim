autocmd BufRead,BufNewFile *.kad set filetype=kad
