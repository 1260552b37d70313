// Draws an answer's dolls and derivation from the data of html_data.c, on the page of --html and in the workbench.
"use strict";

function make(tag, className, ...children) {
  const node = document.createElement(tag);
  node.className = className;
  for (const child of children) node.append(child);
  return node;
}

// A <details> whose content is built when it is first opened: a table is exponential as a tree.
function fold(className, heading, build, open) {
  const details = make("details", className, make("summary", "", ...heading));
  let built = false;
  const fill = () => {
    if (built || !details.open) return;
    built = true;
    for (const child of build()) details.append(child);
  };
  details.addEventListener("toggle", fill);
  details.open = open;
  fill();
  return details;
}

// Draws the items a hundred at a time, with a button for the next: a deep recursion has thousands.
function inBatches(items, draw, from = 0) {
  const end = from + 100;
  const drawn = items.slice(from, end).flatMap(draw);
  if (end >= items.length) return drawn;
  const more = make("button", "more", `${items.length - end} more…`);
  more.addEventListener("click", () => more.replaceWith(...inBatches(items, draw, end)));
  return [...drawn, more];
}

const withSigns = (text) => text.replaceAll("{}", "∅").replaceAll("/\\", "Λ").replaceAll("\\", "λ").replaceAll("|->", "↦").replaceAll("->", "→");

