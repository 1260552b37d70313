// Which text is in the editor. Nothing is ever overwritten: the first edit of an example makes a draft, and so does a link.
import { notify } from "./browser.js";
import { allDrafts, discardDraft, findDraft, isDraft, recallCurrent, rememberCurrent, saveDraft } from "./drafts.js";
import { fetchOffered, offeredGroups, START } from "./examples.js";
import { takeLinkedText } from "./link.js";

const WHEN = new Intl.DateTimeFormat(undefined, { month: "short", day: "numeric", hour: "numeric", minute: "2-digit" });
const BLANK = { key: "blank", title: "Untitled", text: "" };

export class Menu {
  #offered = { "Start here": [START] };
  #current = BLANK;
  #wanted = null; // the key of the latest choice, whose text may still be on its way

  // `onOpen` is given each text to show, and whether it is the workbench's opening one.
  constructor(select, discardButton, onOpen) {
    Object.assign(this, { select, discardButton, onOpen });
    select.addEventListener("change", () => this.#choose(select.value));
    discardButton.addEventListener("click", () => this.#discard());
    addEventListener("hashchange", () => this.#openLink());
    addEventListener("storage", () => this.#draw());
  }

  // A draft opens first, since it needs no server.
  async start() {
    const recalled = recallCurrent() ?? "";
    if (!this.#openLink() && findDraft(recalled)) this.#choose(recalled);
    this.#offered = await offeredGroups().catch(() => this.#offered);
    if (this.#current === BLANK) await this.#choose(this.#findOffered(recalled) ? recalled : START.key);
    this.#draw();
  }

  // The editor's text has changed.
  keep(text) {
    const earlier = this.#current;
    this.#current = saveDraft(earlier, text);
    this.#wanted = this.#current.key;
    if (this.#current.key !== earlier.key) this.#draw();
    rememberCurrent(this.#current.key);
  }

  // Opens a text from outside, as a draft.
  add(title, text) {
    this.#open(allDrafts().find((draft) => draft.text === text) ?? saveDraft({ title }, text));
  }

  fileName() {
    return this.#current.title.endsWith(".mq") ? this.#current.title : "queries.mq";
  }

  #findOffered(key) {
    return Object.values(this.#offered).flat().find((entry) => entry.key === key);
  }

  #open(entry) {
    this.#current = entry;
    this.#wanted = entry.key;
    rememberCurrent(entry.key);
    this.#draw();
    this.onOpen(entry.text, entry.key === START.key);
  }

  async #choose(key) {
    if (key === BLANK.key || isDraft(key)) return this.#open(findDraft(key) ?? { ...BLANK });
    this.#wanted = key;
    try {
      const text = await fetchOffered(key);
      if (this.#wanted === key) this.#open({ ...this.#findOffered(key), text });
    } catch (failure) {
      notify(failure.message);
      this.#draw();
    }
  }

  #openLink() {
    try {
      const text = takeLinkedText();
      if (text === null) return false;
      this.add("From a link", text);
      notify("Opened the link's text. Your other texts are in the menu.");
      return true;
    } catch {
      notify("That link is damaged, so its text cannot be read.");
      return false;
    }
  }

  #discard() {
    if (!confirm(`Discard your text “${this.#current.title}” for good?`)) return;
    discardDraft(this.#current.key);
    this.#choose(allDrafts()[0]?.key ?? BLANK.key);
    this.select.focus();
  }

  #draw() {
    const drafts = allDrafts().map(({ key, title, time }) => ({ key, title: `${title}, ${WHEN.format(time)}` }));
    const groups = Object.entries({ "Your texts": [...drafts, { ...BLANK, title: "A new text" }], ...this.#offered });
    this.select.replaceChildren(...groups.filter(([, entries]) => entries.length).map(([label, entries]) =>
      Object.assign(make("optgroup", "", ...entries.map(({ key, title }) => new Option(title, key))), { label })));
    this.select.value = this.#current.key;
    this.discardButton.hidden = !isDraft(this.#current.key);
  }
}
