// The JSON that the server sends, as far as the page reads it.

/** Lines and columns count from 1, columns in code points. */
interface Span { line: number; column: number; end_line: number; end_column: number }
interface Remark extends Span { message: string }
interface Edit extends Remark { text: string }

/** An integer too long for a number is a string. */
type Value = number | boolean | string | Value[];
type State = Record<string, Value>;

interface Run extends Remark {
  reason: string;
  start: State;
  end: State;
  old?: State;
  steps: number;
  cycle?: number;
  trace: { line: number; step: number; text: string; state: State }[];
}

interface Obligation extends Span {
  kind: string;
  rule: string;
  status: "holds" | "fails" | "unknown";
  text: string;
  diagnosis?: string | null;
  message?: string;
  reachable?: boolean | null;
  run?: Run;
}

interface Item extends Span {
  name: string;
  kind: "triple" | "total" | "law";
  verdict: "proved" | "bounded" | "unproved" | "refuted" | "unknown";
  truth?: string;
  truth_in_window?: boolean;
  reason?: string;
  warnings: Remark[];
  obligations: Obligation[];
  counterexample?: Run;
  window?: { bits: number; starts: string | null; leave: string | null };
  missing_invariants?: Span[];
  edits?: Edit[];
  witness?: { message: string };
  model?: { states: number; actions: Record<string, number[][]>; tests: Record<string, number[]> };
  algebra?: { name: string; values: Record<string, string> };
}

interface FileReport { errors: Remark[]; warnings: Remark[]; items: Item[] }

interface Predicate extends Span {
  transformer: string;
  formula?: string;
  reason?: string;
  undecided?: boolean;
}

interface PictureNode {
  id: number;
  kind: "start" | "end" | "fault" | "diverges" | "leaves-window";
  label: string;
  in_pre?: boolean;
  in_post?: boolean;
  in_image?: boolean;
}

interface PictureEdge {
  from: number;
  to: number;
  from_pre: boolean;
  bad: boolean;
  counterexample: boolean;
}

interface Picture {
  name: string;
  pre: string;
  post: string;
  variables: string[];
  too_large: boolean;
  states?: string;
  suggested_variables?: string | null;
  only_pre: boolean;
  nodes: PictureNode[];
  edges: PictureEdge[];
}

interface Program { source: string; total: boolean; require_invariants: boolean }

interface Question extends Program {
  name?: string;
  format?: string;
  algebra?: boolean;
  variables?: string;
  from?: string;
  line?: number;
  column?: number;
}

/** A refusal, or a server that is out of reach, is an answer with only `messages`. */
interface Answer<Output> { output: Output | null; messages: string; stopped?: "time" | "busy" }
