// Starts the page, and runs its queries.

import { ask } from "./api.js";
import { Completion } from "./completion.js";
import { byId, notesOf, showText } from "./dom.js";
import { Editor } from "./editor.js";
import { History } from "./history.js";
import { languages } from "./languages.js";
import { linkedQuery, linkTo } from "./link.js";
import { Results } from "./results.js";
import { showSchema } from "./schema.js";
import { Tabs } from "./tabs.js";
import { setUpTheme } from "./theme.js";
import { Vocabulary } from "./vocabulary.js";

const vocabulary = new Vocabulary();
const editor = new Editor(vocabulary);
const completion = new Completion(editor, vocabulary);
const queries = new History(editor);
export const results = new Results(); // exported for the tests, which cannot read a canvas

let running = null; // the AbortController of the query that is on its way

// Runs, plans or profiles the query in the box.
async function perform(action) {
  const { query } = editor;
  if (running || query.text.trim() === "") return;
  completion.close();
  editor.clearMistake();
  clearMessages();
  queries.add(query);
  running = new AbortController();
  const slow = setTimeout(() => {
    results.setPending("Running…");
    byId("stop").hidden = false;
  }, 200);
  try {
    const result = await ask("query", { ...query, action }, running.signal);
    results.show(action, result);
    if (result.commit !== vocabulary.schema.commit) loadSchema();
  } catch (error) {
    showFailure(error, query);
  } finally {
    clearTimeout(slow);
    byId("stop").hidden = true;
    running = null;
  }
}

function showFailure(error, query) {
  if (error.name === "AbortError") return results.setPending("Stopped. A write that had finished is kept.");
  results.setPending("The query failed");
  showText(byId("error"), error.message);
  if (error.line && editor.query.text === query.text) editor.markMistake(error.line, error.column);
}

function clearMessages() {
  showText(byId("error"), "");
  byId("from-link").hidden = true;
}

async function loadSchema() {
  try {
    vocabulary.schema = await ask("schema");
    showSchema(vocabulary.schema, (text) => {
      if (running) return;
      queries.load({ language: "gremlin", text });
      perform("run");
    });
  } catch (error) {
    byId("schema").replaceChildren(...notesOf([`The schema could not be read: ${error.message}`]));
  }
}

async function loadWords() {
  try {
    vocabulary.words = await ask("words");
    editor.clearMistake(); // which colours the keywords
  } catch (error) {
    showText(byId("error"), `Completion is off: ${error.message}`);
  }
}

function loadLinkedQuery() {
  const query = linkedQuery();
  if (!query) return;
  queries.load(query);
  byId("from-link").hidden = false;
}

// The link also goes in the address bar, since a page without TLS has no clipboard unless it is on this machine.
async function copyLink() {
  const link = linkTo(editor.query);
  history.replaceState(null, "", new URL(link).hash);
  const label = byId("copy-link");
  try {
    await navigator.clipboard.writeText(link);
    label.textContent = "Copied";
  } catch {
    label.textContent = "Copy it from the address bar";
  }
  setTimeout(() => (label.textContent = "Copy link"), 2500);
}

function onKeyInQuery(event) {
  if (!event.ctrlKey && !event.metaKey) return;
  if (event.key === "Enter") {
    if (!event.repeat) perform(event.shiftKey ? "plan" : "run"); // a key that is held must not repeat a write
  } else if (event.key === "ArrowUp" || event.key === "ArrowDown") {
    completion.close();
    queries.step(event.key === "ArrowUp" ? 1 : -1);
  } else {
    return;
  }
  event.preventDefault();
}

function onKeyAnywhere(event) {
  if (event.key === "Escape") running?.abort();
  if (event.target === editor.box || event.ctrlKey || event.metaKey) return;
  if (event.key === "?") byId("keys").showModal();
  if (event.key === "/") {
    event.preventDefault();
    editor.box.focus();
  }
}

for (const action of ["run", "plan", "profile"]) byId(action).onclick = () => perform(action);
byId("stop").onclick = () => running?.abort();
byId("copy-link").onclick = copyLink;
byId("show-keys").onclick = () => byId("keys").showModal();
editor.box.addEventListener("keydown", onKeyInQuery);
editor.onEdit = clearMessages;
addEventListener("keydown", onKeyAnywhere);
addEventListener("hashchange", loadLinkedQuery);

new Tabs(byId("lists"));
setUpTheme(() => results.graph.recolour());
editor.load(queries.newest ?? { language: "gremlin", text: languages.get("gremlin").example });
loadLinkedQuery();
loadWords();
loadSchema();
