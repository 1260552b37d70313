// What can be asked of an answer: another witness, a run of its context, or a file.
// The server keeps nothing, so each action sends the text again, as it was when it was answered.
import { ask, Failure } from "./api.js";
import { download } from "./browser.js";
import { answerCard, button, locate } from "./cards.js";
import { Source } from "./source.js";

// The answers to the statements in a range, each with its `answer` event and its text. Null if the user stopped it.
async function collect(source, range, parameters) {
  const result = { answers: [] };
  let note = {};
  const isWhole = await ask(source.text, { ...source.parametersFor(range), ...parameters }, {
    problem: ({ severity, selected, message }) => { if (selected && severity === "error") throw new Failure(message); },
    planned: ({ text }) => { result.opening = text; },
    answer: (event) => { note = event; },
    output: ({ text }) => result.answers.push({ ...note, text }),
    end: ({ text }) => { result.closing = text; },
  });
  return isWhole ? result : null;
}

// Each action returns a sentence to show, or nothing. `shown` has the digests of the statement's witnesses so far.

async function nextWitness(card, statement, shown) {
  const result = await collect(statement.source, statement.range, { count: shown.length + 1 });
  if (!result) return "Stopped.";
  const next = result.answers.find(({ witness }) => witness && !shown.includes(witness));
  if (!next)
    return result.answers.at(-1)?.is_final ? "No more exist, whatever the bounds." : "No other witness was found within the bounds and the time limit.";
  const following = locate(answerCard(next.text));
  following.classList.add("follows");
  (card.nextElementSibling?.matches(".runs") ? card.nextElementSibling : card).after(following);
  addActions(following, next, statement, shown);
  following.querySelector(".actions button").focus();
  card.querySelector(".next").remove();
}

// The two runs take the statement's place, so that they see the same definitions.
async function runContext(card, statement, runs) {
  const { start } = statement.range;
  const source = new Source(statement.source.text.slice(0, start) + runs);
  const result = await collect(source, { start, end: source.text.length }, {});
  if (!result) return "Stopped.";
  if (card.nextElementSibling?.matches(".runs")) card.nextElementSibling.remove();
  // A place in the runs themselves is not one in the user's text.
  const withUsersPlaces = (text) => text.replace(/<\/code> at (\d+):\d+\./, (place, line) => (line < statement.line ? place : "</code>."));
  card.after(make("div", "runs follows", ...result.answers.map(({ text }) => locate(answerCard(withUsersPlaces(text))))));
  card.nextElementSibling.scrollIntoView({ block: "nearest" });
}

async function save(statement, note, count, format, extension) {
  const result = await collect(statement.source, statement.range, { count, format });
  if (!result) return "Stopped.";
  const answer = result.answers.find(({ witness }) => witness === note.witness) ?? result.answers[0];
  if (!answer) return "That file could not be made within the server's limits.";
  download(`line${statement.line}${count > 1 ? `_${count}` : ""}.${extension}`, result.opening + answer.text + result.closing);
  if (answer.witness !== note.witness) return "The search went another way this time, so the file has a different answer.";
}

export function addActions(card, note, statement, earlier = []) {
  if (card.matches(".ill-typed")) return;
  const shown = [...earlier, note.witness];
  const outcome = make("p", "outcome");
  outcome.role = "status";
  // A button that is truly disabled would lose the keyboard's focus.
  const action = (className, label, act) => button(className, label, async ({ target }) => {
    if (target.ariaDisabled) return;
    target.ariaDisabled = "true";
    outcome.textContent = "Working…";
    outcome.textContent = (await act().catch((failure) => failure.message)) ?? "";
    target.ariaDisabled = null;
  });
  const file = (label, format, extension) => action("", label, () => save(statement, note, shown.length, format, extension));
  const downloads = make("span", "downloads",
    note.certificate ? file("Certificate", "certificate", "json") : "",
    note.checked && statement.lang === "lambda" ? file("Coq", "coq", "v") : "",
    file("LaTeX", "latex", "tex"));
  card.append(make("div", "actions",
    note.witness && !note.is_final ? action("next", "Next witness", () => nextWitness(card, statement, shown)) : "",
    note.runs ? action("", "Run the context", () => runContext(card, statement, note.runs)) : "",
    downloads), outcome);
}
