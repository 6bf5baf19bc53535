// The report of `kad verify`: as cards beside the editor, and as marks on it.
import { button, make, prose, sentence } from "./dom.js";
import { stateText, stepper } from "./stepper.js";

/** @typedef {import("./dom.js").Child} Child */
/** @typedef {import("./editor.js").Editor} Editor */
/** @typedef {import("./editor.js").Mark} Mark */

const MOST_FAILURES = 5;

/** @param {Obligation} obligation */
const nameOf = (obligation) => obligation.kind.replace(/-/g, " ");

/**
 * @param {Span} span
 * @param {Editor} editor
 */
const lineLink = (span, editor) => button("link", `line ${span.line}`, () => editor.goTo(span));

/**
 * @param {"error" | "warning"} kind
 * @param {Remark} remark
 * @param {Editor} editor
 */
function remarkLine(kind, remark, editor) {
  return make("p", `remark ${kind}`, make("strong", "", kind === "error" ? "Error" : "Warning"),
    " on ", lineLink(remark, editor), ": ", ...prose(remark.message));
}

/**
 * @param {Item} item
 * @param {Editor} editor
 * @returns {Child[]}
 */
function failures(item, editor) {
  // A false annotation is told of once, however many obligations it breaks.
  const told = new Set();
  const failed = item.obligations.filter(({ status, diagnosis, line, column }) => {
    if (status !== "fails" || diagnosis !== "false") return status === "fails";
    return !told.has(`${line}:${column}`) && told.add(`${line}:${column}`);
  });
  const shown = failed.slice(0, MOST_FAILURES).map(({ message, rule, reachable, run }) => (
    make("div", "failure",
      make("p", "diagnosis", sentence(`${message} (${rule} rule)`)),
      reachable === false &&
        make("p", "faint", "No run gets to this state, but the proof does not rule it out:"),
      run && stepper(run, editor))));
  const more = failed.length - shown.length;
  return [...shown, more > 0 && make("p", "faint", `${more} more fail.`)];
}

/**
 * @param {Edit[]} edits
 * @param {Editor} editor
 */
function repair(edits, editor) {
  const text = editor.text;
  const apply = button("primary apply", "Apply the repair", () => {
    if (editor.text !== text) return; // the positions are those of another text
    editor.apply(edits);
    editor.goTo(edits[0]);
  });
  apply.title = "Ctrl+.";
  const lines = edits.map((edit) => make("p", "", ...prose(sentence(edit.message))));
  return make("div", "repair", make("div", "", ...lines), apply);
}

/**
 * @param {Item} item
 * @param {Editor} editor
 * @returns {Child[]}
 */
function failedProof(item, editor) {
  const where = item.truth_in_window ? " inside the window" : "";
  const summary = item.truth === "holds"
    ? `The program is right${where}, but its annotations are not a proof.`
    : `The annotations are not a proof. Whether the program is right is open: ${item.reason}.`;
  const bare = (item.missing_invariants || []).map((loop) => make("p", "diagnosis",
    "The loop on ", lineLink(loop, editor), " has no invariant, and one is required."));
  const [first, ...others] = failures(item, editor);
  return [make("p", "", summary), ...bare, first, item.edits && repair(item.edits, editor),
    ...others];
}

/** @param {Item} law */
function counterModel({ model, algebra, witness, counterexample }) {
  const set = (/** @type {(string | number)[]} */ members) => `{${members.join(", ")}}`;
  let heading = "A counterexample:";
  /** @type {string[]} */
  let lines = [];
  if (model) {
    heading = `A counter-model on ${model.states === 1 ? "one state" : `${model.states} states`}:`;
    lines = [
      ...Object.entries(model.actions).map(([name, pairs]) => (
        `${name} = ${set(pairs.map((pair) => `(${pair.join(", ")})`))}`)),
      ...Object.entries(model.tests).map(([name, states]) => `${name} = ${set(states)}`),
    ];
  } else if (algebra) {
    heading = `A counter-model in ${algebra.name}:`;
    lines = Object.entries(algebra.values).map(([name, value]) => `${name} = ${value}`);
  } else if (counterexample) {
    lines = [`from ${stateText(counterexample.start)}`, `to   ${stateText(counterexample.end)}`];
  }
  const why = witness || counterexample;
  return [make("p", "", heading), make("pre", "", lines.join("\n")),
    why && make("p", "diagnosis", ...prose(why.message))];
}

