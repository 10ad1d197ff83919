// The inputs for one value. Each is a `node` and a `read` that gives the value, or undefined while it is empty.

import { button, el } from "./dom.js";
import { entry, isTable, isTyped, typed } from "./draft.js";
import { capital } from "./numbers.js";
import { fits, formOf } from "./shapes.js";
import { beside, stresses } from "./stresses.js";

const BLANK = typed("");

export const unitOf = (unit, stress) => unit && el("span", { class: "unit", "data-unit": unit, "data-stress": stress });
const listed = value => (value === undefined ? [] : Array.isArray(value) ? value : [value]);

function shown(value) {
  if (typeof value !== "number") return isTyped(value) ? value.$typed : String(value ?? "");
  const short = value.toExponential().replace("e+", "e");
  return Math.abs(value) >= 1e6 && short.length < String(value).length ? short : String(value);
}

function box(shape, value, label) {
  const start = shown(value);
  const node = el("input", { value: start, "aria-label": label, class: shape.kind, spellcheck: "false", autocomplete: "off" });
  node.placeholder = shown(shape.fallback);
  const read = () => (shape.kind === "number" ? typed(node.value.trim()) : node.value);
  return { node, read: () => (!node.value.trim() ? undefined : node.value === start ? value : read()) };
}

// A value that is spelt in another way, such as "basquin", stays on offer.
function choice({ choices, fallback }, value, label, title = String) {
  const values = [undefined, ...new Set([...choices, ...(value === undefined ? [] : [value])])];
  const words = each => (each !== undefined ? title(each) : fallback == null ? "" : `${title(fallback)} (default)`);
  const node = el("select", { "aria-label": label }, values.map(each => el("option", { selected: each === value }, words(each))));
  return { node, read: () => values[node.selectedIndex] };
}

// Without a default there are three answers: yes, no, and nothing said.
function flag({ fallback }, value, label) {
  if (fallback == null) return choice({ choices: [true, false] }, value, label, each => (each ? "yes" : "no"));
  const node = el("input", { type: "checkbox", checked: value ?? fallback, "aria-label": label });
  return { node, read: () => (node.checked === fallback && value === undefined ? undefined : node.checked) };
}

function ticks({ choices }, value, label) {
  const given = listed(value), names = [...new Set([...choices, ...given])];
  const boxes = names.map(name => el("input", { type: "checkbox", checked: given.includes(name) }));
  const node = el("span", { class: "ticks", role: "group", "aria-label": label }, boxes.map((each, index) => el("label", {}, each, shown(names[index]))));
  return { node, read: () => (boxes.some(each => each.checked) ? names.filter((_, index) => boxes[index].checked) : undefined) };
}

// A number or a table by stress: whichever it is, or else what the study's stresses call for.
function formFor(shape, sample) {
  if (shape.kind !== "either") return shape;
  const keyed = shape.forms.find(form => form.kind === "keyed"), plain = shape.forms.find(form => form !== keyed);
  if (sample !== undefined) return formOf(shape, sample);
  return keyed && (stresses().length > 1 || (beside(shape) && plain.kind === "number")) ? keyed : plain;
}

// The parts of a row or of a table by stress: the key, heading and shape of each.
function columnsOf(shape, values, unit) {
  const extra = beside(shape);
  if (shape.kind === "row") {
    const headings = extra ? [{ title: capital(stresses()[0]), unit: "{load}" }, extra] : [{ title: "from" }, { title: "to" }];
    const heading = key => (shape.cells.length === 2 && shape.cells[0].kind === "number" ? headings[key] : { title: `entry ${key + 1}` });
    return shape.cells.map((cell, key) => ({ ...heading(key), key, cell }));
  }
  const loadUnit = extra?.key === "base" ? "h/{load}" : shape.each.kind === "row" ? unit : "{load}";
  const keys = new Set([...stresses(), ...(extra ? [extra.key] : []), ...values.filter(isTable).flatMap(Object.keys)]);
  const spans = shape.each.kind === "list" && values.filter(isTable).flatMap(Object.values).every(span => span.length === 2);
  const cell = spans ? { kind: "row", cells: [shape.each.each, shape.each.each] } : shape.each;
  return [...keys].map(key => ({ key, cell, ...(key === extra?.key ? extra : { title: capital(key), unit: loadUnit, stress: key }) }));
}

