// Starts the file picker and the clipboard inside the user's gesture, as Safari requires.
//
// Rust sees a click a frame later, when the gesture is over. So it lists where the buttons that need
// the browser are, and the handlers here start the browser's part at once. When Rust then asks, it
// is given the operation that is already under way.

/** What a button can need, in the order of `Need` in the window's `gesture.rs`. */
const NEEDS = /** @type {const} */ (["pick", "write", "read"]);
/** The count of numbers that describe a button. */
const AREA_LENGTH = 6;
/** How far a pointer may move between press and release for egui to count a click, in CSS pixels. */
const CLICK_DISTANCE = 6;
/** How long a finger may stay down for egui to count a tap and not a long press, in ms. */
const TAP_TIME = 800;

/** @typedef {(text: string) => Promise<void>} Write Completes a write to the clipboard. */

/**
 * Opens the file picker.
 * @returns {Promise<File[]>} The chosen files. It never settles if the picker is dismissed.
 */
function startPicking() {
  const picker = /** @type {HTMLInputElement} */ (document.getElementById("picker"));
  return new Promise((resolve) => {
    picker.onchange = () => {
      resolve([...(picker.files ?? [])]);
      picker.value = "";
    };
    picker.click();
  });
}

/**
 * Starts to write a text that is not known yet. If it never comes, the clipboard stays as it was.
 * @returns {Write}
 */
function startWriting() {
  /** @type {(blob: Blob) => void} */
  let supply = () => {};
  /** @type {Promise<Blob>} */
  const content = new Promise((resolve) => (supply = resolve));
  const written = (async () => navigator.clipboard.write([new ClipboardItem({ "text/plain": content })]))();
  written.catch(() => {});
  return (text) => {
    supply(new Blob([text], { type: "text/plain" }));
    return written;
  };
}

/** @returns {Promise<string>} The clipboard's text. */
function startReading() {
  const text = (async () => navigator.clipboard.readText())();
  text.catch(() => {});
  return text;
}

export class Gestures {
  /** @type {Float32Array} For each button: its need, its four edges, and 1 if it has the focus. */
  #areas = new Float32Array();
  /** @type {{ pick?: Promise<File[]>, write?: Write, read?: Promise<string> }} What Rust has yet to ask for. */
  #started = {};

  /**
   * @param {HTMLElement} canvas
   * @param {HTMLElement} field The hidden field that has the focus while the on-screen keyboard is up.
   */
  constructor(canvas, field) {
    let [x, y, pressTime] = [0, 0, 0];
    /** @param {{ clientX: number, clientY: number }} release */
    const click = ({ clientX, clientY }) => {
      if (Math.hypot(clientX - x, clientY - y) > CLICK_DISTANCE) return;
      this.#startFor(([, left, top, right, bottom]) => left <= x && x <= right && top <= y && y <= bottom);
    };
    canvas.addEventListener("pointerdown", (event) => ([x, y, pressTime] = [event.clientX, event.clientY, event.timeStamp]));
    canvas.addEventListener("pointerup", (event) => event.pointerType === "mouse" && event.button === 0 && click(event));
    canvas.addEventListener("touchend", (event) => event.timeStamp - pressTime < TAP_TIME && click(event.changedTouches[0]));

    /** @param {Event} event */
    const isOurs = (event) => event.target === canvas || event.target === field;
    addEventListener("keydown", (event) => isOurs(event) && event.isTrusted && !event.repeat && this.#press(event), true);
    // With no editable field in focus, Safari sends `paste` only if this is cancelled.
    addEventListener("beforepaste", (event) => document.activeElement === canvas && event.preventDefault());
  }

  /** @param {Float32Array} areas A view of Rust's memory. */
  setAreas(areas) {
    this.#areas = areas.slice();
  }

  /** @returns {Promise<File[]>} */
  pickFiles() {
    return this.#take("pick") ?? startPicking();
  }

  /** @returns {Promise<string>} */
  readText() {
    return this.#take("read") ?? startReading();
  }

  /**
   * @param {string} text
   * @returns {Promise<void>}
   */
  async writeText(text) {
    const writeLate = () => navigator.clipboard.writeText(text);
    await (this.#take("write")?.(text).catch(writeLate) ?? writeLate());
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    const isCommand = (/mac/i.test(navigator.userAgent) ? event.metaKey : event.ctrlKey) && !event.altKey;
    const key = event.key.toLowerCase();
    if (isCommand && key === "o" && !document.body.hasAttribute("data-embedded")) this.#start("pick");
    else if (isCommand && !event.shiftKey && (key === "c" || key === "x")) this.#copy(event, key === "c" ? "copy" : "cut");
    else if (key === "enter" || key === " ") this.#startFor((area) => area[5] === 1);
  }

  /**
   * Takes the place of the browser's own Copy or Cut. In WebKit that empties the clipboard, which cancels the write.
   * @param {KeyboardEvent} press
   * @param {"copy" | "cut"} kind
   */
  #copy(press, kind) {
    press.preventDefault();
    this.#start("write");
    document.dispatchEvent(new ClipboardEvent(kind, { bubbles: true }));
  }

  /** @param {(area: Float32Array) => boolean} isPressed */
  #startFor(isPressed) {
    for (let offset = 0; offset < this.#areas.length; offset += AREA_LENGTH) {
      const area = this.#areas.subarray(offset, offset + AREA_LENGTH);
      if (isPressed(area)) return this.#start(NEEDS[area[0]]);
    }
  }

  /** @param {(typeof NEEDS)[number]} need */
  #start(need) {
    if (need === "pick") this.#started.pick = startPicking();
    else if (need === "write") this.#started.write = startWriting();
    else this.#started.read = startReading();
  }

  /**
   * @template {(typeof NEEDS)[number]} Need
   * @param {Need} need
   */
  #take(need) {
    const operation = this.#started[need];
    delete this.#started[need];
    return operation;
  }
}
