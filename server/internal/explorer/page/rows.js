// A result's rows, as a table and as JSON.

import { button, element, grouped } from "./dom.js";

const pageSize = 200; // thousands of rows at once would take the browser seconds to lay out

const noRows = (notes) => element("p", { className: "empty" }, notes.length > 0 ? "No row can be shown." : "The query gave no rows.");

// Shows a table, whose nodes and edges can be pressed to select them.
export function showTable(view, { columns, rows, notes }, select) {
  view.scrollTo(0, 0);
  if (rows.length === 0) return view.replaceChildren(noRows(notes));
  const classes = columns.map((_, i) => (rows.every(({ cells }) => !cells[i] || cells[i].isNumber) ? "number" : ""));
  const head = element("tr", {}, columns.map((name, i) => element("th", { className: classes[i], scope: "col" }, name)));
  const body = element("tbody");
  const contentOf = (cell) => (cell?.ref ? button("", () => select(cell.ref), cell.text) : (cell?.text ?? ""));
  const addPage = () => {
    const shown = body.rows.length;
    for (const { cells } of rows.slice(shown, shown + pageSize)) {
      body.append(element("tr", {}, classes.map((className, i) => element("td", { className }, contentOf(cells[i])))));
    }
    more.hidden = body.rows.length === rows.length;
    more.textContent = `Showing ${grouped(body.rows.length)} of ${grouped(rows.length)} rows. Show more`;
  };
  const more = button("more", addPage);
  addPage();
  view.replaceChildren(element("table", {}, element("thead", {}, head), body), more);
}

// Shows the server's own text of each row, since parsing it here would round large numbers.
export function showJSON(view, { rows }) {
  view.scrollTo(0, 0);
  const text = rows.length === 0 ? "[]" : `[\n${rows.map((row) => `  ${row.json}`).join(",\n")}\n]`;
  view.replaceChildren(element("pre", { className: "code" }, text));
}
