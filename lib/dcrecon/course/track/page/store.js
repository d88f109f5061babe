// The reader's work, kept by the browser: { version, code, passed } for each exercise.
// `passed` is the last code that passed, or null. A later version may add to this, never take away.
const VERSION = 1;
const PREFIX = "dcrecon-exercise:";
const unsaved = new Map();

export function read(name) {
  try {
    const { code, passed } = unsaved.get(name) ?? JSON.parse(localStorage.getItem(PREFIX + name));
    return typeof code === "string" ? { code, passed: passed ?? null } : null;
  } catch {
    return null;
  }
}

/** False if the browser would not keep it. It then lasts until the page is left. */
export function write(name, work) {
  try {
    localStorage.setItem(PREFIX + name, JSON.stringify({ version: VERSION, ...work }));
    unsaved.delete(name);
  } catch {
    unsaved.set(name, work);
  }
  dispatchEvent(new Event("dcrecon-work"));
  return !unsaved.has(name);
}

export function canStore() {
  try {
    localStorage.setItem(PREFIX, "");
    localStorage.removeItem(PREFIX);
    return true;
  } catch {
    return false;
  }
}

/** Call back when work changes, here or in another tab. */
export function watch(callback) {
  for (const event of ["dcrecon-work", "storage", "pageshow"]) addEventListener(event, callback);
}
