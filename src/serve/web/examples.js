// The texts that the server offers. Each one's key is its address.
import { fetchText } from "./api.js";

export const START = { key: "start.mq", title: "The dolls of factorial" };
const TUTORIAL = { key: "tutorial.md", title: "The tutorial" };

export async function offeredGroups() {
  const lists = JSON.parse(await fetchText("api/menu"));
  const entries = (folder) => lists[folder].sort().map((title) => ({ key: `${folder}/${encodeURIComponent(title)}`, title }));
  return { "Start here": [START, TUTORIAL], "Files": entries("files"), "Examples": entries("examples") };
}

// The manual's page as query text: its prose becomes comments, as far as its last query.
function tutorialAsQueries(markdown) {
  const parts = markdown.split(/^```(\w+)\n([^]*?)^```\n/m);
  const asComments = (prose) => prose.trim().replace(/\[([^\]]*)\]\([^)]*\)/g, "$1").replace(/^Type the queries into .*/m, "Put the cursor in a query, and press Shift+Enter.")
    .replace(/^## (.*)/gm, "---- $1 ----").replace(/^# (.*)/gm, "==== $1 ====").split("\n\n").map(asComment).join("\n\n");
  const pieces = [];
  for (let i = 0; i < parts.lastIndexOf("mq"); i += 3) pieces.push(asComments(parts[i]), parts[i + 1] === "mq" ? parts[i + 2].trim() : "");
  return pieces.filter(Boolean).join("\n\n") + "\n";
}

// One line, which the editor wraps to fit.
const asComment = (paragraph) => paragraph && `# ${paragraph.replaceAll("\n", " ")}`;

// `include` cannot reach the examples, so an example takes in the text of any that it includes.
async function withIncludes(text) {
  for (const [statement, name] of text.matchAll(/^include "([\w-]+\.mq)";$/gm)) {
    const included = await fetchText(`examples/${name}`);
    text = text.replace(statement, () => `\n${included.trimEnd()}`);
  }
  return text;
}

export async function fetchOffered(key) {
  const text = await fetchText(key);
  return key === TUTORIAL.key ? tutorialAsQueries(text) : key.startsWith("examples/") ? withIncludes(text) : text;
}