// The tables of one lambda or one family have one colour.
function hueOf(name) {
  let hash = 0;
  for (const letter of name.replace(/(_?\d+'*|[₀-₉]+|\(.*)$/, "")) hash = (hash * 31 + letter.codePointAt(0) * 47) % 360;
  return hash;
}

function allRows(data, table) {
  const layers = [];
  for (; table; table = data.values[table.base]) layers.push(table.rows);
  return layers.reverse().flat();
}

function drawInside(data, value, levels) {
  const draw = (index) => drawValue(data, index, levels - 1);
  if (value.text) return [withSigns(value.text)];
  if (value.thunk) return ["thunk(", draw(value.thunk[0]), ")"];
  if (value.pair) return ["(", draw(value.pair[0]), ", ", draw(value.pair[1]), ")"];
  const drawRow = ([input, output]) => [draw(input), make("span", "", "↦"), draw(output)];
  return [make("div", "rows", ...inBatches(allRows(data, value), drawRow))];
}

// Small tables start open, down to `levels` deep.
function drawValue(data, index, levels) {
  const value = data.values[index];
  if (!value.name) return make("span", "atom", ...drawInside(data, value, levels));
  const count = value.size > 1 ? make("span", "count", value.size + " rows") : "";
  const isTiny = value.size === 1 && value.rows[0].every((part) => data.values[part].text?.length < 12);
  const open = isTiny || (levels > 0 && !(value.size > 8));
  const doll = fold("doll", [value.name, count], () => drawInside(data, value, open ? levels : 1), open);
  doll.classList.toggle("tiny", isTiny);
  doll.style.setProperty("--hue", hueOf(value.name));
  doll.dataset.table = index;
  return doll;
}

// A value in a line of the derivation. A table's name is a button that opens the table beneath it.
function mention(data, index, isPart = false) {
  const value = data.values[index];
  const pair = ([left, right]) => ["(", ...mention(data, left, true), ", ", ...mention(data, right, true), ")"];
  if (value.brief && !isPart) return ["{", ...pair(value.rows[0]), "}"];
  if (!value.name && value.pair) return pair(value.pair);
  if (!value.name) return value.thunk ? ["thunk(", ...mention(data, value.thunk[0], true), ")"] : [withSigns(value.text)];
  const name = make("button", "name", value.name);
  name.dataset.table = index;
  name.addEventListener("click", (event) => {
    event.preventDefault();
    const holder = name.closest(".judgement").parentNode;
    const shown = holder.querySelector(":scope > .values");
    shown?.remove();
    if (shown?.firstChild.dataset.table !== name.dataset.table) holder.append(make("div", "values", drawValue(data, index, 1)));
  });
  return [name];
}

// The premises of Figure 2 that are not judgements: a row of a table, or one value below another.
function drawConditions(data, conditions) {
  const drawn = conditions.map((condition) => {
    const [first, second, table] = condition.map((index) => mention(data, index));
    return make("span", "", ...(table ? ["(", ...first, ", ", ...second, ") ∈ ", ...table] : [...first, " ⊑ ", ...second]));
  });
  return make("div", "line conditions", make("span", "judgement", ...drawn.flatMap((each, i) => (i ? [" ", each] : [each]))));
}

function drawLine(data, index, levels) {
  const [rule, term, variables, result, stores, conditions, premises] = data.lines[index];
  const text = make("span", "judgement");
  for (let i = 0; i < variables.length; i += 2)
    text.append(i ? ", " : "", data.words[variables[i]], data.types ? " : " : " := ", ...mention(data, variables[i + 1]));
  const [before, after] = stores.map((store, i) => [i ? " to " : " from ", ...mention(data, store)]);
  text.append(" ⊢ ", withSigns(data.words[term]), ...(before ?? []), data.types ? " : " : " ⇒ ", ...mention(data, result), ...(after ?? []),
              make("span", "rule", data.words[rule]));
  if (premises.length + conditions.length === 0) return make("div", "line", text);
  const above = () => [...(conditions.length ? [drawConditions(data, conditions)] : []),
                       ...inBatches(premises, (premise) => drawLine(data, premise, premises.length > 8 ? 0 : levels - 1))];
  return fold("line", [text], above, levels > 0 && premises.length > 0);
}

function drawGroup(data, group) {
  const isSmallWitness = (index) => group.title === "Witness" && !(data.values[index].size > 4);
  const draw = (index) => drawValue(data, index, group.values.length > 8 ? 0 : isSmallWitness(index) ? 4 : 1);
  return [make("span", "label", withSigns(group.label)), make("div", "values", ...inBatches(group.values, draw))];
}

// A part whose content has two forms if a `rec` is folded in it, with a box to tick for the whole one.
function drawPart(title, draw, open, wholeLabel) {
  return fold("part", [title], () => {
    const content = make("div", "", ...draw(false));
    if (!wholeLabel) return [content];
    const box = make("input", "");
    box.type = "checkbox";
    box.addEventListener("change", () => content.replaceChildren(...draw(box.checked)));
    return [make("label", "unfold", box, wholeLabel), content];
  }, open);
}

function drawSection(section) {
  for (const code of section.querySelectorAll("p > code, .steps > code")) code.textContent = withSigns(code.textContent);
  const script = section.querySelector("script");
  if (!script) return;
  const data = JSON.parse(script.textContent);
  [...new Set(data.groups.map((group) => group.title))].forEach((title, position) => {
    const groups = data.groups.filter((group) => group.title === title);
    const draw = (whole) => [make("div", "groups", ...inBatches(groups.filter((group) => whole || !group.folded), (group) => drawGroup(data, group)))];
    section.append(drawPart(title, draw, position === 0, groups.some((group) => group.folded) && "Show the lambdas that rec brought in"));
  });
  const tree = (whole) => [make("div", "tree", ...inBatches(whole ? data.whole : data.roots, (root) => drawLine(data, root, 3)))];
  if (data.roots.length)
    section.append(drawPart("The derivation", tree, !data.groups.length && data.lines.length <= 8,
                            data.whole.length && "Show the steps that each rec stands for"));
}

// `kind` is one of the classes of a section.
const describeCount = (kind, count) => `${count} ${kind}${count > 1 && /^(error|warning|question|result)$/.test(kind) ? "s" : ""}`;

function lightUp(event) {
  const table = event.target.closest?.("[data-table]");
  for (const lit of document.querySelectorAll(".lit")) lit.classList.remove("lit");
  if (!table) return;
  for (const same of table.closest("section").querySelectorAll(`[data-table="${table.dataset.table}"]`)) same.classList.add("lit");
}

addEventListener("mouseover", lightUp);
addEventListener("focusin", lightUp);
