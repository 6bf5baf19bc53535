// The relation of a program, as `kad graph` finds it: start states left, end states right.
import { fill, find, make, notice, prose, sentence } from "./dom.js";
import { Channel, excuse } from "./server.js";

/** @typedef {{x: number, y: number}} Point */

// In the units of the SVG, where the labels' characters are all of one width.
const CHARACTER = 8.5, ROW = 30, BOX = 24, PADDING = 10, SPAN = 190, TITLE = 26;

const channel = /** @type {Channel<Picture>} */ (new Channel("graph"));
const place = find("picture", HTMLElement);
const variables = find("graph-variables", HTMLInputElement);
const from = find("graph-from", HTMLInputElement);

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {import("./dom.js").Child[]} children
 */
function shape(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
  return fill(element, ...children);
}

/** @param {PictureNode} node */
const isInside = (node) => Boolean(node.in_pre || node.in_post);

/**
 * @param {PictureNode} node
 * @param {Picture} picture
 */
function classOf(node, picture) {
  const arriving = picture.edges.filter((edge) => edge.to === node.id);
  if (arriving.some((edge) => edge.bad)) return node.in_image ? "image bad" : "bad";
  if (node.in_image) return "image";
  return node.in_pre || arriving.some((edge) => edge.from_pre) ? "" : "idle";
}

/**
 * Draws a column, with the nodes that meet its assertion first and in a frame.
 * @param {Picture} picture
 * @param {boolean} starts
 * @param {number} left
 * @param {Map<number, Point>} ports gets the point at which each node's edges meet it
 */
function column(picture, starts, left, ports) {
  const nodes = picture.nodes.filter((node) => (node.kind === "start") === starts);
  const inside = nodes.filter(isInside);
  const width = Math.max(12, ...nodes.map((node) => node.label.length)) * CHARACTER + 2 * PADDING;
  const x = left + PADDING;
  const height = TITLE + inside.length * ROW + PADDING / 2;
  const group = shape("g", { class: starts ? "pre" : "post" },
    shape("rect", { class: "set", x: left, y: 1, width: width + 2 * PADDING, height, rx: 9 }),
    shape("text", { class: "title", x: x + width / 2, y: TITLE / 2 + 1 },
      starts ? "precondition p" : "postcondition q"));
  let y = TITLE;
  [...inside, ...nodes.filter((node) => !isInside(node))].forEach((node, index) => {
    if (index === inside.length) y += 1.5 * PADDING;
    const rx = node.kind === "start" || node.kind === "end" ? 5 : BOX / 2;
    group.append(shape("g", { class: `node ${classOf(node, picture)}` },
      shape("rect", { x, y, width, height: BOX, rx }),
      shape("text", { x: x + width / 2, y: y + BOX / 2 }, node.label)));
    ports.set(node.id, { x: starts ? x + width : x, y: y + BOX / 2 });
    y += ROW;
  });
  return { group, right: left + width + 2 * PADDING, bottom: y + PADDING };
}

/**
 * @param {PictureEdge} edge
 * @param {Map<number, Point>} ports
 */
function arrow(edge, ports) {
  const [a, b] = [edge.from, edge.to].map((id) => /** @type {Point} */ (ports.get(id)));
  const kind = edge.counterexample ? "bad counterexample" : edge.bad ? "bad"
    : edge.from_pre ? "" : "idle";
  const middle = (a.x + b.x) / 2;
  return shape("g", { class: `edge ${kind}` },
    shape("path", { d: `M${a.x},${a.y} C${middle},${a.y} ${middle},${b.y} ${b.x - 8},${b.y}` }),
    shape("polygon", { points: `${b.x},${b.y} ${b.x - 9},${b.y - 4.5} ${b.x - 9},${b.y + 4.5}` }));
}

/** @param {Picture} picture */
function drawing(picture) {
  /** @type {Map<number, Point>} */
  const ports = new Map();
  const starts = column(picture, true, 1, ports);
  const ends = column(picture, false, starts.right + SPAN, ports);
  const weight = (/** @type {PictureEdge} */ edge) => (
    Number(edge.from_pre) + Number(edge.bad) + Number(edge.counterexample));
  const edges = [...picture.edges].sort((a, b) => weight(a) - weight(b));
  const width = ends.right + 1;
  const svg = shape("svg", {
    viewBox: `0 0 ${width} ${Math.max(starts.bottom, ends.bottom)}`,
    role: "img",
    "aria-label": `The start and end states of ${picture.name}, with ${edges.length} arrows`,
  }, starts.group, ends.group, ...edges.map((edge) => arrow(edge, ports)));
  svg.style.setProperty("--width", `${width}px`);
  return make("div", "drawing", svg);
}

/** @param {Picture} picture */
function legend(picture) {
  const ends = picture.nodes.filter((node) => node.kind === "end").map((node) => node.label);
  const remarks = [
    "The shaded states are the image p:a.",
    picture.edges.some((edge) => edge.bad) && "Red arrows lead from p to outside q.",
    picture.edges.some((edge) => edge.counterexample) && "The thick one is the counterexample.",
    new Set(ends).size < ends.length && "A state stands twice if q depends on more than is shown.",
    picture.only_pre && "Start states outside p are left out.",
  ];
  return make("div", "legend",
    make("p", "", make("b", "pre", "p"), " is ", make("code", "", picture.pre), " and ",
      make("b", "post", "q"), " is ", make("code", "", picture.post)),
    make("p", "faint", remarks.filter(Boolean).join(" ")));
}

export const graphView = {
  place,
  channel,
  controls: [variables, from],

  /**
   * @param {Question} question
   * @returns {Promise<boolean>} false if the question was given up
   */
  async show(question) {
    const chosen = variables.value.replace(/\s/g, "") || undefined;
    const asked = { ...question, variables: chosen, from: from.value.trim() || undefined };
    let answer = await channel.ask(asked);
    const fewer = answer && answer.output && !chosen && answer.output.suggested_variables;
    if (fewer) answer = await channel.ask({ ...asked, variables: fewer });
    if (!answer) return false;
    const picture = answer.output;
    if (picture && picture.too_large) {
      fill(place, notice("There are too many states to draw. Name fewer variables, start from " +
        "fewer states, or declare smaller ranges."));
    } else if (picture && picture.nodes) {
      fill(place, legend(picture), drawing(picture), fewer && make("p", "faint",
        `There are too many states to draw, so this shows only ${picture.variables.join(", ")}.`));
    } else {
      const reason = excuse(answer).replace(/^(--(vars|from)|<\w+>)[:\d]* (error: )?/, "");
      fill(place, notice(...prose(sentence(reason))));
    }
    return true;
  },
};
