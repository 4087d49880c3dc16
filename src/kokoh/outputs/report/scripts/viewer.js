// The 3D view and its controls. It starts when it is first needed, and draws only when something has changed.
import { Camera, LOOKS } from "./camera.js";
import { addOptions, byId, chosenIn, svg } from "./dom.js";
import { listenForGestures } from "./gestures.js";
import { colourOf, looksOf, statesOf } from "./looks.js";
import { Renderer } from "./renderer.js";
import { GHOST, HIDDEN, SHINING, SHOWN } from "./shaders.js";
import { PENS, skeletonOf } from "./skeleton.js";
import { boxRound, solidsOf } from "./solids.js";
import { FAIL, NON_STRUCTURAL, NOT_CHECKED, PASS, STATUS_NAMES } from "./status.js";
import { ratioText, say } from "./words.js";

const SWAY_SHARE = 0.035; // of the model's size
const SWAY_PERIOD_MS = 2200;
const NEAREST_VIEW_M = 5;

export class Viewer {
  constructor(ledger) {
    Object.assign(this, {
      ledger,
      canvas: byId("view"),
      renderer: null,
      started: false,
      singled: null,
      waiting: false,
    });
    addOptions(byId("view-storey"), ledger.columns.storeys);
    const { tooFine } = ledger.tables.solids;
    byId("too-fine").hidden = !tooFine;
    byId("too-fine").textContent = say("Non-structural elements too finely modelled to draw: {count}.", {
      count: tooFine,
    });
    new IntersectionObserver((entries) => {
      this.inSight = entries.at(-1).isIntersecting;
      if (this.inSight && this.start()) this.redraw();
    }).observe(this.canvas);
  }

  /** Whether there is a view. */
  start() {
    if (this.started) return Boolean(this.renderer);
    this.started = true;
    this.gl = this.canvas.getContext("webgl2", { alpha: false });
    if (!this.gl) {
      for (const part of byId("viewer").children) part.hidden = part.id !== "no-webgl";
      return false;
    }
    this.solids = solidsOf(this.ledger.tables.solids);
    const corners = this.solids.boxes.flatMap(([middle, half]) =>
      [-1, 1].flatMap((side) => middle.map((at, axis) => at + side * half[axis])),
    );
    this.camera = new Camera(10 + (corners.length ? 2 * Math.hypot(...boxRound(corners)[1]) : 0));
    this.equip();
    this.fit();
    this.listen();
    return true;
  }

  equip() {
    this.renderer = new Renderer(
      this.gl,
      this.solids,
      PENS.flatMap(colourOf).map((byte) => byte / 255),
    );
    this.refresh();
  }

  listen() {
    const { canvas } = this;
    byId("viewer").addEventListener("change", ({ target }) => {
      this.refresh();
      if (target.id === "view-storey") this.fit();
    });
    for (const button of document.querySelectorAll("[data-look]")) {
      button.addEventListener("click", () => {
        this.camera.angles = LOOKS[button.dataset.look];
        this.fit();
      });
    }
    listenForGestures(canvas, this.camera, {
      moved: () => this.redraw(),
      rested: (place) => this.hover(place),
      clicked: (place) => {
        const element = this.elementAt(place);
        if (element >= 0) location.hash = this.ledger.addressOf(element);
      },
    });
    new ResizeObserver(() => this.redraw()).observe(canvas);
    canvas.addEventListener("webglcontextlost", (event) => event.preventDefault());
    canvas.addEventListener("webglcontextrestored", () => this.equip());
  }

  /** Shows these elements among ghosts of the rest; null shows all again. */
  single(elements) {
    this.singled = elements;
    if (!this.start()) return;
    byId("view-storey").value = "";
    this.refresh();
    this.fit();
  }

  refresh() {
    const { skeleton } = this.ledger.tables;
    const checked = (name) =>
      [...document.querySelectorAll(`#viewer [name=${name}]:checked`)].map(({ value }) => value);
    [this.layer] = checked("layer");
    const solid = this.layer === "solids";
    byId("skeleton-key").hidden = solid;
    byId("view-slabs").parentNode.hidden = !solid;
    byId("view-mode").hidden = this.layer !== "modes";
    if (!solid && !this.renderer.skeleton) this.renderer.setSkeleton(skeletonOf(skeleton));
    if (this.layer === "modes") {
      const start = byId("view-mode").selectedIndex * skeleton.nodes.length;
      this.renderer.setSways(skeleton.modes.subarray(start, start + skeleton.nodes.length));
      this.swayM = 2 * SWAY_SHARE * Math.hypot(...boxRound(skeleton.nodes)[1]);
    }
    this.paint({
      statuses: new Set(checked("status").map(Number)),
      storey: chosenIn(byId("view-storey")),
      clearSlabs: solid && byId("view-slabs").checked,
      singled: this.singled,
    });
    byId("through").hidden = !(solid && this.shining);
    this.redraw();
  }

