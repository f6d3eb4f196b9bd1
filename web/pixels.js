// Corrects the pixel ratio that winit sees, before it sizes the canvas.

/**
 * Lowers `devicePixelRatio` if a canvas that fills the screen would exceed the largest texture, as
 * on a dense phone with an old GPU. The browser then enlarges the canvas.
 */
function capPixelRatio() {
  const context = /** @type {WebGL2RenderingContext} */ (document.createElement("canvas").getContext("webgl2"));
  const longestSide = Math.max(screen.width, screen.height, innerWidth, innerHeight);
  const maxRatio = context.getParameter(context.MAX_TEXTURE_SIZE) / longestSide;
  // Quarters are exact in binary, which keeps sizes in pixels predictable.
  const value = Math.floor(maxRatio * 4) / 4;
  if (devicePixelRatio > maxRatio) Object.defineProperty(globalThis, "devicePixelRatio", { value });
}

/**
 * Makes winit compute device pixels from the pixel ratio, if the browser's own count disagrees with
 * it. That is so when the ratio has been capped, and while Chromium emulates a phone.
 * @returns {Promise<void>}
 */
export async function settlePixelRatio() {
  capPixelRatio();
  /** @type {ResizeObserverEntry} */
  const entry = await new Promise((resolve) => {
    const observer = new ResizeObserver(([first]) => (observer.disconnect(), resolve(first)));
    observer.observe(document.body);
  });
  const pixels = entry.devicePixelContentBoxSize?.[0].inlineSize;
  if (Math.abs(pixels - entry.contentRect.width * devicePixelRatio) > 2) {
    // winit does not ask for device pixels where this property is missing.
    Reflect.deleteProperty(ResizeObserverEntry.prototype, "devicePixelContentBoxSize");
  }
}
