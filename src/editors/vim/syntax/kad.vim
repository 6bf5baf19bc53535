scriptencoding utf-8
if exists('b:current_syntax')
  finish
endif

syntax case ignore
syntax keyword kadDeclaration action const def enum law program test triple var
syntax keyword kadStatement abort assert assume begin choose do elif else end fi havoc if od skip
syntax keyword kadStatement then while
syntax keyword kadAnnotation decreases invariant old
syntax keyword kadType array bool int
syntax keyword kadOperatorWord and div exists forall in mod not or xor
syntax keyword kadBoolean false true

" These words are names anywhere else.
syntax match kadDeclaration /\<total\>\ze\_s\+triple\>/
syntax match kadType /\%(\]\s*\)\@20<=\<of\>/
syntax match kadAnnotation /\%({\s*\)\@20<=\<\%(inv\|bound\|bd\)\ze\s*:=\@!/
syntax match kadFunction /\<\%(abs\|min\|max\|gcd\|dom\|cod\|wlp\)\ze\s*(/
syntax match kadFunction /\<\%(noetherian\|wellfounded\|loebian\)\>/
syntax case match

syntax match kadNumber /\<\d\+\>/
syntax match kadBoolean /[⊤⊥]/
syntax match kadOperator /:=\|\[\]\|\.\.\|[-+*/%^=<>!&|~\\'≔←∧∨¬→⇒⟹↔⇔≠≤≥×·∗−∀∃∈□▯′°⁺]/
syntax match kadBrace /[{}⦃⦄⦇⦈]\|(|\||)/

syntax match kadExercise /\<exercise:\s*\%(annotate\|precondition\|program\)\s\+[0-9.]\+/ contained
syntax match kadComment "//.*" contains=kadExercise,@Spell
syntax region kadComment start="/\*" end="\*/" contains=@Spell
syntax region kadComment start="(\*)\@!" end="\*)" contains=@Spell
syntax sync minlines=200

highlight default link kadDeclaration Keyword
highlight default link kadStatement Statement
highlight default link kadAnnotation PreProc
highlight default link kadBrace PreProc
highlight default link kadType Type
highlight default link kadOperatorWord Operator
highlight default link kadOperator Operator
highlight default link kadFunction Function
highlight default link kadBoolean Boolean
highlight default link kadNumber Number
highlight default link kadExercise SpecialComment
highlight default link kadComment Comment

let b:current_syntax = 'kad'
