// What the browser remembers. Two databases under different prefixes of one server are kept apart.

const keyOf = (name) => `wend:${location.pathname}:${name}`;

// A browser may deny storage, or have none left. The page then works without a memory.
export function recall(name) {
  try {
    return JSON.parse(localStorage.getItem(keyOf(name)));
  } catch {
    return null;
  }
}

export function remember(name, value) {
  try {
    localStorage.setItem(keyOf(name), JSON.stringify(value));
  } catch {
    // See recall.
  }
}
