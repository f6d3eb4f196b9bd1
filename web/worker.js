// The inside of a Web Worker, which does one piece of work for the page: a run, a sweep, a file.

import { initSync } from "./biotope.js";
import { Files } from "./files.js";

const files = new Files();

/** @type {{ obey: (order: Uint8Array) => void, work: () => void }} */
let rust = { obey() {}, work() {} };
/** The URL that the page revokes to interrupt the last order. */
let flag = "";
/** The page's address. This script's own may be that of a blob. */
let site = "";
/** @type {string | undefined} */
let failure;

/** Only the newest call back counts. */
let callBack = 0;
/** @type {number | undefined} */
let timer;
// A timer of no length takes 4 ms. A message to ourselves does not, and queues behind the page's.
const { port1: now, port2: woken } = new MessageChannel();
woken.onmessage = ({ data }) => data === callBack && guarded(rust.work);

/**
 * After a trap, Rust's memory cannot be trusted, and the worker is finished.
 * @param {() => void} call
 */
function guarded(call) {
  try {
    if (!failure) call();
  } catch (error) {
    // Rust traps without a panic when it is refused memory.
    const isOutOfMemory = error instanceof WebAssembly.RuntimeError && /unreachable/i.test(error.message);
    failure ??= isOutOfMemory ? "it ran out of memory, of which a browser gives 2 GiB at most" : String(error);
    postMessage({ failure });
  }
}

/**
 * @param {string} url
 * @returns {boolean}
 */
function isRevoked(url) {
  try {
    const request = new XMLHttpRequest();
    request.open("GET", url, false);
    request.send();
    return request.status !== 200;
  } catch {
    return true;
  }
}

/**
 * @param {string} path A file in the page's folder.
 * @returns {Uint8Array | undefined}
 */
function fetchNow(path) {
  try {
    const request = new XMLHttpRequest();
    request.open("GET", new URL(path, site), false);
    request.responseType = "arraybuffer";
    request.send();
    return request.status === 200 ? new Uint8Array(request.response) : undefined;
  } catch {
    return undefined;
  }
}

/** A host's security policy may forbid reading blobs. Steps then run to their end. */
const canSeeFlags = !isRevoked(URL.createObjectURL(new Blob([])));

Object.assign(globalThis, {
  biotopeHost: {
    ...files.hostFunctions((change) => {
      files.apply(change);
      postMessage({ change });
    }),
    isWorker: () => true,
    fetchNow,
    panicked: (/** @type {string} */ message) => (failure = message),
    serve: (/** @type {typeof rust.obey} */ obey, /** @type {typeof rust.work} */ work) => (rust = { obey, work }),
    reply(/** @type {Uint8Array} */ bytes) {
      const reply = bytes.slice();
      postMessage({ reply }, { transfer: [reply.buffer] });
    },
    callBackIn(/** @type {number | undefined} */ milliseconds) {
      callBack += 1;
      clearTimeout(timer);
      if (milliseconds === 0) now.postMessage(callBack);
      else if (milliseconds) timer = setTimeout(() => guarded(rust.work), milliseconds);
    },
    isInterrupted: () => canSeeFlags && isRevoked(flag),
    finish: () => postMessage({}),
  },
});

onmessage = ({ data }) => {
  if (data.ping) {
    postMessage({});
  } else if (data.module) {
    site = data.site;
    guarded(() => initSync({ module: data.module }));
  } else if (data.lent) {
    files.apply(data.lent);
  } else if (failure) {
    // It may have failed while it was the spare, when nobody was listening.
    postMessage({ failure });
  } else {
    flag = data.flag;
    guarded(() => rust.obey(data.order));
  }
};
