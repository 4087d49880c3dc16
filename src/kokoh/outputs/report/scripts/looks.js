// Which elements the 3D view shows, and in what colour.
import { byId } from "./dom.js";
import { GHOST, HIDDEN, SHINING, SHOWN, stateByte } from "./shaders.js";
import { FAIL, NON_STRUCTURAL, NOT_CHECKED, colourName } from "./status.js";

// Where faces coincide, the later is seen.
const RANKS = ["slab", "stair", "footing", "wall", "brace", "beam", "link", "column"];
// A few failures must not be lost inside a building; many would hide it.
const MOST_SHINING_SHARE = 0.05;
const colours = new Map();

/** Red, green and blue from the styles, so that the key and the view cannot differ. */
export function colourOf(name) {
  if (!colours.has(name)) {
    const hex = getComputedStyle(byId("viewer")).getPropertyValue(name).trim();
    colours.set(
      name,
      [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16)),
    );
  }
  return colours.get(name);
}

/** What a filter leaves out stays as a ghost, for bearings; other storeys are hidden. */
export function statesOf({ status, storey, role, roles }, filter) {
  const states = Uint8Array.from(status, (own, element) => {
    if (filter.singled?.has(element)) return SHOWN;
    if (filter.storey !== null && storey[element] !== filter.storey) return HIDDEN;
    if (!filter.statuses.has(own)) return own === NON_STRUCTURAL ? HIDDEN : GHOST;
    const clear = filter.clearSlabs && own !== FAIL && own !== NOT_CHECKED && roles[role[element]][0] === "slab";
    return filter.singled || clear ? GHOST : SHOWN;
  });
  const shown = [...states.keys()].filter((element) => states[element] === SHOWN);
  const failing = shown.filter((element) => status[element] === FAIL);
  if (failing.length <= MOST_SHINING_SHARE * shown.length) failing.forEach((element) => (states[element] = SHINING));
  return states;
}

export function looksOf({ status, utilisation, role, roles }, states) {
  const ranks = roles.map(([key]) => RANKS.indexOf(key) + 1);
  const looks = new Uint8Array(4 * states.length);
  states.forEach((state, element) => {
    const own = status[element];
    looks.set(colourOf(colourName(own, utilisation[element])), 4 * element);
    looks[4 * element + 3] = stateByte(state, own === NOT_CHECKED, ranks[role[element]]);
  });
  return looks;
}