/** @param {NonNullable<Item["window"]>} window */
function windowText({ bits, starts, leave }) {
  const half = BigInt(2 ** (bits - 1));
  const leaving = leave === "0" ? ", which no run leaves"
    : leave ? `; runs from ${leave} of the ${starts} start states leave that window` : "";
  return `It holds with \`int\` in ${-half}..${half - BigInt(1)}${leaving}.`;
}

/**
 * @param {Item} item
 * @param {Editor} editor
 * @returns {Child[]}
 */
function explanation(item, editor) {
  const run = item.counterexample;
  if (item.verdict === "unknown") return [make("p", "", `No verdict: ${item.reason}.`)];
  if (item.verdict === "unproved") return failedProof(item, editor);
  if (item.window) return [make("p", "", ...prose(windowText(item.window)))];
  if (item.kind === "law")
    return item.verdict === "refuted" ? counterModel(item) : [make("p", "", "The law holds.")];
  if (!run) {
    const claim = item.kind === "total" ? "ends, without a fault and in the postcondition"
      : "is free of faults, and meets the postcondition if it ends";
    return [make("p", "", `Every run from the precondition ${claim}.`)];
  }
  const ending = run.reason === "fault" ? "faults"
    : run.reason === "divergence" ? "never ends" : "breaks the postcondition";
  return [make("p", "diagnosis", `This run meets the precondition and ${ending}:`),
    stepper(run, editor)];
}

/**
 * @param {Item} item
 * @param {Editor} editor
 * @param {boolean} open
 */
function obligations(item, editor, open) {
  const all = item.obligations;
  const holding = all.filter(({ status }) => status === "holds").length;
  const entries = all.map((obligation) => make("li", obligation.status,
    make("span", "status", obligation.status), " ", nameOf(obligation), ", ",
    lineLink(obligation, editor), make("div", "formula", obligation.text)));
  const details = make("details", "obligations",
    make("summary", "", `Obligations: ${holding} of ${all.length} hold`),
    make("ul", "", ...entries));
  details.open = open;
  return details;
}

/**
 * @param {FileReport} report
 * @param {Editor} editor
 * @returns {Child[]}
 */
export function cardsOf({ errors, warnings, items }, editor) {
  const card = (/** @type {Item} */ item) => make("article", `item ${item.verdict}`,
    make("h2", "", make("span", "name", item.name), make("span", "verdict", item.verdict),
      lineLink(item, editor)),
    ...explanation(item, editor),
    ...item.warnings.map((warning) => remarkLine("warning", warning, editor)),
    item.obligations.length > 0 && obligations(item, editor, items.length === 1));
  return [
    ...errors.map((error) => remarkLine("error", error, editor)),
    ...warnings.map((warning) => remarkLine("warning", warning, editor)),
    ...items.map(card),
  ];
}

/**
 * @param {FileReport} report
 * @returns {Mark[]}
 */
export function marksOf({ errors, warnings, items }) {
  /** @type {(span: Span, kind: Mark["kind"], text: string) => Mark} */
  const mark = (span, kind, text) => ({ span, kind, text });
  const marks = errors.map((error) => mark(error, "fails", error.message));
  for (const warning of [...warnings, ...items.flatMap((item) => item.warnings)])
    marks.push(mark(warning, "warning", warning.message));
  for (const item of items) {
    for (const each of item.obligations)
      marks.push(mark(each, each.status, each.message || `${nameOf(each)}: ${each.status}`));
    for (const loop of item.missing_invariants || [])
      marks.push(mark(loop, "fails", "this loop needs an invariant"));
    if (item.obligations.length) continue;
    const kind = item.verdict === "refuted" ? "fails"
      : item.verdict === "unknown" ? "unknown" : "holds";
    marks.push(mark(item, kind, `${item.name}: ${item.verdict}`));
  }
  return marks;
}

/**
 * A few words on the whole report, as in "2 proved, 1 refuted".
 * @param {FileReport} report
 */
export function summaryOf({ errors, items }) {
  if (errors.length) return errors.length === 1 ? "1 error" : `${errors.length} errors`;
  const verdicts = items.map((item) => item.verdict);
  return [...new Set(verdicts)]
    .map((verdict) => `${verdicts.filter((other) => other === verdict).length} ${verdict}`)
    .join(", ");
}
