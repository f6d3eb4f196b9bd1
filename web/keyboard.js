// The on-screen keyboard.
//
// A browser shows its keyboard only for a focused text field, and only after a tap. So a tap on one
// of egui's fields focuses a hidden one, and whatever is typed there is passed on to the canvas as
// key events. Nothing depends on the user agent, as an iPad's looks like a desktop's.

/** What the hidden field holds before any typed text, so that Backspace always has something to delete. */
const PADDING = "\n".repeat(8);

/** How far a finger may move in a tap, in CSS pixels. */
const TAP_REACH = 10;

/** How long the keyboard stays once no field wants it, in ms, so that it does not flicker between fields. */
const LINGER_TIME = 400;

export class Keyboard {
  #canvas;
  #field;
  /** The hidden field's text, as far as it has been passed on. */
  #passedOn = PADDING;
  #isOverText = false;
  /** Whether the last press was a tap that has not yet opened the keyboard. */
  #isTapPending = false;
  /** @type {number | undefined} */
  #closing;

  /**
   * @param {HTMLElement} canvas
   * @param {HTMLTextAreaElement} field
   */
  constructor(canvas, field) {
    this.#canvas = canvas;
    this.#field = field;
    this.#watchTaps();
    // winit focuses the canvas on every press, which would close the keyboard when the caret is moved.
    canvas.focus = (options) => void (this.hasFocus || HTMLElement.prototype.focus.call(canvas, options));
    field.addEventListener("keydown", (event) => this.#passKeyOn(event));
    field.addEventListener("keyup", (event) => this.#passKeyOn(event));
    field.addEventListener("input", (event) => this.#passTextOn(/** @type {InputEvent} */ (event)));
    // The clipboard's text reaches egui through the document.
    field.addEventListener("paste", (event) => event.preventDefault());
  }

  get hasFocus() {
    return document.activeElement === this.#field;
  }

  /**
   * Takes egui's state at the end of a frame.
   * @param {boolean} isTyping Whether one of its fields has the keyboard.
   * @param {boolean} isOverText Whether one is under the pointer.
   * @param {number} x The caret's position in CSS pixels, which the browser keeps clear of the keyboard.
   * @param {number} y
   */
  update(isTyping, isOverText, x, y) {
    this.#isOverText = isOverText;
    if (isTyping) {
      this.#placeAt(x, y);
      if (this.#isTapPending) this.#open();
      clearTimeout(this.#closing);
      this.#closing = undefined;
    } else if (this.hasFocus) {
      this.#closing ??= setTimeout(() => this.#close(), LINGER_TIME);
    }
  }

  #watchTaps() {
    let [x, y, isFinger] = [0, 0, false];
    this.#canvas.addEventListener("pointerdown", (event) => {
      [x, y, isFinger] = [event.clientX, event.clientY, event.pointerType !== "mouse"];
      this.#isTapPending = false;
      this.#forgetText();
    });
    this.#canvas.addEventListener("touchend", (event) => {
      const { clientX, clientY } = event.changedTouches[0];
      this.#isTapPending = isFinger && Math.hypot(clientX - x, clientY - y) < TAP_REACH;
      // Safari opens the keyboard only within the tap's own event. Others also do so a frame later.
      if (this.#isTapPending && this.#isOverText) {
        if (event.cancelable) event.preventDefault();
        this.#placeAt(x, y);
        this.#open();
      }
    });
  }

  /**
   * @param {number} x In CSS pixels.
   * @param {number} y
   */
  #placeAt(x, y) {
    const within = (/** @type {number} */ value, /** @type {number} */ most) => `${Math.max(0, Math.min(value, most))}px`;
    Object.assign(this.#field.style, { left: within(x, innerWidth - 2), top: within(y, innerHeight - 20) });
  }

  #open() {
    this.#isTapPending = false;
    this.#field.focus();
    this.#forgetText();
  }

  #close() {
    this.#closing = undefined;
    if (!this.hasFocus) return;
    this.#field.blur();
    this.#canvas.focus({ preventScroll: true });
  }

  /** Empties the hidden field, so that the keyboard does not correct a word that is no longer at the caret. */
  #forgetText() {
    this.#field.value = this.#passedOn = PADDING;
    if (this.hasFocus) this.#field.setSelectionRange(PADDING.length, PADDING.length);
  }

  /**
   * Passes on a real key. Most keys of an Android keyboard have no name, and arrive as text instead.
   * @param {KeyboardEvent} event
   */
  #passKeyOn(event) {
    if (event.isComposing || event.keyCode === 229 || ["Unidentified", "Process", "Dead"].includes(event.key)) return;
    if (!this.#canvas.dispatchEvent(new KeyboardEvent(event.type, event))) event.preventDefault();
    if (event.type === "keydown" && event.key !== "Shift") this.#forgetText();
  }

  /**
   * Passes on the change in the hidden field. A keyboard may replace a whole word, which becomes
   * presses of Backspace and then the new letters.
   * @param {InputEvent} event
   */
  #passTextOn(event) {
    const [before, after] = [[...this.#passedOn], [...this.#field.value]];
    let shared = 0;
    while (shared < before.length && before[shared] === after[shared]) shared++;
    const typed = after.slice(shared).map((letter) => (letter === "\n" ? "Enter" : letter));
    for (const key of [...before.slice(shared).map(() => "Backspace"), ...typed]) {
      for (const type of ["keydown", "keyup"]) this.#canvas.dispatchEvent(new KeyboardEvent(type, { key }));
    }
    this.#passedOn = this.#field.value;
    if (!event.isComposing && after.length < PADDING.length) this.#forgetText();
  }
}
