// Pushes every body away from all the others, in O(n log n) by the method of Barnes and Hut: bodies are sorted
// into a tree of squares, and a square that is small for its distance pushes as one body at its centre of mass.

const farness = 1; // a square pushes as one from this many times its side
const smallestSide = 1; // at which bodies in one place stop being told apart
const nearest = 15; // bodies that are nearer push no harder, or they would fly apart

class Square {
  mass = 0;
  sumX = 0;
  sumY = 0;
  only = null; // the body, while there is one
  quarters = null;

  constructor(left, top, side) {
    this.left = left;
    this.top = top;
    this.side = side;
  }

  add(body) {
    if (this.mass > 0 && this.side > smallestSide) {
      if (this.only) this.#quarterOf(this.only).add(this.only);
      this.#quarterOf(body).add(body);
    }
    this.only = this.mass === 0 ? body : null;
    this.mass++;
    this.sumX += body.x;
    this.sumY += body.y;
  }

  #quarterOf({ x, y }) {
    const half = this.side / 2;
    const column = x < this.left + half ? 0 : 1;
    const row = y < this.top + half ? 0 : 1;
    this.quarters ??= [null, null, null, null];
    return (this.quarters[2 * row + column] ??= new Square(this.left + column * half, this.top + row * half, half));
  }

  push(body, strength) {
    const dx = body.x - this.sumX / this.mass;
    const dy = body.y - this.sumY / this.mass;
    const distanceSquared = dx * dx + dy * dy;
    if (this.quarters && distanceSquared < (farness * this.side) ** 2) {
      for (let i = 0; i < 4; i++) this.quarters[i]?.push(body, strength);
      return;
    }
    const force = (strength * this.mass) / Math.max(distanceSquared, nearest * nearest);
    body.vx += dx * force;
    body.vy += dy * force;
  }
}

export function boundsOf(bodies) {
  const bounds = { left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity };
  for (const { x, y } of bodies) {
    bounds.left = Math.min(bounds.left, x);
    bounds.top = Math.min(bounds.top, y);
    bounds.right = Math.max(bounds.right, x);
    bounds.bottom = Math.max(bounds.bottom, y);
  }
  return bounds;
}

export function repel(bodies, strength) {
  const { left, top, right, bottom } = boundsOf(bodies);
  const root = new Square(left, top, Math.max(right - left, bottom - top));
  for (const body of bodies) root.add(body);
  for (const body of bodies) root.push(body, strength);
}
