// What the runs have come to: the front beside that of the run before, the files and the report.

import { chart } from "./chart.js";
import { $, el, fill, notes, table } from "./dom.js";
import { draft, isTable } from "./draft.js";
import { duration, money, number, percent, unitLabel } from "./numbers.js";
import { checked } from "./outlook.js";
import { addressOf, post } from "./server.js";
import { titleOf } from "./shapes.js";

const PURPOSES = new Map([
  ["report.pdf", "The plan, to sign"],
  ["plans.xlsx", "The lab's run sheet, and all plans"],
  ["recommended.toml", "The study with its plan, for the verdict"],
  ["report.html", "The report, as a page to pass on"],
  ["verdict.pdf", "The test report, to sign"],
  ["verdict.html", "The test report, as a page"],
]);
const HEADLINES = {
  target_reached: "The recommended test",
  target_out_of_reach: "The target is out of reach. This is the best test",
  no_plan: "No test fits the budget and the lab's limits",
};

export let results = null;
let drawn = "";

const baseName = name => name.split("/").pop();

export async function loadResults() {
  const name = draft.stored?.name;
  const found = name ? await post("results", { name }) : null;
  if (name !== draft.stored?.name) return;
  results = found;
  if (drawn !== JSON.stringify([results])) draw(); // drawing again would load the report again
  drawn = JSON.stringify([results]);
  markStale();
  document.dispatchEvent(new Event("results"));
}

export function markStale() {
  for (const note of document.querySelectorAll("[data-study]")) note.hidden = !checked || checked.study === note.dataset.study;
}

const staleNote = ({ study }) =>
  el("p", { class: "note caution", "data-study": study, hidden: true }, "The study has changed since this run. Run it again for its result.");

export function downloads(names) {
  const link = name => el("a", { href: addressOf(name, "download"), download: baseName(name) }, baseName(name));
  const main = [...PURPOSES.keys()].flatMap(known => names.filter(name => baseName(name) === known));
  return names.length > 0 && el("div", { class: "downloads" },
    el("ul", {}, main.map(name => el("li", {}, link(name), el("span", {}, PURPOSES.get(baseName(name)))))),
    el("p", {}, names.filter(name => !main.includes(name)).map(name => [link(name), " "])),
    el("p", { class: "quiet" }, `These files are also in the folder ${names[0].replace(/\/[^/]*$/, "")}.`));
}

// A job's own page if it wrote one, or else its figure.
export function shownFile(names, title) {
  const [page, figure] = [".html", ".png"].map(ending => names.find(name => name.endsWith(ending)));
  const address = name => addressOf(name, `at=${Date.now()}`);
  if (!page) return figure && el("img", { src: address(figure), alt: title });
  return el("div", { class: "card framed" },
    el("div", { class: "heading" }, el("h2", {}, title), el("a", { href: address(page), target: "_blank", rel: "noopener" }, "Open in a new tab")),
    el("iframe", { src: address(page), title, sandbox: "allow-scripts" }));
}

export const printed = text => el("pre", { tabindex: 0 }, text);

function frontChart(fronts, { currency, target }) {
  const plans = fronts.flatMap(front => front.plans);
  const prices = { cost: `Cost${currency ? ` (${currency})` : ""}`, specimens: "Specimens", hours: "Duration (h)" };
  const key = Object.keys(prices).find(name => plans.some(plan => plan[name] > 0)) ?? "cost";
  const points = front => front.plans.map(plan => [plan[key], 100 * plan.p_ts]);
  return chart({
    title: `The best plans${key !== "hours" && plans.some(plan => plan.hours) ? "; those below the others are faster" : ""}`,
    x: { label: prices[key] },
    y: { label: "Chance of success (%)", limits: [0, 100] },
    series: fronts.map(front => ({ ...front, points: points(front), dots: true })),
    level: target && { name: "Target", value: 100 * target },
    ...(innerWidth > 600 && { width: 560, height: 310 }),
  });
}

