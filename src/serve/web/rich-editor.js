// The editor on CodeMirror 5. plain-editor.js says what the methods do.
import { withCode } from "./cards.js";
import { queryMode } from "./highlight.js";

export function richEditor(area) {
  CodeMirror.defineMode("mq", queryMode);
  const view = CodeMirror.fromTextArea(area, {
    mode: "mq", theme: "workbench", lineNumbers: true, lineWrapping: true, matchBrackets: true, screenReaderLabel: area.ariaLabel,
    gutters: ["CodeMirror-linenumbers", "badges"],
    extraKeys: { Tab: false, "Shift-Tab": false, "Ctrl-/": "toggleComment", "Cmd-/": "toggleComment" },
  });
  const at = (offset) => view.posFromIndex(offset);
  const decorations = [], postponed = [];

  // CodeMirror lays the page out after each operation, so a long text's marks must share operations.
  function soon(decorate) {
    if (postponed.push(decorate) === 1) setTimeout(() => view.operation(() => postponed.splice(0).forEach((each) => each())), 30);
  }

  // A mark moves with its text. An error at the end of a line or of the text takes the character before it.
  function mark({ start, end }) {
    const isBlank = !view.getRange(at(start), at(end)).trim();
    const from = at(isBlank ? Math.max(start - 1, 0) : start), to = at(isBlank ? start : end);
    const line = view.getLineHandle(from.line);
    const whileLineLasts = (decorate) => soon(() => view.getLineNumber(line) !== null && decorate());
    let marker;
    soon(() => decorations.push((marker = view.markText(from, to))));
    const badge = (kind, card) => whileLineLasts(() => {
      const dot = make("span", `badge ${kind}`);
      dot.addEventListener("click", () => card?.scrollIntoView());
      view.setGutterMarker(line, "badges", dot);
    });
    return {
      badge,
      reveal: () => {
        const place = marker?.find() ?? { from, to };
        view.setSelection(place.to, place.from);
        view.scrollIntoView(place.from, 60);
        view.focus();
      },
      complain: (severity, message) => {
        badge(severity);
        whileLineLasts(() => decorations.push(view.markText(from, to, { className: `underlined ${severity}` }),
                                              view.addLineWidget(line, make("div", `remark ${severity}`, ...withCode(message)))));
      },
    };
  }

  return {
    text: () => view.getValue(),
    load: (text) => view.swapDoc(CodeMirror.Doc(text, "mq")),
    onEdit: (listener) => view.on("changes", listener),
    hasFocus: () => view.hasFocus(),
    selection: () => ({ start: view.indexFromPos(view.getCursor("from")), end: view.indexFromPos(view.getCursor("to")) }),
    replace: ({ start, end }, before, after) => {
      view.replaceRange(before + after, at(start), at(end));
      view.setCursor(at(start + before.length));
      view.focus();
    },
    mark,
    clearMarks: () => view.operation(() => {
      postponed.length = 0;
      for (const decoration of decorations.splice(0)) decoration.clear();
      view.clearGutter("badges");
    }),
  };
}
