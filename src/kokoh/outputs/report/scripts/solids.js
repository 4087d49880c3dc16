// Sets each element's shape in its place, in one list of vertices, with triangles and outlines that index it.
import { dot } from "./camera.js";
import { startsOf } from "./unpack.js";

const CREASE_COSINE = 0.85;

/** A vertex is x, y, z and its element. `boxes` has a middle and half-sizes for each element that has a shape. */
export function solidsOf({ shape, origins, vertexCounts, vertices, cornerCounts, corners }) {
  const [vertexStarts, cornerStarts] = [startsOf(vertexCounts), startsOf(cornerCounts)];
  const shapes = Array.from(vertexCounts, (_, number) => {
    const points = Float32Array.from(
      vertices.subarray(3 * vertexStarts[number], 3 * vertexStarts[number + 1]),
      (mm) => mm / 1000,
    );
    const triangles = corners.subarray(cornerStarts[number], cornerStarts[number + 1]);
    return { points, triangles, edges: creases(points, triangles), box: boxRound(points) };
  });
  const total = (part) => shape.reduce((sum, number) => sum + (shapes[number]?.[part].length ?? 0), 0);
  const all = {
    vertices: new Float32Array((total("points") / 3) * 4),
    triangles: new Uint32Array(total("triangles")),
    edges: new Uint32Array(total("edges")),
    boxes: [],
  };
  let [vertex, corner, end] = [0, 0, 0];
  shape.forEach((number, element) => {
    if (number < 0) return;
    const { points, triangles, edges, box } = shapes[number];
    const origin = origins.subarray(3 * element, 3 * element + 3);
    for (const index of triangles) all.triangles[corner++] = vertex + index;
    for (const index of edges) all.edges[end++] = vertex + index;
    for (let at = 0; at < points.length; at += 3, vertex++) {
      for (let axis = 0; axis < 3; axis++) all.vertices[4 * vertex + axis] = origin[axis] + points[at + axis];
      all.vertices[4 * vertex + 3] = element;
    }
    all.boxes[element] = [box[0].map((value, axis) => value + origin[axis]), box[1]];
  });
  return all;
}

export function boxRound(points) {
  const [low, high] = [Array(3).fill(Infinity), Array(3).fill(-Infinity)];
  points.forEach((value, at) => {
    low[at % 3] = Math.min(low[at % 3], value);
    high[at % 3] = Math.max(high[at % 3], value);
  });
  return [low.map((value, axis) => (value + high[axis]) / 2), low.map((value, axis) => (high[axis] - value) / 2)];
}

/** The ends of each edge at which the surface folds or stops. Files repeat vertices, and wind faces either way. */
function creases(points, triangles) {
  const firstAt = new Map();
  const welded = Array.from({ length: points.length / 3 }, (_, vertex) => {
    const key = `${points[3 * vertex]} ${points[3 * vertex + 1]} ${points[3 * vertex + 2]}`;
    return firstAt.get(key) ?? firstAt.set(key, vertex).get(key);
  });
  const open = new Map();
  for (let at = 0; at < triangles.length; at += 3) {
    const ends = [welded[triangles[at]], welded[triangles[at + 1]], welded[triangles[at + 2]]];
    const normal = normalOf(points, ends);
    if (!normal) continue;
    for (let side = 0; side < 3; side++) {
      const [from, to] = [ends[side], ends[(side + 1) % 3]];
      const key = Math.min(from, to) * welded.length + Math.max(from, to);
      if (open.has(key) && Math.abs(dot(open.get(key), normal)) > CREASE_COSINE) open.delete(key);
      else open.set(key, normal);
    }
  }
  return [...open.keys()].flatMap((key) => [Math.floor(key / welded.length), key % welded.length]);
}

function normalOf(points, [a, b, c]) {
  const [u, v] = [b, c].map((corner) => [0, 1, 2].map((axis) => points[3 * corner + axis] - points[3 * a + axis]));
  const normal = [u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]];
  const size = Math.hypot(...normal);
  return size > 0 && normal.map((value) => value / size);
}
