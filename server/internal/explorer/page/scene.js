// The nodes and edges that are drawn, with their places.
//
// A body is whatever the layout moves: a node, or the hub in which the arms of a wide edge meet. A link joins two
// bodies, and is a plain edge or one such arm.

import { colourOf } from "./theme.js";

const goldenAngle = Math.PI * (3 - Math.sqrt(5)); // by which each new body turns, so that no two start in one place

const newBody = () => ({ x: NaN, y: NaN, vx: 0, vy: 0, screenX: 0, screenY: 0, isPinned: false, links: [] });

export const otherEnd = (link, body) => (link.from === body ? link.to : link.from);

export class Scene {
  nodes = new Map(); // by ref, as are the edges
  edges = new Map();
  bodies = [];
  links = [];
  nodesByDegree = [];

  find(ref) {
    return this.nodes.get(ref) ?? this.edges.get(ref) ?? null;
  }

  // Adds a picture from the server. What is there already stays where it is.
  add(picture) {
    for (const { ref, label, caption } of picture.nodes) {
      if (!this.nodes.has(ref)) this.nodes.set(ref, { ...newBody(), isNode: true, ref, label, caption, colour: colourOf(label) });
    }
    for (const { ref, label, slots, sources, targets } of picture.edges) {
      const edge = this.edges.get(ref) ?? { isNode: false, ref, label, hub: null };
      if (slots > 2) edge.hub ??= { ...newBody(), isNode: false, edge };
      this.edges.set(ref, Object.assign(edge, { slots, sources, targets }));
    }
    this.#relink();
    this.#placeNewBodies();
  }

  remove(ref) {
    this.nodes.delete(ref);
    this.edges.delete(ref);
    this.#relink();
  }

  #relink() {
    const drawn = (refs) => refs.map((ref) => this.nodes.get(ref)).filter(Boolean);
    this.bodies = [...this.nodes.values()];
    this.links = [];
    for (const edge of this.edges.values()) {
      const sources = drawn(edge.sources);
      const targets = drawn(edge.targets);
      if (sources.length === 0 || targets.length === 0) {
        this.edges.delete(edge.ref);
        continue;
      }
      const link = (from, to) => ({ edge, from, to, rank: 0, bend: 0 });
      edge.missing = edge.slots - sources.length - targets.length;
      edge.links = edge.hub
        ? [...sources.map((node) => link(node, edge.hub)), ...targets.map((node) => link(edge.hub, node))]
        : [link(sources[0], targets[0])];
      this.links.push(...edge.links);
      if (edge.hub) this.bodies.push(edge.hub);
    }
    for (const body of this.bodies) body.links = [];
    for (const link of this.links) {
      link.from.links.push(link);
      if (link.to !== link.from) link.to.links.push(link);
    }
    this.bodies.forEach(fanOutParallelLinks);
    this.nodesByDegree = [...this.nodes.values()].sort((a, b) => b.links.length - a.links.length);
  }

  // Goes breadth first, and starts each body near a neighbour. That leaves the layout few tangles to undo.
  #placeNewBodies() {
    const isPlaced = (body) => !Number.isNaN(body.x);
    let turn = 0;
    const place = (body, centre, distance) => {
      const angle = goldenAngle * turn++;
      body.x = centre.x + distance * Math.cos(angle);
      body.y = centre.y + distance * Math.sin(angle);
    };
    const spreadFrom = (queue) => {
      for (const body of queue) {
        for (const next of body.links.map((link) => otherEnd(link, body))) {
          if (isPlaced(next)) continue;
          place(next, body, 60);
          queue.push(next);
        }
      }
    };
    spreadFrom(this.bodies.filter(isPlaced));
    for (const node of this.nodesByDegree) {
      if (isPlaced(node)) continue;
      place(node, { x: 0, y: 0 }, 40 * Math.sqrt(turn));
      spreadFrom([node]);
    }
  }
}

// Gives links between the same two bodies different bends, around the straight line, and loops different ranks.
function fanOutParallelLinks(body) {
  for (const parallel of Map.groupBy(body.links, (link) => otherEnd(link, body)).values()) {
    for (const [rank, link] of parallel.entries()) {
      link.rank = rank;
      link.bend = (rank - (parallel.length - 1) / 2) * (link.from === body ? 1 : -1);
    }
  }
}
