// A Web Worker, as the page holds it.
//
// A static host gives pages no shared memory, and a busy worker reads no messages. So each order
// comes with a flag: the URL of an empty blob, which the worker can look at in the middle of a
// step, and which the page revokes to interrupt it.

/**
 * @typedef {object} Surroundings
 * @property {WebAssembly.Module} module
 * @property {string | URL} script The script that a worker runs.
 * @property {import("./store.js").Store} files
 * @property {(change: import("./files.js").Change) => void} change
 */

/** @type {Worker | undefined} One is kept ready, so that a reset does not wait for it to load. */
let spare;

/**
 * @param {WebAssembly.Module} module
 * @param {string | URL} script
 * @returns {Worker}
 */
function spawn(module, script) {
  const worker = new Worker(script, { type: "module" });
  worker.onerror = () => spare === worker && (spare = undefined);
  worker.postMessage({ module, site: location.href.split("#")[0] });
  return worker;
}

/** @returns {string} */
function newFlag() {
  return URL.createObjectURL(new Blob([]));
}

export class Remote {
  #worker;
  #files;
  #flag = newFlag();
  #isOver = false;
  /** @type {Promise<unknown>} Settles when all messages so far have been posted. A lent file may take a while. */
  #posted = Promise.resolve();

  /**
   * @param {Surroundings} surroundings
   * @param {(reply: Uint8Array) => void} take
   * @param {(reason: string) => void} fail
   */
  constructor({ module, script, files, change }, take, fail) {
    this.#files = files;
    this.#worker = spare ?? spawn(module, script);
    spare = undefined;
    setTimeout(() => (spare ??= spawn(module, script)), 200);
    /** @param {string} reason */
    const die = (reason) => {
      if (!this.#isOver) fail(reason);
      this.#terminate();
    };
    this.#worker.onerror = () => die("a Web Worker could not be started; reloading the page may help");
    this.#worker.onmessage = ({ data }) => {
      if (this.#isOver) return;
      if (data.reply) take(data.reply);
      else if (data.change) change(data.change);
      else if (data.failure) die(data.failure);
      else this.#terminate();
    };
  }

  /** @param {Uint8Array} bytes A view of Rust's memory. */
  order(bytes) {
    const [order, flag] = [bytes.slice(), this.#flag];
    this.#posted = this.#posted.then(() => this.#worker.postMessage({ order, flag }, [order.buffer]));
  }

  /** @param {string} path */
  lend(path) {
    // A file that cannot be read is lent as missing, which the worker reports.
    const content = this.#files.fetch(path).catch(() => undefined);
    this.#posted = this.#posted.then(async () => this.#worker.postMessage({ lent: { path, bytes: await content } }));
  }

  lendPicked() {
    this.#files.pickedPaths().forEach((path) => this.lend(path));
  }

  interrupt() {
    URL.revokeObjectURL(this.#flag);
    if (!this.#isOver) this.#flag = newFlag();
  }

  /** @param {number} milliseconds */
  terminateIn(milliseconds) {
    milliseconds > 0 ? setTimeout(() => this.#terminate(), milliseconds) : this.#terminate();
  }

  #terminate() {
    this.#isOver = true;
    this.#worker.terminate();
    this.#worker.onmessage = this.#worker.onerror = null;
    URL.revokeObjectURL(this.#flag);
  }
}
