// The query box: a plain textarea, which keeps the browser's undo and input methods, over a coloured copy of its text.

import { byId, span } from "./dom.js";
import { languages, offsetOf, tokensOf } from "./languages.js";

const longestColoured = 20_000; // characters; past this, colouring would slow typing down

export class Editor {
  box = byId("query");
  language = "gremlin";
  onEdit = () => {};
  #copy = byId("highlighted");
  #drafts = new Map(); // the text that each language was left with
  #mistakeAt = -1;
  #vocabulary;

  constructor(vocabulary) {
    this.#vocabulary = vocabulary;
    this.box.addEventListener("input", () => this.#edited());
    byId("languages").onchange = ({ target }) => this.load({ language: target.value, text: this.#drafts.get(target.value) ?? "" });
  }

  get query() {
    return { language: this.language, text: this.box.value };
  }

  load({ language, text }) {
    this.#drafts.set(this.language, this.box.value);
    this.language = language;
    for (const radio of byId("languages").querySelectorAll("input")) radio.checked = radio.value === language;
    this.box.placeholder = languages.get(language).example;
    this.box.value = text;
    this.#edited();
  }

  // Replaces a part of the text in a way that can be undone, which only execCommand offers.
  replace(start, end, text) {
    this.box.setSelectionRange(start, end);
    document.execCommand("insertText", false, text);
  }

  markMistake(line, column) {
    this.#mistakeAt = offsetOf(this.box.value, line, column);
    this.box.ariaInvalid = "true";
    this.box.focus();
    this.box.setSelectionRange(this.#mistakeAt, this.#mistakeAt);
    this.#colour();
    this.#copy.querySelector(".mistake")?.scrollIntoView({ block: "nearest" });
  }

  clearMistake() {
    this.#mistakeAt = -1;
    this.box.ariaInvalid = null;
    this.#colour();
  }

  // Returns where on the screen the character at an offset is.
  rectAt(offset) {
    const range = document.createRange();
    for (const part of this.#copy.children) {
      if (offset < part.textContent.length) {
        range.setStart(part.firstChild, offset);
        range.setEnd(part.firstChild, offset + 1);
        break;
      }
      offset -= part.textContent.length;
    }
    return range.getBoundingClientRect();
  }

  #edited() {
    this.clearMistake();
    this.onEdit();
  }

  #colour() {
    const text = this.box.value;
    const parts = document.createDocumentFragment();
    let plain = ""; // what has not been added yet, of a text too long to colour
    for (const { kind, text: token, start, end } of tokensOf(text, this.language)) {
      if (start <= this.#mistakeAt && this.#mistakeAt < end) {
        parts.append(span("", plain), span("mistake", token));
        plain = "";
      } else if (start > longestColoured) {
        plain += token;
      } else {
        const isKeyword = kind === "word" && this.#vocabulary.isKeyword(token, this.language, text[end]);
        parts.append(span(`token-${isKeyword ? "keyword" : kind}`, token));
      }
    }
    // The last space gives an empty last line its height, and a mistake at the end something to mark.
    parts.append(span("", plain), span(this.#mistakeAt === text.length ? "mistake" : "", "\u00a0"));
    this.#copy.replaceChildren(parts);
  }
}
