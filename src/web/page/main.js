// Keeps the verdict, the predicate at the cursor and the open view in step with the editor.
import { fill, find, make, notice, sentence } from "./dom.js";
import { Editor } from "./editor.js";
import { graphView } from "./graph.js";
import { fragmentOf, programOf, readExample } from "./link.js";
import { proofView } from "./proof.js";
import { Channel, excuse } from "./server.js";
import { listExamples, offerLink, offerTabs, offerTheme } from "./toolbar.js";
import { cardsOf, marksOf, summaryOf } from "./verdicts.js";

const FIRST_EXAMPLE = "2-loops/02-division.kad";
const TYPING_MILLISECONDS = 300;

const total = find("total", HTMLInputElement);
const requireInvariants = find("require-invariants", HTMLInputElement);
const examples = find("examples", HTMLSelectElement);
const tripleMenu = find("triple", HTMLSelectElement);
const verdicts = find("verdicts", HTMLElement);
const predicateBar = find("predicate", HTMLElement);
const status = find("status", HTMLElement);
const widen = find("widen", HTMLButtonElement);

const verifier = /** @type {Channel<{files: FileReport[]}>} */ (new Channel("verify"));
const hoverer = /** @type {Channel<{predicate?: Predicate}>} */ (new Channel("hover"));
const editor = new Editor(find("editor", HTMLElement), {
  "Ctrl-Enter": verify,
  "Ctrl-.": applyFirstRepair,
});

/** @type {Record<string, typeof proofView | typeof graphView | undefined>} */
const views = { proof: proofView, graph: graphView };
let openPanel = "";

/** @type {Item[] | null} those of the editor's text; null until it has been verified */
let triples = null;

/** @type {Map<() => unknown, number>} */
const timers = new Map();

function applyFirstRepair() {
  const apply = verdicts.querySelector("button.apply");
  if (apply instanceof HTMLElement) apply.click();
}

/**
 * Runs `work` once the user has paused.
 * @param {() => unknown} work
 */
function soon(work) {
  clearTimeout(timers.get(work));
  timers.set(work, setTimeout(work, TYPING_MILLISECONDS));
}

/**
 * @param {HTMLElement} element
 * @param {boolean} stale whether what it shows is about to be replaced
 */
function setStale(element, stale) {
  element.setAttribute("aria-busy", `${stale}`);
}

/** @returns {Program} */
function program() {
  return {
    source: editor.text, total: total.checked, require_invariants: requireInvariants.checked,
  };
}

/** Gives up all work on the text as it was. */
function invalidate() {
  triples = null;
  for (const channel of [verifier, hoverer, proofView.channel, graphView.channel]) channel.cancel();
  for (const element of [verdicts, predicateBar, proofView.place, graphView.place])
    setStale(element, true);
  editor.clear("step");
  status.textContent = "Verifying…";
}

async function verify() {
  clearTimeout(timers.get(verify));
  invalidate();
  history.replaceState(null, "", fragmentOf(program()));
  soon(showPredicate);
  const answer = await verifier.ask(program());
  if (!answer) return;
  const report = (answer.output && answer.output.files && answer.output.files[0]) ||
    { errors: [], warnings: [], items: [] };
  const summary = summaryOf(report);
  fill(verdicts, (answer.stopped || !summary) &&
    notice(sentence(excuse(answer)), " Press Ctrl+Enter in the editor to try again."),
  ...cardsOf(report, editor));
  setStale(verdicts, false);
  editor.showMarks(marksOf(report));
  status.textContent = answer.stopped ? "Stopped early" : summary || "No verdict";

  triples = report.items.filter((item) => item.kind !== "law");
  const chosen = tripleMenu.value;
  if (triples.length)
    fill(tripleMenu, ...triples.map(({ name }) => new Option(name, name, false, name === chosen)));
  showView();
}

async function showPredicate() {
  const answer = await hoverer.ask({ ...program(), ...editor.cursor });
  if (!answer) return;
  const predicate = (answer.output && answer.output.predicate) || undefined;
  editor.showStatement(predicate);
  setStale(predicateBar, false);
  if (!predicate) {
    fill(predicateBar, make("span", "faint",
      "Put the cursor on a statement to see the weakest precondition before it."));
    return;
  }
  fill(predicateBar,
    make("span", "label", make("b", "", predicate.transformer), ` before line ${predicate.line}`),
    predicate.formula ? make("code", "", predicate.formula)
      : make("span", "faint", sentence(predicate.reason || "")),
    predicate.undecided && make("span", "faint", "for runs that stay in the window of int"));
}

async function showView() {
  const view = views[openPanel];
  tripleMenu.hidden = !view || !triples || triples.length < 2;
  if (!view || !triples) return;
  const triple = triples.find(({ name }) => name === tripleMenu.value);
  view.channel.cancel();
  setStale(view.place, true);
  if (!triple) fill(view.place, notice("This view needs a triple without errors."));
  if (!triple || await view.show({ ...program(), name: triple.name }, triple))
    setStale(view.place, false);
}

/** @param {string} source */
function open(source) {
  editor.text = source;
  for (const field of graphView.controls) field.value = "";
  verify();
}

/** @param {string} path */
async function openExample(path) {
  try {
    open(await readExample(path));
    examples.value = path;
  } catch (failure) {
    status.textContent = "The example cannot be loaded";
  }
}

async function followLink() {
  try {
    const linked = await programOf(location.hash);
    if (linked) {
      total.checked = linked.total;
      requireInvariants.checked = linked.require_invariants;
      open(linked.source);
    } else if (!editor.text) {
      await openExample(FIRST_EXAMPLE);
    }
  } catch (damage) {
    fill(verdicts, notice("This link is damaged. Choose an example, or type a program."));
  }
}

editor.view.on("changes", () => {
  examples.value = "";
  invalidate();
  soon(verify);
});
editor.view.on("cursorActivity", () => soon(showPredicate));
total.addEventListener("change", verify);
requireInvariants.addEventListener("change", verify);
examples.addEventListener("change", () => examples.value && openExample(examples.value));
for (const control of [tripleMenu, ...proofView.controls])
  control.addEventListener("change", showView);
for (const control of graphView.controls) control.addEventListener("input", () => soon(showView));
widen.addEventListener("click", () => {
  widen.setAttribute("aria-pressed", `${document.body.classList.toggle("wide")}`);
  editor.view.refresh();
});
addEventListener("hashchange", followLink);

offerTheme();
offerLink(program);
offerTabs((panel) => {
  openPanel = document.body.dataset.view = panel;
  editor.view.refresh(); // a proof gets more of the width
  showView();
});
listExamples(examples).finally(followLink);
