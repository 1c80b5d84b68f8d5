// Moves the bodies of a scene to where its links are short and nothing overlaps.
//
// Bodies repel each other, links are springs, and a weak pull to the centre keeps separate parts in view. Every
// force is scaled by a heat that falls with each step, so the picture comes to rest. Nothing is random: the same
// result gives the same picture.

import { repel } from "./repulsion.js";

const repulsion = 420;
const edgeLength = 105;
const armLength = 62;
const gravity = 0.045;
const keptSpeed = 0.6;
const cooling = 0.975;
const restingHeat = 0.004;

export class Layout {
  aspect = 1; // the view's width over its height, which the picture leans towards
  #heat = 0;
  #scene;

  constructor(scene) {
    this.#scene = scene;
  }

  get isMoving() {
    return this.#heat > restingHeat;
  }

  warm(heat) {
    this.#heat = Math.max(this.#heat, heat);
  }

  // Takes at least one step, and more until the time is up or the picture rests.
  runFor(milliseconds) {
    const end = performance.now() + milliseconds;
    do this.#step();
    while (this.isMoving && performance.now() < end);
  }

  #step() {
    const { bodies, links } = this.#scene;
    repel(bodies, repulsion * this.#heat);
    for (const link of links) pull(link, this.#heat);
    const lean = this.aspect ** 0.7;
    for (const body of bodies) {
      // Nothing else holds a body without links, which would drift far out and make the rest look small.
      const inwards = gravity * this.#heat * (body.links.length === 0 ? 2.5 : 1);
      body.vx = body.isPinned ? 0 : keptSpeed * (body.vx - (body.x * inwards) / lean);
      body.vy = body.isPinned ? 0 : keptSpeed * (body.vy - body.y * inwards * lean);
      body.x += body.vx;
      body.y += body.vy;
    }
    this.#heat *= cooling;
  }
}

// A spring is weaker between bodies that have many, and moves the one with fewer more, or crowded ones would shake.
function pull({ edge, from, to }, heat) {
  const dx = to.x - from.x;
  const dy = to.y - from.y;
  const distance = Math.sqrt(dx * dx + dy * dy);
  if (distance === 0) return;
  const stretch = (distance - (edge.hub ? armLength : edgeLength)) / distance;
  const force = (stretch * heat) / Math.min(from.links.length, to.links.length);
  const fromShare = to.links.length / (from.links.length + to.links.length);
  from.vx += dx * force * fromShare;
  from.vy += dy * force * fromShare;
  to.vx -= dx * force * (1 - fromShare);
  to.vy -= dy * force * (1 - fromShare);
}
