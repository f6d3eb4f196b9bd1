// The address bar, and the history behind back and forward.

/** In ms. Browsers refuse a page that rewrites its address on every frame of a drag. */
const REST = 300;

/** @type {number | undefined} */
let timer;
/** @type {string | undefined} The fragment that is waiting to replace the present one. */
let waiting;

/**
 * @param {"pushState" | "replaceState"} method
 * @param {string} fragment
 */
function write(method, fragment) {
  try {
    history[method](method === "replaceState" ? history.state : null, "", location.pathname + location.search + (fragment && `#${fragment}`));
  } catch {
    // A sandboxed frame has no history of its own, and does without.
  }
}

function flush() {
  if (waiting !== undefined) write("replaceState", waiting);
  waiting = undefined;
}

/** @param {string} fragment */
export function pushAddress(fragment) {
  flush();
  write("pushState", fragment);
}

/** @param {string} fragment */
export function replaceAddress(fragment) {
  waiting = fragment;
  clearTimeout(timer);
  timer = setTimeout(flush, REST);
}

/**
 * Notes which document the present entry of the history is editing. The note outlasts a reload.
 * @param {string} identity
 */
export function rememberDocument(identity) {
  try {
    history.replaceState({ document: identity }, "");
  } catch {
    // A sandboxed frame has no history of its own, and does without.
  }
}

/** @returns {string | undefined} */
export function rememberedDocument() {
  return history.state?.document;
}

/** @param {(fragment: string) => void} navigated Is called now, and whenever the user changes the address. */
export function watchAddress(navigated) {
  const report = () => {
    waiting = undefined;
    navigated(location.hash.slice(1));
  };
  addEventListener("hashchange", report);
  report();
}

/** @returns {string} */
export function site() {
  return location.href.split(/[?#]/)[0];
}
