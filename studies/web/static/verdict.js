// The lab's results, judged against the plan.

import { $, complain, el, fill, guarded, notes } from "./dom.js";
import { draft, local, remember, stem } from "./draft.js";
import { accepting, dropZone } from "./dropping.js";
import { fieldsOf } from "./form.js";
import { downloads, printed, results, shownFile } from "./results.js";
import { busy, start } from "./running.js";
import { get, keep } from "./server.js";

let optionsShape, drawn;

async function judge() {
  const { plan, file, finished, options = {} } = draft.judging;
  complain();
  if (busy) throw new Error("Another run is under way. Judge again when it has ended.");
  fill($("#judged"));
  drawn = undefined;
  const order = { job: "verdict", name: draft.stored.name, plan: plan ?? $("#judged-plan").value, results: file };
  const { error } = await start({ ...order, options: { ...options, finished } }).catch(refusal => ({ error: refusal.message }));
  if (error) fill($("#judged"), notes([local(error)], "bad"), /--\w/.test(error) && notes(["Each --flag is a field under “How to read the table”."]));
  $("#judged").firstElementChild?.scrollIntoView({ block: "nearest" });
}

async function take(file) {
  if (!draft.stored) throw new Error("Save and optimize the study first: a verdict needs the plan that the lab ran.");
  const { name } = await keep(file, draft.stored.name), isPlan = /\.toml$/i.test(name);
  draft.judging[isPlan ? "plan" : "file"] = name;
  remember();
  showFile();
  await (isPlan ? offerPlans() : judge());
}

function showFile() {
  $("#judge-again").hidden = !draft.judging.file;
  $("#results-name").textContent = `The results are kept as ${draft.judging.file}.`;
}

export async function offerPlans() {
  const own = draft.stored?.name, all = await get("studies");
  const recommended = results?.files.find(name => name.endsWith("/recommended.toml"));
  const likely = draft.content.plan ? [own, recommended] : [recommended, own];
  const names = [...new Set([draft.judging.plan, ...likely, ...all].filter(Boolean))];
  fill($("#judged-plan"), names.map(name => el("option", {}, name)));
}

export function showVerdict() {
  const found = results?.verdict;
  if (drawn === JSON.stringify([found])) return;
  drawn = JSON.stringify([found]);
  fill($("#judged"), found && [
    el("div", { class: `card ruling ${found.passed ? "passed" : found.passed === false ? "failed" : "open"}` },
      el("h2", {}, found.verdict), el("p", {}, found.reason), found.next && el("p", {}, el("b", {}, found.next.text)),
      el("p", { class: "quiet" }, `${found.results}, judged by ${found.plan}`), notes(found.warnings, "caution"),
      el("details", { open: !found.files.some(name => name.endsWith(".html")) }, el("summary", {}, "The figures, and what was read"), printed(found.summary)),
      el("h3", {}, "Download"), downloads(found.files)),
    shownFile(found.files, "The test report")]);
}

export function openVerdict() {
  showFile();
  $("#finished").checked = draft.judging.finished ?? false;
  const options = (draft.judging.options ??= {});
  fill($("#table-options"), el("details", { class: "more", open: Object.keys(options).length > 0 },
    el("summary", {}, "How to read the table"), fieldsOf(optionsShape, [], { root: () => options, changed: remember })));
}

export function setUpVerdict(shape) {
  optionsShape = shape;
  fill($("#results-drop"), accepting(dropZone("the results", take), take, () => `${stem()}-lab.tsv`));
  $("#judge").addEventListener("click", guarded(judge));
  $("#finished").addEventListener("change", event => {
    draft.judging.finished = event.target.checked || undefined;
    remember();
  });
  $("#judged-plan").addEventListener("change", event => {
    draft.judging.plan = event.target.value;
    remember();
  });
}
