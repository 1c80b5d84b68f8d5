// Where things are on the canvas, for drawing them and for finding what is under the pointer.

import { clamp } from "./camera.js";

export const nodeRadius = (camera) => clamp(12 * camera.scale ** 0.7, 2.5, 16);

// Returns the circle that an edge from a node to itself is drawn as.
export function loopOf({ from, rank }, radius) {
  const size = radius * (0.9 + 0.5 * rank);
  return { x: from.screenX, y: from.screenY - radius * 0.5 - size, size };
}

// Returns the control point of a link's curve, which for a straight one is its middle.
export function controlOf({ from, to, bend }) {
  const dx = to.screenX - from.screenX;
  const dy = to.screenY - from.screenY;
  const aside = bend * 0.36;
  return { x: from.screenX + dx / 2 - dy * aside, y: from.screenY + dy / 2 + dx * aside };
}

export function middleOf(link, radius) {
  const { from, to } = link;
  if (from === to) {
    const { x, y, size } = loopOf(link, radius);
    return { x, y: y - size };
  }
  const control = controlOf(link);
  return { x: (from.screenX + to.screenX) / 4 + control.x / 2, y: (from.screenY + to.screenY) / 4 + control.y / 2 };
}

// Returns the node or edge at a point of the canvas, or null. Nodes and hubs come before lines.
export function elementAt(scene, camera, x, y) {
  const radius = nodeRadius(camera);
  const body = nearest(scene.bodies, radius + 4, ({ screenX, screenY }) => Math.hypot(screenX - x, screenY - y));
  if (body) return body.edge ?? body;
  return nearest(scene.links, 6, (link) => distanceToLink(link, radius, x, y))?.edge ?? null;
}

// Returns the item with the least distance, if that is within reach.
export function nearest(items, reach, distanceTo) {
  let best = null;
  for (const item of items) {
    const distance = distanceTo(item);
    if (distance < reach) [best, reach] = [item, distance];
  }
  return best;
}

// Takes a curve for two straight halves, which is near enough for a pointer.
function distanceToLink(link, radius, x, y) {
  const middle = middleOf(link, radius);
  const toHalf = ({ screenX, screenY }) => {
    const dx = middle.x - screenX;
    const dy = middle.y - screenY;
    const along = clamp(((x - screenX) * dx + (y - screenY) * dy) / (dx * dx + dy * dy || 1), 0, 1);
    return Math.hypot(screenX + along * dx - x, screenY + along * dy - y);
  };
  return Math.min(toHalf(link.from), toHalf(link.to));
}
