// The analytical model as strokes and faces. Each vertex knows its node, by which a mode moves it.

const RELEASE_INSET_M = 0.45;
const SUPPORT_SIZE_M = 0.28;
const SQUARE = [
  [-1, -1],
  [1, -1],
  [1, 1],
  [-1, 1],
];
// The corners of a stroke: which end, and which side.
const STROKE_CORNERS = [
  [0, -1],
  [0, 1],
  [1, -1],
  [1, 1],
];
export const PENS = ["--frame", "--rigid", "--shell", "--release", "--support"];
const [FRAME_PEN, RIGID_PEN, SHELL_PEN, RELEASE_PEN, SUPPORT_PEN] = PENS.keys();

/**
 * A stroke's vertex is its start and node, its end and node, then its corner, pen and element.
 * A face's vertex is its place and element, then its node.
 */
export function skeletonOf({ nodes, leaders, supports, frames, frameElements, releases, shells, shellElements }) {
  const [strokes, faces] = [[], []];
  const elementAt = new Int32Array(leaders.length).fill(-1);
  const point = (node) => [nodes[3 * node], nodes[3 * node + 1], nodes[3 * node + 2], node];
  const stroke = (from, to, pen, element) =>
    STROKE_CORNERS.forEach((corner) => strokes.push(...from, ...to, ...corner, pen, element));
  const claim = (node, element) => (elementAt[node] = elementAt[node + leaders[node]] = element);

  shellElements.forEach((element, shell) => {
    const round = [...shells.subarray(4 * shell, 4 * shell + 4)].filter((node) => node >= 0);
    round.forEach((node, at) => {
      claim(node, element);
      stroke(point(node), point(round[(at + 1) % round.length]), SHELL_PEN, element);
    });
    for (const at of round.length === 4 ? [0, 1, 2, 0, 2, 3] : [0, 1, 2])
      faces.push(...point(round[at]).slice(0, 3), element, round[at]);
  });
  frameElements.forEach((element, frame) => {
    const ends = [point(frames[2 * frame]), point(frames[2 * frame + 1])];
    stroke(...ends, FRAME_PEN, element);
    ends.forEach((end, side) => {
      claim(end[3], element);
      const mark = releases[2 * frame + side] && towards(end, ends[1 - side]);
      if (mark) stroke(mark, mark, RELEASE_PEN, element);
    });
  });
  leaders.forEach((offset, node) => {
    if (offset) stroke(point(node), point(node + offset), RIGID_PEN, elementAt[node]);
    if (supports[node])
      supportLines(point(node), supports[node] > 1).forEach((line) => stroke(...line, SUPPORT_PEN, elementAt[node]));
  });
  const indices = new Uint32Array((strokes.length / 48) * 6).map(
    (_, at) => 4 * Math.floor(at / 6) + [0, 1, 2, 2, 1, 3][at % 6],
  );
  return { strokes: Float32Array.from(strokes), indices, faces: Float32Array.from(faces) };
}

function towards(from, to) {
  const share = Math.min(0.25, RELEASE_INSET_M / Math.hypot(to[0] - from[0], to[1] - from[1], to[2] - from[2]));
  return from.map((value, axis) => (axis < 3 ? value + share * (to[axis] - value) : value));
}

/** A block under a fixed node, and a pyramid under a pinned one. */
function supportLines([x, y, z, node], fixed) {
  const ring = (size, drop) => SQUARE.map(([across, along]) => [x + size * across, y + size * along, z - drop, node]);
  const [top, foot] = [ring(fixed ? SUPPORT_SIZE_M : 0, 0), ring(SUPPORT_SIZE_M, (fixed ? 1 : 2) * SUPPORT_SIZE_M)];
  return top.flatMap((corner, at) => [
    [corner, foot[at]],
    [corner, top[(at + 1) % 4]],
    [foot[at], foot[(at + 1) % 4]],
  ]);
}
