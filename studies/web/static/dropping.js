// Getting a table from the user: dropped, chosen, or pasted from a spreadsheet.

import { button, el, guarded } from "./dom.js";

// A file that misses its place must not replace the page.
for (const event of ["dragover", "drop"]) addEventListener(event, each => each.dataTransfer.types.includes("Files") && each.preventDefault());

// Several cells, as a spreadsheet copies them, become a file. One cell is left to the input.
export function pastedTable(event, name) {
  const text = event.clipboardData.getData("text/plain");
  if (!/[\t\n]/.test(text.trim())) return event.clipboardData.files.length && !text ? event.clipboardData.files[0] : null;
  return new File([text], name);
}

// `take` gets each file that is dropped on the node, or pasted within it under the name that `pasteName` gives.
export function accepting(node, take, pasteName) {
  node.addEventListener("dragover", event => node.classList.toggle("over", event.dataTransfer.types.includes("Files")));
  node.addEventListener("dragleave", () => node.classList.remove("over"));
  node.addEventListener("drop", event => {
    node.classList.remove("over");
    if (event.dataTransfer.files.length) guarded(take)(event.dataTransfer.files[0]);
  });
  node.addEventListener("paste", event => {
    const file = pasteName && pastedTable(event, pasteName());
    if (!file) return;
    event.preventDefault();
    guarded(take)(file);
  });
  return node;
}

export function dropZone(what, take, pasting = true) {
  const chooser = el("input", { type: "file", hidden: true });
  chooser.addEventListener("change", () => {
    if (chooser.files.length) guarded(take)(chooser.files[0]);
    chooser.value = "";
  });
  const paste = el("input", { class: "paste", placeholder: "or paste cells from Excel here", "aria-label": `Paste ${what} from Excel` });
  paste.addEventListener("input", () => {
    paste.value = "";
    paste.placeholder = "Copy several cells, then Ctrl+V";
  });
  return el("div", { class: "drop" }, el("span", {}, `Drop ${what} here`),
    button("Choose a file", () => chooser.click(), { "aria-label": `Choose a file with ${what}` }), pasting && paste, chooser);
}
