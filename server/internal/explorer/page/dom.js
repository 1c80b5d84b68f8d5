// Helpers to build the page. Data enters it only through here and the canvas, and always as text.

export const byId = (id) => document.getElementById(id);

// Makes an element with some properties. A child that is a string becomes text, and one that is false is left out.
export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.flat().filter((child) => child !== false));
  return made;
}

export const span = (className, text) => element("span", { className }, text);

export const button = (className, onclick, ...children) => element("button", { className, onclick }, ...children);

export const list = (items, className = "") => element("ul", { className }, items.map((item) => element("li", {}, item)));

export const notesOf = (notes) => notes.map((note) => element("p", { className: "note" }, note));

// Puts a text in an element, which is hidden while it has none.
export function showText(target, text) {
  target.textContent = text;
  target.hidden = !text;
}

// Tells a screen reader what has changed on the canvas.
export function announce(text) {
  byId("announcer").textContent = text;
}

export const grouped = (n) => n.toLocaleString("en-US");

export const counted = (n, noun) => `${grouped(n)} ${noun}${n === 1 ? "" : "s"}`;

export function duration(milliseconds) {
  if (milliseconds < 1) return `${Math.round(milliseconds * 1000)} µs`;
  if (milliseconds < 1000) return `${milliseconds.toFixed(1)} ms`;
  return `${(milliseconds / 1000).toFixed(1)} s`;
}
