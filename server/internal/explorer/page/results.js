// The panel of results: its views, what is selected in them, and the lines that say how much is shown.

import { ask } from "./api.js";
import { byId, counted, duration, showText } from "./dom.js";
import { GraphView } from "./graph.js";
import { Inspector } from "./inspector.js";
import { showPlan, showProfile } from "./plan.js";
import { showJSON, showTable } from "./rows.js";
import { Tabs } from "./tabs.js";

// No more neighbours are added to a picture that has this much.
const mostNodes = 5000;
const mostEdges = 20_000;

export class Results {
  #actions = { select: (ref) => this.#select(ref), expand: (ref, hop) => this.#expand(ref, hop), hide: (ref) => this.#hide(ref) };
  graph = new GraphView(this.#actions);
  #inspector = new Inspector(this.#actions);
  #tabs = new Tabs(byId("views"), () => this.#describe());
  #run = null; // the last result with rows
  #planStatus = "";
  #expansionNotes = [];

  show(action, result) {
    this.setPending("");
    if (action === "run") return this.#showRows(result);
    if (action === "plan") showPlan(byId("plan-view"), result.plan);
    else showProfile(byId("plan-view"), result.profile);
    this.#planStatus = `${action === "plan" ? "Planned" : "Profiled"} in ${duration(result.milliseconds)}`;
    this.#select(null);
    this.#tabs.show("plan-view");
  }

  // Fades the views, which are not of the query in the box, and says why. An empty text ends that.
  setPending(status) {
    byId("results").classList.toggle("stale", status !== "");
    byId("status").textContent = status;
  }

  #showRows(result) {
    // The view stays, unless it has nothing to show, or was only chosen because the last result had nothing to draw.
    const { shown } = this.#tabs;
    const prefersRows = shown === "table-view" && this.#run?.picture.nodes.length > 0;
    const view = shown === "json-view" ? shown : prefersRows || result.picture.nodes.length === 0 ? "table-view" : "graph-view";
    this.#run = result;
    this.#expansionNotes = [];
    this.#select(null);
    this.#tabs.show(view);
    this.graph.show(result.picture);
    showTable(byId("table-view"), result.table, this.#actions.select);
    showJSON(byId("json-view"), result.table);
    this.#describe();
  }

  #select(ref) {
    this.graph.select(ref);
    this.#inspector.show(ref);
  }

  #hide(ref) {
    this.graph.remove(ref);
    this.#select(null);
    this.#describe();
  }

  async #expand(ref, hop) {
    const { scene } = this.graph;
    try {
      const isFull = scene.nodes.size >= mostNodes || scene.edges.size >= mostEdges;
      if (isFull) throw new Error("The picture is full. Hide some nodes, or run another query.");
      const picture = await ask("neighbours", { ref, hop, shown: [...scene.nodes.keys()] });
      if (scene !== this.graph.scene) return; // another result has come meanwhile
      const isNews = picture.nodes.length > 0 || picture.edges.some((edge) => !scene.edges.has(edge.ref));
      this.#expansionNotes = isNews ? picture.notes : ["All of these neighbours are in the picture already.", ...picture.notes];
      if (isNews) this.#grow(picture);
    } catch (error) {
      this.#expansionNotes = [error.message];
    }
    this.#tabs.show("graph-view");
  }

  #grow(picture) {
    this.graph.add(picture, 0.4);
    // In a small picture the new nodes should all be seen. In a large one the user has zoomed in for a reason.
    if (this.graph.scene.nodes.size <= 300) this.graph.fit();
  }

  #describe() {
    const { shown } = this.#tabs;
    let status = this.#planStatus;
    let notes = [];
    if (shown !== "plan-view") [status, notes] = this.#run ? this.#summary(shown === "graph-view") : ["", []];
    if (!byId("results").classList.contains("stale")) byId("status").textContent = status;
    showText(byId("notes"), notes.join(" "));
  }

  #summary(isGraph) {
    const { table, picture, milliseconds } = this.#run;
    const rows = `${counted(table.rows.length, "row")} in ${duration(milliseconds)}`;
    if (!isGraph) return [rows, table.notes];
    const { nodes, edges } = this.graph.scene;
    const status = `${counted(nodes.size, "node")}, ${counted(edges.size, "edge")} · ${rows}`;
    return [status, [...table.notes, ...picture.notes, ...this.#expansionNotes]];
  }
}
