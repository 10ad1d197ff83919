// Starting a job and following it. It runs in the server, so a reloaded page takes it up again.

import { $, complain, guarded } from "./dom.js";
import { loadResults, showProvisional } from "./results.js";
import { get, post } from "./server.js";

export let busy = false;

function setBusy(state) {
  const focused = document.activeElement === $("#cancel");
  busy = state;
  $("#busy").hidden = !state;
  document.dispatchEvent(new Event("busy"));
  if (focused) $("#optimize").focus();
}

function showProgress(run) {
  const stage = run.stopping ? "Stopping" : run.stage;
  if ($("#stage").textContent !== stage) $("#stage").textContent = stage; // a screen reader says each change
  $("#seconds").textContent = `${Math.floor(run.seconds)} s`;
  $("progress").value = run.done / (run.total || 1); // never without a value: that animation takes time from the search
  showProvisional(run);
}

// Resolves to the run's last report.
async function follow(run) {
  setBusy(true);
  try {
    for (; run.state === "running"; run = await get("run")) showProgress(run);
    await loadResults();
  } finally {
    showProvisional(null);
    setBusy(false);
  }
  return run;
}

export const start = async order => follow(await post("run", order));

export async function resume() {
  const run = await get("run");
  if (run.state === "running") complain((await follow(run)).error);
}

$("#cancel").addEventListener("click", guarded(() => post("cancel")));
