// The study's JSON Schema, boiled down to the few shapes that the form can draw.

import { isTable, isTyped } from "./draft.js";
import { capital } from "./numbers.js";

export let studyShape = null;

export function useStudySchema(schema) {
  studyShape = shapeOf(schema, schema);
}

// The kinds: table, named (tables by the user's names), file, either, list, row (of a fixed length), keyed (by the
// names of the stresses), choice, flag, number, text, and kept for what the form leaves alone.
export function shapeOf(node, schema, key = "") {
  const { title, description, default: fallback, "x-unit": unit, "x-rare": rare } = node;
  return { ...kindOf(node, schema, key), key, title: title ?? capital(key), description, fallback, unit, rare };
}

function kindOf(node, schema, key) {
  const inner = (part, name = key) => shapeOf(part, schema, name);
  if (node.$ref) return kindOf(schema.$defs[node.$ref.split("/").pop()], schema, key);
  const options = node.anyOf ?? node.oneOf;
  if (options) return either(options.filter(option => option.type !== "null").map(option => inner(option)));
  const types = [node.type].flat();
  if (node.properties) {
    const fields = Object.entries(node.properties).map(([name, part]) => ({ ...inner(part, name), required: node.required?.includes(name) }));
    if (!node.properties.path) return { kind: "table", fields, patterns: Object.keys(node.patternProperties ?? {}) };
    return { kind: "file", options: { kind: "table", fields: fields.filter(field => field.key !== "path"), patterns: [] } };
  }
  if (types.includes("object")) {
    const each = isTable(node.additionalProperties) && inner(node.additionalProperties);
    return !each || each.kind === "kept" ? { kind: "kept" } : { kind: each.kind === "table" ? "named" : "keyed", each };
  }
  if (node.prefixItems) return { kind: "row", cells: node.prefixItems.map(part => inner(part)) };
  if (types.includes("array")) return { kind: "list", each: inner(node.items ?? {}) };
  if (types.includes("boolean")) return { kind: "flag" };
  if (types.includes("number") || types.includes("integer")) return { kind: "number", share: node["x-share"] };
  const choices = node.enum ?? node.examples;
  return choices ? { kind: "choice", choices } : { kind: types.includes("string") ? "text" : "kept" };
}

function either(options) {
  let forms = options.flatMap(option => option.forms ?? [option]);
  const has = kind => forms.some(form => form.kind === kind);
  // A file may be given as its path, a number as "90%", and a list as its only entry: one widget serves both.
  if (has("file") || has("number")) forms = forms.filter(form => form.kind !== "text");
  const wider = forms.find(form => ["list", "row"].includes(form.kind));
  if (wider) forms = forms.filter(form => form === wider || form.kind !== (wider.each ?? wider.cells[0]).kind);
  return forms.length === 1 ? forms[0] : { kind: "either", forms };
}

const isScalar = value => typeof value !== "object" || isTyped(value);

// Whether a widget of that shape can show the value without losing any of it.
export function fits(shape, value) {
  if (value === undefined) return shape.kind !== "kept";
  switch (shape.kind) {
    case "either": return shape.forms.some(form => fits(form, value));
    case "file": return typeof value === "string" || (isTable(value) && "path" in value);
    case "table": case "named": return isTable(value);
    case "keyed": return isTable(value) && Object.values(value).every(each => fits(shape.each, each));
    case "list": return Array.isArray(value) ? value.length <= 200 && value.every(each => fits(shape.each, each)) : fits(shape.each, value);
    case "row": return Array.isArray(value) ? value.length <= shape.cells.length && value.every(isScalar) : isScalar(value);
    case "flag": return typeof value === "boolean";
    default: return shape.kind !== "kept" && isScalar(value);
  }
}

// Of a key's several forms, the one that the value has. A list takes a bare entry too, so it is asked last.
export function formOf(shape, value) {
  const fitting = shape.forms.filter(form => fits(form, value));
  return fitting.find(form => form.kind !== "list" || Array.isArray(value)) ?? fitting[0];
}

// The value again, with `change(shape, part)` in place of each part for which it gives one.
export function rebuilt(shape, value, change) {
  if (value === undefined || !shape || !fits(shape, value)) return value;
  const changed = change(shape, value);
  if (changed !== undefined) return changed;
  if (shape.kind === "either") return rebuilt(formOf(shape, value), value, change);
  if (shape.kind === "list" && Array.isArray(value)) return value.map(each => rebuilt(shape.each, each, change));
  if (!["table", "named"].includes(shape.kind)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, rebuilt(partOf(shape, key), each, change)]));
}

export const partOf = (shape, key) => (shape?.kind === "table" ? shape.fields.find(field => field.key === key) : shape?.each);

// Such as "Budget, Money".
export function titleOf(place) {
  let shape = studyShape;
  return place.map(key => {
    const part = partOf(shape, key), title = shape?.kind === "table" && part ? part.title : key;
    shape = part;
    return title;
  }).join(", ");
}
