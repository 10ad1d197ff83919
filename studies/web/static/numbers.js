// Numbers as the report writes them.

export function number(value, digits = 3) {
  const size = Math.abs(value);
  if (size && (size < 1e-4 || size >= 1e10)) return Number(value.toPrecision(digits)).toExponential().replace("e+", "e");
  return value.toLocaleString("en-US", { maximumSignificantDigits: digits });
}

export const percent = share => (share >= 0.995 ? "over 99\u00a0%" : `${(100 * share).toFixed(share < 0.01 ? 1 : 0)}\u00a0%`);
export const money = (amount, currency) => `${currency}\u00a0${number(amount)}`.trim();
export const unitLabel = unit => (unit === "C" || unit === "F" ? `°${unit}` : unit);
export const capital = name => name.charAt(0).toUpperCase() + name.slice(1).replaceAll("_", " ");

export function duration(hours) {
  if (hours < 72) return `${number(hours, 2)}\u00a0h`;
  return hours < 2 * 8766 ? `${number(Math.round(hours / 24))}\u00a0days` : `${number(hours / 8766, 2)}\u00a0years`;
}
