// 100,000 boids in Chromium against one native thread, taking turns. `scripts/test-web --bench` runs it.

import { launch, native } from "../tests/web/harness.js";

const SETTINGS = ["count=100000", "width=6325", "height=6325"];
const STEPS = 300;
const ROUNDS = 5;

/** @returns {number} The seconds that the steps take on one native thread. */
function natively() {
  const settings = SETTINGS.flatMap((setting) => ["--set", setting]);
  return JSON.parse(native("run", "flocking", ...settings, "--steps", STEPS, "--threads", 1, "--json")).seconds;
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
  const fragment = `scene=flocking${SETTINGS.map((setting) => `&set=${setting}`).join("")}`;
  await tab.open("scene=seek&steps=1");
  const [rates, ratios] = [[], []];
  for (let round = 0; round < ROUNDS; round += 1) {
    // Starting the run is left out, as it is natively. Plots, keyframes and pictures are not.
    const start = await tab.page.evaluate(follow, [fragment, 0]);
    const seconds = (await tab.page.evaluate(follow, [fragment, STEPS])) - start;
    await tab.digestAt("flocking", STEPS);
    rates.push((STEPS * 0.1) / seconds);
    ratios.push(natively() / seconds);
  }
  console.log(`100,000 boids\n  million boid-steps a second: ${spread(rates)}\n  speed against one native thread: ${spread(ratios)}`);
});
await browser.close();
