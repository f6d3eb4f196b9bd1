// Checks the browser, and starts the page. It is no module, so that it also runs where those cannot.

/**
 * Covers the page with a reason why it cannot go on.
 * @param {string} reason
 * @param {boolean} mayReloadHelp
 */
function stopBiotope(reason, mayReloadHelp) {
  /** @type {(id: string) => HTMLElement} */
  const element = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
  element("status").textContent = reason;
  element("cover").hidden = false;
  element("progress").hidden = true;
  document.getElementById("highlights")?.setAttribute("hidden", "");
  element("reload").hidden = !mayReloadHelp;
  element("reload").onclick = () => location.reload();
}

/** @returns {string | undefined} What this browser lacks, if anything. */
function findLack() {
  // A module whose one function has a local of SIMD's type.
  const usesSimd = [0, 97, 115, 109, 1, 0, 0, 0, 1, 4, 1, 96, 0, 0, 3, 2, 1, 0, 10, 6, 1, 4, 1, 1, 123, 11];
  const advice = " A recent Chrome, Edge, Firefox or Safari has it.";
  if (location.protocol === "file:") {
    return "Biotope cannot be opened as a file. Put this folder on a web server, or run `python3 -m http.server` in it.";
  }
  if (typeof WebAssembly !== "object") {
    return "Biotope needs WebAssembly, which this browser lacks or has switched off." + advice;
  }
  if (!WebAssembly.validate(new Uint8Array(usesSimd))) {
    return "Biotope needs WebAssembly SIMD, which this browser lacks." + advice;
  }
  if (typeof Worker !== "function") {
    return "Biotope needs Web Workers, which this browser lacks." + advice;
  }
  if (!document.createElement("canvas").getContext("webgl2")) {
    return "Biotope needs WebGL2, which this browser lacks or has switched off. Turning on hardware acceleration in its settings may help.";
  }
  return undefined;
}

/** Offers some scenes while the program loads. The one that is clicked opens as soon as it can. */
function offerHighlights() {
  const highlights = /** @type {HTMLElement} */ (document.getElementById("highlights"));
  highlights.hidden = location.hash !== "";
  addEventListener("hashchange", () => {
    for (const link of highlights.querySelectorAll("a")) link.ariaCurrent = String(link.hash === location.hash);
  });
}

const lack = findLack();
if (lack) {
  stopBiotope(lack, false);
} else {
  offerHighlights();
  // The folder's name holds a hash of its content, so files of two versions are never mixed.
  import(`./${document.currentScript?.dataset.folder}/page.js`)
    .then((page) => page.start(stopBiotope))
    .catch((error) => stopBiotope(`Biotope could not be loaded: ${error.message}`, true));
}
