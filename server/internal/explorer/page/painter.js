// Draws a scene on the canvas. The more is in view, the less detail each thing gets, which keeps a frame short.

import { Captions } from "./captions.js";
import { controlOf, loopOf, middleOf, nodeRadius } from "./shapes.js";

const mostDetailed = 400; // links with arrowheads, or nodes with captions
const mostNamedEdges = 80;

export class Painter {
  palette;
  #context;
  #camera;
  #radius = 0;

  constructor(canvas, camera) {
    this.#context = canvas.getContext("2d", { alpha: false });
    this.#camera = camera;
  }

  // The marked elements, which are those selected or under the pointer, stand out with their edges.
  paint(scene, marked) {
    const context = this.#context;
    const camera = this.#camera;
    this.#radius = nodeRadius(camera);
    const density = context.canvas.width / camera.width;
    context.setTransform(density, 0, 0, density, 0, 0);
    context.fillStyle = this.palette.panel;
    context.fillRect(0, 0, camera.width + 1, camera.height + 1);

    const links = scene.links.filter((link) => this.#maySee(link));
    const nodes = scene.nodesByDegree.filter((node) => camera.sees(node, this.#radius));
    const markedEdges = new Set(marked.flatMap((element) => (element.isNode ? element.links.map((link) => link.edge) : [element])));
    const colourOf = (edge) => (markedEdges.has(edge) ? "accent" : edge.hub ? "wide-edge" : "edge");
    const byColour = Map.groupBy(links, (link) => colourOf(link.edge));
    this.#drawLinks(byColour.get("edge") ?? [], "edge", links.length);
    this.#drawLinks(byColour.get("wide-edge") ?? [], "wide-edge", links.length);
    const markedLinks = byColour.get("accent") ?? [];
    this.#drawLinks(markedLinks, "accent", markedLinks.length);
    const hubs = scene.bodies.filter((body) => !body.isNode && camera.sees(body));
    for (const hub of hubs) this.#drawHub(hub, this.palette[colourOf(hub.edge)]);
    this.#drawNodes(nodes);
    const markedNodes = marked.filter((element) => element.isNode);
    for (const node of markedNodes) this.#drawRing(node);

    const namedEdges = [markedLinks, links].filter((some) => some.length <= mostNamedEdges).flat().map((link) => link.edge);
    this.#writeCaptions(markedNodes, nodes.length <= mostDetailed ? nodes : [], hubs, new Set(namedEdges));
  }

  // Reports false for a link whose ends are both beyond the same side of the canvas.
  #maySee({ from, to }) {
    const { width, height } = this.#camera;
    return Math.max(from.screenX, to.screenX) > 0 && Math.min(from.screenX, to.screenX) < width &&
      Math.max(from.screenY, to.screenY) > 0 && Math.min(from.screenY, to.screenY) < height;
  }

  // The crowd is how many links these are seen among.
  #drawLinks(links, colour, crowd) {
    const context = this.#context;
    context.strokeStyle = context.fillStyle = this.palette[colour];
    if (crowd > mostDetailed) return this.#drawHairlines(links, crowd);
    context.lineWidth = colour === "accent" && crowd <= mostNamedEdges ? 2 : 1.3;
    context.beginPath();
    for (const link of links) this.#trace(link);
    context.stroke();
    for (const link of links) {
      if (link.to.isNode && link.to !== link.from) this.#drawArrowhead(link);
    }
  }

  // Straight lines of one device pixel are drawn many times as fast as others. The more there are, the fainter.
  #drawHairlines(links, crowd) {
    const context = this.#context;
    context.lineWidth = this.#camera.width / context.canvas.width;
    context.globalAlpha = Math.max(Math.sqrt(mostDetailed / crowd) * 0.8, 0.15);
    context.beginPath();
    for (const { from, to } of links) {
      context.moveTo(from.screenX, from.screenY);
      context.lineTo(to.screenX, to.screenY);
    }
    context.stroke();
    context.globalAlpha = 1;
  }

  #trace(link) {
    const context = this.#context;
    const { from, to } = link;
    if (from === to) {
      const { x, y, size } = loopOf(link, this.#radius);
      context.moveTo(x + size, y);
      context.arc(x, y, size, 0, 2 * Math.PI);
      return;
    }
    context.moveTo(from.screenX, from.screenY);
    if (link.bend === 0) {
      context.lineTo(to.screenX, to.screenY);
    } else {
      const { x, y } = controlOf(link);
      context.quadraticCurveTo(x, y, to.screenX, to.screenY);
    }
  }

  #drawArrowhead(link) {
    const { screenX, screenY } = link.to;
    const control = controlOf(link);
    const angle = Math.atan2(control.y - screenY, control.x - screenX);
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    const point = (back, aside) => [screenX + back * cos - aside * sin, screenY + back * sin + aside * cos];
    const size = Math.min(this.#radius * 0.85, 9);
    const base = this.#radius + size;
    this.#fillPolygon([point(this.#radius, 0), point(base, size * 0.42), point(base, -size * 0.42)]);
  }

  #drawHub({ screenX: x, screenY: y }, colour) {
    const size = Math.max(this.#radius * 0.55, 2);
    this.#context.fillStyle = colour;
    this.#fillPolygon([[x - size, y], [x, y - size], [x + size, y], [x, y + size]]);
  }

  #fillPolygon(points) {
    this.#context.beginPath();
    for (const [x, y] of points) this.#context.lineTo(x, y);
    this.#context.fill();
  }

  #drawNodes(nodes) {
    const context = this.#context;
    for (const [colour, group] of Map.groupBy(nodes, (node) => node.colour)) {
      context.fillStyle = this.palette[colour];
      for (const { screenX, screenY } of group) {
        context.beginPath();
        context.arc(screenX, screenY, this.#radius, 0, 2 * Math.PI);
        context.fill();
      }
    }
  }

  #drawRing({ screenX, screenY }) {
    const context = Object.assign(this.#context, { strokeStyle: this.palette.accent, lineWidth: 2 });
    context.beginPath();
    context.arc(screenX, screenY, this.#radius + 3.5, 0, 2 * Math.PI);
    context.stroke();
  }

  #writeCaptions(markedNodes, nodes, hubs, edges) {
    const captions = new Captions(this.#context, this.palette, this.#camera.width);
    const radius = this.#radius;
    for (const node of nodes) captions.avoid(node, radius);
    if (nodes.length > 0) hubs.forEach((hub) => captions.avoid(hub, radius / 2));
    captions.setStyle(12, 700, "text");
    for (const node of markedNodes) captions.writeBeside(node.caption, node, radius + 4);
    captions.setStyle(12, 500, "text");
    for (const node of nodes) {
      if (!markedNodes.includes(node)) captions.writeBeside(node.caption, node, radius + 1);
    }
    captions.setStyle(10.5, 400, "muted");
    for (const { label, hub, missing, links } of edges) {
      if (hub) {
        captions.writeBeside(missing > 0 ? `${label} +${missing}` : label, hub, radius / 2);
      } else {
        const { x, y } = middleOf(links[0], radius);
        captions.writeAt(label, x, y);
      }
    }
  }
}
