// Links that carry a program. It stands in the fragment, which a browser sends to no server.

/** @param {string} text */
function encode(text) {
  const bytes = Array.from(new TextEncoder().encode(text), (byte) => String.fromCharCode(byte));
  return btoa(bytes.join("")).replace(/\+/g, "-").replace(/\//g, "_").replace(/=/g, "");
}

/** @param {string} code */
function decode(code) {
  const bytes = atob(code.replace(/-/g, "+").replace(/_/g, "/"));
  return new TextDecoder().decode(Uint8Array.from(bytes, (byte) => byte.charCodeAt(0)));
}

/** @param {Program} program */
export function fragmentOf(program) {
  const switches = (program.total ? "&total" : "") +
    (program.require_invariants ? "&require-invariants" : "");
  return `#code=${encode(program.source)}${switches}`;
}

/**
 * The program that a fragment carries or names, if any. Throws if the link is damaged.
 * @param {string} fragment
 * @returns {Promise<Program | null>}
 */
export async function programOf(fragment) {
  const fields = new URLSearchParams(fragment.slice(1));
  const code = fields.get("code");
  const example = fields.get("example");
  const source = code !== null ? decode(code) : example && await readExample(example);
  if (source === null) return null;
  const total = fields.has("total");
  return { source, total, require_invariants: fields.has("require-invariants") };
}

/** @param {string} path as in programs/ */
export async function readExample(path) {
  const response = /^[\w-]+\/[\w-]+\.kad$/.test(path) && await fetch(`examples/${path}`);
  if (!response || !response.ok) throw new Error(`there is no example ${path}`);
  return (await response.text()).replace(/^\/\/ expect: .*\n/gm, ""); // those are for the tests
}
