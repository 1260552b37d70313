// The editor of a build without CodeMirror. Its methods are all that the rest asks of either editor.
// A range is {start, end}, as offsets in the text.
export function plainEditor(area) {
  function select({ start, end }) {
    area.setSelectionRange(start, start);
    area.blur(); // A text area scrolls to its cursor when it gains the focus.
    area.focus();
    area.setSelectionRange(start, end);
  }

  return {
    text: () => area.value,
    // Starts on another text. This is no edit, and cannot be undone.
    load: (text) => {
      area.value = text;
      area.setSelectionRange(0, 0);
      area.scrollTop = 0;
    },
    onEdit: (listener) => area.addEventListener("input", listener),
    hasFocus: () => document.activeElement === area,
    selection: () => ({ start: area.selectionStart, end: area.selectionEnd }),
    // Leaves the cursor between `before` and `after`. Only execCommand keeps the history of edits.
    replace: (range, before, after) => {
      area.focus();
      area.setSelectionRange(range.start, range.end);
      document.execCommand("insertText", false, before + after);
      area.setSelectionRange(range.start + before.length, range.start + before.length);
    },
    // A text area cannot decorate its text, so the cards' buttons show where things are.
    mark: (range) => ({ reveal: () => select(range), badge: () => {}, complain: () => {} }),
    clearMarks: () => {},
  };
}
