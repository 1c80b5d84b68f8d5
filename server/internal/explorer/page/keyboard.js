// The keys of the graph, which do all that a pointer does but drag a node.

import { nearest } from "./shapes.js";

const directions = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const panStep = 60;

export function listenToKeyboard(view) {
  const { actions, camera } = view;
  let anchor = null; // the node that was selected last, whose edges E goes through

  const selectAfter = (elements, current) => {
    const next = elements[(elements.indexOf(current) + 1) % elements.length];
    if (next) actions.select(next.ref);
  };
  const commands = {
    n: () => selectAfter(view.scene.nodesByDegree, anchor),
    e: () => anchor && selectAfter([...new Set(anchor.links.map((link) => link.edge))], view.selected),
    enter: () => view.selected?.isNode && actions.expand(view.selected.ref, null),
    delete: () => view.selected && actions.hide(view.selected.ref),
    backspace: () => commands.delete(),
    escape: () => actions.select(null),
    "+": () => view.zoom(1),
    "=": () => view.zoom(1),
    "-": () => view.zoom(-1),
    0: () => view.fit(),
  };

  view.canvas.onkeydown = (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (view.selected?.isNode) anchor = view.selected;
    if (!view.selected || view.scene.find(anchor?.ref) !== anchor) anchor = null;
    const direction = directions[event.key];
    const command = commands[event.key.toLowerCase()];
    if (direction && event.shiftKey) {
      camera.pan(-direction[0] * panStep, -direction[1] * panStep);
      view.redraw();
    } else if (direction) {
      const next = anchor ? nextTowards(view.scene.nodesByDegree, anchor, direction) : view.scene.nodesByDegree[0];
      if (next) actions.select(next.ref);
    } else if (command) {
      command();
    } else {
      return;
    }
    event.preventDefault();
  };
}

// Returns the nearest node in a direction. Distance to the side counts double, so that the move looks straight.
function nextTowards(nodes, from, [dx, dy]) {
  return nearest(nodes, Infinity, ({ x, y }) => {
    const ahead = (x - from.x) * dx + (y - from.y) * dy;
    const aside = Math.abs((x - from.x) * dy - (y - from.y) * dx);
    return ahead > 0 ? ahead + 2 * aside : Infinity;
  });
}
