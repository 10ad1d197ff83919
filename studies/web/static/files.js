// A key that names a table: where it is dropped or pasted, and what was read from it.

import { button, el, fill, table } from "./dom.js";
import { draft, isTable, local } from "./draft.js";
import { dropZone } from "./dropping.js";
import { capital, number } from "./numbers.js";
import { unitWords, stresses } from "./stresses.js";

const MOST_SHOWN = 8;

// `options` draws the fields on how to read it, into the table that it is given.
export function fileInput(shape, value, set, take, options) {
  const held = isTable(value) ? { ...value } : value === undefined ? {} : { path: value };
  const changed = () => set(!held.path ? undefined : Object.keys(held).length > 1 ? { path: held.path, ...held } : held.path);
  const path = el("input", { value: held.path, "aria-label": `${shape.title}, file`, placeholder: "or name a file beside the study", spellcheck: "false" });
  path.addEventListener("input", () => {
    held.path = path.value.trim();
    changed();
  });
  return el("div", { class: "file" },
    dropZone(`the ${shape.title.toLowerCase()}`, take),
    el("div", { class: "control" }, path, held.path && button("Remove", () => set(undefined, true), { "aria-label": `Remove the file of the ${shape.title.toLowerCase()}` })),
    el("div", { class: "read" }),
    held.path && el("details", { class: "more", open: Object.keys(held).length > 1 }, el("summary", {}, "How to read the table"), options(held, changed)));
}

function spectrumTable({ rows, loads, amounts }) {
  const heading = (title, unit) => (unit ? `${title} (${unit})` : title);
  const header = ["Row", ...stresses().map(name => heading(capital(name), unitWords("{load}", name))), heading("Amount", unitWords("{life}"))];
  const cells = loads.slice(0, MOST_SHOWN).map((load, row) =>
    [row + 1, ...[...(isTable(load) ? Object.values(load) : [load]), amounts[row]].map(value => number(value, 6))]);
  return [table(header, cells), rows > MOST_SHOWN && el("p", {}, `and ${number(rows - MOST_SHOWN, 9)} more rows`)];
}

export function showWhatWasRead(node, place, checked) {
  const file = checked.files.find(each => JSON.stringify(each.place) === place);
  const isSpectrum = file?.place.at(-1) === "spectrum" && draft.content.requirement.safety_distance === undefined;
  fill(node, file && [el("b", {}, "What was read"), file.notes.map(note => el("p", {}, local(note))), isSpectrum && spectrumTable(checked.spectrum)]);
}
