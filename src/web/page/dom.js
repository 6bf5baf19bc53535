// Building elements. Strings only ever become text nodes, so a program's text stays text.

/** @typedef {Node | string | false | null | undefined} Child */

/**
 * Replaces the children of an element, leaving out those that are absent.
 * @template {Element} T
 * @param {T} parent
 * @param {Child[]} children
 */
export function fill(parent, ...children) {
  parent.replaceChildren(.../** @type {(Node | string)[]} */ (children.filter(Boolean)));
  return parent;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 * @param {Child[]} children
 */
export function make(tag, className, ...children) {
  const element = fill(document.createElement(tag), ...children);
  if (className) element.className = className;
  return element;
}

/**
 * @param {string} className
 * @param {string} label
 * @param {() => void} act
 */
export function button(className, label, act) {
  const element = make("button", className, label);
  element.addEventListener("click", act);
  return element;
}

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
export function find(id, type) {
  const element = document.getElementById(id);
  if (!(element instanceof type)) throw new Error(`the page has no ${type.name} #${id}`);
  return element;
}

/**
 * A message of kad's, in which backquotes enclose code.
 * @param {string} message
 * @returns {Child[]}
 */
export function prose(message) {
  return message.split("`").map((part, index) => (index % 2 ? make("code", "", part) : part));
}

/**
 * A clause of kad's as a sentence.
 * @param {string} clause
 */
export function sentence(clause) {
  return `${clause.charAt(0).toUpperCase()}${clause.slice(1)}.`;
}

/** @param {Child[]} children */
export function notice(...children) {
  return make("p", "notice", ...children);
}
