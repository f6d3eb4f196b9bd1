// The built-in flock and two models in Chromium against one native thread, taking turns. `scripts/test-web --bench` runs it.

import { launch, native } from "../tests/web/harness.js";

/** Each case is a scene, a number of steps, and its settings. */
const CASES = [
  ["flocking", 300, ["count=100000", "width=6325", "height=6325"]],
  ["particle-life", 60, ["particle_count=20000", "width=6000", "height=2800"]],
  ["wolf-sheep", 150, ["sheep_count=18000", "wolf_count=6000", "width=600", "grass_columns=600", "height=300", "grass_rows=300"]],
];
const ROUNDS = 5;

/**
 * @param {string} scene
 * @param {number} steps
 * @param {string[]} settings
 * @returns {number} The seconds that the steps take on one native thread.
 */
function natively(scene, steps, settings) {
  const flags = settings.flatMap((setting) => ["--set", setting]);
  return JSON.parse(native("run", scene, ...flags, "--steps", steps, "--threads", 1, "--json")).seconds;
}

/**
 * Runs in the page.
 * @param {[string, number]} link A fragment, and the step that it goes to.
 * @returns {Promise<number>} The seconds from following it until that step is on screen.
 */
function follow([fragment, steps]) {
  return new Promise((resolve) => {
    const began = performance.now();
    const look = () => document.body.dataset.step === String(steps) && resolve((performance.now() - began) / 1000);
    new MutationObserver(look).observe(document.body, { attributes: true });
    location.hash = `${fragment}&steps=${steps}`;
  });
}

/**
 * @param {number[]} values
 * @returns {string} Their median and range.
 */
function spread(values) {
  const sorted = values.toSorted((one, other) => one - other).map((value) => value.toFixed(2));
  return `${sorted[sorted.length >> 1]} (${sorted[0]} to ${sorted.at(-1)})`;
}

const browser = await launch();
await browser.visit({ viewport: { width: 640, height: 400 } }, async (tab) => {
  await tab.open("scene=seek&steps=1");
  for (const [scene, steps, settings] of CASES) {
    const fragment = `scene=${scene}${settings.map((setting) => `&set=${setting}`).join("")}`;
    const [rates, ratios] = [[], []];
    for (let round = 0; round < ROUNDS; round += 1) {
      // Starting the run is left out, as it is natively. Plots, keyframes and pictures are not.
      const start = await tab.page.evaluate(follow, [fragment, 0]);
      const seconds = (await tab.page.evaluate(follow, [fragment, steps])) - start;
      await tab.digestAt(scene, steps);
      rates.push(steps / seconds);
      ratios.push(natively(scene, steps, settings) / seconds);
    }
    console.log(`${scene} ${settings.join(" ")}\n  steps a second: ${spread(rates)}\n  speed against one native thread: ${spread(ratios)}`);
  }
});
await browser.close();
