// The graph view. It joins a scene, its layout, the camera and the painter, and draws only when something has changed.

import { Camera, clamp } from "./camera.js";
import { announce, byId, element, grouped, showText, span } from "./dom.js";
import { listenToKeyboard } from "./keyboard.js";
import { Layout } from "./layout.js";
import { Painter } from "./painter.js";
import { listenToPointer } from "./pointer.js";
import { Scene } from "./scene.js";
import { dotOf, readPalette } from "./theme.js";

const mostInLegend = 10;
const mostLaidOutAtOnce = 300; // bodies; more than these are seen to move into place
const prefersStillness = matchMedia("(prefers-reduced-motion: reduce)");

export class GraphView {
  canvas = byId("canvas");
  camera = new Camera();
  scene = new Scene();
  selected = null;
  #layout = new Layout(this.scene);
  #painter = new Painter(this.canvas, this.camera);
  #hovered = null;
  #isFrameDue = false;

  // The actions are select(ref), expand(ref, hop) and hide(ref).
  constructor(actions) {
    this.actions = actions;
    listenToPointer(this);
    listenToKeyboard(this);
    new ResizeObserver(() => this.#resize()).observe(this.canvas);
    byId("zoom-in").onclick = () => this.zoom(1);
    byId("zoom-out").onclick = () => this.zoom(-1);
    byId("zoom-fit").onclick = () => this.fit();
    this.#describe("Run a query, or pick something from the schema.");
  }

  // Replaces the picture.
  show(picture) {
    this.scene = new Scene();
    this.#layout = new Layout(this.scene);
    this.selected = this.#hovered = null;
    this.add(picture, 1);
    this.#layout.aspect = clamp(this.canvas.clientWidth / this.canvas.clientHeight || 1.4, 0.5, 2);
    if (this.scene.bodies.length <= mostLaidOutAtOnce) this.#layout.runFor(Infinity);
    this.fit();
  }

  add(picture, heat) {
    this.scene.add(picture);
    this.#layout.warm(heat);
    this.#describe("This result has no nodes or edges to draw.");
  }

  remove(ref) {
    this.scene.remove(ref);
    this.#hovered = null;
    this.#describe("Everything is hidden. Run the query again to bring it back.");
  }

  select(ref) {
    this.selected = this.scene.find(ref);
    this.redraw();
    if (!this.selected) return;
    const { isNode, label, caption } = this.selected;
    announce(isNode ? `${caption}, ${label}` : `${label} edge`);
    if (this.canvas.clientWidth > 0) this.camera.reveal(isNode ? this.selected : (this.selected.hub ?? this.selected.links[0].to));
  }

  hover(element) {
    if (element === this.#hovered) return;
    this.#hovered = element;
    this.canvas.classList.toggle("over-element", element !== null);
    this.redraw();
  }

  // Moves a body, which then stays where it is put.
  drag(body, { x, y }) {
    Object.assign(body, { x, y, isPinned: true });
    this.camera.isFollowing = false;
    if (!prefersStillness.matches) this.#layout.warm(0.05);
  }

  zoom(steps) {
    this.camera.zoom(1.4 ** steps);
    this.redraw();
  }

  fit() {
    this.camera.isFollowing = true;
    this.redraw();
  }

  recolour() {
    this.#painter.palette = readPalette();
    this.redraw();
  }

  redraw() {
    if (this.#isFrameDue) return;
    this.#isFrameDue = true;
    requestAnimationFrame(() => this.#frame());
  }

  #frame() {
    this.#isFrameDue = false;
    if (this.canvas.clientWidth === 0) return; // it is hidden, and goes on when it gets its size back
    if (this.#layout.isMoving) this.#layout.runFor(prefersStillness.matches ? 30 : 0);
    this.canvas.ariaBusy = String(this.#layout.isMoving);
    if (this.#layout.isMoving) this.redraw();
    if (!this.#layout.isMoving || !prefersStillness.matches) this.#paint();
  }

  #paint() {
    if (this.camera.isFollowing) this.camera.fit(this.scene.bodies);
    this.camera.project(this.scene.bodies);
    this.#painter.paint(this.scene, [...new Set([this.selected, this.#hovered])].filter(Boolean));
  }

  #resize() {
    const { clientWidth, clientHeight } = this.canvas;
    if (clientWidth === 0) return;
    this.canvas.width = Math.round(clientWidth * devicePixelRatio);
    this.canvas.height = Math.round(clientHeight * devicePixelRatio);
    Object.assign(this.camera, { width: clientWidth, height: clientHeight });
    this.#paint(); // at once, since a new size has cleared the canvas
    this.redraw();
  }

  #describe(whenEmpty) {
    const { nodes, bodies } = this.scene;
    showText(byId("graph-empty"), nodes.size === 0 ? whenEmpty : "");
    byId("zoom").hidden = nodes.size === 0;
    const groups = [...Map.groupBy(nodes.values(), (node) => node.label)].sort(([, a], [, b]) => b.length - a.length);
    const entry = (mark, name, count) => element("li", {}, mark, name, span("muted", grouped(count)));
    const entries = groups.slice(0, mostInLegend).map(([label, members]) => entry(dotOf(label), label, members.length));
    if (groups.length > mostInLegend) entries.push(entry("", "other labels", groups.length - mostInLegend));
    if (bodies.length > nodes.size) entries.push(entry(span("diamond", ""), "wide edge", bodies.length - nodes.size));
    byId("legend").replaceChildren(...entries);
    this.redraw();
  }
}
