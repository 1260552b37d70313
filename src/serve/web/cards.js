// The cards of the answers' pane. The server writes an answer's HTML; all other text is added as text.

// The server's messages put code between backquotes.
export const withCode = (sentence) => sentence.split(/`([^`]+)`/).map((part, i) => (i % 2 ? make("code", "quoted", part) : part));

const headline = (word, ...rest) => make("p", "", make("b", "verdict", word), " ", ...rest);

export function button(className, label, onClick) {
  const made = make("button", className, label);
  made.addEventListener("click", onClick);
  return made;
}

// Puts a button that leads to the editor in the card's corner, or with no `reveal` empties the corner.
export function locate(card, line, reveal) {
  card.querySelector(".where")?.remove();
  if (reveal) card.prepend(button("where", `line ${line}`, reveal));
  return card;
}

export function answerCard(html) {
  const template = make("template", "");
  template.innerHTML = html;
  const card = template.content.querySelector("section");
  drawSection(card);
  return card;
}

export const pendingCard = (query) =>
  make("section", "waiting", make("pre", "query", make("code", "", query)), headline("waiting", make("span", "activity")));

export function setState(card, state, activity = "") {
  card.className = card.querySelector(".verdict").textContent = state;
  card.querySelector(".activity").textContent = activity;
}

export function problemCard(severity, message, excerpt) {
  return make("section", severity, headline(severity, ...withCode(message)), excerpt ? make("pre", "excerpt", make("code", "", excerpt)) : "");
}
