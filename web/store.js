// Settings, presets, autosaves and sweeps' tables, kept in IndexedDB from one visit to the next.

import { Files } from "./files.js";

const TABLE = "files";

/** In ms. Changes that come together are one transaction, so an old autosave goes only with its successor. */
const GATHERING_TIME = 150;

/** In ms. Some browsers never answer a frame that may not store. */
const PATIENCE = 8000;

/** The folder of autosaved runs. They may be large, and only a Web Worker ever reads one. */
const AUTOSAVES = "/data/autosaves/";

/** Models as they were typed. They are small, and are stored at once. */
const MODELS = "/data/models/";

/** The files of the user's own documents, as opposed to watched runs, settings and tables. */
const DOCUMENTS = /^\/data\/(models|documents)\//;

export class Store extends Files {
  /** @type {IDBDatabase | undefined} */
  #database;
  /** @type {Set<string>} */
  #unsaved = new Set();
  #isDue = false;
  #isFailing = false;
  #hasAskedToPersist = false;
  /** Tells the site's other tabs which paths have changed. */
  #tabs = new BroadcastChannel("biotope-files");
  #warn;

  /**
   * @param {(text: string) => void} warn
   * @param {() => void} changedElsewhere Is called when another tab has changed files.
   */
  constructor(warn, changedElsewhere) {
    super();
    this.#warn = warn;
    this.#tabs.onmessage = ({ data }) => this.#reread(data).then(changedElsewhere, () => {});
    addEventListener("pagehide", () => this.#save());
    document.addEventListener("visibilitychange", () => this.#save());
  }

  /** @param {string[]} paths Files that another tab has written or deleted. */
  async #reread(paths) {
    const table = this.#database?.transaction(TABLE).objectStore(TABLE);
    if (!table) return;
    const reread = async (/** @type {string} */ path) => {
      const stored = await settled(path.startsWith(AUTOSAVES) ? table.getKey(path) : table.get(path));
      if (this.#unsaved.has(path)) return;
      if (stored) this.entries.set(path, { parts: stored.bytes ? [stored.bytes] : [], time: stored.time ?? Date.now() });
      else this.entries.delete(path);
    };
    await Promise.all(paths.map(reread));
  }

  /** Reads all that is kept, but only the names of autosaves. If the browser forbids that, files last only as long as the page. */
  async load() {
    try {
      const opening = indexedDB.open("biotope", 1);
      const timeout = new Promise((_, reject) => setTimeout(reject, PATIENCE));
      opening.onupgradeneeded = () => opening.result.createObjectStore(TABLE, { keyPath: "path" });
      const database = /** @type {IDBDatabase} */ (await Promise.race([settled(opening), timeout]));
      const table = database.transaction(TABLE).objectStore(TABLE);
      const paths = /** @type {string[]} */ (await settled(table.getAllKeys()));
      for (const path of paths) this.entries.set(path, { parts: [], time: Date.now() });
      const small = paths.filter((path) => !path.startsWith(AUTOSAVES));
      for (const { path, bytes, time } of await Promise.all(small.map((path) => settled(table.get(path))))) {
        this.entries.set(path, { parts: [bytes], time });
      }
      this.#database = database;
    } catch {
      this.#database = undefined;
    }
  }

  /**
   * A file's content, from memory or else from the database.
   * @param {string} path
   * @returns {Promise<Uint8Array<ArrayBuffer> | undefined>}
   */
  async fetch(path) {
    const bytes = this.read(path);
    if (bytes || !this.#database || !this.entries.has(path)) return bytes;
    return (await settled(this.#database.transaction(TABLE).objectStore(TABLE).get(path)))?.bytes;
  }

  get isForbidden() {
    return !this.#database;
  }

  /** @param {import("./files.js").Change} change */
  keep(change) {
    this.apply(change);
    this.#unsaved.add(change.path);
    if (DOCUMENTS.test(change.path) && !this.#hasAskedToPersist) {
      this.#hasAskedToPersist = true;
      // Otherwise the browser may clear the site's storage when the disk runs low.
      navigator.storage?.persist?.().catch(() => {});
    }
    if (change.path.startsWith(MODELS)) {
      queueMicrotask(() => this.#save());
    } else if (!this.#isDue) {
      this.#isDue = true;
      setTimeout(() => this.#save(), GATHERING_TIME);
    }
  }

  #save() {
    const paths = [...this.#unsaved];
    this.#isDue = false;
    this.#unsaved.clear();
    if (paths.length === 0) return;
    /** @type {IDBTransaction | undefined} */
    let transaction;
    try {
      if (!this.#database) return this.#fail(paths, null);
      transaction = this.#database.transaction(TABLE, "readwrite");
      for (const path of paths) {
        const entry = this.entries.get(path);
        const table = transaction.objectStore(TABLE);
        entry ? table.put({ path, bytes: this.read(path), time: entry.time }) : table.delete(path);
      }
      transaction.oncomplete = () => {
        this.#isFailing = false;
        // A sweep's table belongs to the tab that fills it.
        this.#tabs.postMessage(paths.filter((path) => !path.startsWith("/data/sweeps/")));
      };
      transaction.onabort = () => this.#fail(paths, transaction?.error);
      transaction.commit();
    } catch (error) {
      transaction?.abort();
      this.#fail(paths, error);
    }
  }

  /**
   * They are tried again with the next change. The user is told once.
   * @param {string[]} paths
   * @param {unknown} error
   */
  #fail(paths, error) {
    paths.forEach((path) => this.#unsaved.add(path));
    if (!this.#isFailing) {
      const isFull = error instanceof DOMException && error.name === "QuotaExceededError";
      this.#warn(isFull ? FULL : FORBIDDEN);
    }
    this.#isFailing = true;
  }
}

const FULL =
  "This browser's storage is full, so new settings, presets and autosaves will not outlast the page. " +
  "Delete earlier work on the menu, or use Save run.";

export const FORBIDDEN =
  "This browser does not let the page store anything, so settings, presets and autosaves will not outlast it. " +
  "Save run still works.";

/**
 * @template T
 * @param {IDBRequest<T>} request
 * @returns {Promise<T>}
 */
function settled(request) {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}
