// Downloads the program: its WebAssembly module, and the scripts that its Web Workers run.

/**
 * @param {string} name A file in this script's folder.
 * @returns {Promise<Response>}
 */
async function fetchOwn(name) {
  const response = await fetch(new URL(name, import.meta.url));
  if (!response.ok) throw new Error(`the server answered ${response.status} for ${name}`);
  return response;
}

/**
 * Compiles the module as it arrives, and shows the progress.
 * @param {HTMLProgressElement} bar
 * @param {HTMLElement} status
 * @returns {Promise<WebAssembly.Module>}
 */
export async function compile(bar, status) {
  // The length in the response is of the compressed bytes, so the build writes the true one here.
  bar.max = Number(bar.dataset.bytes);
  bar.hidden = false;
  const response = await fetchOwn("biotope_bg.wasm");
  let received = 0;
  const counter = new TransformStream({
    transform(chunk, controller) {
      bar.value = received += chunk.length;
      status.textContent = `Loading… ${Math.min(100, Math.floor((100 * received) / bar.max))}%`;
      controller.enqueue(chunk);
    },
    flush: () => void (status.textContent = "Starting…"),
  });
  // Not every static host knows this type.
  const headers = { "Content-Type": "application/wasm" };
  return WebAssembly.compileStreaming(new Response(response.body?.pipeThrough(counter), { headers }));
}

/**
 * Copies a script and the scripts that it imports into memory.
 * @param {string} name
 * @returns {Promise<string>} A blob URL.
 */
async function copyScript(name) {
  let text = await (await fetchOwn(name)).text();
  for (const [, specifier] of text.matchAll(/^import .* from "(.*)";$/gm)) {
    text = text.replace(`from "${specifier}"`, `from "${await copyScript(specifier)}"`);
  }
  return URL.createObjectURL(new Blob([text], { type: "text/javascript" }));
}

/**
 * Returns the URL to start Web Workers from. It is that of a copy in memory, so that an open tab
 * goes on working offline, or after a new version has replaced its files. Where the host's security
 * policy forbids such a worker, it is the URL on the server.
 * @returns {Promise<string | URL>}
 */
export async function workerScript() {
  const copy = await copyScript("worker.js");
  /** @type {Worker | undefined} */
  let trial;
  const isAllowed = await new Promise((resolve) => {
    trial = new Worker(copy, { type: "module" });
    trial.onmessage = () => resolve(true);
    trial.onerror = (event) => (event.preventDefault(), resolve(false));
    trial.postMessage({ ping: true });
  }).catch(() => false);
  trial?.terminate();
  return isAllowed ? copy : new URL("worker.js", import.meta.url);
}
