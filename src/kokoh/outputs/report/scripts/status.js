// The statuses, in the order of records.py, and the marks and colours that show them.
import { html } from "./dom.js";
import { ratioText, say } from "./words.js";

export const [FAIL, NOT_CHECKED, PASS, NON_STRUCTURAL] = [0, 1, 2, 3];
export const STATUS_CLASSES = ["fail", "not-checked", "pass", "non-structural"];
export const STATUS_NAMES = [say("fail"), say("not-checked"), say("pass"), say("non-structural")].map((name) =>
  name.replace("not-", "not "),
);
const BANDS = [0.5, 0.75, 0.9];

/** The name of a colour in the styles. Only what passes is ever blue. */
export function colourName(status, ratio) {
  return status === PASS ? `--pass-${BANDS.filter((band) => ratio > band).length}` : `--${STATUS_CLASSES[status]}`;
}

export const badge = (status) => html("span", { class: `badge ${STATUS_CLASSES[status]}` }, STATUS_NAMES[status]);

export function meter(status, ratio) {
  if (Number.isNaN(ratio)) return html("span", {}, "–");
  const fill = html("span");
  fill.style.width = `${100 * Math.min(ratio, 1)}%`;
  fill.style.background = `var(${status === PASS ? "--pass-3" : colourName(status, ratio)})`;
  const text = html("span", { class: status === FAIL ? "over" : "" }, ratioText(ratio, status === FAIL));
  return html("span", {}, html("span", { class: "meter" }, fill), text);
}
