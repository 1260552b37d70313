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
  const decorations = [];

  // A mark moves with its text. An error at the end of a line or of the text takes the character before it.
  function mark({ start, end }) {
    const isBlank = !view.getRange(at(start), at(end)).trim();
    const from = at(isBlank ? Math.max(start - 1, 0) : start), to = at(isBlank ? start : end);
    const marker = view.markText(from, to);
    const line = view.getLineHandle(from.line);
    const badge = (kind, card) => {
      const dot = make("span", `badge ${kind}`);
      dot.addEventListener("click", () => card?.scrollIntoView());
      if (view.getLineNumber(line) !== null) view.setGutterMarker(line, "badges", dot);
    };
    decorations.push(marker);
    return {
      badge,
      reveal: () => {
        const place = marker.find() ?? { from, to };
        view.setSelection(place.to, place.from);
        view.scrollIntoView(place.from, 60);
        view.focus();
      },
      complain: (severity, message) => {
        badge(severity);
        decorations.push(view.markText(from, to, { className: `underlined ${severity}` }),
                         view.addLineWidget(line, make("div", `remark ${severity}`, ...withCode(message))));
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
      for (const decoration of decorations.splice(0)) decoration.clear();
      view.clearGutter("badges");
    }),
  };
}
