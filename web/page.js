// Loads the app on to the canvas, and gives it what it needs from the browser.

import { accessibilityFunctions } from "./accessibility.js";
import { pushAddress, rememberDocument, rememberedDocument, replaceAddress, site, watchAddress } from "./address.js";
import init from "./biotope.js";
import { compile, workerScript } from "./download.js";
import { isStored } from "./files.js";
import { Gestures } from "./gestures.js";
import { Keyboard } from "./keyboard.js";
import { settlePixelRatio } from "./pixels.js";
import { Remote } from "./remote.js";
import { FORBIDDEN, Store } from "./store.js";
import { acceptFiles, copy, download, readClipboard } from "./transfers.js";

/** @type {[string, string][]} The kind and the text of each event that Rust has yet to take. */
const events = [];
/** @type {() => void} */
let draw = () => {};
let isFrameRequested = false;

function requestFrame() {
  if (isFrameRequested) return;
  isFrameRequested = true;
  requestAnimationFrame(() => {
    isFrameRequested = false;
    draw();
  });
}

/**
 * @param {string} kind
 * @param {string} text
 */
function tell(kind, text) {
  events.push([kind, text]);
  requestFrame();
}

/**
 * @param {string} id
 * @returns {HTMLElement}
 */
function element(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** @param {(reason: string, mayReloadHelp: boolean) => void} stop Covers the page with a reason. */
export async function start(stop) {
  const files = new Store((text) => tell("warning", text), () => tell("stored", ""));
  const keyboard = new Keyboard(element("biotope"), /** @type {HTMLTextAreaElement} */ (element("keyboard")));
  const gestures = new Gestures(element("biotope"), element("keyboard"));
  const compiled = compile(/** @type {HTMLProgressElement} */ (element("progress")), element("status"));
  const [module, script] = await Promise.all([compiled, workerScript(), files.load(), settlePixelRatio()]);
  /** @param {import("./files.js").Change} change */
  const change = (change) => {
    if (isStored(change.path)) files.keep(change);
    else if (change.bytes) download(change.path, change.bytes);
  };
  let hasStopped = false;
  /** @param {string} cause */
  const fail = (cause) => {
    if (!hasStopped) stop(`Biotope has stopped: ${cause}. Your autosaves are kept.`, true);
    hasStopped = true;
    draw = () => {};
  };

  Object.assign(globalThis, {
    biotopeHost: {
      ...files.hostFunctions(change),
      ...accessibilityFunctions(element("biotope"), element("description")),
      isWorker: () => false,
      panicked: fail,
      onFrame: (/** @type {() => void} */ wake) => (draw = wake),
      requestFrame,
      nextEvent: () => events.shift(),
      ready() {
        element("cover").hidden = !hasStopped;
        element("highlights").remove();
        // A frame that took the focus would scroll its lesson to itself.
        if (window === top) element("biotope").focus();
      },
      describe,
      setEmbedded: (/** @type {boolean} */ isOn) => document.body.toggleAttribute("data-embedded", isOn),
      isProbed: () => new URLSearchParams(location.search).has("probe"),
      probe: (/** @type {string} */ report) => Object.assign(globalThis, { biotopeProbe: JSON.parse(report) }),
      site,
      pushAddress,
      replaceAddress,
      rememberDocument,
      rememberedDocument,
      describeTyping: keyboard.update.bind(keyboard),
      hasKeyboard: () => keyboard.hasFocus && document.hasFocus(),
      openTab: (/** @type {string} */ fragment) => open(`${site()}#${fragment}`, "_blank", "noopener"),
      copy: (/** @type {string} */ text, /** @type {string} */ news) => copy(gestures, text, () => news && tell("done", news)),
      readClipboard: () => readClipboard(gestures, (text) => tell("pasted", text)),
      pickFile: acceptFiles(gestures, files, tell),
      setGestureAreas: gestures.setAreas.bind(gestures),
      userAgent: () => navigator.userAgent,
      fetch: fetchFile,
      startWorker: (/** @type {(reply: Uint8Array) => void} */ take, /** @type {(reason: string) => void} */ die) =>
        new Remote({ module, script, files, change }, take, die),
    },
  });
  addEventListener("error", ({ error }) => error instanceof WebAssembly.RuntimeError && fail("it ran out of memory"));
  element("biotope").addEventListener("webglcontextlost", () => fail("the browser took its graphics away"));
  shareInput();
  watchAddress((fragment) => tell("navigated", fragment));
  if (files.isForbidden && window === top) tell("warning", FORBIDDEN);
  await init({ module_or_path: module });
}

/**
 * Downloads a file from the page's folder. A failure gives no bytes and no message, as these files are only pictures and fonts.
 * @param {string} path
 * @param {(bytes: Uint8Array) => void} take
 */
async function fetchFile(path, take) {
  const read = (/** @type {Response} */ response) => (response.ok ? response.arrayBuffer() : undefined);
  const content = await fetch(path).then(read).catch(() => undefined);
  take(new Uint8Array(content ?? new ArrayBuffer(0)));
}

/**
 * @param {string} title
 * @param {string} [scene]
 * @param {string} [step]
 * @param {string} [digest]
 */
function describe(title, scene, step, digest) {
  if (document.title !== title) document.title = title;
  const { dataset } = document.body;
  for (const [name, value] of Object.entries({ scene, step, digest })) {
    if (value === undefined) delete dataset[name];
    else if (dataset[name] !== value) dataset[name] = value;
  }
}

/** The canvas swallows all input that reaches it. This keeps back what belongs to the browser. */
function shareInput() {
  const isEmbedded = () => document.body.hasAttribute("data-embedded");
  /** @param {KeyboardEvent} event */
  const key = (event) => {
    // Windows may report AltGr, which types [ and ] on many keyboards, as Ctrl and Alt.
    const isAltGr = event.getModifierState("AltGraph") || (event.ctrlKey && event.altKey);
    const isClipboardOrAddress = (event.ctrlKey || event.metaKey) && !isAltGr && /^[cxvlr[\]]$/i.test(event.key);
    const isHistory = event.altKey && event.key.startsWith("Arrow");
    const scrollsLesson = isEmbedded() && /^(PageUp|PageDown|Home|End|ArrowUp|ArrowDown)$/.test(event.key);
    if (isClipboardOrAddress || isHistory || scrollsLesson || /^F\d+$/.test(event.key)) event.stopPropagation();
  };
  addEventListener("keydown", key, true);
  for (const kind of ["wheel", "touchstart"]) {
    addEventListener(kind, (event) => isEmbedded() && !(/** @type {WheelEvent} */ (event).ctrlKey) && event.stopPropagation(), true);
  }
  // These reach egui by a way that does not wake it.
  ["copy", "cut", "paste", "input", "keyup", "compositionend"].forEach((kind) => addEventListener(kind, requestFrame));
}
