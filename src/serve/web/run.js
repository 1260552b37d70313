// One run of the editor's text: a card for each statement, filled in as the events come.
import { addActions } from "./actions.js";
import { ask, Failure, stopAll } from "./api.js";
import { answerCard, locate, pendingCard, problemCard, setState } from "./cards.js";
import { Source } from "./source.js";

const [pane, status, progressBar] = ["answers", "status", "progress"].map((id) => document.getElementById(id));

// As on the command line. A claim about families is many searches, and has no bounds of its own.
function describeSearch({ activity, encoding, rows, depth, width }) {
  const bounds = encoding === "auto" ? "" : ` rows ${rows}, ${encoding === "literal" ? `width ${width}` : `depth ${depth}`}`;
  return `${activity ? `${activity}: ` : ""}searching${bounds}`;
}

export class Run {
  #statements = new Map(); // those not yet answered, by index
  #counts = new Map(); // of each kind of card
  #current = null;
  #note = {}; // the latest `answer` event
  #whenEmpty = null; // once the run is over, what to say if there is no card
  #isStale = false;
  #isCleared = false;

  // Without a selection, runs the whole text.
  constructor(editor, selection) {
    this.editor = editor;
    this.source = new Source(editor.text());
    status.textContent = "Waiting for the server…";
    this.#follow(selection ? this.source.parametersFor(selection) : {});
  }

  clear() {
    this.#isCleared = progressBar.hidden = true;
    stopAll();
    this.editor.clearMarks();
    pane.replaceChildren();
    status.replaceChildren();
  }

  noteEdit() {
    this.#isStale = true;
    if (this.#whenEmpty) this.#summarise();
  }

  async #follow(parameters) {
    const clock = setInterval(() => this.#showActivity(), 100);
    let isWhole = false;
    try {
      isWhole = await ask(this.source.text, parameters, this);
    } catch (failure) {
      if (!(failure instanceof Failure)) throw failure;
      pane.prepend(this.#counted(problemCard("error", failure.message)));
      pane.scrollTop = 0;
    } finally {
      clearInterval(clock);
    }
    if (this.#isCleared) return;
    for (const statement of this.#statements.values()) {
      this.#setState(statement, "stopped");
      this.#counted(statement.card);
    }
    this.#whenEmpty = isWhole ? "There is no query to answer" : "Stopped";
    progressBar.hidden = true;
    this.#summarise();
  }

  #counted(card) {
    for (const kind of card.classList) this.#counts.set(kind, (this.#counts.get(kind) ?? 0) + 1);
    return card;
  }

  #summarise() {
    const counts = [...this.#counts].map((each) => describeCount(...each)).join(" · ");
    const summary = `${counts || this.#whenEmpty}${this.#isStale ? " · since edited" : ""}`;
    if (status.textContent !== summary) status.textContent = summary;
  }

  // Once the text has been edited, the server's places no longer fit it.
  #mark(extent) {
    return this.#isStale || !extent[0] ? null : this.editor.mark(this.source.rangeOf(extent));
  }

  #setState(statement, state) {
    setState(statement.card, state);
    statement.mark?.badge(state, statement.card);
  }

  #showActivity() {
    if (!this.#current) return;
    const { card, began, activity } = this.#current;
    setState(card, "running", `${activity} (${((performance.now() - began) / 1000).toFixed(1)} s)`);
  }

  #showProgress() {
    progressBar.value = progressBar.max - this.#statements.size;
    status.textContent = `${progressBar.value} of ${progressBar.max} answered`;
  }

  // Adds a card after the latest answer.
  #insert(card) {
    pane.insertBefore(card, pane.querySelector(":scope > .waiting"));
  }

  // ---- The events ----

  problem({ severity, message, report, extent, selected }) {
    const mark = this.#mark(extent);
    mark?.complain(severity, message);
    const [heading, ...excerpt] = report.trimEnd().split("\n");
    const card = problemCard(severity, heading.startsWith("<editor>") ? message : heading.replace(` ${severity}:`, ""), excerpt.join("\n"));
    if (selected) pane.append(locate(this.#counted(card), extent[0], mark?.reveal));
  }

  statement({ index, extent }) {
    const range = this.source.rangeOf(extent), mark = this.#mark(extent), [line] = extent;
    const card = locate(pendingCard(this.source.text.slice(range.start, range.end)), line, mark?.reveal);
    this.#statements.set(index, { index, line, range, mark, card });
    pane.append(card);
  }

  planned({ lang }) {
    this.lang = lang;
    if (!this.#statements.size) return;
    progressBar.max = this.#statements.size;
    progressBar.hidden = false;
    this.#showProgress();
  }

  start({ index }) {
    this.#current = Object.assign(this.#statements.get(index), { began: performance.now(), activity: "searching" });
    this.#note = {};
    this.#setState(this.#current, "running");
  }

  progress(event) {
    if (this.#current) this.#current.activity = describeSearch(event);
  }

  answer(note) {
    this.#note = note;
  }

  // A lost worker may leave two answers: its best so far, and the news of its loss.
  output({ text }) {
    const card = this.#counted(answerCard(text)), statement = this.#current;
    if (!statement) return this.#insert(card);
    statement.card.replaceWith(locate(card, statement.line, statement.mark?.reveal));
    statement.mark?.badge(card.className, card);
    addActions(card, this.#note, { source: this.source, lang: this.lang, ...statement });
    this.#statements.delete(statement.index);
    this.#current = null;
    this.#showProgress();
  }

  // A type error has a place, and its answer follows. Anything else explains an answer that is cut short.
  complaint({ text }) {
    const [, line, column, message] = text.match(/^<editor>:(\d+):(\d+): error: (.*)/) ?? [];
    if (message) this.#mark([+line, +column, +line, +column + 1])?.complain("error", message);
    else this.#insert(problemCard("warning", text));
  }
}
