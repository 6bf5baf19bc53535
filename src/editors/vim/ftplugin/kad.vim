if exists('b:did_ftplugin')
  finish
endif
let b:did_ftplugin = 1

setlocal commentstring=//\ %s
setlocal comments=://

" :make lists errors and the items that are not proved.
setlocal makeprg=kad\ verify\ %:S
let &l:errorformat = join([
      \ '%f:%l:%c: %trror: %m', '%f:%l:%c: %tarning: %m',
      \ '%-G%.%#: proved%.%#', '%-G%.%#: bounded%.%#', '%-G %.%#', '%f:%l: %m', '%-G%.%#'], ',')

let b:undo_ftplugin = 'setlocal commentstring< comments< makeprg< errorformat<'
