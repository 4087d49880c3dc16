// The drawings of a calculation sheet: a section with its bars, a P-M diagram, and force envelopes.
import { html, svg } from "./dom.js";
import { figure, say, sentence } from "./words.js";

const LEAST_FORCE = 0.05;
const FORCES = [
  { column: 4, name: "My", unit: "kNm" },
  { column: 2, name: "Vz", unit: "kN" },
  { column: 0, name: "N", unit: "kN" },
  { column: 5, name: "Mz", unit: "kNm" },
  { column: 1, name: "Vy", unit: "kN" },
  { column: 3, name: "T", unit: "kNm" },
];

const pathThrough = (points) => `M${points.map(([x, y]) => `${x.toFixed(1)} ${y.toFixed(1)}`).join("L")}`;
const extent = (values) =>
  values.reduce(([low, high], each) => [Math.min(low, each), Math.max(high, each)], [Infinity, -Infinity]);
const linear =
  ([low, high], start, stop) =>
  (value) =>
    start + ((value - low) / (high - low || 1)) * (stop - start);
const label = (x, y, text, anchor = "middle", more = {}) => svg("text", { x, y, "text-anchor": anchor, ...more }, text);
const upright = (x, y, text) => label(0, 0, text, "middle", { transform: `translate(${x} ${y}) rotate(-90)` });

