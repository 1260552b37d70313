// Ties the workbench's parts together. `make`, `drawSection` and `describeCount` come from answers.js, which the page of --html uses too.
import { onBusy, stopAll } from "./api.js";
import { decode, download, notify } from "./browser.js";
import { plainEditor } from "./plain-editor.js";
import { richEditor } from "./rich-editor.js";
import { hideLink, showLink } from "./link.js";
import { Menu } from "./menu.js";
import { Run } from "./run.js";
import { completeSign, drawSigns } from "./signs.js";

const byId = (id) => document.getElementById(id);
const editor = (window.CodeMirror ? richEditor : plainEditor)(byId("text"));
let latestRun = null;

function clearAnswers() {
  latestRun?.clear();
  latestRun = null;
}

function run(selection) {
  clearAnswers();
  latestRun = new Run(editor, selection);
}

const menu = new Menu(byId("menu"), byId("discard"), (text, isStart) => {
  clearAnswers();
  hideLink();
  editor.load(text);
  if (isStart) run();
});

editor.onEdit(() => {
  hideLink();
  menu.keep(editor.text());
  latestRun?.noteEdit();
});

// A page served over plain HTTP from another machine has no clipboard.
async function share() {
  showLink(editor.text());
  try {
    await navigator.clipboard.writeText(location.href);
    notify("Copied a link that holds this text.");
  } catch {
    notify("The address bar now has a link that holds this text.");
  }
}

const commands = {
  run: () => run(),
  "run-statement": () => run(editor.selection()),
  stop: stopAll,
  share,
  open: () => byId("upload").click(),
  save: () => download(menu.fileName(), editor.text()),
  "show-help": () => byId("help").showModal(),
  "close-help": () => byId("help").close(),
};
for (const [id, command] of Object.entries(commands)) byId(id).addEventListener("click", command);
byId("upload").addEventListener("change", async ({ target }) => {
  const [file] = target.files;
  if (file) menu.add(file.name, decode(await file.arrayBuffer()));
  target.value = "";
});

// True if the key did something. Otherwise Tab leaves the editor, which must not trap the keyboard.
function obey({ key, ctrlKey, metaKey, shiftKey, isComposing }) {
  if (isComposing || byId("help").open) return false;
  if (key === "Tab") return !shiftKey && editor.hasFocus() && completeSign(editor);
  if (key === "Escape") stopAll();
  if (key !== "Enter" || !(ctrlKey || metaKey || shiftKey)) return false;
  run(shiftKey ? editor.selection() : undefined);
  return true;
}

// Captured, so that the editor does not see these keys.
addEventListener("keydown", (event) => {
  if (!obey(event)) return;
  event.preventDefault();
  event.stopPropagation();
}, { capture: true });

onBusy((isBusy) => {
  if (!isBusy && document.activeElement === byId("stop")) byId("run").focus();
  byId("stop").disabled = !isBusy;
});

byId("credit").hidden = !window.CodeMirror;
drawSigns(byId("signs"), byId("spellings"), editor);
menu.start();
