// Writes captions on the canvas, in the order of their importance. One that would cover another is left out.

import { otherEnd } from "./scene.js";

const sides = [{ dx: 0, dy: 1 }, { dx: 0, dy: -1 }, { dx: 1, dy: 0 }, { dx: -1, dy: 0 }];
const cell = 4; // the side of the squares in which space is given out
const mostCaptions = 120;

export class Captions {
  #context;
  #palette;
  #width;
  #taken = new Set();
  #written = 0;

  constructor(context, palette, width) {
    this.#width = width;
    this.#context = context;
    this.#palette = palette;
    Object.assign(context, { textAlign: "center", textBaseline: "middle", lineJoin: "round", lineWidth: 4, strokeStyle: palette.panel });
  }

  get isFull() {
    return this.#written >= mostCaptions;
  }

  setStyle(size, weight, colour) {
    this.#context.font = `${weight} ${size}px ${this.#palette.font}`;
    this.#context.fillStyle = this.#palette[colour];
  }

  // Keeps captions off a body.
  avoid({ screenX, screenY }, radius) {
    for (const key of cellsOf(screenX, screenY, radius - 2, radius - 2)) this.#taken.add(key);
  }

  // Writes a text beside a body, on the side that has room and is clearest of the body's links.
  writeBeside(text, body, radius) {
    if (this.isFull) return;
    const halfWidth = this.#context.measureText(text).width / 2;
    for (const { dx, dy } of clearestSides(body)) {
      if (this.writeAt(text, body.screenX + dx * (radius + halfWidth + 5), body.screenY + dy * (radius + 10))) return;
    }
  }

  // Writes a text around a point, and reports whether there was room.
  writeAt(text, x, y) {
    const halfWidth = this.#context.measureText(text).width / 2 + 1;
    const cells = cellsOf(x, y, halfWidth, 4);
    const isInside = x > halfWidth && x < this.#width - halfWidth;
    if (this.isFull || !isInside || cells.some((key) => this.#taken.has(key))) return false;
    for (const key of cells) this.#taken.add(key);
    this.#written++;
    this.#context.strokeText(text, x, y);
    this.#context.fillText(text, x, y);
    return true;
  }
}

// Orders the sides by how nearly a link leaves that way. Of those that are clear, the first stays first.
function clearestSides(body) {
  const clear = 0.4; // the cosine below which a link is out of a caption's way
  const crowding = ({ dx, dy }) =>
    body.links.slice(0, 16).reduce((most, link) => {
      const x = otherEnd(link, body).x - body.x;
      const y = otherEnd(link, body).y - body.y;
      const cosine = link.from === link.to ? -dy : (x * dx + y * dy) / Math.hypot(x, y);
      return Math.max(most, cosine);
    }, clear);
  return sides.toSorted((a, b) => crowding(a) - crowding(b));
}

function cellsOf(x, y, halfWidth, halfHeight) {
  const keys = [];
  for (let row = Math.floor((y - halfHeight) / cell); row * cell <= y + halfHeight; row++) {
    for (let column = Math.floor((x - halfWidth) / cell); column * cell <= x + halfWidth; column++) keys.push(row * 4096 + column);
  }
  return keys;
}