function cellsOf(shape, columns, value, label) {
  const parts = shape.kind === "row" ? listed(value) : value;
  const cells = columns.map(({ key, cell, title }) => input({ ...cell, fallback: entry(shape.fallback, key) }, entry(parts, key), `${label}, ${title}`));
  const read = () => {
    const values = cells.map(cell => cell.read());
    if (values.every(each => each === undefined)) return undefined;
    if (shape.kind === "row") return values.map((each, key) => each ?? entry(shape.fallback, key) ?? BLANK);
    return Object.fromEntries(columns.map(({ key }, index) => [key, values[index]]).filter(([, each]) => each !== undefined));
  };
  return { nodes: cells.map(cell => cell.node), read };
}

function group(shape, value, label) {
  const columns = columnsOf(shape, [value], shape.unit), { nodes, read } = cellsOf(shape, columns, value, label);
  if (shape.kind === "row") return { read, node: el("span", { class: "pair" }, nodes.map((node, index) => [index > 0 && (columns[1].title === "to" ? "to" : "and"), node])) };
  const parts = columns.map(({ title, unit, stress }, index) => el("span", {}, el("span", { class: "part" }, title, " ", unitOf(unit, stress)), nodes[index]));
  return { read, node: el("span", { class: "parts" }, parts), hasUnits: true };
}

// There is always one empty entry at the end, as in a spreadsheet. An entry that is emptied counts no longer.
function growing(holder, values, make) {
  const entries = [];
  const add = value => {
    entries.push(make(value, entries.length + 1));
    holder.append(entries.at(-1).node);
  };
  [...values, undefined].forEach(add);
  holder.addEventListener("input", () => entries.at(-1).read() === undefined || add(undefined));
  return () => {
    const found = entries.filter(each => each.node.parentNode).map(each => each.read()).filter(each => each !== undefined);
    return found.length ? found : undefined;
  };
}

function boxes(each, values, label) {
  const node = el("span", { class: "boxes" });
  return { node, read: growing(node, values, (value, count) => input(each, value, `${label} ${count}`)) };
}

function grid(shape, values, label, unit) {
  const columns = shape.kind === "list" ? null : columnsOf(shape, values, unit), body = el("tbody");
  const row = (value, count) => {
    const name = `${label}, row ${count}`, list = columns ? null : input(shape, value, name);
    const { nodes, read } = list ? { nodes: [list.node], read: list.read } : cellsOf(shape, columns, value, name);
    const remove = button("×", () => {
      node.nextElementSibling.querySelector("input").focus();
      node.remove();
      body.dispatchEvent(new Event("input", { bubbles: true }));
    }, { class: "remove", "aria-label": `Remove ${name}`, tabindex: -1 });
    const node = el("tr", {}, el("th", { scope: "row" }), nodes.map(cell => el("td", {}, cell)), el("td", {}, remove));
    return { node, read };
  };
  body.addEventListener("keydown", event => {
    const step = { ArrowUp: -1, ArrowDown: 1, Enter: 1 }[event.key], cell = event.target.closest("td");
    if (!step || event.ctrlKey || event.target.tagName !== "INPUT") return;
    event.preventDefault();
    body.rows[cell.parentNode.sectionRowIndex + step]?.cells[cell.cellIndex].querySelector("input").select();
    body.rows[cell.parentNode.sectionRowIndex + step]?.cells[cell.cellIndex].querySelector("input").focus();
  });
  const head = columns && el("thead", {}, el("tr", {}, el("td"), columns.map(each => el("th", { scope: "col" }, each.title, " ", unitOf(each.unit, each.stress)))));
  return { read: growing(body, values, row), node: el("div", { class: "grid" }, el("table", {}, head, body)), hasUnits: true };
}

// One entry without brackets holds for all levels, so it stays that way while it is alone.
function list(shape, value, label) {
  if (shape.each.kind === "choice") return ticks(shape.each, value, label);
  const values = listed(value), each = formFor(shape.each, values[0]);
  if (!values.every(one => fits(each, one))) return { node: el("code", {}, JSON.stringify(value)), read: () => value };
  const made = ["row", "keyed", "list"].includes(each.kind) ? grid(each, values, label, shape.unit) : boxes(each, values, label);
  const bare = value !== undefined && !Array.isArray(value);
  return { ...made, read: () => (bare && made.read()?.length === 1 ? made.read()[0] : made.read()) };
}

export function input(shape, value, label) {
  const form = { ...formFor(shape, value), unit: shape.unit, fallback: shape.fallback };
  return { list, row: group, keyed: group, flag, choice, number: box, text: box }[form.kind](form, value, label);
}
