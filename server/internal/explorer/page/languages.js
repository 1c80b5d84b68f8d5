// What the page knows of the three languages: enough to colour a text and to find the word at the caret.
// Only the server parses.

const quoted = String.raw`"(?:\\.|[^"\\\n])*"?|'(?:\\.|[^'\\\n])*'?`;

// Every character belongs to one of these groups. A string or a comment may lack its end, as it does while it is typed.
function tokenPattern(comment) {
  const groups = [
    `(?<comment>${comment})`,
    `(?<string>${quoted})`,
    String.raw`(?<number>\d+(?:\.\d+)?\w*)`,
    String.raw`(?<word>[\p{L}_@][\p{L}\p{N}_]*)`,
    String.raw`(?<space>\s+)`,
    "(?<symbol>[^])",
  ];
  return new RegExp(groups.join("|"), "gu");
}

export const languages = new Map([
  ["gremlin", { name: "Gremlin", example: "g.V().limit(100)", pattern: tokenPattern(String.raw`//.*|/\*[^]*?(?:\*/|$)`) }],
  ["eql", { name: "EQL", example: "get person where age > 30 show name", pattern: tokenPattern("#.*") }],
  ["agdb", { name: "agdb", example: '{"SelectNodeCount": {}}', pattern: tokenPattern("(?!)") }],
]);

// Returns the tokens of a text, each with its kind, text, start and end.
export function tokensOf(text, language) {
  return Array.from(text.matchAll(languages.get(language).pattern), (match) => ({
    kind: Object.keys(match.groups).find((kind) => match.groups[kind] !== undefined),
    text: match[0],
    start: match.index,
    end: match.index + match[0].length,
  }));
}

// Returns a text as it is written between two of the given quote.
export function escaped(text, quote) {
  const inDoubleQuotes = JSON.stringify(text).slice(1, -1);
  return quote === '"' ? inDoubleQuotes : inDoubleQuotes.replaceAll('\\"', '"').replaceAll("'", "\\'");
}

// Converts the server's line and column, which count code points from 1, to an index in the text.
export function offsetOf(text, line, column) {
  const lines = text.split("\n");
  const before = [...(lines[line - 1] ?? "")].slice(0, column - 1).join("");
  return Math.min([...lines.slice(0, line - 1), before].join("\n").length, text.length);
}
