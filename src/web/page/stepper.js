// A run as a table that can be stepped through, with the editor following.
import { button, make } from "./dom.js";

/** @typedef {{line: number, text: string, state: State, kind?: string}} Row */

const MOST_COLUMNS = 40;
const NARROW_STATE = 48; // characters

/**
 * @param {Value} value
 * @returns {string}
 */
const valueText = (value) => (
  Array.isArray(value) ? `[${value.map(valueText).join(", ")}]` : String(value));

/**
 * @param {State} state
 * @param {string[]} names
 */
export function stateText(state, names = Object.keys(state)) {
  return names.map((name) => `${name} = ${valueText(state[name])}`).join(", ");
}

/**
 * @param {Run} run
 * @returns {Row[]}
 */
function rowsOf(run) {
  /** @type {Row[]} */
  const rows = [{ line: 0, text: "start", state: run.start }];
  for (const { line, step, text, state } of run.trace) {
    const repeats = run.cycle !== undefined && step >= run.cycle;
    rows.push({ line, text, state, kind: repeats ? "cycle" : "" });
  }
  const gaps = run.trace.map(({ step }, index) => step - (index ? run.trace[index - 1].step : 0));
  const widest = Math.max(0, ...gaps);
  // A few steps have no text, but only a long run has a hole as wide as this.
  if (widest > 10) {
    const index = gaps.indexOf(widest);
    const text = `… ${widest - 1} steps are left out`;
    rows.splice(index + 1, 0, { line: 0, text, state: rows[index].state, kind: "gap" });
  }
  const text = run.message.replace(/^line \d+: /, "");
  return [...rows, { line: run.line, text, state: run.end, kind: "failure" }];
}

/**
 * Sorts the variables into columns and, where a table would grow wide, those that never change.
 * @param {Run} run
 */
function variablesOf(run) {
  const names = Object.keys(run.start);
  if (stateText(run.start).length <= NARROW_STATE) return { names, steady: [] };
  const states = [...run.trace.map(({ state }) => state), run.end];
  const changes = (/** @type {string} */ name) => (
    states.some((state) => valueText(state[name]) !== valueText(run.start[name])));
  if (!names.some(changes)) return { names: names.slice(0, MOST_COLUMNS), steady: [] };
  return {
    names: names.filter(changes).slice(0, MOST_COLUMNS),
    steady: names.filter((name) => !changes(name)).slice(0, MOST_COLUMNS),
  };
}

/**
 * @param {Row} row
 * @param {Row | undefined} previous
 * @param {string[]} names
 */
function tableRow(row, previous, names) {
  const text = make("td", "text", row.text);
  const line = make("td", "line", row.line ? `${row.line}` : "");
  const element = make("tr", row.kind || "", line, text);
  if (row.kind === "failure" || row.kind === "gap") {
    text.colSpan = names.length + 1;
    return element;
  }
  for (const name of names) {
    const value = valueText(row.state[name]);
    const same = previous && valueText(previous.state[name]) === value;
    element.append(make("td", same ? "same" : "changed", value));
  }
  return element;
}

/**
 * @param {Run} run
 * @param {import("./editor.js").Editor} editor
 */
export function stepper(run, editor) {
  const rows = rowsOf(run);
  const { names, steady } = variablesOf(run);
  const elements = rows.map((row, index) => tableRow(row, rows[index - 1], names));
  const head = make("tr", "", make("th", "line", "line"), make("th", "text", "step"),
    ...names.map((name) => make("th", "", name)));
  const frame = make("div", "frame",
    make("table", "", make("thead", "", head), make("tbody", "", ...elements)));
  frame.tabIndex = 0;
  const counter = make("span", "counter");
  counter.setAttribute("aria-live", "polite");
  let current = 0;

  function mark() {
    elements.forEach((element, index) => element.classList.toggle("current", index === current));
    counter.textContent = `${current} of ${rows.length - 1}`;
  }

  /** @param {number} index */
  function go(index) {
    current = Math.max(0, Math.min(rows.length - 1, index));
    mark();
    frame.scrollTop = elements[current].offsetTop - frame.clientHeight / 2;
    editor.showStep(rows[current].line, stateText(rows[current].state, names));
  }

  elements.forEach((element, index) => element.addEventListener("click", () => go(index)));
  const hidden = Object.keys(run.start).length - names.length - steady.length;
  const remarks = [
    run.old && `When the run began, ${stateText(run.old)}.`,
    run.cycle !== undefined && "The steps marked ↻ repeat for ever.",
    hidden > 0 && `${hidden} more variables are left out.`,
  ];
  const element = make("div", "stepper", steady.length > 0 &&
    make("p", "", "Throughout, ", make("code", "", stateText(run.start, steady))),
  frame, make("div", "steps",
    button("restart", "Restart", () => go(0)),
    button("back", "← Back", () => go(current - 1)),
    button("forward", "Step →", () => go(current + 1)),
    counter, make("span", "faint", remarks.filter(Boolean).join(" "))));
  element.addEventListener("keydown", (event) => {
    /** @type {Record<string, number | undefined>} */
    const targets = { ArrowUp: current - 1, ArrowDown: current + 1, Home: 0, End: rows.length };
    const target = targets[event.key];
    if (target === undefined) return;
    event.preventDefault();
    go(target);
  });
  mark();
  return element;
}
