// The user's own texts, kept by the browser. A draft is {key, title, text, time}.
import { notify } from "./browser.js";

const DRAFT = "matryoshka draft ", CURRENT = "matryoshka current";
const unstored = new Map(); // Drafts that the browser refused last only as long as the page.

// Storage may be full, or forbidden.
function attempt(use) {
  try {
    return use();
  } catch {
    return null;
  }
}

export const isDraft = (key) => key.startsWith(DRAFT);
export const findDraft = (key) => unstored.get(key) ?? attempt(() => JSON.parse(localStorage.getItem(key)));

export function allDrafts() {
  const keys = new Set([...unstored.keys(), ...(attempt(() => Object.keys(localStorage)) ?? []).filter(isDraft)]);
  return [...keys].map(findDraft).filter(Boolean).sort((a, b) => b.time - a.time);
}

// Saves the edit of `earlier`. If that is no draft, or another tab has changed it, the edit becomes a new draft.
export function saveDraft(earlier, text) {
  const isInStep = earlier.key && isDraft(earlier.key) && findDraft(earlier.key)?.text === earlier.text;
  const key = isInStep ? earlier.key : DRAFT + crypto.getRandomValues(new Uint32Array(2)).join("-");
  const draft = { key, title: earlier.title, text, time: Date.now() };
  try {
    localStorage.setItem(key, JSON.stringify(draft));
    unstored.delete(key);
  } catch {
    if (!unstored.has(key)) notify("This browser cannot keep your text. Use Save before you leave.");
    unstored.set(key, draft);
  }
  return draft;
}

export function discardDraft(key) {
  unstored.delete(key);
  attempt(() => localStorage.removeItem(key));
}

// A tab reloads with its own text, and a new tab starts with the latest.
export const recallCurrent = () => attempt(() => sessionStorage.getItem(CURRENT) ?? localStorage.getItem(CURRENT));
export const rememberCurrent = (key) => attempt(() => [sessionStorage, localStorage].forEach((storage) => storage.setItem(CURRENT, key)));

addEventListener("beforeunload", (event) => unstored.size && event.preventDefault());
