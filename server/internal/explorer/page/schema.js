// The list of labels, edge types and their keys. Pressing one runs a query that shows some of it.

import { button, byId, counted, element, grouped, list, notesOf, span } from "./dom.js";
import { escaped } from "./languages.js";
import { dotOf } from "./theme.js";

const literal = (text) => `'${escaped(text, "'")}'`;

const opened = new Set(); // the groups whose keys are shown, which stay so when the schema is read again

export function showSchema(schema, run) {
  byId("totals").textContent = `${counted(schema.nodeCount, "node")} · ${counted(schema.edgeCount, "edge")}`;
  byId("read-only").hidden = !schema.readOnly;
  const section = (title, step, groups) =>
    groups.length === 0 ? [] : [element("h2", {}, title), list(groups.map((group) => groupItem(step, group, run)))];
  const parts = [...section("Node labels", "V", schema.nodes), ...section("Edge types", "E", schema.edges), ...notesOf(schema.notes)];
  if (parts.length === 0) parts.push(element("p", { className: "empty" }, "The graph is empty."));
  byId("schema").replaceChildren(...parts);
}

function groupItem(step, group, run) {
  const start = `g.${step}().hasLabel(${literal(group.name)})`;
  const line = button("line", () => run(`${start}.limit(100)`),
    step === "V" && dotOf(group.name), span("name", group.name), span("muted", grouped(group.count)));
  line.title = group.name;

  const keys = element("div");
  const disclosure = button("quiet disclosure", () => {
    if (!opened.delete(start)) opened.add(start);
    renderKeys();
  });
  disclosure.ariaLabel = `Keys of ${group.name}`;
  disclosure.style.visibility = group.keys.length > 0 ? "visible" : "hidden";
  const renderKeys = () => {
    disclosure.ariaExpanded = String(opened.has(start));
    keys.replaceChildren(opened.has(start) ? list(group.keys.map((key) => keyLine(start, key, run)), "keys") : "");
  };
  renderKeys();
  return element("div", {}, element("div", { className: "group" }, line, disclosure), keys);
}

// A key leads to its commonest values.
function keyLine(start, key, run) {
  const commonest = `${start}.values(${literal(key.name)}).groupCount().unfold()
  .project('value', 'count').by(keys).by(values).order().by(select('count'), desc).limit(100)`;
  const facts = [...key.kinds, ...(key.isIndexed ? ["indexed"] : [])].join(", ");
  const line = button("line", () => run(commonest), span("name", key.name), span("muted", facts));
  return Object.assign(line, { disabled: !key.isString, title: `${key.name}: ${facts}` });
}
