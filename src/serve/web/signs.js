// The paper's signs, from a toolbar or by Tab after a spelling.
import { button } from "./cards.js";

// Each is a spelling, its sign, and perhaps a sign that closes it.
const SIGNS = [
  ["\\", "λ"], ["|-", "⊢"], ["=>", "⇒"], ["E[[", "E⟦", "⟧"], ["in", "∈"], ["sub", "⊑"], ["\\/", "⊔"], ["union", "∪"], ["|->", "↦"], ["{}", "∅"],
  ["exists", "∃"], ["forall", "∀"], ["and", "∧"], ["or", "∨"], ["not", "¬"], ["implies", "⟹"], ["iff", "⇔"], ["~=", "≃"], ["~<", "≲"],
  ["!=", "≠"], ["<=", "≤"], [">=", "≥"], ["->", "→"], ["/\\", "Λ"],
].map(([spelling, sign, closing = ""]) => ({ spelling, sign, closing }));
const LONGEST_FIRST = [...SIGNS].sort((a, b) => b.spelling.length - a.spelling.length);

// Turns the spelling before the cursor into its sign. False if there is none; `begin` does not end in `in`.
export function completeSign(editor) {
  const { start, end } = editor.selection();
  const before = editor.text().slice(0, start);
  const lastWord = before.slice(-20).match(/(?:(?![λΛ])[\p{L}\p{N}_'])*$/u)[0];
  const found = LONGEST_FIRST.find(({ spelling }) => (/^[a-z]+$/.test(spelling) ? lastWord === spelling : before.endsWith(spelling)));
  if (!found || start !== end) return false;
  editor.replace({ start: start - found.spelling.length, end }, found.sign, found.closing);
  return true;
}

// The toolbar is one stop for Tab, and the arrow keys move within it.
export function drawSigns(toolbar, legend, editor) {
  for (const { spelling, sign, closing } of SIGNS) {
    const key = button("", closing ? "⟦⟧" : sign, () => editor.replace(editor.selection(), sign, closing));
    key.title = `${sign}${closing}  (type ${spelling} and press Tab)`;
    key.tabIndex = toolbar.children.length ? -1 : 0;
    toolbar.append(key);
    legend.append(make("span", "", make("b", "", sign + closing), make("code", "", spelling)));
  }
  toolbar.addEventListener("keydown", ({ key, target }) => {
    const next = { ArrowLeft: target.previousElementSibling, ArrowRight: target.nextElementSibling }[key];
    if (!next) return;
    [target.tabIndex, next.tabIndex] = [-1, 0];
    next.focus();
  });
}