// The old result gives way while a search runs, so that it is not taken for the new one.
export function showProvisional(run) {
  const searching = run?.job === "optimize" && run.study === draft.stored?.name;
  const state = searching ? (run.provisional ? "front" : "waiting") : "";
  $("#found").hidden = $("#scored").hidden = searching;
  if ($("#provisional").dataset.state === state) return;
  $("#provisional").dataset.state = state;
  const fronts = [
    { name: "The run before", kind: "before", plans: results?.now?.front ?? [] },
    { name: "Provisional", kind: "marks hollow", plans: run?.provisional ?? [] },
  ];
  fill($("#provisional"), searching && el("div", { class: "card narrow" },
    el("h2", {}, run.provisional ? ["A first front ", el("span", { class: "badge" }, "provisional")] : "Searching for the best tests"),
    run.provisional && [
      el("p", {}, "These plans come from a quick formula. They are now being simulated, and will move: do not decide on them yet."),
      frontChart(fronts, { currency: draft.content.cost?.currency })]));
}

function levelWords({ loads, specimens }, units) {
  const loadWords = load => (isTable(load) ? Object.values(load) : [load])
    .map((value, index) => `${number(value, 8)}\u00a0${unitLabel(units[index])}`.trim()).join(" / ");
  return specimens.map((count, level) => number(count, 6) + (loads ? ` at ${loadWords(loads[level])}` : "")).join("\n");
}

function figures({ pick, currency, units, life_ratio, robust }) {
  const known = (value, words) => (value ? words(value) : "–");
  return {
    "Chance of success": pick ? percent(pick.p_ts) + (robust ? " on average" : "") : "no plan",
    "Stages (cost and duration are means)": known(pick?.stages, String),
    Cost: known(pick?.cost, cost => `about ${money(cost, currency)}`),
    Duration: known(pick?.hours, hours => `about ${duration(hours)}`),
    Specimens: known(pick?.plan, plan => levelWords(plan, units)),
    Margin: known(life_ratio, ratio => `${number(ratio)}\u00a0×`),
    "Passes a product with no margin, at worst": known(pick?.worst_pass_rate_at_s_0, percent),
  };
}

function comparison({ now, before, changes }) {
  const columns = [now, before].filter(Boolean).map(figures);
  const rows = Object.keys(columns[0]).map(name => [name, ...columns.map(column => column[name])]);
  const stated = value => (value === null ? "not given" : typeof value === "number" ? number(value, 6) : typeof value === "string" ? value : JSON.stringify(value));
  return el("div", {},
    table(["", "This run", "The run before"].slice(0, columns.length + 1), rows.filter(([, ...cells]) => cells.some(cell => cell !== "–")), "comparison"),
    before && el("h3", {}, changes.length ? "What you changed" : "The study is the same as in the run before"),
    el("ul", { id: "changes" }, changes.map(change =>
      el("li", {}, `${titleOf(change.place)}: ${stated(change.before)} → ${stated(change.now)}`))));
}

function draw() {
  const { now, before, files, optimize, score } = results ?? {};
  fill($("#scored"), score && el("details", { class: "card", open: !now || results.latest === "score" },
    el("summary", {}, el("h2", {}, "Your own plan")), staleNote(score), printed(score.summary), notes(score.warnings, "caution"),
    shownFile(score.files, "What decides the plan's chance of success"), downloads(score.files)));
  if (optimize && !optimize.files.length) {
    return fill($("#found"), staleNote(optimize), el("div", { class: "card" }, printed(optimize.summary), notes(optimize.warnings, "caution")));
  }
  if (!now) return fill($("#found"), !score && el("p", { class: "lead" }, "There is no result yet. Save and optimize the study."));
  const fronts = [
    { name: "The run before", kind: "before", plans: before?.front ?? [] },
    { name: "This run", kind: "marks", plans: now.front.filter(plan => plan.within_budget) },
    { name: "Over budget", kind: "marks hollow", plans: now.front.filter(plan => !plan.within_budget) },
    { name: "Recommended", kind: "pick", plans: now.pick ? [now.pick] : [] },
  ];
  fill($("#found"),
    staleNote(now),
    el("div", { class: "card" },
      el("div", { class: "heading" }, el("h2", {}, HEADLINES[now.status] ?? "The result"),
        el("span", { class: "quiet" }, new Date(1000 * now.written).toLocaleString([], { dateStyle: "medium", timeStyle: "short" }))),
      el("div", { class: "halves" }, comparison(results), frontChart(fronts, now)),
      optimize?.warnings.length > 0 && el("div", {}, notes(optimize.warnings, "caution")),
      el("h3", {}, "Download"), downloads(files)),
    shownFile(files.filter(name => baseName(name) === "report.html"), "The report"));
}
