// The editor, and what is drawn on it. Positions from outside are kad's; CodeMirror's stay in here.
import { make } from "./dom.js";
import "./mode.js";

/** From the least to the most pressing, which is the one that a line shows. */
const SIGNS = { holds: "✓", warning: "!", unknown: "?", fails: "✗" };
const DEEPEST_HANG = 12; // characters

/** @typedef {{span: Span, kind: keyof typeof SIGNS, text: string}} Mark */

/**
 * Indents the rest of a line that wraps a little further than its start.
 * @param {CodeMirror.Editor} view
 * @param {CodeMirror.LineHandle} line
 * @param {HTMLElement} element
 */
function hangIndent(view, line, element) {
  const depth = Math.min(Math.max(line.text.search(/[^ ]/), 0) + 3, DEEPEST_HANG);
  element.style.textIndent = `-${depth}ch`;
  element.style.paddingLeft = `calc(${depth}ch + 4px)`;
}

export class Editor {
  /**
   * @param {HTMLElement} parent
   * @param {Record<string, () => void>} keys
   */
  constructor(parent, keys) {
    this.view = CodeMirror(parent, {
      mode: "kad",
      theme: "kad",
      lineNumbers: true,
      lineWrapping: true,
      matchBrackets: true,
      smartIndent: false,
      indentUnit: 2,
      gutters: ["CodeMirror-linenumbers", "signs"],
      screenReaderLabel: "Program",
      // Tab leaves the editor, so that the keyboard is never trapped in it.
      extraKeys: { Tab: false, "Shift-Tab": false, "Ctrl-/": "toggleComment", ...keys },
    });
    this.view.on("renderLine", hangIndent);
    /** @type {Record<"marks" | "step" | "statement", (() => void)[]>} what removes each layer */
    this.layers = { marks: [], step: [], statement: [] };
  }

  get text() {
    return this.view.getValue();
  }

  /** Replaces the text, in a step that can be undone. */
  set text(text) {
    const wasEmpty = !this.text;
    this.view.setValue(text);
    if (wasEmpty) this.view.clearHistory();
  }

  /** A cursor past the code of its line counts as on the last character of that code. */
  get cursor() {
    const { line, ch } = this.view.getCursor();
    const code = this.view.getLine(line).split("//")[0].trimEnd().replace(/;$/, "");
    const column = Math.min([...code.slice(0, ch)].length + 1, [...code].length);
    return { line: line + 1, column: Math.max(column, 1) };
  }

  /**
   * @param {number} line
   * @param {number} column in code points, where CodeMirror counts UTF-16 units
   */
  position(line, column) {
    const before = [...(this.view.getLine(line - 1) || "")].slice(0, column - 1);
    return { line: Math.min(line, this.view.lineCount()) - 1, ch: before.join("").length };
  }

  /**
   * @param {Span} span
   * @returns {[CodeMirror.Position, CodeMirror.Position]}
   */
  range(span) {
    return [this.position(span.line, span.column), this.position(span.end_line, span.end_column)];
  }

  /** @param {Span} span */
  goTo(span) {
    this.view.setCursor(this.range(span)[0]);
    this.view.focus();
  }

  /**
   * Makes all the edits in one step.
   * @param {Edit[]} edits
   */
  apply(edits) {
    const inOrder = [...edits].sort((a, b) => a.line - b.line || a.column - b.column);
    this.view.operation(() => {
      for (const edit of inOrder.reverse())
        this.view.replaceRange(edit.text, ...this.range(edit), "repair");
    });
  }

  /** @param {keyof Editor["layers"]} layer */
  clear(layer) {
    for (const remove of this.layers[layer].splice(0)) remove();
  }

  /**
   * @param {keyof Editor["layers"]} layer
   * @param {Span} span
   * @param {string} className
   * @param {string} title
   */
  paint(layer, span, className, title) {
    const marker = this.view.markText(...this.range(span), { className, attributes: { title } });
    this.layers[layer].push(() => marker.clear());
  }

  /** @param {Mark[]} marks */
  showMarks(marks) {
    const ranks = Object.keys(SIGNS);
    /** @type {Map<number, Mark[]>} */
    const lines = new Map();
    for (const mark of marks) {
      const { line } = this.range(mark.span)[0];
      lines.set(line, [...(lines.get(line) || []), mark]);
    }
    this.view.operation(() => {
      this.clear("marks");
      this.view.clearGutter("signs");
      for (const [line, here] of lines) {
        here.sort((a, b) => ranks.indexOf(b.kind) - ranks.indexOf(a.kind));
        const sign = make("div", `sign ${here[0].kind}`, SIGNS[here[0].kind]);
        sign.title = here.map((mark) => `${SIGNS[mark.kind]} ${mark.text}`).join("\n");
        this.view.setGutterMarker(line, "signs", sign);
      }
      for (const { span, kind, text } of marks)
        if (kind !== "holds") this.paint("marks", span, `underline-${kind}`, text);
    });
  }

  /**
   * Shows where a run has got to, with its state below the line.
   * @param {number} line 0 for nowhere
   * @param {string} state
   */
  showStep(line, state) {
    this.clear("step");
    if (!line || line > this.view.lineCount()) return;
    const handle = this.view.addLineClass(line - 1, "background", "current-step");
    const widget = this.view.addLineWidget(handle, make("div", "current-state", state));
    this.layers.step.push(() => {
      widget.clear();
      this.view.removeLineClass(handle, "background", "current-step");
    });
    // Not scrollIntoView, which on a narrow screen would move the page away from the buttons.
    const { top, clientHeight } = this.view.getScrollInfo();
    const height = this.view.heightAtLine(line - 1, "local");
    if (height < top || height > top + clientHeight - 3 * this.view.defaultTextHeight())
      this.view.scrollTo(null, height - clientHeight / 2);
  }

  /**
   * Shows the place that the predicate at the cursor is about.
   * @param {Span | undefined} span of the statement that it stands before
   */
  showStatement(span) {
    this.clear("statement");
    if (!span) return;
    const first = { ...span, end_line: span.line, end_column: span.column + 1 };
    this.paint("statement", first, "predicate-place", "the predicate below holds here");
  }
}
