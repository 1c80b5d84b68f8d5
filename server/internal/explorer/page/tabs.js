// A row of tabs, of which each shows the panel that it controls. The arrow keys move along it.

import { byId } from "./dom.js";

const panelIdOf = (tab) => tab.getAttribute("aria-controls");

export class Tabs {
  #tabs;
  #onShow;
  shown = "";

  constructor(tablist, onShow = () => {}) {
    this.#tabs = [...tablist.children];
    for (const [i, tab] of this.#tabs.entries()) {
      tab.onclick = () => this.show(panelIdOf(tab));
      tab.onkeydown = (event) => {
        const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
        if (!step) return;
        const next = this.#tabs.at((i + step) % this.#tabs.length);
        next.focus();
        next.click();
      };
    }
    this.show(panelIdOf(this.#tabs[0]));
    this.#onShow = onShow;
  }

  show(panelId) {
    this.shown = panelId;
    for (const tab of this.#tabs) {
      const isShown = panelIdOf(tab) === panelId;
      tab.ariaSelected = String(isShown);
      tab.tabIndex = isShown ? 0 : -1;
      byId(panelIdOf(tab)).hidden = !isShown;
    }
    this.#onShow?.();
  }
}
