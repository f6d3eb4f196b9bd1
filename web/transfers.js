// Files and text on their way in and out: the picker, drops, pastes, downloads and the clipboard.

/** A file is held by the page and by a Web Worker, and is then parsed, all within 2 GiB. */
const MAX_MEBIBYTES = 256;

/** @typedef {import("./gestures.js").Gestures} Gestures */
/** @typedef {(kind: "picked" | "dropped" | "hovering" | "done" | "warning", text: string) => void} Tell */

/**
 * Listens for files, and tells of each that is to be opened once it is in `files`.
 * @param {Gestures} gestures
 * @param {import("./files.js").Files} files
 * @param {Tell} tell
 * @returns {() => void} What opens the picker.
 */
export function acceptFiles(gestures, files, tell) {
  /**
   * @param {"picked" | "dropped"} kind
   * @param {File[]} given
   */
  async function take(kind, given) {
    if (given.length === 0) return;
    const names = given.map((file) => file.name).join(", ");
    if (given.reduce((sum, file) => sum + file.size, 0) > MAX_MEBIBYTES << 20) {
      return tell("warning", `${names}: a browser opens up to ${MAX_MEBIBYTES} MiB. The desktop app takes more.`);
    }
    try {
      const contents = await Promise.all(given.map((file) => file.arrayBuffer()));
      files.pickedPaths().forEach((path) => files.apply({ path }));
      given.forEach((file, index) => files.apply({ path: nameOf(file), bytes: new Uint8Array(contents[index]) }));
      tell(kind, given.map(nameOf).join("\0"));
    } catch {
      tell("warning", `${names}: it cannot be read. Is it a folder?`);
    }
  }

  addEventListener("dragover", (event) => {
    if (event.dataTransfer?.types.includes("Files")) {
      event.preventDefault();
      tell("hovering", "true");
    }
  });
  addEventListener("dragleave", () => tell("hovering", "false"));
  addEventListener("drop", (event) => {
    event.preventDefault();
    tell("hovering", "false");
    take("dropped", [...(event.dataTransfer?.files ?? [])]);
  });
  /** @param {ClipboardEvent} event */
  const paste = (event) => {
    const given = [...(event.clipboardData?.files ?? [])];
    // Cells copied from a spreadsheet come with a picture of themselves.
    const hasCells = event.clipboardData?.getData("text/plain").includes("\n");
    if (given.length > 0 && !hasCells) {
      event.stopPropagation();
      take("dropped", given);
    }
  };
  addEventListener("paste", paste, true);
  return async () => take("picked", await gestures.pickFiles());
}

/**
 * @param {File} file
 * @returns {string}
 */
function nameOf(file) {
  return file.name.replaceAll("/", "_");
}

/**
 * @param {string} name
 * @param {Uint8Array<ArrayBuffer>} bytes
 */
export function download(name, bytes) {
  const anchor = document.createElement("a");
  anchor.href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
  anchor.download = name;
  anchor.click();
  setTimeout(() => URL.revokeObjectURL(anchor.href), 60_000);
}

/**
 * Where the page may not write to the clipboard, as without HTTPS, the user is shown the text.
 * @param {Gestures} gestures
 * @param {string} text
 * @param {() => void} succeeded
 */
export async function copy(gestures, text, succeeded) {
  try {
    await gestures.writeText(text);
    succeeded();
  } catch {
    const field = /** @type {HTMLTextAreaElement} */ (document.getElementById("copied"));
    field.value = text;
    // Or the scene would take the keys for a wish to copy its own selection.
    field.oncopy = field.oncut = field.onpaste = (event) => event.stopPropagation();
    field.closest("dialog")?.showModal();
    field.select();
  }
}

/**
 * Reads the clipboard's text. Where the page may not do so, the user is asked to paste it into a field.
 * @param {Gestures} gestures
 * @param {(text: string) => void} take
 */
export async function readClipboard(gestures, take) {
  try {
    take(await gestures.readText());
  } catch {
    const field = /** @type {HTMLTextAreaElement} */ (document.getElementById("pasted"));
    const dialog = field.closest("dialog");
    field.value = "";
    // Or the scene would take the same text a second time.
    field.oncopy = field.oncut = field.onpaste = (event) => event.stopPropagation();
    dialog?.addEventListener("close", () => field.value && take(field.value), { once: true });
    dialog?.showModal();
  }
}
