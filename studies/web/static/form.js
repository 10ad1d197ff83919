// The form, drawn from the shapes of the study's schema. It has no list of keys of its own.

import { $, ask, button, el, fill, guarded, newId } from "./dom.js";
import { at, changed, draft, entry, isTable, local, put, stem } from "./draft.js";
import { accepting } from "./dropping.js";
import { fileInput, showWhatWasRead } from "./files.js";
import { input, unitOf } from "./inputs.js";
import { capital } from "./numbers.js";
import { keep } from "./server.js";
import { fits, formOf, studyShape, titleOf } from "./shapes.js";
import { HOMES, keysOfAStress, makeRoom, named, renameStress, unitWords, withKey } from "./stresses.js";

// Where fields read and write. `above` is the place of its root in the study; emptied tables vanish below `kept`.
const STUDY = { root: () => draft.content, changed: () => (showUnits(), changed()), above: [], kept: 0 };
const FORM_TITLES = { list: "Type the rows", file: "From a file or Excel", table: "Describe its shape", choice: "By name", row: "By numbers" };

const opened = new Map(); // which folds the user has opened or closed
const chosen = new Map(); // the form of a key that has several, and what the others held

const mark = (scope, place) => JSON.stringify([...scope.above, ...place]);
const mistakeLine = () => el("p", { class: "mistake", id: newId() });
const byPlace = place => [...document.querySelectorAll("#form [data-place]")].find(node => node.dataset.place === JSON.stringify(place));

function set(scope, place, value, redraw = false) {
  put(scope.root(), place, value, scope.kept);
  scope.changed();
  if (redraw) redrawAt([...scope.above, ...place]);
}

function redrawAt(place) {
  const scrolled = scrollY;
  drawForm(false);
  scrollTo(0, scrolled);
  const node = place.map((_, index) => byPlace(place.slice(0, place.length - index))).find(Boolean) ?? $("#form");
  ($("input[type=radio]:checked", node) ?? $("input:not([type=file]), select, summary", node))?.focus();
}

function fold(id, open, attributes, ...children) {
  const node = el("details", { ...attributes, open: opened.get(id) ?? open }, children);
  node.addEventListener("toggle", () => opened.set(id, node.open));
  return node;
}

function kept(place, value, scope) {
  const words = value === undefined ? "Not used. Add it with “Edit as text”." : "Kept as it is. Change it with “Edit as text”.";
  return el("div", { class: "control" }, el("span", { class: "quiet" }, words),
    value !== undefined && button("Remove", () => set(scope, place, undefined, true), { "aria-label": `Remove ${place.join(".")}` }));
}

// A key with several forms, such as the spectrum.
function forms(shape, place, value, scope, take) {
  const id = mark(scope, place), state = chosen.get(id) ?? { index: 0, held: [] };
  if (value !== undefined) state.index = shape.forms.indexOf(formOf(shape, value));
  chosen.set(id, state);
  const choose = index => {
    state.held[state.index] = at(scope.root(), place);
    state.index = index;
    set(scope, place, state.held[index], true);
  };
  const radios = shape.forms.map((form, index) => el("label", {},
    el("input", { type: "radio", name: id, checked: index === state.index, onchange: () => choose(index) }), FORM_TITLES[form.kind] ?? form.kind));
  const form = { ...shape.forms[state.index], title: shape.title, unit: shape.unit, fallback: state.index ? undefined : shape.fallback };
  return [el("div", { class: "ticks", role: "radiogroup", "aria-label": `${shape.title}, its form` }, radios), control(form, place, value, scope, take),
    take && form.kind === "list" && el("p", { class: "help" }, "You can also paste cells from Excel into this table, or drop a file on it.")];
}

function control(shape, place, value, scope, take) {
  if (!fits(shape, value) || shape.kind === "kept") return kept(place, value, scope);
  if (shape.kind === "table") return fieldsOf(shape, place, scope);
  if (shape.kind === "either" && !shape.forms.some(form => form.kind === "keyed")) return forms(shape, place, value, scope, take);
  if (shape.kind === "file") {
    const options = (held, edited) => fieldsOf(shape.options, [], { root: () => held, changed: edited, above: [...scope.above, ...place] });
    return fileInput(shape, value, (found, redraw) => set(scope, place, found, redraw), take, options);
  }
  const stress = place.includes("stress") ? place[place.lastIndexOf("stress") + 1] : null;
  const alone = stress && value === undefined && shape.forms?.[0]; // the table of one stress has no loads of the others
  const { node, read, hasUnits } = input({ ...shape, ...(alone && { kind: alone.kind }) }, value, shape.title);
  return el("div", { class: "control", oninput: () => set(scope, place, read()) }, node, !hasUnits && unitOf(shape.share ? "share or %" : shape.unit, stress));
}

