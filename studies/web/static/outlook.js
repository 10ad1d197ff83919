// What the study says as it stands: its margin and life curves, or its mistakes. It follows each edit.

import { chart } from "./chart.js";
import { $, button, el, fill, guarded, notes, show } from "./dom.js";
import { draft } from "./draft.js";
import { number } from "./numbers.js";
import { post } from "./server.js";

const PAUSE = 200; // milliseconds without a key

export let checked = null;
let timer, asked = 0;

export function checkSoon() {
  clearTimeout(timer);
  timer = setTimeout(guarded(checkNow), PAUSE);
}

export async function checkNow() {
  clearTimeout(timer);
  const turn = ++asked;
  const found = await post("check", { name: draft.name, content: draft.content });
  if (turn === asked) {
    checked = found;
    draw();
    document.dispatchEvent(new Event("checked"));
  }
  return found;
}

export function forget() {
  checked = null;
  for (const id of ["ratio", "margin-words", "curves", "study-warnings", "standing"]) fill($(`#${id}`));
}

export function goToMistake() {
  show("study", false);
  const first = $("#study .mistake:not(:empty)");
  const target = $("input:not([type=file]), select, button", first?.closest(".field, .loose") ?? $("#study"));
  (target ?? first)?.focus({ preventScroll: true });
  first?.scrollIntoView({ block: "center" });
}

function curve({ title, x_label, y_label, y_log, lines, marks, lab_range }, _, all) {
  return chart({
    title,
    height: all.length > 1 ? 185 : 270,
    x: { label: x_label, log: true },
    y: { label: y_label, log: y_log },
    series: [
      ...lines.map((line, index) => ({ ...line, kind: line.kind === "mode" ? `mode-${index}` : line.kind, line: true })),
      { ...marks, kind: "marks", dots: true },
    ],
    band: lab_range && { name: "The lab's range", range: lab_range },
  });
}

function draw() {
  const count = checked.mistakes.length;
  $("#outlook").classList.toggle("stale", count > 0); // the last good curve stays, so that the page does not jump
  fill($("#study-warnings"), notes(checked.warnings, "caution"));
  if (count) {
    fill($("#ratio"), el("strong", {}, "–"));
    fill($("#margin-words"), "The margin returns when the study has no mistake.");
    fill($("#standing"), button(count === 1 ? "Show the mistake" : `Show the first of ${count} mistakes`, goToMistake, { class: "wrong" }));
    return;
  }
  const ratio = checked.life_ratio === null ? "over 1e15" : number(checked.life_ratio);
  const enough = checked.safety_distance > 0;
  fill($("#ratio"), el("strong", { class: enough ? "" : "bad" }, `${ratio} ×`), " the required life");
  fill($("#margin-words"), `${checked.requirement} ${checked.margin}`,
    !enough && el("b", { class: "bad" }, " It falls short, so no test can be expected to pass."));
  fill($("#curves"), checked.curves.map(curve));
  fill($("#standing"), "Margin: ", el("b", { class: enough ? "" : "bad" }, `${ratio}\u00a0×`), el("span", { class: "roomy" }, " the required life"));
}