  paint(filter) {
    const { columns } = this.ledger;
    this.states = statesOf(columns, filter);
    this.renderer.setLooks(looksOf(columns, this.states));
    this.shining = this.states.includes(SHINING);
    // The more storeys of ghosts lie over one another, the fainter each must be.
    const layers = new Set(columns.storey.filter((_, element) => this.states[element] !== HIDDEN)).size;
    this.haze = Math.min(0.05, 0.14 / Math.max(1, layers));
  }

  boxesFrom(leastState) {
    return this.solids.boxes.filter((_, element) => this.states[element] >= leastState);
  }

  fit() {
    const singled = this.singled ? this.boxesFrom(SHOWN) : [];
    const aspect = this.canvas.clientWidth / this.canvas.clientHeight || 1;
    if (singled.length) this.camera.fit(singled, aspect, NEAREST_VIEW_M);
    else this.camera.fit(this.boxesFrom(GHOST), aspect);
    this.redraw();
  }

  view(time = 0) {
    const still = matchMedia("(prefers-reduced-motion: reduce)").matches;
    const sway =
      this.layer === "modes" ? this.swayM * (still ? 1 : Math.sin((2 * Math.PI * time) / SWAY_PERIOD_MS)) : 0;
    return {
      camera: this.camera,
      layer: this.layer,
      haze: this.haze,
      shining: this.shining,
      pixel: Math.min(devicePixelRatio, 2),
      sway,
      moving: this.layer === "modes" && !still,
    };
  }

  redraw() {
    if (this.waiting) return;
    this.waiting = true;
    requestAnimationFrame((time) => {
      this.waiting = false;
      const view = this.view(time);
      if (!this.canvas.clientWidth) return;
      this.resize(Math.round(this.canvas.clientWidth * view.pixel), Math.round(this.canvas.clientHeight * view.pixel));
      this.renderer.draw(view);
      this.drawTriad();
      if (view.moving && this.inSight) this.redraw();
    });
  }

  resize(width, height) {
    if (this.canvas.width !== width || this.canvas.height !== height) Object.assign(this.canvas, { width, height });
  }

  drawTriad() {
    const [right, up] = this.camera.axes;
    const arm = (name, axis) => [
      svg("path", { class: "axis", d: `M0 0L${24 * right[axis]} ${-24 * up[axis]}` }),
      svg(
        "text",
        { x: 32 * right[axis], y: 4 - 32 * up[axis], "text-anchor": "middle" },
        Math.hypot(right[axis], up[axis]) > 0.2 && name,
      ),
    ];
    byId("triad").replaceChildren(...["x", "y", "z"].flatMap(arm));
  }

  elementAt([x, y]) {
    const scale = this.canvas.width / this.canvas.clientWidth;
    return this.renderer.pick(this.view(), Math.floor(x * scale), this.canvas.height - 1 - Math.floor(y * scale));
  }

  hover(place) {
    const tip = byId("hover");
    const index = place ? this.elementAt(place) : -1;
    tip.hidden = index < 0;
    if (tip.hidden) return;
    const { name, size, status, utilisation } = this.ledger.element(index);
    const ratio = (status === PASS || status === FAIL) && ratioText(utilisation, status === FAIL);
    tip.textContent = [name, size, STATUS_NAMES[status], ratio].filter(Boolean).join(" · ");
    tip.style.left = `${Math.max(0, Math.min(place[0] + 14, this.canvas.clientWidth - tip.offsetWidth))}px`;
    tip.style.top = `${Math.min(place[1] + 16, this.canvas.clientHeight - tip.offsetHeight)}px`;
  }

  /** The whole structure from the usual corner, whatever the reader has been looking at. */
  portray() {
    if (!this.start()) return;
    const portrait = byId("portrait");
    const structural = this.ledger.columns.status.some((status) => status !== NON_STRUCTURAL);
    const statuses = new Set(structural ? [FAIL, NOT_CHECKED, PASS] : [NON_STRUCTURAL]);
    this.paint({ statuses, storey: null, clearSlabs: true, singled: null });
    const camera = new Camera(this.camera.reach);
    camera.fit(this.boxesFrom(GHOST), portrait.width / portrait.height);
    this.resize(portrait.width, portrait.height);
    this.renderer.draw({ camera, layer: "solids", haze: this.haze, shining: this.shining, pixel: 2, sway: 0 });
    portrait.getContext("2d", { willReadFrequently: true }).drawImage(this.canvas, 0, 0);
    this.refresh();
  }
}
