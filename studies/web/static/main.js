// Puts the parts of the page together.

import { $, complain, guarded, show } from "./dom.js";
import { changed, draft, isSaved, recalled, remember, save } from "./draft.js";
import { drawForm, showFindings } from "./form.js";
import { listStudies, refresh, setUpOpening } from "./opening.js";
import { checkNow, checkSoon, checked, forget, goToMistake } from "./outlook.js";
import { loadResults, markStale } from "./results.js";
import { busy, resume, start } from "./running.js";
import { get } from "./server.js";
import { shapeOf, useStudySchema } from "./shapes.js";
import { offerPlans, openVerdict, setUpVerdict, showVerdict } from "./verdict.js";

let starting = false;

const on = (event, action) => document.addEventListener(event, guarded(action));

function showState() {
  const open = draft.content !== null;
  for (const tab of document.querySelectorAll("nav button")) tab.disabled = !open && tab.dataset.view !== "start";
  $("#file").hidden = !open;
  $("#idle").hidden = busy || !["study", "result"].includes(draft.view);
  $("#bar").hidden = !open && !busy && $("#trouble").hidden;
  $("#score").hidden = !draft.content?.plan;
  $("#saved").textContent = isSaved() ? "Saved" : "Not saved";
  $("#saved").className = isSaved() ? "quiet" : "unsaved";
  if ($("#file-name").value.trim() !== draft.name) $("#file-name").value = draft.name;
  document.title = open ? `${draft.name} - ptsopt` : "ptsopt";
}

async function run(job) {
  if (busy || starting || !draft.content) return;
  complain();
  starting = true;
  try {
    if (!(await checkNow()).valid) return goToMistake();
    if (!(await save())) return;
    show("result");
    const { error, mistakes } = await start({ job, name: draft.name });
    if (!mistakes?.length || !isSaved()) return complain(error);
    showFindings({ ...checked, mistakes }); // what only a search needs, such as a range of loads
    goToMistake();
  } finally {
    starting = false;
  }
}

function listen() {
  on("open", async () => {
    forget();
    drawForm();
    openVerdict();
    showState();
    await Promise.all([checkNow(), loadResults()]);
  });
  on("edit", () => (showState(), checkSoon()));
  on("save", () => (showState(), loadResults()));
  on("busy", showState);
  on("checked", () => (showFindings(checked), markStale()));
  on("results", () => (showVerdict(), draft.view === "verdict" && offerPlans()));
  on("view", async ({ detail: view }) => {
    draft.view = view;
    remember();
    showState();
    if (view === "start") await listStudies();
    if (view === "verdict") await offerPlans();
  });
  on("keydown", async event => {
    if (!(event.ctrlKey || event.metaKey) || !["s", "Enter"].includes(event.key) || !draft.content || $("dialog[open]")) return;
    event.preventDefault();
    await (event.key === "s" ? save() : run("optimize"));
  });
  for (const tab of document.querySelectorAll("nav button")) tab.addEventListener("click", () => show(tab.dataset.view));
  for (const job of ["optimize", "score"]) $(`#${job}`).addEventListener("click", guarded(() => run(job)));
  $("#save").addEventListener("click", guarded(() => (complain(), save())));
  $("#file-name").addEventListener("input", event => {
    draft.name = event.target.value.trim();
    changed();
  });
}

$("#trouble button").addEventListener("click", () => complain());

guarded(async () => {
  const given = await get("start");
  useStudySchema(given.schema);
  setUpOpening(given);
  setUpVerdict(shapeOf(given.table_schema, given.table_schema));
  listen();
  Object.assign(draft, recalled(given.folder), { folder: given.folder });
  if (draft.content) changed("open");
  show(draft.view, false);
  await refresh();
  await resume();
})();
