// A calculation sheet: all that is needed to redo an element's checks by hand.
import { html } from "./dom.js";
import { forceSketches, interactionSketch, sectionSketch } from "./sketches.js";
import { FAIL, NON_STRUCTURAL, NOT_CHECKED, PASS, STATUS_CLASSES, badge, meter } from "./status.js";
import { figure, ratioText, say, sentence } from "./words.js";

const heading = (text) => html("h4", {}, text);
const titled = (text, ...content) => content.flat().some(Boolean) && [heading(text), content];

export function sheetOf(ledger, sheet) {
  const checks = ledger.checksOf(sheet).sort((a, b) => a.status - b.status || b.ratio - a.ratio);
  if (sheet >= ledger.count)
    return framed(ledger.titleOf(sheet), checks[0].status, checks[0].ratio, checks.map(checkBlock));
  const element = ledger.element(sheet);
  const blocks = (wanted) => checks.filter(wanted).map(checkBlock);
  const cautions = new Set(
    checks.filter((check) => check.status === PASS && check.advice).map((check) => check.advice),
  );
  return framed(element.name, element.status, element.utilisation, [
    html("p", { class: "identity" }, `${element.ifcClass} · ${element.guid}`),
    particulars([
      [say("Role"), sentence(element.role)],
      [say("Storey"), element.storey],
      [say("Section"), element.size],
      [say("Material"), [sentence(element.substance), element.grade].filter(Boolean).join(", ")],
      [say("Governing check"), element.governing],
      [say("Why this role"), element.evidence !== element.reason && sentence(element.evidence)],
    ]),
    element.reason &&
      html("p", { class: element.status === NON_STRUCTURAL ? "advice" : "notice" }, sentence(element.reason)),
    [...cautions].map((advice) => html("p", { class: "advice" }, advice)),
    titled(
      say("Checks that fail"),
      blocks((check) => check.status === FAIL),
    ),
    titled(
      say("Checks that could not run"),
      blocks((check) => check.status === NOT_CHECKED),
    ),
    sectionPart(ledger, element),
    forcesPart(ledger, element),
    titled(
      say("Strength checks"),
      blocks((check) => check.status === PASS && check.strength),
    ),
    titled(
      say("Size and detailing rules"),
      blocks((check) => check.status === PASS && !check.strength),
    ),
    connectionsPart(ledger.connectionsOf(sheet)),
  ]);
}

function framed(title, status, ratio, content) {
  const figures = status !== NOT_CHECKED && !Number.isNaN(ratio) && ratioText(ratio, status === FAIL);
  const header = html(
    "header",
    {},
    html("h3", {}, title),
    badge(status),
    figures && html("b", { class: status === FAIL ? "over" : "" }, figures),
  );
  return html("article", { class: `sheet ${STATUS_CLASSES[status]}` }, header, content);
}

function particulars(pairs) {
  const given = pairs
    .filter(([, value]) => value)
    .map(([name, value]) => html("div", {}, html("dt", {}, name), html("dd", {}, value)));
  return given.length > 0 && html("dl", { class: "particulars" }, given);
}

function sectionPart(ledger, element) {
  const curves = ledger.interactionsOf(element.index).filter(({ curve }) => curve.length);
  const cuts = ledger.cutsOf(element.index);
  const reinforced = cuts.length ? cuts.some(({ bars }) => bars.length) : element.bars.length > 0;
  const sections = cuts.map((cut) => sectionSketch(cut, element.roleKey === "wall"));
  const sketches = [...sections, ...curves.map(interactionSketch)];
  return titled(
    reinforced ? say("Section and reinforcement") : say("Section"),
    particulars(element.bars),
    sketches.length > 0 && html("div", { class: "drawings" }, sketches),
    curves.length > 0 &&
      html(
        "p",
        { class: "note" },
        say(
          "The curve is the design strength, with compression upwards. The filled point is the worst of the combinations. A point inside is no pass by itself: the checks also judge bending about both axes, and capacity design.",
        ),
      ),
  );
}

