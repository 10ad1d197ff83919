// Where a study comes from: an example, a file, or its text.

import { $, ask, button, complain, el, fill, guarded, show } from "./dom.js";
import { adopt, changed, draft, isEdited, save } from "./draft.js";
import { accepting, dropZone } from "./dropping.js";
import { get, keep, post } from "./server.js";

let applyText;

const tile = (title, detail, action) =>
  button([el("b", {}, title), detail && el("span", {}, detail)], guarded(action), { class: "tile" });

function editText(text, fault, apply) {
  $("#text textarea").value = text;
  $("#text .mistake").textContent = fault ?? "";
  applyText = apply;
  $("#text").showModal();
  $("#text textarea").setSelectionRange(0, 0);
}

async function open(route, order) {
  complain();
  if (isEdited()) {
    const answer = await ask(`${draft.name} has changes that are not saved.`, ["Go back", "Save them", "Discard them"]);
    if (answer === 0 || (answer === 1 && !(await save()))) return;
  }
  const opened = await post(route, order);
  if (opened.fault) {
    return editText(opened.text, opened.fault, mended => {
      adopt({ ...opened, ...mended });
      draft.clean = "";
      changed();
      show("study");
    });
  }
  adopt(opened);
  show("study");
}

export async function listStudies() {
  const names = await get("studies");
  fill($("#studies"), names.map(name => tile(name, "", () => open("open", { name }))));
}

// A file that was changed in an editor since the page last saw it is read again, unless that would lose an edit.
export async function refresh() {
  if (!draft.stored || isEdited() || draft.name !== draft.stored.name) return;
  const opened = await post("open", { name: draft.name }).catch(() => null);
  if (opened?.content && opened.digest !== draft.stored.digest) adopt(opened);
}

export function setUpOpening({ folder, examples }) {
  $("#folder").textContent = folder;
  fill($("#examples"), Object.entries(examples).map(([example, title]) => tile(title, example, () => open("example", { example }))));
  const take = async file => {
    if (!/\.toml$/i.test(file.name)) throw new Error(`${file.name} is no study file (.toml). Start from an example, and drop tables into its form.`);
    await open("open", { name: (await keep(file, "")).name });
  };
  fill($("#study-drop"), accepting(dropZone("a study file", take, false), take));

  $("#as-text").addEventListener("click", guarded(async () => {
    const { text } = await post("text", { text: draft.text, content: draft.content });
    editText(text, null, edited => {
      Object.assign(draft, { text: edited.text, content: edited.content, clean: edited.text === text ? draft.clean : "" });
      changed("open");
    });
  }));
  $("#text-close").addEventListener("click", () => $("#text").close());
  $("#text-apply").addEventListener("click", async () => {
    const edited = await post("parse", { text: $("#text textarea").value }).catch(error => ({ fault: error.message }));
    $("#text .mistake").textContent = edited.fault ?? "";
    if (edited.fault) return;
    $("#text").close();
    applyText(edited);
  });
}
