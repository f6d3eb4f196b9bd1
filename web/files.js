// Files in memory. The page has them all, and a Web Worker those that it has been lent or has written.

/** @typedef {{ parts: Uint8Array<ArrayBuffer>[], time: number }} Entry The time is in ms since 1970. */
/** @typedef {{ path: string, bytes?: Uint8Array<ArrayBuffer>, appends?: boolean }} Change With no bytes, it is a removal. */

export class Files {
  /** @type {Map<string, Entry>} */
  entries = new Map();

  /** @param {Change} change */
  apply({ path, bytes, appends }) {
    const parts = (appends && this.entries.get(path)?.parts) || [];
    if (bytes) {
      parts.push(bytes);
      this.entries.set(path, { parts, time: Date.now() });
    } else {
      this.entries.delete(path);
    }
  }

  /**
   * @param {string} path
   * @returns {Uint8Array<ArrayBuffer> | undefined}
   */
  read(path) {
    const entry = this.entries.get(path);
    if (entry && entry.parts.length > 1) {
      const whole = new Uint8Array(entry.parts.reduce((sum, part) => sum + part.length, 0));
      let offset = 0;
      for (const part of entry.parts) {
        whole.set(part, offset);
        offset += part.length;
      }
      entry.parts = [whole];
    }
    return entry?.parts[0];
  }

  /** @returns {string[]} The files that the user last picked, dropped or pasted. */
  pickedPaths() {
    return [...this.entries.keys()].filter((path) => !isStored(path));
  }

  /**
   * The functions by which Rust reaches these files. Its bytes are views of its memory, and so are copied.
   * @param {(change: Change) => void} change Makes a change.
   */
  hostFunctions(change) {
    return {
      readFile: (/** @type {string} */ path) => this.read(path),
      writeFile: (/** @type {string} */ path, /** @type {Uint8Array} */ bytes) => change({ path, bytes: bytes.slice() }),
      appendFile: (/** @type {string} */ path, /** @type {Uint8Array} */ bytes) =>
        change({ path, bytes: bytes.slice(), appends: true }),
      removeFile: (/** @type {string} */ path) => change({ path }),
      storedPaths: () => [...this.entries.keys()].filter(isStored),
      fileAge: (/** @type {string} */ path) => {
        const entry = this.entries.get(path);
        return entry && (Date.now() - entry.time) / 1000;
      },
    };
  }
}

/**
 * Whether a path is in the lasting store, and is not one of the user's own files.
 * @param {string} path
 * @returns {boolean}
 */
export function isStored(path) {
  return path.startsWith("/");
}
