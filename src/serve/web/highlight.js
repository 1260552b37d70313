// A CodeMirror mode for query text. It only colours; the server is the judge of what is well formed.
const words = (text) => new Set(text.split(" "));
const STATEMENTS = words("lang include def val pred check exists forall ∃ ∀ subtype optimize run type enumerate illustrate typof valof");
const KEYWORDS = words("if then else let rec in and or not implies iff with within expect sub union at exists forall ∃ ∀ table int term");
const NAME = /^(?:(?![λΛℰ])[\p{L}_](?:(?![λΛℰ])[\p{L}\p{N}_'′])*|[∃∀])/u;
const SIGN = /^(?:[ETℰ𝒯] *(?:\[\[|⟦)|\]\]|\|->|\|-|=>|->|:=|~=|~<|\/\\|\\\/|[\\λΛ⟦⟧⊢⇒⟹⇔↦→≃≲⊑⊆⊔∪∩∈∉∅¬∧∨⊤≡])/u;

function readWord(word, state) {
  const { expecting } = state;
  state.expecting = null;
  if (expecting === "statement" && STATEMENTS.has(word)) {
    if (/^(def|val|pred)$/.test(word)) state.expecting = "name";
    return "statement";
  }
  if (expecting === "name" && word === "rec") state.expecting = "name";
  return KEYWORDS.has(word) ? "keyword" : expecting === "name" ? "defined" : null;
}

export const queryMode = () => ({
  lineComment: "#",
  startState: () => ({ expecting: "statement" }),
  token(stream, state) {
    if (stream.eatSpace()) return null;
    if (stream.match(/^#.*/)) return "comment";
    if (stream.match(SIGN)) return "sign";
    if (stream.match(NAME)) return readWord(stream.current(), state);
    if (stream.match(/^@?\d+/)) return "number";
    if (stream.match(/^"[^"]*"/)) return "string";
    state.expecting = stream.match(/^./su)[0] === ";" ? "statement" : null;
    return null;
  },
});
