// The study being edited: the text that was opened, and the content that the form wants. The browser keeps both.

import { ask } from "./dom.js";
import { post } from "./server.js";

const KEY = "ptsopt draft";

// `stored` is the name and digest of the file as last seen, and `clean` the content that needs no saving.
export const draft = { folder: "", name: "", text: "", content: null, stored: null, clean: "", view: "start", judging: {} };

export const typed = text => ({ $typed: text });
export const isTyped = value => value?.$typed !== undefined;
export const isTable = value => typeof value === "object" && value !== null && !Array.isArray(value) && !isTyped(value);
export const entry = (table, key) => (table instanceof Object && Object.hasOwn(table, key) ? table[key] : undefined);
export const at = (root, place) => place.reduce(entry, root);

export const isEdited = () => draft.content !== null && JSON.stringify(draft.content) !== draft.clean;
export const isSaved = () => !isEdited() && draft.stored?.name === draft.name;
export const local = text => text.replaceAll(draft.folder + (draft.folder.includes("\\") ? "\\" : "/"), "");
export const stem = () => draft.name.replace(/^.*[\\/]/, "").replace(/\.toml$/i, "") || "study";

// Undefined removes the key, and each table that it leaves empty, but for the first `kept` of them.
export function put(root, [key, ...below], value, kept = 0) {
  if (below.length) {
    const inner = isTable(entry(root, key)) ? root[key] : {};
    put(inner, below, value, kept - 1);
    value = kept > 0 || Object.keys(inner).length ? inner : undefined;
  }
  if (value === undefined) delete root[key];
  else root[key] = value;
}

export function remember() {
  for (const storage of ["sessionStorage", "localStorage"]) {
    try {
      window[storage].setItem(KEY, JSON.stringify(draft));
    } catch {
      // It is full or switched off. Leaving the page then asks first.
    }
  }
}

// This tab's own draft, or else the last one of any tab.
export function recalled(folder) {
  for (const storage of ["sessionStorage", "localStorage"]) {
    try {
      const found = JSON.parse(window[storage].getItem(KEY));
      if (found?.folder === folder) return found;
    } catch {
      // As above.
    }
  }
  return null;
}

export function changed(event = "edit") {
  remember();
  document.dispatchEvent(new Event(event));
}

export function adopt({ name, text, content, digest }) {
  Object.assign(draft, { name, text, content, stored: digest && { name, digest }, clean: JSON.stringify(content), judging: {} });
  changed("open");
}

// False if the user would rather not replace a file.
export async function save() {
  const name = /\.toml$/i.test(draft.name) ? draft.name : `${draft.name || "study"}.toml`;
  const { text, content } = draft;
  const clean = JSON.stringify(content);
  const order = { name, text, content, digest: draft.stored?.name === name ? draft.stored.digest : null };
  let stored;
  try {
    stored = await post("save", order);
  } catch (error) {
    if (error.status !== 409) throw error;
    if (!(await ask(`${error.message} To keep both, give this study another file name.`, ["Keep that file", "Replace it"]))) return false;
    stored = await post("save", { ...order, replace: true });
  }
  Object.assign(draft, { name: stored.name, stored, clean });
  changed("save");
  return true;
}

addEventListener("beforeunload", event => {
  if (isEdited() && JSON.stringify(recalled(draft.folder)?.content) !== JSON.stringify(draft.content)) event.preventDefault();
});
