// Asking the server.

const RETRIES = 4;
const RETRY_MILLISECONDS = 700;

/**
 * Like JSON.parse, but an integer that a number would round becomes a string.
 * @param {string} text
 */
function parseExactly(text) {
  const tokens = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d{16,}/g;
  return JSON.parse(text.replace(tokens, (token) => (token[0] === "\"" ? token : `"${token}"`)));
}

/**
 * @param {string} operation
 * @param {Question} question
 * @param {AbortSignal} signal
 * @returns {Promise<Answer<any>>}
 */
async function post(operation, question, signal) {
  const headers = { "Content-Type": "application/json" };
  const request = { method: "POST", headers, body: JSON.stringify(question), signal };
  for (let attempt = 1; ; attempt++) {
    const response = await fetch(`api/${operation}`, request);
    const body = parseExactly(await response.text());
    if (response.ok) return body;
    if (response.status !== 503 || attempt > RETRIES) return { output: null, messages: body.error };
    // By chance, so that the students of one room do not all come back at once.
    const pause = RETRY_MILLISECONDS * attempt * (0.5 + Math.random());
    await new Promise((resolve) => setTimeout(resolve, pause));
  }
}

/**
 * One kind of question, of which only the latest matters. Giving one up closes its connection,
 * which ends its worker.
 * @template Output
 */
export class Channel {
  /** @param {string} operation */
  constructor(operation) {
    this.operation = operation;
    this.controller = new AbortController();
  }

  cancel() {
    this.controller.abort();
    this.controller = new AbortController();
  }

  /**
   * @param {Question} question
   * @returns {Promise<Answer<Output> | null>} null if the question was given up
   */
  async ask(question) {
    this.cancel();
    const { signal } = this.controller;
    const answer = await post(this.operation, question, signal).catch(() => (
      { output: null, messages: "the server does not answer" }));
    return signal.aborted ? null : answer;
  }
}

/**
 * Why an answer has no output, or not all of it, as a clause.
 * @param {Answer<unknown>} answer
 */
export function excuse(answer) {
  if (answer.stopped === "time") return "the playground's time limit was reached";
  if (answer.stopped) return "the server is busy, and stopped this work to make room for others";
  return answer.messages.split("\n")[0].replace(/^(kad|program[:\d]*): (error: )?/, "");
}
