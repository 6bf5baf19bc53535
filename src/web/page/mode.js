// Highlighting and indentation of kad's language, for CodeMirror.

/** @param {string} list */
const words = (list) => new RegExp(`(?:${list.replace(/ /g, "|")})(?![\\p{L}\\p{N}_])`, "iu");

/** @param {RegExp} end */
const commentUntil = (end) => [
  { regex: end, token: "comment", next: "start" },
  { regex: /[^*]+|\*/, token: "comment" },
];

CodeMirror.defineSimpleMode("kad", {
  start: [
    { regex: /\/\/.*/, token: "comment" },
    { regex: /\/\*/, token: "comment", next: "slashComment" },
    { regex: /\(\*(?!\))/, token: "comment", next: "roundComment" },
    { regex: words("action const def enum law program test triple var total(?=\\s+triple)"),
      token: "keyword" },
    { regex: words("abort assume begin choose do elif else end fi havoc if od skip then while"),
      token: "keyword" },
    { regex: words("assert decreases invariant old"), token: "meta" },
    { regex: words("array bool int of"), token: "type" },
    { regex: words("and div exists forall in mod not or xor"), token: "builtin" },
    { regex: words("true false"), token: "number" },
    { regex: /[\p{L}_][\p{L}\p{N}_]*/u, token: "variable" },
    { regex: /\d+|[⊤⊥]/, token: "number" },
    { regex: /[{}⦃⦄⦇⦈]/, token: "meta" },
  ],
  slashComment: commentUntil(/\*\//),
  roundComment: commentUntil(/\*\)/),
  meta: { lineComment: "//" },
});
