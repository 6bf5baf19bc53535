// The derivation of a triple, as `kad proof` writes it.
import { button, fill, find, make, notice, prose, sentence } from "./dom.js";
import { Channel, excuse } from "./server.js";

const TAGS = ["div", "span", "section", "p", "h2", "dl", "dt", "dd", "ol", "li"];
const SMALLEST_TREE_PIXELS = 12;

const channel = /** @type {Channel<string>} */ (new Channel("proof"));
const place = find("derivation", HTMLElement);
const form = find("proof-form", HTMLSelectElement);

/** @param {string} id */
function visit(id) {
  const tree = place.querySelector(`#${CSS.escape(id)} .tree`);
  if (tree instanceof HTMLElement) tree.focus();
}

/**
 * Copies the text and the structure of kad's HTML, and nothing that could act.
 * @param {Node} node
 * @returns {Node | string}
 */
function copy(node) {
  if (!(node instanceof HTMLElement)) return node.textContent || "";
  // The page's own fragment holds the program, so a link to a lemma must not replace it.
  if (node instanceof HTMLAnchorElement) {
    const lemma = (node.getAttribute("href") || "").slice(1);
    return button("link", node.textContent || "", () => visit(lemma));
  }
  if (node.localName === "h1") return "";
  const element = document.createElement(TAGS.includes(node.localName) ? node.localName : "div");
  element.className = node.localName === "header" ? "faint" : node.className;
  if (node.id.startsWith("lemma-")) element.id = node.id;
  if (node.hasAttribute("tabindex")) element.tabIndex = 0;
  return fill(element, ...Array.from(node.childNodes, copy));
}

/** @param {string} html */
function figure(html) {
  const body = html.slice(html.indexOf("<body>")); // without its style sheet
  return copy(new DOMParser().parseFromString(body, "text/html").body);
}

/** @param {string} text */
function listing(text) {
  const element = make("pre", "", text);
  element.tabIndex = 0;
  return element;
}

/** Shrinks the trees alike until the widest fits. What would become too small scrolls instead. */
function fitTrees() {
  place.style.removeProperty("--tree-size");
  const trees = [...place.querySelectorAll(".tree")].filter((tree) => tree.clientWidth);
  if (!trees.length) return;
  const share = Math.min(...trees.map((tree) => tree.clientWidth / tree.scrollWidth));
  const size = parseFloat(getComputedStyle(trees[0]).fontSize) * share * 0.97;
  place.style.setProperty("--tree-size", `${Math.max(size, SMALLEST_TREE_PIXELS)}px`);
}

new ResizeObserver(fitTrees).observe(find("results", HTMLElement));

export const proofView = {
  place,
  channel,
  controls: [form],

  /**
   * @param {Question} question
   * @param {Item} triple
   * @returns {Promise<boolean>} false if the question was given up
   */
  async show(question, triple) {
    if (triple.verdict === "refuted") {
      fill(place, notice("This triple is false, so it has no proof. The verdict shows why."));
      return true;
    }
    const isText = form.value === "outline" || form.value === "latex";
    const format = isText ? form.value : "html";
    const answer = await channel.ask({ ...question, format, algebra: form.value === "algebra" });
    if (!answer) return false;
    if (!answer.output) fill(place, notice(...prose(sentence(excuse(answer)))));
    else fill(place, isText ? listing(answer.output) : figure(answer.output));
    fitTrees();
    return true;
  },
};