// The table is kept as a file beside the study. How the last one was read need not suit it.
const taking = (place, scope) => async file => {
  const { path } = await keep(file, draft.name);
  const state = chosen.get(mark(scope, place));
  if (state) state.held[state.index] = at(scope.root(), place);
  set(scope, place, path, true);
};

function field(shape, place, scope) {
  const value = at(scope.root(), place), name = place.at(-1);
  const take = [shape, ...(shape.forms ?? [])].some(form => form.kind === "file") && taking(place, scope);
  const body = el("div", {}, control(shape, place, value, scope, take));
  const help = el("p", { class: "help", id: newId() }, shape.description, " ", el("code", {}, name)), mistake = mistakeLine();
  const inputs = [...body.querySelectorAll("input:not([type=file]), select")].filter(each => !each.closest(".field"));
  const label = el(inputs.length === 1 ? "label" : "span", { class: "label", for: inputs.length === 1 && (inputs[0].id = newId()) }, shape.title);
  for (const each of inputs) each.setAttribute("aria-describedby", `${mistake.id} ${help.id}`);
  const wide = take || $(".grid, .fields, .ticks", body);
  const node = el("div", { class: `field${wide ? " wide" : ""}`, "data-place": mark(scope, place) }, label, ...(take ? [help, body, mistake] : [body, mistake, help]));
  return take ? accepting(node, take, () => `${stem()}-${name}.tsv`) : node;
}

// Keys that another table of the study already takes care of.
function elsewhere([top, ...below], key) {
  const modes = isTable(draft.content.mode) ? Object.values(draft.content.mode) : [];
  if (named().length && (HOMES.includes(top) || (top === "mode" && below.length === 1)) && keysOfAStress().includes(key)) return true;
  if (top === "life") return modes.length > 0 && modes.every(mode => entry(mode, key) !== undefined);
  return top === "mode" && below.length === 1 && key === "stress" && !named().length;
}

// An empty field of a mode shows the value that it takes from the product.
function inheriting(shape, [top, , ...below]) {
  const value = top === "mode" ? at(draft.content, [...(below.length ? below : ["life"]), shape.key]) : undefined;
  return value === undefined || isTable(value) ? shape : { ...shape, fallback: value };
}

// Its own fields, and one for each key of the file that the schema does not list.
function allFields(shape, table) {
  const others = Object.keys(isTable(table) ? table : {}).filter(key => !shape.fields.some(each => each.key === key));
  const kind = key => (shape.patterns.some(pattern => new RegExp(pattern).test(key)) ? "number" : "kept");
  return [...shape.fields, ...others.map(key => ({ key, title: key, kind: kind(key) }))];
}

const isSection = (shape, value) => ["table", "named"].includes(shape.kind) && fits(shape, value);

export function fieldsOf(shape, place, scope) {
  scope = { above: [], ...scope };
  const table = at(scope.root(), place), all = allFields(shape, table).map(each => inheriting(each, place)), inStudy = scope.root() === draft.content;
  const folded = each => entry(table, each.key) === undefined && (each.rare || (inStudy && elsewhere(place, each.key)));
  const drawn = shapes => el("div", { class: "fields" }, shapes.map(each =>
    (isSection(each, entry(table, each.key)) ? section : field)(each, [...place, each.key], scope)));
  const rare = all.filter(folded);
  return [drawn(all.filter(each => !folded(each))),
    rare.length > 0 && fold(`more ${mark(scope, place)}`, false, { class: "more" },
      el("summary", {}, "More ", el("span", { class: "quiet" }, rare.map(each => each.title).join(" · "))), drawn(rare))];
}

function entries(shape, place, scope) {
  const table = at(scope.root(), place) ?? {}, ofStresses = place.join() === "stress";
  const free = name => name && !Object.hasOwn(at(scope.root(), place) ?? {}, name) && name !== "__proto__";
  const rename = (old, name) => {
    if (ofStresses) renameStress(old, name);
    const renamed = withKey(at(scope.root(), place), old, name);
    put(scope.root(), place, Object.keys(renamed).length ? renamed : undefined, scope.kept);
    scope.changed();
    redrawAt([...place, name]);
  };
  const one = name => {
    const here = [...place, name], title = el("input", { value: name, "aria-label": `Name of ${name}`, class: "name" });
    // Drawing again takes the input away, so it waits until the focus has moved on.
    title.addEventListener("change", () => (free(title.value.trim()) ? setTimeout(rename, 0, name, title.value.trim()) : (title.value = name)));
    const remove = guarded(async () => (await ask(`Remove ${name} with all its values?`, ["Keep it", "Remove it"])) && rename(name, undefined));
    return el("div", { class: "entry", role: "group", "aria-label": name, "data-place": mark(scope, here) },
      el("div", { class: "control" }, title, button("Remove", remove, { "aria-label": `Remove ${name}` })), mistakeLine(),
      control(shape.each, here, table[name], { ...scope, kept: here.length }));
  };
  const fresh = el("input", { "aria-label": `${shape.title}: the name of a new one`, placeholder: "Name of a new one" });
  const add = () => {
    const name = fresh.value.trim();
    if (!free(name)) return fresh.focus();
    if (ofStresses) makeRoom();
    set(scope, [...place, name], at(scope.root(), [...place, name]) ?? {}, true);
  };
  fresh.addEventListener("keydown", event => event.key === "Enter" && add());
  return [Object.keys(table).map(one), el("div", { class: "control adding" }, fresh, button("Add", add, { "aria-label": `Add to ${shape.title}` }))];
}

