// Words in the report's language, and numbers as figures.py sets them.
import { byId } from "./dom.js";

const CATALOGUE = JSON.parse(byId("words").textContent);
const LARGEST_RATIO = 999;

export const say = (template, values = {}) => CATALOGUE[template].replace(/\{(\w+)\}/g, (_, name) => values[name]);

export function figure(value, digits = 4) {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "–" : "∞";
  const size = Math.abs(value);
  const sign = value <= -1e-7 ? "−" : "";
  if (size >= 1e7) {
    const power = 3 * Math.floor(Math.log10(size) / 3);
    return `${sign}${figure(size / 10 ** power)}e${power}`;
  }
  if (size >= 999.95) return sign + String(Math.round(size)).replace(/\B(?=(\d{3})+$)/g, "\u00a0");
  return sign + Number(Number(size.toFixed(7)).toPrecision(digits));
}

/** A failure never reads as 1.00. */
export function ratioText(value, fails) {
  if (Number.isNaN(value)) return "–";
  return value >= LARGEST_RATIO ? "∞" : (fails ? Math.max(value, 1.01) : value).toFixed(2);
}

export const sentence = (text) => text.charAt(0).toUpperCase() + text.slice(1);
