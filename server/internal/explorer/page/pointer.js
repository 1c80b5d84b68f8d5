// The mouse, pen and fingers on the graph: select, drag, pan, zoom, and a double click for neighbours.

import { elementAt } from "./shapes.js";

const slop = 4; // a press that moves less than this many pixels is a click

export function listenToPointer(view) {
  const { canvas, camera } = view;
  const pointers = new Map(); // where each pointer that is down was last
  let press = null;
  const pointOf = (event) => ({ x: event.offsetX, y: event.offsetY });
  const under = (event) => elementAt(view.scene, camera, event.offsetX, event.offsetY);

  canvas.onpointerdown = (event) => {
    if (event.button !== 0) return;
    canvas.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, pointOf(event));
    press = { ...pointOf(event), element: under(event), hasMoved: pointers.size > 1 };
  };

  canvas.onpointermove = (event) => {
    const last = pointers.get(event.pointerId);
    if (!last) return view.hover(under(event));
    const point = pointOf(event);
    press.hasMoved ||= distance(press, point) > slop;
    if (!press.hasMoved) return;
    pointers.set(event.pointerId, point);
    const other = [...pointers.values()].find((p) => p !== point);
    const body = press.element?.isNode ? press.element : press.element?.hub;
    if (other) camera.zoom(distance(point, other) / (distance(last, other) || 1), other.x, other.y);
    else if (body) view.drag(body, camera.toScene(point.x, point.y));
    else camera.pan(point.x - last.x, point.y - last.y);
    view.redraw();
  };

  canvas.onpointerup = (event) => {
    if (pointers.delete(event.pointerId) && !press.hasMoved) view.actions.select(press.element?.ref ?? null);
  };
  canvas.onpointercancel = (event) => pointers.delete(event.pointerId);
  canvas.onpointerleave = () => view.hover(null);

  canvas.ondblclick = () => press?.element?.isNode && view.actions.expand(press.element.ref, null);

  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    const speed = event.ctrlKey ? 0.01 : 0.002; // a pinch on a touchpad comes with Ctrl, in small steps
    camera.zoom(Math.exp(-pixels * speed), event.offsetX, event.offsetY);
    view.redraw();
  }, { passive: false });
}

const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);
