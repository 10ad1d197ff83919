// Building the page. Text only ever becomes text nodes, so nothing that a user wrote can run.

export const $ = (selector, within = document) => within.querySelector(selector);

const present = children => children.flat(Infinity).filter(child => child || child === 0);

function built(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) node.setAttribute(name, value === true ? "" : value);
  }
  node.append(...present(children));
  return node;
}

export const el = (tag, attributes = {}, ...children) => built(document.createElement(tag), attributes, children);
export const svg = (tag, attributes = {}, ...children) =>
  built(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
export const fill = (node, ...children) => node.replaceChildren(...present(children));
export const button = (text, onclick, attributes = {}) => el("button", { type: "button", onclick, ...attributes }, text);
export const notes = (texts, kind = "") => texts.map(text => el("p", { class: `note ${kind}` }, text));

export function table(header, rows, kind = "") {
  const cells = ([first, ...others]) => [el("th", { scope: "row" }, first), others.map(cell => el("td", {}, cell))];
  return el("table", { class: kind },
    el("thead", {}, el("tr", {}, header.map(name => el("th", { scope: "col" }, name)))),
    el("tbody", {}, rows.map(row => el("tr", {}, cells(row)))));
}

let count = 0;
export const newId = () => `id-${++count}`;

// Resolves to the index of the answer. The first is the harmless one, which Escape gives too.
export function ask(text, answers) {
  const dialog = $("#question");
  $("#question-text").textContent = text;
  dialog.returnValue = "0";
  fill($(".buttons", dialog), answers.map((answer, index) => button(answer, () => dialog.close(String(index)))));
  dialog.showModal();
  return new Promise(resolve => dialog.addEventListener("close", () => resolve(Number(dialog.returnValue)), { once: true }));
}

export function complain(text) {
  $("#trouble p").textContent = text ?? "";
  $("#trouble").hidden = !text;
  if (text) $("#bar").hidden = false;
}

// For handlers of events: what goes wrong is told, and never lost in the console.
export const guarded = action => async (...given) => {
  try {
    return await action(...given);
  } catch (error) {
    complain(error.message);
  }
};

export function show(view, focus = true) {
  for (const tab of document.querySelectorAll("nav button")) {
    const chosen = tab.dataset.view === view;
    $(`#${tab.dataset.view}`).hidden = !chosen;
    if (chosen) tab.setAttribute("aria-current", "step");
    else tab.removeAttribute("aria-current");
  }
  document.body.dataset.view = view;
  document.dispatchEvent(new CustomEvent("view", { detail: view }));
  if (focus) {
    scrollTo(0, 0);
    $(`#${view} h1`).focus({ preventScroll: true });
  }
}
