// Which part of the scene is in view. x and y are the point of the scene at the middle of the canvas.

import { boundsOf } from "./repulsion.js";

export const clamp = (value, least, most) => Math.min(Math.max(value, least), most);

export class Camera {
  x = 0;
  y = 0;
  scale = 1;
  width = 0;
  height = 0;
  isFollowing = true; // it keeps the whole scene in view, until the user moves it

  // Notes in each body where it is on the canvas.
  project(bodies) {
    for (const body of bodies) {
      body.screenX = (body.x - this.x) * this.scale + this.width / 2;
      body.screenY = (body.y - this.y) * this.scale + this.height / 2;
    }
  }

  toScene(screenX, screenY) {
    return { x: this.x + (screenX - this.width / 2) / this.scale, y: this.y + (screenY - this.height / 2) / this.scale };
  }

  sees({ screenX, screenY }, margin = 0) {
    return screenX > -margin && screenX < this.width + margin && screenY > -margin && screenY < this.height + margin;
  }

  pan(dx, dy) {
    this.isFollowing = false;
    this.x -= dx / this.scale;
    this.y -= dy / this.scale;
  }

  // Zooms around a point of the canvas, which stays where it is.
  zoom(factor, screenX = this.width / 2, screenY = this.height / 2) {
    const before = this.toScene(screenX, screenY);
    this.scale = clamp(this.scale * factor, 0.005, 6);
    const after = this.toScene(screenX, screenY);
    this.pan((after.x - before.x) * this.scale, (after.y - before.y) * this.scale);
  }

  // Pans as little as brings a body into view.
  reveal({ screenX, screenY }) {
    const margin = 24;
    const dx = clamp(screenX, margin, this.width - margin) - screenX;
    const dy = clamp(screenY, margin, this.height - margin) - screenY;
    if (dx !== 0 || dy !== 0) this.pan(dx, dy);
  }

  fit(bodies) {
    if (bodies.length === 0) return;
    const side = 60, above = 36, below = 48; // room for captions, and for the buttons
    const { left, top, right, bottom } = boundsOf(bodies);
    const across = (this.width - 2 * side) / Math.max(right - left, 1);
    const down = (this.height - above - below) / Math.max(bottom - top, 1);
    this.scale = clamp(Math.min(across, down), 0.005, 1.4);
    this.x = (left + right) / 2;
    this.y = (top + bottom) / 2 + (below - above) / 2 / this.scale;
  }
}