function forcesPart(ledger, element) {
  const stretches = ledger.stretchesOf(element.index);
  const level = ["beam", "link"].includes(element.roleKey);
  const sketches = forceSketches(stretches, level);
  if (!sketches.length) return null;
  const length = stretches.at(-1).places.at(-1).toFixed(2);
  const notes = [
    say(
      "Envelopes of the strength combinations over {length} m, between the faces of the joints. Tension is positive.",
      { length },
    ),
    say("In the section as drawn, y runs across and z upwards."),
    element.steel && say("The steel checks name the section's own axes: x is the strong one, and y the weak."),
    level && say("Sagging is positive, and is drawn downwards."),
    element.roleKey === "column" && say("The foot is at the left."),
    say("Capacity design and slenderness may raise a check's demand above them."),
  ];
  return titled(
    say("Forces"),
    html("div", { class: "diagrams" }, sketches),
    html("p", { class: "note" }, notes.filter(Boolean).join(" ")),
  );
}

function connectionsPart(ends) {
  const forces = [
    `${say("Tension")} (kN)`,
    `${say("Compression")} (kN)`,
    `${say("Shear")} (kN)`,
    `${say("Moment")} (kNm)`,
  ];
  const head = html(
    "tr",
    {},
    html("th", {}, say("Connection")),
    forces.map((name) => html("th", { class: "n" }, name)),
    html("th", {}, say("Basis")),
  );
  const rows = ends.map((each) =>
    html(
      "tr",
      {},
      html("td", {}, `${sentence(each.end)}: ${each.kind}`),
      each.forces.map((force) => html("td", { class: "n" }, figure(Number(force.toFixed(1))))),
      html("td", {}, each.basis),
    ),
  );
  return titled(
    say("Forces for the connections"),
    rows.length > 0 && html("table", {}, html("thead", {}, head), html("tbody", {}, rows)),
  );
}

const withUnit = (value, unit) => `${typeof value === "string" ? value : figure(value)}${unit && `\u00a0${unit}`}`;

function checkBlock(check) {
  const working = check.working.filter((line) =>
    line.every((part) => typeof part === "string" || Number.isFinite(check.inputs[part].value)),
  );
  const rows = [
    [say("Formula"), check.formula, "maths"],
    [
      say("With numbers"),
      working.map((line) =>
        html(
          "div",
          {},
          line.map((part) => workingPart(part, check)),
        ),
      ),
      "maths",
    ],
    [
      say("Inputs"),
      check.inputs.map(({ symbol, value, unit }) => html("span", {}, `${symbol} = ${withUnit(value, unit)}`)),
      "inputs",
    ],
    [say("Result"), check.status === NOT_CHECKED ? "" : outcome(check), ""],
    [say("Governing case"), [check.location, check.combination].filter(Boolean).join(" · "), ""],
  ].filter(([, content]) => content.length);
  return html(
    "div",
    { class: `check ${STATUS_CLASSES[check.status]}` },
    html(
      "header",
      {},
      html("b", {}, check.title),
      html("span", { class: "clause" }, check.clause),
      meter(check.status, check.ratio),
      badge(check.status),
    ),
    html(
      "dl",
      {},
      rows.map(([name, content, classes]) => [html("dt", {}, name), html("dd", { class: classes }, content)]),
    ),
    check.advice && html("p", { class: "advice" }, check.advice),
  );
}

function workingPart(part, check) {
  if (typeof part === "string") return part;
  const { symbol, value, unit } = check.inputs[part];
  const text = value < 0 ? `(${figure(value)})` : figure(value);
  return html("span", { class: "value", title: symbol }, text, unit && html("small", {}, `\u00a0${unit}`));
}

/** More figures are shown where four would make a failure look like a tie. */
function outcome({ status, demand, capacity, unit }) {
  const close = status === FAIL && figure(demand) === figure(capacity);
  const side = (value) => html("b", {}, withUnit(close ? String(Number(value.toPrecision(7))) : value, unit));
  return [
    `${say("Demand")} `,
    side(demand),
    status === FAIL ? " > " : " ≤ ",
    `${say("Capacity").toLowerCase()} `,
    side(capacity),
  ];
}
