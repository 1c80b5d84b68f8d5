// Light or dark, and the colour of each label.

import { byId, span } from "./dom.js";
import { recall, remember } from "./storage.js";

const themes = ["auto", "light", "dark"];
const labelColours = 10;
const colourNumbers = new Map();

// Returns the name of a label's colour in theme.css. A label keeps it for as long as the page is open.
export function colourOf(label) {
  if (!colourNumbers.has(label)) colourNumbers.set(label, colourNumbers.size % labelColours);
  return `label-${colourNumbers.get(label)}`;
}

export function dotOf(label) {
  const dot = span("dot", "");
  dot.style.background = `var(--${colourOf(label)})`;
  return dot;
}

// Returns the present colours by name, in a form that a canvas takes.
export function readPalette() {
  const names = ["panel", "text", "muted", "accent", "edge", "wide-edge"];
  for (let i = 0; i < labelColours; i++) names.push(`label-${i}`);
  const probe = document.body.appendChild(span("unseen", ""));
  const palette = { font: getComputedStyle(probe).fontFamily };
  for (const name of names) {
    probe.style.color = `var(--${name})`;
    palette[name] = getComputedStyle(probe).color;
  }
  probe.remove();
  return palette;
}

export function setUpTheme(onChange) {
  const root = document.documentElement;
  const apply = (theme) => {
    root.dataset.theme = theme;
    byId("theme").textContent = `Theme: ${theme}`;
    onChange();
  };
  byId("theme").onclick = () => {
    apply(themes[(themes.indexOf(root.dataset.theme) + 1) % themes.length]);
    remember("theme", root.dataset.theme);
  };
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", onChange);
  apply(themes.find((theme) => theme === recall("theme")) ?? "auto");
}
