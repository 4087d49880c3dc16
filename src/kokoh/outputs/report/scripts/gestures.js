// Mouse, touch and keys on the 3D view.

const CLICK_SLACK_PX = 4;
const REST_MS = 140;
const SCROLLING_MS = 350;
const TURN_KEYS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const ZOOM_KEYS = { "+": 0.8, "=": 0.8, "-": 1.25 };

/** `rested` gets the place where the pointer has stopped, or null once it moves on. */
export function listenForGestures(canvas, camera, { moved, clicked, rested }) {
  const pointers = new Map();
  const perPixel = () => 2 / canvas.clientHeight;
  let [travel, resting, scrolledAt] = [0, 0, -Infinity];

  function drag(event) {
    const [x, y] = pointers.get(event.pointerId);
    const [right, down] = [event.clientX - x, event.clientY - y];
    const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
    pointers.set(event.pointerId, [event.clientX, event.clientY]);
    travel += Math.hypot(right, down);
    if (other)
      camera.zoom(
        (1 + Math.hypot(x - other[0], y - other[1])) /
          (1 + Math.hypot(event.clientX - other[0], event.clientY - other[1])),
      );
    if (other || event.shiftKey || event.buttons > 1)
      camera.pan((-right * perPixel()) / pointers.size, (down * perPixel()) / pointers.size);
    else camera.turn(-0.007 * right, 0.007 * down);
    moved();
  }

  function stir() {
    clearTimeout(resting);
    rested(null);
  }

  canvas.addEventListener("pointerdown", (event) => {
    stir();
    canvas.setPointerCapture(event.pointerId);
    travel = pointers.size ? Infinity : 0;
    pointers.set(event.pointerId, [event.clientX, event.clientY]);
  });
  canvas.addEventListener("pointermove", (event) => {
    if (pointers.has(event.pointerId)) return drag(event);
    stir();
    const place = [event.offsetX, event.offsetY];
    resting = setTimeout(() => rested(place), REST_MS);
  });
  for (const end of ["pointerup", "pointercancel"])
    canvas.addEventListener(end, (event) => pointers.delete(event.pointerId));
  canvas.addEventListener("pointerleave", stir);
  canvas.addEventListener("click", (event) => travel <= CLICK_SLACK_PX && clicked([event.offsetX, event.offsetY]));
  canvas.addEventListener("contextmenu", (event) => event.preventDefault());

  // A reader who is scrolling down the page passes over the view without zooming it.
  addEventListener("scroll", (event) => (scrolledAt = event.timeStamp), { passive: true });
  canvas.addEventListener(
    "wheel",
    (event) => {
      if (event.timeStamp - scrolledAt < SCROLLING_MS) return;
      event.preventDefault();
      stir();
      const factor = Math.exp(event.deltaY * (event.deltaMode ? 0.05 : 0.0015));
      camera.zoom(factor, (event.offsetX - canvas.clientWidth / 2) * perPixel(), 1 - event.offsetY * perPixel());
      moved();
    },
    { passive: false },
  );
  canvas.addEventListener("keydown", (event) => {
    const [turn, zoom] = [TURN_KEYS[event.key], ZOOM_KEYS[event.key]];
    if (!(turn || zoom) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    if (zoom) camera.zoom(zoom);
    else camera[event.shiftKey ? "pan" : "turn"](0.13 * turn[0], 0.13 * turn[1]);
    moved();
  });
}
