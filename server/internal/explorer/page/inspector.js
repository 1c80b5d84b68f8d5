// The panel that shows the selected node or edge.

import { ask } from "./api.js";
import { button, byId, element, grouped, list, notesOf, span } from "./dom.js";
import { dotOf } from "./theme.js";

export class Inspector {
  #panel = byId("inspector");
  #actions;
  #ref = null;

  // The actions are select(ref), expand(ref, hop) and hide(ref).
  constructor(actions) {
    this.#actions = actions;
    this.#panel.onkeydown = ({ key }) => key === "Escape" && actions.select(null);
  }

  // Shows an element, or with null closes the panel.
  async show(ref) {
    this.#ref = ref;
    const parts = ref && (await this.#describe(ref));
    if (ref !== this.#ref) return; // something else has been selected meanwhile
    const hadFocus = this.#panel.contains(document.activeElement);
    this.#panel.replaceChildren(...(parts ?? []));
    this.#panel.hidden = !ref;
    if (hadFocus) (this.#panel.querySelector("button") ?? byId("canvas")).focus();
  }

  async #describe(ref) {
    let details;
    try {
      details = await ask("details", { ref });
    } catch (error) {
      return [this.#title("", "Not available"), ...notesOf([error.message])];
    }
    const { kind, id, caption, labels, props, hops, ends, notes } = details;
    const isNode = kind === "node";
    const { select, expand, hide } = this.#actions;
    const hopLine = ({ direction, type, count }) =>
      button("line", () => expand(ref, { direction, type }), span("muted direction", direction), span("name", type), span("muted", grouped(count)));
    const endLine = (end) => button("line", () => select(end.ref), dotOf(end.label), span("name", end.caption), span("muted", end.isSource ? "from" : "to"));
    const propLine = ({ key, value, kind }) => [element("dt", {}, key), element("dd", { title: kind }, value)];
    const section = (title, items, render) => (items.length > 0 ? [element("h2", {}, title), render(items)] : []);
    return [
      this.#title(isNode && dotOf(labels[0]), caption),
      element("p", { className: "muted" }, `${isNode ? labels.join(", ") : ends.length > 2 ? "wide edge" : "edge"} · ID ${id}`),
      ...section("Props", props, () => element("dl", {}, props.flatMap(propLine))),
      ...section("Edges", hops, () => list(hops.map(hopLine))),
      ...section("Nodes", ends, () => list(ends.map(endLine))),
      ...notesOf(notes),
      element("div", { className: "actions" }, isNode && button("", () => expand(ref, null), "Add neighbours"), button("", () => hide(ref), "Hide")),
    ];
  }

  #title(mark, caption) {
    const close = button("quiet push", () => this.#actions.select(null), "×");
    close.ariaLabel = "Close";
    return element("div", { className: "title" }, mark, element("strong", {}, caption), close);
  }
}
