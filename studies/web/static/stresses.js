// What the form must know of stresses: their names and units, and what follows when one comes, goes or is renamed.

import { at, draft, entry, isTable, put } from "./draft.js";
import { unitLabel } from "./numbers.js";
import { partOf, rebuilt, studyShape } from "./shapes.js";

const ONLY = "load"; // the name of the stress of a study that has no table of them
export const HOMES = ["life", "lab"]; // where the keys of that stress stand

// What a table by stress holds beside them.
const BESIDE = new Map([
  ["spectrum", { key: "amount", title: "Amount", unit: "{life}" }],
  ["hours_per_life_unit", { key: "base", title: "Base", unit: "h" }],
]);

export const named = () => (isTable(draft.content.stress) ? Object.keys(draft.content.stress) : []);
export const stresses = () => (named().length ? named() : [ONLY]);
export const beside = shape => BESIDE.get(shape.key);
export const keysOfAStress = () => partOf(studyShape, "stress")?.each.fields.map(field => field.key) ?? [];

// With its placeholders filled in. A load has a unit only where it is clear of which stress it is.
export function unitWords(unit, stress) {
  const { life, cost } = draft.content, name = stress ?? (stresses().length === 1 ? stresses()[0] : null);
  const load = name && (at(draft.content, ["stress", name, "load_unit"]) ?? life?.load_unit);
  const known = { load: unitLabel(load), life: life?.life_unit, currency: cost?.currency };
  const words = unit.replace(/\{(\w+)\}/g, (_, key) => (typeof known[key] === "string" ? known[key] : ""));
  return words.replace(/^\//, "per ").replace(/\/$|^per $/, "");
}

const rewrite = change => (draft.content = rebuilt(studyShape, draft.content, change));

// Before a second stress comes: the first gets a table of its own, and each load says which stress it means.
export function makeRoom() {
  for (const home of named().length ? [] : HOMES) {
    for (const key of keysOfAStress()) {
      const value = at(draft.content, [home, key]);
      if (value === undefined) continue;
      put(draft.content, ["stress", ONLY, key], value);
      put(draft.content, [home, key], undefined, 1);
    }
  }
  if (named().length !== 1) return;
  const [first] = named(), tables = draft.content.stress;
  rewrite((shape, value) => {
    if (value === tables) return value;
    const keyed = shape.forms?.find(form => form.kind === "keyed"), extra = beside(shape);
    if (!keyed || isTable(value)) return undefined;
    if (!extra) return { [first]: value };
    return Array.isArray(value) ? { [first]: value[0], [extra.key]: value[1] } : undefined;
  });
}

export const withKey = (table, old, name) =>
  Object.fromEntries(Object.entries(table).map(([key, value]) => [key === old ? name : key, value]).filter(([key]) => key !== undefined));

// Wherever a load names it. Without a new name, it goes.
export function renameStress(old, name) {
  rewrite((shape, value) => (shape.kind === "keyed" || (shape.kind === "named" && shape.key === "stress") ? withKey(value, old, name) : undefined));
  const pair = entry(draft.content.interaction, "stresses");
  if (name && Array.isArray(pair)) draft.content.interaction.stresses = pair.map(each => (each === old ? name : each));
}