function sketch(caption, classes, width, height, ...content) {
  const picture = svg("svg", { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": caption }, content);
  return html("figure", { class: classes }, html("figcaption", {}, caption), picture);
}

function roundTicks(values, most) {
  const [low, high] = extent([0, ...values]);
  const rough = (high - low || 1) / most;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 2.5, 5, 10].find((each) => power * each >= rough * 0.999);
  const first = Math.floor(low / step);
  return Array.from({ length: Math.max(1, Math.ceil(high / step) - first) + 1 }, (_, tick) => (first + tick) * step);
}

/** A long wall is laid on its side, and given the width of the sheet. */
export function sectionSketch(cut, ofWall) {
  const sizes = [0, 1].map((axis) => extent(cut.rings.flat().map((point) => point[axis])));
  const [wide, deep] = sizes.map(([low, high]) => high - low);
  const broad = ofWall && Math.max(wide, deep) > 1500;
  const [across, up] = broad && deep > wide ? [1, 0] : [0, 1];
  const [width, depth] = across ? [deep, wide] : [wide, deep];
  const scale = Math.min((broad ? 620 : 170) / width, 190 / depth);
  const [left, top, right, bottom] = [30, 6, 30 + scale * width, 6 + scale * depth];
  const place = (point) => [
    left + scale * (point[across] - sizes[across][0]),
    bottom - scale * (point[up] - sizes[up][0]),
  ];
  const outline = cut.rings.map((ring) => `${pathThrough(ring.map(place))}Z`).join("");
  const ticks = `M${left} ${bottom + 6}v8m0 -4H${right}m0 -4v8M${left - 14} ${top}h8m-4 0V${bottom}m-4 0h8`;
  return sketch(
    `${sentence(cut.place) || say("Section")} (mm)`,
    broad ? "section broad" : "section",
    broad ? 660 : 210,
    bottom + 28,
    svg("path", { class: cut.bars.length ? "outline" : "outline bare", d: outline }),
    cut.ties.map((tie) => svg("path", { class: "tie", d: pathThrough(tie.map(place)) })),
    cut.bars.map((bar) =>
      svg("circle", { class: "bar", cx: place(bar)[0], cy: place(bar)[1], r: Math.max(1.2, (scale * bar[2]) / 2) }),
    ),
    svg("path", { class: "dimension", d: ticks }),
    label((left + right) / 2, bottom + 24, figure(Math.round(width))),
    upright(left - 15, (top + bottom) / 2, figure(Math.round(depth))),
  );
}

export function interactionSketch({ axis, curve, demands }) {
  const [moments, axials] = [0, 1].map((column) =>
    roundTicks(
      [...curve, ...demands].map((point) => point[column]),
      4 + 2 * column,
    ),
  );
  const [x, y] = [linear(extent(moments), 58, 280), linear(extent(axials), 196, 6)];
  const placed = curve.map(([moment, axial]) => [x(moment), y(axial)]);
  const rule = (value, d) => svg("path", { class: value ? "grid" : "axis", d });
  const dot = ([moment, axial], rank) =>
    svg(
      "circle",
      { class: rank ? "demand" : "demand first", cx: x(moment), cy: y(axial), r: rank ? 2.4 : 3.6 },
      svg("title", {}, `Mu ${figure(moment)} kNm, Pu ${figure(axial)} kN`),
    );
  return sketch(
    `${say("P-M diagram")}, ${axis}`,
    "interaction",
    292,
    230,
    moments.map((value) => [rule(value, `M${x(value)} 6V196`), label(x(value), 210, figure(value))]),
    axials.map((value) => [rule(value, `M58 ${y(value)}H280`), label(53, y(value) + 4, figure(value), "end")]),
    label(169, 226, "φMn, Mu (kNm)"),
    upright(9, 101, "φPn, Pu (kN)"),
    svg("path", { class: "envelope", d: `${pathThrough(placed)}H${x(0)}V${placed[0][1]}Z` }),
    svg("path", { class: "bound", d: pathThrough(placed) }),
    demands.map(dot).reverse(),
  );
}

/** One for each force that the member carries. A beam's sagging moment is positive, and is drawn downwards. */
export function forceSketches(stretches, level) {
  return FORCES.filter(({ column }) =>
    stretches.some(({ forces }) => forces[column].flat().some((each) => Math.abs(each) >= LEAST_FORCE)),
  ).map(({ column, name, unit }) => {
    const bounds = stretches.map(({ places, forces }) =>
      forces[column].map((values) => values.map((value, at) => [places[at], value])),
    );
    return envelopeSketch(`${name} (${unit})`, bounds, level && name === "My" ? -1 : 1);
  });
}

function envelopeSketch(caption, bounds, sign) {
  const points = bounds.flat(2);
  const [span, range] = [extent(points.map(([at]) => at)), extent([0, ...points.map(([, value]) => value)])];
  const [x, y] = [linear(span, 2, 268), linear(range, 98, 16)];
  const place = (line) => line.map(([at, value]) => [x(at), y(value)]);
  const peaks = [0, 1].flatMap((side) => {
    const line = bounds.flatMap((each) => each[side]);
    const outwards = side ? 1 : -1;
    const peak = line.reduce((best, point) => (outwards * point[1] > outwards * best[1] ? point : best));
    const ends = [line[0], line.at(-1)].filter(([at]) => Math.abs(x(at) - x(peak[0])) > 60);
    return [peak, ...ends]
      .filter(([, value]) => outwards * value >= Math.max(LEAST_FORCE, 0.04 * (range[1] - range[0])))
      .map(([at, value]) => {
        const anchor = x(at) < 25 ? "start" : x(at) > 245 ? "end" : "middle";
        return label(x(at), y(value) + (side ? -5 : 13), figure(sign * Number(value.toFixed(1))), anchor, {
          class: "peak",
        });
      });
  });
  return sketch(
    caption,
    "diagram",
    270,
    116,
    bounds.map(([least, most]) => {
      const reach = (line, pick) => line.map(([at, value]) => [at, pick(value, 0)]);
      const area = place([...reach(most, Math.max), ...reach(least, Math.min).reverse()]);
      const lines = pathThrough(place(least)) + pathThrough(place(most));
      return [
        svg("path", { class: "envelope", d: `${pathThrough(area)}Z` }),
        svg("path", { class: "bound", d: lines }),
      ];
    }),
    svg("path", { class: "axis", d: `M2 ${y(0)}H268` }),
    peaks,
  );
}
