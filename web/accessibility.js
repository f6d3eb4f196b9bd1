// What the page offers to screen readers and to the Tab key, for which a canvas is otherwise blank.

const MENU = "The menu of scenes. Tab goes through them, and Enter opens one.";

/**
 * @param {string} id
 * @param {string} text
 */
function setText(id, text) {
  const element = /** @type {HTMLElement} */ (document.getElementById(id));
  if (element.textContent !== text) element.textContent = text;
}

/**
 * Returns the host functions that describe the canvas, and that take the focus out of it.
 * @param {HTMLElement} canvas
 * @param {HTMLElement} description
 */
export function accessibilityFunctions(canvas, description) {
  let isGoingBack = false;
  // WebKitGTK gives Shift Tab no `key`.
  addEventListener("keydown", (event) => [event.key, event.code].includes("Tab") && (isGoingBack = event.shiftKey), true);
  return {
    setDescription: (/** @type {string | undefined} */ text) => setText(description.id, text ?? MENU),
    // The text is replaced even if it is the same, as when a button is pressed twice.
    announce: (/** @type {string} */ text) => document.getElementById("announcement")?.replaceChildren(text),
    setNotice: (/** @type {string} */ text) => setText("notice", text),
    // A script cannot send the focus to the browser's own controls. So the description takes it, on
    // the far side of the canvas, and the next Tab leaves the page.
    leaveCanvas() {
      if (isGoingBack) canvas.before(description);
      else canvas.after(description);
      description.focus({ preventScroll: true });
    },
  };
}
