// A link to a query. The query is in the fragment, which no server or proxy gets to log.

import { languages } from "./languages.js";

export function linkTo({ language, text }) {
  return `${location.origin}${location.pathname}#${new URLSearchParams({ language, query: text })}`;
}

// Returns the query in the page's address, or null. Anyone can write a link, so the caller must never run it.
export function linkedQuery() {
  const fragment = new URLSearchParams(location.hash.slice(1));
  const language = fragment.get("language") ?? "gremlin";
  return fragment.has("query") && languages.has(language) ? { language, text: fragment.get("query") } : null;
}
