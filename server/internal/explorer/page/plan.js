// A query's plan, and its profile.

import { duration, element, grouped } from "./dom.js";

const caveat = (text) => element("p", { className: "caveat" }, text);

export function showPlan(view, plan) {
  view.replaceChildren(element("pre", { className: "code" }, plan), caveat("The query has not run."));
}

export function showProfile(view, measures) {
  const longest = measures.reduce((most, measure) => Math.max(most, measure.milliseconds), Number.MIN_VALUE);
  const cell = (tag, className, content) => element(tag, { className }, content);
  const head = element("tr", {}, cell("th", "", "Pipe"), cell("th", "number", "Rows"), cell("th", "number", "Time"), cell("th", "", ""));
  const rows = measures.map(({ pipe, rows, milliseconds }) => {
    const bar = element("div", { className: "bar" });
    bar.style.width = `${(120 * milliseconds) / longest}px`;
    return element("tr", {}, cell("td", "code", pipe), cell("td", "number", grouped(rows)), cell("td", "number", duration(milliseconds)), cell("td", "", bar));
  });
  const table = element("table", {}, element("thead", {}, head), element("tbody", {}, rows));
  view.replaceChildren(table, caveat("A profile runs the whole query, and keeps none of its writes."));
}
