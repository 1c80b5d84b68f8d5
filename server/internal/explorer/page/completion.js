// The list of completions under the caret.

import { byId, element, span } from "./dom.js";

export class Completion {
  #popup = byId("completion");
  #list = byId("suggestions");
  #editor;
  #vocabulary;
  #suggestions = [];
  #start = 0;
  #chosen = 0;
  #isDeliberate = false; // the user has asked for the list or moved in it, so Enter takes a word and starts no line

  constructor(editor, vocabulary) {
    this.#editor = editor;
    this.#vocabulary = vocabulary;
    editor.box.addEventListener("input", (event) => {
      const isTyping = event.inputType === "insertText" || (event.inputType === "deleteContentBackward" && !this.#popup.hidden);
      if (isTyping) this.#open(false);
      else this.close();
    });
    editor.box.addEventListener("keydown", (event) => {
      if (event.isComposing || !this.#takesKey(event)) return;
      event.preventDefault();
      event.stopImmediatePropagation();
    });
    for (const type of ["blur", "pointerdown"]) editor.box.addEventListener(type, () => this.close());
    this.#popup.onmousedown = (event) => event.preventDefault(); // which keeps the focus in the box
  }

  close() {
    this.#popup.hidden = true;
    this.#editor.box.removeAttribute("aria-activedescendant");
  }

  #takesKey({ key, ctrlKey, metaKey, shiftKey }) {
    if (ctrlKey && key === " ") {
      this.#open(true);
      return true;
    }
    if (this.#popup.hidden || ctrlKey || metaKey) return false;
    if (key === "ArrowDown" || key === "ArrowUp") {
      this.#isDeliberate = true;
      this.#choose(this.#chosen + (key === "ArrowDown" ? 1 : -1));
      return true;
    }
    if ((key === "Tab" && !shiftKey) || (key === "Enter" && (this.#isDeliberate || this.#isPartlyTyped()))) {
      this.#accept(this.#chosen);
      return true;
    }
    if (["Escape", "ArrowLeft", "ArrowRight", "Home", "End"].includes(key)) this.close();
    return key === "Escape";
  }

  #isPartlyTyped() {
    const { value, selectionEnd } = this.#editor.box;
    const typed = value.slice(this.#start, selectionEnd);
    return typed !== "" && typed !== this.#suggestions[this.#chosen].insert;
  }

  #open(isAsked) {
    const { text, language } = this.#editor.query;
    const { start, suggestions, isWanted } = this.#vocabulary.suggest(text, this.#editor.box.selectionEnd, language);
    if (suggestions.length === 0 || !(isAsked || isWanted)) return this.close();
    this.#suggestions = suggestions;
    this.#start = start;
    this.#isDeliberate = isAsked;
    this.#list.replaceChildren(...suggestions.map(({ shown, kind }, i) => {
      const option = { id: `suggestion-${i}`, role: "option", onclick: () => this.#accept(i) };
      return element("li", option, element("code", {}, shown), span("muted", kind));
    }));
    this.#popup.hidden = false;
    this.#placeUnder(this.#editor.rectAt(start));
    this.#choose(0);
  }

  #placeUnder(word) {
    const inset = 13; // of a suggestion's text, which then lines up with the word
    const panel = this.#popup.offsetParent.getBoundingClientRect();
    const left = Math.min(word.left - panel.left - inset, panel.width - this.#popup.offsetWidth);
    this.#popup.style.left = `${Math.max(left, 0)}px`;
    this.#popup.style.top = `${word.bottom - panel.top + 4}px`;
  }

  #choose(i) {
    const options = [...this.#list.children];
    this.#chosen = (i + options.length) % options.length;
    const chosen = options[this.#chosen];
    for (const option of options) option.ariaSelected = String(option === chosen);
    chosen.scrollIntoView({ block: "nearest" });
    this.#editor.box.setAttribute("aria-activedescendant", chosen.id);
    byId("suggestion-help").textContent = this.#suggestions[this.#chosen].help;
  }

  #accept(i) {
    this.#editor.replace(this.#start, this.#editor.box.selectionEnd, this.#suggestions[i].insert);
    this.close();
  }
}
