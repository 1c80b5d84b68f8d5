// The queries that were run, with the newest first. They stay in this browser.

import { button, byId, element, list, span } from "./dom.js";
import { languages } from "./languages.js";
import { recall, remember } from "./storage.js";

const mostEntries = 100;

const isSame = (a, b) => a.language === b.language && a.text === b.text;

function stored() {
  const entries = recall("history");
  return Array.isArray(entries) ? entries.filter((entry) => languages.has(entry?.language) && typeof entry.text === "string") : null;
}

export class History {
  #entries = stored() ?? [];
  #editor;
  #draft = null;

  constructor(editor) {
    this.#editor = editor;
    this.#render();
  }

  get newest() {
    return this.#entries[0];
  }

  add(query) {
    const earlier = stored() ?? this.#entries; // which another tab may have added to
    this.#keep([query, ...earlier.filter((entry) => !isSame(entry, query))].slice(0, mostEntries));
  }

  // Puts a query in the box. What was there and had never run is kept, one step after the newest entry.
  load(query) {
    if (this.#placeOfBox() < 0) this.#draft = this.#editor.query;
    this.#editor.load(query);
  }

  // Loads the entry before the one in the box, or with -1 the one after it.
  step(direction) {
    const place = this.#placeOfBox() + direction;
    const next = place === -1 ? this.#draft : this.#entries[place];
    if (next) this.load(next);
  }

  #placeOfBox() {
    return this.#entries.findIndex((entry) => isSame(entry, this.#editor.query));
  }

  #keep(entries) {
    this.#entries = entries;
    remember("history", entries);
    this.#render();
  }

  #render() {
    if (this.#entries.length === 0) {
      byId("history").replaceChildren(element("p", { className: "empty" }, "Queries that you run appear here."));
      return;
    }
    const lines = this.#entries.map((entry) => {
      const load = () => {
        this.load(entry);
        this.#editor.box.focus();
      };
      return button("line", load, element("code", {}, entry.text.slice(0, 200)), span("muted", languages.get(entry.language).name));
    });
    byId("history").replaceChildren(list(lines), button("quiet", () => this.#keep([]), "Clear history"));
  }
}
