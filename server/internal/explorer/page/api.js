// Asks the server. Routes are relative to this file, so the page works under any prefix.

// A failure that the server has explained. A mistake in a query has a line and a column.
export class ServerError extends Error {
  constructor({ message, line, column }) {
    super(message);
    this.line = line;
    this.column = column;
  }
}

export async function ask(route, question = {}, signal = undefined) {
  // fetch refuses a URL with a password, which the page's own address may have.
  const url = Object.assign(new URL(route, import.meta.url), { username: "", password: "" });
  let response, text;
  try {
    const headers = { "Content-Type": "application/json" };
    response = await fetch(url, { method: "POST", headers, body: JSON.stringify(question), signal });
    text = await response.text();
  } catch (error) {
    throw signal?.aborted ? error : new Error("The server did not answer. Is it still running?");
  }
  if (!response.headers.get("Content-Type")?.startsWith("application/json")) {
    throw new Error(`The server answered ${response.status} ${response.statusText}.`);
  }
  if (!response.ok) throw new ServerError(JSON.parse(text));
  return JSON.parse(text);
}
