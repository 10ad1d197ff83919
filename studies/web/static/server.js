// Asking the server. Its token is part of this script's own address.

const BASE = new URL("..", import.meta.url).pathname;
const MOST_BYTES = 50 * 1024 * 1024;

async function answer(route, options) {
  let response;
  try {
    response = await fetch(BASE + route, options);
  } catch {
    throw new Error("ptsopt app does not answer. If it has stopped, start it again, and open the address that it prints.");
  }
  if (!response.ok) throw Object.assign(new Error(await response.text()), { status: response.status });
  return response.json();
}

export const get = route => answer(route);

export const post = (route, body = {}) =>
  answer(route, { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) });

export async function keep(file, beside) {
  if (file.size > MOST_BYTES) throw new Error(`${file.name} is larger than the limit of 50 MB. Remove what is not needed.`);
  const body = await file.arrayBuffer().catch(() => {
    throw new Error(`${file.name} cannot be read. Choose a file, and close it in other programs.`);
  });
  return answer(`files?${new URLSearchParams({ name: file.name, beside })}`, { method: "POST", body });
}

export const addressOf = (name, query = "") =>
  `${BASE}files/${name.split("/").map(encodeURIComponent).join("/")}?${query}`;