function section(shape, place, scope) {
  const used = at(scope.root(), place) !== undefined, top = place.length === 1;
  const inner = { ...scope, kept: shape.required ? place.length : scope.kept };
  return fold(mark(scope, place), used || (top && !shape.rare && shape.kind === "table"), { class: top ? "card section" : "section wide", "data-place": mark(scope, place) },
    el("summary", {}, el(top ? "h2" : "b", {}, shape.title), " ", el("span", { class: "quiet" }, shape.description)), mistakeLine(),
    shape.kind === "named" ? entries(shape, place, scope) : fieldsOf(shape, place, inner));
}

function showUnits() {
  for (const node of document.querySelectorAll("#form [data-unit]")) node.textContent = unitWords(node.dataset.unit, node.dataset.stress);
}

export function drawForm(afresh = true) {
  if (afresh) [opened, chosen].forEach(memory => memory.clear());
  const shapes = allFields(studyShape, draft.content).filter(shape => shape.kind !== "kept" || Object.hasOwn(draft.content, shape.key));
  fill($("#form"), shapes.map(shape => (isSection(shape, entry(draft.content, shape.key))
    ? section(shape, [shape.key], STUDY) : el("div", { class: "card" }, field(shape, [shape.key], STUDY)))));
  showUnits();
}

// A remedy that is a command has no use here.
const sentence = cause => local(cause).replace(/; `ptsopt init.*/, "").replace(/^[a-z]+ /, capital).replace(/[^.?]$/, "$&.");

// Each mistake goes to the innermost field or table that holds its place.
export function showFindings(checked) {
  for (const node of document.querySelectorAll("#form .mistake, #loose-mistakes")) fill(node);
  for (const node of document.querySelectorAll("#form [aria-invalid]")) node.removeAttribute("aria-invalid");
  for (const { place, cause } of checked.mistakes) {
    const depth = place.map((_, index) => place.length - index).find(length => byPlace(place.slice(0, length))) ?? 0;
    const within = place.slice(depth).map(step => (typeof step === "number" ? `entry ${step + 1}` : step)).join(", ");
    const words = el("span", {}, sentence(within ? `${within}: ${cause}` : cause));
    const node = depth > 0 && byPlace(place.slice(0, depth));
    if (!node) $("#loose-mistakes").append(el("p", { class: "mistake card" }, words));
    else $(":scope > .mistake", node).append(words);
    for (let open = node; open; open = open.parentElement) if (open.tagName === "DETAILS") open.open = true;
    if (node && node.matches(".field")) for (const each of wrongInputs(node, place.slice(depth))) each.setAttribute("aria-invalid", "true");
  }
  for (const node of document.querySelectorAll("#form .read")) {
    const { place } = node.closest(".field").dataset;
    showWhatWasRead(node, place, checked);
    offerToClear(node, JSON.parse(place), checked.mistakes);
  }
}

// Earlier results take the place of typed values, each of which is a mistake that names the file's key.
function offerToClear(node, file, mistakes) {
  const clashes = mistakes.filter(({ place, cause }) => cause.startsWith(`${file.join(".")} gives`) && at(draft.content, place) !== undefined);
  const clear = () => {
    for (const { place } of clashes) put(draft.content, place, undefined, place.length - 1);
    set(STUDY, file, at(draft.content, file), true);
  };
  if (clashes.length) fill(node, el("p", {}, `The file gives these too: ${clashes.map(({ place }) => titleOf(place)).join("; ")}.`), button("Clear them, and use the file", clear));
}

function wrongInputs(node, [step]) {
  const own = within => [...within.querySelectorAll(".control :is(input, select)")].filter(each => each.closest(".field") === node);
  const rows = [...node.querySelectorAll(".grid tbody tr")].filter(row => own(row).some(each => each.value.trim()));
  return own((typeof step === "number" && rows[step]) || node);
}
