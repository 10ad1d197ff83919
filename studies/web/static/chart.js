// A small chart of lines and points, drawn here so that it can follow typing.

import { el, svg } from "./dom.js";
import { number } from "./numbers.js";

const MARGIN = { left: 50, right: 14, top: 8, bottom: 38 };

function steps(low, high, most) {
  const power = 10 ** Math.floor(Math.log10((high - low) / most));
  const step = [1, 2, 5, 10].map(factor => factor * power).find(size => (high - low) / size <= most);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, index) => (first + index) * step + 0);
}

function logSteps(low, high, most) {
  const first = Math.floor(Math.log10(low));
  const powers = Array.from({ length: Math.ceil(Math.log10(high)) - first + 1 }, (_, index) => first + index);
  const within = factors => powers.flatMap(power => factors.map(factor => factor * 10 ** power)).filter(v => v >= low && v <= high);
  const ticks = [[1, 1.5, 2, 3, 5, 7], [1, 2, 5], [1, 3]].map(within).find(found => found.length <= most) ?? within([1]);
  const every = Math.ceil(ticks.length / most);
  return ticks.length < 3 ? steps(low, high, most) : ticks.filter((_, index) => index % every === 0);
}

function axis({ log, limits }, values, from, to, most) {
  const [there, back] = log ? [Math.log, Math.exp] : [Number, Number];
  let [low, high] = [Math.min(...values), Math.max(...values)].map(there);
  const room = (high - low) * 0.04 || Math.abs(high) * 0.1 || 1;
  [low, high] = limits ?? [low - room, high + room];
  const place = value => (from + ((there(value) - low) / (high - low)) * (to - from)).toFixed(1);
  return { place, ticks: (log ? logSteps : steps)(back(low), back(high), most) };
}

const tick = (value, { ticks }) => (value && ticks.at(-1) >= 1e6 ? Number(value.toPrecision(3)).toExponential().replace("e+", "e") : number(value, 6));
const usable = (x, y) => ([a, b]) => Number.isFinite(a) && Number.isFinite(b) && (!x.log || a > 0) && (!y.log || b > 0);

function swatch({ kind, line, dots }) {
  return svg("svg", { viewBox: "0 0 22 10", class: `swatch ${kind}`, "aria-hidden": "true" },
    line && svg("path", { d: "M0 5H22" }), dots && svg("circle", { cx: 11, cy: 5, r: 3.5 }),
    !line && !dots && svg("rect", { width: 22, height: 10 }));
}

// Each series has a `name`, a `kind` for its style, `points`, and `line` or `dots`. `band` and `level` lie across.
export function chart({ title, x, y, series, band, level, width = 400, height = 270 }) {
  series = series.map(each => ({ ...each, points: each.points.filter(usable(x, y)) })).filter(each => each.points.length);
  if (!series.length) return null;
  const all = series.flatMap(each => each.points);
  const [left, right, top, bottom] = [MARGIN.left, width - MARGIN.right, MARGIN.top, height - MARGIN.bottom];
  const across = axis(x, all.map(point => point[0]), left, right, Math.round(width / 65));
  const up = axis(y, [...all.map(point => point[1]), ...(band?.range ?? [])], bottom, top, Math.round(height / 38));
  const text = (content, attributes) => svg("text", { "text-anchor": "middle", ...attributes }, content);
  const drawing = svg("svg", { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": `${title}: ${y.label} against ${x.label}` },
    band && svg("g", { class: "band" }, svg("rect", {
      x: left, width: right - left, y: up.place(band.range[1]), height: Math.max(up.place(band.range[0]) - up.place(band.range[1]), 2),
    })),
    across.ticks.map(value => [
      svg("path", { class: "rule", d: `M${across.place(value)} ${top}V${bottom}` }),
      text(tick(value, across), { x: across.place(value), y: bottom + 15 })]),
    up.ticks.map(value => [
      svg("path", { class: "rule", d: `M${left} ${up.place(value)}H${right}` }),
      text(tick(value, up), { x: left - 5, y: up.place(value), dy: 4, "text-anchor": "end" })]),
    svg("path", { class: "axes", d: `M${left} ${top}V${bottom}H${right}` }),
    text(x.label, { x: (left + right) / 2, y: height - 4 }),
    text(y.label, { transform: `translate(11 ${(top + bottom) / 2}) rotate(-90)` }),
    level && svg("g", { class: "required" }, svg("path", { d: `M${left} ${up.place(level.value)}H${right}` })),
    series.map(({ kind, points, line, dots }) => svg("g", { class: kind },
      line && svg("path", { d: `M${points.map(([a, b]) => `${across.place(a)} ${up.place(b)}`).join("L")}` }),
      dots && points.map(([a, b]) => svg("circle", { cx: across.place(a), cy: up.place(b), r: kind === "pick" ? 6 : 3.2 })))));
  const keys = [...series, level && { ...level, kind: "required", line: true }, band && { ...band, kind: "band" }].filter(Boolean);
  return el("figure", { class: "chart" }, el("figcaption", {}, title), drawing,
    el("ul", { class: "legend" }, keys.map(key => el("li", {}, swatch(key), key.name))));
}
