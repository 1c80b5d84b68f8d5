// Decides which words could stand at the caret, from the languages' own words and the schema.

import { escaped, tokensOf } from "./languages.js";

const mostSuggestions = 200;
const takesLabel = /^(hasLabel|addV)$/;
const takesEdgeType = /^((out|in|both)E?|adjacent|addE)$/;

const suggestion = (kind, name, more = {}) => ({ kind, name, shown: name, insert: name, help: "", ...more });

export class Vocabulary {
  words = { steps: [], predicates: [], eql: [], agdb: [] };
  schema = { nodes: [], edges: [] };

  // Reports whether a word has a meaning of its own in a language.
  isKeyword(word, language, following) {
    return language === "eql" ? this.words.eql.includes(word.toLowerCase()) : following === "(";
  }

  // Returns suggestions for the text from start to the caret. isWanted says to offer them without being asked.
  suggest(text, caret, language) {
    const tokens = tokensOf(text.slice(0, caret), language);
    const last = tokens.at(-1) ?? { kind: "space", text: "" };
    if (last.kind === "string" && isOpen(last.text)) {
      const quote = last.text[0];
      const closing = text[caret] === quote ? "" : quote;
      const all = this.#quoted(language, enclosingCall(tokens)).map((s) => ({ ...s, insert: escaped(s.name, quote) + closing }));
      return { start: last.start + 1, suggestions: matching(all, last.text.slice(1)), isWanted: true };
    }
    if (["comment", "number", "string"].includes(last.kind)) return { start: caret, suggestions: [], isWanted: false };
    const typed = last.kind === "word" ? last.text : "";
    const start = caret - typed.length;
    const isAfterDot = text[start - 1] === ".";
    const all = this.#bare(language, isAfterDot, text[caret] === "(");
    // A Gremlin statement starts with g or a variable, for which a list of steps would be in the way.
    const isWanted = language === "gremlin" ? isAfterDot || (typed !== "" && enclosingCall(tokens) !== "") : typed !== "";
    return { start, suggestions: matching(all, typed), isWanted };
  }

  #bare(language, isAfterDot, hasBracket) {
    if (language === "agdb") return this.words.agdb.map((name) => suggestion("query", name, { insert: `"${name}"` }));
    if (language === "eql") {
      const names = this.#names().filter(({ name }) => /^[\p{L}\p{N}_]+$/u.test(name));
      return [...this.words.eql.map((word) => suggestion("keyword", word)), ...names];
    }
    const call = (name) => (hasBracket ? name : `${name}(`);
    const steps = this.words.steps.map(({ name, usage, help }) => suggestion("step", name, { shown: usage, insert: call(name), help }));
    const predicates = this.words.predicates.map((name) => suggestion("predicate", name, { insert: call(name) }));
    return isAfterDot ? steps : [...steps, ...predicates];
  }

  #quoted(language, call) {
    const names = this.#names();
    if (language === "agdb") return [...this.words.agdb.map((name) => suggestion("query", name)), ...names];
    if (takesLabel.test(call)) return names.filter(({ kind }) => kind !== "key");
    if (takesEdgeType.test(call)) return names.filter(({ kind }) => kind === "edge type");
    return names;
  }

  #names() {
    const { nodes, edges } = this.schema;
    const keys = new Set([...nodes, ...edges].flatMap((group) => group.keys.filter((key) => key.isString).map((key) => key.name)));
    return [
      ...[...keys].map((key) => suggestion("key", key)),
      ...nodes.map((group) => suggestion("label", group.name)),
      ...edges.map((group) => suggestion("edge type", group.name)),
    ];
  }
}

// Reports whether a string still lacks its closing quote.
const isOpen = (string) => !string.replace(/\\./g, "").slice(1).endsWith(string[0]);

// Returns the name before the innermost bracket that is still open, or "".
function enclosingCall(tokens) {
  const calls = [];
  for (const [i, token] of tokens.entries()) {
    if (token.text === "(") calls.push(tokens[i - 1]?.text ?? "");
    if (token.text === ")") calls.pop();
  }
  return calls.at(-1) ?? "";
}

// Keeps the suggestions that start with what was typed, in either case. An exact match comes first.
function matching(suggestions, typed) {
  const rank = ({ name }) => (name === typed ? 0 : name.startsWith(typed) ? 1 : 2);
  return suggestions
    .filter(({ name }) => name.toLowerCase().startsWith(typed.toLowerCase()))
    .sort((a, b) => rank(a) - rank(b))
    .slice(0, mostSuggestions);
}
